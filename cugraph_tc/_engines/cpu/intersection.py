"""The forward algorithm: a triangle u < v < w is a head w that the lists of u and v share.

One list, the pivot's, is held while the lists of its partners are scanned, without a branch per
head. A long pivot list is marked in a table, and each mark doubles as its edge's counter. A
short one needs no table: it is compared in registers, or merged.

The pivot is u or v, whichever a sample says is cheaper. With u, the whole list of each v is
scanned. With v, only the part of each u's list after v is, which on skewed graphs is a third as
much; but that takes the transpose, which flat graphs would not earn back.

Preconditions: each edge is stored once, at its lower vertex, and lists ascend.
"""

from typing import NamedTuple

import numpy as np
from numba import uint32, uint64

from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, lock, prefetch, unlock
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.tallies import EdgeTallies
from cugraph_tc._engines.cpu.vectors import LANES, compare_step, has_masked_vectors
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import Array, OrientedGraph

SHORT_LIST = LANES
SAMPLED_EDGES = 512
# What an edge costs beside its probes, and what transposing it costs, both in probes.
EDGE_COST = 16
TRANSPOSE_COST = 12
# All workers' marks together: so many per edge, or so many per worker if that is more.
MARKS_PER_EDGE = 2
MARKS_PER_WORKER = 1 << 22

# A mark's lowest bit says that the pivot's list has this head, and the bits above count hits.
_MEMBER, _HIT = np.uint32(1), np.uint32(2)
_CACHE_LINE = 16  # In uint32.
_LOCKS = 1024
_LOOK_AHEAD = 8
_NOTHING = np.empty(0, np.uint32)


class _Scratch(NamedTuple):
    """What one worker writes to. For a total, there are no counts."""

    marks: Array
    """For the vertices from the first with a long list, as no long list has an earlier head."""
    short_hits: Array
    private: Array
    """The worker's own counts of the last edges."""
    shared: Array
    """The counts of all edges. Lists that start before the private ones are written under lock."""
    locks: Array


def edge_counts(graph: OrientedGraph, engine: Engine) -> Array:
    return _intersect(graph, engine, per_edge=True)[1]


def total(graph: OrientedGraph, engine: Engine) -> int:
    return _intersect(graph, engine, per_edge=False)[0]


def _intersect(graph: OrientedGraph, engine: Engine, per_edge: bool) -> tuple[int, Array]:
    if not graph.edge_count:
        return 0, np.empty(0, np.uint32)
    low_probes, middle_probes = probes_per_edge(graph)
    if middle_probes + TRANSPOSE_COST < low_probes:
        lower = engine.load("transpose").transpose(graph, engine)
        chunks = weighted_chunks(engine, lower.offsets, EDGE_COST + int(middle_probes))
    else:
        lower = Transpose(_NOTHING, _NOTHING, _NOTHING)
        chunks = weighted_chunks(engine, graph.offsets, EDGE_COST + int(low_probes))

    mark_count = graph.vertex_count - _first_long_list(graph, engine)
    if mark_count > MARKS_PER_WORKER:
        affordable = max(MARKS_PER_EDGE * graph.edge_count // mark_count, 1)
        engine = Engine("cpu", min(engine.threads, affordable), engine.progress)
    workers = worker_count(engine, chunks)
    tallies = EdgeTallies(graph.edge_count if per_edge else 0, workers)
    locks = np.zeros(_LOCKS * _CACHE_LINE, np.uint32)
    scratch = [
        _Scratch(
            np.zeros(mark_count, np.uint32),
            np.zeros(SHORT_LIST + 2 * _CACHE_LINE, np.uint32),  # Clear of the next worker's.
            tallies.of(worker)[1],
            tallies.counts,
            locks,
        )
        for worker in range(workers)
    ]
    vectors = has_masked_vectors()

    def task(worker: int, number: int, pivots: slice) -> int:
        return _count(
            graph.offsets, graph.heads, *lower, pivots.start, pivots.stop, vectors, *scratch[worker]
        )

    found = sum(run_chunks(engine, chunks, task, "Counting triangles"))
    return found, tallies.merged(engine)


def probes_per_edge(graph: OrientedGraph) -> tuple[float, float]:
    """The mean length of a scan with the pivot u, and with the pivot v, from a sample."""
    offsets = graph.offsets
    edges = np.arange(0, graph.edge_count, graph.edge_count // SAMPLED_EDGES + 1, dtype=np.uint32)
    heads = graph.heads[edges]
    whole_lists = offsets[heads + 1] - offsets[heads]
    rests = offsets[np.searchsorted(offsets, edges, side="right")] - edges - 1
    return int(whole_lists.sum()) / len(edges), int(rests.sum()) / len(edges)


def _first_long_list(graph: OrientedGraph, engine: Engine) -> int:
    chunks = even_chunks(engine, graph.vertex_count)
    return min(
        run_chunks(engine, chunks, lambda _, i, c: _find_long(graph.offsets, c.start, c.stop))
    )


@bare_kernel
def _find_long(offsets: Array, start: int, stop: int) -> int:
    for vertex in range(start, stop):
        if offsets[uint64(vertex + 1)] - offsets[uint64(vertex)] > SHORT_LIST:
            return vertex
    return len(offsets) - 1


@bare_kernel
def _count(
    offsets: Array,
    heads: Array,
    lower_offsets: Array,
    lower_tails: Array,
    lower_edges: Array,
    first_pivot: int,
    stop_pivot: int,
    vectors: bool,
    marks: Array,
    short_hits: Array,
    private: Array,
    shared: Array,
    locks: Array,
) -> int:
    one, ahead = uint64(1), uint64(_LOOK_AHEAD)
    middle, write = len(lower_offsets) > 0, len(shared) > 0
    first_marked = uint64(len(offsets) - 1 - len(marks))
    first_private = uint64(len(shared) - len(private))
    last_edge = uint64(len(heads) - 1)
    partners = lower_offsets if middle else offsets
    found = uint64(0)
    for pivot in range(uint64(first_pivot), uint64(stop_pivot)):
        first, last = uint64(offsets[pivot]), uint64(offsets[pivot + one])
        if first == last:
            continue
        marked = last - first > SHORT_LIST
        if marked:
            for edge in range(first, last):
                marks[heads[edge] - first_marked] = _MEMBER

        # The last head of u has no later one to share with it.
        stop_partner = uint64(partners[pivot + one]) - uint64(not middle)
        for i in range(uint64(partners[pivot]), stop_partner):
            # Partners' lists lie all over memory, so ask for them a few turns early.
            soon = min(i + ahead, last_edge)
            if middle:
                coming = uint64(lower_edges[soon])
                prefetch(offsets, uint64(lower_tails[soon]))
                partner, start = uint64(lower_tails[i]), lower_edges[i] + one
            else:
                coming = uint64(offsets[heads[soon]])
                prefetch(offsets, uint64(heads[min(soon + ahead, last_edge)]))
                partner = uint64(heads[i])
                start = uint64(offsets[partner])
            prefetch(heads, coming)
            prefetch(private, coming - first_private)
            if middle:
                prefetch(heads, coming + uint64(_CACHE_LINE))
                prefetch(private, coming + uint64(_CACHE_LINE) - first_private)
            stop = uint64(offsets[partner + one])

            locked = offsets[partner] < first_private
            counts, shift = (shared, uint64(0)) if locked else (private, first_private)
            if locked:
                lock(locks, _lock_of(partner))
            scan = heads, start, stop, counts, shift, write
            if marked:
                hits = _probe(scan, marks, first_marked)
            else:
                hits = _compare(scan, first, last, short_hits, vectors)
            found += hits
            if middle:
                if write:
                    counts[start - one - shift] += uint32(hits)
            elif marked:
                marks[partner - first_marked] += uint32(hits) * _HIT
            else:
                short_hits[i - first] += uint32(hits)
            if locked:
                unlock(locks, _lock_of(partner))

        locked = first < first_private
        counts, shift = (shared, uint64(0)) if locked else (private, first_private)
        if locked:
            lock(locks, _lock_of(pivot))
        for edge in range(first, last):
            if marked:
                hits = marks[heads[edge] - first_marked] // uint64(_HIT)
                marks[heads[edge] - first_marked] = 0
            else:
                hits = uint64(short_hits[edge - first])
            if write:
                counts[edge - shift] += uint32(hits)
        if locked:
            unlock(locks, _lock_of(pivot))
        for lane in range(SHORT_LIST):
            short_hits[lane] = 0
    return found


@inlined
def _lock_of(vertex: int) -> int:
    return vertex % uint64(_LOCKS) * uint64(_CACHE_LINE)


@inlined
def _probe(scan: tuple, marks: Array, first_marked: int) -> int:
    """Count the marked among `heads[start:stop]`, raising their marks and counts."""
    heads, start, stop, counts, shift, write = scan
    hits = uint64(0)
    for edge in range(start, stop):
        slot = heads[edge] - first_marked
        mark = marks[slot]
        hits += mark & _MEMBER
        if write:
            # Raising a non-member is cheaper than telling it apart, and leaves its flag clear.
            marks[slot] = mark + _HIT
            counts[edge - shift] += mark & _MEMBER
    return hits


@inlined
def _compare(scan: tuple, first: int, last: int, short_hits: Array, vectors: bool) -> int:
    """As `_probe`, against the short list `heads[first:last]`."""
    heads, at, stop, counts, shift, write = scan
    hits = uint64(0)
    if vectors:
        while True:  # An empty step is cheaper than a mispredicted test for it.
            tally = write, counts, at - shift
            hits += compare_step(heads, (at, stop), (first, last), short_hits, tally)
            at += uint64(LANES)
            if at >= stop or heads[at] > heads[last - uint64(1)]:
                return hits
    mine = first
    while (at < stop) & (mine < last):
        theirs, own = heads[at], heads[mine]
        hit = uint32(theirs == own)
        hits += hit
        if write:
            short_hits[mine - first] += hit
            counts[at - shift] += hit
        at += uint64(theirs <= own)
        mine += uint64(own <= theirs)
    return hits
