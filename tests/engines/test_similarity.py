"""The sums over common neighbours, on graphs whose vertices are in no order of degree."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.vectors import WINDOW
from cugraph_tc._engines.similarity import DegreeTerm, VertexDigits, vertex_digits
from tests.support import oracle
from tests.support.graphs import clique, random_rows
from tests.support.oriented import oriented

RECIPROCAL = DegreeTerm(lambda degree: 1 / degree, largest=0.5)


def check(rows, engine, pairs=None, columns=4):
    """Compare both kernels with set intersection, for random digits of the full 32 bits."""
    graph, edges = oriented(rows, engine)
    xp, kernels, rng = engine.xp, engine.kernels, np.random.default_rng(len(rows))
    table = rng.integers(2**32, size=(50, columns), endpoint=True)
    row_of_vertex = rng.integers(50, size=graph.vertex_count, dtype=np.uint32)
    digits = VertexDigits(xp.asarray(row_of_vertex), xp.asarray(table))
    adjacent = oracle.neighbours(rows)

    def expected(pairs):
        shared = [
            list(adjacent.get(u, set()) & adjacent.get(v, set())) * (u != v) for u, v in pairs
        ]
        sums = [table[row_of_vertex[common]].sum(axis=0) for common in shared]
        return list(map(len, shared)), np.reshape(sums, (-1, columns)).T.tolist()

    sums = kernels.similarity.edge_sums(graph, digits, engine)
    assert [column.tolist() for column in sums] == expected(edges)[1]

    if pairs is None:
        pairs = rng.integers(-1, graph.vertex_count, size=(300, 2)).tolist()
    ends = tuple(xp.asarray(end) for end in np.array(pairs, np.int64).reshape(-1, 2).T.copy())
    lower = kernels.transpose.transpose(graph, engine)
    counts, sums = kernels.similarity.pair_sums(graph, lower, ends, digits, engine)
    assert (counts.tolist(), [column.tolist() for column in sums]) == expected(pairs)
    counts, sums = kernels.similarity.pair_sums(graph, lower, ends, None, engine)
    assert (counts.tolist(), sums) == (expected(pairs)[0], [])
    are_edges = kernels.similarity.are_edges(graph, ends, engine)
    assert are_edges.tolist() == [v in adjacent.get(u, ()) for u, v in pairs]


def hubs_with_leaves(leaves, hubs):
    """A clique of hubs, which come last, and leaves that are each tied to three of them."""
    rng = random.Random(0)
    ties = [(leaf, leaves + hub) for leaf in range(leaves) for hub in rng.sample(range(hubs), 3)]
    return ties + clique(hubs, first=leaves)


@pytest.mark.parametrize("seed", range(8))
def test_random_graphs(engine, seed):
    check(random_rows(seed), Engine(engine), columns=2 + 2 * (seed % 3 > 0))


@pytest.mark.parametrize("degree", [WINDOW - 1, WINDOW])
def test_cpu_pivots_whose_neighbours_just_fit_a_vector_or_do_not(degree):
    rows = clique(degree + 1) + [(vertex, degree + 1) for vertex in range(0, degree, 2)]
    check(rows, Engine("cpu"))


def test_nothing_to_sum(engine):
    check([(3, 3)], Engine(engine))
    check([], Engine(engine), pairs=[(-1, -1)])
    check(clique(4), Engine(engine), pairs=[])


@pytest.mark.parametrize("search_cost", [0, 2, 10**6])
@pytest.mark.parametrize("threads", [1, 3, 64])
def test_cpu_searching_marking_and_batches(monkeypatch, threads, search_cost):
    monkeypatch.setattr("cugraph_tc._engines.cpu.pool.LEAST_CHUNK_WORK", 4)
    monkeypatch.setattr("cugraph_tc._engines.cpu.key_sort.LEAST_RADIX_KEYS", 4)
    monkeypatch.setattr("cugraph_tc._engines.cpu.similarity_edges.MARKS_PER_WORKER", 0)
    monkeypatch.setattr("cugraph_tc._engines.cpu.similarity_pairs.PAIRS_PER_BATCH", 130)
    monkeypatch.setattr("cugraph_tc._engines.cpu.similarity_pairs.SEARCH_COST", search_cost)
    for seed in range(4):
        check(random_rows(seed + threads), Engine("cpu", threads))


@pytest.mark.parametrize(
    ("order", "tile", "merged_degree", "searched_lower_list"),
    [("forward", 1, 0, 0), ("reverse", 33, 99, 5), ("shuffled", 64, 4, 5), ("diverged", 50, 8, 99)],
)
def test_cuda_tiles_and_schedules(
    gpu, monkeypatch, order, tile, merged_degree, searched_lower_list
):
    module = "cugraph_tc._engines.cuda.similarity"
    monkeypatch.setattr(f"{module}_tiles.TILE", tile)
    monkeypatch.setattr(f"{module}_pairs.MERGED_DEGREE", merged_degree)
    monkeypatch.setattr(f"{module}_pairs.SEARCHED_LOWER_LIST", searched_lower_list)
    if gpu:
        gpu.order = order
    for seed in range(4):
        check(random_rows(seed + tile, largest=30), Engine("cuda"))


def test_cuda_warps_stride_over_more_tiles_than_the_grid_has(gpu, monkeypatch):
    monkeypatch.setattr("cugraph_tc._engines.cuda.runtime.MAX_BLOCKS", 1)
    monkeypatch.setattr("cugraph_tc._engines.cuda.similarity_tiles.MAX_TILE_BLOCKS", 1)
    monkeypatch.setattr("cugraph_tc._engines.cuda.similarity_tiles.TILE", 2)
    check(clique(30), Engine("cuda"))


@pytest.mark.standins
def test_cuda_longest_warp_does_not_grow_with_the_hubs(gpu, monkeypatch):
    """Few hubs have long lists in a small graph. The benchmark does the same with 128."""
    monkeypatch.setattr("cugraph_tc._engines.cuda.similarity_pairs.SEARCHED_LOWER_LIST", 64)
    longest = []
    for leaves in (500, 8000):
        hubs = range(leaves, leaves + 8)
        gpu.reset()
        check(hubs_with_leaves(leaves, 8), Engine("cuda"), list(itertools.combinations(hubs, 2)))
        longest.append(Counter())
        for launch in gpu.launches:
            longest[-1] |= {launch.name: launch.counters.longest_warp}
    for name in ("sum_edge_digits", "sum_pair_digits", "find_pair_edges"):
        assert longest[1][name] < 1.1 * longest[0][name]


def test_digits_are_precise_for_hubs_and_cannot_overflow():
    degrees, most_neighbours = [2, 3, 4097, 10**6 + 3, 7 * 10**7 + 1], 2**31 - 1
    for degree, high, low in zip(degrees, *RECIPROCAL.digits(degrees), strict=True):
        sums = [np.array([int(digit) * most_neighbours], np.int64) for digit in (high, low)]
        (value,) = RECIPROCAL.value(*sums)
        assert math.isclose(value, Fraction(most_neighbours, degree), rel_tol=1e-12)


def test_vertices_of_one_degree_share_a_row(engine):
    engine = Engine(engine)
    digits = vertex_digits([RECIPROCAL], engine.xp.asarray([4, 0, 1000, 4, 1, 3]), engine)
    assert digits.table.shape == (5, 2)
    rows = digits.table[digits.row_of_vertex]
    assert RECIPROCAL.value(rows[:, 0], rows[:, 1]).tolist() == [0.25, 0, 0.001, 0.25, 0, 1 / 3]
