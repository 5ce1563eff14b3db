"""The filter, the join and the numbered matches, on graphs numbered by hand."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest

from cugraph_tc._engines import Engine, candidates
from cugraph_tc._engines.matches import Matches
from tests.support import oracle
from tests.support.graphs import clique, random_rows
from tests.support.oriented import oriented


@pytest.fixture(params=[0, 40, 10**6], ids=["no hubs", "some hubs", "all hubs"])
def hub_words(request, monkeypatch):
    monkeypatch.setattr(candidates, "HUB_WORDS_PER_EDGE", 10**6)
    monkeypatch.setattr(candidates, "HUB_WORDS_PER_PAIR", 10**6)
    monkeypatch.setattr(candidates, "MOST_HUB_WORDS", request.param)


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr("cugraph_tc._engines.cpu.pool.LEAST_CHUNK_WORK", 16)
    monkeypatch.setattr("cugraph_tc._engines.cpu.tallies.COUNTS_PER_WORKER", 8)
    monkeypatch.setattr("cugraph_tc._engines.cpu.tallies.COUNTS_PER_EDGE", 1)


def seated(triangle, roles, names):
    """The first order of a triangle's names in which its vertices fit the query, or None."""
    for order in itertools.permutations(sorted(triangle, key=names.__getitem__)):
        if roles is None or all(roles[v] >> place & 1 for place, v in enumerate(order)):
            return tuple(names[v] for v in order)
    return None


def as_rows(columns):
    return list(zip(*(column.tolist() for column in columns), strict=True))


def check(rows, engine, labelled, seed=0):
    graph, edges = oriented(rows, engine)
    rng, size = random.Random(seed), graph.vertex_count
    roles = rng.choices(range(8), k=size) if labelled else None
    names = rng.sample(range(-(2**62), 2**62 - 1), size)
    found = {t: seated(t, roles, names) for t in map(tuple, map(sorted, oracle.triangles(rows)))}
    expected = sorted(t for t, order in found.items() if order)
    on_edges = Counter(edge for t in expected for edge in itertools.combinations(t, 2))

    xp, method = engine.xp, engine.kernels.subgraph
    role_array = xp.asarray(np.array(roles, np.uint8)) if labelled else None
    assert method.edge_counts(graph, engine, role_array).tolist() == [on_edges[e] for e in edges]
    assert method.total(graph, engine, role_array) == len(expected)
    matches = Matches(graph, engine, xp.asarray(np.array(names, np.int64)), role_array)
    batches = matches.batches(len(expected) // 3 + 1)
    assert [row for batch in batches for row in as_rows(batch)] == [found[t] for t in expected]


@pytest.mark.parametrize("labelled", [False, True])
def test_random_graphs(engine, hub_words, small_chunks, labelled):
    for seed in range(8):
        check(random_rows(seed, largest=70), Engine(engine, threads=3), labelled, seed)


@pytest.mark.parametrize("size", [0, 2, 3, 31, 32, 33, 64])
def test_cliques_around_a_word(engine, hub_words, size):
    graph, edges = oriented(clique(size), Engine(engine))
    counts = Engine(engine).kernels.subgraph.edge_counts(graph, Engine(engine))
    assert counts.tolist() == [size - 2] * len(edges)


def test_a_list_longer_than_a_block(engine):
    fan = [(0, v) for v in range(1, 400)] + [(v, v + 1) for v in range(1, 399)]
    check(fan, Engine(engine), labelled=False)


@pytest.mark.standins
def test_any_schedule_and_a_grid_that_strides(gpu, monkeypatch):
    from tools.gpu_sim.ptx import ORDERS

    monkeypatch.setattr("cugraph_tc._engines.cuda.runtime.MAX_BLOCKS", 2)
    rng = random.Random(0)
    rows = [edge for edge in clique(90) if rng.random() < 0.4]
    for gpu.order in ORDERS:
        check(rows, Engine("cuda"), labelled=True)


def test_the_filter_repeats_while_it_pays(engine):
    tree = [(v, 128 + v // 2) for v in range(254)]  # Binary, with its root at 254.
    rows = tree + clique(4, first=254)
    graph, _ = oriented(rows, Engine(engine))
    assert candidates.filter_candidates(graph, None).graph.edge_count == 8
    check(rows, Engine(engine), labelled=False)
    check(rows, Engine(engine), labelled=True)


def test_a_path_is_not_peeled_vertex_by_vertex(engine):
    graph, _ = oriented([(v, v + 1) for v in range(5000)], Engine(engine))
    assert candidates.filter_candidates(graph, None).graph is graph


def test_a_star_leaves_no_candidate(engine):
    star = [(v, 50) for v in range(50)]
    graph, _ = oriented(star, Engine(engine))
    assert candidates.filter_candidates(graph, None).graph.edge_count == 0
    check(star, Engine(engine), labelled=False)


def test_only_edges_that_fit_a_query_edge_are_candidates(engine):
    graph, _ = oriented(clique(8), Engine(engine))
    roles = graph.xp.asarray(np.array([1, 1, 2, 2, 4, 4, 0, 0], np.uint8))
    assert candidates.filter_candidates(graph, roles).graph.edge_count == 12


@pytest.mark.standins
def test_a_count_needs_no_memory_for_its_triangles(gpu):
    engine = Engine("cuda")
    graph, edges = oriented(clique(200), engine)
    gpu.reset()
    assert engine.kernels.subgraph.total(graph, engine) == 200 * 199 * 198 // 6
    assert gpu.peak_bytes < 40 * len(edges)  # There are 66 triangles per edge.
