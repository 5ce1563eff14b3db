"""The CUDA build, against the definition of the oriented graph."""

import importlib
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests.engines.cuda.rows import CUDA, built, coded, use_schedule
from tests.support.graphs import PAPER_EXAMPLE, random_rows
from tools.gpu_sim.ptx import ORDERS


def assert_builds_right(rows, declared=(), dtype="int64"):
    ends = Counter(dict.fromkeys(declared, 0))
    ends.update(end for row in rows for end in row)
    ids = sorted(ends, key=lambda id_: (ends[id_], id_))
    vertex = {id_: number for number, id_ in enumerate(ids)}
    pairs = [tuple(sorted((vertex[u], vertex[v]))) for u, v in rows]
    edges = sorted({(tail, head) for tail, head in pairs if tail != head})
    position = {edge: number for number, edge in enumerate(edges)}
    lengths = Counter(tail for tail, _ in edges)
    base = min(ids, default=0)
    expected = {
        "code_of_vertex": [id_ - base for id_ in ids],
        "offsets": np.cumsum([0, *(lengths[u] for u in range(len(ids)))]).tolist(),
        "tails": [tail for tail, _ in edges],
        "heads": [head for _, head in edges],
        "edge_of_row": [position.get(pair, len(edges)) for pair in pairs],
    }

    graph = built(rows, declared, dtype)
    for name, values in expected.items():
        assert getattr(graph, name).dtype == "uint32"
        assert getattr(graph, name).tolist() == values, name
    assert graph.longest_list == max(lengths.values(), default=0)

    values = CUDA.xp.asarray(2**32 - 1 - np.arange(len(edges), dtype="uint32"))
    per_row = CUDA.kernels.build.to_rows(graph, values, CUDA)
    assert per_row.dtype == "int64"
    assert per_row.tolist() == [2**32 - 1 - position[p] if p in position else 0 for p in pairs]


@pytest.mark.parametrize("order", ORDERS)
def test_random_graphs(gpu, order):
    use_schedule(gpu, order)
    for seed in range(8):
        rows = random_rows(seed)
        assert_builds_right(sorted(rows) if seed % 3 else rows, declared=[-5, 1, 150, 150])


@pytest.mark.parametrize("order", ORDERS)
def test_keys_with_no_room_for_their_rows(gpu, monkeypatch, order):
    monkeypatch.setattr("cugraph_tc._engines.cuda.build_edges.KEY_BITS", 0)
    use_schedule(gpu, order)
    for seed in range(4):
        assert_builds_right(random_rows(seed))
    if gpu:
        assert "find_edges" in {launch.name for launch in gpu.launches}


@pytest.mark.parametrize("row_bits", [1, 2])
def test_keys_that_use_all_64_bits(gpu, row_bits):
    """The highest edge there can be lies next to a self-loop, and must not be taken for one."""
    from cugraph_tc._engines.cuda.build_edges import KeyLayout, unpack_edges
    from cugraph_tc._engines.cuda.runtime import launch

    xp, top = CUDA.xp, 2**31 - 1
    ends = [(top - 1) << 31 | top, 2 ** (64 - row_bits) - 1]
    keys = xp.asarray(np.array([ends[0] << row_bits | 1, ends[1] << row_bits], "uint64"))
    heads, edge_of_row = xp.empty(1, "uint32"), xp.empty(2, "uint32")
    layout, zero = KeyLayout(np.uint64(31), np.uint64(row_bits)), xp.zeros(1, "uint32")
    launch(unpack_edges, 1, 32, keys, layout, zero, zero[:0], heads, edge_of_row)
    assert (heads.tolist(), edge_of_row.tolist()) == ([top], [1, 0])


def test_without_a_row_map_the_graph_is_the_same(gpu):
    rows = coded(random_rows(1))
    whole = CUDA.kernels.build.build(rows, CUDA)
    bare = CUDA.kernels.build.build(replace(rows, wants_row_map=False), CUDA)
    assert len(bare.edge_of_row) == 0
    for name in ("offsets", "tails", "heads", "code_of_vertex"):
        assert getattr(bare, name).tolist() == getattr(whole, name).tolist()


@pytest.mark.smoke
@pytest.mark.parametrize(
    ("dtype", "shift"),
    [("int32", -(2**31)), ("int32", 2**31 - 20), ("int64", -(2**63)), ("int64", 2**63 - 20)],
)
def test_ids_at_the_ends_of_their_type(gpu, dtype, shift):
    rows = [(2 * u + shift, 2 * v + shift) for u, v in PAPER_EXAMPLE]
    assert_builds_right(rows, declared=[shift + 19], dtype=dtype)


@pytest.mark.parametrize(
    ("rows", "declared"), [([], []), ([], [7, 3]), ([(4, 4), (2, 2)], []), ([(1, 0)], [0])]
)
def test_graphs_with_next_to_nothing(gpu, rows, declared):
    assert_builds_right(rows, declared)


@pytest.mark.parametrize("size", [31, 32, 33, 256, 257])
def test_runs_that_end_at_the_edge_of_a_warp_or_block(gpu, size):
    assert_builds_right([(0, 1)] * size + [(2, 3)] * (size - 1) + [(4, 2)])
    assert_builds_right([(0, leaf + 1) for leaf in range(size)])


def test_more_rows_and_vertices_than_threads(gpu, monkeypatch):
    monkeypatch.setattr(
        importlib.import_module("cugraph_tc._engines.cuda.runtime"), "MAX_BLOCKS", 1
    )
    rows = np.random.default_rng(0).integers(0, 50_000, (34_000, 2)).tolist()
    assert_builds_right(rows, declared=range(10_000, 45_000))


@pytest.mark.standins
def test_only_three_numbers_reach_the_host_and_memory_stays_small(gpu):
    rows = coded(np.random.default_rng(0).integers(0, 500, (8_000, 2)))
    gpu.reset()
    before = gpu.live_bytes
    CUDA.kernels.build.build(rows, CUDA)
    assert (gpu.elements_to_host, gpu.host_waits, gpu.elements_to_device) == (3, 3, 0)
    assert [step.name for step in gpu.passes].count("sort") == 2
    assert gpu.peak_bytes - before <= 17 * 8_000 + 16 * 500
