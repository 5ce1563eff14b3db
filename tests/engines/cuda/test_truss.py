"""What is particular to peeling on a GPU. `tests/engines/test_truss.py` checks both engines."""

import random
import re

import pytest

from cugraph_tc._engines.peeling import edge_trussness
from tests.engines.cuda.rows import CUDA, use_schedule
from tests.support import oracle
from tests.support.graphs import clique
from tests.support.oriented import oriented
from tests.support.truss_oracle import row_trussness
from tools.gpu_sim import ptx

SETTINGS = {
    "two blocks and long rounds": {"SHORT_ROUND_EDGES": 0, "BUSY_BLOCKS": 2},
    "one block follows the queue": {"SHORT_ROUND_LOOKUPS": 10**6, "BUSY_BLOCKS": 2},
    "blocks share a group": {"SHORT_ROUND_EDGES": 0, "BUSY_BLOCKS": 24, "LEAST_EDGES_PER_BLOCK": 1},
    "a round takes several launches": {"SHORT_ROUND_EDGES": 0, "LOOKUPS_PER_THREAD": 1},
    "a scan takes several launches": {"BUSY_BLOCKS": 1},
}


@pytest.fixture(scope="module")
def graph_with_wide_rounds():
    """Rows, their supports and their trussness. Hundreds of edges leave in one round."""
    rng = random.Random(0)
    rows = [edge for edge in clique(40) if rng.random() < 0.6]
    rows += [(leaf, end) for leaf in range(40, 2000) for end in rng.choice(rows[:300])]
    edges = sorted({tuple(sorted(row)) for row in rows})
    return edges, oracle.row_counts(edges), row_trussness(edges)


@pytest.mark.parametrize("order", ["forward", "reverse", "shuffled"])
@pytest.mark.parametrize("setting", SETTINGS)
def test_every_kind_of_step(gpu, monkeypatch, graph_with_wide_rounds, setting, order):
    for name, value in SETTINGS[setting].items():
        monkeypatch.setattr(CUDA.kernels.truss, name, value)
    use_schedule(gpu, order)
    edges, support, expected = graph_with_wide_rounds
    graph, support = oriented(edges, CUDA)[0], CUDA.xp.asarray(support, "uint32")
    assert edge_trussness(graph, support, CUDA).tolist() == expected


def test_supports_that_count_triangles_held_elsewhere(gpu):
    """Dask's tasks pass such supports, as each holds only some of an edge's triangles."""
    graph, edges = oriented(clique(5), CUDA)
    support = CUDA.xp.asarray([3] + [10] * 9, "uint32")
    peeler = CUDA.kernels.truss.Peeler(graph, support, CUDA)
    assert [peeler.peel(level).tolist() for level in (2, 3)] == [[], [0]]
    assert peeler.support[peeler.alive()].tolist() == [9 if u < 2 else 10 for u, _ in edges[1:]]


@pytest.mark.standins
def test_an_edge_between_hubs_does_not_lengthen_a_warp(gpu, monkeypatch):
    monkeypatch.setattr(CUDA.kernels.truss, "BUSY_BLOCKS", 2)
    monkeypatch.setattr(CUDA.kernels.truss, "SHORT_ROUND_EDGES", 0)
    monkeypatch.setattr(CUDA.kernels.truss, "LOOKUPS_PER_THREAD", 2)

    def longest_warp(leaves):
        # The hubs' edge leaves with the leaves' edges, and takes a triangle from the clique's.
        hubs = [(leaf, leaves + hub) for leaf in range(leaves) for hub in (0, 1)]
        rows = [*hubs, (leaves, leaves + 1), (leaves, leaves + 2), *clique(5, first=leaves + 1)]
        graph, edges = oriented(rows, CUDA)
        support = CUDA.xp.asarray(oracle.row_counts(edges), "uint32")
        peeler = CUDA.kernels.truss.Peeler(graph, support, CUDA)
        gpu.reset()
        peeler.peel(1)
        assert peeler.support[peeler.alive()].tolist() == [3] * 10
        return max(launch.counters.longest_warp for launch in gpu.launches)

    assert longest_warp(20_000) < 1.2 * longest_warp(5_000)


@pytest.mark.standins
def test_the_last_block_is_fenced_from_the_others(gpu):
    """The simulator has no caches, so this reads the compiled code for what hardware needs."""
    graph, _ = oriented(clique(3), CUDA)
    CUDA.kernels.truss.Peeler(graph, CUDA.xp.ones(3, "uint32"), CUDA).peel(1)
    code = ptx.ptx_of(gpu.launches[-1].kernel, gpu.launches[-1].signature)
    accesses = " ".join(re.findall(r"\b(membar\.gl|atom|red|ld\.global|st\.global)\b", code))
    assert "membar.gl atom membar.gl" in accesses
    assert "ld.global.nc" not in code  # Such a load may ignore what other blocks wrote.
