"""A result as the graphs and matrices of other libraries."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from ._adapters import node_attributes
from ._errors import UsageError
from ._hand_off import tie_attributes
from ._inputs import Prepared
from ._labels import objects, text_of
from ._prepared import Network, graph_of, ties_of
from ._tables import ResultTables

if TYPE_CHECKING:
    import networkx
    import scipy.sparse


def ties_matrix(result: ResultTables) -> scipy.sparse.csr_array:
    import scipy.sparse

    places, ties = pd.Index(result._by_place()["place"], tupleize_cols=False), result._fresh("ties")
    ends = tuple(places.get_indexer(pd.Index(ties[end], tupleize_cols=False)) for end in ("place_a", "place_b"))
    upper = scipy.sparse.csr_array((ties["ties"].to_numpy(), ends), shape=(len(places), len(places)))
    return scipy.sparse.csr_array(upper + scipy.sparse.triu(upper, 1).T)


def to_networkx(result: ResultTables) -> networkx.Graph:
    import networkx

    graph, places, ties = networkx.Graph(), result._by_place(), result._fresh("ties")
    graph.add_nodes_from(zip(places["place"], places.drop(columns="place").to_dict("records"), strict=True))
    graph.add_weighted_edges_from(zip(ties["place_a"], ties["place_b"], ties["ties"], strict=True))
    return graph


def social_graph(result: ResultTables, a: Any = None) -> networkx.Graph:
    homes = result._fresh("assignment")
    weighted: Prepared = result
    if a is not None:
        asked = result.record["parameters"].get("tie_weight") if result._outcome.tie_weights() is None else None
        network = a if isinstance(a, Network) else Network(a, tie_weight=asked)
        graph, weighted = network.to_networkx(), result if asked is None else network
        if asked not in (None, "uniform") and network._outcome.tie_weights() is None:
            raise UsageError(f"this result has the weights {asked}; build the Network with tie_weight={asked!r} too")
        graph.add_nodes_from(node_attributes(a))
        graph.add_edges_from(tie for tie in tie_attributes(a) if graph.has_edge(tie[0], tie[1]))
    elif result._outcome.size(False)[0]:
        graph = graph_of(result, of_map=False)
    else:
        raise UsageError("this result does not hold its social network; pass it to social_graph")
    weights = weighted._outcome.tie_weights()
    if weights is not None:
        ties = ties_of(weighted, of_map=False)
        graph.add_weighted_edges_from(zip(ties["source"], ties["target"], weights.tolist(), strict=True))
    known = {text_of(node): node for node in graph}
    for name in {"node", "source"} & set(homes.columns):
        homes[name] = objects(known.get(text_of(node), node) for node in homes[name])
    graph.add_nodes_from(zip(homes["node"], homes.drop(columns="node").to_dict("records"), strict=True))
    return graph
