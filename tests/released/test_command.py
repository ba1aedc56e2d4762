"""The command line keeps the tables, JSON keys and flags of the released version. It may add to them."""

import json
import os
import subprocess
import sys

import pytest

from . import record
from .options import COMMANDS

PROGRAM = [os.environ["NETPLACE_PROGRAM"]] if "NETPLACE_PROGRAM" in os.environ else [sys.executable, "-m", "netplace"]
RELEASED = json.loads(record.RECORD.read_text())
# The tables of the other commands are promised byte for byte.
MAY_GAIN_COLUMNS = ("compare", "fit", "spread")


@pytest.mark.parametrize("call", record.CALLS)
def test_a_call_gives_the_released_tables_and_keys(call, tmp_path):
    summary = record.run(PROGRAM, call, tmp_path / "out")
    assert set(RELEASED[call]["keys"].split()) - summary.keys() == set()
    for name, released in RELEASED[call]["tables"].items():
        table, columns = tmp_path / "out" / name, released["columns"].split(",")
        found = record.header(table)
        assert (found[: len(columns)] if call.startswith(MAY_GAIN_COLUMNS) else found) == columns, name
        if name == "laws.csv":
            keep_released_laws(table)
        if "digest" in released:
            assert record.digest(table, len(columns)) == released["digest"], name


def keep_released_laws(table):
    """`fit` may rank more laws. The rows of the released ones must stay."""
    rows = table.read_bytes().splitlines(keepends=True)
    table.write_bytes(b"".join(row for row in rows if row.startswith((b"name,", b"walk,", b"gravity,", b"rank,"))))


def parse(*arguments):
    """The parser reads from the left, so it comes to --help only if it takes all that stands before."""
    return subprocess.run([*PROGRAM, *arguments, "--help"], capture_output=True, text=True)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_takes_the_released_flags(command):
    flags = ["--json", "--quiet"]
    for name, value in COMMANDS[command].items():
        flag = "--" + name.replace("_", "-")
        flags += [flag] if value is True else [flag, str(value)]
    parsed = parse(command, *flags)
    assert (parsed.returncode, parsed.stderr) == (0, "")
    assert parse(command, *flags, "--no-such-flag").returncode == 2


def test_the_spellings_that_no_call_uses_are_taken():
    assert parse("embed", "--knn", "2", "--format", "parquet").returncode == 0
    assert parse("embed", "--format", "no-such-format").returncode == 2
