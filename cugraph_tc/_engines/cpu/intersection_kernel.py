"""The forward algorithm: a triangle u < v < w is a head w that the lists of u and v share.

One of u and v is the pivot, and the other its partner. The pivot's list is held while the lists
of its partners are scanned, without a branch per head. A long pivot list is marked in a table,
and each mark doubles as a counter. A short one needs no table: it is compared in registers, or
merged.

Preconditions: each edge is stored once, at its lower vertex, and lists ascend.
"""

import functools
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import UInt32Array, UInt64Array
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, lock, prefetch, scalar_load, unlock
from cugraph_tc._engines.cpu.vectors import (
    LANES,
    add_lanes,
    add_to_lane,
    clear_lanes,
    compare_step,
)

SHORT_LIST = LANES
CACHE_LINE = 16  # In uint32.
LOCKS = 1024
# A word of `Scratch.vertex_sums` has the degree in its low half, and triangles in its high half.
TRIANGLE = np.uint64(1 << 32)
_LOOK_AHEAD = 8
# A mark's lowest bit says that the pivot's list has this head, and the bits above count hits.
_MEMBER, _HIT = np.uint32(1), np.uint32(2)

Counted: TypeAlias = Literal["total", "edges", "vertices"]
# A partner's heads from `start` to `stop`; their counts, the edge at which that array starts,
# and whether other workers write to it.
_Scan: TypeAlias = tuple[UInt32Array, int, int, UInt32Array, int, bool]


class Scratch(NamedTuple):
    """What one worker writes to."""

    marks: UInt32Array
    """For the vertices from the first with a long list, as no long list has an earlier head."""
    short_hits: UInt32Array
    """The hits on each head of a short pivot list."""
    private: UInt32Array
    """The worker's own counts of the last edges, with room for a vector beyond them."""
    shared: UInt32Array
    """The counts of all edges. Lists that start before the private ones are written under lock."""
    locks: UInt32Array
    vertex_sums: UInt64Array
    """The worker's own word for each vertex."""


@functools.cache
def counting_kernel(
    counted: Counted, middle: bool, vectors: bool, locking: bool
) -> Callable[..., int]:
    """The kernel for one way of working, as deciding edge by edge is slow on short lists.

    With `middle` the pivot is v, and its partners are its lower neighbours; else it is u.
    `vectors` needs AVX2 to pay. `locking` says that not all counts of edges have a private copy.
    """
    on_edges, at_vertices = counted == "edges", counted == "vertices"
    credits = on_edges or at_vertices

    def count(
        offsets: UInt32Array,
        heads: UInt32Array,
        partner_offsets: UInt32Array,
        partners: UInt32Array,
        partner_edges: UInt32Array,
        first_pivot: int,
        stop_pivot: int,
        scratch: Scratch,
    ) -> int:
        """Count the triangles of some pivots. Partners come from the graph or its transpose."""
        marks, short_hits, private, _, _, vertex_sums = scratch
        one, ahead, last_edge = uint64(1), uint64(_LOOK_AHEAD), uint64(len(heads) - 1)
        first_marked = uint64(len(offsets) - 1 - len(marks))
        first_private = uint64(len(heads) - len(private)) if locking else uint64(0)
        total = uint64(0)
        for pivot in range(uint64(first_pivot), uint64(stop_pivot)):
            first, stop = uint64(offsets[pivot]), uint64(offsets[pivot + one])
            if stop - first < (1 if middle else 2):
                if at_vertices and first < stop:
                    vertex_sums[pivot] += one
                    vertex_sums[heads[first]] += one
                continue
            is_marked = stop - first > SHORT_LIST
            if is_marked:
                for edge in range(first, stop):
                    marks[heads[edge] - first_marked] = _MEMBER

            found = uint64(0)
            # The last head of u has no later one to share with it.
            stop_partner = uint64(partner_offsets[pivot + one]) - uint64(not middle)
            for i in range(uint64(partner_offsets[pivot]), stop_partner):
                # Partners' lists lie all over memory, so ask for them a few turns early.
                soon = min(i + ahead, last_edge)
                prefetch(offsets, uint64(partners[min(soon + ahead, last_edge)]))
                coming = uint64(partner_edges[soon] if middle else offsets[partners[soon]])
                for line in range(2 if middle else 1):
                    prefetch(heads, coming + uint64(line * CACHE_LINE))
                    if on_edges:
                        prefetch(private, coming + uint64(line * CACHE_LINE) - first_private)
                if at_vertices:
                    prefetch(vertex_sums, uint64(partners[soon]))

                partner = uint64(partners[i])
                start = partner_edges[i] + one if middle else uint64(offsets[partner])
                is_locked = locking and offsets[partner] < first_private
                counts, shift = _open_counts(scratch, partner, is_locked, first_private)
                scan = heads, start, uint64(offsets[partner + one]), counts, shift, is_locked
                if is_marked:
                    hits = _probe(scan, marks, first_marked, credits, on_edges)
                else:
                    hits = _compare(scan, first, stop, short_hits, credits, on_edges, vectors)
                found += hits
                if middle:
                    if on_edges:  # The edge (u, v) lies just before the scan.
                        counts[start - one - shift] += uint32(hits)
                    if at_vertices:
                        vertex_sums[partner] += hits * TRIANGLE
                elif credits and is_marked:
                    marks[partner - first_marked] += uint32(hits) * _HIT
                elif credits:
                    _add_short_hits(short_hits, i - first, hits, vectors)
                _close_counts(scratch, partner, is_locked)
            total += found

            # The hits on each head of the pivot's list go to that edge, or to that vertex.
            is_locked = locking and first < first_private
            counts, shift = _open_counts(scratch, pivot, is_locked, first_private)
            if is_marked:
                for edge in range(first, stop):
                    hits = uint64(marks[heads[edge] - first_marked] // _HIT)
                    marks[heads[edge] - first_marked] = 0
                    if on_edges:
                        counts[edge - shift] += uint32(hits)
                    if at_vertices:
                        vertex_sums[heads[edge]] += hits * TRIANGLE + one
            elif credits:
                if on_edges and vectors:
                    add_lanes(short_hits, counts, first - shift, is_locked)
                elif on_edges:
                    for edge in range(first, stop):
                        counts[edge - shift] += short_hits[edge - first]
                else:
                    for edge in range(first, stop):
                        hits = uint64(scalar_load(short_hits, edge - first))
                        vertex_sums[heads[edge]] += hits * TRIANGLE + one
                clear_lanes(short_hits)
            _close_counts(scratch, pivot, is_locked)
            if at_vertices:
                vertex_sums[pivot] += found * TRIANGLE + (stop - first)
        return total

    # Machine code is linked by name, so variants from the cache must not share one.
    count.__qualname__ = f"count_{counted}_{middle:d}{vectors:d}{locking:d}"
    return bare_kernel(count)


@inlined
def _open_counts(
    scratch: Scratch, vertex: int, is_locked: bool, first_private: int
) -> tuple[UInt32Array, int]:
    """Where to add to the counts of a vertex's list, and the edge at which that array starts."""
    if is_locked:
        lock(scratch.locks, vertex % uint64(LOCKS) * uint64(CACHE_LINE))
        return scratch.shared, uint64(0)
    return scratch.private, first_private


@inlined
def _close_counts(scratch: Scratch, vertex: int, is_locked: bool) -> None:
    if is_locked:
        unlock(scratch.locks, vertex % uint64(LOCKS) * uint64(CACHE_LINE))


@inlined
def _add_short_hits(short_hits: UInt32Array, lane: int, hits: int, vectors: bool) -> None:
    if vectors:  # A vector load would stall on a scalar store.
        add_to_lane(short_hits, lane, hits)
    else:
        short_hits[lane] += uint32(hits)


@inlined
def _probe(
    scan: _Scan, marks: UInt32Array, first_marked: int, to_marks: bool, to_counts: bool
) -> int:
    """Count the marked heads of a scan. If asked, each also raises its mark or its count."""
    heads, start, stop, counts, shift, _ = scan
    hits = uint64(0)
    for edge in range(start, stop):
        slot = heads[edge] - first_marked
        mark = scalar_load(marks, slot)
        hits += mark & _MEMBER
        if to_marks:
            # Raising a non-member is cheaper than telling it apart, and leaves its flag clear.
            marks[slot] = mark + _HIT
        if to_counts:
            counts[edge - shift] += mark & _MEMBER
    return hits


@inlined
def _compare(
    scan: _Scan,
    short_first: int,
    short_stop: int,
    short_hits: UInt32Array,
    to_short: bool,
    to_counts: bool,
    vectors: bool,
) -> int:
    """As `_probe`, against the short list `heads[short_first:short_stop]`."""
    heads, at, stop, counts, shift, is_shared = scan
    hits = uint64(0)
    if vectors:
        while True:  # An empty step is cheaper than a mispredicted test for it.
            credit = to_short, to_counts, counts, at - shift, is_shared
            hits += compare_step(heads, (at, stop), (short_first, short_stop), short_hits, credit)
            at += uint64(LANES)
            if at >= stop or heads[at] > heads[short_stop - uint64(1)]:
                return hits
    short_at = short_first
    while (at < stop) & (short_at < short_stop):
        head, short_head = heads[at], heads[short_at]
        hit = uint32(head == short_head)
        hits += hit
        if to_short:
            short_hits[short_at - short_first] += hit
        if to_counts:
            counts[at - shift] += hit
        at += uint64(head <= short_head)
        short_at += uint64(short_head <= head)
    return hits
