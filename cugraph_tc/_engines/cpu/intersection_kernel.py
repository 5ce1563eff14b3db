"""The forward algorithm: a triangle u < v < w is a head w that the lists of u and v share.

One list, the pivot's, is held while the lists of its partners are scanned, without a branch per
head. A long pivot list is marked in a table, and each mark doubles as its edge's counter. A
short one needs no table: it is compared in registers, or merged.

Preconditions: each edge is stored once, at its lower vertex, and lists ascend.
"""

import functools
from typing import Any, NamedTuple

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Array
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, lock, prefetch, scalar_load, unlock
from cugraph_tc._engines.cpu.vectors import LANES, add_to_lane, compare_step, drain_lanes

SHORT_LIST = LANES
CACHE_LINE = 16  # In uint32.
LOCKS = 1024
_LOOK_AHEAD = 8
# A mark's lowest bit says that the pivot's list has this head, and the bits above count hits.
_MEMBER, _HIT = np.uint32(1), np.uint32(2)


class Scratch(NamedTuple):
    """What one worker writes to."""

    marks: Array
    """For the vertices from the first with a long list, as no long list has an earlier head."""
    short_hits: Array
    """The hits on each head of a short pivot list."""
    private: Array
    """The worker's own counts of the last edges."""
    shared: Array
    """The counts of all edges. Lists that start before the private ones are written under lock."""
    locks: Array


@functools.cache
def counting_kernel(middle: bool, write: bool, vectors: bool, locking: bool) -> Any:
    """The kernel for one way of working, as deciding edge by edge is slow on short lists.

    `middle`: the pivot is v, and its partners are its lower neighbours; else it is u. `write`:
    count per edge. `vectors`: use AVX-512. `locking`: not all counts have a private copy.
    """

    def count(
        offsets: Array,
        heads: Array,
        partner_offsets: Array,
        partners: Array,
        partner_edges: Array,
        first_pivot: int,
        stop_pivot: int,
        scratch: Scratch,
    ) -> int:
        marks, short_hits, private, _, _ = scratch
        one, ahead, last_edge = uint64(1), uint64(_LOOK_AHEAD), uint64(len(heads) - 1)
        first_marked = uint64(len(offsets) - 1 - len(marks))
        first_private = uint64(len(heads) - len(private)) if locking else uint64(0)
        found = uint64(0)
        for pivot in range(uint64(first_pivot), uint64(stop_pivot)):
            first, last = uint64(offsets[pivot]), uint64(offsets[pivot + one])
            if last - first < (1 if middle else 2):
                continue
            marked = last - first > SHORT_LIST
            if marked:
                for edge in range(first, last):
                    marks[heads[edge] - first_marked] = _MEMBER

            # The last head of u has no later one to share with it.
            stop_partner = uint64(partner_offsets[pivot + one]) - uint64(not middle)
            for i in range(uint64(partner_offsets[pivot]), stop_partner):
                # Partners' lists lie all over memory, so ask for them a few turns early.
                soon = min(i + ahead, last_edge)
                prefetch(offsets, uint64(partners[min(soon + ahead, last_edge)]))
                coming = uint64(partner_edges[soon] if middle else offsets[partners[soon]])
                for line in range(2 if middle else 1):
                    prefetch(heads, coming + uint64(line * CACHE_LINE))
                    if write:
                        prefetch(private, coming + uint64(line * CACHE_LINE) - first_private)

                partner = uint64(partners[i])
                start = partner_edges[i] + one if middle else uint64(offsets[partner])
                locked = locking and offsets[partner] < first_private
                counts, shift = _open_counts(scratch, partner, locked, first_private)
                scan = heads, start, uint64(offsets[partner + one]), counts, shift, write
                if marked:
                    hits = _probe(scan, marks, first_marked)
                else:
                    hits = _compare(scan, first, last, short_hits, vectors)
                found += hits
                if write:  # The edge (u, v) lies in the list of u.
                    if middle:
                        counts[start - one - shift] += uint32(hits)
                    elif marked:
                        marks[partner - first_marked] += uint32(hits) * _HIT
                    else:
                        _add_to_lane(short_hits, i - first, hits, vectors)
                _close_counts(scratch, partner, locked)

            locked = locking and first < first_private
            counts, shift = _open_counts(scratch, pivot, locked, first_private)
            if marked:
                for edge in range(first, last):
                    if write:
                        counts[edge - shift] += marks[heads[edge] - first_marked] // _HIT
                    marks[heads[edge] - first_marked] = 0
            elif write:
                _drain(short_hits, counts, first - shift, last - first, vectors)
            _close_counts(scratch, pivot, locked)
        return found

    # Machine code is linked by name, so variants from the cache must not share one.
    count.__qualname__ = f"count_{middle:d}{write:d}{vectors:d}{locking:d}"
    return bare_kernel(count)


@inlined
def _open_counts(scratch: Scratch, vertex: int, locked: bool, first_private: int) -> tuple:
    """Where to add to the counts of a vertex's list, and the edge at which that array starts."""
    if locked:
        lock(scratch.locks, vertex % uint64(LOCKS) * uint64(CACHE_LINE))
        return scratch.shared, uint64(0)
    return scratch.private, first_private


@inlined
def _close_counts(scratch: Scratch, vertex: int, locked: bool) -> None:
    if locked:
        unlock(scratch.locks, vertex % uint64(LOCKS) * uint64(CACHE_LINE))


@inlined
def _add_to_lane(short_hits: Array, lane: int, hits: int, vectors: bool) -> None:
    if vectors:  # A vector load would stall on a scalar store.
        add_to_lane(short_hits, lane, hits)
    else:
        short_hits[lane] += uint32(hits)


@inlined
def _drain(short_hits: Array, counts: Array, at: int, length: int, vectors: bool) -> None:
    """Move `short_hits` into the counts of a short list."""
    if vectors:
        drain_lanes(short_hits, counts, at, length)
        return
    for lane in range(length):
        counts[at + lane] += short_hits[lane]
        short_hits[lane] = 0


@inlined
def _probe(scan: tuple, marks: Array, first_marked: int) -> int:
    """Count the marked among `heads[start:stop]`, raising their marks and counts."""
    heads, start, stop, counts, shift, write = scan
    hits = uint64(0)
    for edge in range(start, stop):
        slot = heads[edge] - first_marked
        mark = scalar_load(marks, slot)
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
