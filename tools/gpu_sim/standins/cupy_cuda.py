"""`cupy.cuda` and `rmm`: one device, its streams and its memory. Work is done at once, in order."""

import itertools
import threading

from .recorder import OutOfMemoryError, current
from .surface import offer, offered

_pointers = itertools.count(0x1000, 0x10)


class _ThreadState(threading.local):
    def __init__(self):
        self.streams = []


_thread = _ThreadState()


@offered("cupy.cuda")
class Stream:
    def __init__(self, null=False, non_blocking=False):
        self.ptr = 0 if null else next(_pointers)

    def __enter__(self):
        _thread.streams.append(self)
        return self

    def __exit__(self, *exception):
        _thread.streams.pop()

    def __eq__(self, other):
        return self.ptr == other.ptr

    def __hash__(self):
        return self.ptr

    def synchronize(self):
        current().host_waits += 1


Stream.null = Stream(null=True)


@offered("cupy.cuda")
class Device:
    id = 0
    compute_capability = "80"

    def __init__(self, device=None):
        if device not in (None, 0):
            raise RuntimeError("cudaErrorInvalidDevice: invalid device ordinal")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        pass

    def synchronize(self):
        current().host_waits += 1


@offered("cupy.cuda")
def is_available():
    return True


@offered("cupy.cuda")
def get_current_stream():
    return _thread.streams[-1] if _thread.streams else Stream.null


@offered("cupy.cuda.runtime")
def memGetInfo():
    return current().free_bytes, current().total_bytes


@offered("cupy.cuda.runtime")
def getDeviceProperties(device):
    name = b"a CPU that simulates a GPU (its times are NOT GPU times)"
    return {"name": name, "major": 8, "minor": 0, "totalGlobalMem": current().total_bytes}


@offered("cupy.cuda.runtime")
def driverGetVersion():
    return 13000


@offered("rmm")
def reinitialize(pool_allocator=False):
    """The stand-ins have one allocator, so this changes nothing."""


offer("cupy.cuda.memory.OutOfMemoryError", OutOfMemoryError)
