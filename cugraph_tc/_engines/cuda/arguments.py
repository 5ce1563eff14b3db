"""Turns the arguments of a launch into the flat parameters that a compiled kernel takes.

This module holds all that the engine assumes of Numba beyond its documented interface. Numba
passes a tuple as its items, and an array as two unused pointers, its size, the size of an item,
its address, its shape and its strides. It does not promise to keep that convention, so
`check_parameters` compares it with each kernel that it compiles.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Hashable
from types import FunctionType
from typing import Protocol, cast

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._errors import EngineError

SLOT_BYTES = 8
"""Each parameter gets a slot of this size, and a narrower one fills the start of it."""

_SCALAR_CODES = {bool: "?", int: "q", float: "d"} | {
    np.dtype(code).type: code for code in "?bBhHiIqQfd"
}
# NumPy's int64 is C's long, which `struct` takes to be 4 bytes unless it is spelled "q".
_SCALAR_CODES |= {np.int64: "q", np.uint64: "Q"}


class Kernel(Protocol):
    """The part of Numba's dispatcher that the engine uses."""

    py_func: FunctionType

    def typeof_pyval(self, value: object) -> Hashable: ...


def flatten(args: tuple[object, ...], parameters: list[object]) -> Hashable:
    """Append the parameters for `args`. Returns a key that tells their types from all others.

    This runs at every launch, so it reads as few attributes as it can.
    """
    layout: list[object] = []
    for arg in args:
        kind = type(arg)
        if kind in _SCALAR_CODES:
            parameters.append(arg)
            layout.append(kind)
        elif isinstance(arg, tuple):
            layout.append((kind, flatten(arg, parameters)))
        else:
            array = cast(Array, arg)
            try:
                address: int = array.data.ptr  # type: ignore[attr-defined]
                shape, is_contiguous = array.shape, array.flags.c_contiguous
            except AttributeError:
                raise TypeError(f"a kernel takes CuPy arrays and scalars, not {kind}") from None
            if not (shape and is_contiguous):
                raise TypeError("a kernel's arrays must be contiguous, and not 0-d")
            dtype = array.dtype
            parameters += (0, 0, array.size, dtype.itemsize, address, *shape, *array.strides)
            layout.append((dtype, len(shape)))
    return tuple(layout)


def signature(kernel: Kernel, args: tuple[object, ...]) -> tuple[Hashable, ...]:
    """Numba's type of each argument."""
    return tuple(kernel.typeof_pyval(_host_example(arg)) for arg in args)


def _host_example(arg: object) -> object:
    """A value that Numba types as it would `arg`, with an empty NumPy array for each CuPy array."""
    if isinstance(arg, tuple):
        items = map(_host_example, arg)
        return arg._make(items) if hasattr(arg, "_make") else tuple(items)
    if type(arg) in _SCALAR_CODES:
        return arg
    array = cast(Array, arg)
    return np.empty((0,) * array.ndim, array.dtype)


def parameter_codes(args: tuple[object, ...]) -> str:
    """The `struct` code of each parameter that `flatten` gives."""
    return "".join(
        parameter_codes(arg)
        if isinstance(arg, tuple)
        else _SCALAR_CODES.get(type(arg)) or "q" * 4 + "Q" + "qq" * cast(Array, arg).ndim
        for arg in args
    )


def packer(codes: str) -> struct.Struct:
    """Writes parameters with these codes into consecutive slots."""
    return struct.Struct("<" + "".join(f"{code}{SLOT_BYTES - _size(code)}x" for code in codes))


def check_parameters(name: str, codes: str, ptx: str) -> None:
    """Refuse a compiled kernel whose parameters have other sizes than those that we would pass."""
    declarations = ptx.partition(".entry")[2].partition(")")[0]
    sizes = [int(bits) // 8 for bits in re.findall(r"\.param \.[busf](\d+)", declarations)]
    if sizes != list(map(_size, codes)):
        raise EngineError(
            f"this release of numba-cuda passes arguments to the kernel {name} in a way that "
            "cugraph_tc does not know; upgrade cugraph-tc, or use engine='cpu'"
        )


def _size(code: str) -> int:
    return struct.calcsize(f"<{code}")
