import itertools
import random

import numpy as np
import pytest

from cugraph_tc._engines import Engine, peeling
from cugraph_tc._engines.cpu import truss
from tests.support import oracle
from tests.support.graphs import clique, random_rows
from tests.support.oriented import oriented
from tests.support.truss_oracle import row_trussness

ENGINE = Engine("cpu", threads=3)
SCHEDULES = {
    "short rounds": {"RECOUNT_EDGE_WORK": 1e9},
    "long rounds": {"RECOUNT_EDGE_WORK": 1e9, "LEAST_CHUNK_WORK": 1, "MOST_CHUNK_WORK": 200},
    "both, never rebuilt": {"RECOUNT_EDGE_WORK": 1e9, "LEAST_CHUNK_WORK": 40, "REBUILD_WORK": 1e9},
    "always recounted": {"RECOUNT_EDGE_WORK": 0, "RECOUNT_SUPPORT_WORK": 0},
}


@pytest.fixture(params=["sparse", "dense"])
def kind(request, monkeypatch):
    monkeypatch.setattr(truss, "_is_dense", lambda graph: request.param == "dense")


def counted(rows):
    graph, edges = oriented(rows, ENGINE)
    return graph, np.array(oracle.row_counts(edges), np.uint32), edges


def overlapping_cliques(seed):
    """With hubs, and over so many vertices that a row of the matrix has several blocks."""
    rng = random.Random(seed)
    hubs, others = rng.sample(range(5000), 12), rng.sample(range(5000), 150)
    groups = [{*rng.sample(hubs, 3), *rng.sample(others, rng.randrange(12))} for _ in range(40)]
    return [pair for group in groups for pair in itertools.combinations(group, 2)]


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_every_way_of_peeling_against_the_oracle(kind, schedule, monkeypatch):
    for name, value in SCHEDULES[schedule].items():
        monkeypatch.setattr(truss, name, value)
    for rows in [*map(overlapping_cliques, range(2)), *map(random_rows, range(8))]:
        graph, counts, edges = counted(rows)
        assert peeling.edge_trussness(graph, counts, ENGINE).tolist() == row_trussness(edges)


def test_supports_may_count_triangles_that_the_graph_lacks(kind):
    graph, counts, edges = counted(overlapping_cliques(3))
    elsewhere = np.random.default_rng(0).integers(3, size=len(edges), dtype=np.uint32)
    peeler = truss.Peeler(graph, counts + elsewhere, ENGINE)
    live = np.arange(len(edges))
    for level in (0, 4, 7):
        while True:
            support = oracle.row_counts([edges[edge] for edge in live]) + elsewhere[live]
            if support.min() > level:
                break
            live = live[support > level]
        peeler.peel(level)
        assert np.flatnonzero(peeler.alive()).tolist() == live.tolist()
        assert peeler.support[live].tolist() == support.tolist()


def test_a_majority_that_leaves_at_once_is_not_followed(monkeypatch):
    monkeypatch.delattr(truss, "neighbour_lists")
    graph, counts, edges = counted(clique(30) + clique(32, first=29))
    assert peeling.edge_trussness(graph, counts, ENGINE).tolist() == row_trussness(edges)
