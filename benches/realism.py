"""How near each way of placing comes to the true homes of a located network. Needs the package, and scipy.

    realism.py FOLDER [WAY ...]

The folder has friends.csv (source,target), homes.csv (node,place), ties.csv (place_a,place_b,ties), places.csv
(fips or id,name,population,lat,lon) and, for the paper's rule, borders.csv (source,target). The first two letters of
a place's id are its state or country. Prints the tables of docs/guides/settle.md.
"""

import sys
import warnings
from pathlib import Path
from typing import Any

import netplace
import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse.csgraph import breadth_first_order, connected_components

Homes = NDArray[np.intp]
"""The row of each person's county in the table of places."""

WAYS = ["q = 0.75", "q = 1", "like rank", "like the fitted law", "like ties.csv", "a tenth known"]
BANDS_KM = [0, 50, 100, 200, 400, 800, 1600, 3200]
NEAR_KM = 100
CHANCE, CHANCE_ACROSS = 0.3, 0.01
EARLY_CASES, OUTBREAKS, CORDONS = 20, 1000, 40


def overlap(one: NDArray[np.intp], other: NDArray[np.intp]) -> float:
    size = max(one.max(), other.max()) + 1
    return float(np.minimum(np.bincount(one, minlength=size), np.bincount(other, minlength=size)).sum() / len(one))


class Truth:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.counties = pd.read_csv(folder / "places.csv", dtype={0: str}, keep_default_na=False)
        self.counties = self.counties.set_index(self.counties.columns[0])
        self.known = (
            pd.read_csv(folder / "homes.csv", dtype={"place": str}, keep_default_na=False).set_index("node").place
        )
        self.homes = self.counties.index.get_indexer(self.known)
        self.ends = np.array(
            [self.known.index.get_indexer(end) for _, end in pd.read_csv(folder / "friends.csv").items()]
        )
        self.early = self.early_cases()

    def place(self, way: str, seed: int) -> Homes:
        borders, places = self.folder / "borders.csv", self.folder / "places.csv"
        counties = netplace.Places(borders, places=places) if borders.exists() else netplace.Places(places)
        ties = self.folder / "ties.csv"
        options: dict[str, Any] = {"like": ties}
        if way.startswith("q = "):
            options = {"q": float(way.removeprefix("q = "))}
        elif way == "like rank":
            options = {"like": "rank"}
        elif way == "like the fitted law":
            options = {"like": netplace.fit(counties, ties=ties)}
        elif way == "a tenth known":
            options["known"] = self.known.sample(frac=0.1, random_state=seed)
        placed = netplace.embed(self.folder / "friends.csv", counties, seed=seed, no_report=True, **options).assignment
        return self.counties.index.get_indexer(placed.set_index("node").place[self.known.index])

    def transmitting(self, chances: float | NDArray[np.float64], rng: np.random.Generator) -> Any:
        """The network of those ties that would pass an infection on."""
        ends = self.ends[:, rng.random(self.ends.shape[1]) < chances]
        return scipy.sparse.csr_array((np.ones(ends.shape[1]), ends), shape=(len(self.homes),) * 2)

    def early_cases(self) -> NDArray[np.intp]:
        """A row for each outbreak: its index case, and the next ones by generation."""
        rng, rows = np.random.default_rng(1), []
        while len(rows) < OUTBREAKS:
            # Under new numbers, so that a person's friends come in no set order.
            people = rng.permutation(len(self.homes))
            network = self.transmitting(CHANCE, rng)[people][:, people]
            network = network + network.T
            for first in range(100):
                cases = people[breadth_first_order(network, first, return_predecessors=False)]
                if len(cases) > EARLY_CASES:
                    rows.append(cases[: EARLY_CASES + 1])
        return np.array(rows)

    def km(self, one: Homes, other: Homes) -> NDArray[np.float64]:
        lat, lon = np.radians(self.counties[["lat", "lon"]].to_numpy()).T
        across = np.cos(lat[one]) * np.cos(lat[other]) * np.sin((lon[one] - lon[other]) / 2) ** 2
        return 2 * 6371 * np.arcsin(np.sqrt(np.sin((lat[one] - lat[other]) / 2) ** 2 + across))

    def cordoned(self, homes: Homes) -> float:
        rng, (one, other) = np.random.default_rng(1), homes[self.ends]
        chances = np.where(one == other, CHANCE, CHANCE_ACROSS)
        pieces = (connected_components(self.transmitting(chances, rng), directed=False)[1] for _ in range(CORDONS))
        return float(np.mean([np.bincount(piece).max() for piece in pieces]) / len(homes))

    def measures(self, homes: Homes) -> dict[str, float]:
        states = pd.factorize(self.counties.index.str[:2])[0]
        lengths = [self.km(*each[self.ends]) for each in (homes, self.homes)]
        state_pairs = [np.sort(states[each[self.ends]], axis=0) for each in (homes, self.homes)]
        shares = np.bincount(homes, minlength=len(states)) / len(homes)
        return {
            "within": float(np.mean(np.equal(*homes[self.ends]))),
            "under 100 km": float(np.mean(lengths[0] < NEAR_KM)),
            "by distance": overlap(*(np.searchsorted(BANDS_KM, km) for km in lengths)),
            "by states": overlap(*(1000 * low + high for low, high in state_pairs)),
            "misplaced": float((shares - self.counties.population / self.counties.population.sum()).abs().sum() / 2),
            "near": float(np.mean(self.km(homes[self.early[:, :1]], homes[self.early[:, 1:]]) < NEAR_KM)),
            "cordoned": self.cordoned(homes),
            "no local friend": 1 - len(np.unique(self.ends[:, np.equal(*homes[self.ends])])) / len(homes),
        }


if __name__ == "__main__":
    warnings.simplefilter("ignore", netplace.NetplaceWarning)
    truth = Truth(Path(sys.argv[1]))
    rows = {"true homes": pd.Series(truth.measures(truth.homes))}
    for way in sys.argv[2:] or WAYS:
        rows[way] = pd.DataFrame([truth.measures(truth.place(way, seed)) for seed in (1, 2, 3)]).mean()
    print(pd.DataFrame(rows).T.round(3).to_string())
