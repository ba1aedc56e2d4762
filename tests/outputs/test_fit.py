"""`fit`, against likelihoods that are written out in full and maximised by SciPy."""

import functools

import numpy as np
import pytest
from scipy.optimize import minimize, minimize_scalar
from scipy.special import xlogy

from . import reference
from .asserts import assert_close, assert_same_mean, assert_within_error
from .harness import checks, run, write_homes, write_ties
from .inputs import FRIENDS, GLOBE, HOUSEHOLDS, MAPS

ALL_PAIRS = np.triu(np.ones((12, 12), dtype=bool))
FOLDS = np.add.outer(range(12), range(12)) % 5
RANDOM_MIXING = reference.fold(np.outer(GLOBE.f, GLOBE.f))
THEORY = reference.theory_of_stars(HOUSEHOLDS, reference.stars(HOUSEHOLDS, HOUSEHOLDS))

HOMES, SOURCES = reference.place_by_the_rule(HOUSEHOLDS, GLOBE, 0.5, np.random.default_rng(1))
HOUSEHOLD_TIES = reference.tally(HOUSEHOLDS, HOMES, GLOBE)


def sample(law, ties=20_000):
    return np.random.default_rng(1).multinomial(ties, reference.shares(law).ravel()).reshape(law.shape)


WALKED = sample(reference.walk_law(GLOBE, q=0.4, local=0.6, siblings=0.3, sources=0.5))
GRAVITY = sample(reference.gravity_law(GLOBE, exponent=2, home=0.3))
DRAWN_FROM = {"walk": WALKED, "gravity": GRAVITY}


def fitted(name, ties, flags="", places=GLOBE, diagonal=True):
    return run(f"fit {places} --ties {write_ties(f'fit-{name}.csv', ties, GLOBE, diagonal)} {flags}")


def with_network():
    return fitted("households", HOUSEHOLD_TIES, "--network households.csv")


def from_followers():
    return run(f"fit {GLOBE} --assignment {write_homes('fit-stars.csv', HOMES, GLOBE, SOURCES)}")


def modes():
    return [with_network(), fitted("walk", WALKED), from_followers()]


def log_likelihood(ties, law, pairs=ALL_PAIRS):
    return xlogy(ties[pairs], reference.shares(law[pairs])).sum()


# For each law: its table as a function of its parameters, some starting points, and their bounds.
# The likelihood of the walk law can have several peaks, since two short walks resemble one longer walk.
FAMILIES = {
    "walk": (
        lambda at: reference.walk_law(GLOBE, *at),
        [[0.2, 0.9, 0, 0], [0.4, 0.95, 0.01, 0.99], [0.7, 0.5, 1, 1]],
        [(0.01, 0.99)] + [(0, 1)] * 3,
    ),
    "gravity": (lambda at: reference.gravity_law(GLOBE, at[0], np.exp(at[1])), [[1, 0]], [(0, 5), (-5, 5)]),
    "rank": (lambda at: reference.rank_law(GLOBE, at[0], np.exp(at[1])), [[1, 0]], [(0, 5), (-5, 5)]),
    "radiation": (lambda at: reference.radiation_law(GLOBE, np.exp(at[0])), [[0]], [(-5, 5)]),
}


def maximise(ties, law, starts, bounds, pairs=ALL_PAIRS):
    """The parameters of the greatest likelihood."""

    def loss(at):
        return -log_likelihood(ties, law(at), pairs) / ties.sum()

    options = {"ftol": 1e-13, "eps": 1e-6}
    optima = [minimize(loss, start, bounds=bounds, method="SLSQP", options=options) for start in starts]
    return min(optima, key=lambda optimum: optimum.fun).x


def best_q(law, ties, pairs=ALL_PAIRS):
    return minimize_scalar(lambda q: -log_likelihood(ties, law(q), pairs), bounds=(0, 1)).x


def assert_curve_and_interval(result, at_q):
    """`at_q` gives the log-likelihood."""
    summary, curve = result.summary, result.likelihood

    def scaled(q):
        return (at_q(q) - at_q(summary["q"])) / summary["dispersion"]

    assert (curve["q"][0], curve["q"][-1]) == (0, 1)
    inner = (curve["q"] > 0.05) & (curve["q"] < 0.95)
    assert_close(curve["log_likelihood"][inner], [scaled(q) for q in curve["q"][inner]], 1e-4, 1e-3)
    assert summary["q_low"] < summary["q"] < summary["q_high"]
    assert_close([np.sqrt(-2 * scaled(summary[end])) for end in ("q_low", "q_high")], 1.972, atol=0.011)


@checks("fit", "summary", "q q_low q_high overlap random_overlap observed_ties")
@checks("fit", "likelihood.csv", "q log_likelihood")
@checks("fit", "fitted.csv", "place_a place_b observed fitted")
def test_q_with_a_network():
    result, law = with_network(), functools.partial(THEORY.expected_ties, GLOBE)
    summary = result.summary
    assert_close(summary["q"], best_q(law, HOUSEHOLD_TIES), atol=1e-4)
    assert_curve_and_interval(result, lambda q: log_likelihood(HOUSEHOLD_TIES, law(q)))
    assert summary["observed_ties"] == HOUSEHOLDS.number_of_edges()
    assert_close(result.fitted.matrix("observed", GLOBE), HOUSEHOLD_TIES)
    assert_close(result.fitted.matrix("fitted", GLOBE), law(summary["q"]))
    assert_close(summary["overlap"], reference.overlap(HOUSEHOLD_TIES, law(summary["q"])))
    assert_close(summary["random_overlap"], reference.overlap(HOUSEHOLD_TIES, RANDOM_MIXING))


def test_homes_give_the_fit_of_their_ties():
    summary = run(
        f"fit {GLOBE} --network households.csv --assignment {write_homes('fit-homes.csv', HOMES, GLOBE)}"
    ).summary
    assert_close(summary["q"], best_q(functools.partial(THEORY.expected_ties, GLOBE), HOUSEHOLD_TIES), atol=1e-4)


def test_missing_pairs_are_left_out():
    summary = fitted("no-diagonal", HOUSEHOLD_TIES, "--network households.csv", diagonal=False).summary
    pairs, law = np.triu(ALL_PAIRS, 1), functools.partial(THEORY.expected_ties, GLOBE)
    assert summary["observed_ties"] == HOUSEHOLD_TIES[pairs].sum()
    assert_close(summary["q"], best_q(law, HOUSEHOLD_TIES, pairs), atol=1e-4)
    assert_close(summary["overlap"], reference.overlap(HOUSEHOLD_TIES[pairs], law(summary["q"])[pairs]))
    assert_close(summary["random_overlap"], reference.overlap(HOUSEHOLD_TIES[pairs], RANDOM_MIXING[pairs]))


def test_random_mixing_is_by_population_after_calibration():
    summary = fitted("households", HOUSEHOLD_TIES, "--network households.csv --calibrate").summary
    assert_close(summary["random_overlap"], reference.overlap(HOUSEHOLD_TIES, RANDOM_MIXING))


def test_q_from_sources_and_their_followers():
    is_follower = np.arange(len(HOMES)) != SOURCES
    ordered = np.zeros((12, 12))
    np.add.at(ordered, (HOMES[SOURCES[is_follower]], HOMES[is_follower]), 1)
    summary = from_followers().summary
    assert summary["observed_ties"] == is_follower.sum()
    assert_close(summary["q"], best_q(lambda q: reference.walk_law(GLOBE, q, 1), reference.fold(ordered)), atol=1e-4)


def test_all_ties_of_followers_lie_inside_stars():
    assert from_followers().summary["local_share"] == 1


def scores(law, at, step=1e-5):
    """The derivative of the logarithm of each pair's share in each parameter."""
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = [np.log(law(at + move) / law(at - move)) / (2 * step) for move in step * np.eye(len(at))]
    return np.where(ALL_PAIRS, slopes, 0)


@checks("fit", "summary", "dispersion")
def test_the_dispersion_with_a_network_is_the_variance_of_the_score_over_the_information():
    summary, random = with_network().summary, np.random.default_rng(2)
    q = summary["q"]
    (score,) = scores(lambda at: THEORY.expected_ties(GLOBE, at[0]), np.array([q]))
    runs = [reference.place_by_the_rule(HOUSEHOLDS, GLOBE, q, random)[0] for _ in range(400)]
    slopes = [np.sum(score * reference.tally(HOUSEHOLDS, homes, GLOBE)) for homes in runs]
    dispersion = np.var(slopes) / np.sum(score**2 * THEORY.expected_ties(GLOBE, q))
    # A variance of n normal values has the relative standard error √(2/n), and netplace takes 200.
    assert_within_error(np.log(summary["dispersion"]), np.log(dispersion), np.sqrt(2 / 200 + 2 / 400))


@checks("fit", "summary", "local_share")
def test_a_network_fixes_the_local_share():
    theories = reference.sampled_theories(FRIENDS, 500, np.random.default_rng(1))
    found = too_local().summary["local_share"]
    assert_same_mean(found, 400, [theory.counts()["local_share"] for theory in theories])


@checks("fit", "summary", "q q_low q_high local_share")
def test_q_without_a_network_maximises_the_profile_likelihood():
    result, (law, starts, bounds) = fitted("walk", WALKED), FAMILIES["walk"]
    best = maximise(WALKED, law, starts, bounds)

    @functools.cache
    def profile(q):
        weights = maximise(WALKED, lambda at: law([q, *at]), [[0.5] * 3], [(0, 1)] * 3)
        return log_likelihood(WALKED, law([q, *weights]))

    assert_close([result.summary["q"], result.summary["local_share"]], best[:2], atol=1e-3)
    assert_curve_and_interval(result, profile)


@pytest.mark.parametrize(("name", "ties"), DRAWN_FROM.items(), ids=list(DRAWN_FROM))
@checks("fit", "summary", "dispersion")
def test_the_dispersion_without_a_network_comes_from_the_residuals(name, ties):
    law, starts, bounds = FAMILIES["walk"]
    best = maximise(ties, law, starts, bounds)
    expected, kinds = ties.sum() * law(best), reference.kinds_of_tie(GLOBE, GLOBE.f, best[0])[:4]
    deviance = 2 * (log_likelihood(ties, ties) - log_likelihood(ties, expected)) / (ALL_PAIRS.sum() - 5)

    # The efficient score of q is what a weighted regression on the scores of the four weights leaves of its own.
    root = np.sqrt(expected[ALL_PAIRS])
    of_q, of_weights = scores(law, best)[0][ALL_PAIRS], (kinds[:, ALL_PAIRS] / expected[ALL_PAIRS]).T
    efficient = np.zeros((12, 12))
    efficient[ALL_PAIRS] = of_q - of_weights @ np.linalg.lstsq(of_weights * root[:, None], of_q * root)[0]
    terms = efficient * (ties - expected)
    by_place = terms.sum(axis=0) + terms.sum(axis=1) - np.diag(terms)
    clustered = np.sum(by_place**2) / np.sum(efficient**2 * expected)
    assert_close(fitted(name, ties).summary["dispersion"], max(clustered, deviance, 1), 0.01)


def too_local():
    return fitted("local", np.diag(np.round(900 * GLOBE.f)), "--network friends.csv")


@checks("fit", "summary", "too_local at_bound uninformative misfit")
def test_the_flags_are_raised_by_data_made_for_each():
    flags = ["too_local", "at_bound", "uninformative", "misfit"]

    def raised(result):
        return {flag for flag in flags if result.summary[flag]}

    assert raised(with_network()) == raised(fitted("walk", WALKED)) == set()
    poor = fitted("gravity", GRAVITY)
    assert raised(poor) == {"misfit", "uninformative"}
    assert poor.summary["q_high"] - poor.summary["q_low"] > 0.5
    # Every tie inside a place, which this network cannot give even at q = 1.
    assert raised(too_local()) == {"too_local", "at_bound", "misfit"}
    assert too_local().summary["q"] > 0.999


@functools.cache
def held_out(truth, name):
    """Five-fold cross-validation over pairs of places: the gain in Poisson log-likelihood, in bits per tie."""
    ties, (law, starts, bounds), gain = DRAWN_FROM[truth], FAMILIES[name], 0
    for fold in range(5):
        test, training = ALL_PAIRS & (fold == FOLDS), ALL_PAIRS & (fold != FOLDS)
        for sign, table in [(1, law(maximise(ties, law, starts, bounds, training))), (-1, RANDOM_MIXING)]:
            predicted = table[test] * ties[training].sum() / table[training].sum()
            gain += sign * np.sum(xlogy(ties[test], predicted) - predicted)
    return gain / ties.sum() / np.log(2)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("truth", DRAWN_FROM)
@checks("fit", "laws laws.csv", "held_out")
def test_the_gain_on_held_out_pairs(truth, name):
    result = fitted(truth, DRAWN_FROM[truth])
    (entry,) = [entry for entry in result.summary["laws"] if entry["name"] == name]
    assert_close([entry["held_out"], *result.laws.where(name=name)["held_out"]], held_out(truth, name), atol=1e-3)


@pytest.mark.parametrize(("truth", "ties"), DRAWN_FROM.items(), ids=list(DRAWN_FROM))
@checks("fit", "summary", "laws best_law")
@checks("fit", "laws", "name law overlap misfit")
@checks("fit", "laws.csv", "name law overlap")
def test_the_laws_are_fitted_and_ranked_by_cross_validation(truth, ties):
    result = fitted(truth, ties)
    laws = result.summary["laws"]
    gains = {name: held_out(truth, name) for name in FAMILIES}
    assert [entry["name"] for entry in laws] == sorted(gains, key=gains.get, reverse=True)
    assert reference.parse_law(result.summary["best_law"])[0] == truth
    assert result.summary["best_law"] == laws[0]["law"]
    assert not laws[0]["misfit"]
    assert laws[-1]["misfit"]
    for entry in laws:
        family, table = FAMILIES[entry["name"]], reference.law(entry["law"], GLOBE)
        # The printed parameters are rounded to three digits.
        assert_close(table, family[0](maximise(ties, *family)), 0.02)
        assert_close(entry["overlap"], reference.overlap(ties, table), atol=1e-4)
    for column in ["name", "law", "overlap"]:
        assert result.laws[column].tolist() == pytest.approx([entry[column] for entry in laws])


@pytest.mark.parametrize("places", MAPS, ids=lambda places: places.name)
@checks("fit", "summary", "distance_unit")
@checks("fit", "profile.csv", "distance_from distance_to observed walk gravity rank radiation")
def test_the_shares_by_distance(places):
    result = fitted("walk", WALKED, places=places)
    table, (lower, upper) = result.profile, reference.distance_classes(places)
    assert result.summary["distance_unit"] == places.unit
    assert_close([table["distance_from"], table["distance_to"]], [lower, upper])
    assert_close(table["observed"], reference.by_class(WALKED, places.distances, upper))
    for entry in result.summary["laws"]:
        shares = reference.by_class(reference.law(entry["law"], places), places.distances, upper)
        assert_close(table[entry["name"]], shares, atol=1e-4)
