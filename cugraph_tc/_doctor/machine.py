"""The versions, the device, and the engine that `auto` picks."""

from __future__ import annotations

import importlib
import platform
from importlib import metadata
from typing import NamedTuple

import cugraph_tc as tc
from cugraph_tc._engines import choose_engine
from cugraph_tc._engines.availability import gpu_obstacle

# The wheels of RAPIDS and CuPy add a suffix for their CUDA release, as in `cudf-cu13`.
PACKAGES = (
    *("cuda-bindings", "cuda-core", "cuda-toolkit", "cudf", "cugraph", "cupy", "dask"),
    *("dask-cuda", "dask-cudf", "numba", "numba-cuda", "numpy", "nvidia-nvvm", "pandas"),
    *("pyarrow", "pylibcugraph", "rmm", "scipy"),
)
SUFFIXES = ("", "-cu12", "-cu13", "-cuda12x", "-cuda13x")


class Machine(NamedTuple):
    version: str
    python: str
    packages: dict[str, str]
    cpu_threads: int
    gpu: str | None
    engine: str
    """The engine on which `engine="auto"` counts a file."""
    reason: str
    is_broken_install: bool


def describe_machine() -> Machine:
    obstacle = gpu_obstacle()
    return Machine(
        version=tc.__version__,
        python=f"{platform.python_version()} on {platform.system()} {platform.machine()}",
        packages=_installed_packages(),
        cpu_threads=choose_engine("cpu", on_device=False).threads,
        gpu=None if obstacle else _describe_gpu(),
        engine="cpu" if obstacle else "cuda",
        reason=obstacle.reason if obstacle else "a GPU is usable, and cuDF imports",
        is_broken_install=obstacle is not None and obstacle.is_broken_install,
    )


def _installed_packages() -> dict[str, str]:
    wanted = {name + suffix for name in PACKAGES for suffix in SUFFIXES}
    found = {
        (package.name or "").lower().replace("_", "-"): package.version
        for package in metadata.distributions()
    }
    return {name: found[name] for name in sorted(wanted & found.keys())}


def _describe_gpu() -> str:
    cuda = importlib.import_module("cupy").cuda
    device = cuda.runtime.getDeviceProperties(cuda.Device().id)
    major, minor = divmod(cuda.runtime.driverGetVersion() // 10, 100)
    return (
        f"{device['name'].decode()}, compute capability {device['major']}.{device['minor']}, "
        f"{device['totalGlobalMem'] / 2**30:.1f} GiB, driver for CUDA {major}.{minor}"
    )
