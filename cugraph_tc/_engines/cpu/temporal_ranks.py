"""Puts rows in order of time, and finds their moments, expiries and periods.

`_engines/temporal.py` explains those words. A log that is already in order is not sorted. Any
other is sorted by keys that hold a coarse time above the row's number, which is several times as
fast as an argsort.

Precondition: there is at least one row, and no time is NaN or infinite.
"""

from typing import NamedTuple

import numpy as np
from numba import float64, uint64

from cugraph_tc._arrays import Array, Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import kernel, read_only
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.temporal import window_starts

# A float64 holds a coarse time of this many bits without rounding up past its top.
COARSE_TIME_BITS = 52


class Timeline(NamedTuple):
    """The first three arrays have an entry for each row, in order of time."""

    rows: UInt32Array
    moments: UInt32Array
    expiries: UInt32Array
    period_starts: Int64Array
    """The first moment of each period, and last the number of rows."""


def rank_times(times: Array, window: int | float | None, engine: Engine) -> Timeline:
    times = read_only(times)
    if _ascends(times):
        rows = np.arange(len(times), dtype=np.uint32)
    else:
        rows, times = _sort_by_time(times, engine)
    starts = window_starts(np, times, window)
    moments, expiries = np.empty_like(rows), np.empty_like(rows)

    def rank(worker: int, number: int, chunk: slice) -> None:
        time = times[chunk.start]
        moment, expiry = times.searchsorted(time, "left"), starts.searchsorted(time, "right")
        _rank(times[chunk], starts, chunk.start, moment, expiry, moments[chunk], expiries[chunk])

    run_chunks(engine, even_chunks(engine, len(rows)), rank)
    return Timeline(rows, moments, expiries, _period_starts(expiries))


def sort_in_parallel(keys: UInt64Array, engine: Engine) -> None:
    """Split the keys at medians until there is a piece for each thread, then sort the pieces."""
    pieces = [slice(0, len(keys))]

    def halve(worker: int, number: int, piece: slice) -> tuple[slice, slice]:
        middle = (piece.start + piece.stop) // 2
        keys[piece].partition(middle - piece.start)
        return slice(piece.start, middle), slice(middle, piece.stop)

    wanted = len(even_chunks(engine, len(keys), per_thread=1))
    while len(pieces) < wanted:
        pieces = [half for halves in run_chunks(engine, pieces, halve) for half in halves]
    run_chunks(engine, pieces, lambda _, i, piece: keys[piece].sort())


def _sort_by_time(times: Array, engine: Engine) -> tuple[UInt32Array, Array]:
    """The rows in order of time, and their times."""
    row_bits = len(times).bit_length()
    top = float(2 ** min(64 - row_bits, COARSE_TIME_BITS) - 1)
    # Halves, because the difference of two floats can overflow.
    half_first = float(times.min()) / 2
    half_span = float(times.max()) / 2 - half_first or 1.0
    keys, chunks = np.empty(len(times), np.uint64), even_chunks(engine, len(times))
    scale = half_first, half_span, top
    run_chunks(engine, chunks, lambda _, i, c: _pack(times[c], c.start, *scale, row_bits, keys[c]))
    sort_in_parallel(keys, engine)
    rows, ordered = np.empty(len(times), np.uint32), np.empty_like(times)
    run_chunks(
        engine, chunks, lambda _, i, c: _unpack(keys[c], row_bits, times, rows[c], ordered[c])
    )
    if not _ascends(read_only(ordered)):
        # Only rows that share a coarse time can be out of order, so they alone are sorted again.
        keys >>= np.uint64(row_bits)
        shares = np.append(keys[1:] == keys[:-1], False)
        shares[1:] |= shares[:-1]
        del keys
        unsettled = ordered[shares]
        order = np.argsort(unsettled, kind="stable")
        ordered[shares], rows[shares] = unsettled[order], rows[shares][order]
    return rows, read_only(ordered)


@kernel
def _ascends(times: Array) -> bool:
    for row in range(uint64(1), uint64(len(times))):  # noqa: SIM110 - Numba compiles no `all`.
        if times[row] < times[row - uint64(1)]:
            return False
    return True


@kernel
def _pack(
    times: Array,
    first_row: int,
    half_first: float,
    half_span: float,
    top: float,
    row_bits: int,
    keys: UInt64Array,
) -> None:
    for i in range(len(times)):
        coarse = uint64((float64(times[i]) / 2 - half_first) / half_span * top)
        keys[i] = coarse << uint64(row_bits) | uint64(first_row + i)


@kernel
def _unpack(
    keys: UInt64Array, row_bits: int, times: Array, rows: UInt32Array, ordered: Array
) -> None:
    row_mask = uint64((1 << row_bits) - 1)
    for i in range(len(keys)):
        row = keys[i] & row_mask
        rows[i], ordered[i] = row, times[row]


@kernel
def _rank(
    times: Array,
    starts: Array,
    first_place: int,
    moment: int,
    first_expiry: int,
    moments: UInt32Array,
    expiries: UInt32Array,
) -> None:
    """Rank a chunk of the sorted times, given the moment and expiry of its first."""
    previous, expiry = times[0], uint64(first_expiry)
    for i in range(len(times)):
        time = times[i]
        moment = moment if time == previous else first_place + i
        while expiry < uint64(len(starts)) and starts[expiry] <= time:
            expiry += uint64(1)
        moments[i], expiries[i], previous = moment, expiry, time


@kernel
def _period_starts(expiries: UInt32Array) -> Int64Array:
    periods, moment = 0, 0
    while moment < len(expiries):
        periods, moment = periods + 1, expiries[moment]
    starts = np.zeros(periods + 1, np.int64)
    for period in range(periods):
        starts[period + 1] = expiries[starts[period]]
    return starts
