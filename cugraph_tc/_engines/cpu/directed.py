"""Counts the directed triangles on each row: one search, and a table look-up for each triangle.

The code of a triangle picks what it adds to the four counts of each of its edges, and one vector
instruction adds all four. The edge between pivot and partner is summed in registers, and the
pivot's edges in a small array, so only the partner's edge costs a write to the graph's counts.

Those counts are `EdgeTallies`: each worker has its own copy of the last edges, and takes a lock
for a list that starts before them.

Preconditions: those of `directed_search.py`.
"""

import functools
from typing import NamedTuple

import numpy as np
from llvmlite import ir
from numba import types, uint32, uint64
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

from cugraph_tc._arrays import Array, Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines import Engine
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
from cugraph_tc._engines.cpu.jit import (
    bare_kernel,
    element_pointer,
    inlined,
    load_word,
    lock,
    prefetch,
    read_only,
    unlock,
)
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.cpu.tallies import EdgeTallies
from cugraph_tc._engines.directed import (
    PATH_DOWN,
    PATH_UP,
    SHARED_SOURCE,
    SHARED_TARGET,
    RowCounts,
    arcs_of_triangle,
)
from cugraph_tc._graph import OrientedGraph

LOCKS = 1024
CACHE_LINE = 16  # In uint32.
# A code has a cache line of terms. These are the places in it of the triangle's three edges.
_LINK_TERMS, _PIVOT_TERMS, _PARTNER_TERMS = 0, 4, 8
_ROWS_AHEAD = 16


class _Counts(NamedTuple):
    """Where one worker adds. An edge has four neighbouring entries."""

    shared: UInt32Array
    """For all edges."""
    private: UInt32Array
    """The worker's own copy of the last entries."""
    pivot: UInt32Array
    """For the list of the current pivot."""
    locks: UInt32Array


def edge_directions(
    graph: OrientedGraph, source: Array, destination: Array, engine: Engine
) -> UInt8Array:
    # A byte for each arc lets threads write without atomics. The last two are for self-loops.
    arcs = np.zeros(2 * graph.edge_count + 2, np.uint8)
    rows = graph.edge_of_row, read_only(source), read_only(destination)
    run_chunks(
        engine,
        even_chunks(engine, len(source), light=True),
        lambda _, i, chunk: _flag_arcs(*(column[chunk] for column in rows), arcs),
    )
    directions = np.empty(graph.edge_count, np.uint8)
    _join_flags(arcs, directions)
    return directions


def row_counts(
    graph: OrientedGraph, directions: UInt8Array, source: Array, destination: Array, engine: Engine
) -> RowCounts:
    counts = _edge_counts(graph, directions, engine)
    rows = graph.edge_of_row, read_only(source), read_only(destination)
    result = RowCounts(*(np.empty(len(source), np.int64) for _ in RowCounts._fields))
    run_chunks(
        engine,
        even_chunks(engine, len(source)),
        lambda _, i, chunk: _spread(counts, *(column[chunk] for column in (*rows, *result))),
    )
    return result


def _edge_counts(graph: OrientedGraph, directions: UInt8Array, engine: Engine) -> UInt32Array:
    if not graph.edge_count:
        return np.empty(0, np.uint32)
    search = Search(graph, directions, engine)
    tallies = EdgeTallies(4 * graph.edge_count, search.workers)
    locks, terms = np.zeros(LOCKS * CACHE_LINE, np.uint32), _terms(search.pivot_is_middle)

    def task(worker: int, pivots: slice, scratch: Scratch) -> None:
        pivot_counts = np.zeros(4 * graph.longest_list + CACHE_LINE, np.uint32)
        counts = _Counts(tallies.counts, tallies.of(worker)[1], pivot_counts, locks)
        _count(search.lists, pivots.start, pivots.stop, terms, scratch, counts)

    search.run(task, "Counting directed triangles")
    return tallies.merged(engine)


@functools.cache
def _terms(pivot_is_middle: bool) -> UInt32Array:
    """For each code, what its triangle adds to the four counts of each of its edges."""
    pivot, partner, top = range(3)
    edges = {
        _LINK_TERMS: (partner, pivot, top) if pivot_is_middle else (pivot, partner, top),
        _PIVOT_TERMS: (pivot, top, partner),
        _PARTNER_TERMS: (partner, top, pivot),
    }
    terms = np.zeros((64, CACHE_LINE), np.uint32)
    for code in range(64):
        arcs = arcs_of_triangle(code)
        for start, (tail, head, third) in edges.items():
            terms[code, start + SHARED_TARGET] = {(tail, third), (head, third)} <= arcs
            terms[code, start + PATH_UP] = {(tail, third), (third, head)} <= arcs
            terms[code, start + PATH_DOWN] = {(head, third), (third, tail)} <= arcs
            terms[code, start + SHARED_SOURCE] = {(third, tail), (third, head)} <= arcs
    return terms.ravel()


@intrinsic
def _add_four(
    typing_context: Context,
    sums: types.Array,
    at: types.Integer,
    terms: types.Array,
    start: types.Integer,
) -> tuple[Signature, object]:
    """`sums[at : at + 4] += terms[start : start + 4]` for uint32, as one vector."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]
    ) -> None:
        vector_pointer = ir.VectorType(ir.IntType(32), 4).as_pointer()
        target, source = (
            builder.bitcast(element_pointer(context, builder, array, *place), vector_pointer)
            for array, place in ((sums, args[:2]), (terms, args[2:]))
        )
        total = builder.add(builder.load(target, align=4), builder.load(source, align=4))
        builder.store(total, target, align=4)

    return types.void(sums, types.uint64, terms, types.uint64), generate


@inlined
def _open_list(lists: Lists, counts: _Counts, vertex: int) -> tuple[UInt32Array, int, bool]:
    """The array in which to add to a vertex's list, its first entry, and whether it is locked."""
    first_private = uint64(len(counts.shared) - len(counts.private))
    if uint64(4) * uint64(lists.offsets[vertex]) >= first_private:
        return counts.private, first_private, False
    lock(counts.locks, _lock_of(vertex))
    return counts.shared, uint64(0), True


@inlined
def _lock_of(vertex: int) -> int:
    return vertex % uint64(LOCKS) * uint64(CACHE_LINE)


@inlined
def _add_words(sums: UInt32Array, at: int, low: int, high: int) -> None:
    """Add four counts that are packed into two words."""
    sums[at] += uint32(low)
    sums[at + uint64(1)] += uint32(low >> uint64(32))
    sums[at + uint64(2)] += uint32(high)
    sums[at + uint64(3)] += uint32(high >> uint64(32))


@bare_kernel
def _count(
    lists: Lists, start: int, stop: int, terms: UInt32Array, scratch: Scratch, counts: _Counts
) -> None:
    """Add the triangles of the pivots from `start` to `stop` to the counts of their edges."""
    four, first_private = uint64(4), uint64(len(counts.shared) - len(counts.private))
    for pivot in range(uint64(start), uint64(stop)):
        first_partner, stop_partner = partners_of(lists, pivot)
        if first_partner == stop_partner:
            continue
        set_marks(lists, pivot, scratch, True)
        first_edge, has_triangles = uint64(lists.offsets[pivot]), False
        for position in range(first_partner, stop_partner):
            prefetch(counts.private, four * fetch_ahead(lists, position) - first_private)
            link, hits = scan_partner(lists, pivot, position, scratch)
            if not hits:
                continue
            has_triangles, partner = True, uint64(lists.partners[position])
            to_partner, link_low, link_high = link_direction(lists, link), uint64(0), uint64(0)
            sums, shift, locked = _open_list(lists, counts, partner)
            for hit in range(hits):
                edge, mark = uint64(scratch.hit_edges[hit]), uint64(scratch.hit_marks[hit])
                line = code_of_hit(lists, to_partner, edge, mark) * uint64(CACHE_LINE)
                link_low += load_word(terms, line + uint64(_LINK_TERMS))
                link_high += load_word(terms, line + uint64(_LINK_TERMS + 2))
                _add_four(counts.pivot, mark & ~uint64(3), terms, line + uint64(_PIVOT_TERMS))
                _add_four(sums, four * edge - shift, terms, line + uint64(_PARTNER_TERMS))
            # The link lies in the list of the lower of its two vertices.
            if partner < pivot:
                _add_words(sums, four * link - shift, link_low, link_high)
            else:
                _add_words(counts.pivot, four * (link - first_edge), link_low, link_high)
            if locked:
                unlock(counts.locks, _lock_of(partner))
        set_marks(lists, pivot, scratch, False)

        if has_triangles:
            sums, shift, locked = _open_list(lists, counts, pivot)
            for edge in range(first_edge, uint64(lists.offsets[pivot + uint64(1)])):
                own = four * (edge - first_edge)
                _add_four(sums, four * edge - shift, counts.pivot, own)
                for count in range(four):
                    counts.pivot[own + count] = 0
            if locked:
                unlock(counts.locks, _lock_of(pivot))


@bare_kernel
def _flag_arcs(
    edge_of_row: UInt32Array, source: Array, destination: Array, arcs: UInt8Array
) -> None:
    for row in range(len(edge_of_row)):
        arcs[uint64(2) * uint64(edge_of_row[row]) + uint64(source[row] > destination[row])] = 1


@bare_kernel
def _join_flags(arcs: UInt8Array, directions: UInt8Array) -> None:
    for edge in range(len(directions)):
        directions[edge] = arcs[2 * edge] | arcs[2 * edge + 1] << 1


@bare_kernel
def _spread(
    counts: UInt32Array,
    edge_of_row: UInt32Array,
    source: Array,
    destination: Array,
    cycle: Int64Array,
    shortcut: Int64Array,
    shared_source: Int64Array,
    shared_target: Int64Array,
) -> None:
    for row in range(len(edge_of_row)):
        soon = uint64(min(row + _ROWS_AHEAD, len(edge_of_row) - 1))
        prefetch(counts, uint64(4) * uint64(edge_of_row[soon]))
        at = uint64(4) * uint64(edge_of_row[row])
        if at == uint64(len(counts)):
            cycle[row] = shortcut[row] = shared_source[row] = shared_target[row] = 0
            continue
        # A path that runs with the row's arc makes it a shortcut, and one against it a cycle.
        runs_down = uint64(source[row] > destination[row])
        shortcut[row] = counts[at + uint64(PATH_UP) + runs_down]
        cycle[row] = counts[at + uint64(PATH_DOWN) - runs_down]
        shared_source[row] = counts[at + uint64(SHARED_SOURCE)]
        shared_target[row] = counts[at + uint64(SHARED_TARGET)]
