"""Kernels for the tests of launches and of the report."""

from numba import cuda


@cuda.jit(device=True)
def doubled(value):
    return 2 * value


@cuda.jit
def double(values):
    position = cuda.grid(1)
    if position < values.size:
        values[position] = doubled(values[position])


@cuda.jit
def idle(values):
    values[0] = 0
