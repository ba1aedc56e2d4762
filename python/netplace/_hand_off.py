"""A placement as other simulators take it, with the caller's own attributes of people and of ties."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pandas as pd

from . import _frames
from ._adapters import igraph_labels, node_attributes
from ._errors import UsageError
from ._labels import text_of
from ._tables import ResultTables, frame_of

Attributes = dict[Any, Any]
FIXED = ("id", "node", "place", "lon", "lat", "x", "y", "p1", "p2")
"""The columns that are netplace's own."""


def tie_attributes(a: Any, columns: str | None = None) -> Iterable[tuple[Any, Any, Attributes]]:
    if _frames.comes_from(a, "networkx") and hasattr(a, "edges"):
        return list(a.edges(data=True))
    if _frames.comes_from(a, "igraph"):
        labels = igraph_labels(a)
        return [(labels[edge.source], labels[edge.target], edge.attributes()) for edge in a.es]
    frame = _frames.as_frame(a)
    if frame is None or _frames.is_matrix(frame):
        return ()
    frame = _frames.with_ends(frame)
    found = _frames.edge_list(frame, columns)
    if found is None:
        return ()
    ends = found.ends
    others = frame.iloc[:, [at for at in range(frame.shape[1]) if at not in ends]]
    if others.columns.empty:
        return ()
    return zip(frame.iloc[:, ends[0]], frame.iloc[:, ends[1]], others.to_dict("records"), strict=True)


def _tables(result: ResultTables) -> list[pd.DataFrame]:
    return [frame_of(columns, result) for columns in result._outcome.hand_off()]


def _with_own(table: pd.DataFrame, rows: list[Attributes]) -> pd.DataFrame:
    """A column whose name is taken gets `own_` before it, unless the table has that very column already."""
    for name, column in pd.DataFrame(rows, index=table.index).items():
        if name not in FIXED and name in table.columns and table[name].map(text_of).equals(column.map(text_of)):
            continue
        while name in table.columns:
            name = f"own_{name}"
        table[name] = column
    return table


def people(result: ResultTables, a: Any) -> pd.DataFrame:
    table, frame = _tables(result)[0], _frames.as_frame(a)
    if frame is None:
        own = {text_of(node): attributes for node, attributes in node_attributes(a)}
    else:
        frame = frame if _frames.has_own_index(frame) else frame.set_index(frame.columns[0])
        if not frame.index.is_unique:
            raise UsageError(
                "a table of people needs one row for each, with its label as the index or the first column"
            )
        own = dict(zip(map(text_of, frame.index), frame.to_dict("records"), strict=True))
    return _with_own(table, [own.get(text_of(node), {}) for node in table["node"]]) if own else table


def contacts(result: ResultTables, a: Any) -> pd.DataFrame:
    everybody, table = _tables(result)
    numbers = {text_of(node): number for number, node in enumerate(everybody["node"])}
    own: dict[frozenset[int | None], Attributes] = {}
    summed = (result.record["parameters"].get("tie_weight") or "").lower() or None
    for one, other, attributes in tie_attributes(a, result.record["parameters"].get("a_file", {}).get("columns")):
        others = {name: value for name, value in attributes.items() if text_of(name).lower() != summed}
        own.setdefault(frozenset(numbers.get(text_of(end)) for end in (one, other)), others)
    pairs = zip(table["p1"], table["p2"], strict=True)
    return _with_own(table, [own.get(frozenset(pair), {}) for pair in pairs]) if own else table
