"""Removes queued edges from a dense graph, whose live edges are held as a matrix of bits.

An edge's triangles are the bits that the rows of its two ends share, which vectors find among
512 vertices a step. A removed edge's bits are cleared, so no triangle that has gone is met again.
Most graphs become so dense as they are peeled, and have most of their triangles then.

Preconditions: every list has a whole bitmap, and there are under 2^31 edges.
"""

import numpy as np
from numba import uint64

from cugraph_tc._arrays import UInt32Array
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import bare_kernel, bit_count, inlined, prefetch, trailing_zeros
from cugraph_tc._engines.cpu.truss_lists import LIST, NeighbourLists, is_all_queued
from cugraph_tc._engines.cpu.truss_queue import COLLECTED, Queue, Triangles, keep_owned, weaken
from cugraph_tc._engines.cpu.vectors import WINDOW, window_overlaps

# How many places ahead an edge's rows are fetched, and how many windows of them.
_STRIDE = 2
_FETCHED_WINDOWS = 16


def live_matrix(lists: NeighbourLists) -> UInt32Array:
    """A row for each vertex: the bits of its bitmap, without their counts."""
    matrix = memory.empty(len(lists.maps), np.uint32)
    np.copyto(matrix, lists.maps, casting="unsafe")
    return matrix


@bare_kernel
def remove_edges(
    first_place: int,
    stop_place: int,
    level: int,
    longest_round: int,
    lists: NeighbourLists,
    matrix: UInt32Array,
    queue: Queue,
    triangles: Triangles,
) -> int:
    """As `truss_sparse.remove_edges`. `triangles` has room for COLLECTED and one per vertex.

    Alone, it clears each edge's bits at once. Otherwise the matrix is only read, and
    `clear_edges` must follow the round.
    """
    is_alone, width = longest_round > 0, _width(lists)
    place, end, count = uint64(first_place), uint64(stop_place), uint64(0)
    while True:
        is_done = place == uint64(stop_place)
        if is_alone:
            end = uint64(queue.end[0])
            is_done |= end - place > longest_round or end == len(queue.edges)
        if count >= COLLECTED or is_done or place == end:
            for side in range(count + count):
                triangles.sides[side] = lists.edges[triangles.sides[side]]
            if not is_alone:
                count, _ = keep_owned(triangles, count, place, queue)
            weaken(triangles.sides, count + count, level, is_alone, queue)
            count = uint64(0)
            if is_done or place == queue.end[0]:
                return place
        if place + uint64(2 * _STRIDE) < end:
            _fetch_ahead(place, width, lists, matrix, queue)

        edge = queue.edges[place]
        u, v = uint64(lists.tails[edge]), uint64(lists.heads[edge])
        if is_alone:
            _clear(u, v, width, lists, matrix)
        if not (is_all_queued(u, lists, queue) and is_all_queued(v, lists, queue)):
            count_before, count = count, _collect(u, v, width, lists, matrix, triangles, count)
            if not is_alone:
                for found in range(count_before, count):
                    triangles.finders[found] = place
        place += uint64(1)


@bare_kernel
def clear_edges(edges: UInt32Array, lists: NeighbourLists, matrix: UInt32Array) -> None:
    width = _width(lists)
    for edge in edges:
        _clear(uint64(lists.tails[edge]), uint64(lists.heads[edge]), width, lists, matrix)


@inlined
def _width(lists: NeighbourLists) -> int:
    """The words in a row."""
    return uint64(len(lists.maps) // (len(lists.starts) - 1))


@inlined
def _clear(u: int, v: int, width: int, lists: NeighbourLists, matrix: UInt32Array) -> None:
    last_vertex = uint64(len(lists.starts) - 2)
    for row, column in ((u, last_vertex - v), (v, last_vertex - u)):
        matrix[row * width + (column >> uint64(5))] &= ~(uint64(1) << (column & uint64(31)))


@inlined
def _fetch_ahead(
    place: int, width: int, lists: NeighbourLists, matrix: UInt32Array, queue: Queue
) -> None:
    edge = uint64(queue.edges[place + uint64(2 * _STRIDE)])
    prefetch(lists.tails, edge)
    prefetch(lists.heads, edge)
    edge = uint64(queue.edges[place + uint64(_STRIDE)])
    u_row, v_row = width * lists.tails[edge], width * lists.heads[edge]
    for window in range(min(width // uint64(WINDOW), uint64(_FETCHED_WINDOWS))):
        prefetch(matrix, u_row + window * uint64(WINDOW))
        prefetch(matrix, v_row + window * uint64(WINDOW))


@inlined
def _collect(
    u: int,
    v: int,
    width: int,
    lists: NeighbourLists,
    matrix: UInt32Array,
    triangles: Triangles,
    count: int,
) -> int:
    """Collect the live triangles on (u, v), with each side as its slot in the lists."""
    one, half, window, block = uint64(1), uint64(32), uint64(WINDOW), uint64(64)
    u_top, v_top = lists.starts[u + one, LIST] - one, lists.starts[v + one, LIST] - one
    u_row, v_row, first = u * width, v * width, uint64(0)
    while first < width:
        # This gets a bit for each of the next 64 words in which the rows share a vertex.
        words, at = uint64(0), first
        while at < min(first + block, width):
            words |= window_overlaps(matrix, u_row + at, v_row + at) << (at - first)
            at += window
        while words:
            word = first + trailing_zeros(words)
            words &= words - one
            shared = uint64(matrix[u_row + word] & matrix[v_row + word])
            u_map, v_map = lists.maps[u_row + word], lists.maps[v_row + word]
            u_slot, v_slot = u_top - (u_map >> half), v_top - (v_map >> half)
            while True:
                bits_before = ~shared & (shared - one)
                triangles.sides[count + count] = u_slot - bit_count(u_map & bits_before)
                triangles.sides[count + count + one] = v_slot - bit_count(v_map & bits_before)
                count += one
                shared &= shared - one
                if not shared:
                    break
        first += block
    return count
