"""`dask_cudf`: the real dask.dataframe over stand-in partitions, with dask-cudf's dispatches."""

import functools
import glob
import pickle
from pathlib import Path
from unittest import mock

import dask.dataframe as dd
import numpy as np
import pandas as pd
import partd
from dask.dataframe import dispatch
from dask.dataframe.backends import (
    DataFrameBackendEntrypoint,
    PandasBackendEntrypoint,
    dataframe_creation_dispatch,
)
from dask.dataframe.dask_expr._backends import dataframe_creation_dispatch as expression_dispatch
from dask.dataframe.io.parquet.arrow import ArrowDatasetEngine
from dask.sizeof import sizeof
from dask.tokenize import normalize_token
from dask.utils import natural_sort_key

from . import cudf_frames as cudf
from . import cudf_functions, cudf_readers
from .cudf_base import wrap
from .surface import module, offer, offered

FRAMES = (cudf.DataFrame, cudf.Series, cudf.Index)


def _register_collection(partition_type):
    name = partition_type.__name__
    collection = type(name, (getattr(dd, name),), {"__module__": "dask_cudf"})
    offer(f"dask_cudf.{name}", collection)
    dispatch.get_parallel_type.register(partition_type, lambda _: collection)
    dd.get_collection_type.register(partition_type, lambda _: collection)


for _type in FRAMES:
    _register_collection(_type)

dispatch.meta_nonempty.register(FRAMES, lambda x: wrap(dispatch.meta_nonempty(x._host)))
dispatch.make_meta_dispatch.register(FRAMES, lambda x, index=None: x[:0].copy())
dispatch.tolist_dispatch.register(FRAMES, lambda x: x.to_pandas().tolist())
dispatch.categorical_dtype_dispatch.register(FRAMES, cudf.CategoricalDtype)
dispatch.is_categorical_dtype_dispatch.register(
    (*FRAMES, cudf.CategoricalDtype), lambda x: getattr(x, "dtype", x) == "category"
)
dispatch.from_pyarrow_table_dispatch.register(
    cudf.DataFrame, lambda meta, table, **_: meta.from_arrow(table)
)
dispatch.to_pyarrow_table_dispatch.register(
    cudf.DataFrame, lambda frame, preserve_index=None, **_: frame.to_arrow(preserve_index)
)
dispatch.pyarrow_schema_dispatch.register(
    cudf.DataFrame,
    lambda meta, preserve_index=None: dispatch.meta_nonempty(meta).to_arrow(preserve_index).schema,
)
PandasBackendEntrypoint.to_backend_dispatch().register(FRAMES, lambda x: x.to_pandas())
sizeof.register(FRAMES, lambda x: sizeof(x._host))
normalize_token.register(FRAMES, lambda x: ("cudf", normalize_token(x._host)))


@dispatch.concat_dispatch.register(FRAMES)
def _concat(dfs, axis=0, join="outer", ignore_index=False, **kwargs):
    if join != "outer" or kwargs.get("ignore_order"):
        raise NotImplementedError("dask-cudf has neither inner joins nor ignore_order here")
    return cudf_functions.concat(dfs, axis=axis, ignore_index=ignore_index)


@dispatch.hash_object_dispatch.register(FRAMES)
def _hash(frame, index=True, **kwargs):
    if isinstance(frame, cudf.Index):
        return cudf.Series(frame).hash_values()
    return (frame.reset_index() if index else frame).hash_values()


@dispatch.group_split_dispatch.register((cudf.DataFrame, cudf.Series))
def _group_split(frame, groups, count, ignore_index=False):
    parts = frame.scatter_by_map(groups.astype("int32"), count, keep_index=not ignore_index)
    return dict(enumerate(parts))


@dispatch.partd_encode_dispatch.register(cudf.DataFrame)
def _encode(_):
    return functools.partial(partd.Encode, pickle.dumps, pickle.loads, _join)


def _join(frames):
    return cudf_functions.concat(frames) if frames else cudf.DataFrame()


def _upload(partition):
    return partition if isinstance(partition, FRAMES) else cudf_functions.from_pandas(partition)


def _files(path):
    if isinstance(path, (list, tuple)):
        return [str(file) for file in path]
    pattern = str(Path(path, "[!._]*") if Path(path).is_dir() else path)
    if not (files := sorted(glob.glob(pattern), key=natural_sort_key)):  # noqa: PTH207
        raise FileNotFoundError(f"{path} resolved to no files")
    return files


def _read(file, reader, options):
    return reader(file, **options)


def _from_files(reader, path, options):
    return dd.from_map(_read, _files(path), args=[reader, options], enforce_metadata=False)


@offered("dask_cudf")
def read_parquet(path, columns=None, *, blocksize=None, split_row_groups=None, index=None):
    """A partition per file."""
    return _from_files(cudf_readers.read_parquet, path, {"columns": columns})


@offered("dask_cudf")
def read_csv(path, blocksize="default", **kwargs):
    """A partition per file."""
    return _from_files(cudf_readers.read_csv, path, kwargs)


@offered("dask_cudf")
def from_cudf(data, npartitions=None, chunksize=None, sort=True):
    return dd.from_pandas(data, npartitions=npartitions, chunksize=chunksize, sort=sort)


def distribute(host, partitions=3):
    """A result of cugraph.dask: unknown divisions, and an index that restarts in each part."""
    rows = np.array_split(np.arange(len(host)), partitions)
    parts = [wrap(host.iloc[part].reset_index(drop=True)) for part in rows]
    return dd.from_map(_upload, parts, meta=parts[0][:0], enforce_metadata=False)


class CudfBackendEntrypoint(DataFrameBackendEntrypoint):
    read_csv = staticmethod(read_csv)
    read_parquet = staticmethod(read_parquet)

    @staticmethod
    def to_backend(data):
        return data.map_partitions(_upload, meta=_upload(data._meta))


class CudfEngine(ArrowDatasetEngine):
    """Dask asks for this by name to write cuDF partitions."""

    @classmethod
    def initialize_write(cls, df, *args, **kwargs):
        return super().initialize_write(df.to_backend("pandas"), *args, **kwargs)

    @classmethod
    def write_partition(cls, df, *args, **kwargs):
        return super().write_partition(pd.DataFrame(df._host), *args, **kwargs)


offer("dask_cudf.io.parquet.CudfEngine", CudfEngine)
module("cudf.comm.serialize")  # distributed imports it, and then falls back on pickle


def choose_backend(exits):
    """Make "cudf" name this backend until `exits` is closed."""
    backend = {"cudf": CudfBackendEntrypoint()}
    for registry in (dataframe_creation_dispatch, expression_dispatch):
        exits.enter_context(mock.patch.dict(registry._lookup, backend))
