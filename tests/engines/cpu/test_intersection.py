from collections import Counter

import numpy as np
import pytest

import cugraph_tc as tc
from cugraph_tc._engines.cpu import intersection, tallies, vertex_sums
from tests.support import oracle
from tests.support.graphs import random_rows


@pytest.fixture(params=["private", "partly locked", "locked"])
def sharing(request, monkeypatch):
    if request.param != "private":
        monkeypatch.setattr(tallies, "COUNTS_PER_WORKER", 0)
        monkeypatch.setattr(tallies, "COUNTS_PER_EDGE", int(request.param == "partly locked"))


@pytest.fixture(params=["low pivot", "middle pivot"])
def pivot(request, monkeypatch):
    cost = 10**9 if request.param == "low pivot" else -(10**9)
    monkeypatch.setattr(intersection, "TRANSPOSE_COST", cost)


@pytest.mark.smoke
@pytest.mark.parametrize("use_vectors", [True, False])
def test_every_path_against_the_oracle(pivot, sharing, use_vectors, monkeypatch):
    monkeypatch.setattr(intersection, "has_avx2", lambda: use_vectors)
    for seed in range(24):
        rows = random_rows(seed)
        threads = 1 + seed % 5
        counts = tc.edge_triangles(rows, threads=threads)["triangles"]
        assert counts.tolist() == oracle.row_counts(rows)
        assert tc.total_triangles(rows, threads=threads) == len(oracle.triangles(rows))


@pytest.mark.parametrize("use_vectors", [True, False])
def test_counts_at_vertices_need_none_on_edges(pivot, use_vectors, monkeypatch):
    monkeypatch.setattr(intersection, "has_avx2", lambda: use_vectors)
    monkeypatch.setattr(vertex_sums, "TABLE_ENTRIES_PER_EDGE", 1000)
    monkeypatch.delattr(intersection, "edge_counts")
    for seed in range(24):
        rows = [*random_rows(seed), (1000, 1001)]
        check_vertices(rows, threads=1 + seed % 5)


def test_counts_at_vertices_where_a_table_per_thread_would_not_fit(monkeypatch):
    monkeypatch.setattr(vertex_sums, "TABLE_ENTRIES_PER_EDGE", 0)
    monkeypatch.delattr(intersection, "vertex_words")
    check_vertices(random_rows(1), threads=3)


def check_vertices(rows, threads):
    result = tc.clustering(rows, threads=threads)
    corners = Counter(vertex for triangle in oracle.triangles(rows) for vertex in triangle)
    neighbours = oracle.neighbours(rows)
    assert result["triangles"].tolist() == [corners[vertex] for vertex in result["vertex"]]
    assert result["degree"].tolist() == [len(neighbours.get(v, ())) for v in result["vertex"]]


def test_threads_that_want_the_same_edges_lose_no_count(pivot, sharing):
    clique = np.column_stack(np.triu_indices(400, 1))
    assert (tc.edge_triangles(clique, threads=4)["triangles"] == 398).all()


def test_workers_are_fewer_where_their_marks_would_not_fit(monkeypatch):
    monkeypatch.setattr(intersection, "MARKS_PER_WORKER", 0)
    monkeypatch.setattr(intersection, "MARKS_PER_EDGE", 0)
    workers = []
    monkeypatch.setattr(
        intersection, "EdgeTallies", lambda m, n: workers.append(n) or tallies.EdgeTallies(m, n)
    )
    assert tc.total_triangles(np.column_stack(np.triu_indices(30, 1)), threads=8) == 4060
    assert workers == [1]
