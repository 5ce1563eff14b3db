"""Codes for integer ids: their range, and a hash table for those that lie far apart.

All workers fill one open-addressing table, which is mostly read once the common ids are in.
Its size comes from a sketch of the hashes, and a table that fills up is started again, larger.
Which slot an id gets depends on timing, so ids are numbered by their first row. That is the same
on every run, and keeps vertices close together in memory that were close together in the input.
"""

import itertools
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Array, BoolArray, Int32Array, Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.build import look_up_in_place
from cugraph_tc._engines.cpu.jit import atomic_max, bare_kernel, claim, inlined, prefetch, read_only
from cugraph_tc._engines.cpu.pool import LEAST_CHUNK_WORK, even_chunks, run_chunks
from cugraph_tc._errors import InputError
from cugraph_tc._graph import MAX_VERTICES

# The estimate of the distinct ids is good to about 1 / sqrt(SKETCH_BINS).
SKETCH_BINS = 256
SLOTS_PER_ID = 2.5
# A run of so many taken slots is all but impossible until the table is nearly full.
LONGEST_RUN = 128
GROWTH = 3
_LOOK_AHEAD = 16

Result = TypeVar("Result")


def bounds(columns: list[Array], engine: Engine) -> tuple[int, int]:
    """The least and the greatest integer in some columns."""

    def task(values: Array, rows: slice) -> tuple[int, int]:
        # The usual case takes one pass, where that is worth loading a kernel for.
        if len(values) >= LEAST_CHUNK_WORK and values.dtype == np.int64 and values.flags.contiguous:
            return _bounds(read_only(values))
        return int(values.min()), int(values.max())

    found = _run_pieces(columns, engine, task)
    return min(low for low, _ in found), max(high for _, high in found)


def factorize(columns: list[Array], engine: Engine) -> tuple[list[Int32Array], list[Int64Array]]:
    """For each column of 64-bit integers: int32 codes, and the rows at which a code is new."""
    columns = [read_only(column.view(np.uint64)) for column in columns]
    # This holds the columns end to end: first each row's hash, then its slot, then its code.
    per_row = memory.empty(sum(map(len, columns)), np.uint32)
    size = int(SLOTS_PER_ID * _hash_and_estimate(columns, per_row, engine)) + LONGEST_RUN
    while (is_first := _fill(columns, per_row, size, engine)) is None:
        _hash_and_estimate(columns, per_row, engine)
        size *= GROWTH

    chunks = even_chunks(engine, len(per_row))
    firsts = run_chunks(engine, chunks, lambda _, i, c: c.start + np.flatnonzero(is_first[c]))
    first_codes = np.cumsum([0, *map(len, firsts)])
    code_of_slot = memory.empty(size + 1, np.uint32)
    run_chunks(
        engine, chunks, lambda _, i, c: _number(firsts[i], first_codes[i], per_row, code_of_slot)
    )
    look_up_in_place(per_row, code_of_slot, engine)
    starts, first_rows = _starts(columns), np.concatenate(firsts)
    by_column = np.split(first_rows, first_rows.searchsorted(starts[1:]))
    for rows, start in zip(by_column, starts, strict=True):
        rows -= start
    return np.split(per_row.view(np.int32), starts[1:]), by_column


def _starts(columns: list[Array]) -> list[int]:
    """Where each column begins, if they are laid end to end."""
    return [0, *itertools.accumulate(map(len, columns[:-1]))]


def _run_pieces(
    columns: list[Array], engine: Engine, task: Callable[[Array, slice], Result]
) -> list[Result]:
    """Call `task(values, rows)` on pieces of all columns, in one parallel pass."""

    def pieces(worker: int, number: int, chunk: slice) -> list[Result]:
        results = []
        for column, start in zip(columns, _starts(columns), strict=True):
            first, stop = max(chunk.start, start), min(chunk.stop, start + len(column))
            if first < stop:
                results.append(task(column[first - start : stop - start], slice(first, stop)))
        return results

    chunks = even_chunks(engine, sum(map(len, columns)))
    return [result for results in run_chunks(engine, chunks, pieces) for result in results]


def _hash_and_estimate(columns: list[Array], hashes: UInt32Array, engine: Engine) -> float:
    """Fill `hashes`, and estimate the distinct ids: the least of n hashes is near 2**32 / n."""

    def task(ids: UInt64Array, rows: slice) -> UInt32Array:
        least = np.full(SKETCH_BINS, 2**32 - 1, np.uint32)
        _hash(ids, hashes[rows], least)
        return least

    least = np.min(_run_pieces(columns, engine, task), axis=0)
    return min(SKETCH_BINS * 2**32 / (least.mean() + 1), len(hashes))


def _fill(columns: list[Array], hashes: UInt32Array, size: int, engine: Engine) -> BoolArray | None:
    """Replace each hash by its id's slot, and flag each id's first row. None if `size` is short."""
    if size > 2 * MAX_VERTICES:
        raise InputError("there are too many vertices for one process; pass a Dask frame")
    # A slot is two words: an id, and the number of rows from its first row to the end, which
    # is larger for an earlier row. As 0 marks a free slot, the id 0 has the last one to itself.
    table = memory.zeros(2 * (size + 1), np.uint64)
    is_first = memory.zeros(len(hashes), np.bool_)
    full = False

    def task(ids: UInt64Array, rows: slice) -> None:
        nonlocal full
        if not (full or _insert(ids, rows.start, table, hashes[rows], is_first)):
            full = True

    _run_pieces(columns, engine, task)
    return None if full else is_first


@bare_kernel
def _bounds(values: Array) -> tuple[int, int]:
    low = high = values[0]
    for row in range(len(values)):
        low, high = min(low, values[row]), max(high, values[row])
    return low, high


@bare_kernel
def _hash(ids: UInt64Array, hashes: UInt32Array, least: UInt32Array) -> None:
    """Mixes all bits, as ids often differ only in a few high or low ones."""
    for row in range(len(ids)):
        key = (ids[row] ^ ids[row] >> uint64(32)) * uint64(0x9E3779B97F4A7C15)
        hashes[row] = (key ^ key >> uint64(29)) * uint64(0xBF58476D1CE4E5B9) >> uint64(32)
    # This is a loop of its own, so that the one above runs on the vector units.
    for row in range(len(ids)):
        number = hashes[row] % uint32(SKETCH_BINS)
        least[number] = min(least[number], hashes[row])


@inlined
def _slot_of(key: int, slot: int, table: UInt64Array, size: int) -> int:
    """The key's slot from `slot` on, claimed now if it has none; past `size` if none is free."""
    if key == 0:
        return size
    for _ in range(LONGEST_RUN):
        held = table[slot + slot]
        if held == 0:
            held = claim(table, slot + slot, key)
        if held == key:
            return slot
        slot = slot + uint64(1) if slot + uint64(1) < size else uint64(0)
    return size + uint64(1)


@bare_kernel
def _insert(
    ids: UInt64Array, first_row: int, table: UInt64Array, hashes: UInt32Array, is_first: BoolArray
) -> bool:
    """Do the work of `_fill` for the rows from `first_row` on. False if the table is full."""
    size, last_row = uint64(len(table) // 2 - 1), uint64(len(ids) - 1)
    total = uint64(len(is_first))
    for row in range(uint64(len(ids))):
        coming = hashes[min(row + uint64(_LOOK_AHEAD), last_row)] * size >> uint64(32)
        prefetch(table, coming + coming)
        slot = _slot_of(ids[row], hashes[row] * size >> uint64(32), table, size)
        if slot > size:
            return False
        hashes[row] = slot
        rows_left = total - uint64(first_row) - row
        if rows_left > table[slot + slot + uint64(1)]:
            # The flag is set first, so that a thread that finds an earlier row can clear it.
            is_first[total - rows_left] = True
            rival = atomic_max(table, slot + slot + uint64(1), rows_left)
            if rival != 0:
                is_first[total - min(rival, rows_left)] = False
    return True


@bare_kernel
def _number(
    first_rows: Int64Array, first_code: int, slots: UInt32Array, code_of_slot: UInt32Array
) -> None:
    for i in range(len(first_rows)):
        code_of_slot[slots[uint64(first_rows[i])]] = first_code + i
