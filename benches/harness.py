"""Times commands in turns, and makes the files that they read."""

import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
NETPLACE = ROOT / "target/release/netplace"
GRID, LARGE_GRID = "grid:rows=56,cols=56", "grid:rows=292,cols=292"
REPEATS = 3


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    output: str


def measure(*command: object) -> Cost:
    start = time.perf_counter()
    child = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, text=True)
    output = child.stdout.read() if child.stdout else ""
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9, output)


Work = Callable[[], Cost]


def command(*words: object) -> Work:
    """From starting the program to written tables."""

    def work() -> Cost:
        cost = measure(NETPLACE, *words, "--seed", 1, "--quiet", "--json", "--no-report", "--out", "out")
        shutil.rmtree("out")
        return cost

    return work


def embed(a: object, b: object = GRID, *flags: object, q: float = 0.5) -> Work:
    return command("embed", a, b, "-q", q, *flags)


def rival(name: str, path: Path, stages: tuple[str, ...] = ()) -> Work:
    def work() -> Cost:
        cost = measure(sys.executable, ROOT / "benches/rivals.py", name, path)
        return cost._replace(
            seconds=sum(took for stage, took in json.loads(cost.output).items() if stage in stages or not stages)
        )

    return work


def side_by_side(*works: Work) -> list[Cost]:
    """The median of each. They take turns, so that a slow minute of the machine falls on all alike."""
    rounds = [[work() for work in works] for _ in range(REPEATS)]
    return [sorted(costs)[REPEATS // 2] for costs in zip(*rounds, strict=True)]


def write(path: Path, nodes: int, kind: str) -> None:
    import numpy as np
    import pyarrow as pa
    import pyarrow.parquet

    rng = np.random.default_rng(1)
    if kind == "ba":
        measure(NETPLACE, "generate", f"ba:n={nodes},m=5", "--seed", 1, "--quiet", "--out", "ba.parquet")
        ends = np.array([column.to_numpy() for column in pyarrow.parquet.read_table("ba.parquet").columns]) - 1
        ends = rng.permutation(nodes)[ends[:, rng.permutation(ends.shape[1])]]
        os.remove("ba.parquet")
    elif kind == "towns":
        # 55% of ties lie inside circles of 50 people, 25% inside towns of 5,000, and the rest anywhere.
        first, group = (
            rng.integers(nodes, size=5 * nodes),
            rng.choice([50, 5000, nodes], 5 * nodes, p=[0.55, 0.25, 0.2]),
        )
        ends = rng.permutation(nodes)[[first, (first // group * group + rng.integers(group)) % nodes]]
    elif kind in ("star", "ring"):
        others = np.arange(1, nodes)
        ends = np.array([others, others - 1 if kind == "ring" else 0 * others])
    else:
        ends = rng.integers(nodes, size=(2, 5 * nodes))
    if kind == "sparse":
        ends = (10**11 + rng.choice(9 * 10**11, nodes, replace=False))[ends]
    names = pa.array([f"user{node:x}" for node in rng.permutation(nodes).tolist()]) if kind == "text" else None
    write_ends(path, ends if names is None else [names.take(end) for end in ends])


def write_ends(path: Path, ends: Iterable[object]) -> None:
    import pyarrow.csv

    options = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ", quoting_style="none")
    pyarrow.csv.write_csv(pyarrow.table(list(ends), names=["a", "b"]), path, options)


def edges(nodes: int, kind: str = "er") -> Path:
    """A file with five ties for each node, in random order; or a star or a ring."""
    path = Path(f"{kind}-{nodes}.txt")
    if not path.exists():
        # In a process of its own, since a child's peak memory starts from its parent's.
        writer = multiprocessing.Process(target=write, args=(path, nodes, kind))
        writer.start()
        writer.join()
        os.sync()
    return path


def rough_polygons(count: int) -> Path:
    """A tiling whose cells were each drawn alone: some 25 vertices to a cell, and none in common."""
    path = Path(f"rough-{count}.geojson")
    if not path.exists():
        measure(NETPLACE, "generate", f"voronoi:n={count}", "--seed", 1, "--quiet", "--out", path)
        writer = multiprocessing.Process(target=roughen, args=(path, count))
        writer.start()
        writer.join()
    return path


def roughen(path: Path, count: int) -> None:
    import numpy as np
    import shapely

    rng, width = np.random.default_rng(1), count**-0.5
    cells = shapely.segmentize(shapely.get_parts(shapely.from_geojson(path.read_text())), width / 5)
    rings = shapely.get_exterior_ring(cells)
    points, owners = shapely.get_coordinates(rings, return_index=True)
    moved = points + rng.uniform(-1e-4, 1e-4, points.shape) * width
    is_closing = np.diff(owners, append=count) != 0
    cells = shapely.polygons(shapely.linearrings(moved[~is_closing], indices=owners[~is_closing]))
    features = (
        f'{{"type":"Feature","id":"p{at}","geometry":{cell}}}' for at, cell in enumerate(shapely.to_geojson(cells))
    )
    path.write_text(f'{{"type":"FeatureCollection","features":[{",".join(features)}]}}')


def families(nodes: int, places: Path) -> tuple[Path, Path, Path]:
    """The ties, the people and the census of a population with households of one to seven, in five strata."""
    paths = Path(f"families-{nodes}.txt"), Path(f"people-{nodes}.csv"), Path(f"census-{nodes}.csv")
    if not paths[-1].exists():
        writer = multiprocessing.Process(target=write_families, args=(nodes, places, *paths))
        writer.start()
        writer.join()
    return paths


def write_families(nodes: int, places: Path, ties: Path, people: Path, census: Path) -> None:
    import numpy as np
    import pandas as pd

    rng = np.random.default_rng(1)
    sizes = rng.choice(np.arange(1, 8), nodes, p=[0.28, 0.35, 0.15, 0.13, 0.06, 0.02, 0.01])
    home = np.repeat(np.arange(nodes), sizes)[:nodes]
    is_head = np.diff(home, prepend=-1) > 0
    age = np.where(is_head, rng.integers(2, 5, nodes), rng.integers(5, size=nodes))
    at_home = [np.flatnonzero(home[step:] == home[:-step]) + np.array([[0], [step]]) for step in range(1, 7)]
    # The other ties are those of people in towns.
    first, group = rng.integers(nodes, size=4 * nodes), rng.choice([50, 5000, nodes], 4 * nodes, p=[0.55, 0.25, 0.2])
    ends = np.hstack([*at_home, [first, (first // group * group + rng.integers(group)) % nodes]])
    labels = rng.permutation(nodes)
    write_ends(ties, labels[ends[:, rng.permutation(ends.shape[1])]])
    pd.DataFrame({"node": labels, "home": home, "age": np.char.add("band", age.astype(str))}).to_csv(
        people, index=False
    )
    table = pd.read_csv(places, dtype={"id": str})
    for band, share in enumerate(np.bincount(age) / nodes):
        table[f"band{band}"] = table["population"] * share * rng.uniform(0.85, 1.15, len(table))
    table.to_csv(census, index=False)
