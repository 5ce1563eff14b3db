"""Launches a kernel through the engine's real path, and checks what reaches the driver.

The reference for the parameters is Numba's own dispatcher, which is given the same arguments.
"""

import itertools
import pkgutil

import numpy as np
from numba import cuda
from numba.cuda import types

from cugraph_tc._engines.cuda import runtime

BLOCKS = 129
"""Numba warns of a grid under 128 blocks."""


@cuda.jit
def _take_anything(args):
    """Numba passes a tuple as its items, so this has the parameters of any kernel."""


def parse_signature(text):
    """The Numba types that `report.spelled` wrote down."""
    return eval(text, {**vars(types), "resolve_name": pkgutil.resolve_name})


def example_arguments(signature, numbers=None):
    """Arguments of these types, in which no two arrays or numbers are alike."""
    import cupy

    numbers = numbers or itertools.count(2)

    def example(kind):
        if isinstance(kind, types.Array):
            return cupy.zeros([next(numbers) for _ in range(kind.ndim)], str(kind.dtype))
        if isinstance(kind, types.BaseTuple):
            items = example_arguments(kind, numbers)
            return kind.instance_class(*items) if hasattr(kind, "instance_class") else items
        if isinstance(kind, types.Integer):
            return np.dtype(str(kind)).type(np.iinfo(str(kind)).max - next(numbers) % 128)
        return np.dtype(str(kind)).type(next(numbers) / 3)

    return tuple(map(example, signature))


def launch_faults(stub, kernel, args):
    """What is wrong with launches on the default stream and on a user's. Needs the stand-ins."""
    import cupy

    with stub.recording() as by_numba:
        _take_anything.configure(BLOCKS, runtime.THREADS)(_as_numba_arrays(args))
    (reference,) = by_numba
    for stream, times in ((cupy.cuda.Stream.null, 1), (cupy.cuda.Stream(non_blocking=True), 2)):
        with stream, stub.recording() as seen:
            runtime.launch(kernel, BLOCKS, runtime.THREADS, *args, times=times)
        if len(seen) != times:
            yield f"{len(seen)} launches reached the driver, not {times}"
        for launch in seen:
            if kernel.__name__ not in launch.entry_name:
                yield f"the driver was given the kernel {launch.entry_name}"
            expected = reference._replace(entry_name=launch.entry_name, stream=stream.ptr)
            values, wanted = _by_name(launch), _by_name(expected)
            for name in values | wanted:
                if values.get(name) != wanted.get(name):
                    yield f"{name} reached the driver as {values.get(name)}, not {wanted.get(name)}"


def _by_name(launch):
    fields = launch._asdict()
    parameters = enumerate(fields.pop("parameters"))
    return fields | {f"parameter {number}": value.hex() for number, value in parameters}


def _as_numba_arrays(arg):
    if isinstance(arg, tuple):
        return tuple(map(_as_numba_arrays, arg))
    return cuda.as_cuda_array(arg, sync=False) if hasattr(arg, "__cuda_array_interface__") else arg
