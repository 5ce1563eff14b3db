"""The part of the masked product that the kernel for long rows leaves: where two hubs meet.

Entry (i, j) runs over row j. If that row has more than WORDS_PER_ENTRY words, the kernel for long
rows takes only so many, from its end. The words before them are cut into pieces of the same size,
and here a warp takes one piece of one entry. So no warp's work grows with the length of a row.

Precondition: the kernel for long rows has already been queued, as it overwrites `result`.
"""

from cugraph_tc._arrays import Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines.cuda.matrix_rows import PackedRows, bits_at_key, key_of
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    WARP,
    WARPS,
    add_to_total,
    blocks_for,
    cuda,
    i64,
    kernel,
    lane_index,
    launch,
    lower_bound,
    thread_count,
    thread_index,
    u32,
    u64,
    warp_sum,
)
from cugraph_tc._graph import OrientedGraph

WORDS_PER_ENTRY = 1024
"""At least the longest short row, as the kernel for those takes every word."""


def multiply(
    graph: OrientedGraph, rows: PackedRows, result: UInt32Array, entry_sum: Int64Array
) -> None:
    """Add what the overlong rows' first words bring to each entry, and to their sum."""
    if graph.vertex_count <= 32 * WORDS_PER_ENTRY:  # No row can be that long.
        return
    xp = graph.xp
    # The entries that run over row j are the edges in the list of j.
    pieces = xp.maximum(rows.starts[1:] - rows.starts[:-1], u32(1)) - u32(1)
    tasks_through = xp.cumsum((pieces // u32(WORDS_PER_ENTRY)).astype("int64") * graph.list_lengths)
    blocks = blocks_for(int(tasks_through[-1]), WARPS)
    lists = graph.offsets, graph.heads
    sizes = tasks_through, u32(WORDS_PER_ENTRY)
    launch(_multiply_pieces, blocks, THREADS, *sizes, *lists, *rows, result, entry_sum)


@kernel
def _multiply_pieces(
    tasks_through: Int64Array,
    piece_words: int,
    offsets: UInt32Array,
    heads: UInt32Array,
    starts: UInt32Array,
    words: UInt64Array,
    result: UInt32Array,
    entry_sum: Int64Array,
) -> None:
    """`tasks_through[j]` is the number of tasks that run over the rows up to and including j."""
    row_count, my_sum = u32(len(tasks_through)), i64(0)
    task = i64(thread_index() // WARP)
    while task < tasks_through[u32(row_count - 1)]:
        j = lower_bound(tasks_through, 0, row_count, task + 1)
        # Neighbouring warps take the same piece for different entries, and so share its reads.
        number, entry_count = tasks_through[j] - 1 - task, i64(offsets[u32(j + 1)] - offsets[j])
        edge = u32(i64(offsets[j]) + number % entry_count)
        start = u32(i64(starts[j]) + number // entry_count * i64(piece_words))
        stop = min(u32(start + piece_words), u32(starts[u32(j + 1)] - piece_words))

        # Only the words of row i between the piece's first and last keys can match.
        i = heads[edge]
        first_key, last_key = key_of(words[start]), key_of(words[u32(stop - 1)])
        low = lower_bound(words, starts[i], starts[u32(i + 1)], u64(first_key) << u64(32))
        high = lower_bound(words, low, starts[u32(i + 1)], u64(last_key + 1) << u64(32))
        position, value = u32(start + lane_index()), u32(0)
        while position < stop:
            word = words[position]
            value = u32(value + cuda.popc(u32(bits_at_key(key_of(word), words, low, high) & word)))
            position = u32(position + WARP)
        my_sum += i64(value)
        value = warp_sum(value)
        if len(result) and value and lane_index() == 0:
            cuda.atomic.add(result, edge, value)
        task += i64(thread_count() // WARP)
    add_to_total(entry_sum, my_sum)
