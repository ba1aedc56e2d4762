"""Runs the calls of calls.txt, and describes what they give.

As a script, `python record.py PROGRAM` writes record.json. PROGRAM must be a build of the released version: a record
taken from the working tree would guard nothing.
"""

import csv
import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
RECORD = HERE / "record.json"
CALLS = [line for line in (HERE / "calls.txt").read_text().splitlines() if line and not line.startswith("#")]


def run(program, call, folder):
    """Returns the summary. The tables are left in `folder`, which must not exist."""
    arguments = [*call.split(), "--seed", "1", "--json"]
    if call.startswith("generate"):
        folder.mkdir()
        arguments += ["--out", folder / "generated.csv"]
    elif not call.startswith("inspect"):
        arguments += ["--out", folder, "--no-report"]
    done = subprocess.run([*program, *arguments], cwd=HERE / "files", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def header(table):
    return next(csv.reader(table.read_text(encoding="utf-8").splitlines()))


def digest(table, columns):
    """Of the table's bytes, without the columns after the first `columns`. No cell of these tables holds a comma."""
    lines = [b",".join(line.split(b",")[:columns]) for line in table.read_bytes().split(b"\n")]
    return hashlib.sha256(b"\n".join(lines)).hexdigest()[:16]


def describe(program, call):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "out"
        summary = run(program, call, folder)
        tables = {}
        for table in sorted(folder.glob("*.csv")):
            tables[table.name] = {"columns": ",".join(header(table))}
            if "--like" not in call:
                tables[table.name]["digest"] = digest(table, len(header(table)))
        return {"keys": " ".join(summary), "tables": tables}


if __name__ == "__main__":
    released = [Path(sys.argv[1]).resolve()]
    lines = [f"{json.dumps(call)}: {json.dumps(describe(released, call))}" for call in CALLS]
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
