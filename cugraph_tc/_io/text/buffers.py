"""Integer columns that are gathered in one buffer as they are parsed.

A block is copied while it is still in the cache, and its memory serves the next block. So a large
file touches half the pages, and needs no joining at the end.
"""

import itertools

import numpy as np
import pyarrow as pa

from cugraph_tc._io.parallel import in_parallel

_COPY_ROWS = 2**20


class Store:
    """Room for a guessed number of int64 values. Pages that stay unused cost nothing."""

    def __init__(self, rows: int) -> None:
        try:
            self._buffer = pa.allocate_buffer(8 * rows)
        except MemoryError:
            self._buffer = pa.allocate_buffer(0)
        self._used = 0

    def add(self, column: pa.Array) -> pa.Array:
        """The same column, moved into the store if it fits."""
        size = 8 * len(column)
        if column.type != pa.int64() or column.null_count or self._used + size > self._buffer.size:
            return column
        piece = self._buffer.slice(self._used, size)
        np.frombuffer(self._buffer, np.int64, len(column), self._used)[:] = column.to_numpy()
        self._used += size
        return pa.Array.from_buffers(pa.int64(), len(column), [None, piece])


def to_numpy(column: pa.ChunkedArray) -> np.ndarray:
    """A chunked integer column without nulls as one writable array."""
    dtype = column.type.to_pandas_dtype()
    whole = _one_buffer(column)
    if whole is not None:
        return np.frombuffer(whole, dtype, len(column))
    result = np.empty(len(column), dtype)

    def copy(start: int) -> None:
        chunks = [chunk.to_numpy() for chunk in column[start : start + _COPY_ROWS].chunks]
        np.concatenate(chunks, out=result[start : start + _COPY_ROWS])

    for _ in in_parallel(copy, range(0, len(column), _COPY_ROWS)):
        pass
    return result


def _one_buffer(column: pa.ChunkedArray) -> pa.Buffer | None:
    """The buffer that the chunks fill end to end from its start, if there is one."""
    if column.num_chunks < 2 or not all(map(len, column.chunks)):
        return None
    width = column.type.byte_width
    whole = column.chunk(0).buffers()[1].parent
    if whole is None or not whole.is_mutable or whole.size < len(column) * width:
        return None
    starts = [chunk.buffers()[1].address + chunk.offset * width for chunk in column.chunks]
    sizes = (len(chunk) * width for chunk in column.chunks[:-1])
    return whole if starts == list(itertools.accumulate(sizes, initial=whole.address)) else None
