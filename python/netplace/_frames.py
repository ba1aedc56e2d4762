"""Tables of other libraries: what their index and columns mean, and their cells as text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._errors import UsageError
from ._given import Cells
from ._labels import Originals, objects, text_of


def comes_from(value: object, library: str) -> bool:
    return any(kind.__module__.split(".")[0] == library for kind in type(value).__mro__)


def as_frame(value: Any) -> pd.DataFrame | None:
    """A pandas table for anything that is a table."""
    if isinstance(value, pd.DataFrame):
        return value
    is_column = isinstance(value, pd.Series) or any(hasattr(type(value), name) for name in ("dtype", "type"))
    if is_column or not hasattr(value, "__arrow_c_stream__"):
        return None
    if comes_from(value, "polars"):  # Its own way to pandas needs pyarrow.
        return pd.DataFrame(dict(column for name in value.columns for column in _flattened(value[name], name)))
    import pyarrow

    table = pyarrow.table(value)
    while any(map(pyarrow.types.is_struct, table.schema.types)):
        table = table.flatten()
    return pd.DataFrame(table.to_pandas(integer_object_nulls=True))


def _flattened(column: Any, name: str) -> Iterator[tuple[str, NDArray[Any]]]:
    """A column of Polars, with the fields of a struct as `outer.inner`, which is how Parquet has them."""
    if hasattr(column.dtype, "fields"):
        for field in column.struct.fields:
            yield from _flattened(column.struct.field(field), f"{name}.{field}")
    else:
        values = column.to_numpy()
        # With a null, integers would pass through floats, which round those that are long.
        is_exact = values.ndim == 1 and not (column.dtype.is_integer() and column.null_count())
        yield name, values if is_exact else objects(column.to_list())


def is_matrix(frame: pd.DataFrame) -> bool:
    same = len(frame) == frame.shape[1] and set(map(text_of, frame.index)) == set(map(text_of, frame.columns))
    return same and (len(frame) > 3 or not isinstance(frame.index, pd.RangeIndex))


def is_plain_matrix(frame: pd.DataFrame) -> bool:
    """A labelled one with gaps or totals is left to the reader of files."""
    if not is_matrix(frame) or frame.empty:
        return is_matrix(frame)
    has_more = bool(frame.isna().to_numpy().any()) or _native.is_margin(text_of(frame.index[-1]))
    return not (has_more and has_own_index(frame) and len(frame) > 2)


def header_of(frame: pd.DataFrame) -> list[str]:
    return [text_of(column) for column in frame.columns]


def lists_places(frame: pd.DataFrame) -> bool:
    """Whether a map has a row for each place, and not for each border."""
    header = header_of(frame)
    return comes_from(frame, "geopandas") or (
        _native.has_coordinates(header) and not _native.names_ends(header, True) and header != ["x", "y", "weight"]
    )


def with_ends(frame: pd.DataFrame, columns: str | None = None, *, is_part: bool = False) -> pd.DataFrame:
    """A table of ties, with any ends that its index holds as columns. `columns` are those that the user asked for.

    The parts of a table must all get the same columns, so for a part only the names count.
    """
    header, levels = header_of(frame), [text_of(name) for name in frame.index.names]
    is_asked = any(name in levels and name not in header for name in re.split("[,+]", columns or "") if name)
    if is_asked or _native.names_ends(header, False):
        holds_ends = is_asked
    elif len(levels) > 1 or (len(header) == 1 and not isinstance(frame.index, pd.RangeIndex)):
        holds_ends = True
    elif levels == [""]:
        holds_ends = False
    else:
        # Positions that the user gives count the columns without the index.
        has_repeats = not is_part and levels[0].lower() == "id" and not frame.index.is_unique
        is_possible = columns is None and (has_repeats or _native.may_hold_ends(levels[0], header))
        holds_ends = is_possible or len(header) < 2 or _native.names_ends(levels + header, False)
    return frame.reset_index(allow_duplicates=True) if holds_ends else frame


def whole(values: NDArray[Any]) -> NDArray[Any]:
    """Floats that are all whole numbers as integers, which they were before pandas met a missing value."""
    is_whole = values.dtype.kind == "f" and np.all(np.abs(values) < 2**53) and np.all(values == np.floor(values))
    return values.astype(np.int64) if is_whole else values


def has_own_index(frame: pd.DataFrame) -> bool:
    """Unnamed integers are row numbers, even where rows were picked or sorted."""
    return frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index)


def cells(frame: pd.DataFrame, originals: Originals | None = None, *, index: str | None = None) -> Cells:
    """The table as text, with its index as a first column named `index`."""
    columns = [frame.index.tolist()] * (index is not None) + [column.tolist() for _, column in frame.items()]
    texts = [[str(value) if type(value) is int else text_of(value) for value in column] for column in columns]
    header = [index or ""] * (index is not None) + header_of(frame)
    if originals is not None:
        for name, *pair in zip(header, texts, columns, strict=True):
            originals.columns.setdefault(name, dict(zip(*pair, strict=True)))
    return Cells(header, texts)


def table(value: Any, role: str, originals: Originals | None = None) -> Cells:
    """One of the smaller inputs, from a table, a matrix, a Series, a mapping or a plain list."""
    keyword, role = role, {"like": "ties", "known": "assignment"}.get(role, role)
    keyed = {"places": ["id", "attractiveness"], "assignment": ["node", "place"], "ties": ["from", "to", "ties"]}
    frame = as_frame(value)
    if frame is None and role == "nodes":
        frame = _node_list(value)
    elif frame is None and isinstance(value, Mapping | pd.Series):
        pairs: list[tuple[Any, Any]] = list(value.items())
        if role == "ties" and not all(isinstance(key, tuple) and len(key) == 2 for key, _ in pairs):
            raise UsageError(f"the keys of {keyword} must be pairs of places")
        frame = pd.DataFrame(
            [(*(key if role == "ties" else [key]), item) for key, item in pairs], columns=keyed[role], dtype=object
        )
    elif frame is None and role == "ties" and hasattr(value, "shape"):
        return Cells(None, cells(pd.DataFrame(value.toarray() if hasattr(value, "toarray") else value)).columns)
    if frame is None:
        raise UsageError(f"{keyword} cannot be a {type(value).__name__}; give a path, a table, a Series or a dict")
    if comes_from(frame, "geopandas"):
        frame = pd.DataFrame(frame).drop(columns=frame.geometry.name)
    if role == "ties":
        return cells(frame, index="") if is_matrix(frame) else cells(with_ends(frame))
    if role == "places" and frame.index.nlevels > 1 and None not in frame.index.names:
        # The id may be one of the levels, or their tuple.
        frame = pd.concat([frame.index.to_frame(), frame], axis=1)
    if role == "places" and not has_own_index(frame) and not frame.index.equals(pd.RangeIndex(len(frame))):
        # Its rows were sorted or picked, so a join by row number must go by the index.
        frame = frame.assign(row=frame.index) if "row" not in frame.columns and frame.index.is_unique else frame
    return cells(frame, originals, index=text_of(frame.index.name or "id") if has_own_index(frame) else None)


def _node_list(value: Any) -> pd.DataFrame:
    if isinstance(value, pd.Series) and value.index.name is not None:
        return value.to_frame()
    labels = objects(value.to_pylist() if hasattr(value, "to_pylist") else value)
    are_floats = pd.api.types.infer_dtype(labels) == "floating"
    return pd.DataFrame({"node": whole(labels.astype(float)) if are_floats else labels})


class EdgeList(NamedTuple):
    ends: list[int]
    is_plain: bool
    """Each row is the tie between those two columns, and nothing else."""
    notices: str
    likely_weight: str | None


def edge_list(frame: pd.DataFrame, columns: str | None, weight: str | None = None) -> EdgeList | None:
    """How the table's file would be read, if as a list of ties."""
    rows = _native.EVIDENCE_ROWS
    found = _native.edge_list(cells(frame.iloc[:rows]), len(frame) <= rows, columns, weight)
    return None if found is None else EdgeList(*found)
