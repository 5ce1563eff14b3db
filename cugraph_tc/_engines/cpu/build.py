"""Builds the oriented graph from coded rows, with every pass over the rows in parallel.

One radix pass deals the rows into buckets of neighbouring tail vertices, each small enough for
the cache. A row becomes one key of (tail, head, position in its bucket), so one sort orders a
bucket, brings repeats together and still tells where each row went. A call that needs no row map
leaves the position out, and its keys then often fit 32 bits, which sort twice as fast.

Preconditions: at most MAX_ROWS rows and MAX_VERTICES codes.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Array, Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import kernel, read_only
from cugraph_tc._engines.cpu.key_sort import sort_buckets
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, weighted_chunks
from cugraph_tc._engines.cpu.ranking import counting_sort_cursors, rank_vertices
from cugraph_tc._graph import CodedRows, OrientedGraph

ROWS_PER_BUCKET = 1 << 12
# Each bucket is a stream of writes, and many more than this overrun the cache.
MOST_BUCKETS = 1 << 11
KEY_BITS = 64
NARROW_KEY_BITS = 32


class _Buckets(NamedTuple):
    """Rows dealt by tail. Bucket b has the tails from `b << tail_bits`; self-loops come last."""

    keys: Array
    """uint32 or uint64. From the top: the tail's low bits, the head, and the position."""
    starts: Int64Array
    """The first slot of each bucket in `keys`."""
    tail_bits: int
    head_bits: int
    position_bits: int


def build(rows: CodedRows, engine: Engine) -> OrientedGraph:
    rows = replace(rows, source=read_only(rows.source), destination=read_only(rows.destination))
    vertex_of_code, code_of_vertex = rank_vertices(rows, engine)
    vertex_count, row_count = len(code_of_vertex), len(rows.source)

    # Two arrays serve throughout, as fresh memory is slow to touch. `per_row` holds tails, then
    # slots among the keys, then edges; `spare` holds heads, then the edge of each slot.
    per_row, spare = memory.empty(row_count, np.uint32), memory.empty(row_count, np.uint32)
    buckets = _deal(rows, vertex_of_code, vertex_count, per_row, spare, engine)
    if not rows.wants_row_map:
        per_row = spare = np.empty(0, np.uint32)
    offsets, heads = _merge_repeats(buckets, vertex_count, spare, engine)
    look_up_in_place(per_row, spare, engine)
    return OrientedGraph(np, offsets, heads, code_of_vertex, per_row)


def to_rows(graph: OrientedGraph, values: UInt32Array, engine: Engine) -> Int64Array:
    result = memory.empty(len(graph.edge_of_row), np.int64)
    run_chunks(
        engine,
        even_chunks(engine, len(result)),
        lambda _, i, c: _spread(graph.edge_of_row[c], values, result[c]),
    )
    return result


def look_up_in_place(indices: UInt32Array, values: UInt32Array, engine: Engine) -> None:
    """Replace each index by its value."""
    run_chunks(
        engine,
        even_chunks(engine, len(indices), light=True),
        lambda _, i, c: _look_up(indices[c], values),
    )


def _deal(
    rows: CodedRows,
    vertex_of_code: UInt32Array,
    vertex_count: int,
    tails: UInt32Array,
    heads: UInt32Array,
    engine: Engine,
) -> _Buckets:
    """Orient the rows and deal them into buckets. Leaves each row's slot in `tails`."""
    chunks = even_chunks(engine, len(tails))

    def orient(tail_bits: int) -> tuple[UInt32Array, Int64Array]:
        sizes = np.zeros((len(chunks), (vertex_count >> tail_bits) + 2), np.uint32)

        def task(worker: int, number: int, chunk: slice) -> None:
            ends = rows.source[chunk], rows.destination[chunk]
            oriented = tails[chunk], heads[chunk]
            _orient(*ends, rows.base, vertex_of_code, *oriented, tail_bits, sizes[number])

        run_chunks(engine, chunks, task)
        return counting_sort_cursors(sizes)

    wanted_buckets = min(len(tails) // ROWS_PER_BUCKET + 1, MOST_BUCKETS)
    tail_bits, head_bits = (vertex_count // wanted_buckets).bit_length(), vertex_count.bit_length()
    narrow_tail_bits = NARROW_KEY_BITS - head_bits
    is_narrow = not rows.wants_row_map and vertex_count >> narrow_tail_bits < MOST_BUCKETS
    if is_narrow:
        tail_bits = min(tail_bits, narrow_tail_bits)
    cursors, starts = orient(tail_bits)
    position_bits = int(np.diff(starts[:-1]).max()).bit_length() if rows.wants_row_map else 0
    if tail_bits + head_bits + position_bits > KEY_BITS:
        # Buckets of fewer tails are no fuller, and a head and a position alone always fit.
        tail_bits = KEY_BITS - head_bits - position_bits
        cursors, starts = orient(tail_bits)
    keys = memory.empty(len(tails), np.uint32 if is_narrow else np.uint64)
    buckets = _Buckets(keys, starts, tail_bits, head_bits, position_bits)
    run_chunks(engine, chunks, lambda _, i, c: _scatter(tails[c], heads[c], cursors[i], *buckets))
    return buckets


def _merge_repeats(
    buckets: _Buckets, vertex_count: int, edge_of_slot: UInt32Array, engine: Engine
) -> tuple[UInt32Array, UInt32Array]:
    """Sort the buckets and make the CSR arrays. Fills `edge_of_slot`, unless that is empty."""
    starts = buckets.starts[:-1]
    chunks = weighted_chunks(engine, starts)
    first_edges = np.zeros(len(starts), np.int64)

    def sort(worker: int, number: int, chunk: slice) -> None:
        bounds, low_bits = starts[chunk.start : chunk.stop + 1], buckets.position_bits
        sort_buckets(buckets.keys, bounds, low_bits, buckets.tail_bits + buckets.head_bits)
        _count_edges(buckets.keys, bounds, low_bits, first_edges[chunk.start + 1 :])

    run_chunks(engine, chunks, sort, "Building the graph")
    np.cumsum(first_edges, out=first_edges)
    edge_count = first_edges[-1]
    offsets, heads = memory.empty(vertex_count + 1, np.uint32), memory.empty(edge_count, np.uint32)
    offsets[0] = 0
    run_chunks(
        engine,
        chunks,
        lambda _, i, c: _write_lists(
            c.start, c.stop, first_edges, offsets, heads, edge_of_slot, *buckets
        ),
    )
    edge_of_slot[starts[-1] :] = edge_count
    return offsets, heads


@kernel
def _orient(
    source: Array,
    destination: Array,
    base: int,
    vertex_of_code: UInt32Array,
    tails: UInt32Array,
    heads: UInt32Array,
    tail_bits: int,
    bucket_sizes: UInt32Array,
) -> None:
    loop_bucket = uint64(len(bucket_sizes) - 1)
    for row in range(len(source)):
        u = vertex_of_code[uint64(source[row] - base)]
        v = vertex_of_code[uint64(destination[row] - base)]
        tails[row], heads[row] = min(u, v), max(u, v)
    # This is a loop of its own, so that no counter waits on a cache miss of the one above.
    for row in range(len(source)):
        tail = uint64(tails[row])
        bucket_sizes[loop_bucket if tail == heads[row] else tail >> uint64(tail_bits)] += uint32(1)


@kernel
def _scatter(
    tails: UInt32Array,
    heads: UInt32Array,
    cursors: UInt32Array,
    keys: Array,
    starts: Int64Array,
    tail_bits: int,
    head_bits: int,
    position_bits: int,
) -> None:
    """Write each row's key at its bucket's cursor. With positions, its slot replaces its tail."""
    loop_bucket = uint64(len(cursors) - 1)
    tail_mask = uint64((1 << tail_bits) - 1)
    for row in range(len(tails)):
        tail, head = uint64(tails[row]), uint64(heads[row])
        bucket = loop_bucket if tail == head else tail >> uint64(tail_bits)
        slot = cursors[bucket]
        cursors[bucket] = slot + uint32(1)
        key = (tail & tail_mask) << uint64(head_bits) | head
        if keys.itemsize > 4:
            tails[row] = slot
            if position_bits:
                key = key << uint64(position_bits) | (slot - uint64(starts[bucket]))
        keys[slot] = key


@kernel
def _count_edges(keys: Array, bounds: Int64Array, position_bits: int, counts: Int64Array) -> None:
    """Write the number of distinct edges in each of some sorted buckets."""
    for number in range(len(bounds) - 1):
        bucket = keys[bounds[number] : bounds[number + 1]]
        distinct = min(len(bucket), 1)
        for i in range(len(bucket) - 1):
            distinct += (bucket[i] ^ bucket[i + 1]) >> uint64(position_bits) != 0
        counts[number] = distinct


@kernel
def _write_lists(
    first_bucket: int,
    stop_bucket: int,
    first_edges: Int64Array,
    offsets: UInt32Array,
    heads: UInt32Array,
    edge_of_slot: UInt32Array,
    keys: Array,
    starts: Int64Array,
    tail_bits: int,
    head_bits: int,
    position_bits: int,
) -> None:
    """Turn sorted buckets into lists. `first_edges` has the first edge of each bucket."""
    head_mask, position_mask = uint64((1 << head_bits) - 1), uint64((1 << position_bits) - 1)
    for bucket in range(first_bucket, stop_bucket):
        list_ends = offsets[(bucket << tail_bits) + 1 : ((bucket + 1) << tail_bits) + 1]
        list_ends[:] = 0
        start = uint64(starts[bucket])
        stop_edge = uint64(first_edges[bucket])
        previous = ~uint64(0)
        # A repeat writes the same values again, which is cheaper than a branch.
        for slot in range(start, uint64(starts[bucket + 1])):
            key = uint64(keys[slot])
            pair = key >> uint64(position_bits)
            stop_edge += uint64(pair != previous)
            previous = pair
            heads[stop_edge - uint64(1)] = pair & head_mask
            list_ends[pair >> uint64(head_bits)] = stop_edge
            if len(edge_of_slot):
                edge_of_slot[start + (key & position_mask)] = stop_edge - uint64(1)
        end = uint32(first_edges[bucket])
        for tail in range(len(list_ends)):  # An empty list ends where the one before it does.
            end = max(end, list_ends[tail])
            list_ends[tail] = end


@kernel
def _look_up(indices: UInt32Array, values: UInt32Array) -> None:
    for row in range(len(indices)):
        indices[row] = values[indices[row]]


@kernel
def _spread(edge_of_row: UInt32Array, values: UInt32Array, result: Int64Array) -> None:
    for row in range(len(result)):
        edge = edge_of_row[row]
        result[row] = values[edge] if edge < len(values) else 0
