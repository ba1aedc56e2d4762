"""Measures the runs past memory and on a cluster, and Python against the command. Needs the package and Dask.

The largest run takes 16 GB of disk and 9 GB of memory for a few minutes.
"""

import argparse
import multiprocessing
import os
import shutil
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import harness


def timed(call: Callable[[], object]) -> harness.Work:
    def work() -> harness.Cost:
        start = time.perf_counter()
        call()
        return harness.Cost(time.perf_counter() - start, 0, "")

    return work


def seconds(*works: harness.Work) -> list[float]:
    return [cost.seconds for cost in harness.side_by_side(*works)]


def past_memory() -> None:
    os.mkdir("parts")
    for part in range(10):
        writer = multiprocessing.Process(target=write_part, args=(part,))
        writer.start()
        writer.join()
    flags = "-q", 0.5, "--seed", 1, "--quiet", "--no-report", "--scratch", "."
    for budget in ("2G", "20G"):
        cost = harness.measure(
            harness.NETPLACE, "embed", "parts", harness.GRID, *flags, "--max-memory", budget, "--out", budget
        )
        print(f"500 million ties in {budget}: {cost.seconds:.1f} s, {cost.gigabytes:.2f} GB at the peak", flush=True)
    for table in ("assignment", "populations", "ties"):
        harness.measure("cmp", f"2G/{table}.csv", f"20G/{table}.csv")
    for folder in ("parts", "2G", "20G"):
        shutil.rmtree(folder)


def write_part(part: int) -> None:
    import numpy as np

    harness.write_ends(Path(f"parts/{part}.txt"), np.random.default_rng(part).integers(5 * 10**7, size=(2, 5 * 10**7)))


def in_python() -> None:
    import netplace
    import numpy as np
    from distributed import Client, LocalCluster

    warnings.simplefilter("ignore", netplace.NetplaceWarning)
    path = harness.edges(10**6)
    ties = np.loadtxt(path, dtype=np.int64)
    embed = partial(netplace.embed, ties, harness.GRID, 0.5, seed=1)
    call, frames, command = seconds(timed(embed), timed(lambda: dict(embed().tables)), harness.embed(path))
    print(f"5 million ties: {call:.2f} s from an array, {frames:.2f} s with DataFrames, {command:.2f} s from a file")

    many = partial(netplace.embed, netplace.Network(ties), harness.GRID, 0.5, runs=200, seed=1, no_report=True)
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        spread, local = seconds(timed(partial(many, client=client)), timed(partial(many, threads=2)))
    print(f"200 runs: {spread:.1f} s on two workers, {local:.1f} s on two threads")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["memory", "python"])
    part = parser.parse_args().part
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        past_memory() if part == "memory" else in_python()
