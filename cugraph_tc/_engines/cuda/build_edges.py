"""The second half of the build: sorts the rows into distinct edges, and maps each row to its edge.

A row's 64-bit key holds its tail, then its head, then its own number if there is room. So after
the sort each key says which row its edge belongs to. Where the three do not fit, as with over a
million vertices and 16 million rows, a row finds its edge by a search in the list of its tail.

Precondition: at most MAX_ROWS rows.
"""

from typing import NamedTuple

import cupy

from cugraph_tc._arrays import Array, UInt32Array, UInt64Array
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    blocks_for,
    cuda,
    device_function,
    i64,
    kernel,
    lane_index,
    lanes_below,
    launch,
    lower_bound,
    run_length,
    thread_count,
    thread_index,
    u32,
    u64,
)

KEY_BITS = 64
ALL_ONES = u64(2**64 - 1)
"""A self-loop has these bits in position of a tail and a head, and so sorts last."""


class NumberedRows(NamedTuple):
    """The vertex of a value in either column is `vertex_of_code[value - base]`."""

    source: Array
    destination: Array
    base: int
    vertex_of_code: UInt32Array


class KeyLayout(NamedTuple):
    """The widths of the lower two fields of a key, as uint64."""

    head_bits: int
    row_bits: int


class SortedEdges(NamedTuple):
    """The parts of an `OrientedGraph`."""

    offsets: UInt32Array
    heads: UInt32Array
    tails: UInt32Array | None
    """None if writing them beside the keys and the row map would have raised the peak of memory."""
    edge_of_row: UInt32Array
    longest_list: int


def sort_edges(rows: NumberedRows, vertex_count: int, wants_row_map: bool) -> SortedEdges:
    """The distinct edges of the rows. `edge_of_row` is empty unless `wants_row_map`."""
    row_count, blocks = len(rows.source), blocks_for(len(rows.source))
    head_bits, row_bits = (max(count - 1, 1).bit_length() for count in (vertex_count, row_count))
    keys_hold_rows = wants_row_map and 2 * head_bits + row_bits <= KEY_BITS
    layout = KeyLayout(u64(head_bits), u64(row_bits if keys_hold_rows else 0))

    keys = cupy.empty(row_count, u64)
    launch(pack_rows, blocks, THREADS, rows, layout, keys)
    keys.sort()
    # A count for each warp, not a flag for each row, makes the running sum 32 times shorter.
    edges_before = cupy.zeros(-(-row_count // WARP) + 1, u32)
    offsets = cupy.zeros(vertex_count + 1, u32)
    launch(count_new_edges, blocks, THREADS, keys, layout, edges_before[1:], offsets[1:])
    longest_list = offsets.max()
    for counts in (edges_before, offsets):
        cupy.cumsum(counts, dtype=u32, out=counts)

    heads = cupy.empty(int(edges_before[-1]), u32)
    tails = cupy.empty(0 if keys_hold_rows else len(heads), u32)
    edge_of_row = cupy.empty(row_count if keys_hold_rows else 0, u32)
    launch(unpack_edges, blocks, THREADS, keys, layout, edges_before, tails, heads, edge_of_row)
    del keys
    if wants_row_map and not keys_hold_rows:
        edge_of_row = cupy.empty(row_count, u32)
        launch(find_edges, blocks, THREADS, rows, offsets, heads, edge_of_row)
    written_tails = None if keys_hold_rows else tails
    return SortedEdges(offsets, heads, written_tails, edge_of_row, int(longest_list))


@device_function
def _tail_and_head(rows: NumberedRows, row: int) -> tuple[int, int]:
    u = rows.vertex_of_code[u32(rows.source[row] - rows.base)]
    v = rows.vertex_of_code[u32(rows.destination[row] - rows.base)]
    return min(u, v), max(u, v)


@device_function
def _low_bits(value: int, count: int) -> int:
    return u32(value & ~(ALL_ONES << count))


@kernel
def pack_rows(rows: NumberedRows, layout: KeyLayout, keys: UInt64Array) -> None:
    """Write the key of each row."""
    row = thread_index()
    while row < u32(len(keys)):
        tail, head = _tail_and_head(rows, row)
        ends = u64(tail) << layout.head_bits | u64(head) if tail != head else ALL_ONES
        keys[row] = ends << layout.row_bits | u64(_low_bits(u64(row), layout.row_bits))
        row = u32(row + thread_count())


@device_function
def _read_key(keys: UInt64Array, layout: KeyLayout, position: int) -> tuple[int, bool, bool]:
    """The sorted key at a position, whether it is an edge's, and whether it is that edge's first.

    A position past the end reads as a self-loop. The whole warp must call.
    """
    key = keys[position] if position < u32(len(keys)) else ALL_ONES
    previous = u64(cuda.shfl_up_sync(ALL_LANES, i64(key), 1))
    if lane_index() == 0:
        previous = keys[u32(position - 1)] if position else ALL_ONES
    is_edge = ~key >> layout.row_bits != u64(0)
    return key, is_edge, is_edge & ((key ^ previous) >> layout.row_bits != u64(0))


@kernel
def count_new_edges(
    keys: UInt64Array, layout: KeyLayout, edges_of_warp: UInt32Array, list_lengths: UInt32Array
) -> None:
    """Count the distinct edges that begin in each 32 sorted keys, and those of each tail."""
    position = thread_index()
    while u32(position - lane_index()) < u32(len(keys)):
        key, _, is_new = _read_key(keys, layout, position)
        new_lanes = u32(cuda.ballot_sync(ALL_LANES, is_new))
        if lane_index() == 0:
            edges_of_warp[u32(position // WARP)] = cuda.popc(new_lanes)
        # The first lane of each tail counts for all of them. Self-loops add nothing to a run.
        tail = u32(key >> layout.row_bits >> layout.head_bits)
        new_in_run = _low_bits(u64(new_lanes) >> u64(lane_index()), u64(run_length(tail)))
        if new_in_run:
            cuda.atomic.add(list_lengths, tail, u32(cuda.popc(new_in_run)))
        position = u32(position + thread_count())


@kernel
def unpack_edges(
    keys: UInt64Array,
    layout: KeyLayout,
    edges_before: UInt32Array,
    tails: UInt32Array,
    heads: UInt32Array,
    edge_of_row: UInt32Array,
) -> None:
    """Write `heads`; and `edge_of_row` if the keys hold their rows, or else `tails`.

    `edges_before[i]` is the number of distinct edges among the first 32 * i sorted keys.
    """
    position = thread_index()
    while u32(position - lane_index()) < u32(len(keys)):
        key, is_edge, is_new = _read_key(keys, layout, position)
        new_below = cuda.popc(u32(u32(cuda.ballot_sync(ALL_LANES, is_new)) & lanes_below()))
        next_edge = u32(edges_before[u32(position // WARP)] + u32(new_below))
        if is_new:
            ends = key >> layout.row_bits
            heads[next_edge] = _low_bits(ends, layout.head_bits)
            if not layout.row_bits:
                tails[next_edge] = u32(ends >> layout.head_bits)
        if layout.row_bits and position < u32(len(keys)):
            # Self-loops come after all edges, so theirs is `len(heads)`, as the graph promises.
            is_repeat = is_edge and not is_new
            edge_of_row[_low_bits(key, layout.row_bits)] = u32(next_edge - u32(is_repeat))
        position = u32(position + thread_count())


@kernel
def find_edges(
    rows: NumberedRows, offsets: UInt32Array, heads: UInt32Array, edge_of_row: UInt32Array
) -> None:
    """Search for each row's edge, for graphs whose keys have no room for the row."""
    row = thread_index()
    while row < u32(len(edge_of_row)):
        tail, head = _tail_and_head(rows, row)
        start, stop = offsets[tail], offsets[u32(tail + 1)]
        edge_of_row[row] = lower_bound(heads, start, stop, head) if tail != head else len(heads)
        row = u32(row + thread_count())
