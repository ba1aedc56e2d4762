"""What objects of other libraries hold besides their ties is neither lost nor mistaken."""

import igraph
import libpysal
import netplace
import networkx as nx
import pytest

GML = "graph [ node [ id 30 {} ] node [ id 10 {} ] node [ id 20 {} ] edge [ source 30 target 20 ] ]"


def write_graphml(path):
    graph = nx.Graph([("ann", "bo"), ("bo", "cy")])
    nx.set_node_attributes(graph, {"ann": "Ann A.", "bo": "Bo B.", "cy": "Cy C."}, "label")
    nx.write_graphml(graph, path)


@pytest.mark.parametrize(
    ("name", "write", "labels"),
    [
        ("ids.gml", lambda path: path.write_text(GML.format("", "", "")), [10, 20, 30]),
        ("labels.gml", lambda path: path.write_text(GML.format(*(f'label "{x}"' for x in "abc"))), ["a", "b", "c"]),
        ("classes.gml", lambda path: path.write_text(GML.format(*(f'label "{x}"' for x in "aab"))), [10, 20, 30]),
        ("ids.graphml", write_graphml, ["ann", "bo", "cy"]),
    ],
)
def test_an_igraph_graph_has_the_labels_of_its_file(tmp_path, name, write, labels):
    write(tmp_path / name)
    from_file, from_graph = (
        netplace.embed(a, "ring:n=9", q=0.2, seed=1).assignment
        for a in (tmp_path / name, igraph.Graph.Read(str(tmp_path / name)))
    )
    assert from_graph.node.tolist() == labels
    assert from_graph.equals(from_file)


def test_a_libpysal_weight_of_zero_is_no_border():
    neighbors = {"a": ["b", "c"], "b": ["a"], "c": ["a"]}
    weights = {"a": [1.0, 0.0], "b": [1.0], "c": [0.0]}
    old = libpysal.weights.W(neighbors, weights, silence_warnings=True)
    for value in (old, libpysal.graph.Graph.from_dicts(neighbors, weights)):
        places = netplace.Places(value)
        assert places.borders.to_numpy().tolist() == [["a", "b"]]
        assert places.attractiveness.index.tolist() == ["a", "b", "c"]
