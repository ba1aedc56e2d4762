"""Writes api.md from the package's docstrings, and tutorial.ipynb from tutorial.md, to docs or to a given folder."""

import inspect
import json
import re
import sys
import textwrap
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import netplace
from netplace._options import DESCRIPTIONS

DOCS = Path(__file__).resolve().parent.parent / "docs"
FUNCTIONS = [
    "embed",
    "expect",
    "sweep",
    "calibrate",
    "fit",
    "compare",
    "spread",
    "reproduce",
    "inspect",
    "generate",
    "load",
]
CLASSES = ["Result", "Network", "Places"]


def table(arguments: dict[str, str]) -> str:
    return "\n".join(
        ["| argument | meaning |", "|---|---|", *(f"| `{name}` | {text} |" for name, text in arguments.items())]
    )


def prose(thing: object) -> str:
    """A docstring as Markdown, without the arguments that most functions share."""
    paragraphs = []
    for paragraph in (inspect.getdoc(thing) or "").split("\n\n"):
        if paragraph.startswith("Args:"):
            entries = textwrap.dedent(paragraph.removeprefix("Args:\n")).replace("\n    ", " ").splitlines()
            arguments = dict(entry.split(": ", 1) for entry in entries)
            own = {name: text for name, text in arguments.items() if text != DESCRIPTIONS.get(name)}
            if own:
                paragraphs.append(table(own))
        elif paragraph.startswith(">>>"):
            paragraphs.append(f"```pycon\n{paragraph}\n```")
        else:
            paragraphs.append(paragraph)
    return "\n\n".join(paragraphs)


def call(name: str, function: Callable[..., Any]) -> str:
    shown = [each for each in inspect.signature(function).parameters.values() if each.name not in ("self", "_")]
    signature = inspect.Signature([each.replace(annotation=each.empty) for each in shown])
    return "```\n" + textwrap.fill(f"{name}{signature}", 100, subsequent_indent="    ") + "\n```"


def reference() -> str:
    parts = [
        "# Python reference",
        "`scripts/generate_docs.py` makes this page from the docstrings. [Python](python.md) is the guide.",
        "## Shared arguments",
        table(DESCRIPTIONS),
    ]
    for name in FUNCTIONS:
        function = getattr(netplace, name)
        parts += [f"## {name}", call(name, function), prose(function)]
    for name in CLASSES:
        kind = getattr(netplace, name)
        parts += [f"## {name}", prose(kind)]
        if name != "Result":
            parts += [call(name, kind.__init__)]
        for member_name, member in inspect.getmembers(kind):
            if member_name.startswith("_"):
                continue
            parts.append(f"### {name}.{member_name}")
            if not isinstance(member, property | cached_property):
                parts.append(call(member_name, member))
            parts.append(prose(member))
    return "\n\n".join(parts) + "\n"


def notebook() -> str:
    cells: list[dict[str, Any]] = []
    for at, text in enumerate(
        re.split(r"^```python\n(.*?)^```\n", (DOCS / "tutorial.md").read_text(), flags=re.M | re.S)
    ):
        kind = {"cell_type": "code", "execution_count": None, "outputs": []} if at % 2 else {"cell_type": "markdown"}
        if text.strip():
            cells.append({**kind, "id": f"cell-{at}", "metadata": {}, "source": text.strip().splitlines(keepends=True)})
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    document = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else DOCS
    (folder / "api.md").write_text(reference(), encoding="utf-8")
    (folder / "tutorial.ipynb").write_text(notebook(), encoding="utf-8")
