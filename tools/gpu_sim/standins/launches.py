"""Sends the launches of real Numba CUDA kernels to the PTX runner."""

import contextlib
import operator
import sys
from typing import NamedTuple
from unittest import mock

import numpy as np

from .cupy_array import SCALARS, ndarray
from .cupy_cuda import get_current_stream
from .recorder import Launch, current

LAUNCHED = {}
"""For each kernel and signature, the number of launches in this process."""


class ExternalStream(NamedTuple):
    pointer: int


def _kernel_argument(value):
    if isinstance(value, ndarray):
        if not value.flags.c_contiguous or value.ndim == 0:
            raise TypeError("a kernel's arrays must be contiguous, and not 0-d")
        return value._host
    if isinstance(value, tuple):
        items = map(_kernel_argument, value)
        return value._make(items) if hasattr(value, "_make") else tuple(items)
    if isinstance(value, SCALARS):
        return value
    where = " (a host array is copied both ways)" if isinstance(value, np.ndarray) else ""
    raise TypeError(f"a kernel takes CuPy arrays and scalars, not {type(value)}{where}")


@contextlib.contextmanager
def _untraced():
    """Compiling is slow under a tracer, and runs none of the package's host code."""
    tracer = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


def _configure(kernel, configuration):
    blocks, threads, stream = (*configuration, 0)[:3]
    blocks, threads = operator.index(blocks), operator.index(threads)
    if not (0 < blocks < 2**31 and 0 < threads <= 1024):
        raise ValueError(f"cannot launch {blocks} blocks of {threads} threads")
    if not isinstance(stream, ExternalStream) and not (isinstance(stream, int) and stream == 0):
        raise TypeError(f"Expected a Numba stream or 0, got {type(stream)}")
    pointer = stream.pointer if isinstance(stream, ExternalStream) else 0

    def launch(*args):
        from tools.gpu_sim import ptx

        if pointer != get_current_stream().ptr:
            raise RuntimeError("the launch is not on CuPy's current stream, and races with it")
        recorder = current()
        args = tuple(map(_kernel_argument, args))
        order = {} if recorder.order is None else {"order": recorder.order}
        with _untraced():
            signature = ptx.signature_of(args)
            counters = ptx.run(kernel, blocks, threads, args, **order)
        LAUNCHED[kernel, signature] = LAUNCHED.get((kernel, signature), 0) + 1
        recorder.launches.append(Launch(kernel, signature, pointer, counters, blocks, threads))

    return launch


@contextlib.contextmanager
def redirected():
    try:
        from numba import cuda
        from numba.cuda.dispatcher import CUDADispatcher
    except ImportError:
        yield
        return
    with (
        mock.patch.object(CUDADispatcher, "__getitem__", _configure),
        mock.patch.object(cuda, "external_stream", ExternalStream),
    ):
        yield
