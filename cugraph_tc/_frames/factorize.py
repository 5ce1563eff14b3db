"""Numbers the distinct values of several columns, by hashing.

Each function gives an array of codes per column, and the Series of the values that they stand for.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd

from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._frames.places import Series, frame_library
from cugraph_tc._graph import Array

CUDF_COLUMN_ROWS = 2**31 - 1


def _split_like(codes: Array, columns: Sequence[Series]) -> list[Array]:
    ends = itertools.accumulate(map(len, columns), initial=0)
    return [codes[start:stop] for start, stop in itertools.pairwise(ends)]


def factorize_on_device(columns: Sequence[Series]) -> tuple[list[Array], Series]:
    if sum(map(len, columns)) > CUDF_COLUMN_ROWS:
        raise InputError(
            "these id columns together pass the 2^31 rows of a cuDF column; "
            "number the vertices from 0, or pass a dask-cuDF frame"
        )
    cudf = frame_library(True)
    codes, distinct = cudf.concat(list(columns), ignore_index=True).factorize()
    return _split_like(codes, columns), cudf.Series(distinct)


def factorize_text(columns: Sequence[Series], host: Engine) -> tuple[list[Array], Series]:
    import pyarrow as pa

    try:
        arrays = [pa.array(column, pa.large_string()) for column in columns]
    except UnicodeEncodeError:  # Python's strings may hold lone surrogates; Arrow's may not.
        return factorize_objects(columns)
    pieces = [piece for array in arrays for piece in getattr(array, "chunks", [array])]
    encoded = pa.chunked_array(pieces).dictionary_encode()
    codes = np.concatenate([piece.indices.to_numpy() for piece in encoded.chunks])
    return _split_like(codes, columns), encoded.chunks[-1].dictionary.to_pandas()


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
