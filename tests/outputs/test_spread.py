"""`spread`: its tables against another simulator, and its summary against its table of runs."""

import functools

import numpy as np
import pytest
from scipy import stats

from . import gillespie, reference
from .asserts import (
    assert_band,
    assert_close,
    assert_same_mean,
    assert_same_percentile,
    assert_same_ratio,
    assert_within_error,
    band,
)
from .harness import checks, placements, run, write_homes
from .inputs import GLOBE, MAPS, VILLAGE, VILLAGE_HOMES
from .test_measures import targeted
from .test_shared import call, in_households

RUNS = 2000
PEOPLE = len(VILLAGE)
RESIDENTS = np.eye(12, dtype=bool)[VILLAGE_HOMES]
DISEASE = {"beta": 1.2, "gamma": 1, "latent": 0.5, "index_cases": 2}
STATES = ["susceptible", "exposed", "infectious", "recovered"]
CURVES = "curves.csv outbreak_curves.csv curves_without_cordon.csv outbreak_curves_without_cordon.csv"


def in_the_village(flags, places=GLOBE):
    return run(f"spread village.csv {places} --assignment {write_homes('homes.csv', VILLAGE_HOMES, GLOBE)} {flags}")


def study(runs=RUNS, factor=0.3):
    disease = "--beta 1.2 --gamma 1 --latent 0.5 --first-cases 2 --outbreak-share 0.2"
    return in_the_village(f"{disease} --between-places {factor} --cordon-from 1.5 --period 2 --runs {runs}")


def modes():
    return [
        study(),
        call("spread"),
        call("spread", "--like rank"),
        call("spread", "--like shared.csv --regions state"),
        in_households("spread"),
        targeted(),
    ]


@functools.cache
def simulated(has_cordon=True):
    cordon = {"factor": 0.3, "cordon_from": 1.5} if has_cordon else {}
    return gillespie.simulate(VILLAGE, VILLAGE_HOMES, RUNS, np.random.default_rng(1), **DISEASE, **cordon)


def is_outbreak(final_sizes):
    """The two index cases count as one."""
    return final_sizes - 1 >= 0.2 * PEOPLE


def outbreaks_among(epidemics):
    return epidemics.of(is_outbreak(epidemics.final_sizes()))


def arrival_times(epidemics):
    return np.where(RESIDENTS, epidemics.infected[:, :, None], np.inf).min(axis=1)


def assert_same_distribution(found, samples):
    assert_same_mean(np.mean(found), len(found), samples)
    assert stats.ks_2samp(found, samples, method="asymp").pvalue > 1e-4


@checks("spread", "outbreaks.csv", "run first_case first_place final_size peak_size peak_time places_reached outbreak")
@checks("spread", "outbreaks.csv", "final_size_without_cordon")
def test_the_runs_are_like_those_of_gillespies_method():
    table, epidemics = study().outbreaks, simulated()
    assert_close(table["run"], range(RUNS))
    assert stats.chisquare(np.bincount(table["first_case"] - 1, minlength=PEOPLE)).pvalue > 1e-4
    assert_close(GLOBE.index(table["first_place"]), VILLAGE_HOMES[table["first_case"] - 1])
    assert_close(table["outbreak"], is_outbreak(table["final_size"]))
    assert_same_distribution(table["final_size"], epidemics.final_sizes())
    assert_same_distribution(table["final_size_without_cordon"], simulated(has_cordon=False).final_sizes())
    assert_same_distribution(table["places_reached"], np.isfinite(arrival_times(epidemics)).sum(axis=1))
    for column, samples in zip(["peak_size", "peak_time"], epidemics.peaks(), strict=True):
        assert_same_distribution(table[column], samples)


def test_the_runs_without_the_cordon_have_the_same_draws():
    assert_close(study(50).outbreaks["final_size_without_cordon"], study(50, factor=1).outbreaks["final_size"])


@checks("spread", "summary", "final_size peak_time large_outbreaks large_final_size large_peak_size large_peak_time")
@checks("spread", "summary", "outbreak_chance outbreak_chance_low outbreak_chance_high")
def test_the_large_keys_are_over_outbreaks_and_the_others_over_all_runs():
    summary, table = study().summary, study().outbreaks
    large = is_outbreak(table["final_size"])
    assert 0.1 < large.mean() < 0.9
    for name in ["final_size", "peak_time"]:
        assert_close(summary[name], table[name].mean())
    for name in ["final_size", "peak_size", "peak_time"]:
        assert_close(summary[f"large_{name}"], table[name][large].mean())
    assert summary["large_outbreaks"] == large.sum()
    exact = stats.binomtest(large.sum(), RUNS).proportion_ci(method="exact")
    assert_close([summary[name] for name in band("outbreak_chance")], [large.mean(), *exact], 1e-6)
    assert_same_mean(summary["outbreak_chance"], RUNS, is_outbreak(simulated().final_sizes()))


def test_index_cases_alone_make_no_outbreak():
    result = in_the_village("--beta 0 --gamma 1 --first-cases 40 --runs 10")
    summary = result.summary
    assert (summary["final_size"], summary["peak_time"], summary["outbreak_chance"]) == (40, 0, 0)
    nulls = "early_reproduction large_final_size large_peak_size large_peak_time distance_correlation"
    assert {summary[name] for name in [*nulls.split(), *band("adjusted_correlation")]} == {None}
    assert len(result.outbreak_curves["time"]) == 0
    assert_close(result.cases["outbreak_cases"], np.nan)
    assert_close(result.arrivals["outbreak_attack_rate"], np.nan)


@pytest.mark.parametrize("runs", [20, RUNS])
@checks("spread", "summary", "final_size_without_cordon outbreak_chance_without_cordon averted_share")
@checks("spread", "summary", "cases_averted cases_averted_low cases_averted_high")
def test_the_effect_of_the_cordon(runs):
    summary, table = study(runs).summary, study(runs).outbreaks
    without = table["final_size_without_cordon"]
    averted = without - table["final_size"]
    assert_close(summary["final_size_without_cordon"], without.mean())
    assert_close(summary["outbreak_chance_without_cordon"], is_outbreak(without).mean())
    assert_close([summary["cases_averted"], summary["averted_share"]], [averted.mean(), averted.sum() / without.sum()])
    free, cordoned = simulated(has_cordon=False).final_sizes(), simulated().final_sizes()
    error = np.sqrt(averted.var() / runs + (free.var() + cordoned.var()) / RUNS)
    assert_within_error(summary["cases_averted"], free.mean() - cordoned.mean(), error)

    # Gaffke's bounds by Monte Carlo. Matching moments, as netplace does, may be off by a fifth of a standard error.
    weights = np.random.default_rng(1).dirichlet(np.ones(runs + 1), 20_000_000 // (runs + 500))
    for name, unseen, share in [("cases_averted_low", 0, 0.025), ("cases_averted_high", summary["nodes"], 0.975)]:
        means = weights @ [*averted, unseen]
        assert_close(summary[name], np.quantile(means, share), atol=0.2 * means.std())


@checks("spread", "summary", "beta early_reproduction")
def test_the_rate_of_transmission_and_what_the_second_generation_infects():
    degrees = np.array([degree for _, degree in VILLAGE.degree])
    beta = in_the_village("--r0 2 --gamma 0.5 --runs 2").summary["beta"]
    assert_close(beta / (beta + 0.5) * np.mean(degrees * (degrees - 1)) / degrees.mean(), 2)

    generations = simulated().generation
    assert study().summary["beta"] == 1.2
    assert_same_ratio(study().summary["early_reproduction"], RUNS, *((generations == n).sum(axis=1) for n in (2, 1)))


@checks("spread", CURVES, " ".join(["time", *(name for state in STATES for name in band(state))]))
def test_the_curves():
    result, free = study(), simulated(has_cordon=False)
    large, large_if_free = (
        is_outbreak(result.outbreaks[name]).sum() for name in ["final_size", "final_size_without_cordon"]
    )
    for table, runs, epidemics in [
        (result.curves, RUNS, simulated()),
        (result.outbreak_curves, large, outbreaks_among(simulated())),
        (result.curves_without_cordon, RUNS, free),
        (result.outbreak_curves_without_cordon, large_if_free, outbreaks_among(free)),
    ]:
        rows = np.searchsorted(table["time"], [0, 0.5, 1, 2, 3, 5])
        for state, samples in epidemics.states(table["time"][rows]).items():
            assert_same_mean(table[state][rows], runs, samples)
            assert_same_percentile(table[f"{state}_low"][rows], runs, samples, 0.025)
            assert_same_percentile(table[f"{state}_high"][rows], runs, samples, 0.975)
        assert_close(sum(table[state] for state in STATES), PEOPLE)
        assert table["infectious"][-1] == table["exposed"][-1] == 0


def test_the_curves_end_in_the_exact_band_of_the_final_sizes():
    result = study(20)
    for curves, column in [(result.curves, "final_size"), (result.curves_without_cordon, "final_size_without_cordon")]:
        assert_band({name: curves[name][-1] for name in curves}, band("recovered"), result.outbreaks[column])


@checks("spread", "summary", "period")
@checks("spread", "cases.csv", "place time cases outbreak_cases")
def test_new_cases_by_place_and_period():
    result = study()
    assert result.summary["period"] == 2
    assert_close(result.cases["cases"].sum(), result.outbreaks["final_size"].mean())
    for column, runs, epidemics in [
        ("cases", RUNS, simulated()),
        ("outbreak_cases", result.summary["large_outbreaks"], outbreaks_among(simulated())),
    ]:
        for start in [0, 2]:
            rows = result.cases.where(time=start)
            is_new = (start <= epidemics.infected) & (epidemics.infected < start + 2)
            assert rows["place"].tolist() == GLOBE.labels
            assert_same_mean(rows[column], runs, is_new.astype(int) @ RESIDENTS)


def test_the_automatic_period_is_the_least_power_of_two_that_gives_at_most_64():
    result = in_the_village("--beta 2 --gamma 1 --runs 20")
    period = result.summary["period"]
    assert np.log2(period).is_integer()
    assert 32 <= result.cases["time"].max() / period < 64


@checks("spread", "arrivals.csv", "place population reached_share start_share arrival_time distance")
@checks("spread", "arrivals.csv", "attack_rate outbreak_attack_rate")
def test_the_outcome_by_place():
    table, epidemics, residents = study().arrivals, simulated(), RESIDENTS.sum(axis=0)
    times = arrival_times(epidemics)
    is_reached, is_start = np.isfinite(times), times == 0
    distances = np.where(is_start[:, :, None], GLOBE.distances, np.inf).min(axis=1)

    assert table["place"].tolist() == GLOBE.labels
    assert_close(table["population"], residents)
    assert_same_mean(table["reached_share"], RUNS, is_reached)
    assert_same_mean(table["start_share"], RUNS, is_start)
    assert_same_ratio(table["arrival_time"], RUNS, np.where(is_reached, times, 0), is_reached)
    assert_same_ratio(table["distance"], RUNS, distances * is_reached, is_reached)
    for column, runs, among in [
        ("attack_rate", RUNS, epidemics),
        ("outbreak_attack_rate", study().summary["large_outbreaks"], outbreaks_among(epidemics)),
    ]:
        assert_same_mean(table[column], runs, np.isfinite(among.infected).astype(int) @ RESIDENTS / residents)


@pytest.mark.parametrize("places", MAPS, ids=lambda places: places.name)
@checks("spread", "summary", "distance_unit within_share")
@checks("spread", "outbreaks.csv", "distance_correlation adjusted_correlation")
def test_the_correlations_of_one_run(places):
    result = in_the_village("--beta 9 --gamma 1 --start-node 1 --runs 1", places)
    start, table = VILLAGE_HOMES[0], result.arrivals
    others = np.arange(12) != start
    times, distances = table["arrival_time"][others], places.distances[start, others]
    by_size = np.argsort(RESIDENTS.sum(axis=0)[others])
    time_steps, distance_steps = (np.diff(stats.rankdata(values)[by_size]) for values in (times, distances))
    adjusted = time_steps @ distance_steps / np.linalg.norm(time_steps) / np.linalg.norm(distance_steps)

    assert result.summary["distance_unit"] == places.unit
    assert_close(
        result.summary["within_share"], reference.within_share(reference.tally(VILLAGE, VILLAGE_HOMES, places))
    )
    assert_close(table["distance"], places.distances[start], atol=1e-6)
    assert_close(result.outbreaks["distance_correlation"], stats.spearmanr(times, distances).statistic)
    assert_close(result.outbreaks["adjusted_correlation"], adjusted)


@checks("spread", "summary", f"distance_correlation {' '.join(band('adjusted_correlation'))}")
def test_the_correlations_of_the_summary_are_over_outbreaks():
    summary, table = study().summary, study().outbreaks
    counted = is_outbreak(table["final_size"]) & ~np.isnan(table["distance_correlation"])
    assert_close(summary["distance_correlation"], table["distance_correlation"][counted].mean())
    assert_band(summary, band("adjusted_correlation"), table["adjusted_correlation"][counted])


def test_each_run_has_its_own_homes_and_is_skipped_if_the_start_place_is_empty():
    place = GLOBE.f.argmin()
    result = run(f"spread village.csv {GLOBE} -q 1 --beta 1 --gamma 1 --runs 20 --start-place {GLOBE.labels[place]}")
    homes = placements("village.csv", GLOBE, 20, q=1)[0]
    made = np.flatnonzero((homes == place).any(axis=1))
    assert result.summary["runs"] == len(made) < 20
    assert_close(result.outbreaks["run"], made)
    assert_close(homes[made, result.outbreaks["first_case"] - 1], place)
    assert_close(result.arrivals["population"], reference.populations(homes[made].ravel(), GLOBE) / len(made))
