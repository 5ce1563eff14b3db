"""Real cuDF's own dtype logic, on every dtype of numbers that the adapters accept.

With no GPU, a real `cudf.Series` is laid over host memory. cuDF's Python code then runs as it
would on a device, up to the call of `cupy.asarray`, which is given to NumPy.
"""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import cugraph_tc as tc
from cugraph_tc._frames import id_values
from cugraph_tc._frames.location import array_of
from tools.gpu_sim.machine import has_gpu
from tools.gpu_sim.standins import cudf_dtypes, installed

pytestmark = pytest.mark.rapids

INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
PLAIN = [*INTEGERS, "float32", "float64", "bool"]
NULLABLE = [name.capitalize().replace("Uint", "UInt") for name in PLAIN[:-1]] + ["boolean"]
DTYPES = [*PLAIN, *NULLABLE, *(f"{name}[pyarrow]" for name in PLAIN)]
VALUES = [1, 0, 1]


class HostBuffer:
    """Presents a NumPy array as if it were on the device."""

    def __init__(self, array):
        self.array = array
        self.__cuda_array_interface__ = array.__array_interface__


@pytest.fixture
def real_series(monkeypatch):
    """Makes a real Series of `VALUES` with a given dtype."""
    import cudf
    import cupy
    import pylibcudf
    from cudf.core.column import ColumnBase

    if has_gpu():
        return lambda name: cudf.from_pandas(pd.Series(VALUES).astype(name))

    def asarray(column, dtype=None):
        interface = SimpleNamespace(__array_interface__=column.__cuda_array_interface__)
        return np.asarray(interface, dtype)

    def make(name):
        dtype = pd.api.types.pandas_dtype(name)
        array = np.array(VALUES, getattr(dtype, "numpy_dtype", dtype))
        kind = pylibcudf.DataType.from_arrow(pa.from_numpy_dtype(array.dtype))
        memory = pylibcudf.gpumemoryview(HostBuffer(array))
        bare = pylibcudf.Column(kind, len(array), memory, None, 0, 0, [])
        if hasattr(ColumnBase, "create"):
            return cudf.Series._from_column(ColumnBase.create(bare, dtype))
        return cudf.Series._from_column(ColumnBase.from_pylibcudf(bare)._with_type_metadata(dtype))

    monkeypatch.setattr(cupy, "asarray", asarray)
    return make


def outcome(read, series):
    try:
        array = read(series)
    except (AttributeError, TypeError):
        return "refused"
    return array.dtype, array.tolist()


@pytest.mark.parametrize("dtype", DTYPES)
def test_the_adapters_read_the_column(dtype, real_series):
    series = real_series(dtype)
    dtype_before = series.dtype
    assert array_of(series).tolist() == VALUES
    assert series.dtype == dtype_before
    assert not id_values.is_categorical(series)
    if dtype.startswith("bool"):
        with pytest.raises(tc.InputError, match="True and False"):
            id_values.family_of(series, "src")
    else:
        assert id_values.family_of(series, "src") == "numbers"
        ids = id_values.integers_of(series, "src")
        assert (ids.dtype.kind in "iu", ids.tolist()) == (True, VALUES)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("read", [lambda s: s.values, lambda s: s.to_cupy()], ids=["values", "to"])
def test_the_stand_in_accepts_no_more_than_cudf(dtype, read, real_series):
    real = outcome(read, real_series(dtype))
    with installed():
        import cudf

        imitated = outcome(read, cudf.from_pandas(pd.Series(VALUES).astype(dtype)))
    assert imitated in (real, "refused")


ARROW_TYPES = [
    *(pa.bool_(), pa.int8(), pa.uint64(), pa.float16(), pa.float32(), pa.float64(), pa.null()),
    *(pa.string(), pa.large_string(), pa.string_view(), pa.binary(), pa.large_binary()),
    *(pa.date32(), pa.date64(), pa.time32("s"), pa.time64("us"), pa.duration("ms")),
    *(pa.timestamp("us"), pa.decimal128(5, 2), pa.decimal256(5, 2), pa.month_day_nano_interval()),
    *(pa.list_(pa.int8()), pa.list_(pa.time64("us")), pa.large_list(pa.int8())),
    *(pa.list_(pa.int8(), 2), pa.map_(pa.string(), pa.int8()), pa.struct([("a", pa.int8())])),
]


def test_the_stand_in_takes_no_arrow_type_that_cudf_lacks():
    import pylibcudf
    from cudf.utils.dtypes import cudf_dtype_from_pa_type

    def accepted_by(*steps):
        accepted = set(ARROW_TYPES)
        for arrow_type in ARROW_TYPES:
            try:
                for step in steps:
                    step(arrow_type)
            except (TypeError, NotImplementedError):
                accepted.remove(arrow_type)
        return accepted

    real = accepted_by(pylibcudf.DataType.from_arrow, cudf_dtype_from_pa_type)
    assert pa.time64("us") not in real
    assert {pa.int8(), pa.string()} <= accepted_by(cudf_dtypes.require_supported) <= real
