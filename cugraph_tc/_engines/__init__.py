"""The two engines, and the choice between them. `protocol` says what each offers."""

from __future__ import annotations

import importlib
import operator
import os
import warnings
from dataclasses import dataclass
from types import ModuleType
from typing import Literal, TypeAlias

from cugraph_tc._engines.availability import cudf_obstacle, gpu_obstacle
from cugraph_tc._engines.protocol import Kernels, MethodKernels
from cugraph_tc._errors import EngineError, InputError, InputWarning

EngineName: TypeAlias = Literal["auto", "cuda", "cpu"]
Method: TypeAlias = Literal["auto", "intersection", "subgraph", "matrix"]

METHODS: tuple[Method, ...] = ("intersection", "subgraph", "matrix")


@dataclass(frozen=True)
class Engine:
    """Where a call computes, and with what settings."""

    name: Literal["cuda", "cpu"]
    threads: int = 1
    progress: bool | None = False
    """None shows a bar for long work on a terminal or in a notebook."""

    @property
    def on_device(self) -> bool:
        return self.name == "cuda"

    @property
    def xp(self) -> ModuleType:
        return importlib.import_module("cupy" if self.on_device else "numpy")

    @property
    def kernels(self) -> Kernels:
        if self.on_device:
            from cugraph_tc._engines import cuda

            return cuda
        from cugraph_tc._engines import cpu

        return cpu

    def method(self, name: str) -> MethodKernels:
        """The kernels of one of `METHODS`."""
        if name == "subgraph":
            return self.kernels.subgraph
        if name == "matrix":
            return self.kernels.matrix
        if name == "intersection":
            return self.kernels.intersection
        raise ValueError(f"{name!r} is not one of {METHODS}")


def why_no_gpu() -> str | None:
    """None if the CUDA engine can run. Starts CUDA, so call it only where work is about to run."""
    obstacle = gpu_obstacle()
    return None if obstacle is None else obstacle.reason


def choose_engine(
    name: str,
    *,
    on_device: bool | None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Engine:
    """Resolve a call's keywords. `on_device` is where the data lives: None for a file."""
    if name not in ("auto", "cuda", "cpu"):
        raise InputError(f"unknown engine {name!r}; use 'auto', 'cuda' or 'cpu'")
    if name == "auto":
        use_cuda = _auto_uses_cuda(on_device)
    else:
        use_cuda = name == "cuda"
        if use_cuda and (reason := why_no_gpu()):
            raise EngineError(f"engine='cuda' cannot run: {reason}; use engine='cpu' or 'auto'")
    return Engine("cuda" if use_cuda else "cpu", _thread_count(threads), progress)


def _auto_uses_cuda(on_device: bool | None) -> bool:
    """Data in memory is counted where it lives. A file goes to the GPU if there is a usable one."""
    if on_device is not None:
        if on_device and (obstacle := cudf_obstacle()):
            raise EngineError(
                f"the data is on the GPU, but {obstacle.reason}; or copy the data to the host"
            )
        return on_device
    obstacle = gpu_obstacle()
    if obstacle is not None and obstacle.is_broken_install:
        warnings.warn(f"using the CPU, as {obstacle.reason}", InputWarning, stacklevel=2)
    return obstacle is None


def _thread_count(threads: int | None) -> int:
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if isinstance(threads, bool) or not hasattr(threads, "__index__") or threads < 1:
        raise InputError(f"threads={threads!r} is not valid; give a whole number from 1, or None")
    return operator.index(threads)
