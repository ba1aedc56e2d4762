"""`generate`, against the file that it wrote, as networkx reads it."""

import networkx as nx

from .harness import checks, run, workspace


def modes():
    return [run("generate er:n=200,k=2 --out sparse.graphml"), run("generate grid:rows=3,cols=4 --out grid.graphml")]


@checks("generate", "summary", "nodes edges")
def test_a_network_is_counted_with_its_isolated_nodes():
    summary = run("generate er:n=200,k=2 --out sparse.graphml").summary
    graph = nx.read_graphml(workspace() / "sparse.graphml")
    assert nx.number_of_isolates(graph) > 0
    assert (summary["nodes"], summary["edges"]) == (200, graph.number_of_edges())


@checks("generate", "summary", "places attractiveness")
def test_a_map_is_counted():
    summary = run("generate grid:rows=3,cols=4 --out grid.graphml").summary
    assert nx.is_isomorphic(nx.read_graphml(workspace() / "grid.graphml"), nx.grid_2d_graph(3, 4))
    assert (summary["places"], summary["nodes"], summary["edges"]) == (12, 12, 3 * 3 + 2 * 4)
    assert summary["attractiveness"] == "the generator's own"
