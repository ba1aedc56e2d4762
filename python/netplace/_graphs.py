"""A result as the graphs and matrices of other libraries."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from ._errors import UsageError
from ._findings import Findings
from ._frames import comes_from
from ._labels import text_of
from ._prepared import Network, graph_of

if TYPE_CHECKING:
    import networkx
    import scipy.sparse


def ties_matrix(result: Findings) -> scipy.sparse.csr_array:
    import scipy.sparse

    places, ties = pd.Index(result._by_place()["place"], tupleize_cols=False), result._fresh("ties")
    ends = tuple(places.get_indexer(pd.Index(ties[end], tupleize_cols=False)) for end in ("place_a", "place_b"))
    upper = scipy.sparse.csr_array((ties["ties"].to_numpy(), ends), shape=(len(places), len(places)))
    return scipy.sparse.csr_array(upper + scipy.sparse.triu(upper, 1).T)


def to_networkx(result: Findings) -> networkx.Graph:
    import networkx

    graph, places, ties = networkx.Graph(), result._by_place(), result._fresh("ties")
    graph.add_nodes_from(zip(places["place"], places.drop(columns="place").to_dict("records"), strict=True))
    graph.add_weighted_edges_from(zip(ties["place_a"], ties["place_b"], ties["ties"], strict=True))
    return graph


def social_graph(result: Findings, a: Any = None) -> networkx.Graph:
    homes = result._fresh("assignment")
    if a is not None:
        graph = (a if isinstance(a, Network) else Network(a)).to_networkx()
        graph.add_nodes_from(a.nodes(data=True) if comes_from(a, "networkx") and hasattr(a, "nodes") else ())
    elif result._outcome.size(False)[0]:
        graph = graph_of(result, of_map=False)
    else:
        raise UsageError("this result does not hold its social network; pass it to social_graph")
    known = {text_of(node): node for node in graph}
    nodes, sources = ([known.get(text_of(node), node) for node in homes[name]] for name in ("node", "source"))
    graph.add_nodes_from(
        (node, {"place": place, "source": source})
        for node, place, source in zip(nodes, homes["place"], sources, strict=True)
    )
    return graph
