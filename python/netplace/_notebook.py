"""A result as a notebook shows it: its summary, its warnings and its main figure."""

from __future__ import annotations

import base64
from html import escape

from ._tables import ResultTables

MAIN_FIGURES = {
    "embed": ("map", "Where people live"),
    "expect": ("map", "Where people are expected to live"),
    "calibrate": ("populations", "Populations before and after"),
    "fit": ("likelihood", "The likelihood of q"),
    "sweep": ("within_share", "Ties inside one place"),
    "spread": ("curves", "The epidemic"),
}
"""Each with its title. Elsewhere it is the first in the report."""
MOST_SENTENCES = 8


def summary(result: ResultTables) -> str:
    sentences = [escape(sentence) for sentence in result._worded(result.record["sentences"])]
    parts = [f"<p>{'<br>'.join(sentences[:MOST_SENTENCES])}</p>"]
    if rest := sentences[MOST_SENTENCES:]:
        parts.append(f"<details><summary>The rest of the summary</summary>{'<br>'.join(rest)}</details>")
    parts += [f"<p><strong>Warning:</strong> {escape(warning)}</p>" for warning in result.warnings]
    figures = dict(result._outcome.figures())
    if figures:
        name, title = MAIN_FIGURES.get(result.record["command"], ("", ""))
        if name in figures:
            parts.append(f"<p><strong>{title}</strong></p>")
        else:
            name = next(iter(figures))
        # As an image, its ids and styles cannot clash with those of another figure.
        source = "data:image/svg+xml;base64," + base64.b64encode(figures[name].encode()).decode()
        parts.append(f'<img alt="{escape(name)}" style="max-width: 100%" src="{source}">')
    members = ", ".join(f"<code>.{escape(name)}</code>" for name in result.tables)
    seed = "" if result.seed is None else f"The seed is {result.seed}. "
    parts.append(
        f"<p>{seed}The tables are {members}. <code>.save(folder)</code> writes them, with the whole report.</p>"
    )
    return f'<div style="max-width: 960px">{"".join(parts)}</div>'
