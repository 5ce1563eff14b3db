"""Peeling in rounds, against the naive oracle."""

import numpy as np
import pytest

import cugraph_tc as tc
from cugraph_tc._execution.dask import planning, truss
from tests.execution.dask.conftest import frame_of, from_parts, opened
from tests.support import oracle
from tests.support.graphs import clique

pytestmark = pytest.mark.usefixtures("in_process")


def naive_truss(rows, k):
    edges = list({frozenset(row) for row in rows if row[0] != row[1]})
    while True:
        counts = oracle.row_counts(list(map(tuple, edges)))
        strong = [edge for edge, count in zip(edges, counts, strict=True) if count >= k - 2]
        if len(strong) == len(edges):
            return set(edges)
        edges = strong


def set_room(monkeypatch, edges):
    monkeypatch.setattr(planning, "task_room", lambda survey, capacity: edges)


@pytest.mark.parametrize(
    ("seed", "colors", "room", "recount_share"), [(0, 3, 0, 2), (1, 4, 60, 2), (2, 3, 0, 0.25)]
)
def test_random_graphs(monkeypatch, seed, colors, room, recount_share):
    set_room(monkeypatch, room)
    monkeypatch.setattr(truss, "RECOUNT_SHARE", recount_share)
    rows = (np.random.default_rng(seed).random((220, 2)) ** 2 * 30).astype(int).tolist()
    trusses = [naive_truss(rows, k) for k in range(2, 12)]
    expected = [sum(frozenset(row) in own for own in trusses) + (row[0] != row[1]) for row in rows]
    edges = from_parts([frame_of(rows)])
    assert tc.trussness(edges, colors=colors).trussness.compute().tolist() == expected
    for k in (2, 3, max(expected) - 1, 10**30) if seed == 0 else (max(expected),):
        inside = tc.k_truss(edges, k, colors=colors).compute().index.tolist()
        assert inside == [row for row, own in enumerate(expected) if own >= k]


def test_a_cascade_inside_one_task_takes_no_round_for_each_step(monkeypatch):
    """The 4-truss loses a strip of triangles step by step, from its two ends."""
    from cugraph_tc._execution.dask.keys import colors_of

    set_room(monkeypatch, 0)
    ids = np.arange(100, 1000)
    ids = ids[colors_of([frame_of({"src": ids, "dst": ids}).src], 3) == 0]
    # Each inner edge of a square grid with diagonals lies in two triangles.
    grid = ids[:144].reshape(12, 12)
    ends = [(grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:]), (grid[:-1, :-1], grid[1:, 1:])]
    rows = [pair for u, v in ends for pair in zip(u.ravel(), v.ravel(), strict=True)] + clique(4)
    graph = opened(from_parts([frame_of(rows)]), colors=3)
    peeling = graph.peeling()
    inside = graph.job.gather(peeling.in_truss(4))
    assert sum(block["in_truss"].sum() for block in inside) == 6
    assert peeling.rounds == 3  # One counts, one follows the cascade, and one drops its edges.
