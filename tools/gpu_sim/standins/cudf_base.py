"""What cuDF's objects share: a pandas object behind a wall, and calls passed through it."""

import operator

import numpy as np
import pandas as pd

from . import cudf_columns as columns
from .cupy_array import ndarray, on_device
from .recorder import current
from .surface import entries, module, not_offered

HOST_FRAMES = (pd.DataFrame, pd.Series, pd.Index)
OPERATORS = ("add", "and", "floordiv", "mod", "mul", "or", "pow", "sub", "truediv", "xor")
COMPARISONS = ("eq", "ge", "gt", "le", "lt", "ne")


def wrap(host):
    """What cuDF would return in place of a result from pandas."""
    cudf = module("cudf")
    if isinstance(host, tuple):
        return tuple(map(wrap, host))
    if isinstance(host, np.ndarray):
        return on_device(host)
    if not isinstance(host, HOST_FRAMES):
        if host is not None:
            current().copied_to_host(1)
        return host
    kinds = ("DataFrame", "Series", "RangeIndex", "MultiIndex", "Index")
    kind = next(kind for kind in kinds if isinstance(host, getattr(pd, kind)))
    frame = object.__new__(getattr(cudf, kind))
    frame._hold(host)
    return frame


def unwrap(value):
    """The host object behind an argument. pandas objects are refused: they would be uploads."""
    if isinstance(value, (Frame, ndarray)):
        return value._host
    if isinstance(value, (pd.DataFrame, pd.Series)):
        raise TypeError(f"expected a cuDF object, got {type(value)}; use cudf.from_pandas")
    if type(value) in (list, tuple):
        return type(value)(map(unwrap, value))
    if isinstance(value, dict):
        return {key: unwrap(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        current().elements_to_device += value.size
    return getattr(value, "_pandas_dtype", value)


def shuffled(host, ignore_index=False):
    host = host.take(current().random.permutation(len(host)))
    return host.reset_index(drop=True) if ignore_index else host


def with_methods(table):
    """Give a class the listed methods, unless it has its own. Each goes through `_forward`."""

    def add(cls, entry):
        def method(self, *args, **kwargs):
            entry.bind(args, kwargs)
            special = getattr(type(self), f"_{entry.name}", None)
            if special:
                return special(self, *args, **kwargs)
            return self._forward(entry.name, unwrap(args), unwrap(kwargs))

        method.entry = entry
        setattr(cls, entry.name, method)

    def decorate(cls):
        for entry in entries(table):
            add(cls, entry)
        return cls

    return decorate


class Wall:
    @classmethod
    def _of(cls, host):
        wall = object.__new__(cls)
        wall._host = host
        return wall

    def __getattr__(self, name):
        raise not_offered(f"cudf.{type(self).__name__}.{name}")

    def _forward(self, name, args, kwargs):
        return wrap(getattr(self._host, name)(*args, **kwargs))


class Frame(Wall):
    __array_priority__ = 1000
    __hash__ = None

    def _hold(self, host):
        if isinstance(host, pd.DataFrame) and host.columns.has_duplicates:
            raise ValueError("Duplicate column names are not allowed")
        object.__setattr__(self, "_host", columns.map_columns(columns.settled, host))

    def _maskable(self):
        return columns.map_columns(columns.maskable, self._host)

    def __len__(self):
        return len(self._host)

    def __array__(self, dtype=None, copy=None):
        raise TypeError(
            "Implicit conversion to a host NumPy array via __array__ is not allowed. "
            "To explicitly construct a GPU matrix, consider using .to_cupy(). "
            "To explicitly construct a host matrix, consider using .to_numpy()."
        )

    def __array_ufunc__(self, function, method, *args, **kwargs):
        return wrap(getattr(function, method)(*unwrap(args), **kwargs))

    def __bool__(self):
        raise ValueError(f"The truth value of a {type(self).__name__} is ambiguous.")

    def __repr__(self):
        return repr(self._host)

    def __reduce__(self):
        return wrap, (self._host,)

    def __invert__(self):
        return wrap(~self._host)

    def __neg__(self):
        return wrap(-self._host)

    def __abs__(self):
        return wrap(abs(self._host))

    def to_pandas(self, *, nullable=False, arrow_type=False):
        current().copied_to_host(self._host.size)
        if nullable or arrow_type:
            backend = "pyarrow" if arrow_type else "numpy_nullable"
            return self._host.convert_dtypes(convert_integer=False, dtype_backend=backend)
        return columns.map_columns(columns.to_host, self._host).copy()

    def to_numpy(self, dtype=None):
        return self.to_pandas().to_numpy(dtype, copy=True)


def _add_operator(name, reflected):
    function = getattr(operator, f"__{name}__")

    def apply(*sides):
        result = function(*unwrap(sides))
        # Comparing a column of one of pandas' Arrow dtypes gives `bool[pyarrow]`, as in pandas.
        if any(isinstance(getattr(side, "dtype", None), pd.ArrowDtype) for side in sides):
            result = columns.keeping_arrow_dtype(result)
        return wrap(result)

    setattr(Frame, f"__{name}__", apply)
    if reflected:
        setattr(Frame, f"__r{name}__", lambda self, other: apply(other, self))


for _name in OPERATORS + COMPARISONS:
    _add_operator(_name, reflected=_name in OPERATORS)
for _name in ("empty", "ndim", "shape", "size"):
    setattr(Frame, _name, property(lambda self, name=_name: getattr(self._host, name)))


def selector(key):
    """An index, mask or slice for pandas. A null in a mask selects nothing."""
    if isinstance(key, tuple):
        return tuple(map(selector, key))
    key = unwrap(key)
    if isinstance(key, (pd.Series, np.ndarray)) and key.dtype.kind == "b":
        current().host_waits += 1
        return key.fillna(False).to_numpy(bool) if isinstance(key, pd.Series) else key
    return key


class Indexer:
    def __init__(self, host_indexer):
        self._host_indexer = host_indexer

    def __getitem__(self, key):
        return wrap(self._host_indexer[selector(key)])


class IndexedFrame(Frame):
    @property
    def index(self):
        return wrap(self._host.index)

    @index.setter
    def index(self, index):
        self._host.index = unwrap(index)

    @property
    def iloc(self):
        return Indexer(self._host.iloc)

    @property
    def loc(self):
        return Indexer(self._host.loc)

    @property
    def attrs(self):
        return self._host.attrs

    @attrs.setter
    def attrs(self, value):
        self._host.attrs = value

    @property
    def _constructor(self):
        return type(self)

    @property
    def _constructor_sliced(self):
        return module("cudf").Series

    def hash_values(self, method="murmur3", seed=None):
        """Unlike pandas' hash, and different for each width of integer."""
        frame = pd.DataFrame(self._host)
        widths = sum(getattr(dtype, "itemsize", 0) for dtype in frame.dtypes)
        hashes = pd.util.hash_pandas_object(frame, index=False).to_numpy()
        hashes = pd.util.hash_array(hashes + np.uint64(widths + (seed or 0)))
        dtype = "uint64" if method == "xxhash64" else "uint32"
        return wrap(pd.Series(hashes.astype(dtype), self._host.index))

    def pipe(self, func, *args, **kwargs):
        return func(self, *args, **kwargs)

    def groupby(self, by=None, *, level=None, as_index=True, sort=False, dropna=True, **kwargs):
        groups = self._host.groupby(
            unwrap(by), level=level, as_index=as_index, sort=sort, dropna=dropna, **kwargs
        )
        return module("cudf.core.groupby.groupby").GroupBy._of(groups)

    def _reindex(self, *args, **kwargs):
        return wrap(self._maskable().reindex(*unwrap(args), **unwrap(kwargs)))

    def _sort_values(self, *args, **kwargs):
        return self._forward("sort_values", args, kwargs | {"kind": "stable"})
