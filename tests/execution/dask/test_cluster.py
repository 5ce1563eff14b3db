"""On a real cluster of worker processes."""

import os
import signal
import time
from contextlib import contextmanager

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import SchedulerPlugin
from pandas.testing import assert_frame_equal

import cugraph_tc as tc
from cugraph_tc._execution.dask import cluster as resources
from cugraph_tc._execution.dask import planning, truss
from cugraph_tc._execution.dask.keys import colors_of
from cugraph_tc._execution.dask.settings import Settings
from tests.execution.dask.conftest import frame_of, from_parts, largest_task, opened, spread
from tests.support import oracle
from tests.support.graphs import random_rows

# Dask gives strings a dtype of its own.
SAME = {"check_exact": True, "check_dtype": False}


def rows_with(ids):
    rows = random_rows(2, largest=80) + random_rows(3)
    return rows if ids == "integer" else [(f"v{u}", f"v{v}") for u, v in rows]


@pytest.mark.parametrize(
    ("colors", "ids"),
    [
        (1, "string"),
        (2, "integer"),
        pytest.param(3, "integer", marks=pytest.mark.smoke),
        pytest.param(3, "string", marks=pytest.mark.smoke),
        (5, "integer"),
    ],
)
def test_results_are_exact(client, colors, ids):
    rows = rows_with(ids)
    frame = frame_of(rows).assign(tag=range(len(rows)))
    frame.index = np.arange(len(rows)) % 7
    edges = spread(frame)
    assert not edges.known_divisions

    counted = tc.edge_triangles(edges, colors=colors)
    parts = dask.compute(*counted.to_delayed())
    assert list(map(len, parts)) == edges.map_partitions(len).compute().tolist()
    assert_frame_equal(pd.concat(parts), frame.assign(triangles=oracle.row_counts(rows)))

    table = tc.clustering(edges, colors=colors).compute()
    assert_frame_equal(table, tc.clustering(frame), check_exact=True)
    assert dict(zip(table.vertex, table.triangles, strict=True)) == oracle.vertex_counts(rows)

    listed = tc.list_triangles(edges, colors=colors).compute().to_numpy().tolist()
    assert sorted(listed) == sorted(map(sorted, oracle.triangles(rows)))
    assert tc.total_triangles(edges, colors=colors) == len(listed)


def test_summaries_and_cross_check(client):
    frame = frame_of(rows_with("integer"))
    edges = spread(frame)
    assert tc.transitivity(edges, colors=3) == tc.transitivity(frame)
    assert tc.average_clustering(edges, colors=3) == tc.average_clustering(frame)
    report = tc.cross_check(edges, colors=3)
    assert report.ok and report.triangles == len(oracle.triangles(rows_with("integer")))


@pytest.mark.parametrize(("colors", "share"), [(1, 1), (2, 1), (3, 6 / 9), (5, 6 / 25)])
def test_largest_task_holds_its_share_of_the_edges(client, colors, share):
    # Ids in a stride of every number of colours, and each edge in two partitions.
    frame = pd.DataFrame(np.random.default_rng(0).integers(0, 20_000, (40_000, 2)) * 30)
    largest = largest_task(opened(from_parts([frame, frame[::-1]]), colors=colors))
    assert largest == pytest.approx(share * tc.prepare(frame).edge_count, rel=0.05)


def test_null_id_names_its_partition(client):
    parts = [frame_of([(0, 1), (1, 2)]), frame_of([(2, 0), (3, None)])]
    edges = from_parts([part.astype("Int64") for part in parts])
    message = "column 'dst' of partition 1 has a null id in row 1"
    with pytest.raises(tc.InputError, match=message):
        tc.total_triangles(edges)
    lazy = tc.edge_triangles(edges, colors=3)
    with pytest.raises(tc.InputError, match=message):
        lazy.compute()


def test_colour_does_not_depend_on_the_process(client):
    ids = [pd.Series([f"name {number}" for number in range(200)])]
    for theirs in client.run(colors_of, ids, 7).values():
        assert theirs.tolist() == colors_of(ids, 7).tolist()


def test_task_takes_no_more_threads_than_its_worker_has(client):
    settings = Settings(device=False, threads=16)
    assert client.submit(settings.engine, True).result().threads == 1
    assert resources.capacity(device=False) == resources.Capacity(2, 2 * 10**9)


def test_persisted_input_peer_to_peer_shuffle_and_progress(client, capsys):
    rows = rows_with("string")
    edges = dd.from_pandas(frame_of(rows), npartitions=3).persist()
    with dask.config.set({"dataframe.shuffle.method": "p2p"}):
        counted = tc.edge_triangles(edges, colors=3)
        total = tc.total_triangles(edges, colors=3, progress=True)
    assert any("shuffle-barrier" in str(key) for key in counted.dask)
    assert counted.triangles.compute().tolist() == oracle.row_counts(rows)
    assert total == len(oracle.triangles(rows))
    captured = capsys.readouterr()
    assert "Counting triangles" in captured.err and not captured.out


class KillAfter(SchedulerPlugin):
    """Kills the worker that finishes the third task of a stage."""

    name = "kill-after"

    def __init__(self, stage, pids):
        self.stage, self.pids, self.finished = stage, pids, 0

    def transition(self, key, start, finish, *args, worker=None, **details):
        if (start, finish) == ("processing", "memory") and key[0].startswith(self.stage):
            self.finished += 1
            if self.finished == 3:
                os.kill(self.pids[worker], signal.SIGKILL)


def in_any_order(partition):
    return partition.sample(frac=1)


@contextmanager
def a_worker_killed_in(client, stage):
    before = client.run(os.getpid)
    client.register_plugin(KillAfter(stage, before))
    try:
        yield
    finally:
        client.unregister_scheduler_plugin(KillAfter.name)
    deadline = time.monotonic() + 30
    while set(before) <= set(client.nthreads()) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(set(before) - set(client.nthreads())) == 1


def unordered(frame):
    """Its rows come in another order when they are computed again."""
    return dd.from_pandas(frame, npartitions=6).map_partitions(in_any_order)


@pytest.mark.parametrize("stage", ["count-part", "address-replies"])
def test_counts_are_exact_after_a_worker_is_killed(client, stage):
    rows = rows_with("string")
    frame = frame_of(rows).assign(day=np.arange(len(rows)) % 9)
    edges, pairs = unordered(frame), frame.assign(dst=frame.dst[::-1].to_numpy())
    with a_worker_killed_in(client, stage):
        counted, in_time, scored = dask.compute(
            tc.edge_triangles(edges, colors=5),
            tc.directed_triangles(edges, time="day", colors=3),
            tc.similarity(edges, unordered(pairs), measures="all", colors=3),
        )
    assert counted.sort_index().triangles.tolist() == oracle.row_counts(rows)
    assert_frame_equal(in_time.sort_index(), tc.directed_triangles(frame, time="day"), **SAME)
    assert_frame_equal(scored.sort_index(), tc.similarity(frame, pairs, measures="all"), **SAME)


def test_prepared_graph_and_its_peeling_outlive_a_worker(client, monkeypatch):
    monkeypatch.setattr(planning, "task_room", lambda survey, capacity: 60)
    monkeypatch.setattr(truss, "RECOUNT_SHARE", 2)
    frame = frame_of((np.random.default_rng(1).random((220, 2)) ** 2 * 30).astype(int))
    graph, expected = tc.prepare(unordered(frame), colors=3), tc.prepare(frame)
    with a_worker_killed_in(client, "peel-part"):
        peeled = tc.trussness(graph).compute()
    assert_frame_equal(peeled, tc.trussness(expected))
    assert tc.triad_census(graph) == tc.triad_census(expected)
