"""Launches a kernel through the engine's real path, and checks what reaches the driver.

The reference is Numba's own dispatcher, which is given the same grid and arguments.
"""

import warnings
from collections.abc import Iterator

from numba import cuda

from cugraph_tc._engines.cuda import runtime
from tools.gpu_sim.driver import Request
from tools.gpu_sim.driver.stub import DriverLaunch, StubDriver
from tools.gpu_sim.ptx import signature_of
from tools.gpu_sim.standins.launches import on_host


@cuda.jit
def _take_anything(args):
    """Numba passes a tuple as its items, so this has the parameters of any kernel."""


def launch_faults(stub: StubDriver, request: Request) -> Iterator[str]:
    """What is wrong with a launch on the default stream and on a user's. Needs `real_launches`."""
    import cupy

    with stub.recording() as by_numba, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Numba warns of a small grid.
        _take_anything[request.blocks, request.threads](_as_numba_arrays(request.args))
    (reference,) = by_numba
    for stream in (cupy.cuda.Stream.null, cupy.cuda.Stream(non_blocking=True)):
        with stream, stub.recording() as seen:
            request.launch()
        if len(seen) != request.times:
            yield f"{len(seen)} launches reached the driver, not {request.times}"
        for launch in seen:
            if request.kernel.__name__ not in launch.entry_name:
                yield f"the driver was given the kernel {launch.entry_name}"
            expected = reference._replace(entry_name=launch.entry_name, stream=stream.ptr)
            values, wanted = _by_name(launch), _by_name(expected)
            for name in values | wanted:
                if values.get(name) != wanted.get(name):
                    yield f"{name} reached the driver as {values.get(name)}, not {wanted.get(name)}"
    compiled = [each.signature for key, each in runtime.LOADED.items() if key[0] is request.kernel]
    if signature_of(on_host(request.args)) not in compiled:
        yield "types differ between the driver's kernel and the PTX runner's"


def _by_name(launch: DriverLaunch) -> dict[str, object]:
    fields = launch._asdict()
    parameters = enumerate(fields.pop("parameters"))
    return fields | {f"parameter {number}": value.hex() for number, value in parameters}


def _as_numba_arrays(arg: object) -> object:
    if isinstance(arg, tuple):
        return tuple(map(_as_numba_arrays, arg))
    if not hasattr(arg, "__cuda_array_interface__"):
        return arg
    # An empty array may have any strides, so Numba is told which.
    strides = {} if arg.size else {"strides": arg.strides}
    return cuda.from_cuda_array_interface(arg.__cuda_array_interface__ | strides, sync=False)
