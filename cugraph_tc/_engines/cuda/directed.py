"""Counts the directed triangles on each row, with the join of `subgraph.py`.

A thread owns one second edge (u, w), steps through the first edges (u, v) before it, and looks up
each closing edge (v, w). Its own four counts stay in registers, and two ballots a step give those
of the first edge. Only the closing edge costs atomics for each triangle: an edge's counts are two
64-bit words, so that is one atomic, or two if u and v are linked both ways.

No warp takes more steps than the longest list has edges.

Preconditions: lists ascend, and every edge has a direction.
"""

import cupy

from cugraph_tc._arrays import Array, Int64Array, UInt8Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.candidates import JoinInput
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    blocks_for,
    cuda,
    device_function,
    kernel,
    lane_index,
    launch,
    thread_count,
    thread_index,
    u32,
    u64,
)
from cugraph_tc._engines.cuda.subgraph import NO_EDGE, Join, closing_edge
from cugraph_tc._engines.directed import IN, MUTUAL, OUT, RowCounts
from cugraph_tc._graph import OrientedGraph


def edge_directions(
    graph: OrientedGraph, source: Array, destination: Array, engine: Engine
) -> UInt8Array:
    # There are no atomics on bytes, so the kernel sees four directions as one word.
    words = cupy.zeros(graph.edge_count // 4 + 1, u32)
    if graph.edge_count:
        rows = graph.edge_of_row, source, destination
        launch(_flag_arcs, blocks_for(len(source)), THREADS, *rows, words)
    return words.view("uint8")[: graph.edge_count]


def row_counts(
    graph: OrientedGraph, directions: UInt8Array, source: Array, destination: Array, engine: Engine
) -> RowCounts:
    allocate = cupy.empty if graph.edge_count else cupy.zeros
    result = RowCounts(*(allocate(len(source), "int64") for _ in RowCounts._fields))
    if graph.edge_count:
        counts, join = cupy.zeros(2 * graph.edge_count, u64), Join(graph, engine, None).input
        blocks = blocks_for(graph.edge_count)
        launch(_credit_arcs, blocks, THREADS, graph.tails, join, directions, counts)
        rows = graph.edge_of_row, source, destination
        launch(_spread_counts, blocks_for(len(source)), THREADS, *rows, counts, *result)
    return result


@device_function
def from_other_end(direction: int) -> int:
    return u32(u32(u32(direction >> 1) | u32(direction << 1)) & MUTUAL)


@device_function
def _pair(low: int, high: int) -> int:
    """Two counts as one word."""
    return u64(low) | u64(high) << u64(32)


@device_function
def _as_counts(direction: int) -> int:
    """What a head's direction to a third vertex adds to a word."""
    return _pair(u32(direction & OUT), u32(direction >> 1))


@device_function
def _add_counts(counts: UInt64Array, edge: int, if_tail_out: int, if_tail_in: int) -> None:
    """An edge has a word for third vertices that its tail points to, and one for the reverse."""
    word = u64(edge) * u64(2)
    if if_tail_out:
        cuda.atomic.add(counts, word, if_tail_out)
    if if_tail_in:
        cuda.atomic.add(counts, word + u64(1), if_tail_in)


@device_function
def _lanes_with(direction: int, bit: int) -> int:
    """The lanes whose direction has this bit. The whole warp must call."""
    return u32(cuda.ballot_sync(ALL_LANES, u32(direction & bit) != 0))


@device_function
def _count_lanes(lanes: int, head_out: int, head_in: int) -> int:
    return _pair(u32(cuda.popc(u32(lanes & head_out))), u32(cuda.popc(u32(lanes & head_in))))


@kernel
def _credit_arcs(
    tails: UInt32Array, join: JoinInput, directions: UInt8Array, counts: UInt64Array
) -> None:
    """Add each triangle u < v < w to the counts of its edges.

    A name such as `u_to_w` is a direction, and 0 in a lane that has no such edge.
    """
    lane, edge_count, second = lane_index(), u32(len(tails)), thread_index()
    while u32(second - lane) < edge_count:
        first, w, u_to_w, ends_list = second, u32(0), u32(0), False
        if second < edge_count:
            u, w, u_to_w = tails[second], join.heads[second], u32(directions[second])
            first = join.offsets[u]
            ends_list = u32(second + 1) == join.offsets[u32(u + 1)]
        # The lanes of one list stand at the same first edge. Their last works longest, so it
        # adds up for them all.
        sums_list = ends_list or lane == WARP - 1
        earlier = min(lane, u32(second - first))
        list_lanes = u32(u32(u32(ALL_LANES) >> u32(31 - earlier)) << u32(lane - earlier))
        u_out = u32(list_lanes & _lanes_with(u_to_w, OUT))
        u_in = u32(list_lanes & _lanes_with(u_to_w, IN))
        for_closing, own_out, own_in = _as_counts(from_other_end(u_to_w)), u64(0), u64(0)

        while cuda.any_sync(ALL_LANES, first < second):
            v_to_w = u32(0)
            if first < second:
                closing = closing_edge(join, join.heads[first], w)
                if closing != u32(NO_EDGE):
                    u_to_v, v_to_w = directions[first], u32(directions[closing])
                    for_second = _as_counts(from_other_end(v_to_w))
                    word = u64(closing) * u64(2)
                    if u_to_v & OUT:
                        own_out += for_second
                        cuda.atomic.add(counts, word + u64(1), for_closing)
                    if u_to_v & IN:
                        own_in += for_second
                        cuda.atomic.add(counts, word, for_closing)
            v_out, v_in = _lanes_with(v_to_w, OUT), _lanes_with(v_to_w, IN)
            if sums_list and u32(list_lanes & u32(v_out | v_in)):
                _add_counts(
                    counts, first, _count_lanes(u_out, v_out, v_in), _count_lanes(u_in, v_out, v_in)
                )
            first = u32(first + 1)
        _add_counts(counts, second, own_out, own_in)
        second = u32(second + thread_count())


@kernel
def _flag_arcs(
    edge_of_row: UInt32Array, source: Array, destination: Array, words: UInt32Array
) -> None:
    row = thread_index()
    while row < u32(len(edge_of_row)):
        if source[row] != destination[row]:
            edge = edge_of_row[row]
            direction = u32(OUT if source[row] < destination[row] else IN)
            word, bit = u32(edge >> 2), u32(direction << u32(u32(edge & 3) << 3))
            # Atomics on one address queue up, and a log may repeat an arc a million times.
            if not u32(words[word] & bit):
                cuda.atomic.or_(words, word, bit)
        row = u32(row + thread_count())


@kernel
def _spread_counts(
    edge_of_row: UInt32Array,
    source: Array,
    destination: Array,
    counts: UInt64Array,
    cycle: Int64Array,
    shortcut: Int64Array,
    shared_source: Int64Array,
    shared_target: Int64Array,
) -> None:
    row = thread_index()
    while row < u32(len(edge_of_row)):
        word, if_tail_out, if_tail_in = u64(edge_of_row[row]) * u64(2), u64(0), u64(0)
        if word < u64(len(counts)):
            if_tail_out, if_tail_in = counts[word], counts[word + u64(1)]
        shared_target[row], shared_source[row] = u32(if_tail_out), u32(if_tail_in >> u64(32))
        # A path that runs with the row's arc makes it a shortcut, and one against it a cycle.
        path_up, path_down = u32(if_tail_out >> u64(32)), u32(if_tail_in)
        runs_up = source[row] < destination[row]
        shortcut[row] = path_up if runs_up else path_down
        cycle[row] = path_down if runs_up else path_up
        row = u32(row + thread_count())
