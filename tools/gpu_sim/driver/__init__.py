"""The real launch path with no GPU: numba-cuda and NVIDIA's bindings over a stub `libcuda`.

Kernels are compiled, linked, cached, loaded and launched as on a GPU, but the stub does not run
them. A process keeps its driver for life, so whatever uses the stub needs a process of its own,
which calls `load_stub` before it imports a kernel.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple
from unittest import mock

from tools.gpu_sim import standins
from tools.gpu_sim.driver.stub import load_stub
from tools.gpu_sim.numba_internals import Kernel

__all__ = ["Request", "before_each_launch", "load_stub", "real_launches"]

_ENQUEUE = "cugraph_tc._engines.cuda.runtime.enqueue"


class Request(NamedTuple):
    """A call of the engine's `launch`."""

    kernel: Kernel
    blocks: int
    threads: int
    args: tuple[object, ...]
    times: int

    def launch(self) -> None:
        from cugraph_tc._engines.cuda import runtime

        runtime.launch(self.kernel, self.blocks, self.threads, *self.args, times=self.times)


def real_launches() -> contextlib.AbstractContextManager[object]:
    """Among the stand-ins, send launches to the stub driver in place of the PTX runner."""
    return mock.patch(_ENQUEUE, standins.launches.REPLACED[0])


@contextlib.contextmanager
def before_each_launch(observer: Callable[[Request], None]) -> Iterator[standins.Recorder]:
    """Install the stand-ins, and show each launch to `observer` before the PTX runner does it.

    The observer's own launches go to the stub driver. So a whole call gives its true result, and
    each of its launches can be checked or timed on the real path.
    """

    def enqueue(
        kernel: Kernel, blocks: int, threads: int, stream: int, args: tuple[object, ...], times: int
    ) -> None:
        with real_launches():
            observer(Request(kernel, blocks, threads, args, times))
        standins.launches.simulate(kernel, blocks, threads, stream, args, times)

    with standins.installed() as recorder, mock.patch(_ENQUEUE, enqueue):
        yield recorder
