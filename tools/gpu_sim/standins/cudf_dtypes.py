"""The dtypes that cuDF can hold, and how the stand-ins tell two uses of Arrow apart.

A column of `int64` with nulls is held as pandas' `int64[pyarrow]`. A user may also upload a column
whose dtype is `int64[pyarrow]`, which cuDF keeps and treats differently. Such a column is held
under a subclass, `UploadedArrowDtype`.
"""

import numpy as np
import pandas as pd
import pyarrow as pa

SUPPORTED_ARROW_TYPES = (
    pa.types.is_boolean,
    pa.types.is_date32,
    pa.types.is_decimal128,
    pa.types.is_duration,
    pa.types.is_float32,
    pa.types.is_float64,
    pa.types.is_integer,
    pa.types.is_large_string,
    pa.types.is_null,
    pa.types.is_string,
    pa.types.is_timestamp,
)


class UploadedArrowDtype(pd.ArrowDtype):
    @classmethod
    def construct_array_type(cls):
        return UploadedArrowArray


class UploadedArrowArray(pd.arrays.ArrowExtensionArray):
    @property
    def dtype(self):
        return UploadedArrowDtype(self._pa_array.type)


def require_supported(arrow_type):
    """Raise unless cuDF 26.02 and later have a dtype for this Arrow type."""
    if pa.types.is_dictionary(arrow_type) or pa.types.is_list(arrow_type):
        require_supported(arrow_type.value_type)
    elif pa.types.is_struct(arrow_type):
        for field in arrow_type:
            require_supported(field.type)
    elif not any(is_kind(arrow_type) for is_kind in SUPPORTED_ARROW_TYPES):
        # cuDF 26.10 raises TypeError for most of these, and 26.02 NotImplementedError.
        raise NotImplementedError(f"Unsupported type: {arrow_type}")


def is_masked(dtype):
    """Whether this stands for a NumPy dtype with a null mask."""
    return type(dtype) is pd.ArrowDtype and dtype.kind in "iubf"


def is_extension_number(dtype):
    """Whether a user sees `Int64`, `boolean`, `int64[pyarrow]` or the like."""
    return dtype.kind in "iubf" and not isinstance(dtype, np.dtype) and not is_masked(dtype)


def shown_dtype(dtype):
    if isinstance(dtype, UploadedArrowDtype):
        return pd.ArrowDtype(dtype.pyarrow_dtype)
    return dtype.numpy_dtype if is_masked(dtype) else dtype
