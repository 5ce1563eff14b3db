import random

import pytest

from cugraph_tc._engines import Engine
from tests.support.graphs import clique, random_rows
from tests.support.oriented import oriented


def check(rows, engine, vertex_count=None):
    graph, edges = oriented(rows, engine, vertex_count)
    lower = engine.kernels.transpose.transpose(graph, engine)
    assert all(array.dtype == "uint32" for array in lower)
    offsets, tails, positions = (array.tolist() for array in lower)
    expected = [[] for _ in range(graph.vertex_count)]
    for edge, (tail, head) in enumerate(edges):
        expected[head].append((tail, edge))
    entries = list(zip(tails, positions, strict=True))
    assert (offsets[0], offsets[-1]) == (0, len(edges))
    assert [entries[offsets[v] : offsets[v + 1]] for v in range(len(offsets) - 1)] == expected


@pytest.mark.parametrize("seed", range(8))
def test_lists_the_lower_neighbours_in_order(engine, seed):
    check(random_rows(seed), Engine(engine))


@pytest.mark.parametrize("vertex_count", [0, 1, 40])
def test_no_edges(engine, vertex_count):
    check([], Engine(engine), vertex_count)


@pytest.mark.parametrize("size", [2, 15, 16, 17, 32, 33, 64, 65, 129])
def test_sizes_at_the_bounds_of_buckets(size):
    check(clique(size), Engine("cpu"))


@pytest.mark.parametrize("threads", [1, 3, 64])
def test_many_chunks(monkeypatch, threads):
    monkeypatch.setattr("cugraph_tc._engines.cpu.pool.LEAST_CHUNK_WORK", 16)
    rng = random.Random(threads)
    rows = [(rng.randrange(5000), 4999 - int(5000 * rng.random() ** 4)) for _ in range(20_000)]
    check(rows, Engine("cpu", threads), vertex_count=5003)
