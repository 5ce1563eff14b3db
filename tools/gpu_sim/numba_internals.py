"""Every name of numba-cuda that the simulator uses and that Numba does not document.

If a release moves one, `tests/test_numba_internals.py` fails, and only this module needs to change.
Numba is imported late, as a process with the stub driver must load that first.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, TypeAlias
from unittest import mock

import numpy as np

if TYPE_CHECKING:
    from numba.cuda.codegen import CUDACodeLibrary
    from numba.cuda.dispatcher import CUDADispatcher

Kernel: TypeAlias = "CUDADispatcher"
Signature: TypeAlias = tuple[Hashable, ...]
"""Numba's type of each argument."""

_OLDEST_CAPABILITY = (7, 5)


def is_kernel(value: object) -> bool:
    """Whether this is a result of `cuda.jit`, and no device function."""
    from numba.cuda.dispatcher import CUDADispatcher

    return isinstance(value, CUDADispatcher) and not jit_options(value).get("device")


def jit_options(dispatcher: Kernel) -> Mapping[str, object]:
    return dispatcher.targetoptions


def intrinsic_definition(value: object) -> Callable[..., object] | None:
    """The function that defines an intrinsic, or None for any other value."""
    return getattr(value, "_defn", None)


def nvvm_path() -> Path:
    """The library with which Numba will compile."""
    from numba.cuda.cuda_paths import get_cuda_paths

    return Path(get_cuda_paths()["nvvm"].info).resolve()


def signature_of(args: tuple[object, ...]) -> Signature:
    """The Numba types that a real launch would give these arguments, were the arrays CuPy's."""
    return tuple(map(_type_of, args))


def _type_of(arg: object) -> Hashable:
    from numba.cuda import types
    from numba.cuda.typing.typeof import Purpose, typeof

    if isinstance(arg, np.ndarray):
        layout = "C" if arg.flags.c_contiguous else "F" if arg.flags.f_contiguous else "A"
        return _array_type(arg.dtype, arg.ndim, layout)
    if isinstance(arg, tuple):
        return types.BaseTuple.from_types(signature_of(arg), type(arg))
    return typeof(arg, Purpose.argument)


@functools.cache
def _array_type(dtype: np.dtype, ndim: int, layout: str) -> Hashable:
    from numba.cuda import types
    from numba.cuda.np.numpy_support import from_dtype

    return types.Array(from_dtype(dtype), ndim, layout)


def compile_ptx(kernel: Kernel, signature: Signature, capability: tuple[int, int]) -> str:
    """Like `cuda.compile_ptx`, but it needs no driver, and does the slow half once for all GPUs."""
    return _library(kernel, signature).get_asm_str(cc=capability)


@functools.cache
def _library(kernel: Kernel, signature: Signature) -> CUDACodeLibrary:
    from numba.cuda import compiler
    from numba.cuda.core.compiler_lock import global_compiler_lock

    wanted = ("debug", "lineinfo", "fastmath", "opt", "launch_bounds")
    options = {name: jit_options(kernel).get(name) for name in wanted}
    # Compiling a device function asks the driver for the current GPU.
    device = SimpleNamespace(compute_capability=_OLDEST_CAPABILITY)
    no_driver = mock.patch("numba.cuda.dispatcher.get_current_device", lambda: device)
    with global_compiler_lock, no_driver:
        library, _ = compiler._compile_pyfunc_with_fixup(
            kernel.py_func, signature, device=False, abi="numba", cc=_OLDEST_CAPABILITY, **options
        )
    return library
