"""Compiles kernels with numba-cuda-mlir. Run as a process of its own, as it replaces numba.cuda.

Reads a JSON object of kernel names and signatures, and prints one of the names and their faults.
"""

import json
import pkgutil
import sys
from types import SimpleNamespace
from unittest import mock


def main():
    import numba
    from numba_cuda_mlir import cuda, types
    from numba_cuda_mlir.numba_cuda.types import NamedTuple

    numba.cuda = sys.modules["numba.cuda"] = cuda
    context = SimpleNamespace(device=SimpleNamespace(compute_capability=(8, 0)))
    names = {**vars(types), "NamedTuple": NamedTuple, "resolve_name": pkgutil.resolve_name}
    faults = {}
    # Even with cc= it asks the driver for the current GPU.
    with mock.patch("numba_cuda_mlir.numba_cuda.cudadrv.devices.get_context", lambda: context):
        for name, signature in json.load(sys.stdin).items():
            kernel = pkgutil.resolve_name(f"cugraph_tc._engines.cuda.{name}")
            try:
                ptx, _ = cuda.compile_ptx(kernel.py_func, eval(signature, names), cc=(8, 0))
                faults[name] = None if ".entry" in ptx else "no kernel in the PTX"
            except Exception as error:
                faults[name] = f"{type(error).__name__}: {error}"
    print(json.dumps(faults))


if __name__ == "__main__":
    main()
