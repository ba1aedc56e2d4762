"""`reproduce`, from the networks and homes that `embed --redraw --run K` gives for the same generators."""

import functools

import netplace
import networkx as nx
import numpy as np
import pytest

from . import reference
from .asserts import assert_close, assert_same_mean
from .harness import SEED, checks, run, workspace
from .inputs import Map
from .test_expect import assert_follows_the_equations, assert_follows_the_simulation

RUNS = 20
VALUES = [0, 0.5, 1]
RANDOM_NETWORK = "er:n=1000,p=0.01"


def reproduced():
    return run(f"reproduce --runs {RUNS}")


def modes():
    return [reproduced()]


@functools.cache
def fifty_places():
    run("generate voronoi:n=50 --out fifty.graphml")
    graph, labels = nx.read_graphml(workspace() / "fifty.graphml"), [str(label) for label in range(1, 51)]
    census = np.array([graph.nodes[label]["attractiveness"] for label in labels])
    return Map("fifty", labels, nx.to_numpy_array(graph, labels), census)


@functools.cache
def redrawn(generator, q):
    """The network and the homes of each run."""
    runs = []
    for k in range(RUNS):
        result = netplace.embed(generator, "voronoi:n=50", q=q, redraw=True, run=k, seed=SEED)
        network = nx.empty_graph(len(result.assignment))
        network.add_edges_from(result.to_contacts()[["p1", "p2"]].to_numpy().tolist())
        runs.append((network, result.assignment["place"].astype(int).to_numpy() - 1))
    return runs


def degrees_of(runs):
    return np.array([degree for network, _ in runs for _, degree in network.degree])


@checks("reproduce", "example_network.csv example_borders.csv", "source target")
@checks("reproduce", "example_assignment.csv", "node place source")
@checks("reproduce", "example_populations.csv", "place attractiveness population")
@checks("reproduce", "example_ties.csv", "place_a place_b ties")
def test_the_example_is_a_tree_on_a_path():
    result = reproduced()
    tree, borders = (
        nx.Graph(zip(table["source"] - 1, table["target"] - 1, strict=True))
        for table in (result.example_network, result.example_borders)
    )
    path = Map("four", list("1234"), nx.to_numpy_array(nx.path_graph(4)), np.array([4, 3, 2, 1]))
    assert (len(tree), nx.is_tree(tree), list(borders.edges)) == (100, True, [(0, 1), (1, 2), (2, 3)])

    placed = netplace.embed(
        "ba:n=100,m=1", nx.path_graph(range(1, 5)), q=0.5, seed=SEED, attractiveness=dict(enumerate(path.census, 1))
    )
    for column in ["node", "place", "source"]:
        assert_close(result.example_assignment[column], placed.assignment[column].astype(int))
    homes = result.example_assignment["place"] - 1
    assert_close(result.example_populations["place"], [1, 2, 3, 4])
    assert_close(result.example_populations["attractiveness"], path.f)
    assert_close(result.example_populations["population"], reference.populations(homes, path))
    assert_close(result.example_ties.matrix("ties", path), reference.tally(tree, homes, path))


@pytest.mark.parametrize("q", VALUES)
@checks("reproduce", "summary", "runs")
@checks("reproduce", "populations.csv", "q place attractiveness simulated sd")
@checks("reproduce", "ties.csv", "q place_a place_b attractiveness_product simulated sd")
def test_simulated_populations_and_ties(q):
    result, places, runs = reproduced(), fifty_places(), redrawn(RANDOM_NETWORK, q)
    by_place, by_pair = result.populations.where(q=q), result.ties.where(q=q)
    people = [reference.populations(homes, places) for _, homes in runs]
    ties = [reference.tally(network, homes, places) for network, homes in runs]

    assert result.summary["runs"] == RUNS
    assert_close([by_place["place"], by_place["attractiveness"]], [range(1, 51), places.f])
    assert_close([by_place["simulated"], by_place["sd"]], [np.mean(people, axis=0), np.std(people, axis=0, ddof=1)])
    assert_close(by_pair.matrix("attractiveness_product", places), np.triu(np.outer(places.f, places.f)))
    assert_close(by_pair.matrix("simulated", places), np.mean(ties, axis=0))
    assert_close(by_pair.matrix("sd", places), np.std(ties, axis=0, ddof=1))


def assert_columns_are(name, theory, rtol):
    result, places = reproduced(), fifty_places()
    for q in VALUES:
        assert_close(result.populations.where(q=q)[name], theory.expected_populations(places, q), rtol)
        assert_close(result.ties.where(q=q).matrix(name, places), theory.expected_ties(places, q), rtol)


@checks("reproduce", "populations.csv ties.csv", "degree paper")
def test_the_theories_of_the_pooled_degrees():
    degrees = degrees_of(redrawn(RANDOM_NETWORK, 0))
    assert_columns_are("degree", reference.degree_theory(degrees, 1000)[0], 1e-6)
    # The equations end in a singularity, and the two integrations treat the last of the 1,000 people differently.
    assert_columns_are("paper", reference.paper_theory(1000, degrees.mean(), (degrees**2).mean())[0], 3e-3)


@checks("reproduce", "populations.csv ties.csv", "network")
def test_the_network_theory():
    """Its four counts are sampled and not reported, so least squares recovers them from the ties at one q."""
    places, random = fifty_places(), np.random.default_rng(1)
    kinds = reference.kinds_of_tie(places, places.f, 0.5)[:4].reshape(4, -1)
    counts = np.linalg.lstsq(kinds.T, reproduced().ties.where(q=0.5).matrix("network", places).ravel())[0]
    assert_columns_are("network", reference.Theory(1000, np.array([*counts, 0])), 1e-7)

    networks = [nx.fast_gnp_random_graph(1000, 0.01, seed=seed) for seed in range(60)]
    assert_same_mean(counts, 4 * RUNS, [reference.sampled_theories(a, 1, random)[0].ties[:4] for a in networks])


@checks("reproduce", "summary", "ties_rms_z")
@checks("reproduce", "ties_rms_z", "network degree paper")
def test_the_scores_of_the_theories():
    scores, table = reproduced().summary["ties_rms_z"], reproduced().ties
    judged = (table["simulated"] * RUNS >= 30) & (table["sd"] > 0)
    for theory in ["network", "degree", "paper"]:
        z = (table["simulated"] - table[theory])[judged] / (table["sd"][judged] / np.sqrt(RUNS))
        assert_close(scores[theory], np.sqrt(np.mean(z**2)))


@pytest.mark.parametrize(
    ("kind", "nodes", "generator"), [("er", 1000, "er:n=1000,k=10"), ("ba", 2000, "ba:n=2000,m=5")]
)
@checks("reproduce", "trajectory.csv", f"network nodes theory step {' '.join(reference.COURSE)}")
def test_the_courses(kind, nodes, generator):
    table, runs = reproduced().trajectory, redrawn(generator, 1)
    assert (set(table["network"]), set(table["nodes"])) == ({"er", "ba"}, {1000, 2000, 3000})
    rows = table.where(network=kind, nodes=nodes)
    assert_follows_the_equations(rows, degrees_of(runs), nodes)
    assert_follows_the_simulation(rows, RUNS, [network for network, _ in runs] * 2)
