"""The page defines every name that a command gives, and no other; and each has a test of its value."""

import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

from .harness import CHECKED
from .reference import LAWS

PAGE = (Path(__file__).parents[2] / "docs" / "outputs.md").read_text()
COMMANDS = ["embed", "expect", "sweep", "calibrate", "fit", "compare", "spread", "reproduce", "inspect", "generate"]


def commands_in(text):
    return COMMANDS if text.strip() == "all" else [word for word in re.findall(r"\w+", text) if word in COMMANDS]


def in_backticks(text):
    return re.findall(r"`([^`]+)`", text)


def documented():
    """Each (command, output, name) of the page.

    A `##` heading names commands, and a `###` heading outputs, or else stands for the summary. Names are in the first
    column of a table whose header begins with "key" or "column". A second column "commands" overrides the heading.
    """
    entries = []
    for section in PAGE.split("\n## ")[1:]:
        title, *parts = section.split("\n### ")
        for part in parts:
            outputs = in_backticks(part.splitlines()[0]) or ["summary"]
            for table in re.findall(r"^\| (?:key|column) \|.*(?:\n\|.*)+", part, re.MULTILINE):
                header, _, *rows = [line.strip("| ").split(" | ") for line in table.splitlines()]
                for row in rows:
                    assert len(row) == len(header), f"a cell is missing in {row}"
                    commands = commands_in(row[1] if header[1] == "commands" else title.splitlines()[0])
                    names = list(LAWS) if row[0] == "`NAME`" else in_backticks(row[0])
                    entries += [(c, output, name) for c in commands for output in outputs for name in names]
    return entries


def results_of(command):
    """The command in each mode that gives other keys or columns."""
    return importlib.import_module(f".test_{command}", __package__).modes()


def test_the_page_has_every_command():
    usage = subprocess.run([sys.executable, "-m", "netplace", "--help"], check=True, capture_output=True, text=True)
    listed = re.findall(r"^  (\w+)", usage.stdout.split("Commands:")[1].split("\n\n")[0], re.MULTILINE)
    assert set(listed) - {"help", "completions"} == set(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_page_has_the_names_of_the_outputs_and_no_others(command):
    results = results_of(command)
    given = {(command, fields.output, name) for result in results for fields in result.outputs for name in fields}
    defined = {entry for entry in documented() if entry[0] == command}
    assert not given - defined, "define these in docs/outputs.md"
    assert not defined - given, "no mode gives these"
    files = {file.name for result in results for file in result.folder.glob("*")}
    assert files <= set(in_backticks(PAGE))


def test_no_name_is_defined_twice():
    entries = documented()
    assert [entry for entry in entries if entries.count(entry) > 1] == []


def test_every_name_has_a_test_of_its_value():
    for file in Path(__file__).parent.glob("test_*.py"):
        importlib.import_module(f".{file.stem}", __package__)
    assert not set(documented()) - CHECKED, "write a test with @checks for these"
    assert not CHECKED - set(documented()), "the page lacks these"
