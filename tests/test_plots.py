"""What `Result.plot` draws is what the tables hold."""

import matplotlib.pyplot as plt
import netplace
import networkx as nx
import numpy as np
import pytest
import shapely
from matplotlib.collections import LineCollection
from netplace._plots import KINDS

A, B = "ws:n=2000,k=6,p=0.1,seed=1", "voronoi:n=12,seed=1"


@pytest.fixture(scope="module")
def results():
    ties = netplace.embed(A, B, q=0.6, seed=2).ties
    return {
        "embed": netplace.embed(A, B, like="rank", seed=1),
        "expect": netplace.expect(A, B, q=0.5, seed=1),
        "sweep": netplace.sweep(A, B, runs=5, seed=1),
        "calibrate": netplace.calibrate(A, B, q=0.2, seed=1),
        "fit": netplace.fit(B, ties=ties),
        "compare": netplace.compare(A, B, q=0.2, ties=ties, runs=50, seed=1),
        "spread": netplace.spread(A, B, q=0.5, r0=2.5, gamma=1, start_place=3, runs=10, seed=1),
        "reproduce": netplace.reproduce(runs=4, seed=1),
    }


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def epidemic_on_uneven(squares):
    """Five large places, one of 10 people, one of 2, one that no tie leads to, and an empty one."""
    sizes = [100, 80, 60, 40, 30, 10, 2, 30, 0]
    homes = dict(enumerate(squares.code.repeat(sizes)))
    connected = sum(sizes[:7])
    ties = [(a, (a + step) % connected) for a in range(connected) for step in (1, 7, 50)]
    ties += [(a, a + 1) for a in range(connected, len(homes) - 1)]
    return netplace.spread(ties, squares, assignment=homes, beta=1, gamma=1, start_place="00", runs=20, seed=1)


def caption_of(ax):
    return " ".join(ax.texts[-1].get_text().split())


def test_every_result_draws_on_the_given_axes_and_saves_as_pdf(results, tmp_path):
    assert results.keys() == KINDS.keys()
    for result in results.values():
        ax = plt.subplots()[1]
        assert result.plot(ax=ax) is ax
        assert ax.has_data()
        ax.figure.savefig(tmp_path / "figure.pdf")
        assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("command", "kind", "table", "x", "y"),
    [
        ("sweep", "within_share", "sweep", "q", "within_share"),
        ("sweep", "mean_hops", "sweep", "q", "mean_hops"),
        ("fit", "fitted", "fitted", "fitted", "observed"),
        ("compare", "pairs", "comparison", "expected", "observed"),
        ("spread", "curves", "outbreak_curves", "time", "infectious"),
        ("spread", "arrivals", "arrivals", "distance", "arrival_time"),
    ],
)
def test_lines_and_dots_are_the_tables_columns(results, command, kind, table, x, y):
    line = results[command].plot(kind, color="red").lines[0]
    np.testing.assert_array_equal(line.get_xydata(), results[command].tables[table][[x, y]])
    assert line.get_color() == "red"


@pytest.mark.parametrize(
    ("command", "kind", "table"),
    [("embed", "distances", "distances"), ("compare", "profile", "profile"), ("fit", "laws", "profile")],
)
def test_bars_are_the_shares_by_distance(results, command, kind, table):
    groups = results[command].plot(kind).containers
    assert len(groups) >= 2
    for bars in groups:
        column = {"target": "wanted", "achieved": "reached"}.get(bars.get_label(), bars.get_label())
        np.testing.assert_allclose(bars.datavalues, 100 * results[command].tables[table][column])


def test_the_likelihood_peaks_at_the_estimate(results):
    q, height = results["fit"].plot().lines[0].get_data()
    assert q[height.argmax()] == pytest.approx(results["fit"].q, abs=0.005)


def test_a_map_colours_each_shape_by_its_own_value(squares):
    result = netplace.embed(A, squares[::-1], like="rank", seed=1)
    shapes, ties = result.plot().collections
    people = result.populations.set_index("place").population
    for outline, value in zip(shapes.get_paths(), shapes.get_array(), strict=True):
        (code,) = squares.code[squares.contains(shapely.Point(outline.vertices[:4].mean(axis=0)))]
        assert value == people[code]
    centres = {(shape.centroid.x, shape.centroid.y) for shape in squares.geometry}
    assert isinstance(ties, LineCollection)
    assert {tuple(end) for segment in ties.get_segments() for end in segment} <= centres


def lines_of(result):
    return len(result.plot().collections[-1].get_segments())


@pytest.mark.parametrize("runs", [1, 5])
@pytest.mark.parametrize(
    ("network", "places"),
    [("ba:n=3000,m=5,seed=1", 150), (A, 150), (nx.complete_bipartite_graph(5, 1000), 20)],
    ids=["hubs", "triangles", "five hubs alone"],
)
def test_a_shuffle_seldom_has_a_line(network, places, runs):
    people, towns = netplace.Network(network), netplace.Places(f"voronoi:n={places},seed=1")
    shuffles = [netplace.embed(people, towns, like="rank", sweeps=0, runs=runs, seed=seed) for seed in range(40)]
    assert sum("Lines join" in shuffle._outcome.html() for shuffle in shuffles) <= 4


@pytest.mark.parametrize("runs", [1, 5])
def test_settled_ties_have_lines_and_the_caption_names_the_correction(runs):
    result = netplace.embed("ws:n=10000,k=6,p=0.1,seed=1", "voronoi:n=50,seed=1", like="rank", runs=runs, seed=1)
    assert lines_of(result) >= 20
    assert "Holm's correction at 5% for 1,225 possible pairs" in caption_of(result.plot())
    assert not result.plot(caption=False).texts


def test_expected_ties_need_no_test_and_a_cut_table_makes_no_lines_of_its_own():
    assert lines_of(netplace.expect("ws:n=200,k=4,p=0.1,seed=1", "voronoi:n=50,seed=1", q=0.5, seed=1)) > 0
    whole = netplace.expect(A, "voronoi:n=50,seed=1", q=0, seed=1)
    cut = netplace.expect(A, "voronoi:n=50,seed=1", q=0, min_ties=whole.ties.ties.quantile(0.9), seed=1)
    assert lines_of(whole) == lines_of(cut) == 0


def test_the_map_of_an_epidemic_has_its_attack_rates_and_its_start(results):
    ax = results["spread"].plot("map")
    np.testing.assert_allclose(ax.collections[0].get_array(), 100 * results["spread"].arrivals.outbreak_attack_rate)
    assert ax.collections[0].get_paths()[2].contains_point(ax.lines[0].get_xydata()[0])


def test_an_epidemic_map_fades_small_places_and_tells_empty_from_unreached(squares):
    result = epidemic_on_uneven(squares)
    table = result.arrivals
    for kind in ["map", "arrival_map"]:
        ax = result.plot(kind)
        solid, faded, faint, unreached, empty = ax.collections[:5]
        assert [len(group.get_paths()) for group in (solid, faded, faint, unreached, empty)] == [5, 1, 1, 1, 1]
        assert faint.get_alpha() < faded.get_alpha() < 1
        assert empty.get_hatch()
        assert not unreached.get_hatch()
        assert {"Never reached", "No residents"} < {text.get_text() for text in ax.get_legend().get_texts()}
        assert "fewer than 20 residents" in caption_of(ax)
    assert solid.norm.vmax == table.arrival_time[:5].max()
    assert [len(dots.get_xdata()) for dots in result.plot("arrivals").lines] == [7, 1, 1]


def test_circles_and_their_key_have_areas_in_proportion_to_the_cases(squares):
    result = epidemic_on_uneven(squares)
    ax = result.plot("map")
    per_case = ax.collections[-1].get_sizes() / result.cases.groupby("place").outbreak_cases.sum()
    sample = next(mark for mark in ax.get_legend().legend_handles if mark.get_label().startswith("Cases"))
    np.testing.assert_allclose(per_case, sample.get_markersize() ** 2 / float(sample.get_label().split()[1]))


def test_an_arrival_time_from_few_runs_is_faded_even_in_a_large_place():
    result = netplace.spread(A, "voronoi:n=30,seed=1", q=0.5, r0=0.8, gamma=1, start_place=3, runs=40, seed=1)
    runs, is_large = (40 * result.arrivals.reached_share).round(), result.arrivals.population >= 20
    assert (is_large & runs.between(1, 9)).any()
    solid = result.plot("arrival_map").collections[0]
    np.testing.assert_array_equal(solid.get_array(), result.arrivals.arrival_time[is_large & (runs >= 10)])


def test_a_plot_that_a_result_lacks_names_those_that_it_has(results):
    with pytest.raises(netplace.UsageError, match="'likelihood', 'fitted', 'laws'"):
        results["fit"].plot("map")


def test_a_cordon_has_its_start_and_its_baseline_over_the_same_runs():
    result = netplace.spread(A, B, q=0.5, r0=2.5, gamma=1, between_places=0.1, cordon_from=2, runs=10, seed=1)
    assert 0 < result.large_outbreaks < 10
    cordoned, baseline, start = result.plot().lines
    np.testing.assert_array_equal(cordoned.get_ydata(), result.curves.infectious)
    np.testing.assert_array_equal(baseline.get_ydata(), result.curves_without_cordon.infectious)
    assert list(start.get_xdata()) == [2, 2]
    np.testing.assert_array_equal(result.plot(baseline=False).lines[0].get_ydata(), result.outbreak_curves.infectious)


def test_misplaced_people_are_shown_for_single_runs_and_for_the_mean_that_the_theory_predicts(results):
    ax, table = results["sweep"].plot("misplaced_share"), results["sweep"].tables["sweep"]
    for line, column in zip(ax.lines, ["", "_theory", "_of_mean"], strict=True):
        np.testing.assert_array_equal(line.get_ydata(), table[f"misplaced_share{column}"])
    assert "moves as a block" in caption_of(ax)


def test_a_map_in_degrees_is_projected_and_its_axes_still_take_degrees(squares):
    result = netplace.embed(A, squares.set_geometry(squares.scale(10, 10, origin=(0, -2))), like="rank", seed=1)
    for projected in [True, False]:
        ax = result.plot(projected=projected)
        ax.figure.canvas.draw()
        (left, south), (right, _), (upper_left, north), (upper_right, _) = ax.transData.transform(
            [(0, 20), (30, 20), (0, 45), (30, 45)]
        )
        parallels = np.cos(np.radians(45)) / np.cos(np.radians(20)) if projected else 1
        assert (upper_right - upper_left) / (right - left) == pytest.approx(parallels, rel=0.02)
        assert (len(ax.get_xticks()) == 0) == projected
        assert ax.bbox.contains(left, south)
        assert ax.bbox.contains(upper_right, north)
        ax.set(xlim=(10, 20), ylim=(30, 40))
        assert [ax.bbox.contains(*ax.transData.transform((x, 35))) for x in (5, 15)] == [False, True]


@pytest.mark.parametrize("west", [0, 165])
def test_a_projected_map_keeps_its_shape_under_layers_and_across_the_antimeridian(squares, west):
    tiles = squares.scale(10, 10, origin=(0, -2)).translate(west)
    ax = netplace.embed(A, squares.set_geometry(tiles), like="rank", seed=1).plot()
    for change in [lambda: None, lambda: tiles.boundary.plot(ax=ax), lambda: ax.set_xlim(west + 10, west + 20)]:
        change()
        ax.figure.canvas.draw()
        centre, east, north = ax.transData.transform([(west + 15, 35), (west + 16, 35), (west + 15, 36)])
        assert (east - centre)[0] / (north - centre)[1] == pytest.approx(np.cos(np.radians(35)), rel=0.02)
        assert (north - centre)[1] > 5
    ax.cla()
    assert ax.transData.is_affine


def test_lines_have_a_key_of_their_widths():
    result = netplace.embed("ws:n=10000,k=6,p=0.1,seed=1", "voronoi:n=50,seed=1", like="rank", seed=1)
    ax, sizes = result.plot(), [size for _, size in result._outcome.drawn_ties()[0]]
    sample, order = ax.get_legend().legend_handles[0], np.argsort(sizes)
    drawn = np.interp(float(sample.get_label()), np.array(sizes)[order], np.sort(ax.collections[-1].get_linewidths()))
    assert sample.get_linewidth() == pytest.approx(drawn, rel=0.02)


def test_compare_shows_its_intervals_and_its_significant_pairs(results):
    result = results["compare"]
    spans = np.array(result.plot("profile").collections[0].get_segments())[:, :, 1]
    np.testing.assert_allclose(spans, 100 * result.profile[["expected_low", "expected_high"]])
    more = result.comparison.query("stands_out == 1")[["expected", "observed"]]
    np.testing.assert_array_equal(result.plot("pairs").lines[1].get_xydata(), more)
    colours = {
        results[command].plot(kind).patches[0].get_facecolor()
        for command, kind in [("compare", "profile"), ("fit", "laws")]
    }
    assert len(colours) == 1
