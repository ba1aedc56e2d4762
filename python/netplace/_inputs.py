"""The objects among a call's arguments, taken out of them and put in the forms that the Rust side takes."""

from __future__ import annotations

import json
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from . import _adapters, _frames, _native
from ._dask import is_partitioned
from ._errors import UsageError
from ._given import Given
from ._keywords import group_reading, is_path
from ._labels import Originals, objects, text_of
from ._options import MapOptions, NetworkOptions

TABLES = ("places", "nodes", "ties", "like", "assignment", "known")
"""The keywords that take a table as well as a path."""
LABELS = ("start_node", "start_place")
"""The keywords that take a label of any type."""
COLUMNS = ("households", "strata", "immune", "merge_by", "tie_weight")
"""The keywords that take the name of a column, which in a table of pandas may be a number."""
SETTLED = {
    "Network": ["nodes", *NetworkOptions.__optional_keys__],
    "Places": ["attractiveness", "places", "place_id", "unmatched", "nearest", *MapOptions.__optional_keys__],
}


@dataclass(repr=False, eq=False)
class Prepared:
    """A finished job, with the way back from its labels to the caller's."""

    _outcome: _native.Outcome
    _nodes: Originals = field(default_factory=Originals)
    _places: Originals = field(default_factory=Originals)

    @property
    def notices(self) -> list[str]:
        """What was decided, merged or left out: the routine notes, and then the warnings."""
        return self._worded(json.loads(self._outcome.record())["notices"])

    def _worded(self, messages: list[str]) -> list[str]:
        return [self._outcome.in_python(message) for message in messages]


@dataclass
class Inputs:
    given: Given = field(default_factory=Given)
    nodes: Originals = field(default_factory=Originals)
    places: Originals = field(default_factory=Originals)
    parts: Any = None
    """A social network that stays on the workers of a cluster."""


def take_inputs(command: str, options: dict[str, Any], client: Any) -> Inputs:
    """Leaves in the `options`, for each object, the name that messages call it by."""
    inputs = Inputs()
    for key in COLUMNS:
        if not isinstance(options.get(key), str | numbers.Integral | None):
            raise UsageError(f"{key} takes the name of a column, and not a {type(options[key]).__name__}")
    people_key, map_key = "network" if command == "fit" else "a", "file" if command == "inspect" else "b"
    people, places = options.get(people_key), options.get(map_key)
    if isinstance(people, Prepared):
        inputs.given.people, inputs.nodes = _take_prepared(people, "Network", options), people._nodes
    if isinstance(places, Prepared):
        inputs.given.map, inputs.places = _take_prepared(places, "Places", options), places._places
    _take_attractiveness(options, map_key)
    _take_results(options)
    group_reading(options, command)

    if is_partitioned(people, client if command == "embed" else None):
        inputs.parts = people
    elif _is_object(people) and inputs.given.people is None:
        inputs.given.people = _adapters.people_of(people, "the network given", inputs.nodes, options)
        _take_node_attributes(people, options)
    if _is_object(places) and inputs.given.map is None:
        inputs.given.map = _adapters.map_of(options[map_key], "the map given", inputs.places, options)
        options.setdefault("read" if command == "inspect" else "b_file", {}).setdefault("decimal", ".")
    for key, name in [(people_key, "the network given"), (map_key, "the map given")]:
        if _is_object(options.get(key)):
            options[key] = name
    _take_tables(options, inputs)
    for key in LABELS:
        if options.get(key) is not None:
            options[key] = text_of(options[key])
    for key in COLUMNS:
        if isinstance(options.get(key), numbers.Integral):
            options[key] = text_of(options[key])
    if options.get("cordon_around") is not None:
        options["cordon_around"] = _places_listed(options["cordon_around"], inputs.places)
    return inputs


def _take_node_attributes(graph: Any, options: dict[str, Any]) -> None:
    """Without a table of nodes, households and strata are attributes of a graph's nodes."""
    if options.get("nodes") is not None or (options.get("households"), options.get("strata")) == (None, None):
        return
    attributes = dict(_adapters.node_attributes(graph))
    if any(attributes.values()):
        table = pd.DataFrame(list(attributes.values()), dtype=object).drop(columns="node", errors="ignore")
        table.insert(0, "node", objects(attributes))
        options["nodes"] = table


def _places_listed(places: Any, originals: Originals) -> list[str]:
    """A tuple is one place if the map has such a label."""
    is_one = isinstance(places, str) or not isinstance(places, Iterable) or text_of(places) in originals.labels
    listed = [places] if is_one else list(places)
    if isinstance(places, Mapping) or any(map(pd.api.types.is_bool, listed)):
        raise UsageError("cordon_around takes ids or names, and not a mask or a dict; give a list such as ids[mask]")
    if not listed:
        raise UsageError("cordon_around is empty; name some places, or leave it out to close every border")
    return [text_of(place) for place in listed]


def _is_object(value: object) -> bool:
    return value is not None and not is_path(value)


def _take_prepared(value: Prepared, kind: str, options: dict[str, Any]) -> _native.Outcome:
    if kind not in [base.__name__ for base in type(value).__mro__]:
        raise UsageError(f"a {type(value).__name__} cannot stand for a {kind}; the social network comes first")
    for key in SETTLED[kind]:
        if options.get(key) is not None:
            raise UsageError(f"{key} is settled when a {kind} is built; give it there")
    return value._outcome


def _take_results(options: dict[str, Any]) -> None:
    """The result of `fit` stands for its best law, and that of `embed` for its ties or its homes."""
    for key, table in [("like", "ties"), ("ties", "ties"), ("assignment", "assignment"), ("known", "assignment")]:
        result: Any = options.get(key)
        if not isinstance(result, Prepared):
            continue
        best_law = json.loads(result._outcome.record())["summary"].get("best_law")
        if key == "like" and best_law is not None:
            options[key] = best_law
        elif table in result._outcome.table_names():
            options[key] = result.tables[table]  # type: ignore[attr-defined]
        else:
            raise UsageError(f"this result has no {table}, so it cannot stand for {key}")


def _take_attractiveness(options: dict[str, Any], map_key: str) -> None:
    """Values by label become a column of the map's own table, or else a table of places."""
    values, frame = options.get("attractiveness"), options.get(map_key)
    if values is None or isinstance(values, str):
        return
    if not isinstance(values, Mapping | pd.Series):
        raise UsageError(
            "attractiveness is joined by label, never by position; give a dict, a Series or a column's name as text"
        )
    if options.get("places") is not None:
        raise UsageError("give attractiveness as a column of places, or leave places out")
    if isinstance(values, pd.Series) and isinstance(frame, pd.DataFrame) and _is_column(values, frame):
        options[map_key] = frame.assign(attractiveness=values)
    elif isinstance(values, pd.Series) and _has_row_numbers(values):
        # Under this name the join knows them for what they may be, and warns.
        options["places"] = pd.DataFrame({"row number": values.index, "attractiveness": values.to_numpy()})
    else:
        options["places"] = values
    options["attractiveness"] = "attractiveness"


def _has_row_numbers(values: pd.Series[Any]) -> bool:
    """Whether its index may be pandas' default one, in any order."""
    is_unnamed = values.index.name is None and pd.api.types.is_integer_dtype(values.index)
    return is_unnamed and values.index.sort_values().equals(pd.RangeIndex(len(values)))


def _is_column(values: pd.Series[Any], frame: pd.DataFrame) -> bool:
    """Whether `values` goes by the rows of the map's table, and not by its ids. It may have been sorted since."""
    has_same_rows = values.index.is_unique and len(values) == len(frame) and values.index.isin(frame.index).all()
    if not (_frames.lists_places(frame) and (has_same_rows or values.index.equals(frame.index))):
        return False
    aligned = values if values.index.equals(frame.index) else values.reindex(frame.index)
    columns, rows = [column for _, column in frame.items()], list(map(text_of, frame.index))
    if _frames.has_own_index(frame) or any(map(aligned.equals, columns)):
        return True
    for column in filter(pd.api.types.is_numeric_dtype, columns):
        if (ids := list(map(text_of, column))) != rows and set(ids) == set(rows):
            if values.index.name == column.name:
                return False
            raise UsageError(
                f"the index of attractiveness fits both the map's rows and its column {column.name}; "
                "give a dict by id, or the name of a column"
            )
    return True


def _take_tables(options: dict[str, Any], inputs: Inputs) -> None:
    for role in TABLES:
        if not _is_object(options.get(role)):
            continue
        cells = _frames.table(options[role], role, inputs.nodes if role == "nodes" else None)
        reading = options.setdefault(f"{role}_file", {})
        reading.setdefault("decimal", ".")
        if cells.header is None:
            reading.update(format="matrix", header=False)
        options[role] = f"the {role} given"
        inputs.given.tables.append((role, cells))
