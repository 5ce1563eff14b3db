"""The intersection kernels, against the naive oracle and against formulas."""

import importlib
import itertools
import math
import mmap
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests.engines.cuda.rows import CUDA, built, use_schedule
from tests.support import oracle
from tests.support.graphs import PAPER_EXAMPLE, clique, random_rows
from tools.gpu_sim import ptx

MERGE, SEARCH, HASH = "merge_short_lists", "group_and_search", "hash_long_lists"
# Thresholds that send the work of small graphs down each path, and the kernels that then run.
PATHS = {
    "merge alone": ({"merged_list": 1000}, {MERGE}),
    "search alone": ({"merged_list": 0, "searched_suffix": 31}, {SEARCH}),
    "hash alone": ({"merged_list": 0, "searched_suffix": 0}, {SEARCH, HASH}),
    "all three": ({"merged_list": 3, "searched_suffix": 4, "search_ratio": 1}, {SEARCH, HASH}),
    "small tiles and windows": (
        {"merged_list": 1, "searched_suffix": 2, "tile_probes": 100, "window": 7},
        {SEARCH, HASH},
    ),
}


@pytest.fixture
def tune(gpu, monkeypatch):
    module = CUDA.kernels.intersection
    return lambda **values: monkeypatch.setattr(module, "TUNING", replace(module.TUNING, **values))


def assert_counts_right(rows):
    graph, method = built(rows), CUDA.kernels.intersection
    counts = method.edge_counts(graph, CUDA)
    assert counts.dtype == "uint32"
    assert CUDA.kernels.build.to_rows(graph, counts, CUDA).tolist() == oracle.row_counts(rows)
    triangles = oracle.triangles(rows)
    assert method.total(graph, CUDA) == len(triangles)

    base = min(map(min, rows), default=0)
    ids = [base + code for code in graph.code_of_vertex.tolist()]
    neighbours, at_vertices = oracle.neighbours(rows), Counter(itertools.chain(*triangles))
    expected = [[len(neighbours[id_]) for id_ in ids], [at_vertices[id_] for id_ in ids]]
    sums = CUDA.kernels.vertex_sums
    for found in (
        sums.count_at_vertices(graph, CUDA),
        sums.degrees_and_triangles(graph, counts, CUDA),
    ):
        assert [column.tolist() for column in found] == expected


@pytest.mark.smoke
def test_the_papers_example(gpu):
    assert_counts_right(PAPER_EXAMPLE)
    assert CUDA.kernels.intersection.total(built(PAPER_EXAMPLE), CUDA) == 3


@pytest.mark.parametrize("rows", [[], [(3, 3)], [(0, 1)], [(0, 1), (1, 2), (2, 3), (3, 0)]])
def test_no_triangles(tune, rows):
    assert_counts_right(rows)
    tune(merged_list=0, searched_suffix=0)
    assert_counts_right(rows)


@pytest.mark.parametrize("order", ptx.ORDERS)
@pytest.mark.parametrize("path", PATHS)
def test_random_graphs_on_every_path_and_schedule(gpu, tune, path, order):
    thresholds, kernels = PATHS[path]
    tune(**thresholds)
    use_schedule(gpu, order)
    for shape in range(4):
        seed = 4 * random.Random(path + order).randrange(1000) + shape
        assert_counts_right(random_rows(seed, largest=31 if path == "search alone" else 50))
    if gpu:
        launched = {launch.name for launch in gpu.launches}
        assert launched >= kernels
        assert (HASH in launched) == (HASH in kernels)


def dense_core_and_fringe(seed):
    """Head lists of several warps' length, reached from suffixes of every length."""
    rng = random.Random(seed)
    rows = [edge for edge in clique(110) if rng.random() < 0.7]
    for leaf in range(110, 400):
        rows += [(leaf, hub) for hub in rng.sample(range(leaf), rng.choice([1, 2, 3, 5, 25]))]
    return rows + [(400 + u, 400 + u + step) for u in range(300) for step in (1, 2)]


@pytest.mark.parametrize(
    ("order", "thresholds"),
    [
        ("forward", {}),
        ("diverged", {}),
        ("reverse", {"window": 45, "searched_suffix": 31}),
        ("shuffled", {"window": 200, "tile_probes": 10**6}),
    ],
)
def test_long_lists(gpu, tune, order, thresholds):
    tune(**thresholds)
    use_schedule(gpu, order)
    assert_counts_right(dense_core_and_fringe(len(order)))


def test_a_list_longer_than_the_table(gpu):
    """Any numbering counts right, so a hub numbered first gives a long list to a small graph."""
    from cugraph_tc._graph import OrientedGraph

    rng = random.Random(0)
    lists = [list(range(1, 2500))]
    lists += [sorted(rng.sample(range(u + 1, 3000), 300 if u < 9 else 2)) for u in range(1, 2990)]
    lists += [[]] * 10
    rows = [(u, v) for u, heads in enumerate(lists) for v in heads]
    arrays = np.cumsum([0, *map(len, lists)]), [v for _, v in rows]
    offsets, heads = (CUDA.xp.asarray(np.array(array, "uint32")) for array in arrays)
    graph = OrientedGraph(CUDA.xp, offsets, heads, None, None)
    assert CUDA.kernels.intersection.edge_counts(graph, CUDA).tolist() == oracle.row_counts(rows)


@pytest.mark.parametrize("size", [10, 22, 23, 33, 34, 35, 66, 130])
def test_cliques_around_each_threshold(gpu, size):
    graph, method = built(clique(size)), CUDA.kernels.intersection
    assert set(method.edge_counts(graph, CUDA).tolist()) == {size - 2}
    assert method.total(graph, CUDA) == math.comb(size, 3)


@pytest.mark.standins
def test_edges_and_vertices_at_the_limits_of_their_type(gpu):
    """One tile at the far end of arrays that are never touched elsewhere, and so cost nothing."""
    from cugraph_tc._engines.cuda.intersection_lists import ALL_EDGES
    from cugraph_tc._graph import MAX_ROWS, MAX_VERTICES

    def untouched(length):
        flags = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS
        try:
            return np.frombuffer(mmap.mmap(-1, 4 * length, flags), "uint32")
        except OSError:
            pytest.skip("too little address space")

    size, u32 = 40, np.uint32
    ends = np.array(clique(size, first=MAX_VERTICES - size))
    first = MAX_ROWS - len(ends)
    offsets, tails, heads, counts = map(untouched, (MAX_VERTICES + 1, *[MAX_ROWS] * 3))
    tails[first:], heads[first:] = ends.T
    offsets[-size - 1 :] = first + np.cumsum([0, *range(size - 1, -1, -1)])
    tiles = (np.arange(first, MAX_ROWS, 256)[:, None] + [0, 256]).ravel().astype(u32)
    job = offsets, tails, heads, counts, np.zeros(256, "int64"), u32(ALL_EDGES)
    kernel = importlib.import_module("cugraph_tc._engines.cuda.intersection_long").hash_long_lists
    ptx.run(kernel, len(tiles) // 2, 256, (*job, u32(0), u32(0), u32(100), tiles))
    assert set(counts[first:]) == {size - 2}


def test_a_vertex_with_nearly_2_to_the_32_triangles(gpu):
    graph = built([(0, 1), (0, 2)])
    counts = CUDA.xp.asarray(np.full(2, 2**32 - 2, "uint32"))
    degrees, triangles = CUDA.kernels.vertex_sums.degrees_and_triangles(graph, counts, CUDA)
    assert (degrees.tolist(), triangles.tolist()) == ([1, 1, 2], [2**31 - 1, 2**31 - 1, 2**32 - 2])


def test_the_callers_stream_is_used(gpu):
    with CUDA.xp.cuda.Stream(non_blocking=True) as stream:
        assert_counts_right(clique(40))
    if gpu:
        assert {launch.stream for launch in gpu.launches} == {stream.ptr}


@pytest.mark.standins
@pytest.mark.parametrize(
    "rows",
    [clique(100), clique(30) + [(hub, leaf) for leaf in range(30, 3000) for hub in (0, 1)]],
    ids=["clique", "hubs"],
)
def test_scratch_is_small_and_a_total_writes_nothing_per_edge(gpu, rows):
    graph, method = built(rows), CUDA.kernels.intersection
    edges = graph.edge_count
    gpu.reset()
    before = gpu.live_bytes
    total = method.total(graph, CUDA)
    assert gpu.peak_bytes - before <= edges / 4 + 2500
    work = sum(launch.counters for launch in gpu.launches)
    warps = sum(launch.blocks * launch.threads // 32 for launch in gpu.launches)
    assert work.global_stores <= edges / 16
    assert work.global_atomics <= min(warps, edges / 2)
    assert gpu.elements_to_host == 2

    gpu.reset()
    method.edge_counts(graph, CUDA)
    assert gpu.peak_bytes - before <= 4.25 * edges + 2500
    assert sum(launch.counters for launch in gpu.launches).global_atomics <= total + 4 * edges
    assert (gpu.elements_to_host, gpu.elements_to_device) == (1, 0)


@pytest.mark.parametrize("values", [{"window": 0}, {"window": 10**4}, {"searched_suffix": 32}])
def test_thresholds_that_would_overrun_shared_memory_are_refused(tune, values):
    with pytest.raises(ValueError, match="must be from"):
        tune(**values)


@pytest.mark.standins
def test_every_kernel_allows_half_occupancy_without_spills(gpu):
    assert_counts_right(clique(5))
    assert_counts_right(clique(40))
    for kernel, signature in {(launch.kernel, launch.signature) for launch in gpu.launches}:
        for arch, used in ptx.assemble(kernel, signature).items():
            assert used.spill_bytes == used.stack_bytes == 0
            assert used.occupancy(arch, 256) >= 0.5, (kernel.__name__, arch, used)
