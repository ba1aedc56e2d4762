"""`calibrate`, on a network so small that its theory is exact."""

import numpy as np
import pytest
from scipy.optimize import minimize

from . import reference
from .asserts import assert_close
from .harness import checks, run
from .inputs import BOTTLENECK, GLOBE, HAND


def modes():
    return [run(f"calibrate hand.csv {GLOBE} -q 0.2")]


@pytest.mark.parametrize(("places", "misses_some"), [(GLOBE, False), (BOTTLENECK, True)], ids=["solvable", "not"])
@checks("calibrate", "summary", "q misplaced_before misplaced_after misses")
@checks("calibrate", "populations.csv", "place attractiveness population target uncalibrated")
def test_populations_before_and_after(places, misses_some):
    result = run(f"calibrate hand.csv {places} -q 0.2")
    summary, table, theory = result.summary, result.populations, reference.exact_theory(HAND)
    before = theory.expected_populations(places, 0.2)
    after = theory.expected_populations(places, 0.2, table["attractiveness"])
    ratios = after / (4 * places.f)

    assert (summary["q"], table["place"].tolist()) == (0.2, places.labels)
    assert_close(table["attractiveness"].sum(), 1)
    assert_close([table["target"], table["uncalibrated"], table["population"]], [4 * places.f, before, after])
    assert_close(summary["misplaced_before"], reference.misplaced_share(before, places))
    assert_close(summary["misplaced_after"], reference.misplaced_share(after, places))
    worst_first = np.argsort(-np.abs(np.log(ratios)))
    assert summary["misses"] == [places.labels[at] for at in worst_first if abs(ratios[at] - 1) > 0.05]
    assert bool(summary["misses"]) == misses_some


@pytest.mark.parametrize("places", [GLOBE, BOTTLENECK], ids=["solvable", "not"])
def test_a_general_optimiser_does_no_better(places):
    theory = reference.exact_theory(HAND)

    def misplaced(logarithms):
        f = reference.shares(np.exp(logarithms))
        return reference.misplaced_share(theory.expected_populations(places, 0.2, f), places)

    best = minimize(misplaced, np.log(places.f), method="Nelder-Mead").fun
    assert run(f"calibrate hand.csv {places} -q 0.2").summary["misplaced_after"] < best + 1e-4


@checks("calibrate", "summary", "iterations")
def test_iterations_are_needed_only_where_walks_move_people():
    assert run(f"calibrate hand.csv {GLOBE} -q 1").summary["iterations"] == 0
    assert 0 < run(f"calibrate hand.csv {GLOBE} -q 0.2").summary["iterations"] < 600
