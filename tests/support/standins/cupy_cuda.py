"""`cupy.cuda`: one device, its streams and its memory. All work is done at once, in order."""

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
class Event:
    def __init__(self, block=False, disable_timing=False):
        pass

    def record(self, stream=None):
        pass

    def synchronize(self):
        current().host_waits += 1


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

    def record(self, event=None):
        return event or Event()

    def wait_event(self, event):
        if not isinstance(event, Event):
            raise TypeError(f"expected an Event, got {type(event)}")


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

    @property
    def attributes(self):
        return {"MultiProcessorCount": 108, "MaxThreadsPerMultiProcessor": 2048}

    @property
    def mem_info(self):
        return memGetInfo()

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
def getDeviceCount():
    return 1


@offered("cupy.cuda.runtime")
def deviceSynchronize():
    current().host_waits += 1


offer("cupy.cuda.memory.OutOfMemoryError", OutOfMemoryError)
