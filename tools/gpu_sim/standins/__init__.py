"""Strict stand-ins for CuPy, cuDF and cuGraph, so that the CUDA host code runs with no GPU.

They offer only what is listed, refuse what the real libraries refuse, and shuffle what those
leave unordered. Where releases differ, they act as the strictest one that we support.
tests/rapids checks every name and call here against the real packages.
"""

import contextlib
import importlib
import sys
from importlib.machinery import ModuleSpec

from tools.gpu_sim.machine import has_rapids

from . import (  # noqa: F401
    cudf_functions,
    cudf_readers,
    cugraph_graph,
    cupy_cuda,
    cupy_functions,
    cupy_sparse,
    launches,
    pylibcugraph,
)
from .recorder import RECORDERS, Recorder
from .surface import MODULES

__all__ = ["Recorder", "installed"]

LIBRARIES = ("cudf", "cugraph", "cupy", "cupyx", "dask_cuda", "dask_cudf", "pylibcugraph", "rmm")
NEED_DASK = ("cugraph.dask", "dask_cuda", "dask_cudf")


def _take_out_libraries():
    names = [name for name in list(sys.modules) if name.partition(".")[0] in LIBRARIES]
    return {name: sys.modules.pop(name) for name in names}


def _rebind_package(old, new):
    """Point each module of the package that did `import cupy` at another CuPy."""
    for name, module in list(sys.modules.items()):
        if name.startswith("cugraph_tc."):
            vars(module).update({key: new for key, value in vars(module).items() if value is old})


class _DaskImporter:
    """Makes the stand-ins that need Dask when they are first imported, as Dask loads slowly."""

    def __init__(self, exits):
        self.exits = exits

    def load(self):
        from . import dask_cluster, dask_frames  # noqa: F401

        dask_frames.choose_backend(self.exits)
        sys.modules.update(MODULES)

    def find_spec(self, name, path=None, target=None):
        return ModuleSpec(name, self, is_package=True) if name in NEED_DASK else None

    def create_module(self, spec):
        self.load()
        return MODULES[spec.name]

    def exec_module(self, module):
        pass


@contextlib.contextmanager
def installed():
    """Make `import cupy`, `cudf` and the rest give the stand-ins. Yields a fresh `Recorder`."""
    with launches.redirected(), contextlib.ExitStack() as exits:
        if has_rapids() and "cupy" not in sys.modules:
            # A module first imported in here needs the real CuPy to be handed back afterwards.
            importlib.import_module("cupy")
        hidden = _take_out_libraries()
        exits.callback(sys.modules.update, hidden)
        exits.callback(_take_out_libraries)
        sys.modules.update(MODULES)
        if outer_cupy := hidden.get("cupy"):
            _rebind_package(outer_cupy, MODULES["cupy"])
            exits.callback(_rebind_package, MODULES["cupy"], outer_cupy)
        importer = _DaskImporter(exits)
        sys.meta_path.insert(0, importer)
        exits.callback(sys.meta_path.remove, importer)
        if "dask.dataframe" in sys.modules:
            importer.load()
        RECORDERS.append(Recorder())
        exits.callback(RECORDERS.pop)
        yield RECORDERS[-1]
