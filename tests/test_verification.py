"""Statistical verification against theory and against other software. The slow part runs with `./test --long`."""

import heapq
import itertools

import EoN
import netplace
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

PLACES = "voronoi:n=50,seed=1"
GENERATED = ["er:n=2000,k=10,seed=1", "ba:n=2000,m=5,seed=1"]
CLUSTERED = ["facebook_combined.txt", "CA-GrQc.txt"]
SIGMAS = 4.5


def network(name, request):
    return netplace.Network(name if ":" in name else request.getfixturevalue("data") / "social" / name)


def z_scores(simulated, theories):
    """For the populations and for the ties, in the cells that were hit 100 times or more.

    The scatter between the `theories`, which are sampled independently, gives the standard error of their mean.
    """
    for table, keys, value in [("populations", ["place"], "population"), ("ties", ["place_a", "place_b"], "ties")]:
        cells = simulated.tables[table].set_index(keys)
        cells = cells[cells[value] * simulated.runs >= 100]
        expected = np.array([theory.tables[table].set_index(keys)[value][cells.index] for theory in theories])
        variance = cells.sd**2 / simulated.runs + expected.var(axis=0) / max(len(theories) - 1, 1)
        yield ((cells[value] - expected.mean(axis=0)) / np.sqrt(variance)).to_numpy()


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


# Where a few stars hold most people, a cell's ties are so skewed that a few hundred runs misjudge their spread.
@pytest.mark.parametrize(
    ("q", "long"), [(0.1, False), *(pytest.param(q, True, marks=pytest.mark.long) for q in [0, 0.1, 0.5, 1])]
)
@pytest.mark.parametrize("name", GENERATED + CLUSTERED)
def test_the_network_theory_passes_where_the_papers_fails(name, q, long, request):
    a, runs = network(name, request), (200000 if name in GENERATED else 20000) if long else 5000
    simulated = netplace.embed(a, PLACES, q, runs=runs, seed=1, no_report=True)
    theories = [netplace.expect(a, PLACES, q, samples=runs // 8, seed=seed) for seed in range(2, 10)]
    populations, ties = z_scores(simulated, theories)
    printed = np.concatenate(list(z_scores(simulated, [netplace.expect(a, PLACES, q, theory="paper", seed=1)])))
    print(f"{name} q={q}: populations {rms(populations):.2f}, ties {rms(ties):.2f}, paper {rms(printed):.1f}")
    assert rms(np.concatenate([populations, ties])) < 1.15
    assert rms(populations) < 1 + SIGMAS / np.sqrt(2 * len(populations))
    assert name in GENERATED or rms(printed) > 1.15
    assert theories[0].populations.population.sum() == pytest.approx(simulated.nodes, rel=1e-9)
    assert theories[0].ties.ties.sum() == pytest.approx(simulated.edges, rel=1e-9)


def fits(a, q, count, with_network=True):
    """The bias of `count` fits, the share of their intervals that hold the truth, and the share called a misfit."""
    b, behind = netplace.Places(PLACES), {"network": a} if with_network else {}
    tables = (netplace.embed(a, b, q, seed=seed, no_report=True).ties for seed in range(count))
    results = [netplace.fit(b, ties=ties, seed=1000 + at, no_report=True, **behind) for at, ties in enumerate(tables)]
    summaries = pd.DataFrame([result.summary for result in results])
    return summaries.q.mean() - q, ((summaries.q_low <= q) & (q <= summaries.q_high)).mean(), summaries.misfit.mean()


def least_coverage(count):
    """95% intervals cover less often than this in one of a hundred tries."""
    return binom.ppf(0.01, count, 0.95) / count


def test_fit_is_unbiased_and_covers():
    bias, coverage, _ = fits(netplace.Network(GENERATED[1]), 0.5, 100)
    assert abs(bias) < 0.02
    assert coverage >= least_coverage(100)


@pytest.mark.long
@pytest.mark.parametrize("q", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("name", ["er:n=20000,k=10,seed=1", "CA-GrQc.txt"])
def test_fit_covers_the_truth_in_200_data_sets(name, q, request):
    bias, coverage, _ = fits(network(name, request), q, 200)
    print(f"{name} q={q}: bias {bias:+.4f}, coverage {coverage:.3f}")
    assert abs(bias) < 0.02
    assert 0.91 <= coverage <= 0.99


@pytest.mark.parametrize("count", [40, pytest.param(200, marks=pytest.mark.long)])
@pytest.mark.parametrize("q", [0.3, 0.6])
@pytest.mark.parametrize("name", ["ws:n=20000,k=10,p=0.1,seed=1", "er:n=20000,k=10,seed=1", "CA-GrQc.txt"])
def test_fit_without_the_network_is_near_the_truth_and_covers_it(name, q, count, request):
    bias, coverage, misfits = fits(network(name, request), q, count, with_network=False)
    print(f"{name} q={q}, without the network: bias {bias:+.4f}, coverage {coverage:.3f}, misfits {misfits:.3f}")
    assert misfits <= 0.05
    assert abs(bias) < 0.07
    assert coverage >= least_coverage(count)


def sir_in_eon(graph, rng):
    time, _, infectious, recovered = EoN.fast_SIR(graph, 0.6, 1, initial_infecteds=[1], rng=rng)
    return recovered[-1], time[infectious.argmax()]


def cordon_in_eon(graph, rng):
    time, _, infectious, recovered = EoN.fast_SIR(
        graph, 0.6, 1, initial_infecteds=[1], transmission_weight="factor", rng=rng
    )
    return recovered[-1], time[infectious.argmax()]


def weights_in_eon(graph, rng):
    time, _, infectious, recovered = EoN.fast_SIR(
        graph, 0.6, 1, initial_infecteds=[1], transmission_weight="weight", rng=rng
    )
    return recovered[-1], time[infectious.argmax()]


def seir_in_eon(graph, rng):
    alone = nx.DiGraph([("E", "I", {"rate": 1 / 2}), ("I", "R", {"rate": 1})])
    by_contact = nx.DiGraph([(("I", "S"), ("I", "E"), {"rate": 0.6})])
    start = {node: "I" if node == 1 else "S" for node in graph}
    time, infectious, recovered = EoN.Gillespie_simple_contagion(
        graph, alone, by_contact, start, ("I", "R"), tmax=np.inf, rng=rng
    )
    return recovered[-1], time[infectious.argmax()]


@pytest.mark.parametrize("runs", [300, pytest.param(2000, marks=pytest.mark.long)])
@pytest.mark.parametrize(
    ("in_eon", "options"),
    [
        (sir_in_eon, {}),
        (seir_in_eon, {"latent": 2}),
        (cordon_in_eon, {"between_places": 0.4}),
        (weights_in_eon, {"tie_weight": "weight"}),
    ],
)
def test_spread_agrees_with_eon(in_eon, options, runs):
    a = netplace.Network("ws:n=500,k=6,p=0.2,seed=1")
    placed = netplace.embed(a, "ring:n=5", like="rank", seed=1)
    graph, rng = placed.social_graph(), np.random.default_rng(1)
    for one, other, tie in graph.edges(data=True):
        tie["factor"] = 1 if graph.nodes[one]["place"] == graph.nodes[other]["place"] else 0.4
        tie["weight"] = rng.gamma(0.7, 3)
    disease = {"beta": 0.6, "gamma": 1, "start_node": 1, **options}
    ours = netplace.spread(graph, "ring:n=5", assignment=placed, runs=runs, seed=1, **disease).outbreaks
    theirs = np.array([in_eon(graph, rng) for _ in range(runs)])
    for name, values in zip(["final_size", "peak_time"], theirs.T, strict=True):
        error = np.sqrt((values.var() + ours[name].var()) / runs)
        print(f"{options} {name}: {ours[name].mean():.2f} against {values.mean():.2f}, standard error {error:.2f}")
        assert abs(ours[name].mean() - values.mean()) < SIGMAS * error


def plain_epidemic(graph, is_enclosed, immune, rng, *, beta, factor, start, end, first_cases):
    """SIR with γ = 1, in which each contact is an event, and the cordon stops it with the chance 1 − `factor`."""
    is_spared = rng.random(len(immune)) < immune
    first = rng.choice(np.flatnonzero(~is_spared & is_enclosed), first_cases, replace=False)
    events, times = [(0.0, node) for node in sorted(first)], np.full(len(immune), np.inf)
    while events:
        time, node = heapq.heappop(events)
        if is_spared[node] or times[node] < np.inf:
            continue
        times[node], period, friends = time, rng.exponential(), graph[node]
        for friend in rng.choice(friends, rng.poisson(beta * period * len(friends))):
            contact = time + period * rng.random()
            if is_enclosed[friend] == is_enclosed[node] or not start <= contact < end or rng.random() < factor:
                heapq.heappush(events, (contact, friend))
    return times


@pytest.mark.parametrize("runs", [40, pytest.param(400, marks=pytest.mark.long)])
def test_a_cordon_around_california_and_immunity_agree_with_a_plain_simulator(data, runs):
    folder, rng = data / "located/brightkite", np.random.default_rng(1)
    friends, homes, places = (pd.read_csv(folder / f"{name}.csv", dtype=str) for name in ("friends", "homes", "places"))
    places = places.assign(state=places["fips"].str[:2], immune=rng.uniform(0, 0.5, len(places)))
    # All who live in California live in one county here, from which the index cases are drawn.
    homes["place"] = homes["place"].mask(homes["place"].str[:2] == "06", "06037")
    measures = {
        "between_places": 0.05,
        "cordon_around": ["06"],
        "regions": "state",
        "cordon_from": 0.5,
        "cordon_until": 5,
    }
    disease = {"beta": 0.12, "gamma": 1, "first_cases": 100, "start_place": "06037", "period": 5, "immune": "immune"}
    ours = netplace.spread(friends, places, assignment=homes, runs=10 * runs, seed=1, **measures, **disease).cases

    ends = pd.Index(homes["node"]).get_indexer(friends.to_numpy().ravel()).reshape(-1, 2)
    graph = {node: np.array(others) for node, others in nx.to_dict_of_lists(nx.Graph(ends.tolist())).items()}
    is_enclosed, immune = (
        (homes["place"] == "06037").to_numpy(),
        places.set_index("fips")["immune"][homes["place"]].to_numpy(),
    )
    plain = {"beta": 0.12, "factor": 0.05, "start": 0.5, "end": 5, "first_cases": 100}
    times = np.array([plain_epidemic(graph, is_enclosed, immune, rng, **plain) for _ in range(runs)])
    for inside, during in itertools.product([True, False], repeat=2):
        theirs = (np.isfinite(times) & ((times < 5) == during) & (is_enclosed == inside)).sum(axis=1)
        found = ours["cases"][((ours["place"] == "06037") == inside) & ((ours["time"] < 5) == during)].sum()
        error = theirs.std(ddof=1) * np.sqrt(1.1 / runs)
        print(f"inside {inside}, during the cordon {during}: {found:.1f} against {theirs.mean():.1f} ± {error:.1f}")
        assert abs(found - theirs.mean()) < SIGMAS * error
