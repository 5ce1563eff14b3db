"""Codes for string ids, in parallel: hash each to 64 bits, and code the hashes as integers.

Two strings may share a hash, so the codes are exact only once `spelled_alike` has confirmed them.

A column is `(offsets, text)` in Arrow's layout: string i is `text[offsets[i]:offsets[i + 1]]`.
"""

import numpy as np
from numba import uint64

from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.codes import factorize
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, load_word, prefetch
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._graph import Array

Column = tuple[Array, Array]
_LOOK_AHEAD = 8


def hash_codes(columns: list[Column], engine: Engine) -> tuple[list[Array], Array]:
    """Codes per column, and the first row of each code, counting on through the columns."""
    return factorize([_hashes(column, engine) for column in columns], engine)


def spelled_alike(column: Column, codes: Array, distinct: Column, engine: Engine) -> bool:
    """Whether each string of the column is the one that `distinct` has for its code."""
    offsets, text = column
    return all(
        run_chunks(
            engine,
            even_chunks(engine, len(codes)),
            lambda _, i, c: _alike(offsets[c.start :], text, codes[c].view(np.uint32), *distinct),
        )
    )


def _hashes(column: Column, engine: Engine) -> Array:
    offsets, text = column
    hashes = np.empty(len(offsets) - 1, np.uint64)
    chunks = even_chunks(engine, len(hashes))
    run_chunks(engine, chunks, lambda _, i, c: _hash(offsets[c.start :], text, hashes[c]))
    return hashes


@inlined
def _word(text: Array, at: int, stop: int) -> int:
    """Up to 8 bytes from `text[at:stop]`, padded with zeros."""
    length = min(stop - at, uint64(8))
    if at + uint64(8) <= uint64(len(text)):
        return load_word(text, at) << (uint64(64) - uint64(8) * length)
    word = uint64(0)
    for byte in range(at, at + length):
        word = word >> uint64(8) | uint64(text[byte]) << uint64(56)
    return word


@bare_kernel
def _hash(offsets: Array, text: Array, hashes: Array) -> None:
    for row in range(len(hashes)):
        at, stop = uint64(offsets[row]), uint64(offsets[row + 1])
        state = (stop - at) * uint64(0xD6E8FEB86659FD93)
        while at < stop:
            state ^= _word(text, at, stop)
            state = (state ^ state >> uint64(32)) * uint64(0x9E3779B97F4A7C15)
            state ^= state >> uint64(29)
            at += uint64(8)
        hashes[row] = state


@bare_kernel
def _alike(offsets: Array, text: Array, codes: Array, own_offsets: Array, own_text: Array) -> bool:
    last_row, difference = len(codes) - 1, uint64(0)
    for row in range(len(codes)):
        prefetch(own_offsets, uint64(codes[min(row + 2 * _LOOK_AHEAD, last_row)]))
        prefetch(own_text, uint64(own_offsets[codes[min(row + _LOOK_AHEAD, last_row)]]))
        at, stop = uint64(offsets[row]), uint64(offsets[row + 1])
        code = uint64(codes[row])
        own_at, own_stop = uint64(own_offsets[code]), uint64(own_offsets[code + uint64(1)])
        if stop - at != own_stop - own_at:
            return False
        while at < stop:
            difference |= _word(text, at, stop) ^ _word(own_text, own_at, own_stop)
            at += uint64(8)
            own_at += uint64(8)
    return difference == 0
