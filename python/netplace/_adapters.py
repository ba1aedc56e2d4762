"""Graphs, matrices and maps of other libraries as inputs. No library is imported: an object brings its own."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._errors import InputError, UsageError
from ._frames import (
    as_frame,
    cells,
    comes_from,
    edge_list,
    has_own_index,
    header_of,
    is_matrix,
    is_plain_matrix,
    lists_places,
    whole,
    with_ends,
)
from ._given import Borders, Cells, Shapes, Ties
from ._labels import Originals, objects, text_of

DIRECTED = "the network is directed, and was made undirected"
WEIGHTED = "the ties have weights, which were ignored"


def _coded(name: str, ends: NDArray[Any], originals: Originals) -> Ties:
    """From two columns of labels."""
    ends = whole(ends)
    if ends.dtype.kind in "iu" and (ends.dtype != np.uint64 or ends.max(initial=0) < 2**63):
        return Ties(name, np.ascontiguousarray(ends, dtype=np.int64))
    codes, labels = pd.factorize(ends.ravel())
    if (codes < 0).any():
        raise InputError(
            f"{name}: row {np.argmax(codes < 0) // 2} lacks an end of the tie; fill it in, or drop the row"
        )
    return Ties(name, codes.astype(np.int64).reshape(-1, 2), labels=originals.add_labels(labels.tolist(), name))


def _among(name: str, nodes: list[Any], pairs: Any, originals: Originals) -> Ties:
    """From all the nodes, and pairs of positions among them."""
    pairs = np.ascontiguousarray(pairs, dtype=np.int64).reshape(-1, 2)
    ties = Ties(name, pairs, np.arange(len(nodes), dtype=np.int64), originals.add_labels(nodes, name))
    if nodes and " object at 0x" in text_of(nodes[0]):
        ties.notices.append("the labels are objects without a repr, so the same seed will not give this result again")
    return ties


def from_frame(frame: pd.DataFrame, name: str, originals: Originals, used: list[int]) -> Ties:
    ends = [whole(frame.iloc[:, at].to_numpy()) for at in used]
    alike = ends[0].dtype == ends[1].dtype or all(end.dtype.kind == "i" for end in ends)
    return _coded(name, np.column_stack(ends if alike else [end.astype(object) for end in ends]), originals)


def _from_matrix(matrix: Any, name: str, nodes: list[Any] | None, originals: Originals) -> tuple[Ties, NDArray[Any]]:
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name}: is {matrix.shape[0]} × {matrix.shape[1]}, and an adjacency matrix must be square")
    rows, columns = matrix.nonzero()
    weights = np.asarray(matrix[rows, columns], dtype=float).ravel() if len(rows) else np.empty(0)
    if not np.all(weights > 0):
        raise InputError(f"{name}: a cell of the matrix is negative or NaN; write 0 where there is no tie")
    symmetric = (matrix != matrix.T).sum() == 0
    kept = (rows <= columns) | (not symmetric)
    pairs = np.column_stack([rows[kept], columns[kept]]).astype(np.int64)
    ties = (
        Ties(name, pairs, np.arange(matrix.shape[0], dtype=np.int64))
        if nodes is None
        else _among(name, nodes, pairs, originals)
    )
    ties.notices += [DIRECTED] * (not symmetric)
    return ties, weights[kept]


def _from_spatial_weights(value: Any, name: str, originals: Originals) -> tuple[Ties, list[float]]:
    """From libpysal, where a weight of 0 is no border: kernels, distance bands and islands leave such entries."""
    value = value if hasattr(value, "neighbors") else value.to_W()
    neighbors, strengths = value.neighbors, value.weights
    position = {node: at for at, node in enumerate(neighbors)}
    listed = {
        (position[a], position[b]): size
        for a in neighbors
        for b, size in zip(neighbors[a], strengths[a], strict=True)
        if size != 0
    }
    once = {(a, b): size for (a, b), size in listed.items() if a <= b or listed.get((b, a)) != size}
    return _among(name, list(neighbors), list(once), originals), list(once.values())


def _from_igraph(graph: Any, name: str, originals: Originals) -> Ties:
    attribute = naming_attribute(graph.vs)
    nodes = list(range(graph.vcount())) if attribute is None else graph.vs[attribute]
    if attribute == "id" and all(isinstance(node, float) for node in nodes):
        nodes = whole(np.array(nodes)).tolist()  # igraph reads every number as a float.
    ties = _among(name, nodes, graph.get_edgelist(), originals)
    if attribute in ("id", "label"):
        ties.notices.append(f"took the labels from the vertex attribute {attribute}; one called name would come first")
    return ties


def naming_attribute(vertices: Any) -> str | None:
    """Without a `name`, what the graph's file would go by: GraphML's `id`, or GML's `label`, then `id`."""
    present = vertices.attributes()
    for attribute in ("name", "_nx_name"):
        if attribute in present:
            return attribute
    has_own_ids = "id" in present and any(
        isinstance(id_, str) and id_ != f"n{at}" for at, id_ in enumerate(vertices["id"])
    )
    for attribute in ("id", "label") if has_own_ids else ("label", "id"):
        if attribute in present and len(set(map(text_of, vertices[attribute])) - {""}) == len(vertices):
            return attribute
    return None


def igraph_labels(graph: Any) -> list[Any]:
    attribute = naming_attribute(graph.vs)
    return list(range(graph.vcount()) if attribute is None else graph.vs[attribute])


def node_attributes(a: Any) -> Iterable[tuple[Any, dict[Any, Any]]]:
    if comes_from(a, "networkx") and hasattr(a, "nodes"):
        return list(a.nodes(data=True))
    if comes_from(a, "igraph"):
        return zip(igraph_labels(a), [vertex.attributes() for vertex in a.vs], strict=True)
    return ()


def _edge_values(graph: Any) -> dict[str, Callable[[], Any]]:
    """For each attribute of the ties, a function that gives its values in their order."""
    if comes_from(graph, "igraph"):
        return {name: partial(graph.es.__getitem__, name) for name in graph.es.attributes()}
    names = dict.fromkeys(name for *_, attributes in graph.edges(data=True) for name in attributes)
    return {text_of(name): partial(_networkx_values, graph, name) for name in names}


def _networkx_values(graph: Any, name: Any) -> list[Any]:
    return [edge[2] for edge in graph.edges(data=name, default=np.nan)]


def _numbers(values: Any) -> NDArray[np.float64]:
    """NaN for what is no number. A length of time has no unit of its own, so it is none either."""
    series = pd.Series(values)
    if series.dtype.kind in "mM":
        return np.full(len(series), np.nan)
    return np.ascontiguousarray(pd.to_numeric(series, errors="coerce").to_numpy(dtype=float, na_value=np.nan))


def people_of(value: Any, name: str, originals: Originals, options: dict[str, Any]) -> Ties | Cells:
    """The social network, with the weights that `tie_weight` names."""
    frame, reading = as_frame(value), options.get("a_file", {})
    asked = None if options.get("tie_weight") in (None, "uniform") else text_of(options["tie_weight"])
    if frame is not None and reading.get("format") is not None:
        is_labelled = reading["format"] == "matrix" and has_own_index(frame)
        return (
            cells(frame, originals, index="")
            if is_labelled
            else cells(with_ends(frame, reading.get("columns")), originals)
        )
    if frame is not None and (reading.get("columns") is not None or not is_plain_matrix(frame)):
        return _people_in_table(frame, name, originals, reading.get("columns"), asked)
    ties, values = network(value, name, originals)
    if asked is None:
        likely = (key for key in values if _native.is_like_a_weight(key) and _has_weights(values[key]()))
        ties.likely_weight = next(likely, None)
        ties.notices += [WEIGHTED] * (ties.likely_weight is not None)
    elif (found := _native.find_column(list(values), asked)) is not None:
        ties.weights = _numbers(list(values.values())[found]())
    elif asked != "count":
        raise InputError(f"{name}: has no weights named {asked}; tie_weight takes {', '.join([*values, 'count'])}")
    return ties


def _people_in_table(
    frame: pd.DataFrame, name: str, originals: Originals, columns: str | None, weight: str | None
) -> Ties | Cells:
    """The reader of files decides what the table is. Only a plain list of ties is spared the way through text."""
    is_labelled = columns is None and has_own_index(frame) and abs(len(frame) - frame.shape[1]) <= 2
    is_square = is_labelled and frame.index.nlevels == 1 and frame.shape[1] > 2
    may_be_a_matrix = is_square and not _native.names_ends(header_of(frame), False)
    frame = frame if may_be_a_matrix else with_ends(frame, columns)
    if frame.columns.empty:
        raise InputError(f"{name}: has no columns; it needs two for the ends of a tie")
    found = None if may_be_a_matrix else edge_list(frame, columns, weight)
    at = None if weight is None else _native.find_column(header_of(frame), weight)
    has_its_weights = found is not None and (weight in (None, "count") if at is None else at not in found.ends)
    if found is None or not found.is_plain or not has_its_weights or frame.shape[1] < 2:
        return cells(frame, originals, index="" if may_be_a_matrix else None)
    ties = from_frame(frame, name, originals, found.ends)
    ties.reading, ties.likely_weight = found.notices, found.likely_weight
    ties.has_more_columns = frame.shape[1] > 2
    ties.weights = None if at is None else _numbers(frame.iloc[:, at])
    return ties


def _has_weights(values: Any) -> bool:
    return bool((np.abs(_numbers(values) - 1) > 0).any())


def network(value: Any, name: str, originals: Originals) -> tuple[Ties, dict[str, Callable[[], Any]]]:
    """The ties of any network object but a table of them, and by name a function for each of their attributes."""
    if comes_from(value, "networkx") and not hasattr(value, "edges"):
        value = list(value)
    frame, directed = as_frame(value), False
    values: dict[str, Callable[[], Any]] = {}
    weights: Any = None
    if comes_from(value, "networkx"):
        position = {node: at for at, node in enumerate(value)}
        ties = _among(name, list(value), [(position[a], position[b]) for a, b in value.edges()], originals)
        values, directed = _edge_values(value), value.is_directed()
    elif comes_from(value, "igraph"):
        ties = _from_igraph(value, name, originals)
        values, directed = _edge_values(value), value.is_directed()
    elif comes_from(value, "libpysal"):
        ties, weights = _from_spatial_weights(value, name, originals)
    elif comes_from(value, "scipy"):
        ties, weights = _from_matrix(value.tocsr(), name, None, originals)
    elif frame is not None:
        square = frame.rename(columns=text_of)[[text_of(node) for node in frame.index]]
        ties, weights = _from_matrix(square.to_numpy(float), name, frame.index.tolist(), originals)
    elif isinstance(value, np.ndarray) and value.ndim == 2 and len(value) == value.shape[1] > 2:
        ties, weights = _from_matrix(np.asarray(value), name, None, originals)
        ties.notices.append("read the square array as an adjacency matrix")
    elif isinstance(value, np.ndarray) and value.ndim == 2 and value.shape[1] == 2:
        if value.dtype.kind == "f" and np.any(value % 1 > 0):
            raise InputError(f"{name}: has fractions for labels; points go in a table with lon and lat, or x and y")
        ties = _coded(name, value, originals)
    elif isinstance(value, list | tuple | set) and all(
        isinstance(tie, list | tuple) and len(tie) == 2 for tie in value
    ):
        ties = _coded(name, objects(end for tie in value for end in tie).reshape(-1, 2), originals)
    else:
        raise UsageError(
            f"{name}: a {type(value).__name__}{getattr(value, 'shape', '')} is no network; give a path, a generator, "
            "a graph, a table, a square matrix, or pairs (with no weight) in a list or in an array of two columns"
        )
    ties.notices += [DIRECTED] * directed
    ties.is_a_matrix = weights is not None
    return ties, values if weights is None else {"weight": lambda: weights}


def map_of(value: Any, name: str, originals: Originals, options: dict[str, Any]) -> Borders | Shapes | Cells:
    """Any map object. Sets `place_id` among the `options` where the index of a table is the id."""
    frame = as_frame(value)
    if frame is None or is_matrix(frame):
        ties, values = network(value, name, originals)
        weights = _border_weights(ties, values, options.get("border_weight"), is_graph=_is_graph(value))
        rows: list[dict[Any, Any]] = []
        if comes_from(value, "networkx") and hasattr(value, "nodes"):
            rows = [attributes for _, attributes in value.nodes(data=True)]
        elif comes_from(value, "igraph"):
            rows = [vertex.attributes() for vertex in value.vs]
        attributes = pd.DataFrame(rows, index=ties.labels if rows else None).drop(columns="id", errors="ignore")
        return Borders(ties, weights, None if attributes.empty else cells(attributes, index="id"))

    if not lists_places(frame) or options.get("b_file", {}).get("columns"):
        return cells(with_ends(frame, options.get("b_file", {}).get("columns")), originals)
    index = text_of(frame.index.name or "index") if has_own_index(frame) else None
    if index is not None and options.get("place_id") is None:
        options["place_id"] = index
    has_shapes = comes_from(frame, "geopandas")
    others = pd.DataFrame(frame).drop(columns=value.geometry.name) if has_shapes else frame
    if index is None and "row" not in others.columns:
        # Under this name and in last place, row numbers are the ids only if no other column will do.
        others = others.assign(row=frame.index)
    properties = cells(others, originals, index=None if index in others.columns else index)
    if not has_shapes:
        return properties
    originals.crs = value.crs
    features = [{"geometry": shape.__geo_interface__ if _is_located(shape) else None} for shape in value.geometry]
    return Shapes(properties, json.dumps({"features": features}), "" if value.crs is None else value.crs.to_wkt())


def _is_graph(value: Any) -> bool:
    return comes_from(value, "networkx") or comes_from(value, "igraph")


def _border_weights(
    ties: Ties, values: dict[str, Callable[[], Any]], asked: str | None, *, is_graph: bool
) -> list[float]:
    """A matrix has only one kind of weight, which goes by any name."""
    if asked is None:
        ties.notices += [WEIGHTED] * ("weight" in values and _has_weights(values["weight"]()))
        return []
    key = asked if is_graph else "weight"
    if key not in values:
        raise InputError(f"{ties.name}: has no weights named {asked}; check border_weight")
    return [float(weight) for weight in _numbers(values[key]())]


def _is_located(shape: Any) -> bool:
    return shape is not None and bool(np.isfinite(shape.bounds).all())
