"""What an expert would write in place of netplace, on a square grid of equal places.

    rivals.py compiled|networkx|floor|settling|eon EDGES [Q]

Prints the seconds of each stage as JSON. Neither starting Python nor compiling is counted, and nothing is written.
"""

import json
import random
import sys
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
import pyarrow.csv
import scipy.sparse
from numpy.typing import NDArray

SIDE = 56
Ints = NDArray[np.int32]
seconds: dict[str, float] = {}


def timed(stage: str, work: Callable[..., Any], *arguments: Any) -> Any:
    start = time.perf_counter()
    value = work(*arguments)
    seconds[stage] = min(seconds.get(stage, np.inf), time.perf_counter() - start)
    return value


def read(path: str) -> list[Ints]:
    layout = pyarrow.csv.ReadOptions(autogenerate_column_names=True), pyarrow.csv.ParseOptions(delimiter=" ")
    table = pyarrow.csv.read_csv(path, *layout, pyarrow.csv.ConvertOptions(column_types={"f0": "int32", "f1": "int32"}))
    return [column.to_numpy() for column in table.columns]


def neighbour_lists(left: Ints, right: Ints) -> Any:
    size = int(max(left.max(), right.max())) + 1
    ends = np.concatenate([left, right]), np.concatenate([right, left])
    return scipy.sparse.csr_array((np.ones(len(ends[0]), bool), ends), shape=(size, size))


@numba.njit
def assign(starts: Ints, friends: Ints, q: float) -> NDArray[np.int16]:
    homes = np.full(len(starts) - 1, -1, np.int16)
    for source in np.random.permutation(len(homes)):
        if homes[source] < 0:
            homes[source] = np.random.randint(SIDE * SIDE)
            for friend in friends[starts[source] : starts[source + 1]]:
                if homes[friend] < 0:
                    row, column = divmod(np.int64(homes[source]), SIDE)
                    while np.random.random() >= q:
                        while True:
                            way = np.random.randint(4)
                            down, across = row + (way == 0) - (way == 1), column + (way == 2) - (way == 3)
                            if 0 <= down < SIDE and 0 <= across < SIDE:
                                break
                        row, column = down, across
                    homes[friend] = row * SIDE + column
    return homes


@numba.njit
def count(left: Ints, right: Ints, homes: NDArray[np.int16]) -> Ints:
    ties = np.zeros((SIDE * SIDE, SIDE * SIDE), np.int32)
    for tie in range(len(left)):
        one, other = homes[left[tie]], homes[right[tie]]
        ties[min(one, other), max(one, other)] += 1
    return ties


@numba.njit
def look_up(left: Ints, right: Ints, homes: Ints) -> int:
    within = 0
    for tie in range(len(left)):
        within += homes[left[tie]] == homes[right[tie]]
    return within


def compiled(path: str, q: float) -> None:
    left, right = timed("read", read, path)
    tiny = neighbour_lists(left[:1] * 0, right[:1] * 0)
    count(left[:0], right[:0], assign(tiny.indptr, tiny.indices, q))
    graph = timed("build", neighbour_lists, left, right)
    homes = timed("assign", assign, graph.indptr, graph.indices, q)
    assert timed("tally", count, left, right, homes).sum() == len(left)


def transcribed(path: str, q: float) -> None:
    import networkx

    graph, grid = timed("read", networkx.read_edgelist, path), networkx.grid_2d_graph(SIDE, SIDE)
    places, homes = list(grid), {}

    def place_everybody() -> None:
        for source in random.sample(list(graph), len(graph)):
            if source not in homes:
                homes[source] = random.choice(places)
                for friend in graph[source]:
                    if friend not in homes:
                        homes[friend] = homes[source]
                        while random.random() >= q:
                            homes[friend] = random.choice(list(grid[homes[friend]]))

    timed("assign", place_everybody)
    timed("tally", lambda: Counter(tuple(sorted((homes[a], homes[b]))) for a, b in graph.edges))


def floor(path: str, _: float) -> None:
    left, right = read(path)
    homes = np.random.default_rng(1).integers(SIDE * SIDE, size=max(left.max(), right.max()) + 1, dtype=np.int32)
    for _ in range(10):
        timed("pass", look_up, left, right, homes)


def eon(path: str, _: float) -> None:
    import EoN
    import networkx

    graph, rng = networkx.read_edgelist(path, nodetype=int), np.random.default_rng(1)
    start, cases = time.perf_counter(), 0
    for _ in range(4):
        first = rng.choice(list(graph), 10, replace=False).tolist()
        cases += EoN.fast_SIR(graph, 0.3, 1, initial_infecteds=first, rng=rng)[-1][-1]
    seconds["case"] = (time.perf_counter() - start) / cases


if __name__ == "__main__":
    rival = {"compiled": compiled, "networkx": transcribed, "floor": floor, "eon": eon}[sys.argv[1]]
    rival(sys.argv[2], float(sys.argv[3]) if len(sys.argv) > 3 else 0.5)
    print(json.dumps(seconds))
