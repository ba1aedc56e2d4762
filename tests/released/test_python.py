"""The Python package keeps the names and keywords of the released version. It may add to them."""

import inspect

import netplace
import pytest

from . import record
from .options import COMMANDS, MAP, NETWORK, RUN, SAVE
from .test_command import RELEASED

KEYWORDS = {
    **{name: {**options, "progress": False} for name, options in COMMANDS.items()},
    "Network": {**RUN, **NETWORK, "progress": False},
    "Places": {**RUN, **MAP, "progress": False},
    "load": {},
}
KEYWORDS["embed"]["client"] = KEYWORDS["sweep"]["client"] = None
POSITIONAL = {
    **{name: ["a", "b", "q"] for name in ("embed", "expect", "sweep", "calibrate", "compare", "spread")},
    "fit": ["b"],
    "reproduce": [],
    "inspect": ["file"],
    "generate": ["spec", "out"],
    "Network": ["a"],
    "Places": ["b"],
    "load": ["folder"],
}
ERRORS = {
    "NetplaceError": [Exception],
    "UsageError": [netplace.NetplaceError, ValueError],
    "InputError": [netplace.NetplaceError, ValueError],
    "MissingFileError": [netplace.InputError, FileNotFoundError],
    "OutputError": [netplace.NetplaceError, OSError],
    "MemoryLimitError": [netplace.NetplaceError, MemoryError],
    "NetplaceWarning": [UserWarning],
    "NetplaceNote": [Warning],
}
MEMBERS = {
    "Network": "ties to_networkx",
    "Places": "attractiveness borders",
    "Result": "tables record summary seed notices assignment populations ties ties_matrix to_networkx social_graph "
    "to_geodataframe save plot to_people to_contacts warnings",
}


def test_the_names_are_exported():
    assert {*POSITIONAL, *ERRORS, *MEMBERS, "__version__"} - set(netplace.__all__) == set()
    for name, members in MEMBERS.items():
        assert set(members.split()) - set(dir(getattr(netplace, name))) == set()
    for name, bases in ERRORS.items():
        assert all(issubclass(getattr(netplace, name), base) for base in bases), name


@pytest.mark.parametrize("name", POSITIONAL)
def test_positional_arguments_keep_their_order(name):
    positional = POSITIONAL[name]
    bound = inspect.signature(getattr(netplace, name)).bind_partial(*positional)
    assert dict(bound.arguments) == {argument: argument for argument in positional}


@pytest.mark.parametrize("name", POSITIONAL)
def test_a_function_takes_the_released_keywords(name, tmp_path, monkeypatch):
    """The call fails on its values, which is no TypeError, as it would be for a keyword that is not taken."""
    monkeypatch.chdir(tmp_path)
    keywords = dict.fromkeys(POSITIONAL[name], "missing.csv") | KEYWORDS[name]
    keywords |= {key: True for key in keywords if key.endswith("header")}
    if name == "reproduce":
        keywords["runs"] = 0
    with pytest.raises(netplace.NetplaceError):
        getattr(netplace, name)(**keywords)
    with pytest.raises(TypeError, match="no_such_keyword"):
        getattr(netplace, name)(**keywords, no_such_keyword=1)


def test_a_script_gives_the_released_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(record.HERE / "files")
    people, places = netplace.Network("friends.csv"), netplace.Places("borders.csv", places="places.csv")
    result = netplace.embed(people, places, 0.4, seed=1)
    result.save(out=tmp_path / "run", **SAVE | {"export": "graphml"})

    released = RELEASED["embed friends.csv borders.csv -q 0.4 --places places.csv"]
    for name, table in released["tables"].items():
        assert record.digest(tmp_path / "run" / name, None) == table["digest"], name
        assert ",".join(result.tables[name.removesuffix(".csv")].columns) == table["columns"]
    assert set(result.social_graph(a=people)) == set(result.assignment.node)
