"""Sorts buckets of keys, by NumPy's vector sort with AVX-512 and by radix elsewhere.

With narrower vectors, a radix sort takes half the time of NumPy's sort. It is stable, so the low
bits, which already ascend, need no pass.

Preconditions: a bucket's keys are unsigned, ascend in their `low_bits`, have at most `bits` above
those, and number under 2^32.
"""

import itertools

import numpy as np
from numba import int64, uint32, uint64

from cugraph_tc._arrays import Array, Int64Array, UInt32Array
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, leading_zeros
from cugraph_tc._engines.cpu.vectors import has_avx512

# Fewer keys are not worth loading a kernel for.
LEAST_RADIX_KEYS = 1 << 10
# The counts of a wider digit would overrun the cache.
_MOST_DIGIT_BITS = 13


def sort_keys(keys: Array, low_bits: int, bits: int) -> None:
    sort_buckets(keys, np.array([0, len(keys)], np.int64), low_bits, bits)


def sort_buckets(keys: Array, bounds: Int64Array, low_bits: int, bits: int) -> None:
    """Sort the keys between each two neighbouring `bounds`."""
    if bounds[-1] - bounds[0] <= LEAST_RADIX_KEYS or has_avx512():
        for start, stop in itertools.pairwise(bounds.tolist()):
            keys[start:stop].sort()
    else:
        spare = np.empty((bounds[1:] - bounds[:-1]).max(), keys.dtype)
        tables = np.empty((2, 1 << _MOST_DIGIT_BITS), np.uint32)
        _radix_sort(keys, bounds, low_bits, max(bits, 1), spare, *tables)


@bare_kernel
def _radix_sort(
    keys: Array,
    bounds: Int64Array,
    low_bits: int,
    bits: int,
    spare: Array,
    cursors: UInt32Array,
    sizes: UInt32Array,
) -> None:
    """Each pass moves a bucket between `keys` and `spare`, and counts the next digit meanwhile."""
    for bucket in range(len(bounds) - 1):
        source = keys[bounds[bucket] : bounds[bucket + 1]]
        if len(source) < 2:
            continue
        target = spare[: len(source)]
        # A digit with more values than there are keys would cost more than it saves.
        widest = min(63 - int64(leading_zeros(len(source))), _MOST_DIGIT_BITS)
        passes = -(-bits // widest)
        digit_bits = -(-bits // passes)
        shift, mask = uint64(low_bits), uint64((1 << digit_bits) - 1)
        for digit in range(mask + uint64(1)):
            sizes[digit] = 0
        for i in range(len(source)):
            sizes[source[i] >> shift & mask] += uint32(1)
        if passes % 2:  # The last pass must write to `keys`.
            for i in range(len(source)):
                target[i] = source[i]
            source, target = target, source
        for _ in range(passes - 1):
            _start_cursors(sizes, mask, cursors)
            for i in range(len(source)):
                rest = source[i] >> shift
                _put(source[i], rest & mask, cursors, target)
                sizes[rest >> uint64(digit_bits) & mask] += uint32(1)
            source, target, shift = target, source, shift + uint64(digit_bits)
        _start_cursors(sizes, mask, cursors)
        for i in range(len(source)):
            _put(source[i], source[i] >> shift & mask, cursors, target)


@inlined
def _start_cursors(sizes: UInt32Array, last_digit: int, cursors: UInt32Array) -> None:
    """Point each digit's cursor at its first slot, and clear `sizes`."""
    start = uint64(0)
    for digit in range(last_digit + uint64(1)):
        cursors[digit] = start
        start += sizes[digit]
        sizes[digit] = 0


@inlined
def _put(key: int, digit: int, cursors: UInt32Array, target: Array) -> None:
    slot = cursors[digit]
    cursors[digit] = slot + uint32(1)
    target[slot] = key
