"""`cudf.DataFrame`, `Series` and `Index`."""

import numpy as np
import pandas as pd
import pyarrow as pa

from . import cudf_columns as columns
from . import cudf_methods as methods
from .cudf_base import Frame, IndexedFrame, Wall, selector, shuffled, unwrap, with_methods, wrap
from .cudf_dtypes import is_extension_number, shown_dtype
from .cupy_array import ndarray, on_device
from .recorder import current
from .surface import offered


def _column_data(data, nan_as_null=None):
    """Data for a new column. Host data is welcome here, and counts as an upload."""
    if isinstance(data, Frame):
        return data._host
    if data is None or isinstance(data, (dict, range)) or pd.api.types.is_scalar(data):
        return data
    data = data._host if isinstance(data, ndarray) else _uploaded(data)
    return data if nan_as_null is False else columns.map_columns(columns.nans_to_nulls, data)


def _uploaded(data):
    current().elements_to_device += len(data)
    if isinstance(data, (list, tuple)):
        if any(item is None for item in data):
            data = pa.array(data)
        elif any(isinstance(item, float) for item in data):
            data = pd.Series(data).to_numpy()
    if isinstance(data, (pa.Array, pa.ChunkedArray)):
        return columns.from_arrow(columns.as_uploaded(data)).array
    data = data.copy() if hasattr(data, "copy") else data
    return columns.map_columns(columns.keeping_arrow_dtype, data)


@offered("cudf")
class CategoricalDtype:
    """Not pandas' class, so `isinstance(dtype, pandas.CategoricalDtype)` is False."""

    name = "category"
    kind = "O"
    __hash__ = None

    def __init__(self, categories=None, ordered=False):
        self._pandas_dtype = pd.CategoricalDtype(_column_data(categories), ordered)

    @property
    def categories(self):
        return wrap(self._pandas_dtype.categories)

    @property
    def ordered(self):
        return self._pandas_dtype.ordered

    def to_pandas(self):
        current().copied_to_host(len(self.categories))
        return self._pandas_dtype

    def __eq__(self, other):
        return self._pandas_dtype == unwrap(other)

    def __repr__(self):
        return self.name


def _shown(dtype):
    if isinstance(dtype, pd.CategoricalDtype):
        shown = CategoricalDtype()
        shown._pandas_dtype = dtype
        return shown
    return shown_dtype(dtype)


@offered("cudf.core.accessors.string")
@with_methods(methods.STRINGS)
class StringMethods(Wall):
    pass


@offered("cudf.core.accessors.categorical")
@with_methods(methods.CATEGORICAL)
class CategoricalAccessor(Wall):
    @property
    def categories(self):
        return wrap(self._host.categories)

    @property
    def ordered(self):
        return self._host.ordered

    @property
    def codes(self):
        """Null where pandas has -1."""
        codes = self._host.codes
        return wrap(columns.maskable(codes).where(codes >= 0))


@offered("cudf.core.groupby.groupby")
@with_methods(methods.GROUPBY)
class GroupBy(Wall):
    def __getitem__(self, key):
        return self._of(self._host[key])

    @property
    def groups(self):
        return {key: wrap(labels) for key, labels in self._host.groups.items()}

    def get_group(self, name):
        return wrap(self._host.get_group(name))

    def _forward(self, name, args, kwargs):
        result = getattr(self._host, name)(*args, **kwargs)
        if not self._host.sort:
            result = shuffled(result, ignore_index=not self._host.as_index)
        return wrap(result)


class _BareColumn:
    """A column of pylibcudf, which knows nothing of pandas' nullable and Arrow dtypes."""

    def __init__(self, host):
        plain = host.dtype.numpy_dtype if is_extension_number(host.dtype) else host.dtype
        self._host = columns.cast(pd.Series(host.array), plain)


class SingleColumn(Frame):
    def __iter__(self):
        raise TypeError(
            f"{type(self).__name__} object is not iterable. Consider using `.to_arrow()`, "
            "`.to_pandas()` or `.to_numpy()` if you wish to iterate over the values."
        )

    def __getitem__(self, key):
        return wrap(self._host[selector(key)])

    @property
    def name(self):
        return self._host.name

    @name.setter
    def name(self, name):
        self._host.name = name

    @property
    def dtype(self):
        return _shown(self._host.dtype)

    @property
    def values(self):
        if is_extension_number(self._host.dtype):  # As in 26.04 and 26.06.
            raise TypeError(f"Cannot interpret '{self.dtype!r}' as a data type")
        return on_device(columns.as_array(self._host))

    def to_pylibcudf(self):
        return _BareColumn(self._host), {"name": self.name}

    @property
    def str(self):
        return StringMethods._of(self._host.str)

    @property
    def __cuda_array_interface__(self):
        if self.dtype.kind not in "iubf":
            raise AttributeError("__cuda_array_interface__")
        return self.values.__cuda_array_interface__

    def _device_view(self):
        if columns.has_nulls(self._host):
            raise ValueError("CuPy currently does not support masked arrays.")
        return self.values

    def to_cupy(self, dtype=None, copy=False, na_value=None):
        if is_extension_number(self._host.dtype):
            raise TypeError(f"Cannot interpret '{self.dtype!r}' as a data type")
        column = self._host if na_value is None else self._host.fillna(na_value)
        return on_device(np.array(columns.as_array(column), dtype=dtype, copy=copy or None))

    def to_arrow(self):
        current().copied_to_host(len(self))
        return columns.to_arrow(self._host)

    def factorize(self, sort=False, use_na_sentinel=True):
        current().host_waits += 1
        # pandas would cut Python's strings at a NUL, and cuDF compares every byte.
        is_text = self._host.dtype == object and pd.api.types.infer_dtype(self._host) == "string"
        host = self._host.astype("string[pyarrow]") if is_text else self._host
        codes, uniques = host.factorize(sort=sort, use_na_sentinel=use_na_sentinel)
        return on_device(codes.astype("int64")), wrap(uniques.astype(self._host.dtype))

    def _astype(self, dtype, copy=None, errors="raise"):
        return wrap(columns.cast(self._host, unwrap(dtype)))

    def _argsort(self, *, ascending=True, kind=None):
        ranked = pd.Series(self._host.array).sort_values(ascending=ascending, kind="stable")
        order = ranked.index.to_numpy("int32")
        return wrap(pd.Series(order, self._host.index) if isinstance(self, Series) else order)


for _name in ("hasnans", "is_monotonic_increasing", "is_unique"):
    setattr(SingleColumn, _name, property(lambda self, name=_name: getattr(self._host, name)))


@offered("cudf")
@with_methods(methods.SERIES)
class Series(SingleColumn, IndexedFrame):
    def __init__(self, data=None, index=None, dtype=None, name=None, copy=False, nan_as_null=None):
        data = _column_data(data, nan_as_null)
        if isinstance(data, pd.Series) and index is not None:
            data = columns.maskable(data)
        host = pd.Series(data, index=_column_data(index), name=name, copy=copy)
        self._hold(host if dtype is None else columns.cast(host, unwrap(dtype)))

    @classmethod
    def from_arrow(cls, array):
        return cls(array)

    @classmethod
    def from_pylibcudf(cls, col):
        return wrap(col._host)

    def __setitem__(self, key, value):
        self._host[selector(key)] = unwrap(value)

    @property
    def null_count(self):
        return int(self._host.isna().sum()) if columns.has_nulls(self._host) else 0

    @property
    def has_nulls(self):
        return self.null_count > 0

    @property
    def cat(self):
        return CategoricalAccessor._of(self._host.cat)

    def unique(self):
        return wrap(self._host.drop_duplicates(ignore_index=True))

    def _map(self, arg):
        if callable(arg):
            raise TypeError("a function would have to be compiled for the device")
        return wrap(self._host.map(Series(arg)._maskable()))

    def _where(self, *args, **kwargs):
        return wrap(self._maskable().where(*unwrap(args), **unwrap(kwargs)))


@offered("cudf")
@with_methods(methods.INDEX)
class Index(SingleColumn):
    def __init__(self, data=None, dtype=None, *, name=None):
        host = pd.Index(_column_data(data), name=name)
        self._hold(host if dtype is None else columns.cast(host, unwrap(dtype)))

    @property
    def names(self):
        return self._host.names

    @property
    def nlevels(self):
        return self._host.nlevels

    def _get_indexer(self, target):
        return wrap(self._host.get_indexer(unwrap(target)).astype("int32"))


@offered("cudf")
class RangeIndex(Index):
    def __init__(self, start, stop=None, step=None, *, name=None):
        self._hold(pd.RangeIndex(start, stop, step, name=name))


@offered("cudf")
class MultiIndex(Index):
    def __init__(self):
        raise TypeError("the stand-ins make a MultiIndex only by from_pandas or set_index")


@offered("cudf")
@with_methods(methods.DATAFRAME)
class DataFrame(IndexedFrame):
    def __init__(self, data=None, index=None, columns=None, *, nan_as_null=None):
        if isinstance(data, dict):
            data = {name: _column_data(values, nan_as_null) for name, values in data.items()}
            data = {name: self._alignable(values) for name, values in data.items()}
        else:
            data = _column_data(data, nan_as_null)
        self._hold(pd.DataFrame(data, _column_data(index), columns, copy=False))

    @staticmethod
    def _alignable(values):
        return columns.maskable(values) if isinstance(values, pd.Series) else values

    @classmethod
    def from_arrow(cls, table):
        current().elements_to_device += table.num_rows * table.num_columns
        for level in (table.schema.pandas_metadata or {}).get("index_columns", ()):
            if isinstance(level, str) and level not in table.column_names:
                raise KeyError(f"None of [{level!r}] are in the columns")
        arrays = list(map(columns.as_uploaded, table.columns))
        return wrap(columns.from_arrow(pa.Table.from_arrays(arrays, schema=table.schema)))

    def __getattr__(self, name):
        if name != "_host" and name in self._host.columns:
            return self[name]
        return super().__getattr__(name)

    def __iter__(self):
        return iter(self._host)

    def __contains__(self, name):
        return name in self._host

    def __getitem__(self, key):
        return wrap(self._host[selector(key)])

    def __setitem__(self, name, values):
        """An array goes by position; a Series is aligned on the index."""
        host = self._host.copy(deep=False)
        host[name] = self._alignable(_column_data(values))
        self._hold(host)

    def __delitem__(self, name):
        del self._host[name]

    @property
    def columns(self):
        return self._host.columns

    @columns.setter
    def columns(self, names):
        self._host = wrap(self._host.set_axis(names, axis=1))._host

    @property
    def dtypes(self):
        return self._host.dtypes.map(_shown)

    @property
    def values(self):
        return self.to_cupy()

    def assign(self, **kwargs):
        result = self.copy(deep=False)
        for name, values in kwargs.items():
            result[name] = values(result) if callable(values) else values
        return result

    def insert(self, loc, column, value, *, nan_as_null=None):
        self._host.insert(loc, column, self._alignable(_column_data(value, nan_as_null)))
        self._hold(self._host)

    def scatter_by_map(self, map_index, map_size=None, keep_index=True):
        groups = np.asarray(unwrap(self[map_index] if isinstance(map_index, str) else map_index))
        parts = (self._host[groups == group] for group in range(map_size or groups.max() + 1))
        return [wrap(shuffled(part, ignore_index=not keep_index)) for part in parts]

    def items(self):
        return ((name, self[name]) for name in self)

    def to_cupy(self, dtype=None):
        values = np.column_stack([columns.as_array(self._host[name]) for name in self])
        return on_device(np.asarray(values, dtype, order="F"))

    def to_arrow(self, preserve_index=None):
        current().copied_to_host(self.size)
        return pa.Table.from_pandas(self._host, preserve_index=preserve_index)

    def to_csv(self, path_or_buf=None, *, sep=",", header=True, index=True):
        return self._host.to_csv(path_or_buf, sep=sep, header=header, index=index)

    def to_parquet(self, path, *, compression="snappy", index=None):
        self._host.to_parquet(path, compression=compression, index=index)

    def _astype(self, dtype, copy=None, errors="raise"):
        dtypes = dtype if isinstance(dtype, dict) else dict.fromkeys(self, dtype)
        result = self.copy(deep=False)
        for name, wanted in dtypes.items():
            result[name] = self[name].astype(wanted)
        return result

    def _merge(self, right, *args, **kwargs):
        if not isinstance(right, IndexedFrame):
            raise TypeError(f"Can only merge Series or DataFrame objects, not {type(right)}")
        how = args[0] if args else kwargs.get("how", "inner")
        left, right = (f._host if how == "inner" else f._maskable() for f in (self, right))
        result = left.merge(right, *args, **kwargs)
        on_index = kwargs.get("left_index") or kwargs.get("right_index")
        return wrap(result if kwargs.get("sort") else shuffled(result, ignore_index=not on_index))
