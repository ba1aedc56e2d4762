"""Runs the command line, and keeps track of which keys and columns have a test of their value."""

import functools
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import netplace
import numpy as np
import pandas as pd

from . import inputs

SEED = 7

# Both hold (command, output, name), where an output is "summary", an object inside it, or a table's file.
CHECKED = set()
_read = set()


def checks(commands, outputs, names):
    """Declares the names whose values a test checks, and fails the test if it does not read them all.

    Each argument is a list of words. A test that is parametrized by `command` answers for that command alone.
    """
    declared = {(c, output, name) for c in commands.split() for output in outputs.split() for name in names.split()}
    CHECKED.update(declared)

    def decorate(test):
        @functools.wraps(test)
        def checked(**arguments):
            _read.clear()
            test(**arguments)
            due = {entry for entry in declared if entry[0] == arguments.get("command", entry[0])}
            assert due <= _read, f"the test claims to check {sorted(due - _read)}, and never reads them"

        return checked

    return decorate


class Fields(dict):
    """A JSON object, or a table as a dictionary of arrays, that notes what is read from it."""

    def __init__(self, command, output, values):
        super().__init__(values)
        self.command, self.output = command, output

    def __getitem__(self, name):
        _read.add((self.command, self.output, name))
        return super().__getitem__(name)

    def where(self, **equal_to):
        """The rows that have these values."""
        rows = np.all([self[name] == value for name, value in equal_to.items()], axis=0)
        assert rows.any(), f"{self.output} has no rows with {equal_to}"
        return Fields(self.command, self.output, {name: column[rows] for name, column in self.items()})

    def matrix(self, column, places):
        """A column of a table by pair of places, as an upper triangle with zeros for the pairs that are not listed."""
        a, b = places.index(self["place_a"]), places.index(self["place_b"])
        pairs = list(zip(a, b, strict=True))
        assert pairs == sorted(set(pairs))
        assert (a <= b).all()
        matrix = np.zeros((len(places), len(places)))
        matrix[a, b] = self[column]
        return matrix


class Result:
    """What one call printed and wrote. Each table is an attribute: `result.ties["place_a"]`."""

    def __init__(self, command, summary, stderr, folder):
        self.stderr, self.folder, self.outputs = stderr, folder, []
        self.summary = self._wrap(command, "summary", summary)
        for file in sorted(folder.glob("*.csv")):
            table = pd.read_csv(file)
            setattr(self, file.stem, Fields(command, file.name, {name: table[name].to_numpy() for name in table}))
            self.outputs.append(getattr(self, file.stem))

    def _wrap(self, command, output, value):
        if isinstance(value, list):
            return [self._wrap(command, output, entry) for entry in value]
        if not isinstance(value, dict):
            return value
        fields = Fields(command, output, {key: self._wrap(command, key, inner) for key, inner in value.items()})
        self.outputs.append(fields)
        return fields


@functools.cache
def _temporary_folder():
    temporary = tempfile.TemporaryDirectory(prefix="netplace-outputs-")
    inputs.write_all(Path(temporary.name))
    return temporary


def workspace():
    """The folder that holds the inputs, in which the commands run. It is removed when Python exits."""
    return Path(_temporary_folder().name)


@functools.cache
def run(line):
    """Runs `netplace LINE --json`, with a seed and an output folder added. The same line is run only once."""
    words = line.split()
    folder = Path(tempfile.mkdtemp(dir=workspace())) / "result"
    if words[0] not in ("inspect", "generate"):
        words += ["--out", str(folder), "--no-report"]
    if "--seed" not in words:
        words += ["--seed", str(SEED)]
    call = [sys.executable, "-m", "netplace", *words, "--json"]
    done = subprocess.run(call, cwd=workspace(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return Result(words[0], json.loads(done.stdout), done.stderr, folder)


@functools.cache
def placements(network, places, runs, **options):
    """The homes of each run as indices of places, from `embed --run K`, and the same for the sources if it has them."""
    a, b, table = (workspace() / name for name in (network, f"{places.name}_borders.csv", f"{places.name}.csv"))
    options = {key: workspace() / value if str(value).endswith(".csv") else value for key, value in options.items()}
    tables = [netplace.embed(a, b, places=table, run=k, seed=SEED, **options).assignment for k in range(runs)]
    homes = np.array([places.index(table["place"]) for table in tables])
    return homes, np.array([table["source"].astype(int) - 1 for table in tables if "source" in table])


def write_ties(name, ties, places, diagonal=True):
    """Writes an upper triangle as observed ties, zeros included, and returns the name of the file."""
    pairs = zip(*np.triu_indices(len(places), 0 if diagonal else 1), strict=True)
    rows = [(places.labels[a], places.labels[b], ties[a, b]) for a, b in pairs]
    pd.DataFrame(rows, columns=["place_a", "place_b", "ties"]).to_csv(workspace() / name, index=False)
    return name


def write_homes(name, homes, places, sources=None):
    """Writes the homes of the first nodes, and returns the name of the file."""
    table = {"node": np.arange(len(homes)) + 1, "place": np.array(places.labels)[homes]}
    if sources is not None:
        table["source"] = sources + 1
    pd.DataFrame(table).to_csv(workspace() / name, index=False)
    return name
