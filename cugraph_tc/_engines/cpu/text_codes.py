"""Codes for string ids, in parallel: hash each to 64 bits, and code the hashes as integers.

Two strings may share a hash, so the codes are exact only once `spelled_alike` has confirmed them.

A column is `(offsets, text)` in Arrow's layout: string i is `text[offsets[i]:offsets[i + 1]]`.
"""

import numpy as np
from numba import uint64

from cugraph_tc._arrays import Array, Int32Array, Int64Array, UInt8Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.codes import factorize
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, load_word, prefetch
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks

Column = tuple[Array, UInt8Array]
_LOOK_AHEAD = 8


def hash_codes(columns: list[Column], engine: Engine) -> tuple[list[Int32Array], list[Int64Array]]:
    """For each column: the codes, and the rows at which a code is new."""
    return factorize([_hashes(column, engine) for column in columns], engine)


def spelled_alike(column: Column, codes: Int32Array, distinct: Column, engine: Engine) -> bool:
    """Whether each string of the column is the one that `distinct` has for its code."""
    offsets, text = column
    return all(
        run_chunks(
            engine,
            even_chunks(engine, len(codes)),
            lambda _, i, c: _alike(offsets[c.start :], text, codes[c].view(np.uint32), *distinct),
        )
    )


def _hashes(column: Column, engine: Engine) -> UInt64Array:
    offsets, text = column
    hashes = memory.empty(len(offsets) - 1, np.uint64)
    chunks = even_chunks(engine, len(hashes))
    run_chunks(engine, chunks, lambda _, i, c: _hash(offsets[c.start :], text, hashes[c]))
    return hashes


@inlined
def _last_word(text: UInt8Array, start: int, stop: int) -> int:
    """The last 8 bytes of `text[start:stop]`, or all of a shorter one."""
    if stop - start >= uint64(8):
        return load_word(text, stop - uint64(8))
    if stop >= uint64(8):  # In two steps, as a shift by 64 is undefined.
        half = uint64(32) - uint64(4) * (stop - start)
        return load_word(text, stop - uint64(8)) >> half >> half
    word = uint64(0)
    for byte in range(start, stop):
        word |= uint64(text[byte]) << uint64(8) * (byte - start)
    return word


@inlined
def _mixed(state: int) -> int:
    state = (state ^ state >> uint64(32)) * uint64(0x9E3779B97F4A7C15)
    return state ^ state >> uint64(29)


@bare_kernel
def _hash(offsets: Array, text: UInt8Array, hashes: UInt64Array) -> None:
    for row in range(len(hashes)):
        at, stop = uint64(offsets[row]), uint64(offsets[row + 1])
        state, last = (stop - at) * uint64(0xD6E8FEB86659FD93), _last_word(text, at, stop)
        while at + uint64(8) < stop:
            state = _mixed(state ^ load_word(text, at))
            at += uint64(8)
        hashes[row] = state ^ last  # The table mixes it again.


@bare_kernel
def _alike(
    offsets: Array,
    text: UInt8Array,
    codes: UInt32Array,
    known_offsets: Array,
    known_text: UInt8Array,
) -> bool:
    """Whether each string of a column is the string of the known column at its code."""
    ahead, last_row, difference = uint64(_LOOK_AHEAD), uint64(len(codes) - 1), uint64(0)
    for row in range(uint64(len(codes))):
        soon = min(row + ahead, last_row)
        prefetch(known_offsets, uint64(codes[min(soon + ahead, last_row)]))
        prefetch(known_text, uint64(known_offsets[codes[soon]]))
        at, stop = uint64(offsets[row]), uint64(offsets[row + uint64(1)])
        code = uint64(codes[row])
        known_at, known_stop = uint64(known_offsets[code]), uint64(known_offsets[code + uint64(1)])
        if stop - at != known_stop - known_at:
            return False
        difference |= _last_word(text, at, stop) ^ _last_word(known_text, known_at, known_stop)
        while at + uint64(8) < stop:
            difference |= load_word(text, at) ^ load_word(known_text, known_at)
            at += uint64(8)
            known_at += uint64(8)
            if difference:  # Keeps LLVM from vectorising a loop of one or two turns.
                return False
    return difference == 0
