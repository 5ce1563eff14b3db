"""The types of arrays, and the one operation that NumPy and CuPy spell differently.

At run time an array is NumPy's on the CPU engine and CuPy's on the CUDA engine. CuPy has no
types of its own and follows NumPy's interface, so both are checked as NumPy arrays.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = np.ndarray
"""An array whose dtype depends on the input."""
BoolArray: TypeAlias = NDArray[np.bool_]
UInt8Array: TypeAlias = NDArray[np.uint8]
UInt32Array: TypeAlias = NDArray[np.uint32]
UInt64Array: TypeAlias = NDArray[np.uint64]
Int32Array: TypeAlias = NDArray[np.int32]
Int64Array: TypeAlias = NDArray[np.int64]
Float64Array: TypeAlias = NDArray[np.float64]


def add_at(target: Array, indices: Array, values: Array | int) -> None:
    """Do `target[indices] += values` on either engine, adding once for each repeat of an index.

    Use it in place of `bincount` too, for which CuPy takes a copy of all bins per thread block.
    """
    if target.dtype == np.int64 and not isinstance(target, np.ndarray):
        # CuPy 14.0 adds atomically to uint64 but not to int64. Both sums have the same bits.
        target = target.view(np.uint64)
        if isinstance(values, int | np.integer):
            values = int(values) % 2**64
        else:
            values = values.astype(np.int64, copy=False).view(np.uint64)
    np.add.at(target, indices, values)  # NumPy hands a call on CuPy's arrays over to CuPy.
