"""`spread` with weights, a cordon around one region for a while, immunity and strata, against another simulator."""

import functools

import networkx as nx
import numpy as np

from . import gillespie
from .asserts import assert_band, assert_close, assert_same_mean, band
from .harness import checks, run, write_homes
from .inputs import GLOBE, HOURS, IS_OLD, VILLAGE, VILLAGE_HOMES

RUNS = 2000
PEOPLE = len(VILLAGE)
IS_ENCLOSED = GLOBE.regions == 0
MEASURES = (
    "--between-places 0.1 --regions state --cordon-around s0 --cordon-from 0.5 --cordon-until 3 --immune vaccinated"
)


def weighted(flags):
    homes = write_homes("homes.csv", VILLAGE_HOMES, GLOBE)
    return run(f"spread hours.csv {GLOBE} --assignment {homes} --tie-weight hours --gamma 1 {flags}")


def targeted(measures=MEASURES):
    disease = "--beta 2 --latent 0.5 --first-cases 2 --outbreak-share 0.2"
    return weighted(
        f"{disease} {measures} --nodes villagers.csv --strata age --runs {RUNS} --export infections --run 4"
    )


@functools.cache
def simulated():
    network = nx.Graph((*tie, {"weight": hours}) for tie, hours in HOURS.items())
    disease = {"beta": 2, "gamma": 1, "latent": 0.5, "index_cases": 2}
    measures = {"factor": 0.1, "cordon_from": 0.5, "cordon_until": 3, "immune": GLOBE.vaccinated[VILLAGE_HOMES]}
    return gillespie.simulate(
        network, IS_ENCLOSED[VILLAGE_HOMES], RUNS, np.random.default_rng(1), **disease, **measures
    )


@checks("spread", "summary", "cordoned_places cordoned_share")
@checks("spread", "arrivals.csv", "cordoned")
def test_each_place_has_the_cases_of_gillespies_method():
    result, residents = targeted(), np.eye(12)[VILLAGE_HOMES]
    assert_close(result.arrivals["cordoned"], IS_ENCLOSED)
    assert_close(
        [result.summary["cordoned_places"], result.summary["cordoned_share"]], [4, IS_ENCLOSED[VILLAGE_HOMES].mean()]
    )
    rates = np.isfinite(simulated().infected) @ residents / residents.sum(axis=0)
    assert_same_mean(result.arrivals["attack_rate"], RUNS, rates)
    rows = np.searchsorted(result.curves["time"], [0.5, 2, 3, 4, 6])
    assert_same_mean(
        result.curves["infectious"][rows], RUNS, simulated().states(result.curves["time"][rows])["infectious"]
    )


@checks("spread", "summary", "early_reproduction_without_cordon")
def test_the_baseline_is_the_study_with_no_measure():
    assert_close(targeted().summary["early_reproduction_without_cordon"], targeted("").summary["early_reproduction"])
    assert_close(targeted().outbreaks["final_size_without_cordon"], targeted("").outbreaks["final_size"])


@checks("spread", "summary", "immune_share")
@checks("spread", "outbreaks.csv", "immune")
@checks("spread", "curves.csv outbreak_curves.csv", " ".join(band("immune")))
def test_the_immune_are_a_state_of_their_own():
    result, chances = targeted(), GLOBE.vaccinated[VILLAGE_HOMES]
    immune = result.outbreaks["immune"]
    assert_same_mean(immune.mean(), RUNS, (np.random.default_rng(1).random((RUNS, PEOPLE)) < chances).sum(axis=1))
    assert_close(result.summary["immune_share"], immune.mean() / PEOPLE)
    for curves, runs in [(result.curves, immune), (result.outbreak_curves, immune[result.outbreaks["outbreak"] == 1])]:
        assert_band(curves, band("immune"), np.tile(runs[:, None], len(curves["time"])))
        assert_close(
            sum(curves[state] for state in ["susceptible", "exposed", "infectious", "recovered", "immune"]), PEOPLE
        )


@checks("spread", "attack_rates.csv", "stratum population attack_rate outbreak_attack_rate")
def test_attack_rates_by_stratum():
    table, members = targeted().attack_rates, np.column_stack([IS_OLD, ~IS_OLD])[:PEOPLE]
    assert (table["stratum"].tolist(), table["population"].tolist()) == (["old", "young"], members.sum(axis=0).tolist())
    rates = np.isfinite(simulated().infected).astype(int) @ members / members.sum(axis=0)
    assert_same_mean(table["attack_rate"], RUNS, rates)
    is_outbreak = simulated().final_sizes() - 1 >= 0.2 * PEOPLE
    assert_same_mean(table["outbreak_attack_rate"], targeted().summary["large_outbreaks"], rates[is_outbreak])


@checks("spread", "infections.csv", "node place infector infector_place generation time onset recovery")
def test_the_infections_are_a_tree_of_the_chosen_run():
    table, runs = targeted().infections, targeted().outbreaks
    nodes, is_index = table["node"] - 1, np.isnan(table["infector"])
    assert len(set(nodes)) == len(nodes) == runs["final_size"][4] > 10
    assert is_index.tolist() == (table["generation"] == 0).tolist() == [True] * 2 + [False] * (len(nodes) - 2)
    assert_close(GLOBE.index(table["place"]), VILLAGE_HOMES[nodes])
    rows = [nodes.tolist().index(infector - 1) for infector in table["infector"][2:]]
    assert all(VILLAGE.has_edge(*tie) for tie in zip(nodes[2:], nodes[rows], strict=True))
    assert table["infector_place"][2:].tolist() == table["place"][rows].tolist()
    assert_close(table["generation"][2:], table["generation"][rows] + 1)
    assert np.all((table["onset"][rows] < table["time"][2:]) & (table["time"][2:] < table["recovery"][rows]))
    infectious = (table["onset"][:, None] <= table["onset"]) & (table["onset"] < table["recovery"][:, None])
    assert infectious.sum(axis=0).max() == runs["peak_size"][4]


@checks("spread", "summary", "mean_tie_weight")
def test_r0_accounts_for_the_weights():
    summary, weights = weighted("--r0 2 --runs 2").summary, np.zeros((PEOPLE, PEOPLE))
    weights[tuple(np.transpose(list(HOURS)))] = list(HOURS.values())
    rates = summary["beta"] * (weights + weights.T)
    chances = rates / (rates + 1)
    two_steps = chances @ chances
    assert_close((two_steps.sum() - two_steps.trace()) / chances.sum(), 2)
    assert_close(summary["mean_tie_weight"], np.mean(list(HOURS.values())))
