"""Households, strata and merged places: what is read, what is refused, and what is warned of."""

import pickle

import netplace
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

FRIENDS = nx.watts_strogatz_graph(600, 6, 0.1, seed=1)
PEOPLE = pd.DataFrame(
    {"node": range(600), "home": np.arange(600) // 3, "age": np.resize(["old", "young", "old", "old"], 600)}
)
TOWNS = pd.DataFrame(
    {"id": list("abcdef"), "x": [0.0, 1, 2, 0, 1, 2.5], "y": [0.0, 0, 0, 1, 1, 1], "side": list("wweewe")}
)
TOWNS = TOWNS.assign(old=[30, 60, 90, 120, 150, 150], young=[12, 18, 32, 38, 52, 48], immune=0.2)
BOTH = {"nodes": PEOPLE, "households": "home", "strata": "age", "like": "rank", "seed": 1}


def placed(a=FRIENDS, b=TOWNS, **changes):
    return netplace.embed(a, b, **BOTH | changes)


def study():
    measures = {
        "between_places": 0.2,
        "cordon_around": ["a", "b"],
        "cordon_from": 1,
        "cordon_until": 4,
        "immune": "immune",
    }
    return netplace.spread(FRIENDS, TOWNS, **BOTH, **measures, beta=1, gamma=1, first_cases=3, runs=10, run=1)


def test_cornells_class_years_fill_their_dormitories_exactly(data):
    folder = data / "located/cornell"
    files = {"places": "census.csv", "nodes": "people.csv", "like": "ties.csv"}
    options = {key: folder / name for key, name in files.items()}
    result = netplace.embed(folder / "friends.csv", folder / "places.csv", strata="year", seed=1, **options)
    years = pd.read_csv(options["nodes"]).set_index("node")["year"][result.assignment.node].to_numpy()
    counts = pd.crosstab(result.assignment.place, years)
    assert (counts - pd.read_csv(options["places"], index_col="id")).abs().to_numpy().max() <= 1
    assert result.within_share >= 0.25
    assert result.warnings == []


def test_files_graphs_pickles_names_and_the_order_of_rows_give_one_placement(tmp_path):
    expected = placed()
    assert expected.warnings == []
    assert expected.assignment.groupby(PEOPLE.home).place.nunique().max() == 1
    renamed = PEOPLE.assign(home=[f"flat {999 - home}" for home in PEOPLE.home]).sample(frac=1, random_state=1)
    renamed.to_csv(tmp_path / "people.csv", index=False)
    TOWNS[::-1].to_csv(tmp_path / "towns.csv", index=False, sep=";", decimal=",")
    graph = FRIENDS.copy()
    nx.set_node_attributes(graph, PEOPLE.set_index("node").to_dict("index"))
    stored = pickle.loads(pickle.dumps([netplace.Network(FRIENDS, nodes=PEOPLE), netplace.Places(TOWNS)]))
    for other in [
        placed(b=tmp_path / "towns.csv", nodes=tmp_path / "people.csv", threads=1),
        placed(graph, nodes=None),
        placed(*stored, nodes=None),
    ]:
        assert_frame_equal(other.assignment, expected.assignment)
        assert_frame_equal(other.strata, expected.strata)


@pytest.mark.parametrize("way", [{}, {"like": None, "strata": None, "q": 0.5}])
def test_a_cluster_gives_the_same_ensemble(way):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        there, here = placed(runs=4, client=client, **way), placed(runs=4, **way)
    assert there.summary == here.summary
    for name, table in here.tables.items():
        assert_frame_equal(there.tables[name], table, check_exact=True)


def test_a_known_member_fixes_the_household():
    result = placed(known={4: "a"})
    assert (result.known, result.assignment.place[3:6].tolist()) == (3, ["a"] * 3)
    heads = {node: "abcdef"[node // 100] for node in range(0, 600, 3)}
    given = netplace.spread(FRIENDS, TOWNS, nodes=PEOPLE, households="home", assignment=heads, beta=1, gamma=1, runs=2)
    assert given.arrivals.population.sum() == 600


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"known": {3: "a", 5: "b"}}, 'puts "3" in a and "5" in b, but they are of one household'),
        ({"b": TOWNS.drop(columns="young")}, "no column for young; the values of age are old, young, and .* side, old"),
        ({"b": TOWNS.assign(young=[1, 2, None, 4, 5, 6])}, 'row 2: the "young" of c is empty'),
        ({"b": TOWNS.assign(young=0)}, "nowhere to live"),
        ({"nodes": PEOPLE[1:]}, r"has no age for 1 node \(0\)"),
        ({"nodes": pd.concat([PEOPLE, PEOPLE[:1].assign(home=7)])}, '"0" has another home on row 0'),
        ({"nodes": None}, "give that table with nodes="),
        ({"households": "house"}, "one of home, age"),
        ({"households": PEOPLE.home}, "takes the name of a column"),
        ({"households": "node"}, "has the labels of the nodes in node"),
        ({"like": None, "q": 0.5}, "strata= goes with like="),
        ({"like": None, "strata": None, "q": 0.5, "calibrate": True}, "cannot go with households="),
        ({"like": None, "strata": None, "q": 0.5, "out_of_core": True}, "needs the ties in memory"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(netplace.NetplaceError, match=words):
        placed(**changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"b": TOWNS.assign(old=[0, 1, 1, 1, 1, 1], young=[5, 1, 1, 1, 1, 1])}, "the census cannot be met"),
        ({"b": TOWNS.assign(old=0.7, young=0.2)}, "look like shares"),
        ({"b": TOWNS.assign(population=[9, 1, 1, 1, 1, 1])}, "in another place than population"),
        ({"nodes": PEOPLE.assign(home=PEOPLE.home.clip(upper=180))}, 'the household "180" has 60 members'),
        ({"nodes": PEOPLE.assign(home=PEOPLE.home.clip(upper=130))}, "the census cannot be met"),
        ({"nodes": PEOPLE.assign(home=PEOPLE.node)}, "no two people the same household"),
        ({"nodes": PEOPLE.assign(home=PEOPLE.home.mask(PEOPLE.node < 21, -1))}, 'the household "-1" has 21 members'),
        (
            {"b": TOWNS.assign(young=TOWNS.young * [99, 1, 1, 1, 1, 1])},
            "(old 75%, young 25%) is not the census's (old 30",
        ),
        ({"b": TOWNS.assign(side=["NA", *"weewe"]), "merge_by": "side"}, 'took "NA" in side for a group'),
        ({"b": TOWNS.assign(side=["NA", *"weewe"]), "regions": "side"}, 'took "NA" in side for a group'),
        ({"b": "grid:rows=20,cols=20", "strata": None}, "with 200 households, about 200 of its 400"),
        ({"nodes": PEOPLE[3:], "strata": None}, "has no row for 3 of the people"),
    ],
)
def test_warnings(changes, words):
    assert any(words in warning for warning in placed(**changes).warnings)


def test_the_hand_off_has_the_households_and_strata_once():
    for people in [placed().to_people(), placed().to_people(PEOPLE)]:
        assert list(people) == ["id", "node", "place", "x", "y", "home", "age"]
        assert people.age.tolist() == PEOPLE.age.tolist()


def test_a_measure_does_not_hide_that_early_cases_infect_fewer_than_r0():
    result = netplace.spread(FRIENDS, TOWNS, **BOTH, r0=4, gamma=1, first_cases=3, runs=20, immune="immune")
    assert f"Early cases infected {result.early_reproduction_without_cordon:.3g} others" in str(result)


def test_an_institution_is_warned_of_unless_its_place_can_make_room():
    with_a_dormitory = {"nodes": PEOPLE.assign(home=PEOPLE.home.clip(upper=170)), "strata": None}
    assert any("put too many people in 1 place" in text for text in placed(**with_a_dormitory).warnings)
    mended = placed(**with_a_dormitory, known={599: "a"})
    assert not any("too many people" in text for text in mended.warnings)
    assert (mended.populations.population - 100).abs().max() < 3


def test_a_table_is_said_to_lack_the_ties_at_home():
    result = placed(like=placed().ties)
    assert "only the ties between households, and none at home" in str(result)
    assert f"{100 * result.within_share:.3g}% of all ties" in str(result)


def test_a_household_is_one_with_or_without_a_decimal_point():
    homes = [f"{home}.0" if node % 2 else str(home) for node, home in enumerate(PEOPLE.home)]
    assert placed(nodes=PEOPLE.assign(home=homes)).households == 200


def test_a_given_home_needs_its_immunity_and_its_region():
    towns = TOWNS.assign(population=[0, 1, 1, 1, 1, 1], immune=[None, *[0.2] * 5], side=[None, *"weewe"])
    call = {"assignment": {node: "abcdef"[node % 6] for node in FRIENDS}, "beta": 1, "gamma": 1, "runs": 1}
    for measure in [{"immune": "immune"}, {"between_places": 0, "regions": "side", "cordon_around": "w"}]:
        with pytest.raises(netplace.NetplaceError, match=r"for a; add it|a has no value"):
            netplace.spread(FRIENDS, towns, **call, **measure)


def test_the_regions_of_a_cordon_do_not_coarsen_settling_in_silence():
    cordon = {"between_places": 0, "regions": "side", "cordon_around": "w", "beta": 1, "gamma": 1, "runs": 1}
    assert any("pairs of 2 regions" in text for text in netplace.spread(FRIENDS, TOWNS, **BOTH, **cordon).warnings)


def test_a_blank_lives_alone():
    homes = PEOPLE.home.astype(object).mask(PEOPLE.node < 30, "NA").mask(PEOPLE.node < 9, None)
    assert placed(nodes=PEOPLE.assign(home=homes)).households == 30 + 190


def test_an_epidemic_warns_of_households_without_ties():
    scattered = BOTH | {"nodes": PEOPLE.assign(home=PEOPLE.node % 200)}
    warnings = netplace.spread(FRIENDS, TOWNS, **scattered, beta=1, gamma=1, runs=1).warnings
    assert any("adds no ties" in warning for warning in warnings)
    assert not any("adds no ties" in warning for warning in study().warnings)


def test_merged_places_have_the_sums_and_the_centre_of_their_parts():
    towns = TOWNS.assign(population=TOWNS.old + TOWNS.young)
    result, sums = placed(b=towns, merge_by="side"), towns.groupby("side").sum()
    assert result.strata.target.tolist() == pytest.approx((0.75 * sums[["old", "young"]]).to_numpy().ravel())
    centres = (towns.x * towns.population).groupby(towns.side).sum() / sums.population
    assert result.to_people().groupby("place").x.first().tolist() == pytest.approx(centres.tolist())
    with pytest.raises(netplace.InputError, match=r"merged into [ew] differ"):
        netplace.spread(
            FRIENDS, towns.assign(immune=towns.x / 9), 0.5, merge_by="side", immune="immune", beta=1, gamma=1
        )


def test_the_warning_of_empty_places_names_a_column_that_mends_it():
    x, y = np.mgrid[:30, :30].reshape(2, -1)
    grid = pd.DataFrame(
        {"id": range(900), "x": x + y / 100, "y": y, "stripe": (x + 2 * y) % 70, "block": x // 5 * 6 + y // 5}
    )
    small = "ws:n=400,k=6,p=0.1"
    [warning] = [text for text in netplace.embed(small, grid, like="rank", seed=1).warnings if "get nobody" in text]
    assert "about 500 of its 900" in warning
    assert 'merge_by="block" would merge them into 36 places' in warning
    merged = netplace.embed(small, grid, like="rank", merge_by="block", seed=1)
    assert merged.populations.population.min() >= 11
    assert not any("get nobody" in text for text in merged.notices)


def test_the_report_and_the_plots_show_the_strata_and_the_measures():
    result = study()
    for words in [
        "Strata against the census",
        "Attack rates by stratum",
        "cordon ends",
        "Inside the cordon",
        "Attack rate (%), with the measures",
    ]:
        assert words in result._outcome.html()
    assert [bar.get_height() for bar in result.plot("attack_rates").patches] == (
        100 * result.attack_rates.outbreak_attack_rate
    ).tolist()
    assert "cordon ends (time 4)" in result.plot().get_legend_handles_labels()[1]
    assert placed().plot("strata").lines[0].get_ydata().tolist() == placed().strata.achieved.tolist()


def test_two_spellings_of_a_stratum_do_not_each_get_its_whole_census():
    people = pd.DataFrame({"id": range(30), "age": ["OLD", "old", "young"] * 10})
    places = pd.DataFrame({"id": [1, 2, 3], "old": 20, "young": 10})
    with pytest.raises(netplace.InputError, match="two spellings"):
        netplace.embed([(0, 1)], "ring:n=3", like="rank", nodes=people, places=places, strata="age")
