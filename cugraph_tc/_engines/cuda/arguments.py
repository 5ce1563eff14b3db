"""Turns the arguments of a launch into the flat parameters that a compiled kernel takes.

Numba passes a tuple as its items, and an array as two unused pointers, its size, the size of an
item, its address, its shape and its strides. Numba does not promise to keep that convention, so
`check_parameters` compares it with each kernel that it compiles.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Hashable
from typing import Any

import numpy as np

from cugraph_tc._errors import EngineError

SLOT_BYTES = 8
"""Each parameter gets a slot of this size, and a narrower one fills the start of it."""

_SCALAR_CODES = {bool: "?", int: "q", float: "d"} | {
    np.dtype(code).type: code for code in "?bBhHiIqQfd"
}
# NumPy's int64 is C's long, which `struct` takes to be 4 bytes unless it is spelled "q".
_SCALAR_CODES |= {np.int64: "q", np.uint64: "Q"}


def flatten(args: tuple[Any, ...], parameters: list[Any]) -> Hashable:
    """Append the parameters for `args`. Returns a key that tells their types from all others.

    This runs at every launch, so it reads as few attributes as it can.
    """
    layout: list[Hashable] = []
    for arg in args:
        kind = type(arg)
        if kind in _SCALAR_CODES:
            parameters.append(arg)
            layout.append(kind)
        elif isinstance(arg, tuple):
            layout.append((kind, flatten(arg, parameters)))
        else:
            try:
                address, shape, is_contiguous = arg.data.ptr, arg.shape, arg.flags.c_contiguous
            except AttributeError:
                raise TypeError(f"a kernel takes CuPy arrays and scalars, not {kind}") from None
            if not (shape and is_contiguous):
                raise TypeError("a kernel's arrays must be contiguous, and not 0-d")
            dtype = arg.dtype
            parameters += (0, 0, arg.size, dtype.itemsize, address, *shape, *arg.strides)
            layout.append((dtype, len(shape)))
    return tuple(layout)


def host_example(arg: Any) -> Any:
    """A value that Numba types as it would `arg`, with an empty NumPy array for each CuPy array."""
    if isinstance(arg, tuple):
        items = map(host_example, arg)
        return type(arg)(*items) if hasattr(arg, "_fields") else tuple(items)
    return arg if type(arg) in _SCALAR_CODES else np.empty((0,) * arg.ndim, arg.dtype)


def parameter_codes(args: tuple[Any, ...]) -> str:
    """The `struct` code of each parameter that `flatten` gives."""
    return "".join(
        parameter_codes(arg)
        if isinstance(arg, tuple)
        else _SCALAR_CODES.get(type(arg)) or "q" * 4 + "Q" + "qq" * arg.ndim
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
