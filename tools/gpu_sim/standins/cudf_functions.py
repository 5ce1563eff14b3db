"""The functions of `cudf`, and the proxies of `cudf.pandas`."""

import pandas as pd

from . import cudf_columns as columns
from .cudf_base import HOST_FRAMES, Frame, wrap
from .recorder import current
from .surface import offer, offered

offer("cudf.__version__", "26.02.00")
offer("cudf.NA", pd.NA)


@offered("cudf")
def from_pandas(obj, nan_as_null=None):
    if not isinstance(obj, HOST_FRAMES):
        raise TypeError(f"from_pandas unsupported for object of type {type(obj).__name__}")
    current().elements_to_device += obj.size
    host = columns.map_columns(columns.keeping_arrow_dtype, obj.copy())
    return wrap(host if nan_as_null is False else columns.map_columns(columns.nans_to_nulls, host))


def _kind_of_values(dtype):
    dtype = dtype.categories.dtype if isinstance(dtype, pd.CategoricalDtype) else dtype
    return "number" if dtype.kind in "iuf" else dtype.kind


@offered("cudf")
def concat(objs, axis=0, join="outer", ignore_index=False, *, sort=None):
    objs = list(objs)
    if not all(isinstance(obj, Frame) for obj in objs):
        raise TypeError("cannot concatenate objects that are not cuDF's")
    hosts = [obj._host for obj in objs]
    if hosts and isinstance(hosts[0], pd.Index):
        return wrap(hosts[0].append(hosts[1:]))
    if axis == 0 and all(isinstance(host, pd.Series) for host in hosts):
        if len({_kind_of_values(host.dtype) for host in hosts if len(host)}) > 1:
            raise TypeError("cudf does not support mixed types, please type-cast both series")
        if len({isinstance(host.dtype, pd.CategoricalDtype) for host in hosts}) > 1:
            raise TypeError("cudf does not support mixed types, please type-cast both series")
        if hosts[0].dtype == "category" and any(host.dtype != hosts[0].dtype for host in hosts):
            raise TypeError("cuDF would read the merged codes with the first Series' categories")
    return wrap(pd.concat(hosts, axis=axis, join=join, ignore_index=ignore_index, sort=bool(sort)))


@offered("cudf.api.types")
def is_string_dtype(obj):
    dtype = getattr(obj, "dtype", obj)
    return dtype != "category" and pd.api.types.is_string_dtype(dtype)


class _Proxy:
    """As under `cudf.pandas`: an instance of pandas' class and not of cuDF's."""

    @property
    def _constructor(self):
        return type(self)

    def as_cpu_object(self):
        current().copied_to_host(self.size)
        return self._plain(self)

    def as_gpu_object(self):
        return wrap(self._plain(self))

    def to_numpy(self, *args, **kwargs):
        return self.as_cpu_object().to_numpy(*args, **kwargs)


class ProxySeries(_Proxy, pd.Series):
    _plain = pd.Series


class ProxyDataFrame(_Proxy, pd.DataFrame):
    _plain = pd.DataFrame
    _constructor_sliced = ProxySeries


@offered("cudf.pandas")
def is_proxy_object(obj):
    return isinstance(obj, _Proxy)


@offered("cudf.pandas")
def as_proxy_object(obj):
    host = obj._host if isinstance(obj, Frame) else obj
    if isinstance(host, pd.DataFrame):
        return ProxyDataFrame(host)
    return ProxySeries(host) if isinstance(host, pd.Series) else obj
