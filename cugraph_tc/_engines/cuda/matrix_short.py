"""The masked product's short rows: a block holds many, and a thread takes one entry.

A block copies a tile of neighbouring rows to shared memory in one coalesced sweep. Scattering a
row this short would cost more than its entries do, so it stays packed, and a thread steps
through it as it runs over the other row.

Precondition: no row before `stop_row` has more than LONGEST_ROW words.
"""

from cugraph_tc._arrays import Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.matrix_rows import PackedRows, key_of
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    add_to_total,
    blocks_for,
    cuda,
    device_function,
    kernel,
    launch,
    u32,
    u64,
)
from cugraph_tc._engines.transpose import Transpose

LONGEST_ROW = 64
SHARED_WORDS = 1024
# A tile is the rows that start within so many words.
TILE_WORDS = SHARED_WORDS - LONGEST_ROW


def multiply(
    stop_row: int,
    mask: Transpose,
    entry_rows: UInt32Array,
    rows: PackedRows,
    result: UInt32Array,
    entry_sum: Int64Array,
    engine: Engine,
) -> None:
    """Compute the entries of the rows before `stop_row`, as `masked_product` describes."""
    if not stop_row:
        return
    xp = engine.xp
    tile_count = -(-int(rows.starts[stop_row]) // TILE_WORDS)
    tile_starts = xp.arange(tile_count + 1, dtype="uint32") * u32(TILE_WORDS)
    tile_rows = xp.searchsorted(rows.starts[:stop_row], tile_starts).astype("uint32")
    arrays = tile_rows, *mask, entry_rows, *rows, result, entry_sum
    launch(_multiply_short_rows, blocks_for(tile_count, 1), THREADS, *arrays)


@device_function
def _row_product(
    held: UInt64Array, mine: int, my_stop: int, words: UInt64Array, other: int, stop: int
) -> int:
    """The columns that two packed rows share: `held[mine:my_stop]` and `words[other:stop]`."""
    value = u32(0)
    other_word = words[other]
    while (mine < my_stop) & (other < stop):
        my_word = held[mine]
        my_key, other_key = key_of(my_word), key_of(other_word)
        if my_key == other_key:
            value = u32(value + cuda.popc(u32(my_word & other_word)))
        mine = u32(mine + u32(my_key <= other_key))
        if other_key <= my_key:
            other = u32(other + 1)
            other_word = words[other]
    return value


@kernel
def _multiply_short_rows(
    tile_rows: UInt32Array,
    offsets: UInt32Array,
    columns: UInt32Array,
    edges: UInt32Array,
    entry_rows: UInt32Array,
    starts: UInt32Array,
    words: UInt64Array,
    result: UInt32Array,
    entry_sum: Int64Array,
) -> None:
    """A block takes a tile at a time: the rows from `tile_rows[t]` up to `tile_rows[t + 1]`.

    `offsets` has each row's first entry, and the next three arrays have each entry's column, edge
    and row. `starts` and `words` are the packed rows.
    """
    held = cuda.shared.array(SHARED_WORDS, u64)
    thread, my_sum = u32(cuda.threadIdx.x), u64(0)
    tile = u32(cuda.blockIdx.x)
    while tile < u32(len(tile_rows) - 1):
        first_row, stop_row = tile_rows[tile], tile_rows[u32(tile + 1)]
        first_word = starts[first_row]
        position, word_count = thread, u32(starts[stop_row] - first_word)
        while position < word_count:
            held[position] = words[u32(first_word + position)]
            position = u32(position + THREADS)
        cuda.syncthreads()

        entry, stop_entry = u32(offsets[first_row] + thread), offsets[stop_row]
        while entry < stop_entry:
            row, column = entry_rows[entry], columns[entry]
            value = _row_product(
                held,
                u32(starts[row] - first_word),
                u32(starts[u32(row + 1)] - first_word),
                words,
                starts[column],
                starts[u32(column + 1)],
            )
            my_sum += u64(value)
            if len(result):
                result[edges[entry]] = value
            entry = u32(entry + THREADS)
        cuda.syncthreads()
        tile = u32(tile + cuda.gridDim.x)
    add_to_total(entry_sum, my_sum)
