"""Packs the rows of a 0/1 matrix for the masked product, 32 columns to a word.

A word is a uint64 with `column // 32`, its key, in the high half and the bits `column % 32` in
the low half. The hubs have neighbouring numbers, so the rows that are read most pack best.

Precondition: the graph has an edge, and at most MAX_ROWS / 2 for whole rows.
"""

from typing import NamedTuple

from cugraph_tc._arrays import BoolArray, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    blocks_for,
    cuda,
    device_function,
    from_lane,
    kernel,
    lane_index,
    launch,
    lower_bound,
    thread_count,
    thread_index,
    u32,
    u64,
    warp_running_sum,
)
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import OrientedGraph


class PackedRows(NamedTuple):
    starts: UInt32Array
    """Row i is `words[starts[i]:starts[i + 1]]`, with ascending keys."""
    words: UInt64Array
    """One more than the rows hold, so that a kernel may read a word ahead."""


def rows_of_lower(lower: Transpose, engine: Engine) -> PackedRows:
    """The rows of L."""
    return _packed(lower.offsets, lower.tails, engine)


def rows_of_adjacency(
    graph: OrientedGraph, lower: Transpose, entry_rows: UInt32Array, engine: Engine
) -> PackedRows:
    """The rows of A. `entry_rows` has the row of each entry of `lower`."""
    columns = engine.xp.empty(2 * graph.edge_count, dtype="uint32")
    halves = lower.offsets, entry_rows, lower.tails, graph.offsets, graph.tails, graph.heads
    launch(_join_halves, blocks_for(graph.edge_count), THREADS, *halves, columns)
    return _packed(lower.offsets + graph.offsets, columns, engine)


def _packed(offsets: UInt32Array, columns: UInt32Array, engine: Engine) -> PackedRows:
    """Pack a matrix whose row i has the ascending `columns[offsets[i]:offsets[i + 1]]`."""
    xp = engine.xp
    # The entry after the last opens the spare word.
    opens_word = xp.zeros(len(columns) + 1, dtype="bool")
    opens_word[1:-1] = (columns[1:] ^ columns[:-1]) >= 32
    opens_word[offsets] = True
    words_so_far = xp.cumsum(opens_word, dtype="uint32")
    words = xp.zeros(int(words_so_far[-1]), dtype="uint64")
    launch(_fill_words, blocks_for(len(columns)), THREADS, columns, opens_word, words_so_far, words)
    return PackedRows(words_so_far[offsets] - u32(1), words)


@device_function
def key_of(word: int) -> int:
    return u32(word >> u64(32))


@device_function
def bits_at_key(key: int, words: UInt64Array, start: int, stop: int) -> int:
    """The bits of the word with this key among `words[start:stop]`, or 0 if there is none."""
    position = lower_bound(words, start, stop, u64(key) << u64(32))
    word = words[position]
    return u32(word) if (position < stop) & (key_of(word) == key) else u32(0)


@kernel
def _join_halves(
    lower_offsets: UInt32Array,
    lower_rows: UInt32Array,
    lower_columns: UInt32Array,
    upper_offsets: UInt32Array,
    upper_rows: UInt32Array,
    upper_columns: UInt32Array,
    columns: UInt32Array,
) -> None:
    """Write the columns of each whole row: those of the lower triangle, then those of the upper."""
    entry = thread_index()
    while entry < u32(len(lower_rows)):
        columns[u32(entry + upper_offsets[lower_rows[entry]])] = lower_columns[entry]
        columns[u32(entry + lower_offsets[u32(upper_rows[entry] + 1)])] = upper_columns[entry]
        entry = u32(entry + thread_count())


@kernel
def _fill_words(
    columns: UInt32Array, opens_word: BoolArray, words_so_far: UInt32Array, words: UInt64Array
) -> None:
    """A lane brings one bit. Only a word that two warps may share needs an atomic."""
    lane, entry_count = lane_index(), u32(len(columns))
    entry = thread_index()
    while u32(entry - lane) < entry_count:
        column, bit, opens = u32(0), u32(0), True
        if entry < entry_count:
            column, opens = columns[entry], opens_word[entry]
            bit = u32(1 << (column & 31))
        # A word's bits are distinct, so their sum is a difference of running sums, modulo 2**32.
        running = warp_running_sum(bit)
        later_openers = u32(u32(u32(cuda.ballot_sync(ALL_LANES, opens)) >> lane) >> 1)
        followers = cuda.popc(u32(~later_openers & (later_openers - 1)))
        bits = u32(from_lane(running, min(u32(lane + followers), u32(WARP - 1))) - running + bit)
        if (entry < entry_count) & (opens | (lane == 0)):
            position, word = u32(words_so_far[entry] - 1), u64(column >> 5) << u64(32) | u64(bits)
            if opens & (later_openers != 0):
                words[position] = word
            else:
                cuda.atomic.or_(words, position, word)
        entry = u32(entry + thread_count())
