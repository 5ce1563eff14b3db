import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from tests.support import oracle
from tests.support.graphs import PAPER_EXAMPLE, clique, random_rows
from tests.support.oriented import oriented

# C = A o (L U) for the example graph, as Wang, Wang, Yang and Owens (2016) print it.
PAPER_C = [
    [0, 0, 0, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 1, 0],
    [0, 0, 0, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 2, 0],
    [0, 1, 0, 0, 2, 0, 0],
    [0, 0, 0, 0, 0, 0, 0],
]
CUDA = "cugraph_tc._engines.cuda"


def check(rows, engine, vertex_count=None):
    graph, edges = oriented(rows, engine, vertex_count)
    matrix, expected = engine.kernels.matrix, oracle.row_counts(edges)
    counts = matrix.edge_counts(graph, engine)
    assert counts.dtype == "uint32"
    assert counts.tolist() == expected
    total = matrix.total(graph, engine)
    assert type(total) is int
    assert 3 * total == sum(expected)


def spread(rows, vertex_count, seed):
    """The same graph in clumps over many columns, so that its rows have many words."""
    rng = random.Random(seed)
    size = max(map(max, rows)) + 1
    clumps = rng.sample(range(vertex_count // 40), size // 3 + 1)
    numbers = rng.sample([40 * clump + i for clump in clumps for i in (0, 1, 8, 31, 39)], size)
    return [(numbers[u], numbers[v]) for u, v in rows]


def lu_entries(rows, engine):
    """A o (L U) as a dense matrix, from the triangle that the engine computes."""
    graph, edges = oriented(rows, engine)
    entries = engine.xp.empty(len(edges), dtype="uint32")
    engine.kernels.matrix.masked_product(graph, engine, entries, whole_rows=False)
    upper = np.zeros((graph.vertex_count, graph.vertex_count), int)
    upper[tuple(np.transpose(edges))] = entries.tolist()
    return upper + upper.T


@pytest.mark.smoke
def test_the_matrix_printed_in_the_paper(engine):
    engine = Engine(engine)
    assert lu_entries(PAPER_EXAMPLE, engine).tolist() == PAPER_C
    assert engine.kernels.matrix.total(oriented(PAPER_EXAMPLE, engine)[0], engine) == 3
    check(PAPER_EXAMPLE, engine)


@pytest.mark.parametrize("seed", range(4))
def test_entries_are_those_of_the_dense_product(engine, seed):
    rows = random_rows(seed, largest=200)
    entries = lu_entries(rows, Engine(engine))
    a = np.zeros_like(entries)
    for u, v in rows:
        a[u, v] = a[v, u] = u != v
    np.testing.assert_array_equal(entries, a * (np.tril(a) @ np.triu(a)))


@pytest.mark.parametrize("seed", range(12))
def test_random_graphs_in_any_numbering(engine, seed):
    rows = random_rows(seed, largest=150)
    check(rows, Engine(engine))
    check(spread(rows, 9000, seed), Engine(engine), 9000)


@pytest.mark.parametrize(
    ("rows", "vertex_count"), [([], 0), ([], 5), ([(0, 1)], 2), ([(2, 3)], 70)]
)
def test_next_to_no_edges(engine, rows, vertex_count):
    check(rows, Engine(engine), vertex_count)


@pytest.mark.parametrize("size", [32, 33, 65, 66])
def test_full_words(engine, size):
    check(clique(size), Engine(engine))


@pytest.mark.parametrize("hub", [0, 3000])
def test_a_hub_first_or_last(engine, hub):
    rim = [v for v in range(3001) if v != hub]
    check([(hub, v) for v in rim] + list(zip(rim, rim[7:], strict=False)), Engine(engine))


@pytest.mark.parametrize("threads", [2, 64])
@pytest.mark.parametrize("seed", range(4))
def test_chunks_that_cut_rows(monkeypatch, seed, threads):
    monkeypatch.setattr("cugraph_tc._engines.cpu.pool.LEAST_CHUNK_WORK", 8)
    check(spread(random_rows(seed, largest=300), 9000, seed), Engine("cpu", threads))


@pytest.mark.parametrize("order", ["forward", "reverse", "shuffled", "diverged"])
@pytest.mark.parametrize(
    "limits",
    [
        {"matrix.SHORT_DEGREE": 200, "matrix_short.TILE_WORDS": 50},
        {"matrix.SHORT_DEGREE": 0, "matrix_long.ENTRIES_PER_TASK": 37},
        {"matrix.SHORT_DEGREE": 8, "matrix_long.HELD_WORDS": 5},
        {"matrix.SHORT_DEGREE": 8, "matrix_long.HELD_GROUPS": 2},
        {"matrix.SHORT_DEGREE": 0, "matrix_long.HELD_GROUPS": 4, "matrix_long.HELD_WORDS": 12},
        {"matrix.SHORT_DEGREE": 3, "matrix_overflow.WORDS_PER_ENTRY": 3},
    ],
    ids=["tiles", "tasks", "row too long", "graph too wide", "both", "two hubs"],
)
def test_every_cuda_path_on_every_schedule(gpu, monkeypatch, limits, order):
    # Two blocks take all the work, so each reuses its shared memory.
    limits = limits | {"runtime.MAX_BLOCKS": 2}
    for name, value in limits.items():
        monkeypatch.setattr(f"{CUDA}.{name}", value)
    if gpu:
        gpu.order = order
    for seed in (1, 2):
        check(spread(random_rows(seed, largest=120), 9000, seed), Engine("cuda"), 9000)


def test_a_row_and_a_graph_past_the_real_shared_memory(gpu):
    size = 2**21 + 5000
    rim = list(range(0, size - 2, 400))
    rows = [(v, hub) for v in rim for hub in (size - 2, size - 1)] + [(size - 2, size - 1)]
    check(rows + list(pairwise(rim)), Engine("cuda"), size)


@pytest.mark.standins
def test_blocks_share_a_hub_and_no_entry_needs_an_atomic(gpu):
    leaves, engine = 60_000, Engine("cuda")
    rows = [(v, leaves) for v in range(leaves)] + [(v, v + 1) for v in range(leaves - 1)]
    counts = engine.kernels.matrix.edge_counts(oriented(rows, engine)[0], engine)
    assert int(counts.sum()) == 3 * (leaves - 1)
    counters = sum(launch.counters for launch in gpu.launches if "multiply" in launch.name)
    assert counters.longest_warp < counters.warp_instructions / 200
    assert counters.global_atomics < leaves / 20


def test_too_many_edges_for_32_bit_positions(gpu, monkeypatch):
    monkeypatch.setattr(f"{CUDA}.matrix.MAX_ROWS", 19)
    with pytest.raises(InputError, match=r"at most 9 edges.*method='intersection'"):
        check(PAPER_EXAMPLE, Engine("cuda"))


def test_tiles_full_of_the_longest_short_rows(gpu):
    vertices = range(0, 65 * 32, 32)  # No two share a word.
    check([(0, 1)] + [(u + 5, v + 5) for u, v in combinations(vertices, 2)], Engine("cuda"))


@pytest.mark.standins
@pytest.mark.parametrize("count", ["edge_counts", "total"])
def test_device_memory_follows_the_edges_and_nothing_returns_to_the_host(gpu, count):
    engine = Engine("cuda")
    graph, edges = oriented(spread(clique(150), 9000, seed=0), engine)  # 49 triangles an edge.
    gpu.reset()
    before = gpu.live_bytes
    getattr(engine.kernels.matrix, count)(graph, engine)
    assert gpu.peak_bytes - before < 64 * len(edges) + 64 * graph.vertex_count
    assert gpu.elements_to_host < 10
