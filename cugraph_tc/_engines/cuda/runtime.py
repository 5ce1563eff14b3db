"""How CUDA kernels are declared and launched, and the device functions that they all share.

This is the only module that imports `numba.cuda`, because its successor has another name.

Kernels index with uint32. A signed index costs three instructions for Python's wrap-around, and
a 64-bit one doubles the arithmetic. Numba widens every sum to 64 bits, and makes a float of
uint64 mixed with a signed integer, so wrap each result in `u32(...)`: the compiler then narrows
the whole expression.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from typing import TypeAlias, TypeVar, cast

import numpy as np
from numba import cuda
from numba.cuda.libdevice import umulhi

from cugraph_tc._arrays import Array, Int64Array
from cugraph_tc._engines.cuda import arguments, driver, kernel_cache
from cugraph_tc._engines.cuda.arguments import Kernel

Function = TypeVar("Function", bound=Callable[..., object])
Cast: TypeAlias = Callable[[object], int]

# In a kernel these are casts, and their results mix freely with Python's int. They are dtypes too.
u16, u32, u64 = cast(tuple[Cast, Cast, Cast], (np.uint16, np.uint32, np.uint64))
i32, i64 = cast(tuple[Cast, Cast], (np.int32, np.int64))

WARP = 32
ALL_LANES = 0xFFFFFFFF
THREADS = 256
"""The usual block size."""
WARPS = THREADS // WARP

# Fills any GPU many times over. With 1,024 threads a block, a grid stride is still at most 2**26,
# the margin that MAX_ROWS leaves for a uint32 index to step past the end.
MAX_BLOCKS = 2**16

_HAS_INLINE_PTX = hasattr(cuda, "inline_ptx")

LOADED: dict[tuple[Kernel, int, Hashable], driver.LoadedKernel] = {}
"""What this process has launched, by kernel, CUDA context and the types of the arguments."""


def kernel(function: Callable[..., None]) -> Kernel:
    """A function for `launch`. It is compiled on its first launch, and kept on disk."""
    return cuda.jit(function, lto=False)


def device_function(function: Function) -> Function:
    """A function for kernels to call. It is inlined, and cached as part of each kernel."""
    return cuda.jit(function, device=True, forceinline=True, lto=False)


def blocks_for(items: int, per_block: int = THREADS) -> int:
    """The grid for a kernel that strides over `items`."""
    return min(-(-items // per_block), MAX_BLOCKS)


def launch(kernel: Kernel, blocks: int, threads: int, *args: object, times: int = 1) -> None:
    """Queue a kernel on CuPy's current stream, `times` in a row. No blocks means no launch.

    Pass contiguous CuPy arrays, scalars, and tuples of those. A Python int arrives as int64, so
    give narrower scalars as NumPy types. An array may be dropped as soon as this returns, as
    CuPy and RMM reuse memory in the order of the stream.
    """
    import cupy

    if blocks > 0:
        enqueue(kernel, int(blocks), threads, cupy.cuda.get_current_stream().ptr, args, times)


def enqueue(
    kernel: Kernel, blocks: int, threads: int, stream: int, args: tuple[object, ...], times: int
) -> None:
    """The part of a launch that needs a driver. Without a GPU, the tests put a simulator here."""
    parameters: list[object] = []
    layout = arguments.flatten(args, parameters)
    if not (context := driver.current_context()):
        cuda.current_context()  # A new thread has none until something asks for it.
        context = driver.current_context()
    if (loaded := LOADED.get((kernel, context, layout))) is None:
        loaded = LOADED[kernel, context, layout] = _load(kernel, args, layout)
    driver.launch(loaded, blocks, threads, stream, parameters, times)


def _load(kernel: Kernel, args: tuple[object, ...], layout: Hashable) -> driver.LoadedKernel:
    function, codes = kernel.py_func, arguments.parameter_codes(args)
    signature = arguments.signature(kernel, args)
    capability = tuple(cuda.get_current_device().compute_capability)

    def build() -> kernel_cache.MachineCode:
        ptx, _ = cuda.compile_ptx(function, signature, cc=capability)
        arguments.check_parameters(function.__name__, codes, ptx)
        (entry_name,) = re.findall(r"\.entry\s+([\w$]+)", ptx)
        return kernel_cache.MachineCode(entry_name, driver.link(ptx, capability))

    code = kernel_cache.cached(function, (layout, capability), build)
    handle = driver.load(code.cubin, code.entry_name)
    return driver.LoadedKernel(handle, arguments.packer(codes), signature)


@device_function
def thread_index() -> int:
    """This thread's number in the whole grid."""
    return u32(u32(cuda.blockIdx.x) * u32(cuda.blockDim.x) + u32(cuda.threadIdx.x))


@device_function
def thread_count() -> int:
    """The threads in the grid: the step of a grid-stride loop."""
    return u32(u32(cuda.gridDim.x) * u32(cuda.blockDim.x))


@device_function
def lane_index() -> int:
    """This thread's number in its warp."""
    return u32(cuda.threadIdx.x & (WARP - 1))


@device_function
def lanes_below() -> int:
    """A bit for each lower lane. Numba's successor lacks `cuda.lanemask_lt`."""
    return u32(u32(u32(1) << lane_index()) - u32(1))


@device_function
def memory_fence() -> None:
    """Order this thread's reads and writes, as the whole GPU sees them."""
    if _HAS_INLINE_PTX:  # Numba's successor cannot compile `cuda.threadfence`.
        cuda.experimental.inline_ptx("membar.gl;")
    else:
        cuda.threadfence()


@device_function
def high_product(left: int, right: int) -> int:
    """The upper 32 bits of the product of two uint32."""
    return u32(umulhi(i32(left), i32(right)))


@device_function
def lower_bound(values: Array, start: int, stop: int, wanted: int) -> int:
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
def warp_sum(value: int) -> int:
    """The uint32 sum of `value` over all lanes. The whole warp must call."""
    for step in range(5):
        value = u32(value + u32(cuda.shfl_xor_sync(ALL_LANES, i32(value), 1 << step)))
    return value


@device_function
def owner_lane(running_sum: int, item: int) -> int:
    """The first lane whose running sum is above `item`. The whole warp must call.

    If each lane has some items and they are numbered across the warp, this finds whose one is.
    """
    owner = u32(0)
    for step in range(5):
        half = u32(16 >> step)
        if from_lane(running_sum, u32(owner + u32(half - 1))) <= item:
            owner = u32(owner + half)
    return owner


@device_function
def run_length(value: int) -> int:
    """How many lanes from this one on have its uint32 `value`; 0 if the lane below has it too.

    Atomics on one address queue up, so the first lane of a run acts for all of it. The whole warp
    must call.
    """
    is_first = u32(cuda.shfl_up_sync(ALL_LANES, i32(value), 1)) != u32(value) or lane_index() == 0
    firsts = u64(u32(cuda.ballot_sync(ALL_LANES, is_first))) | u64(1 << WARP)
    return u32(cuda.ffs(u32(firsts >> u64(lane_index() + 1)))) if is_first else u32(0)


@device_function
def add_to_total(total: Int64Array, value: int) -> None:
    """Add each lane's `value` to the int64 `total[0]` in one atomic. The whole warp must call."""
    wide = i64(value)
    if cuda.any_sync(ALL_LANES, wide != 0):
        for step in range(5):
            wide += cuda.shfl_down_sync(ALL_LANES, wide, 16 >> step)
        if lane_index() == 0:
            cuda.atomic.add(total, 0, wide)
