import itertools
import random

import pytest

from cugraph_tc._engines import Engine
from cugraph_tc._engines.peeling import edge_trussness, in_truss
from tests.support import oracle
from tests.support.graphs import clique, random_rows
from tests.support.oriented import oriented
from tests.support.truss_oracle import row_trussness

# Settings that send a small graph down each path.
TUNINGS = {
    "cpu": {
        "usual": {},
        "long rounds": {"truss.LEAST_CHUNK_WORK": 1, "truss.MOST_CHUNK_WORK": 60},
        "odd limits": {
            "truss.CACHED_WORDS_PER_EDGE": 0,
            "truss_lists.SHORTEST_MAPPED_LIST": 1,
            "truss.MOST_CHUNK_WORK": 60,
        },
    },
    "cuda": {
        "usual": {},
        "long rounds": {"truss.SHORT_ROUND_EDGES": 0, "truss.BUSY_BLOCKS": 4},
        "odd limits": {
            "truss.SHORT_ROUND_LOOKUPS": 40,
            "truss.GROUPS_PER_LAUNCH": 2,
            "truss.BUSY_BLOCKS": 32,
            "truss.LEAST_EDGES_PER_BLOCK": 8,
        },
    },
}


@pytest.fixture(params=["usual", "long rounds", "odd limits"])
def tuned(request, engine, monkeypatch):
    for name, value in TUNINGS[engine][request.param].items():
        monkeypatch.setattr(f"cugraph_tc._engines.{engine}.{name}", value)
    return Engine(engine, threads=3)


def counted(rows, engine, vertex_count=None):
    graph, edges = oriented(rows, engine, vertex_count)
    return graph, engine.xp.asarray(oracle.row_counts(edges), dtype="uint32"), edges


def check(rows, engine, vertex_count=None):
    graph, counts, edges = counted(rows, engine, vertex_count)
    expected = row_trussness(edges)
    assert edge_trussness(graph, counts, engine).tolist() == expected
    for k in {3, 4, max(expected) // 2 + 2, max(expected), max(expected) + 1}:
        assert in_truss(graph, counts, k, engine).tolist() == [t >= k for t in expected]
    assert counts.tolist() == oracle.row_counts(edges)


def tube(rings):
    """A triangulated tube of 6 vertices a ring. Only its rims start with a single triangle."""
    around = [(v, v - v % 6 + (v + 1) % 6) for v in range(6 * rings)]
    along = [(v, v + 6) for v in range(6 * rings - 6)]
    return around + along + [(u, v + 6) for u, v in around[:-6]]


@pytest.mark.parametrize("seed", range(4))
def test_random_graphs(tuned, seed):
    check(random_rows(seed, largest=40), tuned)


@pytest.mark.parametrize("numbers", list(itertools.permutations(range(3))))
def test_two_edges_of_a_triangle_leaving_together_cost_the_third_only_one(tuned, numbers):
    # The clique's edge has three triangles. One update too many takes the whole clique with it.
    tip, a, b = numbers
    rows = [(tip, a), (tip, b), *itertools.combinations((a, b, 3, 4), 2)]
    graph, counts, edges = counted(rows, tuned)
    peeler = tuned.kernels.truss.Peeler(graph, counts, tuned)
    assert {edges[edge] for edge in peeler.peel(1).tolist()} == {e for e in edges if tip in e}
    assert peeler.support[peeler.alive()].tolist() == [2] * 6


def test_many_threads_weaken_one_edge(tuned):
    pages = [(page, spine) for page in range(700) for spine in (700, 701)]
    graph, counts, _ = counted(pages + clique(5, first=700), tuned)
    peeler = tuned.kernels.truss.Peeler(graph, counts, tuned)
    assert len(peeler.peel(1)) == len(pages)
    assert peeler.support[peeler.alive()].tolist() == [3] * 10


def test_lists_that_reach_past_their_bitmaps_and_batches(tuned):
    rng = random.Random(1)
    rows = [edge for edge in clique(75) if rng.random() < 0.95 or edge[0] < 2]
    rows = [edge for edge in rows if edge[0] < 6 or rng.random() < 0.1]
    numbers = rng.sample(range(4000), 75)
    check([(numbers[u], numbers[v]) for u, v in rows], tuned)


def test_a_cascade_and_gaps_between_levels(tuned):
    check(tube(7) + clique(9, first=38) + clique(20, first=60), tuned)


def test_threads_agree_on_a_graph_with_long_rounds():
    rng = random.Random(2)
    rows = [(int(2000 * rng.random() ** 3), int(2000 * rng.random() ** 3)) for _ in range(60_000)]
    graph, counts, _ = counted(rows, Engine("cpu"))
    alone = edge_trussness(graph, counts, Engine("cpu", threads=1)).tolist()
    assert max(alone) > 20
    for threads in (2, 5, 16):
        assert edge_trussness(graph, counts, Engine("cpu", threads=threads)).tolist() == alone


@pytest.mark.standins
@pytest.mark.parametrize("short_round_edges", [0, 1024])
def test_every_schedule_gives_the_same(gpu, monkeypatch, short_round_edges):
    from tools.gpu_sim.ptx import ORDERS

    monkeypatch.setattr("cugraph_tc._engines.cuda.truss.SHORT_ROUND_EDGES", short_round_edges)
    monkeypatch.setattr("cugraph_tc._engines.cuda.truss.BUSY_BLOCKS", 6)
    rng, engine = random.Random(3), Engine("cuda")
    graph, counts, edges = counted([e for e in clique(45) if rng.random() < 0.5], engine)
    expected = row_trussness(edges)
    for gpu.order in ORDERS:
        assert edge_trussness(graph, counts, engine).tolist() == expected


@pytest.mark.standins
def test_a_long_chain_of_rounds_stays_on_the_device(gpu):
    engine = Engine("cuda")
    graph, counts, edges = counted(tube(400), engine)
    assert counts.tolist().count(1) == 12
    gpu.reset()
    trussness = edge_trussness(graph, counts, engine)
    assert len(gpu.launches) < 8
    assert gpu.elements_to_host < 20
    assert trussness.tolist() == [3] * len(edges)


def test_a_long_chain_of_rounds_stays_in_the_kernel(monkeypatch):
    engine, calls = Engine("cpu", threads=4), []
    peeler = engine.kernels.truss.Peeler
    remove = peeler._remove
    monkeypatch.setattr(peeler, "_remove", lambda *args: calls.append(1) or remove(*args))
    graph, counts, edges = counted(tube(2000), engine)
    assert edge_trussness(graph, counts, engine).tolist() == [3] * len(edges)
    assert len(calls) == 1


@pytest.mark.standins
def test_work_on_a_hub_is_not_quadratic(gpu, monkeypatch):
    monkeypatch.setattr("cugraph_tc._engines.cuda.truss.SHORT_ROUND_EDGES", 0)
    monkeypatch.setattr("cugraph_tc._engines.cuda.truss.BUSY_BLOCKS", 1)
    engine = Engine("cuda")

    def instructions(spokes):
        wheel = [(v, (v + 1) % spokes) for v in range(spokes)] + [
            (v, spokes) for v in range(spokes)
        ]
        graph, counts, _ = counted(wheel + clique(4, first=spokes), engine)
        gpu.reset()
        assert edge_trussness(graph, counts, engine).tolist() == [3] * 2 * spokes + [4] * 6
        return sum(launch.counters.active_lanes for launch in gpu.launches)

    assert instructions(4000) < 5 * instructions(1000)
