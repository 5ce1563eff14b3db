"""Arrays that lie wholly in huge pages.

The first touch of a small page is a fault, and those can cost more than a whole pass of the
build. On Linux, NumPy asks for huge pages for an array of 4 MiB or more, but gets them only for
the aligned stretches within it. So an array here is an aligned part of a larger one.
"""

import numpy as np
from numpy.typing import DTypeLike

from cugraph_tc._arrays import Array

HUGE_PAGE = 1 << 21
# A smaller array would leave most of its page unused.
LEAST_BYTES = HUGE_PAGE // 2


def empty(length: int, dtype: DTypeLike) -> Array:
    size = int(length) * np.dtype(dtype).itemsize
    if size < LEAST_BYTES:
        return np.empty(length, dtype)
    return _aligned(np.empty(_room_for(size), np.uint8), size).view(dtype)


def zeros(length: int, dtype: DTypeLike) -> Array:
    size = int(length) * np.dtype(dtype).itemsize
    if size < 16 * HUGE_PAGE:
        # Such memory may have been used before, and `np.zeros` would clear its margins too.
        array = empty(length, dtype)
        array.view(np.uint8).fill(0)
        return array
    return _aligned(np.zeros(_room_for(size), np.uint8), size).view(dtype)


def _room_for(size: int) -> int:
    return size + -size % HUGE_PAGE + HUGE_PAGE


def _aligned(block: Array, size: int) -> Array:
    start = -block.ctypes.data % HUGE_PAGE
    return block[start : start + size]
