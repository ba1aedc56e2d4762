"""Workers in separate processes, on loopback, give the tables of one process."""

import os
import signal
import time

import dask.dataframe as dd
import netplace
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from pandas.testing import assert_frame_equal

A, B = "ba:n=5000,m=4,seed=1", "voronoi:n=40,seed=1"


def start():
    return LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50)


@pytest.fixture(scope="module")
def client():
    with start() as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def ties():
    """With repeats and reversals far apart, and a loop."""
    once = netplace.Network(A).ties
    again = once[::7].rename(columns={"source": "target", "target": "source"})
    return pd.concat([once, again, pd.DataFrame({"source": [9999], "target": [9999]})]).sample(
        frac=1, random_state=1, ignore_index=True
    )


def assert_same(one, other):
    assert list(one.tables) == list(other.tables)
    for name in one.tables:
        assert_frame_equal(one.tables[name], other.tables[name], check_exact=True)


@pytest.mark.parametrize(
    "options", [{"runs": 2}, {"runs": 11}, {"runs": 7, "redraw": True}, {"runs": 5, "radius": 2, "calibrate": True}]
)
def test_ensembles_and_sweeps(client, options):
    for function, q in [(netplace.embed, 0.3), (netplace.sweep, [0, 0.5])]:
        assert_same(function(A, B, q, seed=1, client=client, **options), function(A, B, q, seed=1, **options))


@pytest.mark.parametrize(("parts", "text", "runs"), [(1, False, 1), (3, True, 1), (11, False, 1), (4, False, 3)])
def test_any_partitioning(client, ties, parts, text, runs):
    ties, options = (
        ties.astype(str) if text else ties,
        {"q": 0.5, "runs": runs, "nodes": ["20000" if text else 20000], "seed": 1},
    )
    spread_out, local = (
        netplace.embed(dd.from_pandas(ties, npartitions=parts), B, client=client, **options),
        netplace.embed(ties, B, **options),
    )
    assert_same(spread_out, local)
    assert_same(netplace.embed(ties, B, out_of_core=True, **options), local)
    assert spread_out.summary == local.summary
    assert spread_out.notices[-1] == local.notices[0]


@pytest.mark.parametrize("kind", [str, int])
def test_categorical_labels_keep_their_type(client, ties, kind):
    table = dd.from_pandas(ties.astype(kind), npartitions=3).astype("category")
    assert_same(
        netplace.embed(table, B, q=0.5, seed=1, client=client), netplace.embed(ties.astype(kind), B, q=0.5, seed=1)
    )


def test_settling_many_times(client):
    options = {"like": netplace.embed(A, B, q=0.9, seed=2).ties, "known": {1: 5}, "sweeps": 5, "runs": 5, "seed": 1}
    assert_same(netplace.embed(A, B, client=client, **options), netplace.embed(A, B, **options))


def test_a_real_network_in_a_parquet_folder(client, data, tmp_path):
    path, b = data / "social/email-Enron.txt.gz", data / "located/NY_counties_2011.geojson"
    table = dd.from_pandas(pd.read_csv(path, sep="\t", comment="#", names=["from", "to"]), npartitions=5)
    dd.concat([table, table[table["to"] < 0]]).to_parquet(tmp_path / "parts")
    local = netplace.embed(path, b, q=0.1, seed=1)
    assert_same(netplace.embed(tmp_path / "parts", b, q=0.1, seed=1, out_of_core=True), local)
    assert_same(netplace.embed(tmp_path / "parts", b, q=0.1, seed=1, client=client, out=tmp_path / "run"), local)
    assert_frame_equal(dd.read_parquet(tmp_path / "run/assignment.parquet").compute(), local.assignment)
    assert_same(netplace.load(tmp_path / "run"), local)


def test_what_cannot_run_in_parts_is_refused_before_any_work(client, ties):
    unreadable = dd.from_pandas(ties, npartitions=2).map_partitions(lambda part: 1 / 0, meta=ties[:0])
    with pytest.raises(netplace.UsageError, match="in parts on a cluster"):
        netplace.embed(unreadable, B, q=0.5, radius=2, client=client)
    with pytest.raises(netplace.UsageError, match="compute"):
        netplace.sweep(unreadable, B, client=client)
    with pytest.raises(netplace.InputError, match="lacks an end"):
        netplace.embed(dd.from_pandas(ties.replace(9999, np.nan), npartitions=2), B, q=0.5, client=client)


def test_parts_of_a_table_are_read_by_its_header(client):
    first = pd.DataFrame({"u1": [1, 2], "u2": [2, 3], "year": [2020, 2021]})

    def table(second):
        return dd.from_map(lambda part: part, [first, second], meta=first[:0], enforce_metadata=False)

    shuffled = netplace.embed(table(first[["year", "u2", "u1"]]), B, q=0.5, seed=1, client=client)
    assert shuffled.assignment.node.tolist() == [1, 2, 3]
    with pytest.raises(netplace.InputError, match="give all parts the same"):
        netplace.embed(table(first.rename(columns={"u1": "age"})), B, q=0.5, client=client)


class KillOnce(WorkerPlugin):
    """Kills the worker that is first to start its `nth` answer."""

    def __init__(self, mark, nth):
        self.mark, self.left = mark, nth

    def transition(self, key, start, finish, **_):
        self.left -= finish == "executing" and str(key).startswith("answer")
        if self.left == 0:
            try:
                self.mark.touch(exist_ok=False)
            except FileExistsError:
                return
            time.sleep(0.05)
            os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("partitioned", [False, True])
def test_killing_a_worker_changes_nothing(ties, tmp_path, partitioned):
    options = {"q": 0.5, "runs": 1 if partitioned else 40, "seed": 1}
    with start() as cluster, Client(cluster) as client:
        client.register_plugin(KillOnce(tmp_path / "killed", 10 if partitioned else 1))
        result = netplace.embed(
            dd.from_pandas(ties, npartitions=6) if partitioned else ties, B, client=client, **options
        )
    assert (tmp_path / "killed").exists()
    assert_same(result, netplace.embed(ties, B, **options))
