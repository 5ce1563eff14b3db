"""What the stand-ins saw: launches, transfers, waits, memory and array passes."""

from __future__ import annotations

import threading
import weakref
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from tools.gpu_sim.numba_internals import Kernel, Signature
    from tools.gpu_sim.ptx import Counters


class OutOfMemoryError(MemoryError):
    def __init__(self, size, total, limit=0):
        super().__init__(size, total, limit)

    def __str__(self):
        size, total, _ = self.args
        return f"Out of memory allocating {size:,} bytes (allocated so far: {total:,} bytes)."


class Launch(NamedTuple):
    kernel: Kernel
    signature: Signature
    stream: int
    counters: Counters
    blocks: int
    threads: int

    @property
    def name(self) -> str:
        return self.kernel.py_func.__name__


class Pass(NamedTuple):
    """One CuPy operation, and the bytes that it reads and writes. A sort's are a model."""

    name: str
    bytes: int


def radix_sort_bytes(count: int, key_bytes: int, value_bytes: int = 0) -> int:
    """The traffic of CUB's sort: it counts digits once, then moves all items for each key byte."""
    return count * key_bytes * (1 + 2 * (key_bytes + value_bytes))


@dataclass
class Recorder:
    """What happened on the device since the last `reset`, and settings that a test may change."""

    order: str | None = None
    """The PTX runner's schedule order; None for its default."""
    arch: str = "sm_80"
    """The GPU for which kernels are compiled."""
    total_bytes: int = 16 * 2**30
    launches: list[Launch] = field(default_factory=list)
    passes: list[Pass] = field(default_factory=list)
    allocations: int = 0
    """CuPy calls that make an array with no pass over it: `empty`, and copies from the host."""
    elements_to_host: int = 0
    elements_to_device: int = 0
    host_waits: int = 0
    live_bytes: int = 0
    """Memory of CuPy arrays; cuDF columns count once they are viewed as arrays."""
    peak_bytes: int = 0
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    _buffers: set[int] = field(default_factory=set)
    _lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def free_bytes(self):
        return self.total_bytes - self.live_bytes

    @free_bytes.setter
    def free_bytes(self, count):
        self.total_bytes = self.live_bytes + count

    def reset(self):
        """Forget the past, to measure one call. Settings and live memory stay."""
        self.launches, self.passes = [], []
        self.elements_to_host = self.elements_to_device = self.host_waits = self.allocations = 0
        self.peak_bytes = self.live_bytes

    def copied_to_host(self, elements):
        self.elements_to_host += int(elements)
        self.host_waits += 1

    def require(self, size):
        if size > self.free_bytes:
            raise OutOfMemoryError(size, self.live_bytes)

    def borrow(self, size):
        """Charge scratch space that is given back at once."""
        self.require(size)
        self.peak_bytes = max(self.peak_bytes, self.live_bytes + size)

    def hold(self, array):
        """Charge the buffer behind an array to the device for as long as it lives."""
        while isinstance(array.base, np.ndarray):
            array = array.base
        with self._lock:
            if id(array) not in self._buffers:
                self.require(array.nbytes)
                self._buffers.add(id(array))
                self.live_bytes += array.nbytes
                self.peak_bytes = max(self.peak_bytes, self.live_bytes)
                weakref.finalize(array, self._release, id(array), array.nbytes).atexit = False

    def _release(self, buffer, size):
        with self._lock:
            self._buffers.discard(buffer)
            self.live_bytes -= size


RECORDERS = [Recorder()]
"""A stack, with an entry for each open `installed()`."""


def current():
    return RECORDERS[-1]
