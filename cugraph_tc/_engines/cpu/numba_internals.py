"""Everything that the CPU engine uses of Numba beyond its documented interface.

That is a disk cache which is safe across releases and processes, the processor's features, and
the types that a function marked `@intrinsic` is handed.
"""

import contextlib
import hashlib
from collections.abc import Callable

import numba

from cugraph_tc._engines.compiling import source_stamp
from cugraph_tc._errors import EngineError

try:
    from numba.core.base import BaseContext as Context
    from numba.core.caching import FunctionCache, IndexDataCacheFile
    from numba.core.compiler import CompileResult
    from numba.core.dispatcher import Dispatcher
    from numba.core.registry import cpu_target
    from numba.core.runtime import rtsys
    from numba.core.typing import Context as TypingContext
    from numba.core.typing import Signature
except ImportError as error:
    raise EngineError(
        f"the CPU engine does not work with Numba {numba.__version__} ({error}); "
        "upgrade cugraph_tc, or install an earlier Numba"
    ) from error

__all__ = [
    "NO_REFERENCE_COUNTS",
    "Context",
    "Signature",
    "TypingContext",
    "cache_on_disk",
    "processor_features",
]

# The option of `njit` under which a function cannot allocate, and so counts no references.
NO_REFERENCE_COUNTS = {"_nrt": False}


def cache_on_disk(dispatcher: Dispatcher) -> None:
    """Keep a function's machine code for later runs, if there is a folder to write to."""
    with contextlib.suppress(RuntimeError):  # This is how Numba says that there is none.
        dispatcher._cache = _KernelCache(dispatcher.py_func)


def processor_features() -> list[str]:
    """What Numba compiles for, such as "+avx2". Its NUMBA_CPU_* settings can change that."""
    return cpu_target.target_context.codegen().magic_tuple()[2].split(",")


class _FilesByKey(IndexDataCacheFile):
    """Names each file after its key.

    Numba numbers the files through an index, so two processes that compile at once, as Dask's
    workers do, can leave one signature pointing at the other's code.
    """

    def _name(self, key: object) -> str:
        identity = repr((key, self._version, self._source_stamp))
        return self._data_name_pattern.format(
            number=int(hashlib.sha256(identity.encode()).hexdigest()[:16], 16)
        )

    def save(self, key: object, data: object) -> None:
        self._save_data(self._name(key), data)

    def load(self, key: object) -> object:
        try:
            return self._load_data(self._name(key))
        except OSError:
            return None


class _KernelCache(FunctionCache):
    """Goes stale when any module changes that the kernel's own imports, and opens quickly."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        stamp = source_stamp(function.__module__), self._impl.locator.get_source_stamp()
        self._cache_file = _FilesByKey(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Signature, context: Context) -> CompileResult | None:
        # Numba would first import its whole compiler, which is over a third of a short run.
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Signature, compiled: CompileResult) -> None:
        # On a full disk the next run compiles again, and nothing else is lost.
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)
