"""`cudf.read_csv` and `read_parquet`, as forgiving of bad input as the real ones."""

import io
import re
from contextlib import nullcontext
from pathlib import Path

import fsspec
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from .cudf_base import wrap
from .cudf_columns import from_arrow
from .surface import offered

CODECS = {".gz": "gzip", ".bz2": "bz2", ".zst": "zstd"}
NUMBER = re.compile(r"([-+]?)(\d*)(\.\d*)?([eE][-+]?\d+)?")


def _bytes_of(source, compression):
    if hasattr(source, "read"):
        data = source.read()
        data = data.encode() if isinstance(data, str) else data
    elif isinstance(source, bytes):
        data = source
    else:
        data = Path(source).read_bytes()
        if compression == "infer":
            suffix = Path(source).suffix
            compression = CODECS.get(suffix, "xz" if suffix == ".xz" else None)
    if compression not in (None, "infer", *CODECS.values()):
        raise NotImplementedError(f"{compression} compression is not supported")
    if compression in CODECS.values():
        data = pa.CompressedInputStream(pa.BufferReader(data), compression).read()
    return data.removeprefix(b"\xef\xbb\xbf")


def _lenient_integer(text):
    """Bad text is a null, a fraction is cut off, and too large a value wraps."""
    match = NUMBER.fullmatch(text.strip()) if isinstance(text, str) else None
    if not match or not match[2]:
        return None
    return int(match[1] + match[2]) % 2**64


def _parse(texts, dtype):
    dtype = pd.api.types.pandas_dtype(dtype)
    if dtype.kind == "f":
        return pd.to_numeric(texts, errors="coerce").astype(dtype)
    if dtype.kind not in "iu":
        return texts.astype("str" if dtype.kind == "U" else dtype)
    arrow_type = pa.from_numpy_dtype(getattr(dtype, "numpy_dtype", dtype))
    try:
        values = pc.cast(pa.array(texts), arrow_type)
    except pa.ArrowInvalid:
        values = pa.array(map(_lenient_integer, texts), pa.uint64()).cast(arrow_type, safe=False)
    return from_arrow(values).set_axis(texts.index)


@offered("cudf")
def read_csv(
    filepath_or_buffer,
    sep=",",
    *,
    delimiter=None,
    header="infer",
    names=None,
    usecols=None,
    dtype=None,
    skiprows=0,
    nrows=None,
    compression="infer",
    comment=None,
    index_col=None,
    lineterminator="\n",
    skipinitialspace=False,
    na_values=None,
    keep_default_na=True,
    na_filter=True,
    skip_blank_lines=True,
    decimal=".",
    quotechar='"',
    quoting=0,
    doublequote=True,
):
    sep = delimiter or sep
    if any(len(mark) != 1 for mark in (sep, comment or "#", decimal, quotechar, lineterminator)):
        raise ValueError("only single character unicode strings can be converted to Py_UCS4")
    data = _bytes_of(filepath_or_buffer, compression).replace(lineterminator.encode(), b"\n")
    data = b"".join(data.split(b"\n", skiprows)[skiprows:])
    if comment:  # Only whole lines are comments.
        data = re.sub(rb"(?m)^" + re.escape(comment.encode()) + rb".*\n?", b"", data)
    options = {
        "sep": sep,
        "header": header,
        "names": names,
        "index_col": False,
        "nrows": nrows,
        "skipinitialspace": skipinitialspace,
        "na_values": na_values,
        "keep_default_na": keep_default_na,
        "na_filter": na_filter,
        "skip_blank_lines": skip_blank_lines,
        "decimal": decimal,
        "quotechar": quotechar,
        "quoting": quoting,
        "doublequote": doublequote,
    }
    if not data.strip() and names is None:
        return wrap(pd.DataFrame())
    # The first row sets the width: later rows lose their extra fields, silently.
    found = list(pd.read_csv(io.BytesIO(data), **options | {"nrows": 1}).columns)
    if isinstance(dtype, (list, tuple)):
        dtype = dict(zip(found, dtype, strict=False))
    dtypes = dtype if isinstance(dtype, dict) else dict.fromkeys(found if dtype else (), dtype)
    frame = pd.read_csv(
        io.BytesIO(data),
        usecols=usecols or (lambda name: True),
        dtype=dict.fromkeys(dtypes, "str"),
        dtype_backend="pyarrow",
        **options,
    )
    for name, column in frame.items():
        if name in dtypes:
            is_float = pd.api.types.pandas_dtype(dtypes[name]).kind == "f"
            texts = column.str.replace(decimal, ".") if is_float else column
            frame[name] = _parse(texts, dtypes[name])
        elif column.dtype.kind not in "iubf":
            frame[name] = _parse(column.astype("str"), np.int8 if column.isna().all() else "str")
    if index_col not in (None, False):
        frame = frame.set_index(
            frame.columns[index_col] if isinstance(index_col, int) else index_col
        )
    return wrap(frame)


def _parquet_table(source, row_groups, storage_options):
    if isinstance(source, list):
        return pq.read_table([str(path) for path in source])
    if isinstance(source, (str, Path)) and Path(source).is_dir():
        return pq.read_table(source)
    is_path = isinstance(source, (str, Path))
    with (
        fsspec.open(str(source), **storage_options or {})
        if is_path
        else nullcontext(source) as stream
    ):
        file = pq.ParquetFile(stream)
        groups = range(file.num_row_groups) if row_groups is None else row_groups
        return file.read_row_groups(groups)


@offered("cudf")
def read_parquet(
    filepath_or_buffer,
    *,
    columns=None,
    storage_options=None,
    row_groups=None,
    use_pandas_metadata=True,
    dataset_kwargs=None,
):
    table = _parquet_table(filepath_or_buffer, row_groups, storage_options)
    if columns is not None:
        stored_index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        table = table.select([n for n in table.column_names if n in [*columns, *stored_index]])
    for position, field in enumerate(table.schema):
        if pa.types.is_dictionary(field.type):  # libcudf reads the values of a categorical
            table = table.set_column(
                position, field.name, table[position].cast(field.type.value_type)
            )
    frame = from_arrow(table if use_pandas_metadata else table.replace_schema_metadata())
    if columns is not None:  # A missing column is left out, silently.
        frame = frame[[name for name in columns if name in frame]]
    return wrap(frame)
