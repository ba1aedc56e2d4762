"""Settling from Python, and how near to life it comes."""

import runpy
from pathlib import Path

import netplace
import networkx as nx
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

A, B = "ws:n=1000,k=6,p=0.1,seed=1", "voronoi:n=8,seed=1"


def test_a_law_may_come_in_any_form_and_gives_the_command_lines_tables(command):
    seen = netplace.embed(A, B, q=0.8, seed=2)
    seen.ties.to_csv("ties.csv", index=False)
    Path("known.csv").write_text("node,place\n5,3\n77,1\n")
    command(f"embed {A} {B} --like ties.csv --known known.csv --seed 1 --out cli")
    labels = seen.populations.place
    matrix = pd.DataFrame(seen.ties_matrix().toarray(), index=labels, columns=labels)
    by_pair = seen.ties.set_index(["place_a", "place_b"]).ties.to_dict()
    for like in ["ties.csv", seen.ties, seen.ties[::-1], matrix, by_pair]:
        result = netplace.embed(A, B, like=like, known={5: 3, 77: 1}, seed=1)
        for name, table in netplace.load("cli").tables.items():
            assert_frame_equal(result.tables[name], table, check_exact=True)


def test_a_fit_stands_for_its_best_law():
    fitted = netplace.fit(B, ties=netplace.embed(A, B, like="gravity:exponent=1", seed=2).ties)
    by_result, by_text = (netplace.embed(A, B, like=law, seed=1) for law in (fitted, fitted.best_law))
    assert_frame_equal(by_result.assignment, by_text.assignment)


def test_the_papers_rule_says_when_it_misplaces_people(squares):
    (warning,) = netplace.embed("er:n=50000,k=10", squares, q=0.4, seed=1).warnings
    assert "calibrate=" in warning
    assert "like=" in warning
    assert netplace.embed("er:n=50000,k=10", squares, q=0.4, calibrate=True, seed=1).warnings == []


def test_people_and_contacts_are_handed_off_with_their_own_attributes(squares, tmp_path):
    graph = nx.relabel_nodes(nx.cycle_graph(90), "p{}".format)
    nx.set_node_attributes(graph, {node: int(node[1:]) for node in graph}, "age")
    nx.set_edge_attributes(graph, {(a, b): "+".join(sorted([a, b])) for a, b in graph.edges}, "who")
    result = netplace.embed(graph, squares, like="rank", seed=1)

    people, contacts = result.to_people(graph), result.to_contacts(graph)
    assert people.id.tolist() == list(range(90))
    assert_frame_equal(people[["node", "place"]], result.assignment)
    assert ("p" + people.age.astype(str)).tolist() == people.node.tolist()
    assert people.lon.tolist() == pytest.approx(squares.set_index("code").bounds.minx[people.place] + 0.5)
    ends = zip(people.node[contacts.p1], people.node[contacts.p2], strict=True)
    assert ["+".join(sorted(pair)) for pair in ends] == contacts.who.tolist()
    assert nx.utils.edges_equal(result.social_graph(graph).edges(data="who"), graph.edges(data="who"))

    nx.to_pandas_edgelist(graph).to_csv(tmp_path / "a.csv", index=False)
    netplace.embed(tmp_path / "a.csv", squares, like="rank", seed=1, export="people", out=tmp_path / "run")
    assert_frame_equal(pd.read_csv(tmp_path / "run/contacts.csv"), contacts, check_dtype=False)


@pytest.mark.parametrize(
    ("way", "least"),
    [
        ("like ties.csv", {"within": 0.26, "by distance": 0.98, "by states": 0.89, "near": 0.24, "cordoned": 0.12}),
        ("like rank", {"by distance": 0.81, "near": 0.16, "cordoned": 0.085}),
        ("a tenth known", {"by states": 0.93, "near": 0.25, "cordoned": 0.14}),
    ],
)
def test_brightkite_settles_near_to_life(way, least, data, tmp_path):
    realism = runpy.run_path(Path(__file__).parent.parent / "benches" / "realism.py")
    truth = realism["Truth"](data / "located/brightkite")
    measures = truth.measures(truth.place(way, seed=1))
    for name, bound in least.items():
        assert measures[name] >= bound, name
    assert measures["cordoned"] <= 0.2
