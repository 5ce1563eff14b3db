"""The one door to Numba's CUDA target: JIT options, launches, and what all kernels share.

Kernels index with uint32. A signed index costs three instructions for Python's wrap-around, and
a 64-bit one doubles the arithmetic. Numba widens every sum to 64 bits, and makes a float of
uint64 mixed with a signed integer, so wrap each result in `u32(...)`: the compiler then narrows
the whole expression.
"""

from __future__ import annotations

import functools
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numba import cuda
from numba.cuda.libdevice import umulhi

u16: Any = np.uint16
u32: Any = np.uint32
u64: Any = np.uint64
i32: Any = np.int32
i64: Any = np.int64

WARP = 32
ALL_LANES = 0xFFFFFFFF
THREADS = 256
"""The usual block size."""

# Numba warns of a smaller grid.
MIN_BLOCKS = 128
# Fills any GPU many times over. With 1,024 threads a block, a grid stride is still at most 2**26,
# the margin that MAX_ROWS leaves for a uint32 index to step past the end.
MAX_BLOCKS = 2**16


@functools.cache
def _engine_checksum() -> int:
    return zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


def kernel(function: Callable[..., None]) -> Any:
    """Compile on first launch, and keep the result on disk.

    Link-time optimisation is off so that a GPU runs the same PTX as the tests.
    """
    # Numba's cache watches only the kernel's own file, and would miss a change to a device
    # function in another. It files a kernel under this name.
    function.__qualname__ += f"_{_engine_checksum():08x}"
    try:
        return cuda.jit(function, cache=True, lto=False)
    except RuntimeError:  # No folder can be written, as in a read-only container.
        return cuda.jit(function, lto=False)


def device_function(function: Callable[..., Any]) -> Any:
    """A function for kernels to call. It is inlined, and cached as part of each kernel."""
    return cuda.jit(function, device=True, forceinline=True, lto=False)


def blocks_for(items: int, per_block: int = THREADS) -> int:
    """The grid for a kernel that strides over `items`."""
    return min(-(-items // per_block), MAX_BLOCKS)


def launch(kernel: Any, blocks: int, threads: int, *args: Any) -> None:
    """Queue a kernel on CuPy's current stream. No blocks means no launch.

    A small grid is padded, so a kernel must check its index against the amount of work.
    Pass contiguous CuPy arrays, and scalars as NumPy types: a Python int arrives as int64.
    """
    import cupy

    if blocks > 0:
        stream = cuda.external_stream(cupy.cuda.get_current_stream().ptr)
        kernel[max(int(blocks), MIN_BLOCKS), threads, stream](*args)


@device_function
def thread_index() -> int:
    """This thread's place in the grid."""
    return u32(u32(cuda.blockIdx.x) * u32(cuda.blockDim.x) + u32(cuda.threadIdx.x))


@device_function
def thread_count() -> int:
    """The threads in the grid: the step of a grid-stride loop."""
    return u32(u32(cuda.gridDim.x) * u32(cuda.blockDim.x))


@device_function
def lane_index() -> int:
    return u32(cuda.threadIdx.x & (WARP - 1))


@device_function
def lanes_below() -> int:
    """A bit for each lower lane. Numba's successor lacks `cuda.lanemask_lt`."""
    return u32(u32(u32(1) << lane_index()) - u32(1))


@device_function
def high_product(left: int, right: int) -> int:
    """The upper 32 bits of the product of two uint32."""
    return u32(umulhi(i32(left), i32(right)))


@device_function
def lower_bound(values: Any, start: int, stop: int, wanted: int) -> int:
    """The first position in the ascending `values[start:stop]` not below `wanted`, or `stop`."""
    low, high = u32(start), u32(stop)
    while low < high:
        middle = u32(low + (u32(high - low) >> 1))
        if values[middle] < wanted:
            low = u32(middle + 1)
        else:
            high = middle
    return low


@device_function
def from_lane(value: int, lane: int) -> int:
    """The uint32 `value` of another lane. The whole warp must call."""
    return u32(cuda.shfl_sync(ALL_LANES, i32(value), i32(lane)))


@device_function
def warp_running_sum(value: int) -> int:
    """The uint32 sum of `value` over this lane and those below. The whole warp must call."""
    total = u32(value)
    for step in range(5):
        below = u32(cuda.shfl_up_sync(ALL_LANES, i32(total), 1 << step))
        if lane_index() >= u32(1 << step):
            total = u32(total + below)
    return total


@device_function
def add_to_total(total: Any, value: int) -> None:
    """Add each lane's `value` to the int64 `total[0]` in one atomic. The whole warp must call."""
    warp_sum = i64(value)
    if cuda.any_sync(ALL_LANES, warp_sum != 0):
        for step in range(5):
            warp_sum += cuda.shfl_down_sync(ALL_LANES, warp_sum, 16 >> step)
        if lane_index() == 0:
            cuda.atomic.add(total, 0, warp_sum)
