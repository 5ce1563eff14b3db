"""Peels edges on the CPU: long rounds on all threads, chains of short ones in a single call.

A round removes the edges that wait in the queue. Where those are so many that it is cheaper to
count the triangles of the others afresh, the peeler stops and asks for that.

The unit of work here is what it costs to take one triangle away in a sparse graph.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from cugraph_tc._arrays import BoolArray, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import truss_dense, truss_sparse
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.cpu.truss_lists import NeighbourLists, neighbour_lists, whole_map_words
from cugraph_tc._engines.cpu.truss_queue import (
    COLLECTED,
    empty_queue,
    enqueue_weak,
    live_support,
    room_for_triangles,
)
from cugraph_tc._engines.cpu.vectors import WINDOW
from cugraph_tc._engines.truss import NOT_QUEUED, Removed
from cugraph_tc._graph import OrientedGraph

# A graph is dense if its matrix has at most so many words per edge: many while the matrix fits
# the cache, and then few, so that memory stays near that of the lists.
CACHED_MATRIX_WORDS = 1 << 21
CACHED_WORDS_PER_EDGE = 16
WORDS_PER_EDGE = 4
# The work of a triangle in a dense graph.
DENSE_WORK = 1 / 3
# The work, per edge, of reaching its lists, of rebuilding the graph, and of looking for weak edges.
EDGE_WORK = 4
REBUILD_WORK = 2.0
SCAN_WORK = 1 / 64
# The work of a fresh count for each edge, and for each unit of support.
RECOUNT_EDGE_WORK = 2.0
RECOUNT_SUPPORT_WORK = 1 / 16
# A round is long from so many of the least chunks on.
CHUNKS_PER_THREAD = 4
LEAST_CHUNK_WORK = 1 << 13
MOST_CHUNK_WORK = 1 << 21


class Peeler:
    """`_engines.truss.Peeler` describes each method."""

    def __init__(self, graph: OrientedGraph, support: UInt32Array, engine: Engine) -> None:
        self._graph, self._engine = graph, engine
        self._queue = empty_queue(graph, support)
        self._is_dense = _is_dense(graph)
        self._removed_count = 0
        self.needs_recount = False

    @property
    def support(self) -> UInt32Array:
        return self._queue.support[: self._graph.edge_count]

    def alive(self) -> BoolArray:
        return self._queue.places[: self._graph.edge_count] == NOT_QUEUED

    def peel(self, level: int) -> UInt32Array:
        return self._peel(level, may_recount=False)

    def peel_levels(self, level: int, enough_edges: int) -> Iterator[Removed]:
        """Goes on until the removed edges have cost as much as a rebuild without them would."""
        edge_count, wasted_work = self._graph.edge_count, 0.0
        while True:
            dead_share = self._removed_count / edge_count
            edges = self._peel(level, may_recount=True)
            yield Removed(edges, level, level if self.needs_recount else level + 1)
            work = len(edges) * self._work_per_edge(level) + edge_count * SCAN_WORK
            wasted_work += dead_share * work
            live_count = edge_count - self._removed_count
            if self.needs_recount or wasted_work >= REBUILD_WORK * live_count:
                return
            if level == 0 and 8 * len(edges) > edge_count:
                return  # No lists have been made yet, so they might as well be made without these.
            level = level + 1 if len(edges) else int(live_support(self._queue)[0])

    @cached_property
    def _lists(self) -> NeighbourLists:
        return neighbour_lists(self._graph, self._is_dense, self._engine)

    @cached_property
    def _matrix(self) -> UInt32Array:
        return truss_dense.live_matrix(self._lists)

    def _peel(self, level: int, may_recount: bool) -> UInt32Array:
        edge_count, queue = self._graph.edge_count, self._queue
        first = place = self._removed_count
        self._enqueue_weak_edges(level)
        longest_short_round = CHUNKS_PER_THREAD * self._edges_for(LEAST_CHUNK_WORK, level)
        # There is nothing to do if no edge is left to update, or none has a triangle to take away.
        while place < (end := int(queue.end[0])) < edge_count and level:
            if may_recount and self._is_recount_cheaper(end - place, level):
                self.needs_recount = True
                break
            if end - place > longest_short_round and self._engine.threads > 1:
                self._run_round(place, end, level)
                place = end
            else:
                stop = place + self._edges_for(MOST_CHUNK_WORK, level)
                place = self._remove(place, stop, level, max(longest_short_round, end - place))
        self._removed_count = end
        return queue.edges[first:end]

    def _enqueue_weak_edges(self, level: int) -> None:
        def task(worker: int, number: int, windows: slice) -> None:
            buffer = np.empty(64 * WINDOW, np.uint32)
            enqueue_weak(windows.start, windows.stop, level, self._queue, buffer)

        chunks = even_chunks(self._engine, len(self._queue.places) // WINDOW, per_thread=1)
        run_chunks(self._engine, chunks, task)

    def _is_recount_cheaper(self, waiting: int, level: int) -> bool:
        live_count = self._graph.edge_count - int(self._queue.end[0])
        saved = waiting * self._work_per_edge(level) - live_count * RECOUNT_EDGE_WORK
        # Each live edge has more support than the level, which mostly decides without a scan.
        if saved < live_count * level * RECOUNT_SUPPORT_WORK:
            return False
        return saved > live_support(self._queue)[1] * RECOUNT_SUPPORT_WORK

    def _run_round(self, start: int, stop: int, level: int) -> None:
        size = (stop - start) // (self._engine.threads * CHUNKS_PER_THREAD)
        size = max(size, self._edges_for(LEAST_CHUNK_WORK, level))
        size = min(size, self._edges_for(MOST_CHUNK_WORK, level))
        chunks = [slice(first, min(first + size, stop)) for first in range(start, stop, size)]
        # These are made on first use, which must not fall to the workers.
        lists, matrix = self._lists, self._matrix if self._is_dense else None
        run_chunks(self._engine, chunks, lambda _, i, c: self._remove(c.start, c.stop, level, 0))
        if matrix is not None:
            truss_dense.clear_edges(self._queue.edges[start:stop], lists, matrix)

    def _remove(self, start: int, stop: int, level: int, longest_round: int) -> int:
        limits = start, stop, level, longest_round
        if self._is_dense:
            room = room_for_triangles(COLLECTED + self._graph.vertex_count)
            return truss_dense.remove_edges(*limits, self._lists, self._matrix, self._queue, room)
        room = room_for_triangles(COLLECTED + truss_sparse.BATCH)
        return truss_sparse.remove_edges(*limits, self._lists, self._queue, room)

    def _work_per_edge(self, level: int) -> float:
        return EDGE_WORK + level * (DENSE_WORK if self._is_dense else 1)

    def _edges_for(self, work: int, level: int) -> int:
        return max(1, int(work / self._work_per_edge(level)))


def _is_dense(graph: OrientedGraph) -> bool:
    words = graph.vertex_count * whole_map_words(graph)
    per_edge = CACHED_WORDS_PER_EDGE if words <= CACHED_MATRIX_WORDS else WORDS_PER_EDGE
    return words <= per_edge * graph.edge_count and graph.edge_count < 2**31 - WINDOW
