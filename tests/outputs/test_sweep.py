"""`sweep`, whose run K at each q is run K of `embed`. The network has a theory without sampling error."""

from typing import NamedTuple

import numpy as np
import pytest

from . import reference
from .asserts import assert_band, assert_close, assert_same_mean, band
from .harness import checks, placements, run
from .inputs import BARE, FRIENDS, GLOBE, HOUSEHOLDS, MAPS, PLANE

RUNS = 12
VALUES = [0, 0.4]
THEORY = reference.theory_of_stars(HOUSEHOLDS, reference.stars(HOUSEHOLDS, HOUSEHOLDS))
# netplace keeps lengths in single precision.
SINGLE = 1e-6


def swept(places):
    return run(f"sweep households.csv {places} -q 0.4,0 --runs {RUNS}")


def modes():
    return [swept(places) for places in MAPS]


class Tables(NamedTuple):
    people: np.ndarray
    ties: np.ndarray


def runs_at(q):
    """The three maps differ only in their coordinates, so they have the same placements."""
    homes = placements("households.csv", BARE, RUNS, q=q)[0]
    return [Tables(reference.populations(each, BARE), reference.tally(HOUSEHOLDS, each, BARE)) for each in homes]


def four(name):
    return " ".join([*band(name), f"{name}_theory"])


def assert_measure(table, name, measure, rtol=1e-9):
    """Checks the four columns of `name` at each q. `measure` gives its value, or values, for one run's tables."""
    for q in VALUES:
        rows = table.where(q=q)
        theory = Tables(THEORY.expected_populations(BARE, q), THEORY.expected_ties(BARE, q))
        assert_band(rows, band(name), [measure(tables) for tables in runs_at(q)], rtol)
        assert_close(rows[f"{name}_theory"], measure(theory), rtol)


def mean_length(distances):
    return lambda tables: np.average(distances, weights=tables.ties)


def by_class(distances, bounds):
    return lambda tables: reference.by_class(tables.ties, distances, bounds)


@checks("sweep", "summary", "q within_share")
def test_the_summary_has_an_entry_for_each_q():
    summary = swept(BARE).summary
    within = [np.mean([reference.within_share(tables.ties) for tables in runs_at(q)]) for q in VALUES]
    assert summary["q"] == VALUES
    assert_close(summary["within_share"], within)


@checks("sweep", "summary", "local_share")
def test_the_local_share_is_that_of_sampled_stars():
    theories = reference.sampled_theories(FRIENDS, 500, np.random.default_rng(1))
    found = run(f"sweep friends.csv {BARE} -q 1 --runs 2").summary["local_share"]
    # netplace samples until the standard error is 0.001, which here takes over 200 samples.
    assert_same_mean(found, 200, [theory.counts()["local_share"] for theory in theories])


@checks("sweep", "sweep.csv", f"q {four('within_share')} {four('mean_hops')} {four('misplaced_share')}")
def test_measures_that_need_no_coordinates():
    table = swept(BARE).sweep
    assert_measure(table, "within_share", lambda tables: reference.within_share(tables.ties))
    assert_measure(table, "mean_hops", mean_length(BARE.hops))
    assert_measure(table, "misplaced_share", lambda tables: reference.misplaced_share(tables.people, BARE))


@checks("sweep", "sweep.csv", f"{four('mean_km')} {four('mean_distance')}")
def test_mean_lengths():
    assert_measure(swept(GLOBE).sweep, "mean_km", mean_length(GLOBE.distances), SINGLE)
    assert_measure(swept(PLANE).sweep, "mean_distance", mean_length(PLANE.distances), SINGLE)


@checks("sweep", "hops.csv", f"q hops {four('share')}")
def test_ties_by_hops():
    table, hops = swept(BARE).hops, np.arange(BARE.hops.max() + 1)
    assert_close(table["hops"], np.tile(hops, len(VALUES)))
    assert_measure(table, "share", by_class(BARE.hops, hops))


@checks("sweep", "distances.csv", f"q up_to_km up_to_distance {four('share')}")
def test_ties_by_length():
    for places, column in [(GLOBE, "up_to_km"), (PLANE, "up_to_distance")]:
        table = swept(places).distances
        bounds = table.where(q=0)[column]
        assert_close(bounds, [0, *bounds[1] * 2.0 ** np.arange(9)])
        assert_measure(table, "share", by_class(places.distances, bounds))


@pytest.mark.parametrize("q", VALUES)
@checks("sweep", "sweep.csv", "misplaced_share_of_mean")
@checks("sweep", "populations.csv", "q place population within_share")
def test_means_by_place(q):
    result = swept(BARE)
    rows = result.populations.where(q=q)
    people, ties = (np.mean(tables, axis=0) for tables in zip(*runs_at(q), strict=True))
    ends = ties + ties.T
    assert rows["place"].tolist() == BARE.labels
    assert_close(rows["population"], people)
    assert_close(rows["within_share"], np.diag(ends) / ends.sum(axis=1))
    assert_close(result.sweep.where(q=q)["misplaced_share_of_mean"], reference.misplaced_share(people, BARE))
