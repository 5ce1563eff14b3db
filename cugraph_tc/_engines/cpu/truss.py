"""Peels edges on the CPU: long rounds on all threads, chains of short ones in a single call.

A leaving edge walks its shorter list from the top, where the hubs are, and looks each vertex up
in the longer list: in its bitmap if that reaches so far, else by galloping. It stops once it has
met as many triangles as its support, which is long before the end as a rule.

Precondition: `support` holds the graph's exact per-edge counts.
"""

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import atomic_add, bare_kernel, bit_count, inlined, prefetch
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.cpu.truss_lists import LIST, MAP, neighbour_lists
from cugraph_tc._engines.truss import NOT_QUEUED, PLACE, SUPPORT, PeelingQueue
from cugraph_tc._graph import OrientedGraph

# Work is counted in triangles, and reaching an edge's lists costs as much as a few.
EDGE_WORK = 8
LEAST_CHUNK_WORK = 1 << 13
MOST_CHUNK_WORK = 1 << 21
CHUNKS_PER_THREAD = 4
# Look-ups are made in batches, so that they need no branch and their cache misses overlap.
BATCH = 64
# Edges that a thread gathers before it queues them.
GATHERED = 8 * BATCH


class Peeler(PeelingQueue):
    def __init__(self, graph: OrientedGraph, support: Array, engine: Engine) -> None:
        super().__init__(graph, support, engine)
        self._shared = self._state.reshape(-1), self._queue, self._queue_end
        self._arrays = graph.tails, graph.heads, *neighbour_lists(graph, engine), *self._shared

    def peel(self, level: int) -> Array:
        """Remove edges until all that are left have more support than `level`; return them."""
        first = start = self.removed_count
        self._enqueue_weak_edges(level)
        while True:
            start, stop = self._follow_short_rounds(start, level)
            if stop in (start, self._graph.edge_count):  # Or no edge is left to update.
                self.removed_count = stop
                return self._queue[first:stop]
            start = self._run_round(start, stop, level)

    def _enqueue_weak_edges(self, level: int) -> None:
        run_chunks(
            self._engine,
            even_chunks(self._engine, self._graph.edge_count, per_thread=1),
            lambda _, i, c: _enqueue_weak(c.start, c.stop, level, *self._shared, _gathering()),
        )

    def _follow_short_rounds(self, start: int, level: int) -> tuple[int, int]:
        edge_count = self._graph.edge_count
        longest = (
            4 * _edges_for(LEAST_CHUNK_WORK, level) if self._engine.threads > 1 else edge_count
        )
        while 0 < (end := int(self._queue_end[0])) - start <= longest and end < edge_count:
            stop = start + _edges_for(MOST_CHUNK_WORK, level)
            start = self._remove(start, stop, level, longest)
        return start, end

    def _run_round(self, start: int, stop: int, level: int) -> int:
        size = (stop - start) // (self._engine.threads * CHUNKS_PER_THREAD)
        size = max(size, _edges_for(LEAST_CHUNK_WORK, level))
        size = min(size, _edges_for(MOST_CHUNK_WORK, level))
        chunks = [slice(first, min(first + size, stop)) for first in range(start, stop, size)]
        run_chunks(self._engine, chunks, lambda _, i, c: self._remove(c.start, c.stop, level, 0))
        return stop

    def _remove(self, start: int, stop: int, level: int, longest_round: int) -> int:
        scratch = np.empty(BATCH, np.uint64), np.empty(2 * BATCH, np.uint32), _gathering()
        return _remove(start, stop, level, longest_round, *self._arrays, *scratch)


def _gathering() -> Array:
    return np.empty(GATHERED, np.uint32)


def _edges_for(work: int, level: int) -> int:
    return max(1, work // (level + EDGE_WORK))


@inlined
def _field(edge: int, field: int) -> int:
    return uint64(2) * uint64(edge) + uint64(field)


@inlined
def _append(edges: Array, count: int, state: Array, queue: Array, queue_end: Array) -> None:
    """Queue several edges with one visit to the counter, which all threads want."""
    place = uint64(atomic_add(queue_end, uint64(0), uint32(count)))
    for i in range(uint64(count)):
        queue[place + i] = edges[i]
        state[_field(edges[i], PLACE)] = place + i


@bare_kernel
def _enqueue_weak(
    start: int, stop: int, level: int, state: Array, queue: Array, queue_end: Array, weak: Array
) -> None:
    count = uint64(0)
    for edge in range(uint64(start), uint64(stop)):
        weak[count] = edge
        alive = state[_field(edge, PLACE)] == NOT_QUEUED
        count += uint64(alive & (state[_field(edge, SUPPORT)] <= level))
        if count == len(weak):
            _append(weak, count, state, queue, queue_end)
            count = uint64(0)
    _append(weak, count, state, queue, queue_end)


@inlined
def _gallop_down(entries: Array, first: int, stop: int, vertex: int) -> int:
    """The end of those `entries[first:stop]` that are not above `vertex`."""
    bound, step = (vertex + uint64(1)) << uint64(32), uint64(1)
    while stop - first >= step and entries[stop - step] >= bound:
        stop -= step
        step += step
    while step > uint64(1):
        step >>= uint64(1)
        if stop - first >= step and entries[stop - step] >= bound:
            stop -= step
    return stop


@bare_kernel
def _remove(
    start: int,
    stop: int,
    level: int,
    longest_round: int,
    tails: Array,
    heads: Array,
    starts: Array,
    entries: Array,
    maps: Array,
    state: Array,
    queue: Array,
    queue_end: Array,
    hits: Array,
    sides: Array,
    fallen: Array,
) -> int:
    """Take up the places from `start` to `stop`, and return how far it got.

    A `longest_round` says that no other thread is at work. Then the kernel follows the queue as
    it grows, until it runs out or more than that many edges wait.
    """
    one, half, low_half = uint64(1), uint64(32), uint64(0xFFFFFFFF)
    alone, last_vertex = longest_round > 0, uint64(len(starts) - 2)
    place, known, fallen_count = uint64(start), uint64(stop), uint64(0)
    while place < uint64(stop):
        if alone:
            known = uint64(queue_end[0])
            if known - place <= uint64(16) and fallen_count:
                _append(fallen, fallen_count, state, queue, queue_end)
                known, fallen_count = known + fallen_count, uint64(0)
            if place == known or known - place > longest_round or known == len(queue):
                break
        # Each step of the way to an edge's lists is a cache miss, so three edges are under way.
        if place + uint64(9) < known:
            coming = uint64(queue[place + uint64(9)])
            prefetch(tails, coming)
            prefetch(heads, coming)
            prefetch(state, _field(coming, SUPPORT))
            coming = uint64(queue[place + uint64(6)])
            prefetch(starts, uint64(2) * uint64(tails[coming]) + uint64(2))
            prefetch(starts, uint64(2) * uint64(heads[coming]) + uint64(2))
            coming = uint64(queue[place + uint64(3)])
            prefetch(entries, starts[uint64(tails[coming]) + one, LIST] - one)
            prefetch(entries, starts[uint64(heads[coming]) + one, LIST] - one)

        edge = queue[place]
        # Other threads may yet lower this, so it is only a bound, but an early stop needs no more.
        unmet = np.int64(state[_field(edge, SUPPORT)])
        u, v = uint64(tails[edge]), uint64(heads[edge])
        if starts[u + one, LIST] - starts[u, LIST] > starts[v + one, LIST] - starts[v, LIST]:
            u, v = v, u
        u_first, u_stop = starts[u, LIST], starts[u + one, LIST]
        v_first, v_end = starts[v, LIST], starts[v + one, LIST]
        map_start = starts[v, MAP]
        mapped = (starts[v + one, MAP] - map_start) << uint64(5)
        v_stop = v_end
        while unmet > 0 and u_stop > u_first:
            batch_first = u_stop - min(u_stop - u_first, uint64(BATCH))
            hit_count = uint64(0)
            while u_stop > batch_first:
                entry = entries[u_stop - one]
                distance = last_vertex - (entry >> half)
                if distance >= mapped:
                    break
                hits[hit_count] = entry
                word = maps[map_start + (distance >> uint64(5))]
                hit_count += word >> (distance & uint64(31)) & one
                u_stop -= one
            for hit in range(hit_count):
                distance = last_vertex - (hits[hit] >> half)
                word = maps[map_start + (distance >> uint64(5))]
                before = word & ((one << (distance & uint64(31))) - one)
                v_stop = v_end - one - (word >> half) - bit_count(before)
                sides[hit + hit], sides[hit + hit + one] = hits[hit], entries[v_stop]
                prefetch(state, _field(hits[hit] & low_half, SUPPORT))
                prefetch(state, _field(entries[v_stop] & low_half, SUPPORT))
            while u_stop > batch_first:
                u_stop -= one
                entry = entries[u_stop]
                v_stop = _gallop_down(entries, v_first, v_stop, entry >> half)
                if v_stop > v_first and entries[v_stop - one] >> half == entry >> half:
                    v_stop -= one
                    sides[hit_count + hit_count] = entry
                    sides[hit_count + hit_count + one] = entries[v_stop]
                    prefetch(state, _field(entry & low_half, SUPPORT))
                    prefetch(state, _field(entries[v_stop] & low_half, SUPPORT))
                    hit_count += one

            owned = uint64(0)
            for hit in range(hit_count):
                near, far = sides[hit + hit], sides[hit + hit + one]
                sides[owned], sides[owned + one] = near, far
                earliest = min(state[_field(near, PLACE)], state[_field(far, PLACE)])
                owned += uint64(2) * uint64(earliest > place)
            unmet -= np.int64(owned >> one)
            for side in range(owned):
                index = _field(sides[side], SUPPORT)
                if alone:
                    support = state[index]
                    state[index] = support - uint32(1)
                else:
                    support = atomic_add(state, index, uint32(0xFFFFFFFF))
                fallen[fallen_count] = sides[side]
                fallen_count += uint64(support == level + 1)
            if fallen_count + uint64(2 * BATCH) >= len(fallen):
                _append(fallen, fallen_count, state, queue, queue_end)
                fallen_count = uint64(0)
        place += one
    _append(fallen, fallen_count, state, queue, queue_end)
    return place
