"""The small networks and maps that these tests give to netplace, as arrays for the references and as files."""

from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import Delaunay, distance_matrix

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True, eq=False)
class Map:
    """Places in label order. `axes` names the two coordinates, and is empty for a map without any."""

    name: str
    labels: list[str]
    borders: np.ndarray
    census: np.ndarray
    points: np.ndarray | None = None
    axes: tuple[str, ...] = ()

    def __str__(self):
        """The map as the command line takes it."""
        return f"{self.name}_borders.csv --places {self.name}.csv"

    def __len__(self):
        return len(self.labels)

    @property
    def f(self):
        return self.census / self.census.sum()

    @property
    def regions(self):
        return np.arange(len(self)) % 3

    @property
    def young(self):
        return self.census * (4 + self.regions) // 10

    @property
    def vaccinated(self):
        return self.regions / 4

    @property
    def unit(self):
        return {("lon", "lat"): "km", ("x", "y"): "map units", (): "hops"}[self.axes]

    @cached_property
    def hops(self):
        return shortest_path(self.borders, unweighted=True)

    @cached_property
    def distances(self):
        if self.unit == "hops":
            return self.hops
        if self.unit == "map units":
            return distance_matrix(self.points, self.points)
        lon, lat = np.radians(self.points.T)
        north, east = lat[:, None] - lat, lon[:, None] - lon
        haversine = np.sin(north / 2) ** 2 + np.outer(np.cos(lat), np.cos(lat)) * np.sin(east / 2) ** 2
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))

    def index(self, labels):
        return np.array([self.labels.index(str(label)) for label in labels], dtype=int)

    def write(self, folder):
        table = {"id": self.labels, "name": [f"Town {label}" for label in self.labels], "population": self.census}
        table["state"] = [f"s{region}" for region in self.regions]
        table |= {"young": self.young, "old": self.census - self.young, "vaccinated": self.vaccinated}
        table |= {axis: self.points[:, at] for at, axis in enumerate(self.axes)}
        pd.DataFrame(table).to_csv(folder / f"{self.name}.csv", index=False)
        borders = [(self.labels[a], self.labels[b]) for a, b in np.argwhere(np.triu(self.borders))]
        write_edges(borders, folder / f"{self.name}_borders.csv")


def write_edges(edges, path):
    pd.DataFrame(list(edges), columns=["source", "target"]).to_csv(path, index=False)


def twelve_places(name, axes):
    """The same random triangulation each time, with coordinates of one kind or none."""
    random = np.random.default_rng(5)
    points = random.uniform([2, 44], [11, 50], (12, 2)).round(3)
    borders = np.zeros((12, 12))
    for triangle in Delaunay(points).simplices:
        borders[np.ix_(triangle, triangle)] = 1
    np.fill_diagonal(borders, 0)
    census = random.permutation(np.arange(3, 15)) * 1000 + 37
    return Map(name, [f"p{at:02}" for at in range(12)], borders, census, points if axes else None, axes)


GLOBE = twelve_places("globe", ("lon", "lat"))
PLANE = twelve_places("plane", ("x", "y"))
BARE = twelve_places("bare", ())
MAPS = [GLOBE, PLANE, BARE]

PATH_OF_THREE = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
PATH = Map("path", ["x", "y", "z"], PATH_OF_THREE, np.array([5, 3, 2]))
# Every odd step of a walk ends at y, which so cannot be kept small.
BOTTLENECK = Map("bottleneck", ["x", "y", "z"], PATH_OF_THREE, np.array([69, 1, 30]))

# Nodes are 0, 1, 2, … here, and labelled 1, 2, 3, … in the files.
HAND = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])
FRIENDS = nx.connected_watts_strogatz_graph(300, 6, 0.2, seed=1)
VILLAGE = nx.powerlaw_cluster_graph(78, 2, 0.3, seed=1)
# Each household is one star, whoever comes first, so the theory of this network has no sampling error.
HOUSEHOLDS = nx.caveman_graph(150, 6)
NETWORKS = {"hand.csv": HAND, "friends.csv": FRIENDS, "village.csv": VILLAGE, "households.csv": HOUSEHOLDS}

# On the twelve places, no two of which have as many residents.
VILLAGE_HOMES = np.random.default_rng(1).permutation(np.repeat(np.arange(12), np.arange(1, 13)))

# Of `FRIENDS`: households of two, and then of three, and then people who live alone.
HOMES = np.concatenate([np.arange(120) // 2, 100 + np.arange(120) // 3, 200 + np.arange(60)])
IS_OLD = np.random.default_rng(1).random(len(FRIENDS)) < 0.5
HOURS = {tie: 0.25 * (1 + sum(tie) % 7) for tie in VILLAGE.edges}


def write_all(folder):
    ages = np.where(IS_OLD, "old", "young")
    people = pd.DataFrame({"node": np.arange(len(FRIENDS)) + 1, "home": HOMES, "age": ages})
    people.to_csv(folder / "residents.csv", index=False)
    people[: len(VILLAGE)].to_csv(folder / "villagers.csv", index=False)
    # Each tie's hours come in two rows.
    rows = [row for (a, b), hours in HOURS.items() for row in [(a + 1, b + 1, 0.125), (b + 1, a + 1, hours - 0.125)]]
    pd.DataFrame(rows, columns=["source", "target", "hours"]).to_csv(folder / "hours.csv", index=False)
    for places in [*MAPS, PATH, BOTTLENECK]:
        places.write(folder)
    for name, network in NETWORKS.items():
        write_edges(np.array(network.edges) + 1, folder / name)
