"""Each test and interval that netplace reports holds its stated level, on 200 data sets from its own null."""

import netplace
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

pytestmark = pytest.mark.long

DATA_SETS = 200
LEVEL = 0.05
MOST_MISSES = binom.ppf(0.999, DATA_SETS, LEVEL)
"""A method that holds its level misses more often once in a thousand tries."""
WAYS = {"q": {"q": 0.5}, "like": {"like": "rank", "sweeps": 10}}
NETWORK, MAP = "ws:n=600,k=6,p=0.1,seed=1", "voronoi:n=12,seed=1"


def assert_level(name, misses):
    print(f"{name}: {sum(misses)} of {len(misses)}")
    assert sum(misses) <= MOST_MISSES, name


def sample(table, size, rng):
    return table.assign(ties=rng.multinomial(size, table.ties / table.ties.sum()))


@pytest.mark.parametrize("kind", ["a run", "a sample of a run", "a sample of the mean", "no diagonal", "shares"])
@pytest.mark.parametrize("way", WAYS)
def test_compare_rejects_its_own_null_no_more_often_than_stated(way, kind):
    a, b, rng = netplace.Network(NETWORK), netplace.Places(MAP), np.random.default_rng(1)
    mean = netplace.embed(a, b, runs=1000, seed=0, **WAYS[way])
    results = []
    for seed in range(1, DATA_SETS + 1):
        ties, options = netplace.embed(a, b, seed=seed, **WAYS[way]).ties, {}
        if kind == "a sample of the mean":
            ties = sample(mean.ties.drop(columns="sd"), mean.edges, rng)
        elif kind == "a sample of a run":
            ties = sample(ties, mean.edges, rng) if way == "like" else ties.assign(ties=rng.binomial(ties.ties, 0.3))
        elif kind == "no diagonal":
            ties = ties[ties.place_a != ties.place_b]
        elif kind == "shares":
            ties, options = ties.assign(ties=ties.ties / mean.edges), {"ties_total": mean.edges}
        results.append(netplace.compare(a, b, ties=ties, runs=99, seed=1000 + seed, **WAYS[way], **options))

    for test in ["within_test", "distance_test", "overall_test"][kind == "no diagonal" :]:
        assert_level(f"{way}, {kind}: {test}", [result.summary[test]["p_value"] <= LEVEL for result in results])
    # Where every pair follows the null, the false discovery rate is the chance of flagging any.
    assert_level(f"{way}, {kind}: any pair", [result.flagged > 0 for result in results])
    small = pd.Series([(result.comparison.p_value <= LEVEL).mean() for result in results])
    print(f"{way}, {kind}: {small.mean():.3f} of the pairs' p-values")
    assert small.mean() < LEVEL + 3 * small.sem()


@pytest.mark.parametrize("has_network", [True, False])
def test_fit_covers_q_and_calls_its_own_data_no_misfit(has_network):
    a, b = netplace.Network("ws:n=3000,k=6,p=0.1,seed=1"), netplace.Places("voronoi:n=30,seed=1")
    tables = [netplace.embed(a, b, 0.5, seed=seed).ties for seed in range(DATA_SETS)]
    fits = [netplace.fit(b, ties=ties, network=a if has_network else None, seed=1000) for ties in tables]
    assert_level(f"network {has_network}: interval", [not fit.q_low <= 0.5 <= fit.q_high for fit in fits])
    assert_level(f"network {has_network}: misfit", [fit.misfit for fit in fits])
    assert_level(f"network {has_network}: too local", [fit.too_local for fit in fits])


@pytest.mark.parametrize("law", ["rank", "gravity:exponent=1,home=2"])
def test_fit_calls_a_law_no_misfit_to_samples_of_ties_settled_like_it(law):
    a, b = netplace.Network("ws:n=3000,k=6,p=0.1,seed=1"), netplace.Places("voronoi:n=30,seed=1")
    rng, misfits = np.random.default_rng(1), []
    for seed in range(DATA_SETS):
        settled = netplace.embed(a, b, like=law, seed=seed)
        laws = netplace.fit(b, ties=sample(settled.ties, settled.edges, rng)).summary["laws"]
        misfits += [fitted["misfit"] for fitted in laws if law.startswith(fitted["name"])]
    assert_level(f"{law}: misfit", misfits)


# Outbreaks are rare, as likely as not, and all but sure.
@pytest.mark.parametrize(("beta", "first_cases"), [(0.33, 1), (0.8, 1), (0.8, 4)])
@pytest.mark.parametrize("way", WAYS)
def test_the_intervals_of_spread_cover_the_mean_of_all_runs(way, beta, first_cases):
    a, b = netplace.Network(NETWORK), netplace.Places(MAP)
    disease = {"beta": beta, "gamma": 1, "first_cases": first_cases, "between_places": 0.5, "outbreak_share": 0.1}
    studies = [netplace.spread(a, b, runs=40, seed=seed, **disease, **WAYS[way]) for seed in range(DATA_SETS)]
    summaries = pd.DataFrame([study.summary for study in studies])
    for key in ["outbreak_chance", "cases_averted"]:
        # The mean of 8,000 runs has a fourteenth of the error of one study.
        truth = summaries[key].mean()
        misses = (truth < summaries[f"{key}_low"]) | (truth > summaries[f"{key}_high"])
        assert_level(f"{way}, β = {beta}, {first_cases} index cases: {key} of {truth:.3g}", misses)


def test_the_interval_of_cases_averted_covers_a_rare_escape_from_a_town_to_a_city():
    graph = nx.disjoint_union(nx.random_regular_graph(6, 300, seed=1), nx.random_regular_graph(6, 4000, seed=2))
    nx.add_path(graph, [1, 4300, 4301, 4302, 300])
    a, homes = netplace.Network(graph), {node: 1 if node < 300 else 2 for node in graph}
    disease = {"beta": 0.7, "gamma": 1, "between_places": 0, "start_place": 1, "assignment": homes}
    summaries = pd.DataFrame(
        [netplace.spread(a, "ring:n=3", seed=seed, **disease).summary for seed in range(DATA_SETS)]
    )
    truth = summaries.cases_averted.mean()
    assert_level("a rare escape", (truth < summaries.cases_averted_low) | (truth > summaries.cases_averted_high))
