"""Host or device: telling where a value lives, and moving it."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array
from cugraph_tc._engines import why_no_gpu
from cugraph_tc._errors import InputError

Series: TypeAlias = pd.Series
"""A pandas Series on the host, or a cuDF Series on the device, which is checked as one."""
Frame: TypeAlias = pd.DataFrame
"""Likewise a frame of pandas or of cuDF."""
SeriesOrFrame = TypeVar("SeriesOrFrame", pd.Series, pd.DataFrame)


def is_a(value: object, module: str, *classes: str) -> bool:
    """`isinstance` that imports nothing: a library that is not loaded has no instances."""
    library = sys.modules.get(module)
    if library is None:
        return False
    return any(isinstance(value, getattr(library, name, ())) for name in classes)


def item_size(numeric_dtype: object) -> int:
    """The bytes of one number, in a dtype of NumPy or in a nullable, Arrow or sparse one."""
    plain = getattr(numeric_dtype, "numpy_dtype", getattr(numeric_dtype, "subtype", numeric_dtype))
    return cast(np.dtype, plain).itemsize


def is_proxy(value: object) -> bool:
    """Whether this is a `cudf.pandas` object, which passes for a pandas one."""
    accelerator = sys.modules.get("cudf.pandas")
    return accelerator is not None and accelerator.is_proxy_object(value)


def unwrap(value: Any) -> Any:
    """What a `cudf.pandas` proxy holds: a device object wherever cuDF can make one."""
    if not is_proxy(value):
        return value
    try:
        return value.as_gpu_object()
    except (NotImplementedError, TypeError, ValueError, OverflowError):
        # These are cuDF's refusals of a dtype or of repeated titles.
        return value.as_cpu_object()
    except RuntimeError:
        # `cudf.pandas` also runs without a GPU. With one, this is a CUDA fault, to be passed on.
        if why_no_gpu() is None:
            raise
        return value.as_cpu_object()


def on_device(value: object) -> bool:
    return is_a(value, "cudf", "DataFrame", "Series", "Index") or is_a(value, "cupy", "ndarray")


def frame_library(device: bool) -> ModuleType:
    return importlib.import_module("cudf" if device else "pandas")


def array_library(device: bool) -> ModuleType:
    return importlib.import_module("cupy") if device else np


def array_of(series: Series) -> Array:
    """The values of a numeric Series without nulls, uncopied where possible."""
    if on_device(series):
        return _device_array_of(series)
    # pandas 3 hands out read-only views, and pandas 2 the user's own memory.
    view = np.asarray(series.to_numpy()).view()
    view.flags.writeable = False
    return view


def _device_array_of(series: Any) -> Array:
    if not isinstance(series.dtype, np.dtype) and series.dtype.kind in "iubf":
        # cuDF 26.04 and 26.06 give no array for a nullable or Arrow dtype, such as Int64. A bare
        # column has no such dtype. `astype` would not do: it can change the user's column.
        series = frame_library(True).Series.from_pylibcudf(series.to_pylibcudf()[0])
    return cast(Array, series.values)


def decoded(series: Series) -> Series:
    """A categorical as plain values, without converting the categories that it does not use."""
    if getattr(series.dtype, "name", None) != "category":
        return series
    if on_device(series):
        return series.astype(series.cat.categories.dtype)
    codes = series.cat.codes.to_numpy()
    return pd.Series(series.cat.categories.array.take(codes, allow_fill=True))


def series_of(array: Array) -> Series:
    if on_device(array):
        return frame_library(True).Series(array, nan_as_null=False)
    return frame_library(False).Series(array, copy=False)


def move_array(array: Array, device: bool) -> Array:
    if on_device(array) == device:
        return array
    return array_library(True).asarray(array) if device else cast(Any, array).get()


def move_frame(frame: SeriesOrFrame, device: bool) -> SeriesOrFrame:
    """Move a pandas or cuDF frame or Series."""
    if on_device(frame) == device:
        return frame
    if not device:
        return cast(Any, frame).to_pandas()
    try:
        return frame_library(True).from_pandas(frame)
    except (TypeError, NotImplementedError, OverflowError) as error:  # cuDF lacks the dtype.
        raise InputError(
            f"cuDF cannot hold some of these values ({error}); cast them to numbers or strings, "
            "or use engine='cpu' on host data"
        ) from None


@contextmanager
def cudf_stream(device: bool) -> Iterator[None]:
    """Order cuDF's work, which is on the default stream, against ours on the caller's stream."""
    streams = array_library(True).cuda if device else None
    if streams is None or streams.get_current_stream().ptr == 0:
        yield
        return
    streams.get_current_stream().synchronize()
    with streams.Stream.null:
        yield
    streams.Stream.null.synchronize()
