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
from cugraph_tc._engines.cpu.jit import bare_kernel, kernel, read_only
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks

# A float64 holds a coarse time of this many bits without rounding up past its top.
COARSE_TIME_BITS = 52
_STRIDE = 4


class Timeline(NamedTuple):
    """The rows in order of time."""

    rows: UInt32Array | None
    """None if they came in that order."""
    times: Array
    window: np.uint64 | np.float64
    period_starts: Int64Array
    """The first moment of each period, and last the number of rows."""


def order_by_time(times: Array, window: int | float | None, engine: Engine) -> Timeline:
    rows, times = None, read_only(times)
    if not _ascends(times):
        rows, times = _sort_by_time(times, engine)
    length: np.uint64 | np.float64
    if times.dtype.kind == "f":
        length = np.float64(np.inf if window is None else window)
    else:
        length = np.uint64(2**64 - 1 if window is None else window)
    # The pages that no period reaches are never touched, and so cost nothing.
    starts = np.empty(len(times) + 1, np.int64)
    return Timeline(rows, times, length, starts[: _find_periods(times, length, starts) + 1].copy())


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


@bare_kernel
def _is_in_window(earlier: float, later: float, window: float) -> bool:
    if isinstance(window, float):  # Numba decides this as it compiles.
        return later - window <= earlier
    # Unsigned, since two int64 can be further apart than an int64 holds.
    return uint64(later) - uint64(earlier) <= window


@bare_kernel
def _expiry_at(times: Array, window: float, place: int) -> int:
    """Search in steps that double and then halve, so that a near expiry is found sooner."""
    time, step, is_growing = times[place], 1, True
    while step:
        if place + step < len(times) and _is_in_window(time, times[place + step], window):
            place += step
        else:
            is_growing = False
        step = step * 2 if is_growing else step // 2
    return place + 1


@bare_kernel
def _find_periods(times: Array, window: float, starts: Int64Array) -> int:
    """Fill `starts`, and return the number of periods."""
    period = starts[0] = 0
    while starts[period] < len(times):
        starts[period + 1] = _expiry_at(times, window, starts[period])
        period += 1
    return period


@bare_kernel
def rank_times(
    times: Array,
    window: float,
    first_place: int,
    first_moment: int,
    moments: UInt32Array,
    expiries: UInt32Array,
) -> None:
    """The moments and expiries of a stretch of the sorted times, given the first moment."""
    one, end = uint64(1), uint64(len(times))
    moment, expiry = uint64(first_moment), uint64(_expiry_at(times, window, first_place))
    for i in range(uint64(len(moments))):
        place = uint64(first_place) + i
        time = times[place]
        moment = moment if time == times[moment] else place
        # The expiry mostly moves by a few places. Counting those spares a mispredicted branch.
        moved = uint64(_STRIDE)
        while moved == _STRIDE and expiry + moved <= end:
            moved = uint64(0)
            for ahead in range(_STRIDE):
                moved += uint64(_is_in_window(time, times[expiry + uint64(ahead)], window))
            expiry += moved
        while moved == _STRIDE and expiry < end and _is_in_window(time, times[expiry], window):
            expiry += one
        moments[i], expiries[i] = moment, expiry
