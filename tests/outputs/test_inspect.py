"""`inspect`, against networkx and files that are small enough to count by eye."""

import networkx as nx

from .harness import checks, run, workspace
from .inputs import GLOBE

EDGES = [(a, b) for a, b in nx.gnm_random_graph(40, 30, seed=1).edges]
# One repeated edge, one reversed, and three loops, of which two are all that their nodes have.
ROWS = [*EDGES, EDGES[0], EDGES[1][::-1], (EDGES[0][0],) * 2, (100, 100), (101, 101)]


def inspected(name, text):
    (workspace() / name).write_text(text)
    return run(f"inspect {name}")


def network():
    return inspected("messy.csv", "source,target\n" + "".join(f"{a},{b}\n" for a, b in ROWS))


def ties():
    return inspected("flows.csv", "from,to,count\na,a,5\na,b,3\nb,a,4\nb,b,2\nb,c,\n")


def places():
    rows = [
        f"{label},Town {label},{people},{people / 7}\n"
        for label, people in zip(GLOBE.labels, GLOBE.census, strict=True)
    ]
    return inspected("towns.csv", "id,name,population,area\n" + "".join(rows) + "p12,Last,5,0.5\n")


def modes():
    return [network(), ties(), places()]


@checks("inspect", "summary", "format nodes edges components largest_component isolated self_loops duplicates")
@checks("inspect", "summary", "mean_degree max_degree first_labels")
def test_a_network():
    summary, graph = network().summary, nx.Graph(ROWS)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    degrees, components = [degree for _, degree in graph.degree], list(nx.connected_components(graph))

    assert (summary["format"], summary["self_loops"], summary["duplicates"]) == ("edgelist", 3, 2)
    assert (summary["nodes"], summary["edges"]) == (len(graph), graph.number_of_edges())
    assert (summary["components"], summary["largest_component"]) == (len(components), max(map(len, components)))
    assert summary["isolated"] == nx.number_of_isolates(graph)
    assert (summary["mean_degree"], summary["max_degree"]) == (sum(degrees) / len(graph), max(degrees))
    assert summary["first_labels"] == [str(node) for node in sorted(graph)[:12]]


@checks("inspect", "summary", "ties ties_within missing_counts")
def test_a_list_of_observed_ties():
    summary = ties().summary
    assert (summary["ties"], summary["ties_within"], summary["missing_counts"]) == (5 + 3 + 4 + 2, 5 + 2, 1)


def test_a_symmetric_matrix_has_as_many_ties_as_fit_reads():
    summary = inspected("symmetric.csv", ",1,2,3\n1,5,3,1\n2,3,2,4\n3,1,4,6\n").summary
    assert summary["ties"] == run("fit ring:n=3 --ties symmetric.csv").summary["observed_ties"] == 21


@checks("inspect", "summary", "format rows columns id_column first_labels attractiveness numeric_columns")
def test_a_table_of_places():
    summary = places().summary
    assert (summary["format"], summary["rows"], summary["id_column"]) == ("table of places", 13, "id")
    assert summary["columns"] == ["id", "name", "population", "area"]
    assert summary["first_labels"] == GLOBE.labels
    assert (summary["attractiveness"], summary["numeric_columns"]) == ("population", ["population", "area"])
