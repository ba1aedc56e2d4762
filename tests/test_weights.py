"""Weights of ties in every form, and the names that a cordon takes."""

import pickle

import igraph
import netplace
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from pandas.testing import assert_frame_equal

GRAPH = nx.relabel_nodes(nx.watts_strogatz_graph(60, 4, 0.2, seed=1), lambda node: node + 1)
nx.set_edge_attributes(GRAPH, {tie: 0.5 * (1 + sum(tie) % 5) for tie in GRAPH.edges}, "weight")
TABLE = nx.to_pandas_edgelist(GRAPH)
LOG = TABLE.loc[TABLE.index.repeat((2 * TABLE.weight).astype(int)), ["source", "target"]]
TOWNS = pd.DataFrame(
    {"id": [1, 234, 1234, 7], "name": ["Ash", "Elm, West", "Oak", "north"], "x": [0.0, 1, 2, 3.5], "y": [0, 1, 0, 1]}
)
TOWNS = TOWNS.assign(
    side=["north", "north", "south", "south"], percent=[10, 20, 30, 40], partly=["in", "in", None, "out"]
)


def spread(a, **options):
    return netplace.spread(a, "ring:n=3", q=0.5, **{"beta": 0.8, "gamma": 1, "runs": 20, "seed": 1} | options)


def assert_same(one, other):
    assert list(one.tables) == list(other.tables)
    for name, table in one.tables.items():
        assert_frame_equal(table, other.tables[name], check_exact=True)


def halves(table):
    """Each tie in two rows, in no order, and some in both directions."""
    rest = table.assign(weight=table.weight - 0.125)
    rest.loc[:9, ["source", "target"]] = rest.loc[:9, ["target", "source"]].to_numpy()
    return pd.concat([table.assign(weight=0.125), rest]).sample(frac=1, random_state=1)


WRITERS = {
    "csv": lambda path: halves(TABLE).to_csv(path, index=False),
    "txt": lambda path: nx.write_weighted_edgelist(GRAPH, path),
    "parquet": lambda path: halves(TABLE).to_parquet(path, index=False),
    "graphml": lambda path: nx.write_graphml(GRAPH, path),
    "gexf": lambda path: nx.write_gexf(GRAPH, path),
    "gml": lambda path: nx.write_gml(GRAPH, path),
    "net": lambda path: nx.write_pajek(GRAPH, path),
    "mtx": lambda path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(GRAPH), symmetry="general"),
    "tsv": lambda path: nx.to_pandas_adjacency(GRAPH).to_csv(path, sep="\t"),
}
OBJECTS = {
    "table": lambda: halves(TABLE),
    "multigraph": lambda: nx.from_pandas_edgelist(halves(TABLE), edge_attr="weight", create_using=nx.MultiGraph),
    "igraph": lambda: igraph.Graph.from_networkx(GRAPH),
    "matrix": lambda: nx.to_pandas_adjacency(GRAPH),
}


@pytest.mark.parametrize("form", [*WRITERS, *OBJECTS])
def test_every_form_gives_one_epidemic_and_is_warned_of_without_the_option(form, tmp_path):
    a = OBJECTS[form]() if form in OBJECTS else tmp_path / f"a.{form}"
    if form in WRITERS:
        WRITERS[form](a)
    weighted = spread(a, tie_weight="weight")
    assert_same(weighted, spread(GRAPH, tie_weight="weight"))
    assert weighted.warnings == spread(a, tie_weight="uniform").warnings == []
    [warning] = spread(a).warnings
    assert_same(spread(a, tie_weight=warning.split('tie_weight="')[1].split('"')[0]), weighted)


@pytest.mark.parametrize("speed", [{}, {"beta": None, "r0": 1.7}])
def test_weights_of_one_give_the_unweighted_tables(speed):
    ones = TABLE.assign(weight=1)
    assert spread(ones, **speed).warnings == []
    assert_same(spread(ones, tie_weight="weight", **speed), spread(ones, **speed))


def test_count_is_the_number_of_rows_unless_a_column_has_that_name(tmp_path):
    expected = spread(TABLE.assign(weight=2 * TABLE.weight), tie_weight="weight")
    for table in [LOG, TABLE.assign(count=2 * TABLE.weight)]:
        table.to_csv(tmp_path / "a.csv", index=False)
        assert_same(spread(table, tie_weight="count"), expected)
        assert_same(spread(tmp_path / "a.csv", tie_weight="count"), expected)
    assert 'tie_weight="count"' in spread(LOG).warnings[0]


@pytest.mark.parametrize("more", [1e-9, 1])
def test_the_two_cells_of_a_matrix_are_one_tie_even_if_they_differ(more, tmp_path):
    matrix = nx.to_pandas_adjacency(GRAPH)
    matrix.loc[TABLE.source[0], TABLE.target[0]] += more
    matrix.to_csv(tmp_path / "a.csv")
    for result in [spread(a, tie_weight="weight") for a in (matrix, tmp_path / "a.csv")]:
        assert result.mean_tie_weight == pytest.approx((TABLE.weight.sum() + more / 2) / len(TABLE))
        assert len(result.warnings) == (more == 1)


def test_weights_are_found_under_other_names(tmp_path):
    table = TABLE.rename(columns={"weight": "Count"})
    nx.write_graphml(nx.from_pandas_edgelist(table, edge_attr="Count"), tmp_path / "a.graphml")
    assert 'tie_weight="Count"' in spread(tmp_path / "a.graphml").warnings[0]
    for asked in ["count", 3]:
        assert_same(spread(table, tie_weight=asked), spread(GRAPH, tie_weight="weight"))
    for name, weights in [("beta", TABLE.weight), ("hours", pd.to_timedelta(TABLE.weight, "h"))]:
        assert "seems to have weights" in spread(TABLE[["source", "target"]].assign(**{name: weights})).warnings[0]
    assert "every tie the weight 1" in spread(TABLE.drop(columns="weight"), tie_weight="count").warnings[0]


def test_a_list_of_mostly_both_directions_is_summed_with_a_warning():
    doubled = spread(
        pd.concat([TABLE, TABLE[1:].assign(source=TABLE.target, target=TABLE.source)]), tie_weight="weight"
    )
    assert doubled.mean_tie_weight == pytest.approx((2 * TABLE.weight.sum() - TABLE.weight[0]) / len(TABLE))
    assert "both directions" in doubled.warnings[0]


@pytest.mark.parametrize(
    ("text", "asked", "words"),
    [
        ("from,to,hours\n1,2,3\n2,3,-1\n", "hours", 'line 3: the tie between "2" and "3" needs a weight'),
        ("from,to,hours\n1,2,3\n2,3,\n", "hours", "line 3"),
        ("from,to,hours\n1,2,3\n", "days", "give tie_weight= the column hours"),
        ("from,to,hours\n1,2,3\n", "to", "has an end of each tie in column to"),
        ("from,to,hours\n1,2,0\n", "hours", "every tie the weight 0"),
        ("*Vertices 2\n*Edges\n1 2 5\n", "hours", 'give tie_weight="weight"'),
    ],
)
def test_bad_weights_are_refused(text, asked, words, tmp_path):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(netplace.InputError, match=words):
        spread(tmp_path / "a.txt", tie_weight=asked)


def test_a_stored_network_and_the_hand_off_keep_the_weights():
    network = pickle.loads(pickle.dumps(netplace.Network(halves(TABLE), tie_weight="weight")))
    assert_same(spread(network), spread(GRAPH, tie_weight="weight"))
    placed = netplace.embed(network, "ring:n=3", q=0.5, seed=1)
    assert nx.utils.edges_equal(placed.social_graph().edges(data="weight"), GRAPH.edges(data="weight"))
    contacts = placed.to_contacts(halves(TABLE))
    assert list(contacts) == ["p1", "p2", "weight"]
    assert contacts.weight.tolist() == [
        GRAPH[a + 1][b + 1]["weight"] for a, b in zip(contacts.p1, contacts.p2, strict=True)
    ]


def test_a_loaded_result_hands_on_the_summed_weights(tmp_path):
    table = halves(TABLE).rename(columns={"weight": "Hours"})
    placed = netplace.embed(table, "ring:n=3", q=0.5, tie_weight="hours", seed=1)
    placed.save(tmp_path / "run")
    handed = netplace.load(tmp_path / "run").social_graph(table)
    assert nx.utils.edges_equal(handed.edges(data="weight"), GRAPH.edges(data="weight"))
    with pytest.raises(netplace.UsageError, match="build the Network with tie_weight='hours'"):
        netplace.load(tmp_path / "run").social_graph(netplace.Network(table))
    assert list(placed.to_contacts(table)) == ["p1", "p2", "weight"]


def cordoned(around, **options):
    return netplace.spread(
        GRAPH,
        TOWNS,
        0.5,
        beta=1,
        gamma=1,
        runs=2,
        between_places=0,
        cordon_around=around,
        tie_weight="uniform",
        attractiveness="uniform",
        seed=1,
        **options,
    )


@pytest.mark.parametrize(
    ("around", "regions"),
    [
        ([1, 234], None),
        ("1,234", None),
        ("Elm, West, ash", None),
        (["Ash", "Elm, West"], None),
        (np.array([234, 1]), None),
        ("north", "side"),
    ],
)
def test_a_cordon_takes_ids_names_and_regions(around, regions):
    result = cordoned(around, regions=regions)
    assert result.arrivals.query("cordoned == 1").place.tolist() == [1, 234]
    assert any("not as the place north (7)" in warning for warning in result.warnings) == (regions is not None)


def test_measures_that_cannot_be_meant():
    assert "everybody lives inside the cordon" in cordoned(TOWNS.id).warnings[0]
    for around, options, words in [
        ("Ash,Yew", {}, '"Yew" in cordon_around= is not among'),
        ([], {}, "is empty"),
        (TOWNS.x > 1, {}, "not a mask"),
        ("Ash", {"cordon_from": 3, "cordon_until": 2}, "later than its start"),
        ("Ash", {"immune": "percent"}, "and not a percentage"),
        ("in", {"regions": "partly"}, "has no value in"),
        ("Ash", {"run": 2}, "at most 1"),
    ]:
        with pytest.raises(netplace.NetplaceError, match=words):
            cordoned(around, **options)


def test_infectors_are_the_callers_own_labels(tmp_path):
    result = spread(nx.grid_2d_graph(6, 6), beta=9, export="infections")
    assert result.warnings == []
    assert result.infections.infector[0] is None
    assert set(result.infections.infector[1:]) <= set(result.infections.node)
    result.save(tmp_path / "with", export="infections")
    assert len(netplace.load(tmp_path / "with").infections) == result.outbreaks.final_size[0]
    with pytest.raises(netplace.UsageError, match="has no infections"):
        spread(GRAPH).save(tmp_path / "without", export="infections")
