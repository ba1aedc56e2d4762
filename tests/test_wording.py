"""Keywords, and messages in Python's terms."""

import importlib
import inspect
import pickle
import re
import subprocess
import sys
from pathlib import Path

import netplace
import pandas as pd
import pytest
from netplace import _native

ROOT = Path(__file__).parent.parent
A, B = "er:n=100,k=4", "ring:n=3"
TERMINAL_ONLY = {"help", "json", "quiet"}
COMMANDS = [name for name in _native.commands() if name != "completions"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"q": None}, 'with q=0.5 by the paper\'s rule, or with like="rank" by settling'),
        ({"q": None, "like": "rank", "calibrate": True}, "calibrate=True, sources= and radius= belong"),
        ({"runs": 2, "export": "people"}, 'export="people" needs one placement; pick a run with run=0'),
        ({"runs": 2.5}, "runs cannot be 2.5; it takes a whole number"),
        ({"radius": 300}, "radius cannot be 300; that is too large"),
        ({"q": True}, "q cannot be True; it takes a number"),
        ({"unmatched": 1}, 'unmatched cannot be 1; it takes one of "keep", "drop"'),
        ({"a_header": "no"}, 'a_header cannot be "no"; it takes True or False'),
        ({"b_decimal": "comma"}, 'b_decimal cannot be "comma"; it takes one character'),
    ],
)
def test_errors_speak_of_keywords(options, words):
    with pytest.raises(netplace.UsageError, match=re.escape(words)):
        netplace.embed(A, B, **{"q": 1, **options})


def test_a_required_keyword_cannot_be_none():
    for call in (lambda: netplace.expect(A, B, q=None), lambda: netplace.spread(A, B, q=1, beta=1, gamma=None)):
        with pytest.raises(netplace.UsageError, match="cannot be None"):
            call()


def test_notices_keep_their_keywords_through_a_pickle_and_a_folder(tmp_path):
    path = tmp_path / "ties.csv"
    path.write_text("any,words\n1,2\n")
    network = pickle.loads(pickle.dumps(netplace.Network(path)))
    result = netplace.embed(network, B, q=1, out=tmp_path / "run")
    for found in (result, pickle.loads(pickle.dumps(result)), netplace.load(tmp_path / "run")):
        assert "is data, give a_header=False" in found.notices[0]
        assert "is data, give --a-header no" in found.record["notices"][0]
        assert "a_header=False" in found._outcome.html()


def test_the_call_that_fit_recommends_runs_in_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    network, places = netplace.Network("ws:n=300,k=6,p=0.1,seed=1"), netplace.Places("voronoi:n=8,seed=1")
    ties = netplace.embed(network, places, q=0.5, seed=1).ties
    fitted = netplace.fit(places, ties=ties)
    call = re.search(r"netplace\.embed\(.*\)", repr(fitted))[0]
    assert eval(call, {"netplace": netplace, "a": network, "b": places}).like == fitted.best_law


def test_every_flag_in_a_message_of_the_source_is_marked_and_exists():
    """Also in the messages that no test provokes."""
    marked, bare = [], []
    is_help = re.compile(r"\\\n|Example|Each input")
    for crate in ("netplace", "netplace-io", "netplace-jobs", "netplace-report"):
        for file in (ROOT / "crates" / crate / "src").rglob("*.rs"):
            code = re.sub(r"^\s*//.*|'\\?\"'", "", file.read_text().partition("#[cfg(test)]")[0], flags=re.M)
            for macro, text in re.findall(r'(message!\(\s*)?"((?:[^"\\]|\\.)*)"', code, re.S):
                if macro:
                    marked += re.findall(r"`(-[\w*-]+)[ `]", text.replace("--*", "--a-"))
                    text = re.sub("`[^`]*`", "", text)
                if " " in text and not is_help.match(text) and re.search(r"(?<![\w(])(--[a-z*]|-q\b)", text):
                    bare.append(text)
    assert bare == []
    assert len(marked) > 100
    assert set(marked) <= _native.flags().keys()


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
