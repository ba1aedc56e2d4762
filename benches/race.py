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
    Cost,
    Work,
    command,
    edges,
    embed,
    families,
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
    def settle(a: Path, *b: object) -> Work:
        return command("embed", a, *b, "--like", "rank")

    def described(cost: Cost) -> str:
        summary = json.loads(cost.output)
        return f"{summary['sweeps']} sweeps, overlap {summary['distance_overlap']:.3f}"

    star, ring = side_by_side(*(settle(edges(100_000, kind), GRID) for kind in ("star", "ring")))
    row("settling a star of 100,000 against a ring", star.seconds, ring.seconds, "s")
    towns = edges(nodes // 10, "towns")
    fine = settle(towns, LARGE_GRID)()
    row(f"settling {nodes // 10:,} people in towns on 85,264 places ({described(fine)})", fine.seconds, None, "s")
    row("its peak memory", fine.gigabytes, None, "GB")
    if has_data():
        folder = DATA / "located/brightkite"
        counties = folder / "borders.csv", "--places", folder / "places.csv"
        small, large = side_by_side(settle(towns, *counties), settle(edges(nodes, "towns"), *counties))
        row(f"the same people on the counties ({described(small)})", small.seconds, None, "s")
        row(f"10 times the people ({described(large)})", large.seconds, small.seconds, "s")
        row("its peak memory", large.gigabytes, small.gigabytes, "GB")
        worst = settle(edges(nodes // 10), *counties)()
        row(f"Erdős–Rényi against towns ({described(worst)})", worst.seconds, small.seconds, "s")
        [cost] = side_by_side(command("embed", folder / "friends.csv", *counties, "--like", folder / "ties.csv"))
        row("settling Brightkite like its ties, files to tables", cost.seconds, None, "s")


def households(nodes: int) -> None:
    if has_data():
        folder = DATA / "located/brightkite"
        ties, people, census = families(nodes // 10, folder / "places.csv")
        call = "embed", ties, folder / "borders.csv", "--places", census, "--nodes", people, "--like", "rank"
        together, alone = side_by_side(command(*call, "--households", "home", "--strata", "age"), command(*call))
        summary = json.loads(together.output)
        quality = (
            f"overlap {summary['distance_overlap']:.3f}, census missed by {summary['largest_stratum_miss']:.1f} at most"
        )
        row(
            f"{nodes // 10:,} people in households and five strata ({quality}), against without",
            together.seconds,
            alone.seconds,
            "s",
        )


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
    part.__name__: part for part in (one_run, ensembles, settling, households, epidemics, borders)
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
