"""Puts test rows on the device. Call these inside the `gpu` fixture."""

import numpy as np

from cugraph_tc._engines import Engine
from cugraph_tc._graph import CodedRows

CUDA = Engine("cuda")


def coded(rows, declared=(), dtype="int64"):
    source, destination = np.array(rows, dtype).reshape(-1, 2).T
    declared = np.array(declared, dtype)
    values = np.concatenate([source, destination, declared])
    base, top = (int(values.min()), int(values.max())) if len(values) else (0, -1)
    on_device = [CUDA.xp.asarray(np.ascontiguousarray(x)) for x in (source, destination, declared)]
    return CodedRows(*on_device[:2], base, top - base + 1, on_device[2])


def built(*args, **kwargs):
    return CUDA.kernels.build.build(coded(*args, **kwargs), CUDA)


def use_schedule(gpu, order):
    """A real GPU chooses its own."""
    if gpu:
        gpu.order = order
