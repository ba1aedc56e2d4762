"""A result as a notebook shows it: its summary, its warnings and its main figure."""

from __future__ import annotations

import base64
from html import escape

from ._tables import ResultTables

MAIN_FIGURES = {
    "embed": "map",
    "expect": "map",
    "calibrate": "populations",
    "fit": "likelihood",
    "sweep": "within_share",
    "spread": "curves",
}
"""Elsewhere it is the first in the report."""
MOST_SENTENCES = 5


def summary(result: ResultTables) -> str:
    sentences = [escape(sentence) for sentence in result._worded(result.record["sentences"])]
    if len(sentences) > MOST_SENTENCES:
        sentences[MOST_SENTENCES:] = ["<code>print</code> gives the rest of the summary."]
    parts = [f"<p>{'<br>'.join(sentences)}</p>"]
    parts += [f"<p><strong>Warning:</strong> {escape(warning)}</p>" for warning in result.warnings]
    figures = dict(result._outcome.figures())
    if figures:
        main = MAIN_FIGURES.get(result.record["command"], "")
        name = main if main in figures else next(iter(figures))
        # As an image, its ids and styles cannot clash with those of another figure.
        source = "data:image/svg+xml;base64," + base64.b64encode(figures[name].encode()).decode()
        parts.append(f'<img alt="{escape(name)}" style="max-width: 100%" src="{source}">')
    members = ", ".join(f"<code>.{escape(name)}</code>" for name in result.tables)
    parts.append(f"<p>The tables are {members}. <code>.save(folder)</code> writes them, with the whole report.</p>")
    return f'<div style="max-width: 960px">{"".join(parts)}</div>'
