"""Builds the oriented graph from coded rows, with every pass over the rows in parallel.

One radix pass deals the rows into buckets of neighbouring tail vertices, each small enough for
the cache. A row becomes one 64-bit key of (tail, head, place in its bucket), so one sort
orders a bucket, brings repeats together and still tells where each row went.

Preconditions: at most MAX_ROWS rows and MAX_VERTICES codes.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import kernel, read_only
from cugraph_tc._engines.cpu.key_sort import sort_keys
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, weighted_chunks
from cugraph_tc._engines.cpu.ranking import counting_sort_cursors, rank_vertices
from cugraph_tc._graph import CodedRows, OrientedGraph

ROWS_PER_BUCKET = 1 << 13
# Each bucket is a stream of writes, and many more than this overrun the cache.
MOST_BUCKETS = 1 << 11
KEY_BITS = 64


class _Buckets(NamedTuple):
    """Rows dealt by tail. Bucket b has the tails from `b << tail_bits`; self-loops come last."""

    keys: Array
    starts: Array
    tail_bits: int
    head_bits: int
    place_bits: int


def build(rows: CodedRows, engine: Engine) -> OrientedGraph:
    rows = replace(rows, source=read_only(rows.source), destination=read_only(rows.destination))
    vertex_of_code, code_of_vertex = rank_vertices(rows, engine)
    vertex_count, row_count = len(code_of_vertex), len(rows.source)

    # Two arrays serve throughout, as fresh memory costs a page fault. `per_row` holds tails,
    # then slots among the keys, then edges; `spare` holds heads, then the edge of each slot.
    per_row, spare = np.empty(row_count, np.uint32), np.empty(row_count, np.uint32)
    buckets = _deal(rows, vertex_of_code, vertex_count, per_row, spare, engine)
    offsets, heads = _merge_repeats(buckets, vertex_count, spare, engine)
    follow(per_row, spare, engine)
    return OrientedGraph(np, offsets, heads, code_of_vertex, per_row)


def to_rows(graph: OrientedGraph, values: Array, engine: Engine) -> Array:
    result = np.empty(len(graph.edge_of_row), np.int64)
    run_chunks(
        engine,
        even_chunks(engine, len(result)),
        lambda _, i, c: _spread(graph.edge_of_row[c], values, result[c]),
    )
    return result


def follow(indices: Array, values: Array, engine: Engine) -> None:
    """Replace each index by its value."""
    run_chunks(
        engine,
        even_chunks(engine, len(indices), light=True),
        lambda _, i, c: _follow(indices[c], values),
    )


def _deal(
    rows: CodedRows,
    vertex_of_code: Array,
    vertex_count: int,
    tails: Array,
    heads: Array,
    engine: Engine,
) -> _Buckets:
    """Orient the rows and deal them into buckets. Leaves each row's slot in `tails`."""
    chunks = even_chunks(engine, len(tails))

    def orient(tail_bits: int) -> tuple[Array, Array]:
        sizes = np.zeros((len(chunks), (vertex_count >> tail_bits) + 2), np.uint32)

        def task(worker: int, number: int, chunk: slice) -> None:
            ends = rows.source[chunk], rows.destination[chunk]
            oriented = tails[chunk], heads[chunk]
            _orient(*ends, rows.base, vertex_of_code, *oriented, tail_bits, sizes[number])

        run_chunks(engine, chunks, task)
        return counting_sort_cursors(sizes)

    wanted = min(len(tails) // ROWS_PER_BUCKET + 1, MOST_BUCKETS)
    tail_bits, head_bits = (vertex_count // wanted).bit_length(), vertex_count.bit_length()
    cursors, starts = orient(tail_bits)
    place_bits = int(np.diff(starts[:-1]).max()).bit_length()
    if tail_bits + head_bits + place_bits > KEY_BITS:
        # Narrower buckets are no fuller, and a head and a place alone always fit.
        tail_bits = KEY_BITS - head_bits - place_bits
        cursors, starts = orient(tail_bits)
    buckets = _Buckets(np.empty(len(tails), np.uint64), starts, tail_bits, head_bits, place_bits)
    run_chunks(engine, chunks, lambda _, i, c: _scatter(tails[c], heads[c], cursors[i], *buckets))
    return buckets


def _merge_repeats(
    buckets: _Buckets, vertex_count: int, edge_of_slot: Array, engine: Engine
) -> tuple[Array, Array]:
    """Sort the buckets and make the CSR arrays. Fills `edge_of_slot`."""
    starts = buckets.starts[:-1]
    chunks = weighted_chunks(engine, starts)
    first_edges = np.zeros(len(starts), np.int64)

    def sort(worker: int, number: int, chunk: slice) -> None:
        for bucket in range(chunk.start, chunk.stop):
            keys = buckets.keys[starts[bucket] : starts[bucket + 1]]
            sort_keys(keys, buckets.place_bits, buckets.tail_bits + buckets.head_bits)
            first_edges[bucket + 1] = _count_distinct(keys, buckets.place_bits)

    run_chunks(engine, chunks, sort, "Building the graph")
    np.cumsum(first_edges, out=first_edges)
    edge_count = first_edges[-1]
    offsets, heads = np.empty(vertex_count + 1, np.uint32), np.empty(edge_count, np.uint32)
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
    vertex_of_code: Array,
    tails: Array,
    heads: Array,
    tail_bits: int,
    sizes: Array,
) -> None:
    loop_bucket = uint64(len(sizes) - 1)
    for row in range(len(source)):
        u = vertex_of_code[uint64(source[row] - base)]
        v = vertex_of_code[uint64(destination[row] - base)]
        tails[row], heads[row] = min(u, v), max(u, v)
    # A loop of its own, so that no counter waits on a cache miss of the one above.
    for row in range(len(source)):
        tail = uint64(tails[row])
        sizes[loop_bucket if tail == heads[row] else tail >> uint64(tail_bits)] += uint32(1)


@kernel
def _scatter(
    tails: Array,
    heads: Array,
    cursors: Array,
    keys: Array,
    starts: Array,
    tail_bits: int,
    head_bits: int,
    place_bits: int,
) -> None:
    loop_bucket = uint64(len(cursors) - 1)
    tail_mask = uint64((1 << tail_bits) - 1)
    for row in range(len(tails)):
        tail, head = uint64(tails[row]), uint64(heads[row])
        bucket = loop_bucket if tail == head else tail >> uint64(tail_bits)
        slot = cursors[bucket]
        cursors[bucket] = slot + uint32(1)
        edge = (tail & tail_mask) << uint64(head_bits) | head
        keys[slot] = edge << uint64(place_bits) | (slot - uint64(starts[bucket]))
        tails[row] = slot


@kernel
def _count_distinct(keys: Array, place_bits: int) -> int:
    distinct = min(len(keys), 1)
    for i in range(len(keys) - 1):
        distinct += (keys[i] ^ keys[i + 1]) >> uint64(place_bits) != 0
    return distinct


@kernel
def _write_lists(
    first_bucket: int,
    stop_bucket: int,
    first_edges: Array,
    offsets: Array,
    heads: Array,
    edge_of_slot: Array,
    keys: Array,
    starts: Array,
    tail_bits: int,
    head_bits: int,
    place_bits: int,
) -> None:
    head_mask, place_mask = uint64((1 << head_bits) - 1), uint64((1 << place_bits) - 1)
    for bucket in range(first_bucket, stop_bucket):
        list_ends = offsets[(bucket << tail_bits) + 1 : ((bucket + 1) << tail_bits) + 1]
        list_ends[:] = 0
        start = uint64(starts[bucket])
        stop_edge = uint64(first_edges[bucket])
        previous = ~uint64(0)
        # A repeat writes the same values again, which is cheaper than a branch.
        for slot in range(start, uint64(starts[bucket + 1])):
            key = keys[slot]
            pair = key >> uint64(place_bits)
            stop_edge += uint64(pair != previous)
            previous = pair
            heads[stop_edge - uint64(1)] = pair & head_mask
            edge_of_slot[start + (key & place_mask)] = stop_edge - uint64(1)
            list_ends[pair >> uint64(head_bits)] = stop_edge
        end = uint32(first_edges[bucket])
        for tail in range(len(list_ends)):  # An empty list ends where the one before it does.
            end = max(end, list_ends[tail])
            list_ends[tail] = end


@kernel
def _follow(indices: Array, values: Array) -> None:
    for row in range(len(indices)):
        indices[row] = values[indices[row]]


@kernel
def _spread(edge_of_row: Array, values: Array, result: Array) -> None:
    for row in range(len(result)):
        edge = edge_of_row[row]
        result[row] = values[edge] if edge < len(values) else 0
