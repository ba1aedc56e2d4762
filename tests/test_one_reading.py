"""Random edge lists with other columns beside the ends, in every kind of file and frame."""

import warnings

import netplace
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest

GRAPHS = [
    lambda size, seed: nx.gnm_random_graph(size, 3 * size, seed),
    lambda size, seed: nx.barabasi_albert_graph(size, 2, seed),
    lambda size, seed: nx.watts_strogatz_graph(size, 4, 0.2, seed),
]
LABELS = [
    lambda size, random: np.arange(size),
    lambda size, random: 1 + random.permutation(size),
    lambda size, random: 1000 + random.choice(9000, size, replace=False),
    lambda size, random: np.array([f"p{number}" for number in random.permutation(size)]),
]
START = pd.Timestamp("2020-03-01")
# Each with a name that says what it is.
UNRELATED = [
    ("time", lambda rows, random: 20 * np.sort(random.integers(0, 3 * rows, rows))),
    ("step", lambda rows, random: np.sort(random.integers(1, 25, rows))),
    ("day", lambda rows, random: random.integers(1, 15, rows)),
    ("timestamp", lambda rows, random: 1_500_000_000 + random.integers(0, 10**7, rows)),
    ("date", lambda rows, random: (START + pd.to_timedelta(random.integers(0, 60, rows), "D")).strftime("%Y-%m-%d")),
    ("when", lambda rows, random: START + pd.to_timedelta(random.integers(0, 10**6, rows), "s")),
    ("at_home", lambda rows, random: random.integers(0, 2, rows)),
    ("physical", lambda rows, random: random.random(rows) < 0.3),
    ("weight", lambda rows, random: random.exponential(2, rows).round(2) + 0.01),
    ("count", lambda rows, random: random.geometric(0.3, rows)),
    ("duration", lambda rows, random: random.integers(1, 300, rows)),
]


def edge_list(seed):
    """A table, whether its names are to be written, and its ties."""
    random = np.random.default_rng(seed)
    size = int(random.choice([12, 30, 80, 300]))
    graph, labels = GRAPHS[seed % 3](size, seed), LABELS[random.integers(4)](size, random)
    ends = labels[np.array(graph.edges)]
    if random.random() < 0.3:
        ends = ends[random.integers(0, len(ends), 3 * len(ends))]
    elif random.random() < 0.5:
        ends = random.permutation(ends)
    names = [("source", "target"), ("badge", "seen"), ("u", "v")][random.integers(3)]
    columns = dict(zip(names, ends.T, strict=True))
    are_names_telling = random.random() < 0.5
    for at in random.choice(len(UNRELATED), random.integers(1, 5), replace=False):
        name, draw = UNRELATED[at]
        columns[name if are_names_telling else "k" + "abcdefghijk"[at]] = draw(len(ends), random)
    table = pd.DataFrame({name: columns[name] for name in random.permutation(list(columns)).tolist()})
    return table, random.random() < 0.5, pairs(ends.tolist())


def pairs(rows):
    return {frozenset(map(str, row)) for row in rows}


def read(source):
    """The ties, or None if it is refused, and whether anything was doubted."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            ties = pairs(netplace.Network(source).ties.to_numpy().tolist())
        except netplace.InputError:
            return None, True
    return ties, any(not issubclass(warning.category, netplace.NetplaceNote) for warning in caught)


def test_unrelated_columns_never_give_another_network_in_silence(tmp_path):
    outcomes = []
    for seed in range(400):
        table, has_header, truth = edge_list(seed)
        table.to_csv(tmp_path / "a.csv", index=False, header=has_header)
        ties, is_doubted = read(tmp_path / "a.csv")
        assert ties == truth or is_doubted, f"seed {seed}"
        outcomes.append((ties == truth, is_doubted))
    # Doubting everything would pass the above.
    assert outcomes.count((True, False)) >= 2 / 3 * len(outcomes)
    assert sum(is_right for is_right, _ in outcomes) >= 0.9 * len(outcomes)


def test_two_attributes_never_displace_ends_that_come_first():
    for seed in range(120):
        random = np.random.default_rng(seed)
        size = int(random.choice([15, 60, 300]))
        egocentric = nx.Graph((int(random.integers(size // 5)), alter) for alter in range(size // 5, size))
        ends = 1 + np.array(
            [egocentric, nx.random_labeled_tree(size, seed=seed), GRAPHS[1](size, seed)][seed % 3].edges
        )
        low = random.integers(1, random.choice([7, 50]), len(ends)) + random.choice([0, 1990])
        high = low + random.integers(0, 6, len(ends))
        table = pd.DataFrame({"mentor": ends[:, 0], "mentee": ends[:, 1], "low": low, "high": high})
        assert read(table)[0] == pairs(ends.tolist()), f"seed {seed}"


@pytest.mark.parametrize("is_sorted", [False, True])
def test_a_column_before_a_long_list_is_not_taken_for_people_in_silence(is_sorted):
    random = np.random.default_rng(1)
    ends = np.array(nx.barabasi_albert_graph(3000, 4, 1).edges)
    ends = ends if is_sorted else random.permutation(ends)
    rows, truth = len(ends), pairs(ends.tolist())
    for column in [np.arange(rows), *(draw(rows, random) for _, draw in UNRELATED)]:
        ties, is_doubted = read(pd.DataFrame({"k": column, "badge": ends[:, 0], "seen": ends[:, 1]}))
        assert ties == truth or is_doubted, column[:5]


@pytest.mark.parametrize("seed", range(20))
def test_one_table_is_one_network_in_every_file_and_frame(seed, tmp_path):
    table = edge_list(seed)[0]
    table.to_csv(tmp_path / "a.csv", index=False)
    table.to_parquet(tmp_path / "a.parquet")
    table.to_excel(tmp_path / "a.xlsx", index=False)
    arrow, expected = pyarrow.table(table), read(tmp_path / "a.csv")
    for source in [tmp_path / "a.parquet", tmp_path / "a.xlsx", table, arrow, polars.from_arrow(arrow)]:
        assert read(source) == expected, source


def test_frames_follow_the_rules_for_rows():
    every_pair = pd.DataFrame({"from": list("aabbcc"), "to": list("bcacab"), "weight": [1, 0, 1, 1, 0, 1]})
    assert read(every_pair)[0] == pairs(["ab", "bc"])
    assert len(netplace.Places(every_pair).borders) == 2
    survey = pd.DataFrame({"ego": [1, 2, 3], "alter1": [2, 3, 4], "alter2": [3, None, None]})
    assert read(survey)[0] == pairs(["12", "13", "23", "34"])


def test_a_list_of_all_pairs_is_doubted_in_a_frame_as_in_its_file():
    dyads = nx.to_pandas_edgelist(nx.complete_graph(20))
    assert read(dyads.assign(befreundet=np.resize(["ja", "nein", "nein"], len(dyads))))[1]


def test_places_may_have_their_code_and_name_as_the_index():
    places = pd.DataFrame({"code": ["a", "b"], "name": ["Ash", "Box"], "population": [1, 3]}).set_index(
        ["code", "name"]
    )
    assert netplace.Places([("a", "b")], places=places).attractiveness.tolist() == [0.25, 0.75]
    assert netplace.Places([tuple(places.index)], places=places).attractiveness.tolist() == [0.25, 0.75]


def test_a_struct_is_read_as_its_fields():
    table = polars.DataFrame({"from": [1, 2], "to": [2, 3], "met": [{"day": 1, "place": "x"}] * 2})
    assert read(table)[0] == read(table.to_arrow())[0] == pairs(["12", "23"])


def test_an_index_is_a_column_unless_it_numbers_the_rows():
    ties = pd.DataFrame(nx.watts_strogatz_graph(30, 4, 0.2, seed=1).edges, columns=["student", "mate"])
    truth = pairs(ties.to_numpy().tolist())
    assert read(ties.assign(minutes=ties.index + 100).set_index("student")) == (truth, False)
    assert read(ties.assign(minutes=ties.index + 100).set_index("student").rename_axis("id")) == (truth, False)
    assert read(ties.rename_axis("edge_id")) == (truth, False)
    assert read(ties.groupby("student").mate.agg(list).rename_axis(None).to_frame().explode("mate"))[0] == truth
    survey = pd.DataFrame({"friend1": [2, 3, 4], "friend2": [3, 4, 1]}, index=pd.Index([1, 2, 3], name="id"))
    assert read(survey)[0] == pairs(["12", "13", "23", "24", "34"])


def test_a_matrix_may_have_gaps_and_margins_or_be_stacked(tmp_path):
    graph = nx.cycle_graph("abcdef")
    matrix = nx.to_pandas_adjacency(graph, dtype=int)
    stacked = matrix.stack().reset_index()
    matrix.stack().to_frame().to_parquet(tmp_path / "a.parquet")
    margins = pd.crosstab(stacked.level_0, stacked.level_1, stacked[0], aggfunc="sum", margins=True)
    for source in [matrix.where(matrix > 0), margins, stacked, tmp_path / "a.parquet"]:
        assert read(source) == (pairs(graph.edges), False), source


def test_long_ids_beside_nulls_are_not_rounded():
    a, b, c = (2**60 + step for step in range(3))
    survey = polars.DataFrame({"ego": [a, b], "alter1": [b, c], "alter2": [c, None]})
    assert read(survey)[0] == read(survey.to_arrow())[0] == pairs([(a, b), (a, c), (b, c)])
