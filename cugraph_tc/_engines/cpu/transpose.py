"""Lists each vertex's lower neighbours, with a stable two-level counting sort by head.

One pass deals the edges into a few hundred buckets of neighbouring heads, and each bucket is
then sorted in the cache. The hubs are the last vertices, so buckets narrow towards the end, as
floating-point numbers do towards zero: that keeps them of like size on a mesh and on a
scale-free graph alike. No worker needs a table over all vertices.
"""

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import inlined, kernel, leading_zeros
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks
from cugraph_tc._engines.cpu.ranking import counting_sort_cursors
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import OrientedGraph

# 2**4 buckets for each doubling of a head's distance from the last vertex.
MANTISSA_BITS = 4


def transpose(graph: OrientedGraph, engine: Engine) -> Transpose:
    offsets, heads, last = graph.offsets, graph.heads, graph.vertex_count - 1
    tails, edges, dealt_heads = (memory.empty(graph.edge_count, np.uint32) for _ in range(3))
    lower = Transpose(memory.zeros(len(offsets), np.uint32), tails, edges)
    if not graph.edge_count:
        return lower
    bucket_count = max(last.bit_length() - MANTISSA_BITS + 1, 1) << MANTISSA_BITS
    chunks = weighted_chunks(engine, offsets)
    sizes = np.zeros((len(chunks), bucket_count), np.uint32)
    run_chunks(
        engine,
        chunks,
        lambda _, i, c: _size_buckets(heads[offsets[c.start] : offsets[c.stop]], last, sizes[i]),
    )
    cursors, starts = counting_sort_cursors(sizes)
    run_chunks(
        engine,
        chunks,
        lambda _, i, c: _deal(
            offsets, heads, c.start, c.stop, cursors[i], dealt_heads, tails, edges
        ),
    )
    run_chunks(
        engine,
        weighted_chunks(engine, starts),
        lambda _, i, c: _sort_buckets(c.start, c.stop, starts, dealt_heads, *lower),
    )
    return lower


@inlined
def _bucket(head: int, last_vertex: int, bucket_count: int) -> int:
    distance = uint64(last_vertex) - uint64(head)
    shift = uint64(63 - MANTISSA_BITS) - leading_zeros(distance | uint64(1 << MANTISSA_BITS))
    return uint64(bucket_count - 1) - (shift << uint64(MANTISSA_BITS)) - (distance >> shift)


@kernel
def _size_buckets(heads: UInt32Array, last_vertex: int, sizes: UInt32Array) -> None:
    for edge in range(len(heads)):
        sizes[_bucket(heads[edge], last_vertex, len(sizes))] += uint32(1)


@kernel
def _deal(
    offsets: UInt32Array,
    heads: UInt32Array,
    start: int,
    stop: int,
    cursors: UInt32Array,
    dealt_heads: UInt32Array,
    tails: UInt32Array,
    edges: UInt32Array,
) -> None:
    """Write the head, tail and number of each edge of some lists at its bucket's cursor."""
    for tail in range(uint64(start), uint64(stop)):
        for edge in range(uint64(offsets[tail]), uint64(offsets[tail + uint64(1)])):
            head = heads[edge]
            bucket = _bucket(head, len(offsets) - 2, len(cursors))
            slot = cursors[bucket]
            cursors[bucket] = slot + uint32(1)
            dealt_heads[slot], tails[slot], edges[slot] = head, tail, edge


@kernel
def _sort_buckets(
    first_bucket: int,
    stop_bucket: int,
    starts: Int64Array,
    dealt_heads: UInt32Array,
    offsets: UInt32Array,
    tails: UInt32Array,
    edges: UInt32Array,
) -> None:
    """Order `tails` and `edges` by head within each of some buckets, and fill in `offsets`."""
    fullest = 0
    for bucket in range(first_bucket, stop_bucket):
        fullest = max(fullest, starts[bucket + 1] - starts[bucket])
    spare = np.empty(fullest, np.uint64)
    cursors = offsets[1:]  # A list's cursor comes to rest on the list's end.
    for bucket in range(first_bucket, stop_bucket):
        # This undoes `_bucket`: the bucket has `1 << shift` heads, which end at `stop_head`.
        code = len(starts) - 2 - bucket
        shift = max((code >> MANTISSA_BITS) - 1, 0)
        stop_head = max(len(cursors) - ((code - (shift << MANTISSA_BITS)) << shift), 0)
        start, stop = uint64(starts[bucket]), uint64(starts[bucket + 1])
        for slot in range(start, stop):
            cursors[dealt_heads[slot]] += uint32(1)
            spare[slot - start] = uint64(tails[slot]) << uint64(32) | uint64(edges[slot])
        position = start
        for head in range(uint64(max(stop_head - (1 << shift), 0)), uint64(stop_head)):
            size = cursors[head]
            cursors[head] = position
            position += uint64(size)
        for slot in range(start, stop):
            target = cursors[dealt_heads[slot]]
            cursors[dealt_heads[slot]] = target + uint32(1)
            pair = spare[slot - start]
            tails[target], edges[target] = pair >> uint64(32), pair
