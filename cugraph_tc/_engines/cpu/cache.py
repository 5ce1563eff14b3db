"""Numba's disk cache, made safe across releases and processes, and quick to open."""

import hashlib
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

from cugraph_tc._engines.compiling import source_stamp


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

    def save(self, key: object, data: Any) -> None:
        self._save_data(self._name(key), data)

    def load(self, key: object) -> Any:
        try:
            return self._load_data(self._name(key))
        except OSError:
            return None


class KernelCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = source_stamp(function.__module__), self._impl.locator.get_source_stamp()
        self._cache_file = _FilesByKey(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import its whole compiler, which is over a third of a short run.
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            return  # A full disk costs the next run its head start, and no more.
