"""How cuDF's columns are held in pandas objects.

cuDF gives any column a null mask and leaves its dtype alone. So an integer or Boolean column with
nulls is held as Arrow here, and shown with its NumPy dtype. A float NaN is taken for a null.
"""

import numpy as np
import pandas as pd
import pyarrow as pa


class MixedTypeError(TypeError):
    pass


def _is_masked(dtype):
    return isinstance(dtype, pd.ArrowDtype) and dtype.kind in "iubf"


def shown_dtype(dtype):
    return dtype.numpy_dtype if _is_masked(dtype) else dtype


def map_columns(function, host):
    if not isinstance(host, pd.DataFrame):
        return function(host)
    result = host.copy(deep=False)
    for position in range(host.shape[1]):
        column = host.iloc[:, position]
        if (changed := function(column)) is not column:
            result.isetitem(position, changed)
    return result


def maskable(column):
    """The column in a form that keeps its dtype when it gains nulls."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iub":
        return column.astype(pd.ArrowDtype(pa.from_numpy_dtype(column.dtype)))
    return column


def settled(column):
    """The usual form of a column: NumPy where it has no nulls. Refuses what cuDF cannot hold."""
    if isinstance(column, pd.MultiIndex):
        return column
    if _is_masked(column.dtype) and (column.dtype.kind == "f" or not column.isna().any()):
        return column.astype(column.dtype.numpy_dtype)
    if column.dtype == "float16" or column.dtype.kind == "c":
        raise TypeError(f"Unsupported type {column.dtype}")
    if column.dtype == object:
        kind = pd.api.types.infer_dtype(column, skipna=True)
        if kind not in ("string", "empty"):
            raise MixedTypeError(f"Cannot convert a column of Python objects ({kind})")
    return column


def from_arrow(values):
    def masked(arrow_type):
        is_exact = pa.types.is_integer(arrow_type) or pa.types.is_boolean(arrow_type)
        return pd.ArrowDtype(arrow_type) if is_exact else None

    return values.to_pandas(types_mapper=masked)


def as_uploaded(column):
    """cuDF merges the dictionaries of a chunked column and leaves its codes as they were."""
    if not isinstance(column, pa.ChunkedArray) or not pa.types.is_dictionary(column.type):
        return column
    codes = pa.chunked_array([chunk.indices for chunk in column.chunks], column.type.index_type)
    values = pa.chunked_array([chunk.dictionary for chunk in column.chunks], column.type.value_type)
    return pa.DictionaryArray.from_arrays(
        codes.combine_chunks(), values.unique(), ordered=column.type.ordered
    )


def to_host(column):
    """As `to_pandas` does it: integers with nulls become float64."""
    if not _is_masked(column.dtype):
        return column
    return column.astype(object if column.dtype.kind == "b" else "float64")


def cast(column, dtype):
    wanted = pd.api.types.pandas_dtype(dtype)
    if isinstance(wanted, np.dtype) and wanted.kind in "iub":
        if isinstance(column.dtype, pd.CategoricalDtype) and not column.hasnans:
            column = column.astype(column.dtype.categories.dtype)
        nulls = np.asarray(column.isna())
        filled = column.astype(object).where(~nulls, 0) if nulls.any() else column
        values = filled.to_numpy().astype(wanted, copy=False)  # unchecked: it wraps and truncates
        if nulls.any():
            values = pd.arrays.ArrowExtensionArray(pa.array(values, mask=nulls))
        if isinstance(column, pd.Index):
            return pd.Index(values, name=column.name)
        return pd.Series(values, index=column.index, name=column.name)
    return column.astype(wanted)


def as_array(column):
    """The values as CuPy would get them: a writable view if possible, so that a write shows."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        categories = column.dtype.categories.dtype
        column = column.astype(
            "float64" if column.hasnans and categories.kind in "iu" else categories
        )
    if column.dtype.kind not in "iubf":
        raise TypeError(f"{column.dtype} cannot be exposed as a CuPy array")
    if isinstance(column.dtype, np.dtype):
        values = np.ascontiguousarray(column._values)
        return values if values.flags.writeable else values.copy()
    if not column.hasnans:
        return column.to_numpy(column.dtype.numpy_dtype, copy=True)
    if column.dtype.kind == "b":
        raise ValueError("Column must have no nulls for dtype=bool")
    return column.to_numpy("float64", na_value=np.nan)
