"""The keywords that several functions share. Each is the command line's flag of that name, with its default.

The common ones stand in each function's signature, and are described here, once. The rare ones are its `**options`.
"""

from __future__ import annotations

import difflib
import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, TypedDict, TypeVar

PathLike = str | os.PathLike[str]
Progress = bool | Callable[[str, int, int], object]
Sources = Literal["uniform", "degree", "unassigned-degree"]
Unmatched = Literal["keep", "drop"]
Columns = str | Sequence[str | int]
Function = TypeVar("Function", bound=Callable[..., Any])

DESCRIPTIONS = {
    "a": 'The social network: a path, a generator such as "er:n=1000,k=10", a networkx or igraph graph, a table or '
    "array of ties, a sparse matrix or a `Network`.",
    "b": 'The map: a path, a generator such as "voronoi:n=50", a GeoDataFrame, a table of points or of borders, a '
    "graph (also libpysal's) or `Places`.",
    "q": "The paper's rule, with this chance that a walker stops before each step: 1 keeps friends together, and 0 "
    "scatters them.",
    "like": 'In place of `q`, settle people until their ties are like a law (such as "rank", or the result of `fit`) '
    "or like observed ties (a path, a long table, a matrix or a dict). docs/guides/settle.md lists the laws.",
    "known": "With `like`: homes that are given, as a path, a table of nodes and places, or a dict or Series by node.",
    "sweeps": "With `like`: how many swaps are proposed for each person. By default a run goes on until its energy "
    "stops falling.",
    "regions": "With `like`: a column of the map or of `places`, whose groups are matched pair by pair.",
    "households": "A column of `nodes`, or an attribute of a graph's nodes. People with the same value live in one "
    "place, and a blank lives alone.",
    "strata": "With `like`: another such column, such as an age band. Each of its values is placed by the column of "
    "that name in `places`.",
    "ties_total": "How many ties that table was counted from, if it holds shares, rates or weights.",
    "calibrate": "First find the attractiveness whose expected populations are the given ones.",
    "attractiveness": 'The name of a column, "uniform", "degree", or a dict or Series by place. By default a column '
    "named attractiveness or population, and else uniform.",
    "places": "A path or a table with a row for each place: its id, and perhaps attractiveness, name and coordinates.",
    "place_id": "The column that holds the ids of places, where that cannot be told.",
    "unmatched": 'Where the map and `places` list different places: "keep" those of either, or "drop" all but those '
    "of both. By default that is an error.",
    "nearest": "Join each place to so many nearest, in place of contiguity or Delaunay adjacency.",
    "tolerance": "The widest gap between polygons that adjoin: in metres for degrees, and else in the map's unit.",
    "nodes": "All the people, as a path, a table or their labels, so that those without ties are placed too.",
    "sources": 'How the sources of stars are drawn. By default "uniform", as in the paper.',
    "radius": "How many ties away a source claims followers. By default 1, as in the paper.",
    "seed": "Decides every draw. By default one is drawn, and kept as the result's `seed`.",
    "out": "A folder to write the tables and the report to, as `Result.save` does.",
    "force": "Replace an earlier result. Files that netplace did not write are kept.",
    "threads": "By default all cores. No result depends on it.",
    "max_memory": 'Such as "500M" or "2G". By default 80% of what is free.',
    "strict": "Raise an `InputError` in place of any warning that bears on the answer, and write nothing.",
    "progress": "True for a line on standard error, or a function of the stage, the units done and the units in all.",
    "client": "A Dask client, to spread the runs over its workers.",
    "**options": "The rarer flags of the command, with _ for -. docs/python.md lists them.",
}

OTHER_NAMES = {"random_state": "seed", "rng": "seed", "n_jobs": "threads", "population": "attractiveness"}
"""What other libraries have taught people to type."""


def described(function: Function) -> Function:
    """Adds the shared keywords of a function to the `Args:` of its docstring, unless it describes them itself."""
    if function.__doc__ is None:  # Under `python -OO`.
        return function
    opening, _, rest = inspect.cleandoc(function.__doc__).partition("\n\nArgs:\n")
    own, _, closing = rest.partition("\n\n")
    entries = {}
    for line in textwrap.dedent(own).replace("\n    ", " ").splitlines():
        name, _, text = line.partition(": ")
        entries[name] = text
    lines = []
    for parameter in inspect.signature(function).parameters.values():
        name = "**options" if parameter.kind is parameter.VAR_KEYWORD else parameter.name
        if text := entries.get(name, DESCRIPTIONS.get(name, "")):
            lines += textwrap.wrap(f"{name}: {text}", 100, initial_indent=" " * 4, subsequent_indent=" " * 8)
    function.__doc__ = "\n".join([opening, "", "Args:", *lines, "", closing]).rstrip()
    return function


def check_keywords(function: str, given: Iterable[str], known: Iterable[str]) -> None:
    known = sorted(known)
    for key in given:
        if key in known:
            continue
        meant = difflib.get_close_matches(OTHER_NAMES.get(key, key.lower()), known, n=1, cutoff=0.65)
        advice = f"did you mean {meant[0]!r}?" if meant else "help() lists those that it takes"
        raise TypeError(f"{function}() got an unexpected keyword argument {key!r}; {advice}")


class SaveOptions(TypedDict, total=False):
    format: Literal["csv", "parquet"]
    export: str | Sequence[Literal["graphml", "mtx", "geojson", "people", "infections"]]
    raw_labels: bool
    no_report: bool


class NetworkOptions(TypedDict, total=False):
    tie_weight: str | None
    a_format: str
    a_columns: Columns
    a_header: bool
    a_encoding: str
    a_delimiter: str
    a_decimal: str
    a_sheet: str
    nodes_format: str
    nodes_columns: Columns
    nodes_header: bool
    nodes_encoding: str
    nodes_delimiter: str
    nodes_decimal: str
    nodes_sheet: str


class MapOptions(TypedDict, total=False):
    contiguity: Literal["queen", "rook"] | None
    tolerance: float | None
    link_islands: bool
    border_weight: str | None
    merge_by: str | None
    b_format: str
    b_columns: Columns
    b_header: bool
    b_encoding: str
    b_delimiter: str
    b_decimal: str
    b_sheet: str
    places_format: str
    places_columns: Columns
    places_header: bool
    places_encoding: str
    places_delimiter: str
    places_decimal: str
    places_sheet: str


class BaseOptions(NetworkOptions, MapOptions, SaveOptions, total=False):
    pass


class ModelOptions(BaseOptions, total=False):
    redraw: bool


class PlacingOptions(ModelOptions, total=False):
    smooth: bool | None
    like_format: str
    like_columns: Columns
    like_header: bool
    like_encoding: str
    like_delimiter: str
    like_decimal: str
    like_sheet: str
    known_format: str
    known_columns: Columns
    known_header: bool
    known_encoding: str
    known_delimiter: str
    known_decimal: str
    known_sheet: str


class TiesOptions(TypedDict, total=False):
    ties_format: str
    ties_columns: Columns
    ties_header: bool
    ties_encoding: str
    ties_delimiter: str
    ties_decimal: str
    ties_sheet: str


class AssignmentOptions(TypedDict, total=False):
    assignment_format: str
    assignment_columns: Columns
    assignment_header: bool
    assignment_encoding: str
    assignment_delimiter: str
    assignment_decimal: str
    assignment_sheet: str


class ReadOptions(TypedDict, total=False):
    """How to read a file. With the name of an input before them, as in `a_header`, they are the keywords above."""

    format: str
    columns: Columns
    header: bool
    encoding: str
    delimiter: str
    decimal: str
    sheet: str
