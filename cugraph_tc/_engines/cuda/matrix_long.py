"""The masked product's long rows: a block holds one, and a team of 8 lanes takes each entry.

The block keeps the row in three shared arrays: a bitmap of the keys that the row has, the number
of its words before each *group* of 32 keys, and the words' bits in order. A key's rank in the
bitmap finds its bits, so a look-up has no loop and no collision. Where a row has too many words,
or the graph too many vertices, the block holds only the row's end. Those columns are the hubs,
which most look-ups ask for. The rest is searched in global memory.

The work of a *task* is bounded, whatever the degrees: it is a row and at most ENTRIES_PER_TASK
of its entries, and each entry reads at most WORDS_PER_ENTRY words. `matrix_overflow.py` does
the words that are left.

Precondition: `mask` is the graph's transpose, and `rows` has a packed row for each vertex.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cugraph_tc._arrays import Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda import matrix_overflow
from cugraph_tc._engines.cuda.matrix_rows import PackedRows, bits_at_key, key_of
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    add_to_total,
    blocks_for,
    cuda,
    device_function,
    i32,
    kernel,
    launch,
    lower_bound,
    u32,
    u64,
)
from cugraph_tc._engines.transpose import Transpose

# 28 KiB in all. A group is 32 keys, so the bitmap spans the last 2**21 vertices.
SHARED_WORDS = 4096
SHARED_GROUPS = 2048
# How much of those is used. Tests lower these to reach the paths for huge rows.
HELD_WORDS = SHARED_WORDS
HELD_GROUPS = SHARED_GROUPS

ENTRIES_PER_TASK = 512
# Eight lanes read two whole sectors of a row at a time.
TEAM_BITS = 3
TEAM = 1 << TEAM_BITS

SharedRow: TypeAlias = tuple[UInt32Array, NDArray[np.uint16], UInt32Array]
"""The bitmap of keys, the words before each group of keys, and the bits of each word."""


def multiply(
    first_row: int,
    mask: Transpose,
    rows: PackedRows,
    result: UInt32Array,
    entry_sum: Int64Array,
    engine: Engine,
) -> None:
    """Compute the entries of the rows from `first_row` on, as `masked_product` describes."""
    xp, vertex_count = engine.xp, len(mask.offsets) - 1
    if first_row == vertex_count:
        return
    entry_counts = mask.offsets[first_row + 1 :] - mask.offsets[first_row:-1]
    tasks_before = xp.zeros(len(entry_counts) + 1, dtype="int64")
    tasks_before[1:] = xp.cumsum((entry_counts + u32(ENTRIES_PER_TASK - 1)) // ENTRIES_PER_TASK)
    task_count = int(tasks_before[-1])
    if not task_count:
        return
    tasks = xp.arange(task_count - 1, -1, -1)  # The heaviest first.
    owners = xp.searchsorted(tasks_before, tasks, side="right") - 1
    task_rows = owners + first_row
    task_starts = mask.offsets[task_rows] + (tasks - tasks_before[owners]) * ENTRIES_PER_TASK
    task_stops = xp.minimum(task_starts + ENTRIES_PER_TASK, mask.offsets[task_rows + 1])

    all_groups = -(-vertex_count // 1024)
    group_count = min(all_groups, HELD_GROUPS)
    launch(
        _multiply_long_rows,
        blocks_for(task_count, 1),
        THREADS,
        *(array.astype("uint32") for array in (task_rows, task_starts, task_stops)),
        mask.tails,
        mask.edges,
        *rows,
        u32(32 * (all_groups - group_count)),
        u32(group_count),
        u32(HELD_WORDS),
        u32(matrix_overflow.WORDS_PER_ENTRY),
        result,
        entry_sum,
    )


@device_function
def _scatter(words: UInt64Array, start: int, stop: int, first_key: int, held: SharedRow) -> None:
    """Put `words[start:stop]` in shared memory, where the bitmap of keys must be clear."""
    keys, words_before, bits = held
    position = u32(start + cuda.threadIdx.x)
    while position < stop:
        word = words[position]
        key = key_of(word)
        group = u32(u32(key - first_key) >> 5)
        bits[u32(position - start)] = u32(word)
        cuda.atomic.or_(keys, group, u32(1 << (key & 31)))
        if position == start or u32(key ^ key_of(words[u32(position - 1)])) >= u32(32):
            words_before[group] = u32(position - start)
        position = u32(position + THREADS)


@device_function
def _held_bits(key: int, first_key: int, held: SharedRow) -> int:
    """The bits of the held row's word with this key, or 0 if it has none."""
    keys, words_before, bits = held
    group = u32(u32(key - first_key) >> 5)
    up_to_key = u32(keys[group] << u32(~key & 31))
    if i32(up_to_key) < 0:
        return bits[u32(words_before[group] + cuda.popc(up_to_key) - 1)]
    return u32(0)


@device_function
def _team_sum(value: int) -> int:
    for step in range(TEAM_BITS):
        value = u32(value + u32(cuda.shfl_xor_sync(ALL_LANES, i32(value), 1 << step)))
    return value


@kernel
def _multiply_long_rows(
    task_rows: UInt32Array,
    task_starts: UInt32Array,
    task_stops: UInt32Array,
    columns: UInt32Array,
    edges: UInt32Array,
    starts: UInt32Array,
    words: UInt64Array,
    first_key: int,
    group_count: int,
    most_held: int,
    words_per_entry: int,
    result: UInt32Array,
    entry_sum: Int64Array,
) -> None:
    """A block takes a task at a time: row `task_rows[t]`, from entry `task_starts[t]` to the stop.

    `columns` and `edges` give each entry's column and its edge. `starts` and `words` are the
    packed rows. The bitmap spans `group_count` groups from `first_key`, and the block holds at
    most `most_held` words.
    """
    keys = cuda.shared.array(SHARED_GROUPS, u32)
    held = keys, cuda.shared.array(SHARED_GROUPS, np.uint16), cuda.shared.array(SHARED_WORDS, u32)
    thread, my_sum = u32(cuda.threadIdx.x), u64(0)
    team, member = u32((thread & (WARP - 1)) >> TEAM_BITS), u32(thread & (TEAM - 1))
    task = u32(cuda.blockIdx.x)
    while task < u32(len(task_rows)):
        group = thread
        while group < group_count:
            keys[group] = 0
            group = u32(group + THREADS)
        row = task_rows[task]
        row_start, row_stop = starts[row], starts[u32(row + 1)]
        held_start, least_held_key = row_start, first_key
        if u32(row_stop - row_start) > most_held:
            held_start = u32(row_stop - most_held)
            least_held_key = max(first_key, key_of(words[held_start]))
        if first_key:
            held_start = lower_bound(words, held_start, row_stop, u64(first_key) << u64(32))
        cuda.syncthreads()
        _scatter(words, held_start, row_stop, first_key, held)
        cuda.syncthreads()

        # The bound is the same for a whole warp, which must reach the shuffles together.
        warp_entry = u32(task_starts[task] + u32(thread >> TEAM_BITS) - team)
        stop_entry = task_stops[task]
        while warp_entry < stop_entry:
            entry, value = u32(warp_entry + team), u32(0)
            if entry < stop_entry:
                column = columns[entry]
                stop = starts[u32(column + 1)]
                position = u32(
                    u32(stop - min(u32(stop - starts[column]), words_per_entry)) + member
                )
                while position < stop:
                    word = words[position]
                    key = key_of(word)
                    if key >= least_held_key:
                        bits = _held_bits(key, first_key, held)
                    else:
                        bits = bits_at_key(key, words, row_start, held_start)
                    value = u32(value + cuda.popc(u32(bits & u32(word))))
                    position = u32(position + TEAM)
            my_sum += u64(value)
            if len(result):
                value = _team_sum(value)
                if (entry < stop_entry) & (member == 0):
                    result[edges[entry]] = value
            warp_entry = u32(warp_entry + THREADS // TEAM)
        cuda.syncthreads()
        task = u32(task + cuda.gridDim.x)
    add_to_total(entry_sum, my_sum)
