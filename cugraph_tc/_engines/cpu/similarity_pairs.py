"""The common neighbours of any pairs of vertices, at about the cost of each smaller degree.

The end with more neighbours is a pair's *pivot*, and the other its *partner*. Pairs are sorted by
pivot. A pivot's neighbours are then marked once for a whole run of pairs, and only the partners'
lists are scanned. Where a run is too short to repay the marking, as for one pair with a hub, the
partner's neighbours are found by binary search instead.

Preconditions: all lists ascend. A vertex's neighbours are its transposed list and then its own.
"""

from typing import NamedTuple

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import BoolArray, Int64Array, UInt8Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, prefetch, read_only, scalar_load
from cugraph_tc._engines.cpu.key_sort import sort_keys
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.similarity_digits import (
    add_rows,
    load_row,
    store_row,
    widened,
    zero_row,
    zero_rows,
)
from cugraph_tc._engines.cpu.similarity_edges import within_mark_budget
from cugraph_tc._engines.similarity import VertexDigits
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import OrientedGraph

# Bounds the scratch memory, and keeps a pair's position within 32 bits.
PAIRS_PER_BATCH = 1 << 22
# What a pair costs beside its scan, in steps of the scan.
PAIR_COST = 32
# A binary search costs as much as marking this many neighbours.
SEARCH_COST = 24
_LOOK_AHEAD = 8
_POSITION_BITS = np.uint64(32)


class _Lists(NamedTuple):
    """Each vertex's lower neighbours, and its higher ones."""

    lower_offsets: UInt32Array
    tails: UInt32Array
    offsets: UInt32Array
    heads: UInt32Array


class _SortedPairs(NamedTuple):
    keys: UInt64Array
    """A pair's pivot in the high half, and its position among the given pairs in the low half."""
    partners: UInt32Array
    """The pivot itself for a pair that has no common neighbours by definition."""
    work_before: Int64Array
    """The running total of PAIR_COST and the partners' degrees."""


def pair_sums(
    graph: OrientedGraph,
    lower: Transpose,
    pairs: tuple[Int64Array, Int64Array],
    digits: VertexDigits | None,
    engine: Engine,
) -> tuple[UInt32Array, list[Int64Array]]:
    first, second = map(_as_kernel_input, pairs)
    digits = digits or VertexDigits(np.empty(0, np.uint32), np.empty((0, 0), np.int64))
    columns = digits.table.shape[1]
    counts, sums = np.zeros(len(first), np.uint32), zero_rows(len(first) if columns else 0)
    lists = _Lists(lower.offsets, lower.tails, graph.offsets, graph.heads)
    digits, engine = widened(digits), within_mark_budget(graph, engine)
    for start in range(0, len(first) if graph.edge_count else 0, PAIRS_PER_BATCH):
        batch = slice(start, start + PAIRS_PER_BATCH)
        ordered = _sort_by_pivot(lists, first[batch], second[batch], engine)
        _score(lists, ordered, digits, counts[batch], sums[batch], engine)
    return counts, list(sums.T[:columns])


def are_edges(
    graph: OrientedGraph, pairs: tuple[Int64Array, Int64Array], engine: Engine
) -> BoolArray:
    first, second = map(_as_kernel_input, pairs)
    found = np.empty(len(first), np.bool_)
    run_chunks(
        engine,
        even_chunks(engine, len(found)),
        lambda _, i, c: _find_edges(graph.offsets, graph.heads, first[c], second[c], found[c]),
    )
    return found


def _as_kernel_input(vertices: Int64Array) -> Int64Array:
    return read_only(np.ascontiguousarray(vertices, np.int64))


def _sort_by_pivot(
    lists: _Lists, first: Int64Array, second: Int64Array, engine: Engine
) -> _SortedPairs:
    """Each thread sorts a stretch of its own, so a pivot may have a run in each."""
    count = len(first)
    keys, partners = np.empty(count, np.uint64), np.empty(count, np.uint32)
    work_before = np.zeros(count + 1, np.int64)

    def task(worker: int, number: int, chunk: slice) -> None:
        unsorted = np.empty((chunk.stop - chunk.start, 2), np.uint32)
        _choose_pivots(lists, first[chunk], second[chunk], chunk.start, keys[chunk], unsorted)
        sort_keys(keys[chunk], int(_POSITION_BITS), len(lists.offsets).bit_length())
        _line_up(keys[chunk], chunk.start, unsorted, partners[chunk], work_before[1:][chunk])

    run_chunks(engine, even_chunks(engine, count, per_thread=1), task)
    return _SortedPairs(keys, partners, np.cumsum(work_before, out=work_before))


def _score(
    lists: _Lists,
    pairs: _SortedPairs,
    digits: VertexDigits,
    counts: UInt32Array,
    sums: Int64Array,
    engine: Engine,
) -> None:
    chunks = weighted_chunks(engine, pairs.work_before)
    # Only the pages that a worker touches take memory.
    shape = worker_count(engine, chunks), len(lists.offsets)
    marks, hits = np.zeros(shape, np.uint8), np.empty(shape, np.uint32)

    def task(worker: int, number: int, chunk: slice) -> None:
        scratch = marks[worker], hits[worker]
        costs = PAIR_COST, SEARCH_COST
        _score_runs(lists, pairs, chunk.start, chunk.stop, costs, digits, *scratch, counts, sums)

    run_chunks(engine, chunks, task, "Scoring pairs")


@inlined
def _degree(lists: _Lists, vertex: int) -> int:
    following = vertex + uint64(1)
    below = lists.lower_offsets[following] - lists.lower_offsets[vertex]
    return uint64(below) + uint64(lists.offsets[following] - lists.offsets[vertex])


@inlined
def _neighbours(lists: _Lists, vertex: int) -> tuple[UInt32Array, UInt32Array]:
    following = vertex + uint64(1)
    return (
        lists.tails[lists.lower_offsets[vertex] : lists.lower_offsets[following]],
        lists.heads[lists.offsets[vertex] : lists.offsets[following]],
    )


@bare_kernel
def _choose_pivots(
    lists: _Lists,
    first: Int64Array,
    second: Int64Array,
    first_position: int,
    keys: UInt64Array,
    partners_and_degrees: UInt32Array,
) -> None:
    for i in range(len(first)):
        is_scored = (first[i] >= 0) & (second[i] >= 0) & (first[i] != second[i])
        a, b = uint64(first[i] * is_scored), uint64(second[i] * is_scored)
        # With the degree above the vertex in one word, no branch is needed to order them.
        a |= _degree(lists, a) * uint64(is_scored) << _POSITION_BITS
        b |= _degree(lists, b) * uint64(is_scored) << _POSITION_BITS
        keys[i] = max(a, b) << _POSITION_BITS | uint64(first_position + i)
        partners_and_degrees[i, 0] = uint32(min(a, b))
        partners_and_degrees[i, 1] = min(a, b) >> _POSITION_BITS


@bare_kernel
def _line_up(
    keys: UInt64Array,
    first_position: int,
    partners_and_degrees: UInt32Array,
    partners: UInt32Array,
    work: Int64Array,
) -> None:
    for i in range(len(keys)):
        source = uint64(uint32(keys[i])) - uint64(first_position)
        partners[i] = partners_and_degrees[source, 0]
        work[i] = partners_and_degrees[source, 1] + PAIR_COST


@inlined
def _set_marks(lists: _Lists, vertex: int, marks: UInt8Array, value: int) -> None:
    for neighbours in _neighbours(lists, vertex):
        for neighbour in neighbours:
            marks[neighbour] = value


@inlined
def _scan(lists: _Lists, partner: int, marks: UInt8Array, hits: UInt32Array, keep: bool) -> int:
    """Count the partner's marked neighbours without a branch, and `keep` them in `hits`."""
    count = uint64(0)
    for neighbours in _neighbours(lists, partner):
        for neighbour in neighbours:
            if keep:
                hits[count] = neighbour
            count += uint64(scalar_load(marks, uint64(neighbour)))
    return count


@inlined
def _has_edge(offsets: UInt32Array, heads: UInt32Array, a: int, b: int) -> bool:
    """Search the list of the lower vertex, which is short even if the other one is a hub."""
    tail, head = min(a, b), max(a, b)
    at = uint64(offsets[tail])
    length = uint64(offsets[tail + uint64(1)]) - at
    while length > 1:
        half = length >> uint64(1)
        at += half * uint64(heads[at + half] <= head)
        length -= half
    return length != 0 and heads[at] == head


@bare_kernel
def _find_edges(
    offsets: UInt32Array,
    heads: UInt32Array,
    first: Int64Array,
    second: Int64Array,
    found: BoolArray,
) -> None:
    for i in range(len(found)):
        a, b = first[i], second[i]
        found[i] = min(a, b) >= 0 and _has_edge(offsets, heads, uint64(a), uint64(b))


@inlined
def _search(lists: _Lists, partner: int, pivot: int, hits: UInt32Array) -> int:
    """As `_scan`, but with a search for each edge to the pivot in place of marks."""
    count = uint64(0)
    for neighbours in _neighbours(lists, partner):
        for neighbour in neighbours:
            hits[count] = neighbour
            count += uint64(_has_edge(lists.offsets, lists.heads, uint64(neighbour), pivot))
    return count


@bare_kernel
def _score_runs(
    lists: _Lists,
    pairs: _SortedPairs,
    start: int,
    stop: int,
    costs: tuple[int, int],
    digits: VertexDigits,
    marks: UInt8Array,
    hits: UInt32Array,
    counts: UInt32Array,
    sums: Int64Array,
) -> None:
    """Write the `counts` of the sorted pairs from `start` to `stop`, and their `sums` if any.

    `marks` is 1 for the pivot's neighbours and otherwise 0. `hits` takes the common neighbours
    of one pair.
    """
    keys, partners, work_before = pairs
    pair_cost, search_cost = costs
    one, ahead, last = uint64(1), uint64(_LOOK_AHEAD), uint64(len(keys) - 1)
    has_sums, run_stop = len(sums) > 0, uint64(start)
    while run_stop < stop:
        run_start, pivot = run_stop, keys[run_stop] >> _POSITION_BITS
        while run_stop < stop and keys[run_stop] >> _POSITION_BITS == pivot:
            run_stop += one
        work = work_before[run_stop] - work_before[run_start]
        look_ups = work - pair_cost * np.int64(run_stop - run_start)
        marked = _degree(lists, pivot) <= search_cost * look_ups
        if marked:
            _set_marks(lists, pivot, marks, 1)
        for i in range(run_start, run_stop):
            # The partners' lists lie all over memory, so ask for them a few turns early.
            later = uint64(partners[min(i + ahead + ahead, last)])
            prefetch(lists.lower_offsets, later)
            prefetch(lists.offsets, later)
            coming = partners[min(i + ahead, last)]
            prefetch(lists.tails, uint64(lists.lower_offsets[coming]))
            prefetch(lists.heads, uint64(lists.offsets[coming]))

            partner, position = uint64(partners[i]), uint32(keys[i])
            if partner == pivot:
                continue
            if not marked:
                count = _search(lists, partner, pivot, hits)
            elif has_sums:
                count = _scan(lists, partner, marks, hits, True)
            else:
                count = _scan(lists, partner, marks, hits, False)
            counts[position] = count
            if has_sums and count:
                total = zero_row()
                for hit in range(count):
                    total = add_rows(total, load_row(digits.table, digits.row_of_vertex[hits[hit]]))
                store_row(sums, position, total)
        if marked:
            _set_marks(lists, pivot, marks, 0)
