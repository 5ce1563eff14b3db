"""Codes for integer ids: their range, and a hash table for those that lie far apart.

All workers fill one open-addressing table, which is mostly read once the common ids are in.
Its size is a guess, and a table that fills up is started again, larger. Which slot an id gets
depends on timing, so the codes come from sorting the distinct ids, and are the same on every run.
"""

import numpy as np
from numba import uint64

from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import bare_kernel, claim, inlined, prefetch, read_only
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._errors import InputError
from cugraph_tc._graph import MAX_VERTICES, Array

SAMPLED_IDS = 1 << 13
# A run of so many taken slots is all but impossible until the table is nearly full.
LONGEST_RUN = 128
GROWTH = 3
_LOOK_AHEAD = 16


def bounds(values: Array, engine: Engine) -> tuple[int, int]:
    """The least and the greatest of some integers."""
    chunks = even_chunks(engine, len(values), light=True)
    if len(chunks) == 1 or values.dtype != np.int64 or not values.flags.c_contiguous:
        found = run_chunks(engine, chunks, lambda _, i, c: (values[c].min(), values[c].max()))
    else:  # The usual case, in one pass.
        found = run_chunks(engine, chunks, lambda _, i, c: _bounds(read_only(values[c])))
    return int(min(low for low, _ in found)), int(max(high for _, high in found))


def factorize(columns: list[Array], least: int, engine: Engine) -> tuple[list[Array], Array]:
    """int32 codes for 64-bit integer columns, and the ascending distinct values they stand for."""
    dtype = columns[0].dtype
    # Stored as the difference from the least id, so that a slot of zeros is free, and those
    # differences sort as the ids do. The least id itself has the extra slot at the end.
    offset = np.uint64(least % 2**64)
    columns = [read_only(column.view(np.uint64)) for column in columns]
    codes = [np.empty(len(column), np.uint32) for column in columns]
    size = 2 * _distinct_estimate(columns) + LONGEST_RUN
    while (table := _fill(columns, offset, codes, size, engine)) is None:
        size *= GROWTH

    taken = run_chunks(engine, even_chunks(engine, size), lambda _, i, c: table[c][table[c] != 0])
    distinct = np.concatenate([np.zeros(1, np.uint64), *taken])
    distinct.sort()
    code_of_slot = np.empty(len(table), np.uint32)
    run_chunks(
        engine,
        even_chunks(engine, len(distinct)),
        lambda _, i, c: _number_slots(distinct[c], c.start, table, code_of_slot),
    )
    for slots in codes:
        engine.load("build").follow(slots, code_of_slot, engine)
    return [column.view(np.int32) for column in codes], (distinct + offset).view(dtype)


def _distinct_estimate(columns: list[Array]) -> int:
    """Chao's estimate from a sample: many ids seen once and few seen twice mean many unseen."""
    total = sum(map(len, columns))
    if total <= SAMPLED_IDS:
        return total
    rng = np.random.default_rng(0)
    sample = [
        column[np.unique(rng.integers(len(column), size=SAMPLED_IDS * len(column) // total + 1))]
        for column in columns
    ]
    _, times = np.unique(np.concatenate(sample), return_counts=True)
    once, twice = int((times == 1).sum()), int((times == 2).sum())
    # It is a lower bound, and on skewed graphs a low one.
    return min(2 * (len(times) + once * once // (2 * twice + 2)), total)


def _fill(
    columns: list[Array], offset: np.uint64, slots: list[Array], size: int, engine: Engine
) -> Array | None:
    """The table of all ids, with the slot of each in `slots`; None if it is too small."""
    if size > 2 * MAX_VERTICES:
        raise InputError("there are too many vertices for one process; pass a Dask frame")
    table = np.zeros(size + 1, np.uint64)
    full = False

    def insert(column: Array, column_slots: Array) -> None:
        def task(worker: int, number: int, chunk: slice) -> None:
            nonlocal full
            if not full and not _insert(column[chunk], offset, table, column_slots[chunk]):
                full = True

        run_chunks(engine, even_chunks(engine, len(column)), task)

    for pair in zip(columns, slots, strict=True):
        insert(*pair)
    return None if full else table


@bare_kernel
def _bounds(values: Array) -> tuple[int, int]:
    low = high = values[0]
    for row in range(len(values)):
        low, high = min(low, values[row]), max(high, values[row])
    return low, high


@inlined
def _home(key: int, size: int) -> int:
    """Mixes all bits, as ids often differ only in a few high or low ones."""
    key = (key ^ key >> uint64(32)) * uint64(0x9E3779B97F4A7C15)
    key = (key ^ key >> uint64(29)) * uint64(0xBF58476D1CE4E5B9)
    return (key >> uint64(32)) * size >> uint64(32)


@inlined
def _slot_of(key: int, table: Array) -> int:
    """The key's slot, claimed now if it has none; `len(table)` if no slot is to be had."""
    size = uint64(len(table) - 1)
    if key == 0:
        return size
    slot = _home(key, size)
    for _ in range(LONGEST_RUN):
        held = table[slot]
        if held == 0:
            held = claim(table, slot, key)
        if held == key:
            return slot
        slot = slot + uint64(1) if slot + uint64(1) < size else uint64(0)
    return size + uint64(1)


@bare_kernel
def _insert(ids: Array, offset: int, table: Array, slots: Array) -> bool:
    size = uint64(len(table) - 1)
    for row in range(len(ids)):
        prefetch(table, _home(ids[min(row + _LOOK_AHEAD, len(ids) - 1)] - offset, size))
        slot = _slot_of(ids[row] - offset, table)
        if slot > size:
            return False
        slots[row] = slot
    return True


@bare_kernel
def _number_slots(keys: Array, first_code: int, table: Array, code_of_slot: Array) -> None:
    size = uint64(len(table) - 1)
    for i in range(len(keys)):
        coming = _home(keys[min(i + _LOOK_AHEAD, len(keys) - 1)], size)
        prefetch(table, coming)
        prefetch(code_of_slot, coming)
        code_of_slot[_slot_of(keys[i], table)] = first_code + i
