"""Sorts one bucket of keys, by NumPy's vector sort with AVX-512 and by radix elsewhere.

With narrower vectors, three passes of a radix sort take half the time of NumPy's sort. They are
stable, so the low bits, which already ascend, need no pass.

Preconditions: the keys are unsigned, ascend in their `low_bits`, have at most `bits` above
those, and number under 2^32.
"""

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Array, UInt32Array
from cugraph_tc._engines.cpu.jit import kernel
from cugraph_tc._engines.cpu.vectors import has_masked_vectors

# With fewer keys, or fewer than a digit has values, the tables of counts cost more than they save.
LEAST_RADIX_KEYS = 1 << 10
_PASSES = 3  # Odd, so that the last one writes to `keys`.


def sort_keys(keys: Array, low_bits: int, bits: int) -> None:
    digit_bits = -(-bits // _PASSES)
    if len(keys) < max(LEAST_RADIX_KEYS, 1 << digit_bits) or has_masked_vectors():
        keys.sort()
    else:
        cursors = np.zeros((_PASSES, 1 << digit_bits), np.uint32)
        _radix_sort(keys, np.empty_like(keys), cursors, low_bits, digit_bits)


@kernel
def _radix_sort(
    keys: Array, spare: Array, cursors: UInt32Array, low_bits: int, digit_bits: int
) -> None:
    mask = uint64((1 << digit_bits) - 1)
    for i in range(len(keys)):
        spare[i] = keys[i]
        rest = keys[i] >> uint64(low_bits)
        for digit in range(_PASSES):
            cursors[digit, rest & mask] += uint32(1)
            rest >>= uint64(digit_bits)
    source, target = spare, keys
    for digit in range(_PASSES):
        cursor, shift = cursors[digit], uint64(low_bits + digit * digit_bits)
        start = uint32(0)
        for value in range(len(cursor)):
            cursor[value], start = start, start + cursor[value]
        for key in source:
            slot = cursor[key >> shift & mask]
            cursor[key >> shift & mask] = slot + uint32(1)
            target[slot] = key
        source, target = target, source
