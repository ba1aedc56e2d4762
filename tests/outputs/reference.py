"""Plain dense versions of the model, written from its definitions. A table of ties is an upper triangle."""

from itertools import permutations
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.integrate import solve_ivp


def tally(network, homes, places):
    """The ties between each pair of places."""
    ends = np.sort(homes[np.array(network.edges)], axis=1)
    ties = np.zeros((len(places), len(places)))
    np.add.at(ties, tuple(ends.T), 1)
    return ties


def populations(homes, places):
    return np.bincount(homes, minlength=len(places))


def fold(ordered):
    """Adds the two directions of each pair of places."""
    return np.triu(ordered + ordered.T, 1) + np.diag(np.diag(ordered))


def shares(values):
    return values / values.sum()


def overlap(first, second):
    return np.minimum(shares(first), shares(second)).sum()


def within_share(ties):
    return np.trace(ties) / ties.sum()


def misplaced_share(people, places):
    return 1 - overlap(people, places.f)


def by_class(ties, distances, upper_bounds):
    """The share of ties in each class of distance. A class includes its upper bound, and the first is 0 alone."""
    classes = np.searchsorted(upper_bounds, distances)
    assert not ties[classes == len(upper_bounds)].any(), "some ties are longer than the last class"
    return np.array([ties[classes == at].sum() for at in range(len(upper_bounds))]) / ties.sum()


def spacing(places):
    """The median distance from a place to its nearest neighbour."""
    return np.median(np.sort(places.distances, axis=1)[:, 1])


def distance_classes(places):
    """The lower and upper bounds of the classes of distance that settling, `fit` and `compare` use."""
    unit = 100 if places.unit == "km" else 1
    upper = [0, unit * 2 ** np.floor(np.log2(spacing(places) / unit))]
    while upper[-1] < places.distances.max():
        upper.append(2 * upper[-1])
    return np.array([0, *upper[:-1]]), np.array(upper)


def steps(places, f):
    weights = places.borders * f
    return weights / weights.sum(axis=1, keepdims=True)


def walk(places, f, q):
    """K: the chance that a walk from one place stops at another. The map must be connected."""
    if q == 0:
        return np.tile(shares(f * (places.borders @ f)), (len(f), 1))
    return q * np.linalg.inv(np.eye(len(f)) - (1 - q) * steps(places, f))


def kinds_of_tie(places, f, q):
    """The law of a tie's places: source and own follower, two followers of a source, source and another's follower,
    followers of different sources, and two sources, which only the paper's theory allows."""
    k = walk(places, f, q)
    g = f @ k
    laws = [np.diag(f) @ k, k.T @ np.diag(f) @ k, np.outer(f, g), np.outer(g, g), np.outer(f, f)]
    return np.array([fold(law) for law in laws])


class Theory(NamedTuple):
    """The number of people, and of ties of each of the `kinds_of_tie`."""

    people: float
    ties: np.ndarray

    def expected_populations(self, places, q, f=None):
        f = places.f if f is None else f
        followers = self.ties[0]
        return (self.people - followers) * f + followers * f @ walk(places, f, q)

    def expected_ties(self, places, q, f=None):
        return np.tensordot(self.ties, kinds_of_tie(places, places.f if f is None else f, q), 1)

    def counts(self):
        alpha, sigma, mixed, followers, sources = self.ties
        return {
            "sources": self.people - alpha,
            "t_star": self.people - alpha,
            "alpha": alpha,
            "beta": 2 * sigma + mixed + 2 * followers,
            "gamma": mixed + 2 * sources,
            "sigma": sigma,
            "local_share": (alpha + sigma) / self.ties.sum(),
        }


def stars(network, order):
    """Each node's source, when nodes take their turns in this order."""
    sources = np.full(len(network), -1)
    for node in order:
        if sources[node] < 0:
            sources[[other for other in [node, *network[node]] if sources[other] < 0]] = node
    return sources


def theory_of_stars(network, sources):
    edges = np.array(network.edges)
    together = sources[edges[:, 0]] == sources[edges[:, 1]]
    has_source = (sources[edges] == edges).any(axis=1)
    kinds = [together & has_source, together & ~has_source, ~together & has_source, ~together & ~has_source]
    return Theory(len(network), np.array([*np.sum(kinds, axis=1), 0]))


def sampled_theories(network, samples, random):
    return [theory_of_stars(network, stars(network, random.permutation(len(network)))) for _ in range(samples)]


def mean_theory(theories):
    return Theory(theories[0].people, np.mean([theory.ties for theory in theories], axis=0))


def exact_theory(network):
    return mean_theory([theory_of_stars(network, stars(network, order)) for order in permutations(network)])


def place_by_the_rule(network, places, q, random):
    """The homes and the sources of one run of the paper's rule."""
    sources = stars(network, random.permutation(len(network)))
    origins = random.choice(len(places), len(network), p=places.f)[sources]
    stops = (walk(places, places.f, q).cumsum(axis=1)[origins] < random.random((len(network), 1))).sum(axis=1)
    return np.where(sources == np.arange(len(network)), origins, stops), sources


COURSE = ["unassigned", "unassigned_neighbors", "unassigned_neighbors_squared", "assigned_neighbors"]


def course_sums(network, order, at_steps):
    """After so many stars: the unassigned nodes, and their sums of the other three quantities of `COURSE`."""
    sources = stars(network, order)
    in_turn = [node for node in order if sources[node] == node]
    adjacency = nx.to_scipy_sparse_array(network, nodelist=range(len(network)))
    sums = []
    for step in at_steps:
        is_left = ~np.isin(sources, in_turn[: int(step)])
        free, taken = (adjacency @ is_left)[is_left], (adjacency @ ~is_left)[is_left]
        sums.append([is_left.sum(), free.sum(), (free**2).sum(), taken.sum()])
    return np.array(sums)


def degree_theory(degrees, people):
    """The `degree` theory of docs/model.md, and its course as a function of the step."""
    g = np.polynomial.Polynomial(shares(np.bincount(degrees)))
    slope, bend = g.deriv(), g.deriv(2)
    mean = slope(1)

    # With the step t as the variable: du/dt = 1/(N G), and dx/du = −G′/λ.
    def rates(_, state):
        return np.array([1, -slope(state[1]) / mean]) / (people * g(state[1]))

    def all_have_had_a_turn(_, state):
        return state[0] - 1

    all_have_had_a_turn.terminal = True
    path = solve_ivp(rates, [0, people], [0, 1], events=all_have_had_a_turn, dense_output=True, rtol=1e-10, atol=1e-12)

    def course(step):
        u, x = path.sol(step)
        theta = (1 - u) * slope(x) / (mean * x)
        degree = x * slope(x) / g(x)
        squared = theta**2 * x**2 * bend(x) / g(x) + theta * degree
        return np.array([people * (1 - u) * g(x), theta * degree, squared, (1 - theta) * degree])

    ties, alpha = people * mean / 2, people - path.t[-1]
    gamma = ties * (1 - path.y[1, -1] ** 2) - alpha
    return Theory(people, np.array([alpha, 0, gamma, ties - alpha - gamma, 0])), course


def paper_theory(people, mean, mean_square, closure="gaussian"):
    """The paper's moment equations with random pairing of the other tie ends, and their course."""

    def rates(_, state):
        left, first, second, assigned = state[:4]
        third = 3 * first * second - 2 * first**3 if closure == "gaussian" else (second / first) ** 3
        changes = [first**2 - 2 * second, first * second + second - 2 * second**2 / first - third, second]
        return [-1 - first, *np.divide(changes, left - 1 - first), first, second - first + first * assigned, assigned]

    def is_over(_, state):
        return min(state[0] - 1 - state[1] - 0.5, state[1] - 1e-6)

    is_over.terminal = True
    start = [people, mean, mean_square, 0, 0, 0, 0]
    path = solve_ivp(rates, [0, people], start, events=is_over, dense_output=True, rtol=1e-10, atol=1e-12)
    left, _, _, assigned, alpha, beta, gamma = path.y[:, -1]
    # Whoever is left has no unassigned neighbours, and becomes a source.
    gamma += left * assigned
    at_source, others = gamma / (beta + gamma), people * mean / 2 - alpha
    paired = others * np.array([2 * at_source * (1 - at_source), (1 - at_source) ** 2, at_source**2])
    return Theory(people, np.array([alpha, 0, *paired])), lambda step: path.sol(step)[:4]


def balanced(deterrence, home, f):
    """Shares of ties xᵢ xⱼ deterrenceᵢⱼ, where Sinkhorn's scaling gives each place the share f of tie ends."""
    kernel = deterrence * np.where(np.eye(len(f)), home, 1)
    x = f
    while not np.abs(x * (kernel @ x) / f - 1).max() < 1e-11:
        x = np.sqrt(x * f / (kernel @ x))
    return fold(np.outer(x, x) * kernel)


def gravity_law(places, exponent, home=1):
    distances = places.distances + np.eye(len(places)) * spacing(places) / 2
    return balanced(distances**-exponent, home, places.f)


def rank_law(places, exponent=0.75, home=3):
    ranks = np.array([[places.f[row <= distance].sum() for distance in row] for row in places.distances])
    return balanced((ranks * ranks.T) ** (-exponent / 2), home, places.f)


def radiation_law(places, home=1):
    nearer, no_farther = (
        np.array([[places.f[is_within(row, distance)].sum() for distance in row] for row in places.distances])
        for is_within in (np.less, np.less_equal)
    )
    brackets = np.where(nearer > 0, nearer, no_farther) * no_farther
    return balanced((brackets * brackets.T) ** -0.5, home, places.f)


def walk_law(places, q, local, siblings=0, sources=0):
    weights = [local * (1 - siblings), local * siblings, (1 - local) * sources, (1 - local) * (1 - sources), 0]
    return np.tensordot(weights, kinds_of_tie(places, places.f, q), 1)


LAWS = {"gravity": gravity_law, "rank": rank_law, "walk": walk_law, "radiation": radiation_law}


def parse_law(text):
    """The name and the parameters of a law as `--like` takes it."""
    name, _, settings = text.partition(":")
    return name, {key: float(value) for key, value in (part.split("=") for part in settings.split(",") if part)}


def law(text, places):
    name, parameters = parse_law(text)
    return LAWS[name](places, **parameters)
