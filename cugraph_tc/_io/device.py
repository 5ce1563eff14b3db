"""Reading onto a GPU. cuDF parses what it can parse safely; the rest is uploaded from the host.

`cudf.read_csv` turns bad text into nulls, 1.9 into 1 and 007 into 7, wraps on overflow and ignores
surplus cells. So it gets only blocks in which a scan has found nothing but rows of plain numbers.
"""

from __future__ import annotations

import io
import re
from contextlib import nullcontext

import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import Frame, frame_library
from cugraph_tc._io.formats import columnar
from cugraph_tc._io.notes import note
from cugraph_tc._io.options import BLANKS
from cugraph_tc._io.parallel import in_parallel
from cugraph_tc._io.parts import Part
from cugraph_tc._io.plan import ReadPlan
from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.dialect import Dialect
from cugraph_tc._io.text.lines import LineBlock, block_matches, read_blocks
from cugraph_tc._io.text.records import SPREADSHEET_ERROR
from cugraph_tc._io.text.size_line import may_be_size_line
from cugraph_tc._io.text.top import read_top

UPLOAD_BYTES = 256 * 2**20

_INTEGER = r"(?:0|-?[1-9][0-9]{0,17})"
_DECIMAL = r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?"


def upload(table: pa.Table) -> Frame:
    """A cuDF frame. A column of a type that cuDF lacks gets the nearest one that it has."""
    columns = map(_for_cudf, table.column_names, table.columns)
    # cuDF joins the dictionaries of a column's chunks without changing their codes.
    table = pa.table(list(columns), names=table.column_names).unify_dictionaries()
    return frame_library(True).DataFrame.from_arrow(table)


def parse(plan: ReadPlan) -> Frame | None:
    """The frame by cuDF's own parsers, or None to leave the files and their faults to the host."""
    first = plan.parts[0]
    if plan.schema is not None:
        frames = []
        for part in plan.parts:
            if (frame := _parse_parquet(part, plan)) is None:
                return None
            frames.append(frame)
        return _joined(frames)
    if first.dialect is None or len(plan.parts) > 1 or first.keys or first.span is not None:
        return None
    with first.opened() as source:
        return _parse_text(source, first, first.dialect, plan)


def _joined(frames: list[Frame]) -> Frame:
    return frames[0] if len(frames) == 1 else frame_library(True).concat(frames, ignore_index=True)


def _nearest_type(dtype: pa.DataType) -> pa.DataType | None:
    """The type in which cuDF can hold the same values, or None if only their text will do."""
    types = pa.types
    if types.is_float16(dtype):
        return pa.float32()
    if types.is_date(dtype):
        return pa.timestamp("ms")
    if types.is_decimal(dtype):
        return pa.decimal128(dtype.precision, dtype.scale) if dtype.precision <= 38 else None
    if types.is_dictionary(dtype):
        values = _nearest_type(dtype.value_type)
        return dtype if values == dtype.value_type else values
    if types.is_list(dtype) or types.is_large_list(dtype) or types.is_fixed_size_list(dtype):
        if types.is_dictionary(dtype.value_type) or not (item := _nearest_type(dtype.value_type)):
            return None
        return dtype if types.is_list(dtype) and item == dtype.value_type else pa.list_(item)
    if types.is_struct(dtype):
        return dtype if all(_nearest_type(f.type) == f.type for f in dtype) else None
    plain = [types.is_integer, types.is_floating, types.is_boolean, types.is_null]
    plain += [types.is_timestamp, types.is_duration, types.is_string, types.is_large_string]
    return dtype if any(test(dtype) for test in plain) else None


def _for_cudf(name: str, column: pa.ChunkedArray) -> pa.ChunkedArray:
    if (dtype := _nearest_type(column.type)) is not None:
        return column if dtype == column.type else column.cast(dtype)
    if len(column):
        note(f"cuDF has no type for the column {name!r} ({column.type}), so it is loaded as text")
    if pa.types.is_time(column.type) or pa.types.is_decimal(column.type):
        return column.cast(pa.large_string())
    cells = [
        value.hex() if isinstance(value, bytes) else None if value is None else str(value)
        for value in column.to_pylist()
    ]
    return pa.chunked_array([cells], pa.large_string())


def _parse_parquet(part: Part, plan: ReadPlan) -> Frame | None:
    schema, stored, options = plan.schema, part.schema, part.options
    assert schema is not None and stored is not None
    # cuDF takes a path for a glob, and cannot tell columns of one name apart.
    if not part.can_be_cut or re.search(r"[*?[]", part.file) or not part.has_rows:
        return None
    if len(set(stored.names)) < len(stored):
        return None
    fields = {
        name: stored.field(at)
        for name, at in part.columns.items()
        if at < len(stored) and name in schema.names
    }
    for name, field in fields.items():
        dtype = field.type
        # cuDF reads a categorical column as its values, and drops a time zone.
        changes = pa.types.is_dictionary(dtype) or getattr(dtype, "tz", None) is not None
        if changes or not dtype == schema.field(name).type == _nearest_type(dtype):
            return None
    levels = (stored.pandas_metadata or {}).get("index_columns", [])
    if not fields or any(isinstance(level, str) for level in levels):
        return None

    cudf = frame_library(True)
    names = [field.name for field in fields.values()]
    groups = range(len(part.group_rows)) if part.span is None else part.span
    columnar.check_size(part, names, groups)
    is_url = remote.is_url(part.file)
    try:
        with remote.storage_errors(part.file, options.storage_options) if is_url else nullcontext():
            found = cudf.read_parquet(
                part.file,
                columns=names,
                row_groups=None if part.span is None else list(groups),
                storage_options=options.storage_options if is_url else None,
                use_pandas_metadata=False,
                # Without this, cuDF would add the keys in the folders' names by its own rules.
                dataset_kwargs={"format": "parquet", "partitioning": None},
            ).reset_index(drop=True)
    except (RuntimeError, ValueError, OSError, InputError):
        return None
    if set(found.columns) != set(names):
        return None
    columns = {name: found[field.name] for name, field in fields.items()}
    if others := [field for field in schema if field.name not in fields]:
        added = upload(columnar.read_part(part, plan.columns, pa.schema(others)))
        columns |= {field.name: added[field.name] for field in others}
    frame = cudf.DataFrame({name: columns[name] for name in schema.names})
    return (
        None
        if any(frame[name].null_count for name in plan.columns.ids if name in columns)
        else frame
    )


def _parse_text(source: Source, part: Part, dialect: Dialect, plan: ReadPlan) -> Frame | None:
    if dialect.bipartite or dialect.notes or part.options.id_type == "text":
        return None
    top = read_top(source, part.options)
    if any(SPREADSHEET_ERROR.match(text) for _, text in top.preamble):
        return None
    first_line = max(dialect.first_line, top.first_line)
    lines = [line.rstrip("\r\n") for line in top.lines[first_line - top.first_line :]]
    if not lines:
        return None
    separator = "\t" if dialect.separator == BLANKS and "\t" in lines[0] else dialect.separator
    rows = [line.split(separator) for line in lines]
    if separator not in " \t,;|" or any(len(row) != len(dialect.names) for row in rows):
        return None
    exact = {*plan.columns.ids, *plan.columns.never_floats}
    exact_positions = {at for name, at in part.columns.items() if name in exact}
    are_integers = [
        at in exact_positions or all(re.fullmatch(_INTEGER, row[at]) for row in rows)
        for at in range(len(dialect.names))
    ]
    row = rf"\x{ord(separator):02x}".join(_INTEGER if whole else _DECIMAL for whole in are_integers)

    def checked(block: LineBlock) -> bytes | None:
        data = block.data.replace(b"\r\n", b"\n") if b"\r" in block.data else block.data
        return data if block_matches(data, rf"\A(?:{row}\n)*\z") else None

    cudf = frame_library(True)
    dtypes = {str(at): "int64" if whole else "float64" for at, whole in enumerate(are_integers)}

    def parsed(text: io.BytesIO) -> Frame:
        text.seek(0)
        found = cudf.read_csv(text, sep=separator, header=None, names=list(dtypes), dtype=dtypes)
        return cudf.DataFrame({name: found[str(at)] for name, at in part.columns.items()})

    frames, pending = [], io.BytesIO()
    for data in in_parallel(checked, read_blocks(source, part.options, first_line)):
        if data is None:
            return None
        if pending.tell() >= UPLOAD_BYTES:
            frames.append(parsed(pending))
            pending = io.BytesIO()
        pending.write(data)
    frame = _joined([*frames, parsed(pending)])
    return None if may_be_size_line(rows[0], len(frame) - 1) else frame
