"""SEIR with weights, a cordon and immunity by Gillespie's direct method, for many runs at once.

netplace uses shortest paths instead.
"""

from typing import NamedTuple

import networkx as nx
import numpy as np


class Epidemics(NamedTuple):
    """Arrays by run and person. A time is infinite for what never happens, and the generation is then −1."""

    infected: np.ndarray
    infectious: np.ndarray
    recovered: np.ndarray
    generation: np.ndarray

    def of(self, runs):
        return Epidemics(*(array[runs] for array in self))

    def final_sizes(self):
        return np.isfinite(self.infected).sum(axis=1)

    def states(self, times):
        """The people in each state, by run and time."""
        infected, infectious, recovered = ((events[:, :, None] <= times).sum(axis=1) for events in self[:3])
        return {
            "susceptible": self.infected.shape[1] - infected,
            "exposed": infected - infectious,
            "infectious": infectious - recovered,
            "recovered": recovered,
        }

    def peaks(self):
        """The most people infectious at once in each run, and when that is first reached."""
        onsets = np.sort(self.infectious, axis=1)
        moments = onsets[:, :, None]
        counts = np.sum((self.infectious[:, None] <= moments) & (moments < self.recovered[:, None]), axis=2)
        return counts.max(axis=1), onsets[np.arange(len(onsets)), counts.argmax(axis=1)]


def pick(weights, random):
    """A column of each row, in proportion to its weight."""
    sums = weights.cumsum(axis=1)
    return (sums <= random.random((len(sums), 1)) * sums[:, -1:]).sum(axis=1)


def simulate(
    network,
    homes,
    runs,
    random,
    *,
    beta,
    gamma,
    latent,
    index_cases,
    factor=1,
    cordon_from=0,
    cordon_until=np.inf,
    immune=0,
):
    """The cordon lies between people whose `homes` differ, and `immune` is each person's chance."""
    people = len(network)
    free = beta * nx.to_numpy_array(network, range(people))
    cordoned = free * np.where(homes[:, None] == homes, 1, factor)
    infected, infectious, recovered = np.full((3, runs, people), np.inf)
    generation, now = np.full((runs, people), -1), np.zeros(runs)
    is_immune = random.random((runs, people)) < immune
    is_index = (random.random((runs, people)) + is_immune).argsort(axis=1).argsort(axis=1) < index_cases
    infected[is_index], infectious[is_index], generation[is_index] = 0, 0, 0

    while (live := np.flatnonzero((np.isfinite(infected) & np.isinf(recovered)).any(axis=1))).size:
        is_exposed = np.isfinite(infected[live]) & np.isinf(infectious[live])
        is_infectious = np.isfinite(infectious[live]) & np.isinf(recovered[live])
        is_free = (now[live, None] < cordon_from) | (now[live, None] >= cordon_until)
        is_susceptible = np.isinf(infected[live]) & ~is_immune[live]
        force = np.where(is_free, is_infectious @ free, is_infectious @ cordoned) * is_susceptible
        rates = force + is_exposed / latent + is_infectious * gamma
        person, time = pick(rates, random), now[live] + random.exponential(1 / rates.sum(axis=1))

        # The rates change when the cordon begins or ends, so a run that would pass then stops there and draws again.
        change = np.select([now[live] < cordon_from, now[live] < cordon_until], [cordon_from, cordon_until], np.inf)
        happens = time < change
        now[live] = np.minimum(time, change)
        row = np.arange(len(live))
        for times, is_next in [(infected, force > 0), (infectious, is_exposed), (recovered, is_infectious)]:
            chosen = happens & is_next[row, person]
            times[live[chosen], person[chosen]] = time[chosen]

        new = happens & (force[row, person] > 0)
        infectors = pick((np.where(is_free, free[person], cordoned[person]) * is_infectious)[new], random)
        generation[live[new], person[new]] = generation[live[new], infectors] + 1
    return Epidemics(infected, infectious, recovered, generation)
