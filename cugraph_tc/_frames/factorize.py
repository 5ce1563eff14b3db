"""Numbers the distinct values of several columns, by hashing.

Each function gives an array of codes per column, and the Series of the values that they stand for.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import Series, frame_library, on_device

CUDF_COLUMN_ROWS = 2**31 - 1
# Fewer strings than this are not worth compiling kernels for.
PARALLEL_TEXT_IDS = 1 << 16


def _split_like(codes: Array, columns: Sequence[Series]) -> list[Array]:
    ends = itertools.accumulate(map(len, columns), initial=0)
    return [codes[start:stop] for start, stop in itertools.pairwise(ends)]


def factorize_together(columns: Sequence[Series]) -> tuple[list[Array], Series]:
    """By the columns' own library."""
    device = on_device(columns[0])
    if device and sum(map(len, columns)) > CUDF_COLUMN_ROWS:
        raise InputError(
            "these id columns together pass the 2^31 rows of a cuDF column; "
            "number the vertices from 0, or pass a dask-cuDF frame"
        )
    library = frame_library(device)
    codes, distinct = library.concat(list(columns), ignore_index=True).factorize()
    return _split_like(codes, columns), library.Series(distinct)


def factorize_text(columns: Sequence[Series], engine: Engine) -> tuple[list[Array], Series]:
    """On the host."""
    try:
        arrays = [pa.array(column, pa.large_string()) for column in columns]
    except UnicodeEncodeError:  # Python's strings may hold lone surrogates; Arrow's may not.
        return factorize_objects(columns)
    arrays = [a.combine_chunks() if isinstance(a, pa.ChunkedArray) else a for a in arrays]
    text = pa.chunked_array(arrays)
    if not engine.on_device and len(text) >= PARALLEL_TEXT_IDS:
        from cugraph_tc._engines.cpu import text_codes as kernels

        layouts = list(map(_layout, arrays))
        codes, first_rows = kernels.hash_codes(layouts, engine)
        distinct = _gathered(arrays, first_rows)
        pairs = zip(layouts, codes, strict=True)
        if all(kernels.spelled_alike(*pair, _layout(distinct), engine) for pair in pairs):
            return codes, distinct.to_pandas()
    encoded = text.dictionary_encode().chunks
    together = np.concatenate([part.indices.to_numpy() for part in encoded])
    return _split_like(together, columns), encoded[-1].dictionary.to_pandas()


def _gathered(arrays: Sequence[pa.Array], rows: Sequence[Array]) -> pa.Array:
    # Arrow's own pool would keep the freed parts, just when the build needs most memory.
    pool = pa.system_memory_pool()
    parts = [pc.take(*pair, memory_pool=pool) for pair in zip(arrays, rows, strict=True)]
    return pa.concat_arrays(parts, memory_pool=pool)


def _layout(strings: pa.LargeStringArray) -> tuple[Array, Array]:
    """The offsets and the bytes of an Arrow array, uncopied."""
    _, offsets, text = (memoryview(buffer or b"").toreadonly() for buffer in strings.buffers())
    bounds = np.frombuffer(offsets, np.int64, len(strings) + 1, 8 * strings.offset)
    return bounds, np.frombuffer(text, np.uint8)


def factorize_objects(columns: Sequence[Series]) -> tuple[list[Array], Series]:
    """For any hashable values. pandas' own hashing would cut a string at a NUL."""
    code_of: dict[object, int] = {}
    try:
        codes = [
            np.fromiter((code_of.setdefault(value, len(code_of)) for value in column), np.int64)
            for column in columns
        ]
    except TypeError as error:
        raise InputError(f"ids must be hashable ({error}); cast them to strings") from None
    return codes, pd.Series(np.fromiter(code_of, object), dtype=object)
