"""Links, loads and launches compiled kernels, through NVIDIA's public Python bindings.

Numba's own launch types and converts every argument again each time, which costs more than most
of our kernels take to run. Here a launch writes its parameters into a buffer and calls the driver.
"""

from __future__ import annotations

import ctypes
import struct
import threading
from collections.abc import Hashable
from typing import NamedTuple

from cuda.bindings import driver

from cugraph_tc._engines.cuda.arguments import SLOT_BYTES
from cugraph_tc._errors import EngineError

try:
    from cuda.core import Linker, LinkerOptions, ObjectCode
except ImportError:  # Before release 0.5, as in RAPIDS 26.02.
    from cuda.core.experimental import Linker, LinkerOptions, ObjectCode  # type: ignore[no-redef]

# The driver takes 4 KiB of parameters, and the narrowest is one byte.
MOST_PARAMETERS = 4096


class LoadedKernel(NamedTuple):
    """A kernel that is ready to launch in one context, with arguments of one signature."""

    function: driver.CUfunction
    packer: struct.Struct
    signature: tuple[Hashable, ...]
    """Numba's type of each argument."""


class _ParameterBuffer(threading.local):
    """Slots for parameters, and the table of their addresses, which is what the driver takes.

    The driver copies them before a launch returns, so one buffer serves all launches of a thread.
    """

    def __init__(self) -> None:
        self.slots = (ctypes.c_uint64 * MOST_PARAMETERS)()
        first = ctypes.addressof(self.slots)
        addresses = range(first, first + SLOT_BYTES * MOST_PARAMETERS, SLOT_BYTES)
        self.table = (ctypes.c_void_p * MOST_PARAMETERS)(*addresses)


_buffer = _ParameterBuffer()


def current_context() -> int:
    """The handle of this thread's CUDA context, or 0 if it has none yet."""
    status, context = driver.cuCtxGetCurrent()
    return 0 if status else int(context)


def link(ptx: str, capability: tuple[int, int]) -> bytes:
    """Machine code for a GPU. The driver could make it too, but refuses PTX newer than itself."""
    options = LinkerOptions(arch="sm_{}{}".format(*capability))
    return bytes(Linker(ObjectCode.from_ptx(ptx.encode()), options=options).link("cubin").code)


def load(cubin: bytes, entry_name: str) -> driver.CUfunction:
    """Load machine code into the current context for good, and give its kernel's handle."""
    status, module = driver.cuModuleLoadData(cubin)
    _check(status, "load")
    status, function = driver.cuModuleGetFunction(module, entry_name.encode())
    _check(status, "find")
    return function


def launch(
    kernel: LoadedKernel,
    blocks: int,
    threads: int,
    stream: int,
    parameters: list[object],
    times: int,
) -> None:
    """Queue a kernel `times` in a row, on the stream with this handle."""
    kernel.packer.pack_into(_buffer.slots, 0, *parameters)
    table, stream_handle = ctypes.addressof(_buffer.table), driver.CUstream(stream)
    for _ in range(times):
        (status,) = driver.cuLaunchKernel(
            kernel.function, blocks, 1, 1, threads, 1, 1, 0, stream_handle, table, 0
        )
        _check(status, "launch")


def _check(status: driver.CUresult, action: str) -> None:
    if status:
        raise EngineError(
            f"the CUDA driver could not {action} a kernel ({status.name}); "
            "run `cugraph-tc doctor` to check this machine, or use engine='cpu'"
        )
