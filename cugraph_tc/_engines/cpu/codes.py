"""Codes for integer ids: their range, and a hash table for those that lie far apart.

All workers fill one open-addressing table, which is mostly read once the common ids are in.
Its size is a guess, and a table that fills up is started again, larger. Which slot an id gets
depends on timing, so ids are numbered by their first row. That is the same on every run, and
keeps vertices close together in memory that were close together in the input.
"""

import numpy as np
from numba import uint64

from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import atomic_max, bare_kernel, claim, inlined, prefetch, read_only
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


def factorize(columns: list[Array], engine: Engine) -> tuple[list[Array], Array]:
    """int32 codes for columns of 64-bit integers, and the first row that has each code.

    Rows count on from one column to the next.
    """
    columns = [read_only(column.view(np.uint64)) for column in columns]
    slots = [np.empty(len(column), np.uint32) for column in columns]
    size = 2 * _distinct_estimate(columns) + LONGEST_RUN
    while (rows_left := _fill(columns, slots, size, engine)) is None:
        size *= GROWTH

    chunks = even_chunks(engine, len(rows_left), light=True)
    taken = run_chunks(engine, chunks, lambda _, i, c: np.compress(rows_left[c] != 0, rows_left[c]))
    first_rows = sum(map(len, columns)) - np.sort(np.concatenate(taken))[::-1].astype(np.int64)
    code_of_slot = rows_left  # No longer needed, and already in the cache.
    code_of_slot[take_rows(slots, first_rows)] = np.arange(len(first_rows), dtype=np.uint32)
    for column in slots:
        engine.load("build").follow(column, code_of_slot, engine)
    return [column.view(np.int32) for column in slots], first_rows


def take_rows(columns: list[Array], rows: Array) -> Array:
    """The values at ascending rows, which count on from one column to the next."""
    starts = np.cumsum([0, *map(len, columns[:-1])])
    parts = np.split(rows, rows.searchsorted(starts[1:]))
    return np.concatenate(
        [c[part - start] for c, part, start in zip(columns, parts, starts, strict=True)]
    )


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


def _fill(columns: list[Array], slots: list[Array], size: int, engine: Engine) -> Array | None:
    """Write each id's slot to `slots`. None if the table is too small.

    For each slot, gives the number of rows from its id's first to the end; 0 if it is free.
    """
    if size > 2 * MAX_VERTICES:
        raise InputError("there are too many vertices for one process; pass a Dask frame")
    remaining = sum(map(len, columns))
    table = np.zeros(size + 1, np.uint64)  # 0 marks a free slot, so the id 0 has the last one.
    rows_left = np.zeros(size + 1, np.uint32 if remaining < 2**32 else np.uint64)
    full = False

    def insert(ids: Array, column_slots: Array, remaining: int) -> None:
        def task(worker: int, number: int, c: slice) -> None:
            nonlocal full
            if not (
                full or _insert(ids[c], remaining - c.start, table, rows_left, column_slots[c])
            ):
                full = True

        run_chunks(engine, even_chunks(engine, len(ids)), task)

    for ids, column_slots in zip(columns, slots, strict=True):
        insert(ids, column_slots, remaining)
        remaining -= len(ids)
    return None if full else rows_left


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
def _insert(ids: Array, remaining: int, table: Array, rows_left: Array, slots: Array) -> bool:
    size = uint64(len(table) - 1)
    for row in range(len(ids)):
        coming = _home(ids[min(row + _LOOK_AHEAD, len(ids) - 1)], size)
        prefetch(table, coming)
        prefetch(rows_left, coming)
        slot = _slot_of(ids[row], table)
        if slot > size:
            return False
        slots[row] = slot
        if uint64(remaining - row) > rows_left[slot]:
            atomic_max(rows_left, slot, uint64(remaining - row))
    return True
