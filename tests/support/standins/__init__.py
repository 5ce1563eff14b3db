"""Strict stand-ins for CuPy, cuDF and cuGraph, so that the CUDA host code runs with no GPU.

They offer only what is listed, refuse what the real libraries refuse, and shuffle what those
leave unordered. tests/rapids checks every name and call here against the real packages.
"""

import contextlib
import sys

from . import (  # noqa: F401
    cudf_functions,
    cudf_readers,
    cugraph_graph,
    cupy_cuda,
    cupy_functions,
    cupy_sparse,
    launches,
)
from .recorder import RECORDERS, Recorder
from .surface import MODULES

__all__ = ["Recorder", "installed"]


def _take_out_libraries():
    libraries = tuple(name for name in MODULES if "." not in name)
    prefixes = tuple(f"{name}." for name in libraries)
    names = [name for name in list(sys.modules) if name in libraries or name.startswith(prefixes)]
    return {name: sys.modules.pop(name) for name in names}


def _rebind_engine(old, new):
    """Modules of the CUDA engine keep the CuPy that they saw when first imported."""
    for name, module in list(sys.modules.items()):
        if name.startswith("cugraph_tc._engines.cuda"):
            vars(module).update({key: new for key, value in vars(module).items() if value is old})


@contextlib.contextmanager
def installed():
    """Make `import cupy` and its kin give the stand-ins. Yields a fresh `Recorder`."""
    with launches.redirected():
        hidden = _take_out_libraries()
        sys.modules.update(MODULES)
        if hidden.get("cupy"):
            _rebind_engine(hidden["cupy"], MODULES["cupy"])
        recorder = Recorder()
        RECORDERS.append(recorder)
        try:
            yield recorder
        finally:
            RECORDERS.pop()
            _take_out_libraries()
            sys.modules.update(hidden)
