"""What this machine can test."""

import functools
import importlib
from importlib.machinery import PathFinder


@functools.cache
def has_rapids():
    # PathFinder looks on disk, and so is not misled by the stand-ins in sys.modules.
    return all(PathFinder.find_spec(name) for name in ("cupy", "cudf"))


@functools.cache
def has_gpu():
    return has_rapids() and importlib.import_module("cupy").cuda.is_available()


@functools.cache
def has_compiler():
    return PathFinder.find_spec("numba_cuda") is not None
