"""Keeps the machine code of kernels on disk, safely for processes that compile at the same time.

Numba's cache numbers its files through an index, so two of Dask's workers can leave one signature
pointing at the other's code. It also misses a change to a device function in another file. Here
a file is named after all that its code depends on, and appears whole or not at all.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import sys
import uuid
from collections.abc import Callable, Iterator
from importlib import metadata
from pathlib import Path
from types import FunctionType
from typing import NamedTuple

from cugraph_tc._engines.compiling import announce_compiling, source_stamp
from cugraph_tc._engines.interrupts import deferring_interrupts

_COMPILERS = ("numba", "numba-cuda", "cuda-bindings")


class MachineCode(NamedTuple):
    entry_name: str
    cubin: bytes


def cached(
    function: FunctionType, variant: object, build: Callable[[], MachineCode]
) -> MachineCode:
    """The code of a kernel, from disk or else from `build`.

    The repr of `variant` must tell the types of the arguments and the GPU from any others.
    """
    code_object = function.__code__
    body = code_object.co_code, code_object.co_consts, code_object.co_names
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    identity = source_stamp(function.__module__), body, closure, variant, _compiler_versions()
    name = f"{function.__name__}-{_checksum(repr(identity).encode())[:32].decode()}.cubin"
    for folder in _folders():
        if code := _read(folder / name):
            return code
    writable = next(filter(_can_write_to, _folders()), None)
    announce_compiling("CUDA", is_cached=writable is not None)
    with deferring_interrupts():
        code = build()
    if writable is not None:
        with contextlib.suppress(OSError):  # On a full disk, the next process compiles again.
            _write(writable / name, code)
    return code


@functools.cache
def _compiler_versions() -> list[str]:
    found = (each for name in _COMPILERS for each in metadata.distributions(name=name))
    return [sys.version, *(each.version for each in found)]


def _folders() -> Iterator[Path]:
    """The places where Numba keeps the CPU engine's kernels, in the same order."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "cugraph_tc_cuda")
        return
    yield Path(__file__).with_name("__pycache__")
    with contextlib.suppress(RuntimeError):  # Raised for a user with no home folder.
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "numba/cugraph_tc")


def _can_write_to(folder: Path) -> bool:
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder.is_dir() and os.access(folder, os.W_OK)


def _read(path: Path) -> MachineCode | None:
    """None for a missing or damaged file. The driver would trust a damaged one, and crash."""
    try:
        checksum, _, contents = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    if checksum != _checksum(contents):
        return None
    entry_name, _, cubin = contents.partition(b"\n")
    return MachineCode(entry_name.decode(), cubin)


def _write(path: Path, code: MachineCode) -> None:
    contents = code.entry_name.encode() + b"\n" + code.cubin
    draft = path.with_suffix(f".{uuid.uuid4().hex}")
    try:
        draft.write_bytes(_checksum(contents) + b"\n" + contents)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _checksum(contents: bytes) -> bytes:
    return hashlib.sha256(contents).hexdigest().encode()
