"""Results kept on disk, under a digest of everything that they depend on."""

import ctypes
import hashlib
import inspect
import os
import subprocess
import tempfile
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

from tools.gpu_sim.numba_internals import intrinsic_definition, jit_options

FOLDER = Path(__file__).resolve().parents[3] / ".cache" / "ptx"

# Their versions are in every key, so their code need not be.
_VERSIONED = ("builtins", "math", "numba", "numba_cuda", "numpy", "operator")
_first_seen = {}


def cached_file(key, suffix, write):
    """The file for `key`, made by `write(path)` if it is missing."""
    path = FOLDER / (hashlib.sha256(repr(key).encode()).hexdigest()[:32] + suffix)
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=FOLDER) as scratch:
            draft = Path(scratch) / path.name
            write(draft)
            draft.replace(path)  # Atomic, so another process sees all of the file or none.
    return path


def cached_text(key, suffix, make):
    return cached_file(key, suffix, lambda path: path.write_text(make())).read_text()


def shared_library(source, options, built_for=None):
    """Compile a C file, unless it and its neighbours are unchanged, and load it."""
    command = [os.environ.get("CC", "cc"), "-shared", "-fPIC", *options]

    def build(path):
        try:
            subprocess.run([*command, source, "-o", path, "-lm", "-ldl"], check=True)
        except FileNotFoundError:
            raise RuntimeError(
                "the GPU simulator needs a C compiler: install gcc, or set CC"
            ) from None

    sources = [path.read_text() for path in sorted(source.parent.glob("*.[ch]"))]
    return ctypes.CDLL(str(cached_file((sources, command, built_for), ".so", build)))


def numba_settings():
    return sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))


def fingerprint(value, names=(), within=()):
    """A description of `value` that changes whenever code compiled from it could.

    It follows a function to the constants and functions that it uses, in any module. `names` are
    the attributes that the function may look up. An object of unknown kind is described by its
    repr and attributes, which at worst costs a needless compile.
    """
    if any(value is outer for outer in within):
        return "recursive"

    def describe(part, names=names):
        return fingerprint(part, names, (*within, value))

    if value is None or isinstance(value, (int, float, complex, str, bytes, np.generic, np.dtype)):
        return repr(value)
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, (tuple, list)):
        return getattr(value, "_fields", ()), [describe(item) for item in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_argcount, describe(value.co_consts)
    if hasattr(value, "py_func"):
        callers = [outer for outer in within if hasattr(outer, "py_func")]
        options = sorted(jit_options(value).items())
        description = options, fingerprint(value.py_func, (), (*callers, value))
        # Numba keeps what it compiled first, which must not be filed under the new description.
        if _first_seen.setdefault(value, description) != description:
            raise RuntimeError(f"a constant of {value.__name__} changed; pass it as an argument")
        return description
    if definition := intrinsic_definition(value):
        return describe(definition)
    if _is_versioned(value):
        return getattr(value, "__module__", ""), getattr(value, "__name__", None) or repr(value)
    if isinstance(value, FunctionType):
        used = _names_in(value.__code__)
        outside = [value.__globals__.get(name) for name in used]
        outside += [cell.cell_contents for cell in value.__closure__ or ()]
        # A plain function may stand for an overload, which only its file can show.
        plain = not (within and hasattr(within[-1], "py_func"))
        source = Path(inspect.getfile(value)).read_text() if plain else ""
        parts = value.__code__, value.__defaults__, outside
        return value.__code__.co_qualname, source, describe(parts, used)
    attributes = [(name, getattr(value, name)) for name in names if hasattr(value, name)]
    label = value.__name__ if isinstance(value, ModuleType) else repr(value)
    return label, getattr(value, "_fields", ()), describe(attributes)


def _is_versioned(value):
    home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    return (home or "").partition(".")[0] in _VERSIONED


def _names_in(code):
    inner = (_names_in(const) for const in code.co_consts if isinstance(const, CodeType))
    return sorted(set(code.co_names).union(*inner))
