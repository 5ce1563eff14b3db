"""Builds and loads the stub driver, and records the launches that reach it."""

import contextlib
import ctypes
import functools
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from tools.gpu_sim.driver.cubin import parameter_sizes
from tools.gpu_sim.ptx.cache import shared_library

_Handle = ctypes.c_size_t
_OnLoad = ctypes.CFUNCTYPE(_Handle, _Handle, ctypes.c_char_p)
_OnLaunch = ctypes.CFUNCTYPE(
    ctypes.c_int, _Handle, ctypes.POINTER(ctypes.c_uint), _Handle, ctypes.POINTER(_Handle)
)
_LEGACY_STREAM = 1
"""The driver's other name for stream 0."""


class DriverLaunch(NamedTuple):
    """A launch as it reached the driver."""

    entry_name: str
    grid: tuple[int, ...]
    block: tuple[int, ...]
    shared_bytes: int
    stream: int
    parameters: list[bytes]
    """The bytes of each, as many as the kernel's machine code asks for."""


class StubDriver:
    """The loaded library, and the kernels that it has been given."""

    def __init__(self) -> None:
        if "numba.cuda" in sys.modules:
            raise RuntimeError("numba.cuda has looked for a driver already; load the stub first")
        source = Path(__file__).with_name("libcuda.c")
        # From here on, whoever opens a library of this name is given the stub.
        self._library = shared_library(source, ["-O2", "-Wl,-soname,libcuda.so.1,-Bsymbolic"])
        # The bindings may refuse a driver that is older than they are.
        major, minor = map(int, metadata.version("cuda-bindings").split(".")[:2])
        ctypes.c_int.in_dll(self._library, "driver_version").value = 1000 * major + 10 * minor
        self._kernels: list[tuple[str, list[int]]] = []
        self._on_load = _OnLoad(self._find_kernel)
        self._set_hook("on_load", self._on_load)

    @contextlib.contextmanager
    def recording(self) -> Iterator[list[DriverLaunch]]:
        """Yields a list that gains each `DriverLaunch`. Otherwise a launch returns at once."""
        launches = []

        def record(handle, sizes, stream, addresses):
            name, widths = self._kernels[handle - 1]
            parameters = [ctypes.string_at(addresses[i], width) for i, width in enumerate(widths)]
            stream = 0 if stream == _LEGACY_STREAM else stream
            grid, block = tuple(sizes[:3]), tuple(sizes[3:6])
            launches.append(DriverLaunch(name, grid, block, sizes[6], stream, parameters))
            return 0

        hook = _OnLaunch(record)
        self._set_hook("on_launch", hook)
        try:
            yield launches
        finally:
            self._set_hook("on_launch", None)

    def _find_kernel(self, image: int, name: bytes) -> int:
        widths = parameter_sizes(image, name.decode())
        if widths is None:
            return 0
        self._kernels.append((name.decode(), widths))
        return len(self._kernels)

    def _set_hook(self, name: str, hook: object) -> None:
        ctypes.c_void_p.in_dll(self._library, name).value = ctypes.cast(hook, ctypes.c_void_p).value


@functools.cache
def load_stub() -> StubDriver:
    """Make the stub this process's CUDA driver, for good. Call it before importing a kernel."""
    return StubDriver()
