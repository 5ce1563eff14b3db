"""Counts the directed triangles on each row: one search, and a table look-up for each triangle.

The code of a triangle picks what it adds to the four counts of each of its edges, and one vector
instruction adds all four. The *link*, the edge between pivot and partner, is summed in registers.

Memory traffic decides the speed, so the counts are kept in two parts, each in the narrowest type
that cannot overflow. A triangle has two *near* edges, those of its lowest vertex, and one *far*
edge. An edge is near in fewer triangles than its list is long, so a byte or two hold that part.

One part is written in the pivot's list, which no two workers share. The other is written in the
partner's, and is kept as `EdgeTallies`: each worker has its own copy of the last edges, and takes
a lock for a list that starts before them.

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
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.directed_search import (
    CACHE_LINE,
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
_ROWS_AHEAD = 16


class _Terms(NamedTuple):
    """At four times a code, what its triangle adds to the four counts of each edge."""

    link: UInt32Array
    pivot: Array
    partner: Array


class _Counts(NamedTuple):
    """Where one worker adds. An edge has four neighbouring entries."""

    at_pivots: Array
    at_partners: Array
    """Shared by all workers."""
    private: Array
    """The worker's own copy of the last entries of `at_partners`."""
    locks: UInt32Array


def edge_directions(
    graph: OrientedGraph, source: Array, destination: Array, engine: Engine
) -> UInt8Array:
    # A byte for each arc lets threads write without atomics. The last two are for self-loops.
    arcs = memory.zeros(2 * graph.edge_count + 2, np.uint8)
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
    result = RowCounts(*(memory.empty(len(source), np.int64) for _ in RowCounts._fields))
    run_chunks(
        engine,
        even_chunks(engine, len(source)),
        lambda _, i, chunk: _spread(counts, *(column[chunk] for column in (*rows, *result))),
    )
    return result


def _edge_counts(graph: OrientedGraph, directions: UInt8Array, engine: Engine) -> Array:
    """Four neighbouring entries for each edge, of an unsigned type."""
    if not graph.edge_count:
        return np.empty(0, np.uint32)
    search = Search(graph, directions, engine)
    terms = _terms(search.pivot_is_middle, *_count_types(graph, search))
    at_pivots = memory.zeros(4 * graph.edge_count, terms.pivot.dtype)
    partner_type = terms.partner.dtype
    # Tallies are uint32, each of which may hold several counts.
    tallies = EdgeTallies(partner_type.itemsize * graph.edge_count, search.workers)
    locks = np.zeros(LOCKS * CACHE_LINE, np.uint32)

    def task(worker: int, pivots: slice, scratch: Scratch) -> None:
        shared, private = tallies.counts, tallies.of(worker)[1]
        counts = _Counts(at_pivots, shared.view(partner_type), private.view(partner_type), locks)
        _count(search.lists, pivots.start, pivots.stop, terms, scratch, counts)

    search.run(task, "Counting directed triangles")
    at_partners = tallies.merged(engine).view(partner_type)
    near, far = (at_partners, at_pivots) if search.pivot_is_middle else (at_pivots, at_partners)
    run_chunks(
        engine,
        even_chunks(engine, len(far), light=True),
        lambda _, i, chunk: np.add(far[chunk], near[chunk], out=far[chunk]),
    )
    return far


def _count_types(graph: OrientedGraph, search: Search) -> tuple[np.dtype, np.dtype]:
    """The types of the near and the far part. The far one has room for the sum of both."""
    if search.pivot_is_middle:
        lower_neighbours = np.diff(search.lists.partner_offsets)
    else:
        lower_neighbours = np.zeros(graph.vertex_count, np.uint32)
        _count_heads(graph.heads, lower_neighbours)
    largest_degree = min(graph.longest_list + int(lower_neighbours.max()), graph.vertex_count)
    return np.min_scalar_type(graph.longest_list), np.min_scalar_type(largest_degree)


@functools.cache
def _terms(pivot_is_middle: bool, near_type: np.dtype, far_type: np.dtype) -> _Terms:
    pivot, partner, top = range(3)
    if pivot_is_middle:
        link, pivot_type, partner_type = (partner, pivot), far_type, near_type
    else:
        link, pivot_type, partner_type = (pivot, partner), near_type, far_type
    return _Terms(
        _edge_terms(*link, top),
        _edge_terms(pivot, top, partner).astype(pivot_type),
        _edge_terms(partner, top, pivot).astype(partner_type),
    )


def _edge_terms(tail: int, head: int, third: int) -> UInt32Array:
    terms = np.zeros((64, 4), np.uint32)
    for code in range(64):
        arcs = arcs_of_triangle(code)
        terms[code, SHARED_TARGET] = {(tail, third), (head, third)} <= arcs
        terms[code, PATH_UP] = {(tail, third), (third, head)} <= arcs
        terms[code, PATH_DOWN] = {(head, third), (third, tail)} <= arcs
        terms[code, SHARED_SOURCE] = {(third, tail), (third, head)} <= arcs
    return terms.ravel()


@intrinsic
def _add_four(
    typing_context: Context,
    sums: types.Array,
    at: types.Integer,
    terms: types.Array,
    start: types.Integer,
) -> tuple[Signature, object]:
    """`sums[at : at + 4] += terms[start : start + 4]`, as one vector. The dtypes are equal."""

    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]
    ) -> None:
        vector_pointer = ir.VectorType(ir.IntType(sums.dtype.bitwidth), 4).as_pointer()
        target, source = (
            builder.bitcast(element_pointer(context, builder, array, *place), vector_pointer)
            for array, place in ((sums, args[:2]), (terms, args[2:]))
        )
        total = builder.add(builder.load(target, align=1), builder.load(source, align=1))
        builder.store(total, target, align=1)

    return types.void(sums, types.uint64, terms, types.uint64), generate


@inlined
def _add_words(sums: Array, at: int, low: int, high: int) -> None:
    """Add four counts that are packed into two words."""
    sums[at] += uint32(low)
    sums[at + uint64(1)] += uint32(low >> uint64(32))
    sums[at + uint64(2)] += uint32(high)
    sums[at + uint64(3)] += uint32(high >> uint64(32))


@bare_kernel
def _count(
    lists: Lists, start: int, stop: int, terms: _Terms, scratch: Scratch, counts: _Counts
) -> None:
    """Add the triangles of the pivots from `start` to `stop` to the counts of their edges."""
    four, first_private = uint64(4), uint64(len(counts.at_partners) - len(counts.private))
    counts_per_line = uint64(4 * CACHE_LINE // counts.private.itemsize)
    for pivot in range(uint64(start), uint64(stop)):
        first_partner, stop_partner = partners_of(lists, pivot)
        if first_partner == stop_partner:
            continue
        set_marks(lists, pivot, scratch, True)
        pivot_start = four * uint64(lists.offsets[pivot])
        for position in range(first_partner, stop_partner):
            coming = four * fetch_ahead(lists, position) - first_private
            for entry in range(uint64(0), four * lists.fetched_edges, counts_per_line):
                prefetch(counts.private, coming + entry)
            link, hits = scan_partner(lists, pivot, position, scratch)
            if not hits:
                continue
            partner = uint64(lists.partners[position])
            locked = four * uint64(lists.offsets[partner]) < first_private
            sums, shift = counts.private, first_private
            if locked:
                lock(counts.locks, partner % uint64(LOCKS) * uint64(CACHE_LINE))
                sums, shift = counts.at_partners, uint64(0)

            to_partner, link_low, link_high = link_direction(lists, link), uint64(0), uint64(0)
            for hit in range(hits):
                edge, mark = uint64(scratch.hit_edges[hit]), uint64(scratch.hit_marks[hit])
                term = four * code_of_hit(lists, to_partner, edge, mark)
                link_low += load_word(terms.link, term)
                link_high += load_word(terms.link, term + uint64(2))
                _add_four(counts.at_pivots, pivot_start + (mark & ~uint64(3)), terms.pivot, term)
                _add_four(sums, four * edge - shift, terms.partner, term)
            # The link lies in the list of the lower of its two vertices.
            if partner < pivot:
                _add_words(sums, four * link - shift, link_low, link_high)
            else:
                _add_words(counts.at_pivots, four * link, link_low, link_high)
            if locked:
                unlock(counts.locks, partner % uint64(LOCKS) * uint64(CACHE_LINE))
        set_marks(lists, pivot, scratch, False)


@bare_kernel
def _count_heads(heads: UInt32Array, counts: UInt32Array) -> None:
    for edge in range(len(heads)):
        counts[heads[edge]] += uint32(1)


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
    counts: Array,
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
