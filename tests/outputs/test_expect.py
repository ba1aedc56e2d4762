"""`expect`, against all orders of a tiny network, sampled stars, and SciPy's integration of the two other theories."""

import numpy as np
import pytest

from . import reference
from .asserts import assert_close, assert_same_mean, assert_same_ratio, assert_within_error
from .harness import checks, run
from .inputs import FRIENDS, GLOBE, HAND, PATH

COUNTS = "sources t_star alpha beta gamma sigma local_share"
ERRORS = "t_star_se alpha_se beta_se gamma_se sigma_se local_share_se"
DEGREES = np.array([degree for _, degree in FRIENDS.degree])


def modes():
    return [
        run(f"expect hand.csv {PATH} -q 0.5 --calibrate"),
        run(f"expect friends.csv {GLOBE} -q 0.3 --theory degree"),
        run(f"expect moments:n=1e5,k=10,k2=110 {GLOBE} -q 0.3 --theory paper --closure gaussian"),
    ]


def assert_is_the_theory(result, theory, places, q, rtol):
    for name, count in theory.counts().items():
        assert_close(result.summary[name], count, rtol)
    ties = theory.expected_ties(places, q)
    assert result.populations["place"].tolist() == places.labels
    assert_close(result.populations["attractiveness"], places.f)
    assert_close(result.populations["population"], theory.expected_populations(places, q), rtol)
    assert_close(result.ties.matrix("ties", places), ties, rtol)
    assert_close(result.summary["within_share"], reference.within_share(ties), rtol)


def test_the_reference_gives_the_case_worked_by_hand():
    theory = reference.exact_theory(HAND)
    assert_close(theory.ties, [2.25, 0.75, 0.75, 0.25, 0])
    assert_close(theory.expected_populations(PATH, 1), [2, 1.2, 0.8])
    assert_close(theory.expected_ties(PATH, 1), [[1.75, 0.3, 0.2], [0, 0.99, 0.12], [0, 0, 0.64]])


@pytest.mark.parametrize("q", [0, 0.5, 1])
@checks("expect", "summary", f"q theory within_share samples {COUNTS} {ERRORS}")
@checks("expect", "populations.csv", "place attractiveness population")
@checks("expect", "ties.csv", "place_a place_b ties")
def test_the_network_theory_of_a_tiny_network_is_exact(q):
    result = run(f"expect hand.csv {PATH} -q {q}")
    assert (result.summary["q"], result.summary["theory"], result.summary["samples"]) == (q, "network", 24)
    assert [result.summary[name] for name in ERRORS.split()] == [0] * 6
    assert_is_the_theory(result, reference.exact_theory(HAND), PATH, q, 1e-9)


@checks("expect", "summary", f"samples {ERRORS}")
def test_sampled_counts_and_their_standard_errors():
    summary = run(f"expect friends.csv {GLOBE} -q 0.3 --samples 4000").summary
    counts = [theory.counts() for theory in reference.sampled_theories(FRIENDS, 1500, np.random.default_rng(1))]
    assert summary["samples"] == 4000
    for name in ERRORS.replace("_se", "").split():
        samples = [each[name] for each in counts]
        assert_same_mean(summary[name], 4000, samples)
        error = np.std(samples, ddof=1) / np.sqrt(4000)
        assert_within_error(summary[f"{name}_se"], error, error * np.sqrt(1 / 3000 + 1 / 8000))


def test_the_degree_theory():
    result = run(f"expect friends.csv {GLOBE} -q 0.3 --theory degree")
    assert result.summary["theory"] == "degree"
    assert_is_the_theory(result, reference.degree_theory(DEGREES, len(FRIENDS))[0], GLOBE, 0.3, 1e-6)


@pytest.mark.parametrize("closure", ["gaussian", "lognormal"])
def test_the_papers_theory(closure):
    result = run(f"expect moments:n=1e5,k=10,k2=110 {GLOBE} -q 0.3 --theory paper --closure {closure}")
    assert (result.summary["theory"], result.summary["nodes"], result.summary["edges"]) == ("paper", 1e5, 5e5)
    assert_is_the_theory(result, reference.paper_theory(1e5, 10, 110, closure)[0], GLOBE, 0.3, 1e-4)


@checks("expect", "populations.csv", "target")
def test_calibrated_populations_are_the_target():
    table = run(f"expect hand.csv {PATH} -q 0.5 --calibrate").populations
    expected = reference.exact_theory(HAND).expected_populations(PATH, 0.5, table["attractiveness"])
    assert_close([table["target"], table["population"], expected], [4 * PATH.f] * 3)


def test_min_ties_leaves_out_rows_and_not_ties_inside_places():
    result = run(f"expect hand.csv {PATH} -q 0.5 --min-ties 0.5")
    ties = reference.exact_theory(HAND).expected_ties(PATH, 0.5)
    assert_close(result.ties.matrix("ties", PATH), np.where(ties >= 0.5, ties, 0))
    assert_close(result.summary["within_share"], reference.within_share(ties))


def assert_follows_the_equations(table, degrees, people):
    """Until a fifth of the people is left: past that, the end depends on where an integration stops."""
    courses = {
        "degree": reference.degree_theory(degrees, people)[1],
        "paper": reference.paper_theory(people, degrees.mean(), (degrees**2).mean())[1],
    }
    for theory, course in courses.items():
        rows = table.where(theory=theory)
        early = (rows["unassigned"] > people / 5) & (rows["unassigned_neighbors"] > 0.1)
        assert early.sum() > 5
        assert_close([rows[name][early] for name in reference.COURSE], course(rows["step"][early]), 1e-4, 1e-6)


def assert_follows_the_simulation(table, runs, networks):
    rows, random = table.where(theory="simulated"), np.random.default_rng(1)
    chosen = np.flatnonzero(rows["unassigned"] > len(networks[0]) / 5)[::8]
    sums = np.array([reference.course_sums(a, random.permutation(len(a)), rows["step"][chosen]) for a in networks])
    left = sums[:, :, 0]
    assert_same_mean(rows["unassigned"][chosen], runs, left)
    for at, name in enumerate(reference.COURSE[1:], 1):
        assert_same_ratio(rows[name][chosen], runs, sums[:, :, at], left)


@checks("expect", "trajectory.csv", f"theory step {' '.join(reference.COURSE)}")
def test_the_course_of_the_assignment():
    table = run(f"expect friends.csv {GLOBE} -q 0.3 --theory degree").trajectory
    assert set(table["theory"]) == {"simulated", "degree", "paper"}
    assert_follows_the_equations(table, DEGREES, len(FRIENDS))
    assert_follows_the_simulation(table, 200, [FRIENDS] * 200)
