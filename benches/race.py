"""Runs netplace and its rivals side by side, and prints a table of times, peak memory and ratios."""

import argparse
import json
import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import (
    GRID,
    LARGE_GRID,
    NETPLACE,
    ROOT,
    Work,
    command,
    edges,
    embed,
    measure,
    rival,
    rough_polygons,
    side_by_side,
)

DATA = Path(os.environ.get("NETPLACE_DATA", ROOT.parent / "shared/data")).resolve()


def row(work: str, ours: float, other: float | None, unit: str, *, faster: bool = False) -> None:
    ratio = "" if other is None else f"{other / ours:.1f} × faster" if faster else f"{ours / other:.2f} ×"
    against = "" if other is None else f"{other:,.{0 if other > 99 else 2}f} {unit}"
    print(f"| {work} | {ours:.3g} {unit} | {against} | {ratio} |", flush=True)


def has_data() -> bool:
    if not DATA.is_dir():
        print(f"Skipped a run on public data: there is none at {DATA}.")
    return DATA.is_dir()


def one_run(nodes: int) -> None:
    large, small, others = edges(nodes), edges(nodes // 10), [edges(nodes, kind) for kind in ("text", "sparse", "ba")]
    works = embed(large), rival("compiled", large), embed(large, q=1e-6), embed(small), *map(embed, others)
    ours, theirs, endless, tenth, text, sparse, hubs = side_by_side(*works)
    row(f"{5 * nodes:,} ties, text to tables, against compiled", ours.seconds, theirs.seconds, "s", faster=True)
    row("its peak memory", ours.gigabytes, theirs.gigabytes, "GB")
    row("10 times the ties: time", ours.seconds, tenth.seconds, "s")
    row("10 times the ties: memory", ours.gigabytes, tenth.gigabytes, "GB")
    row("text labels against dense integers", text.seconds, ours.seconds, "s")
    row("sparse 12-digit ids against dense integers", sparse.seconds, ours.seconds, "s")
    row("Barabási–Albert against Erdős–Rényi", hubs.seconds, ours.seconds, "s")
    row("q = 1e-6 against 0.5, 3,136 places", endless.seconds, ours.seconds, "s")
    endless, short = side_by_side(embed(large, LARGE_GRID, q=1e-6), embed(large, LARGE_GRID))
    row("the same on 85,264 places", endless.seconds, short.seconds, "s")
    two, one = side_by_side(*(embed(large, GRID, "--threads", threads) for threads in (2, 1)))
    row("2 threads against 1", two.seconds, one.seconds, "s", faster=True)


def ensembles(nodes: int) -> None:
    small, stages = edges(nodes // 10), ("assign", "tally")
    ours = [embed(small, GRID, "--runs", runs) for runs in (120, 20)]
    costs = side_by_side(*ours, rival("compiled", small, stages), rival("floor", small))
    many, few, compiled, floor = (1000 * cost.seconds for cost in costs)
    more = (many - few) / 100
    row(f"one more run, {nodes // 10:,} nodes, against compiled", more, compiled, "ms", faster=True)
    row("the same against NetworkX", more, 1000 * rival("networkx", small, stages)().seconds, "ms", faster=True)
    row("the same against the floor on one core", more, floor, "ms")
    if has_data():
        counties = (
            DATA / "places/county_adjacency.txt",
            "--places",
            DATA / "places/us_counties.csv",
            "--unmatched",
            "drop",
        )
        [cost] = side_by_side(embed(DATA / "social/facebook_combined.txt", *counties, "--runs", 1000))
        row("1,000 runs of ego-Facebook on the US counties", cost.seconds, None, "s")


def settling(nodes: int) -> None:
    def settle(a: Path, sweeps: int, b: str = GRID) -> Work:
        return command("embed", a, b, "--like", "rank", "--sweeps", sweeps)

    small, large = edges(nodes // 10), edges(nodes)
    works = settle(small, 20), settle(small, 0), rival("settling", small), settle(large, 4), settle(large, 0)
    small_some, small_none, compiled, large_some, large_none = side_by_side(*works)
    sweep = (small_some.seconds - small_none.seconds) / 20
    row(f"a sweep of settling, {nodes // 10:,} nodes, against compiled", sweep, compiled.seconds, "s", faster=True)
    row("a sweep of 10 times the nodes", (large_some.seconds - large_none.seconds) / 4, sweep, "s")
    row("its peak memory", large_some.gigabytes, None, "GB")
    row(f"peak memory for {nodes // 10:,} nodes on 85,264 places", settle(small, 2, LARGE_GRID)().gigabytes, None, "GB")
    if has_data():
        folder = DATA / "located/brightkite"
        inputs = folder / "friends.csv", folder / "borders.csv", "--places", folder / "places.csv"
        [cost] = side_by_side(command("embed", *inputs, "--like", folder / "ties.csv"))
        row("settling Brightkite like its ties, files to tables", cost.seconds, None, "s")


def epidemics(_: int) -> None:
    if has_data():
        enron, runs = DATA / "social/email-Enron.txt.gz", 1000
        disease = "--beta", 0.3, "--gamma", 1, "--first-cases", 10, "--runs", runs
        ours, theirs = side_by_side(command("spread", enron, "voronoi:n=50", "-q", 0.5, *disease), rival("eon", enron))
        per_case = ours.seconds / (runs * json.loads(ours.output)["final_size"])
        row("a case of SIR on email-Enron, against EoN", 1e6 * per_case, 1e6 * theirs.seconds, "µs", faster=True)


def borders(_: int) -> None:
    works = [partial(measure, NETPLACE, "inspect", rough_polygons(count), "--quiet") for count in (85_000, 8_500)]
    many, few = side_by_side(*works)
    row("borders of 85,000 polygons with no vertex in common, against 8,500", many.seconds, few.seconds, "s")


PARTS: dict[str, Callable[[int], None]] = {
    part.__name__: part for part in (one_run, ensembles, settling, epidemics, borders)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    parser.add_argument("--nodes", type=int, default=10_000_000, help="of the large network")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the generated files for next time")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(arguments.keep or scratch)
        print("| work | netplace | against | ratio |\n|---|---|---|---|")
        for name in arguments.only:
            PARTS[name](arguments.nodes)
