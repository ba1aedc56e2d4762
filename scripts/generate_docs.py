"""Writes api.md from the package's docstrings, to docs or to a given folder."""

import inspect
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


def table(arguments: dict[str, str], heading: str = "argument") -> str:
    return "\n".join(
        [f"| {heading} | meaning |", "|---|---|", *(f"| `{name}` | {text} |" for name, text in arguments.items())]
    )


def prose(thing: object) -> str:
    """A docstring as Markdown, without the arguments that most functions share."""
    paragraphs = []
    for paragraph in (inspect.getdoc(thing) or "").split("\n\n"):
        section, _, body = paragraph.partition(":\n")
        entries = textwrap.dedent(body).replace("\n    ", " ").splitlines()
        if section in ("Args", "Attributes"):
            arguments = dict(entry.split(": ", 1) for entry in entries)
            own = {name: text for name, text in arguments.items() if text != DESCRIPTIONS.get(name)}
            if own:
                paragraphs.append(table(own, "argument" if section == "Args" else "attribute"))
        elif section == "Returns":
            paragraphs.append(f"**Returns:** {' '.join(entries)}")
        elif section == "Raises":
            paragraphs.append("**Raises:**\n\n" + "\n".join(f"- {entry}" for entry in entries))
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
    datasets = netplace.datasets
    parts += [
        "## datasets",
        prose(datasets),
        "### datasets.brightkite",
        prose(datasets.brightkite),
        prose(datasets.Brightkite),
    ]
    parts += [call("save", datasets.Brightkite.save), prose(datasets.Brightkite.save)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else DOCS
    (folder / "api.md").write_text(reference(), encoding="utf-8")
