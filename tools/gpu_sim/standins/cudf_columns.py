"""How cuDF's columns are held in pandas objects.

cuDF gives any column a null mask and leaves its dtype alone. So a column of numbers or Booleans
with nulls is held as Arrow here, and shown with its NumPy dtype. A NaN in a NumPy column is a true
NaN, which cuDF tells from a null.
"""

import numpy as np
import pandas as pd
import pyarrow as pa

from .cudf_dtypes import UploadedArrowArray, UploadedArrowDtype, is_masked, require_supported


class MixedTypeError(TypeError):
    pass


def map_columns(function, host):
    if not isinstance(host, pd.DataFrame):
        return function(host)
    result = host.copy(deep=False)
    for position in range(host.shape[1]):
        column = host.iloc[:, position]
        if (changed := function(column)) is not column:
            result.isetitem(position, changed)
    return result


def with_values(column, values):
    if isinstance(column, pd.Index):
        return pd.Index(values, name=column.name)
    if isinstance(column, pd.Series):
        return pd.Series(values, index=column.index, name=column.name)
    return values


def keeping_arrow_dtype(column):
    """Mark an Arrow dtype as the user's own, so that it is not taken for a null mask."""
    if not is_masked(getattr(column, "dtype", None)):
        return column
    return with_values(column, UploadedArrowArray(pa.array(column)))


def nans_to_nulls(column):
    """cuDF does this to new data, unless it is given `nan_as_null=False`."""
    dtype = getattr(column, "dtype", None)
    is_float = isinstance(dtype, np.dtype) and dtype.name in ("float32", "float64")
    if not is_float or column.ndim != 1 or not (nans := np.isnan(np.asarray(column))).any():
        return column
    values = pa.array(np.asarray(column), mask=nans)
    return with_values(column, pd.arrays.ArrowExtensionArray(values))


def has_nulls(column):
    is_numpy_float = isinstance(column.dtype, np.dtype) and column.dtype.kind == "f"
    return not is_numpy_float and column.hasnans


def maskable(column):
    """The column in a form that keeps its dtype when it gains nulls."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iub":
        return column.astype(pd.ArrowDtype(pa.from_numpy_dtype(column.dtype)))
    return column


def settled(column):
    """The usual form of a column: NumPy where it has no nulls. Refuses what cuDF cannot hold."""
    if isinstance(column, pd.MultiIndex):
        return column
    if is_masked(column.dtype) and not column.isna().any():
        return column.astype(column.dtype.numpy_dtype)
    if isinstance(column.dtype, pd.ArrowDtype):
        require_supported(column.dtype.pyarrow_dtype)
    if column.dtype == "float16" or column.dtype.kind == "c":
        raise TypeError(f"Unsupported type {column.dtype}")
    if column.dtype == object:
        kind = pd.api.types.infer_dtype(column, skipna=True)
        if kind not in ("string", "empty"):
            raise MixedTypeError(f"Cannot convert a column of Python objects ({kind})")
    return column


def from_arrow(values):
    for arrow_type in values.schema.types if isinstance(values, pa.Table) else [values.type]:
        require_supported(arrow_type)

    def masked(arrow_type):
        is_exact = pa.types.is_integer(arrow_type) or pa.types.is_boolean(arrow_type)
        return pd.ArrowDtype(arrow_type) if is_exact else None

    return map_columns(nans_to_nulls, values.to_pandas(types_mapper=masked))


def to_arrow(column):
    values = pa.array(column, from_pandas=has_nulls(column))
    values = values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values
    return values.cast(pa.string()) if values.type == pa.large_string() else values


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
    if isinstance(column.dtype, UploadedArrowDtype):
        return with_values(column, pd.arrays.ArrowExtensionArray(pa.array(column.array)))
    if not is_masked(column.dtype):
        return column
    if column.dtype.kind == "f":
        return column.astype(column.dtype.numpy_dtype)
    return column.astype(object if column.dtype.kind == "b" else "float64")


def cast(column, dtype):
    wanted = pd.api.types.pandas_dtype(dtype)
    if isinstance(wanted, np.dtype) and wanted.kind in "iub":
        if isinstance(column.dtype, pd.CategoricalDtype) and not column.hasnans:
            column = column.astype(column.dtype.categories.dtype)
        nulls = np.asarray(column.isna())
        if column.dtype.kind in "mM":  # The stored integers, which are in UTC whatever the zone.
            stored = pa.array(column)
            stored = stored.cast("int32" if stored.type.bit_width == 32 else "int64")
            column = with_values(column, stored.fill_null(0).to_numpy())
        filled = column.astype(object).where(~nulls, 0) if nulls.any() else column
        values = filled.to_numpy().astype(wanted, copy=False)  # unchecked: it wraps and truncates
        if nulls.any():
            values = pd.arrays.ArrowExtensionArray(pa.array(values, mask=nulls))
        return with_values(column, values)
    result = keeping_arrow_dtype(column.astype(wanted))
    return nans_to_nulls(result) if has_nulls(column) else result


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
    floats = column.dtype.numpy_dtype if column.dtype.kind == "f" else "float64"
    return column.to_numpy(floats, na_value=np.nan)
