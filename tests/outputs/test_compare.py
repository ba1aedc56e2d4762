"""`compare`. Unless it samples their ties, its null tables are those of `embed --run K`, so all can be recomputed."""

import functools

import numpy as np
import pytest
from scipy.stats import false_discovery_control

from . import reference
from .asserts import assert_band, assert_close, assert_same_mean, assert_same_percentile, assert_within_error, band
from .harness import checks, placements, run, write_ties
from .inputs import FRIENDS, GLOBE, MAPS
from .test_shared import call, in_households

RUNS = 119
TESTS = "within_test distance_test overall_test"
PAIRS = np.triu_indices(len(GLOBE))
OWN = reference.tally(FRIENDS, reference.place_by_the_rule(FRIENDS, GLOBE, 0.5, np.random.default_rng(3))[0], GLOBE)


def with_ties_moved():
    """The model's own data, with all ties of the most attractive place moved to the least attractive one."""
    ties, largest, smallest = OWN.copy(), GLOBE.f.argmax(), GLOBE.f.argmin()
    ties[largest], ties[:, largest] = 0, 0
    ties[smallest, smallest] += OWN.sum() - ties.sum()
    return ties


DATA = {"own": OWN, "moved": with_ties_moved()}


def compared(name, ties, flags=f"-q 0.5 --runs {RUNS}", places=GLOBE, diagonal=True):
    return run(
        f"compare friends.csv {places} --ties {write_ties(f'compare-{name}.csv', ties, GLOBE, diagonal)} {flags}"
    )


def modes():
    return [
        compared("own", OWN),
        call("compare", "--like rank"),
        call("compare", "--like shared.csv --regions state"),
        in_households("compare"),
    ]


@functools.cache
def null_tables():
    return np.array(
        [reference.tally(FRIENDS, homes, GLOBE) for homes in placements("friends.csv", GLOBE, RUNS, q=0.5)[0]]
    )


def upper_tail(observed, runs):
    """The Monte Carlo p-value, in which the data counts as one run more."""
    return (1 + np.sum(runs >= observed - 1e-12, axis=0)) / (len(runs) + 1)


def both_tails(observed, runs):
    return np.minimum(1, 2 * np.minimum(upper_tail(observed, runs), upper_tail(-observed, -runs)))


def distance_to_the_mean(tables):
    """The total variation distance of each row of shares from the mean row."""
    return np.abs(tables - tables.mean(axis=0)).sum(axis=1) / 2


@pytest.mark.parametrize("name", DATA)
@checks("compare", "summary", TESTS)
@checks("compare", TESTS, "observed expected low high p_value")
def test_the_tests_of_the_whole_table(name):
    summary, tables = compared(name, DATA[name]).summary, [DATA[name], *null_tables()]
    profiles = np.array([reference.by_class(t, GLOBE.distances, reference.distance_classes(GLOBE)[1]) for t in tables])
    for test, values, p_value in [
        ("within_test", np.array([reference.within_share(ties) for ties in tables]), both_tails),
        ("distance_test", distance_to_the_mean(profiles), upper_tail),
        ("overall_test", distance_to_the_mean(np.array([reference.shares(t[PAIRS]) for t in tables])), upper_tail),
    ]:
        assert_close(summary[test]["observed"], values[0])
        assert_band(summary[test], ["expected", "low", "high"], values[1:])
        assert_close(summary[test]["p_value"], p_value(values[0], values[1:]))


@pytest.mark.parametrize("runs", [18, 19, 38, 39])
@checks("compare", TESTS, "can_reject")
def test_a_test_can_reject_exactly_when_it_rejects_data_beyond_all_runs(runs):
    summary = compared("local", np.diag(np.full(12, 75)), f"-q 0.5 --runs {runs}").summary
    for test, sides in zip(TESTS.split(), [2, 1, 1], strict=True):
        assert_close(summary[test]["p_value"], sides / (runs + 1))
        assert summary[test]["can_reject"] == (sides / (runs + 1) <= 0.05)


@pytest.mark.parametrize("places", MAPS, ids=lambda places: places.name)
@checks("compare", "summary", "distance_unit")
@checks("compare", "profile.csv", "distance_from distance_to observed expected expected_low expected_high")
def test_the_shares_by_distance(places):
    result, (lower, upper) = compared("own", OWN, places=places), reference.distance_classes(places)
    table = result.profile
    assert result.summary["distance_unit"] == places.unit
    assert_close([table["distance_from"], table["distance_to"]], [lower, upper])
    assert_close(table["observed"], reference.by_class(OWN, places.distances, upper))
    assert_band(table, band("expected"), [reference.by_class(ties, places.distances, upper) for ties in null_tables()])


def permutation_fdr(counts):
    """For the first row of `counts`, the data. Each row is scored against all the others."""
    scores = np.zeros(counts.shape)
    for row in range(len(counts)):
        others = np.delete(counts, row, axis=0)
        mean, variance = others.mean(axis=0), others.var(axis=0, ddof=1)
        scores[row] = np.abs(np.sqrt(counts[row] + 3 / 8) - np.sqrt(mean + 3 / 8)) / np.sqrt(
            np.maximum(1, variance / mean)
        )
    rates = np.array([np.sum(scores >= bar - 1e-9) / len(counts) / np.sum(scores[0] >= bar) for bar in scores[0]])
    return np.array([min(1, rates[scores[0] <= score].min()) for score in scores[0]])


@pytest.mark.parametrize("name", DATA)
@checks("compare", "summary", "pairs flagged flagged_above runs_for_a_lone_pair")
@checks("compare", "comparison.csv", "place_a place_b observed expected sd z p_value fdr fdr_by_rank stands_out")
def test_each_pair_of_places(name):
    result = compared(name, DATA[name])
    summary, table = result.summary, result.comparison
    observed, runs = DATA[name][PAIRS], null_tables()[:, PAIRS[0], PAIRS[1]]
    mean, sd, p_values = runs.mean(axis=0), runs.std(axis=0, ddof=1), both_tails(observed, runs)
    fdr = np.maximum(permutation_fdr(np.array([observed, *runs])), p_values)
    fdr_by_rank = false_discovery_control(p_values)
    signs = np.sign(observed - mean) * (np.minimum(fdr, fdr_by_rank) <= 0.05)

    assert_close([GLOBE.index(table["place_a"]), GLOBE.index(table["place_b"])], PAIRS)
    assert_close([table["observed"], table["expected"], table["sd"]], [observed, mean, sd])
    assert_close([table["z"], table["p_value"]], [(observed - mean) / sd, p_values])
    assert_close([table["fdr"], table["fdr_by_rank"], table["stands_out"]], [fdr, fdr_by_rank, signs])
    assert set(signs) == ({-1, 0, 1} if name == "moved" else {0})
    assert (summary["pairs"], summary["flagged"], summary["flagged_above"]) == (
        78,
        np.sum(signs != 0),
        np.sum(signs > 0),
    )

    def lone_rate(runs):
        return false_discovery_control([2 / (runs + 1), *[1] * 77])[0]

    assert lone_rate(summary["runs_for_a_lone_pair"]) <= 0.05 + 1e-12 < lone_rate(summary["runs_for_a_lone_pair"] - 1)


@checks("compare", "summary", "scale observed_ties expected_ties")
def test_larger_data_is_divided_and_its_fractions_are_rounded_toward_the_null():
    ties = 3 * OWN + np.triu(np.ones(OWN.shape))
    result, scale, runs = compared("larger", ties), ties.sum() / OWN.sum(), null_tables()[:, PAIRS[0], PAIRS[1]]
    summary, observed = result.summary, ties[PAIRS] / scale
    assert_close([summary["observed_ties"], summary["expected_ties"], summary["scale"]], [ties.sum(), OWN.sum(), scale])
    assert_close(result.comparison["observed"], observed)
    tails = upper_tail(np.floor(observed), runs), upper_tail(-np.ceil(observed), -runs)
    assert_close(result.comparison["p_value"], np.minimum(1, 2 * np.minimum(*tails)))


def test_shares_with_their_total_are_counts():
    result = compared("shares", reference.shares(OWN), f"-q 0.5 --runs {RUNS} --ties-total 900")
    assert_close([result.summary["observed_ties"], result.summary["scale"]], [900, 1])
    assert_close(result.comparison.matrix("observed", GLOBE), OWN)


def test_a_table_without_its_diagonal():
    result, apart = compared("apart", OWN, diagonal=False), np.triu(null_tables(), 1)
    assert (result.summary["within_test"], result.summary["scale"], result.summary["pairs"]) == (None, 1, 66)
    assert_close(result.summary["observed_ties"], np.triu(OWN, 1).sum())
    assert_close(result.summary["expected_ties"], apart[:32].sum() / 32)
    assert_close(result.comparison.matrix("expected", GLOBE), apart.mean(axis=0))


def assert_null_is(result, runs, tables):
    """netplace drew `runs` null tables, and `tables` are many more from the same law."""
    counts, within = tables[:, PAIRS[0], PAIRS[1]], np.array([reference.within_share(ties) for ties in tables])
    assert_same_mean(result.comparison["expected"], runs, counts)
    assert_same_mean(result.comparison["sd"] ** 2, runs, (counts - counts.mean(axis=0)) ** 2)
    assert_within_error(np.mean(result.comparison["sd"] ** 2 / counts.var(axis=0)), 1, np.sqrt(4 / runs / 12))
    assert_same_percentile(result.summary["within_test"]["low"], runs, within, 0.025)
    assert_same_percentile(result.summary["within_test"]["high"], runs, within, 0.975)


def test_smaller_data_is_set_against_thinned_runs():
    random = np.random.default_rng(1)
    ties = random.binomial(OWN.astype(int), 0.3)
    result, scale = compared("smaller", ties), ties.sum() / OWN.sum()
    assert_close(result.summary["scale"], scale)
    assert_null_is(result, RUNS, random.binomial(np.tile(null_tables().astype(int), (20, 1, 1)), scale))


def test_settled_runs_are_resampled():
    homes, random = placements("friends.csv", GLOBE, RUNS, like="rank", sweeps=30)[0], np.random.default_rng(1)
    laws = [reference.shares(reference.tally(FRIENDS, each, GLOBE)).ravel() for each in homes]
    tables = random.multinomial(900, laws, (20, RUNS)).reshape(-1, 12, 12)
    assert_null_is(compared("own", OWN, f"--like rank --sweeps 30 --runs {RUNS}"), RUNS, tables)
