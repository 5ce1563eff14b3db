"""A masked, row-wise sparse product: one triangle of A o (A A), or of the paper's A o (L U).

A = L + U is the adjacency matrix, and o the entrywise product, whose left side is the mask.
Both are the lower triangle of A o (X X'), with X = A for the per-edge counts and X = L for the
total. Row i of X is scattered into a bitmap, and each entry (i, j) of the mask runs over row j.
So no entry outside the mask is computed, none is written twice, and no worker adds to another's.
Vertices are numbered by degree, so j < i makes row j the shorter: a hub's row is scattered and
never run over by its leaves. Rows are packed 32 columns to a word, and one step multiplies all 32.

Precondition: each edge is stored once, at its lower vertex, and lists ascend.
"""

from typing import NamedTuple

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import bare_kernel, bit_count, inlined, prefetch, scalar_load
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.transpose import transpose
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import OrientedGraph

# The work is estimated from one entry of the mask in so many. A prime avoids a mesh's periods.
SAMPLE_STEP = 61
# What an entry costs besides its words, in words.
ENTRY_WORK = 16
# How many entries ahead a row is fetched, and how many cache lines of it.
LOOKAHEAD = 8
FETCHED_LINES = 4


class _PackedRows(NamedTuple):
    """Row i is `words[bounds[2 * i]:bounds[2 * i + 1]]`.

    A word has `column // 32` in its high half, and the bits `column % 32` in its low half.
    """

    bounds: Int64Array
    words: UInt64Array


def edge_counts(graph: OrientedGraph, engine: Engine) -> UInt32Array:
    counts = memory.empty(graph.edge_count, np.uint32)
    masked_product(graph, engine, counts, whole_rows=True)
    return counts


def total(graph: OrientedGraph, engine: Engine) -> int:
    """A o (L U) is symmetric, so half its sum is the sum of one triangle."""
    return masked_product(graph, engine, np.empty(0, np.uint32), whole_rows=False)


def masked_product(
    graph: OrientedGraph, engine: Engine, result: UInt32Array, *, whole_rows: bool
) -> int:
    """Sum one triangle of A o (A A), or without `whole_rows` of A o (L U).

    Each edge's entry goes to `result`, unless that is empty.
    """
    if not graph.edge_count:
        return 0
    lower = transpose(graph, engine)
    rows = _packed_rows(graph, lower, whole_rows, engine)
    # Chunks are cut among the entries, not the rows, so that threads share a hub.
    sampled = rows.bounds.reshape(-1, 2)[lower.tails[::SAMPLE_STEP]]
    work = np.zeros(len(sampled) + 1, np.int64)
    np.cumsum((sampled[:, 1] - sampled[:, 0] + ENTRY_WORK) * SAMPLE_STEP, out=work[1:])
    chunks = weighted_chunks(engine, work)
    bitmaps = np.zeros((worker_count(engine, chunks), graph.vertex_count // 32 + 1), np.uint32)

    def multiply(worker: int, number: int, chunk: slice) -> int:
        start, stop = chunk.start * SAMPLE_STEP, min(chunk.stop * SAMPLE_STEP, graph.edge_count)
        first_row = int(lower.offsets.searchsorted(np.uint32(start), side="right")) - 1
        return _multiply(first_row, start, stop, *lower, *rows, bitmaps[worker], result)

    return sum(run_chunks(engine, chunks, multiply, "Multiplying"))


def _packed_rows(
    graph: OrientedGraph, lower: Transpose, whole_rows: bool, engine: Engine
) -> _PackedRows:
    """The rows of A or of L. Each chunk has room for a word per column."""
    room_before = lower.offsets.astype(np.int64)
    if whole_rows:
        room_before += graph.offsets
    rows = _PackedRows(
        memory.empty(2 * graph.vertex_count, np.int64), memory.empty(room_before[-1], np.uint64)
    )
    halves = lower.offsets, lower.tails, graph.offsets, graph.heads
    run_chunks(
        engine,
        weighted_chunks(engine, room_before),
        lambda _, i, c: _pack(c.start, c.stop, room_before[c.start], *halves, whole_rows, *rows),
    )
    return rows


@inlined
def _append(words: UInt64Array, stop: int, word: int, column: int) -> tuple[int, int]:
    """Add a column to a row that ends at `stop` with `word`. Rewriting is cheaper than a branch."""
    key = uint64(column) >> uint64(5)
    is_new = uint64(key != word >> uint64(32))
    word = (word & (is_new - uint64(1))) | key << uint64(32) | uint64(1) << uint64(column & 31)
    words[stop + is_new - uint64(1)] = word
    return stop + is_new, word


@bare_kernel
def _pack(
    first_row: int,
    stop_row: int,
    first_word: int,
    lower_offsets: UInt32Array,
    tails: UInt32Array,
    upper_offsets: UInt32Array,
    heads: UInt32Array,
    whole_rows: bool,
    bounds: Int64Array,
    words: UInt64Array,
) -> None:
    """Pack some rows into `words` from `first_word` on: lower neighbours, then any higher ones."""
    stop = uint64(first_word)
    for row in range(uint64(first_row), uint64(stop_row)):
        after = row + uint64(1)
        bounds[row + row] = stop
        word = ~uint64(0)
        for entry in range(uint64(lower_offsets[row]), uint64(lower_offsets[after])):
            stop, word = _append(words, stop, word, tails[entry])
        if whole_rows:
            for edge in range(uint64(upper_offsets[row]), uint64(upper_offsets[after])):
                stop, word = _append(words, stop, word, heads[edge])
        bounds[row + after] = stop


@inlined
def _words_of(bounds: Int64Array, row: int) -> range:
    first = uint64(row) * uint64(2)
    return range(uint64(bounds[first]), uint64(bounds[first + uint64(1)]))


@bare_kernel
def _multiply(
    first_row: int,
    start: int,
    stop: int,
    offsets: UInt32Array,
    tails: UInt32Array,
    edges: UInt32Array,
    bounds: Int64Array,
    words: UInt64Array,
    bitmap: UInt32Array,
    result: UInt32Array,
) -> int:
    """Compute and sum the mask's entries from `start` to `stop`. Leaves `bitmap` all zero.

    `offsets`, `tails` and `edges` are the mask, which is the transposed graph. `bounds` and
    `words` are the packed rows.
    """
    entry_sum = uint64(0)
    last_entry, ahead = uint64(len(tails) - 1), uint64(LOOKAHEAD)
    row, done = uint64(first_row), uint64(start)
    while done < uint64(stop):
        row_stop = min(uint64(offsets[row + uint64(1)]), uint64(stop))
        if done < row_stop:
            for at in _words_of(bounds, row):
                bitmap[words[at] >> uint64(32)] = words[at]
            for entry in range(done, row_stop):
                soon = min(entry + ahead, last_entry)
                prefetch(bounds, uint64(2) * tails[min(soon + ahead, last_entry)])
                coming = uint64(bounds[uint64(2) * tails[soon]])
                for line in range(FETCHED_LINES):
                    prefetch(words, coming + uint64(8 * line))
                if len(result):
                    prefetch(result, uint64(edges[soon]))
                value = uint64(0)
                for at in _words_of(bounds, tails[entry]):
                    word = words[at]
                    value += bit_count(scalar_load(bitmap, word >> uint64(32)) & uint32(word))
                entry_sum += value
                if len(result):
                    result[edges[entry]] = value
            for at in _words_of(bounds, row):
                bitmap[words[at] >> uint64(32)] = 0
            done = row_stop
        row += uint64(1)
    return entry_sum
