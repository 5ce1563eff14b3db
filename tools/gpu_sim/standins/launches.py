"""Sends the engine's launches to the PTX runner, in place of the CUDA driver."""

import contextlib
import sys
from unittest import mock

from tools.gpu_sim.machine import has_compiler

from .cupy_array import ndarray
from .cupy_cuda import get_current_stream
from .recorder import Launch, current

LAUNCHED = {}
"""For each kernel and signature, the number of launches in this process."""
REPLACED = []
"""What each open `redirected()` has replaced. The first is the engine's own `enqueue`."""


def on_host(value):
    """The arguments of a launch, with the NumPy array behind each stand-in array."""
    if isinstance(value, tuple):
        items = map(on_host, value)
        return value._make(items) if hasattr(value, "_make") else tuple(items)
    return value._host if isinstance(value, ndarray) else value


@contextlib.contextmanager
def _untraced():
    """Compiling is slow under a tracer, and runs none of the package's host code."""
    tracer = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


def simulate(kernel, blocks, threads, stream, args, times):
    """Stands in for the engine's `enqueue`."""
    from cugraph_tc._engines.cuda.arguments import flatten
    from tools.gpu_sim import ptx

    if stream != get_current_stream().ptr:
        raise RuntimeError("the launch is not on CuPy's current stream, and races with it")
    flatten(args, [])  # Refuses what a real launch refuses.
    recorder, args = current(), on_host(args)
    settings = {"arch": recorder.arch} | ({"order": recorder.order} if recorder.order else {})
    with _untraced():
        signature = ptx.signature_of(args)
        for seed in range(times):
            counters = ptx.run(kernel, blocks, threads, args, seed=seed, **settings)
            recorder.launches.append(Launch(kernel, signature, stream, counters, blocks, threads))
    LAUNCHED[kernel, signature] = LAUNCHED.get((kernel, signature), 0) + times


@contextlib.contextmanager
def redirected():
    if not has_compiler():
        yield
        return
    from cugraph_tc._engines.cuda import runtime

    REPLACED.append(runtime.enqueue)
    try:
        with mock.patch.object(runtime, "enqueue", simulate):
            yield
    finally:
        REPLACED.pop()
