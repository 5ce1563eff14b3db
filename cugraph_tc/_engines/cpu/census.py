"""Counts triangles by their class in the triad census, and neighbours by their direction.

One search finds each triangle, and its code picks the class. A triangle counts at its pivot,
which no two workers share, so nothing is locked.

Preconditions: those of `directed_search.py`.
"""

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.census import CLASS_OF_CODE, CLOSED_TRIADS
from cugraph_tc._engines.cpu.directed_search import (
    Lists,
    Scratch,
    Search,
    code_of_hit,
    fetch_ahead,
    link_direction,
    partners_of,
    scan_partner,
    set_marks,
)
from cugraph_tc._engines.cpu.jit import bare_kernel
from cugraph_tc._engines.directed import MUTUAL
from cugraph_tc._graph import OrientedGraph

CLASSES = len(CLOSED_TRIADS)


def closed_triads(
    graph: OrientedGraph, directions: UInt8Array, engine: Engine, per_vertex: bool
) -> Int64Array:
    at_vertices = np.zeros((CLASSES, graph.vertex_count if per_vertex else 0), np.int64)
    if not graph.edge_count:
        return at_vertices
    search = Search(graph, directions, engine)
    at_workers = np.zeros((CLASSES, search.workers), np.int64)

    def task(worker: int, pivots: slice, scratch: Scratch) -> None:
        found = np.zeros(64, np.int64)  # Long enough to share no cache line with another worker's.
        lists = search.lists
        _classify(lists, pivots.start, pivots.stop, CLASS_OF_CODE, scratch, found, at_vertices)
        at_workers[:, worker] += found[:CLASSES]

    search.run(task, "Classifying triangles")
    return at_vertices if per_vertex else at_workers


def neighbours_by_direction(
    graph: OrientedGraph, directions: UInt8Array, engine: Engine
) -> UInt32Array:
    counts = np.zeros((3, graph.vertex_count), np.uint32)
    _count_neighbours(graph.offsets, graph.heads, directions, counts)
    return counts


@bare_kernel
def _classify(
    lists: Lists,
    start: int,
    stop: int,
    class_of_code: UInt8Array,
    scratch: Scratch,
    found: Int64Array,
    at_vertices: Int64Array,
) -> None:
    """Add the pivots' triangles to `at_vertices`, or to `found` if that has no columns."""
    for pivot in range(uint64(start), uint64(stop)):
        first_partner, stop_partner = partners_of(lists, pivot)
        if first_partner == stop_partner:
            continue
        set_marks(lists, pivot, scratch, True)
        for position in range(first_partner, stop_partner):
            fetch_ahead(lists, position)
            link, hits = scan_partner(lists, pivot, position, scratch)
            to_partner = link_direction(lists, link)
            for hit in range(hits):
                edge, mark = scratch.hit_edges[hit], scratch.hit_marks[hit]
                found[class_of_code[code_of_hit(lists, to_partner, edge, mark)]] += 1
        set_marks(lists, pivot, scratch, False)
        if at_vertices.size:
            for triad in range(CLASSES):
                at_vertices[triad, pivot], found[triad] = found[triad], 0


@bare_kernel
def _count_neighbours(
    offsets: UInt32Array, heads: UInt32Array, directions: UInt8Array, counts: UInt32Array
) -> None:
    one = uint64(1)
    for tail in range(uint64(len(offsets) - 1)):
        for edge in range(uint64(offsets[tail]), uint64(offsets[tail + one])):
            from_tail = uint64(directions[edge])
            from_head = (from_tail >> one | from_tail << one) & uint64(MUTUAL)
            counts[from_tail - one, tail] += uint32(1)
            counts[from_head - one, heads[edge]] += uint32(1)
