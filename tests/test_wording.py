"""Keywords, and messages in Python's terms."""

import importlib
import inspect
import re
import subprocess
import sys
from pathlib import Path

import netplace
import pandas as pd
import pytest
from netplace import _native
from netplace._wording import in_python

ROOT = Path(__file__).parent.parent
A, B = "er:n=100,k=4", "ring:n=3"
TERMINAL_ONLY = {"help", "json", "quiet"}
COMMANDS = [name for name in _native.commands() if name != "completions"]


@pytest.mark.parametrize(
    ("shell", "python"),
    [
        ("leave them out with --unmatched drop", 'leave them out with unmatched="drop"'),
        ("give --runs 200 or more, or --force.", "give runs=200 or more, or force=True."),
        ("give --scratch a folder; raise --max-memory", "give scratch= a folder; raise max_memory="),
        ("give --max-memory 12M or more (see --places)", 'give max_memory="12M" or more (see places=)'),
        ("--a-header no reads it; --b-columns 1,2.", 'a_header=False reads it; b_columns="1,2".'),
        ("as --a-decimal . or --a-decimal ,", 'as a_decimal="." or a_decimal=","'),
        ("--sources, --radius and -q 0.5", "sources=, radius= and q=0.5"),
        ("--ties-format edgelist reads it; --min-ties X", 'ties_format="edgelist" reads it; min_ties=X'),
        ("use expect --theory degree", 'use expect(theory="degree")'),
        (
            "Try netplace embed A 'my map.csv' -q 0.5 --out run.",
            'Try netplace.embed(a, "my map.csv", q=0.5, out="run").',
        ),
        ("the ties given, line 3: mend the line", "the ties given, row 2: mend the row"),
        ("ties.csv, line 3: mend the line", "ties.csv, line 3: mend the line"),
        ("a--seed, x/--seed, --seed.csv, --nonsense", "a--seed, x/--seed, --seed.csv, --nonsense"),
    ],
)
def test_flags_become_keywords(shell, python):
    assert in_python(shell) == python


def test_every_flag_in_every_message_of_the_source_is_reworded():
    """Also in the messages that no test provokes."""
    messages = []
    for crate in ("netplace", "netplace-io", "netplace-jobs"):
        for file in (ROOT / "crates" / crate / "src").rglob("*.rs"):
            code = re.sub(r"^\s*//.*|'\\?\"'", "", file.read_text().partition("#[cfg(test)]")[0], flags=re.M)
            messages += re.findall(r'"((?:[^"\\]|\\.)*)"', code, re.S)
    is_help = re.compile(rf"\\\n|Example|Each input|({'|'.join(COMMANDS)}) \S+ ")
    messages = [text.replace("--*", "--a-") for text in messages if " " in text and not is_help.match(text)]
    flagged = [text for text in messages if re.search(r"--[a-z]", text)]
    assert len(flagged) > 50
    assert [text for text in map(in_python, flagged) if re.search(r"--[a-z]", text)] == []


@pytest.mark.flags_as_data
def test_users_own_text_stays(tmp_path):
    path = tmp_path / "my --force file.csv"
    path.write_text('id,population\n1,1\n--seed,2\n"a"" --runs ""b",3\n')
    with pytest.raises(netplace.InputError) as caught:
        netplace.embed(A, B, q=1, places=path)
    for words in [str(path), '"--seed"', r'"a\" --runs \"b"', 'unmatched="drop"']:
        assert words in str(caught.value)


def test_an_error_in_an_object_gives_the_position_of_its_row():
    table = pd.DataFrame({"id": [1, 2, 3], "population": [5, -1, 5]})
    with pytest.raises(netplace.InputError, match=r"^the places given, row 1: "):
        netplace.embed(A, B, q=1, places=table)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("sed", "seed"), ("atractiveness", "attractiveness"), ("a_colums", "a_columns"), ("random_state", "seed")],
)
def test_a_mistyped_keyword_suggests_the_right_one(typed, meant):
    with pytest.raises(TypeError, match=f"embed.*'{typed}'; did you mean '{meant}'"):
        netplace.embed(A, B, q=1, **{typed: 1})


@pytest.mark.parametrize("name", COMMANDS)
def test_each_flag_is_a_keyword_and_each_keyword_is_described(name):
    function = getattr(netplace, name)
    parameters = inspect.signature(function).parameters
    rarer = re.fullmatch(r"Unpack\[(\w+)\]", parameters["options"].annotation)[1]
    keywords = {*parameters, *getattr(importlib.import_module(function.__module__), rarer).__optional_keys__}
    shown = subprocess.check_output([sys.executable, "-m", "netplace", name, "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", shown, re.M)}
    assert "seed" in flags & parameters.keys()
    assert flags - keywords <= TERMINAL_ONLY
    assert [
        key for key in parameters.keys() - {"_"} if not re.search(rf"^ +\**{key}: \S", function.__doc__, re.M)
    ] == []
