"""Results, errors, interruption and storage, as Python users meet them."""

import _thread
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import netplace
import pytest
from pandas.testing import assert_frame_equal

ROOT = Path(__file__).parent.parent
A, B = "ws:n=400,k=6,p=0.1,seed=1", "voronoi:n=12,seed=1"
CALLS = {
    f"embed {A} {B} -q 0.5 --runs 5 --radius 2": lambda: netplace.embed(A, B, q=0.5, runs=5, radius=2, seed=1),
    f"embed {A} {B} --like rank --sweeps 40": lambda: netplace.embed(A, B, like="rank", sweeps=40, seed=1),
    f"expect {A} {B} -q 0.5": lambda: netplace.expect(A, B, q=0.5, seed=1),
    f"sweep {A} {B}": lambda: netplace.sweep(A, B, seed=1),
    f"calibrate {A} {B} -q 0.5": lambda: netplace.calibrate(A, B, q=0.5, seed=1),
    f"fit {B} --ties ties.csv --network {A}": lambda: netplace.fit(B, ties="ties.csv", network=A, seed=1),
    f"compare {A} {B} -q 0.5 --ties ties.csv": lambda: netplace.compare(A, B, q=0.5, ties="ties.csv", seed=1),
    f"spread {A} {B} -q 0.5 --beta 1 --gamma 1 --start-place 3": lambda: netplace.spread(
        A, B, q=0.5, beta=1, gamma=1, start_place=3, seed=1
    ),
    "reproduce --runs 4": lambda: netplace.reproduce(runs=4, seed=1),
}


def assert_same(one, other):
    assert (one.summary, list(one.tables)) == (other.summary, list(other.tables))
    for name in one.tables:
        assert_frame_equal(one.tables[name], other.tables[name], check_exact=True)


@pytest.mark.parametrize("line", CALLS, ids=lambda line: line.split()[0])
def test_each_function_equals_its_command_and_survives_storage(line, command):
    netplace.embed(A, B, q=0.5, seed=2).ties.to_csv("ties.csv", index=False)
    command(f"{line} --seed 1 --out cli")
    result = CALLS[line]()
    netplace.load("cli").save("copy", format="parquet")
    for other in [netplace.load("cli"), netplace.load("copy"), pickle.loads(pickle.dumps(result))]:
        assert_same(result, other)
        assert "<img" in other._repr_html_()
    assert result.record["sentences"][0] in repr(result)


def test_what_the_first_release_stored_still_opens():
    stored = ROOT / "tests" / "stored" / "version-1"
    result, network, places = pickle.loads((stored / "objects.pickle").read_bytes())
    assert_same(result, netplace.load(stored / "run"))
    again = netplace.embed(network, places, q=0.5, seed=1)
    assert result.summary.items() <= again.summary.items()
    for name, table in result.tables.items():
        assert_frame_equal(table, again.tables[name], check_exact=True)
    assert result.assignment.node.tolist() == ["=1+1", "ann", "bo", "cy"]


def test_a_stored_settled_result_still_opens():
    stored = ROOT / "tests" / "stored" / "version-2"
    result, network, places = pickle.loads((stored / "objects.pickle").read_bytes())
    assert_same(result, netplace.load(stored / "run"))
    again = netplace.embed(network, places, like="rank", seed=1)
    assert result.summary.keys() <= again.summary.keys()
    assert_frame_equal(result.populations, again.populations)
    assert result.assignment.node.tolist() == again.assignment.node.tolist() == ["=1+1", "ann", "bo", "cy"]


def test_a_count_may_be_written_as_a_whole_float():
    assert netplace.embed(A, B, q=1.0, runs=1e1, seed=1).summary == netplace.embed(A, B, q=1, runs=10, seed=1).summary
    with pytest.raises(netplace.UsageError, match="runs cannot be"):
        netplace.embed(A, B, q=1, runs=2.5)


def test_errors_are_typed_and_notices_are_warnings(tmp_path):
    cases = [
        (netplace.UsageError, "q is 2", {"q": 2}),
        (netplace.UsageError, "q is nan", {"q": float("nan")}),
        (netplace.UsageError, "runs cannot be -1", {"runs": -1}),
        (netplace.UsageError, "unmatched cannot be", {"unmatched": "maybe"}),
        (netplace.UsageError, "by label", {"attractiveness": [1, 2, 3]}),
        (netplace.UsageError, "settled", {"b": netplace.Places(B), "attractiveness": "degree"}),
        (netplace.UsageError, "comes first", {"a": netplace.Places(B)}),
        (netplace.InputError, 'unmatched="drop"', {"attractiveness": {1: 5}}),
        (FileNotFoundError, "no such file", {"a": "missing.csv"}),
        (netplace.OutputError, "in use", {"out": tmp_path.parent}),
        (MemoryError, "max_memory=", {"a": "er:n=1e8,k=10", "max_memory": "100M"}),
        (TypeError, "sed", {"sed": 1}),
    ]
    for kind, words, options in cases:
        with pytest.raises(kind, match=words):
            netplace.embed(**{"a": A, "b": B, "q": 0.5, **options})
    with pytest.warns(netplace.NetplaceWarning, match="self-loop") as caught:
        network = netplace.Network([(1, node) for node in range(500)])
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "self-loop" in netplace.embed(network, B, q=1).notices[0]


def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c():
    stages = []
    # Tests that run in the background are started with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        netplace.embed("er:n=20000,k=10", B, q=0.5, runs=10**9, progress=lambda *state: stages.append(state))
    assert all(done <= total or not total for _, done, total in stages)
    assert stages


def test_only_numpy_and_pandas_are_needed():
    others = ["scipy", "networkx", "pyarrow", "dask", "geopandas", "typing_extensions"]
    blocked = f"import sys; sys.modules.update(dict.fromkeys({others}))"
    code = f"{blocked}; import netplace; print(len(netplace.embed([(1, 2)], '{B}', q=1).assignment))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "2\n"
