"""The kernels behind `time=`, on both engines, against a plain loop."""

from dataclasses import replace

import numpy as np
import pytest

from cugraph_tc._engines import Engine
from cugraph_tc._engines.temporal import TimedRows
from cugraph_tc._graph import CodedRows
from tests.support.temporal_oracle import KINDS, closed_by_loop, random_log


def closed(engine, source, destination, times, window, directed):
    xp = engine.xp
    ends = xp.asarray(source), xp.asarray(destination)
    codes = int(max(source.max(), destination.max())) + 1
    graph = engine.kernels.build.build(CodedRows(*ends, 0, codes, ends[0][:0]), engine)
    vertex_of_code = xp.zeros(codes, np.uint32)
    vertex_of_code[graph.code_of_vertex] = xp.arange(graph.vertex_count, dtype=np.uint32)
    rows = TimedRows(*(vertex_of_code[end] for end in ends), xp.asarray(times), window, directed)
    counts = engine.kernels.temporal.closed_triangles(graph, rows, engine)
    return counts.get() if engine.on_device else counts


def check(engine, source, destination, times, window):
    expected = closed_by_loop(source.tolist(), destination.tolist(), times.tolist(), window)
    log = source, destination, times, window
    assert closed(engine, *log, directed=False)[:, 0].tolist() == expected["triangles"]
    assert closed(engine, *log, directed=True).T.tolist() == [expected[kind] for kind in KINDS]


@pytest.mark.parametrize("seed", range(24))
def test_random_logs(engine, seed):
    check(Engine(engine), *random_log(seed))


@pytest.mark.parametrize("seed", range(1, 8))
def test_float_times_use_the_subtraction_of_a_plain_loop(engine, seed):
    source, destination, times, _ = random_log(seed)
    check(Engine(engine), source, destination, times % 30 * 0.1 - 1, 0.1 * seed)


@pytest.mark.parametrize("window", [0, 1, 2**63 - 1, 2**63, 2**64 - 2, 2**64 - 1, None])
def test_the_ends_of_int64(engine, window):
    source, destination, times, _ = random_log(2, most_rows=100)
    extremes = np.array([-(2**63), 1 - 2**63, -1, 0, 1, 2**63 - 2, 2**63 - 1])
    check(Engine(engine), source % 4, destination % 4, extremes[times % 7], window)


@pytest.mark.parametrize("window", [5e-324, 1.0, 1.7e308])
def test_the_ends_of_float64(engine, window):
    source, destination, times, _ = random_log(2, most_rows=100)
    extremes = np.array([-1.7e308, -1.0, -5e-324, -0.0, 0.0, 5e-324, 1e17, 1.7e308])
    check(Engine(engine), source % 4, destination % 4, extremes[times % 8], window)


@pytest.mark.parametrize("seed", range(24))
def test_threads_share_periods_and_sorts(seed, monkeypatch):
    from cugraph_tc._engines.cpu import pool, temporal, temporal_slots

    monkeypatch.setattr(pool, "LEAST_CHUNK_WORK", 4)
    monkeypatch.setattr(temporal_slots, "BATCH_ROWS", 16)
    monkeypatch.setattr(temporal, "LEAST_SHARED_ROWS", 8)
    monkeypatch.setattr(temporal, "SAMPLING_STRIDE", 3)
    check(Engine("cpu", threads=2 + seed % 5), *random_log(100 + seed))


def heavy_triangle(rows_per_edge):
    """The three edges take turns, one each tick."""
    ticks = np.arange(3 * rows_per_edge)
    return ticks % 3, (ticks + 1) % 3, ticks


@pytest.mark.parametrize("window", [1, 2, 1000, None])
def test_three_edges_of_many_rows(window):
    """A method that tried each pair of rows would take 10**11 steps."""
    counts = closed(Engine("cpu", threads=2), *heavy_triangle(300_000), window, directed=True)
    assert not counts[:2].any()
    assert (counts[2:] == [window != 1, 0, 0, 0]).all()


def test_the_engines_agree_on_a_log_too_long_for_the_loop(request):
    rng = np.random.default_rng(0)
    source, destination = (200 * rng.random((2, 6000)) ** 3).astype(np.int64)
    log = source, destination, rng.integers(0, 10**4, 6000), 900
    cpu = Engine("cpu", threads=2)
    expected = closed(cpu, *log, directed=True)
    assert expected.max() > 10
    request.getfixturevalue("gpu")
    assert np.array_equal(closed(replace(cpu, name="cuda"), *log, directed=True), expected)


@pytest.mark.standins
@pytest.mark.parametrize("order", ["forward", "reverse", "shuffled", "diverged"])
def test_any_schedule_of_a_small_grid(gpu, order, monkeypatch):
    from cugraph_tc._engines.cuda import runtime

    monkeypatch.setattr(runtime, "MAX_BLOCKS", 2)
    gpu.order = order
    rng = np.random.default_rng(1)
    # Over 16 * 16 periods, so that marking their starts takes three rounds.
    check(Engine("cuda"), *rng.integers(0, 4, (2, 1100)), rng.integers(0, 1100, 1100), 2)


def hubs_with_leaves(leaves):
    """A clique of 16 hubs, and leaves tied to three of them. Half the rows lie on one edge."""
    rng = np.random.default_rng(0)
    clique, leaf = np.triu_indices(16, 1), np.arange(leaves)
    source = np.concatenate([clique[0], np.zeros(3 * leaves, int), np.repeat(16 + leaf, 3)])
    hubs = np.stack([0 * leaf, 0 * leaf + 1, 2 + leaf % 14], axis=1).ravel()
    destination = np.concatenate([clique[1], np.ones(3 * leaves, int), hubs])
    return source, destination, rng.permutation(len(source))


@pytest.mark.standins
@pytest.mark.parametrize("log", [heavy_triangle, hubs_with_leaves])
@pytest.mark.parametrize("share", [0.0, 0.1, None])
def test_no_warp_grows_with_the_rows(gpu, log, share):
    def longest_warp(size):
        source, destination, times = log(size)
        window = None if share is None else int(share * len(times)) + 2
        gpu.reset()
        closed(Engine("cuda"), source, destination, times, window, directed=False)
        return max(launch.counters.longest_warp for launch in gpu.launches)

    # Only the binary searches deepen.
    assert longest_warp(4000) < 1.6 * longest_warp(400)
