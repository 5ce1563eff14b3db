"""The queue of edges that are to leave, and the kernels that fill it.

Workers collect the triangles of the edges that they remove, and settle many at once, so that
the cache misses overlap. `_engines.truss` says to which edge a triangle belongs.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint32, uint64

from cugraph_tc._arrays import UInt32Array
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import (
    atomic_add,
    bare_kernel,
    inlined,
    prefetch_to_write,
    trailing_zeros,
)
from cugraph_tc._engines.cpu.vectors import WINDOW, window_at_most, window_equal
from cugraph_tc._engines.truss import NOT_QUEUED
from cugraph_tc._graph import OrientedGraph

# Triangles that are collected before they are settled.
COLLECTED = 128


class Queue(NamedTuple):
    """What all workers share. `support` and `places` are padded to whole windows."""

    support: UInt32Array
    places: UInt32Array
    """Where each edge stands in `edges`, or NOT_QUEUED."""
    edges: UInt32Array
    """The edges in the order in which they were queued."""
    end: UInt32Array
    """One number: how many those are."""
    queued_at_top: UInt32Array
    """For each vertex, how many edges at the top of its neighbour list are known to be queued."""


def empty_queue(graph: OrientedGraph, support: UInt32Array) -> Queue:
    edge_count = graph.edge_count
    padded = edge_count + -edge_count % WINDOW
    queue = Queue(
        support=memory.empty(padded, np.uint32),
        places=memory.empty(padded, np.uint32),
        edges=memory.empty(edge_count, np.uint32),
        end=np.zeros(1, np.uint32),
        queued_at_top=memory.zeros(graph.vertex_count, np.uint32),
    )
    queue.support[:edge_count], queue.places[:edge_count] = support, NOT_QUEUED
    queue.support[edge_count:] = queue.places[edge_count:] = 0
    return queue


class Triangles(NamedTuple):
    """The triangles that one worker has collected."""

    finders: UInt32Array
    """The place of the edge that found each."""
    sides: UInt32Array
    """The other two edges of each, side by side."""


def room_for_triangles(count: int) -> Triangles:
    return Triangles(np.empty(count, np.uint32), np.empty(2 * count, np.uint32))


@bare_kernel
def enqueue_weak(
    first_window: int, stop_window: int, level: int, queue: Queue, buffer: UInt32Array
) -> None:
    """Queue the edges of some windows that have a support of at most `level`."""
    count = uint64(0)
    for window in range(uint64(first_window), uint64(stop_window)):
        first = window * uint64(WINDOW)
        weak = window_at_most(queue.support, first, uint32(level))
        weak &= window_equal(queue.places, first, uint32(NOT_QUEUED))
        while weak:
            buffer[count] = first + trailing_zeros(weak)
            count += uint64(1)
            weak &= weak - uint64(1)
        if count + uint64(WINDOW) > len(buffer):
            _append(buffer, count, queue)
            count = uint64(0)
    _append(buffer, count, queue)


@bare_kernel
def live_support(queue: Queue) -> tuple[int, int]:
    """The least support and the sum of the supports, among the edges that are not queued."""
    least, total = uint32(NOT_QUEUED), uint64(0)
    for edge in range(len(queue.places)):
        is_live = queue.places[edge] == uint32(NOT_QUEUED)
        support = queue.support[edge]
        least = min(least, support if is_live else uint32(NOT_QUEUED))
        total += uint64(support if is_live else uint32(0))
    return least, total


@inlined
def keep_owned(triangles: Triangles, count: int, place: int, queue: Queue) -> tuple[int, int]:
    """Keep the sides of the triangles that belong to their finder.

    Returns how many triangles those are, and how many of them the edge at `place` found.
    """
    one, sides = uint64(1), triangles.sides
    owned = own = uint64(0)
    for found in range(count):
        near, far = sides[found + found], sides[found + found + one]
        finder = triangles.finders[found]
        belongs = uint64(min(queue.places[near], queue.places[far]) > finder)
        sides[owned + owned], sides[owned + owned + one] = near, far
        owned += belongs
        own += belongs & uint64(finder == place)
    return owned, int64(own)


@inlined
def weaken(edges: UInt32Array, count: int, level: int, is_alone: bool, queue: Queue) -> None:
    """Take a triangle from each of `edges[:count]`, and queue those that fall to `level`."""
    if not is_alone:
        for i in range(count):
            prefetch_to_write(queue.support, uint64(edges[i]))
    weak_count = uint64(0)
    for i in range(count):
        edge = edges[i]
        if is_alone:
            support = queue.support[edge]
            queue.support[edge] = support - uint32(1)
        else:
            support = atomic_add(queue.support, uint64(edge), uint32(0xFFFFFFFF))  # Subtracts 1.
        edges[weak_count] = edge
        weak_count += uint64(support == level + 1)
    if weak_count:
        _append(edges, weak_count, queue)


@inlined
def _append(edges: UInt32Array, count: int, queue: Queue) -> None:
    """Queue several edges with one visit to the counter, which all threads want."""
    first_place = uint64(atomic_add(queue.end, uint64(0), uint32(count)))
    for i in range(uint64(count)):
        queue.edges[first_place + i] = edges[i]
        queue.places[edges[i]] = first_place + i
