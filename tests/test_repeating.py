"""The command line repeats a run of Python's from its `run.json` alone."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import netplace
import pytest

FILES = Path(__file__).parent / "released" / "files"


def command_line(record):
    options = {**record["parameters"], "seed": record["seed"]}
    words = [record["command"], *[options.pop(key) for key in ("a", "b") if key in options]]
    for group in [key for key in options if key.endswith("_file")]:
        options |= {f"{group.removesuffix('_file')}_{key}": value for key, value in options.pop(group).items()}
    for key, value in options.items():
        flag = "--" + key.replace("_", "-")
        if key.endswith("header"):
            words += [flag, "yes" if value else "no"]
        elif value is not None:
            words += [flag] if value is True else [flag, str(value)]
    return words


def assert_repeats(result, folder):
    result.save(folder / "first", no_report=True)
    words = command_line(json.loads((folder / "first" / "run.json").read_text()))
    subprocess.run([sys.executable, "-m", "netplace", *words, "--no-report", "--out", folder / "again"], check=True)
    first, again = (
        {file.name: file.read_bytes() for file in (folder / name).glob("*.csv")} for name in ("first", "again")
    )
    assert first
    assert first == again


def from_files():
    people = netplace.Network(FILES / "friends.csv", nodes=FILES / "people.csv", a_header=False)
    table = {"places": FILES / "other_places.csv", "unmatched": "drop", "places_decimal": ","}
    return people, netplace.Places(FILES / "borders.csv", border_weight="length", **table)


def from_generators():
    """One seed is drawn and one is given, and neither is the run's."""
    return netplace.Network("er:n=200,k=4"), netplace.Places("voronoi:n=8", attractiveness="degree", seed=7)


@pytest.mark.parametrize("prepare", [from_files, from_generators])
def test_a_run_on_prepared_inputs_is_repeated(prepare, tmp_path):
    people, places = pickle.loads(pickle.dumps(prepare()))
    assert_repeats(netplace.embed(people, places, q=0.3), tmp_path)


def test_redrawn_networks_are_repeated(tmp_path):
    assert_repeats(netplace.embed(*from_generators(), q=0.3, runs=3, redraw=True), tmp_path)


def test_a_fit_is_repeated(tmp_path):
    places = netplace.Places(FILES / "areas.geojson", contiguity="rook")
    assert_repeats(
        netplace.fit(places, ties=FILES / "observed.csv", network=netplace.Network("er:n=200,k=4")), tmp_path
    )


def test_the_threads_and_strictness_of_a_preparation_are_not_the_runs():
    places = netplace.Places("voronoi:n=8,seed=3", threads=1, strict=True)
    parameters = netplace.embed("ring:n=30", places, q=0.3, seed=1).record["parameters"]
    assert (parameters["b"], parameters["seed"]) == ("voronoi:n=8,seed=3", 1)
    assert parameters.keys().isdisjoint({"threads", "strict"})
