"""Parquet and Arrow files, whose columns keep their types. An Arrow file is one row group."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from cugraph_tc._arrays import Int64Array
from cugraph_tc._errors import InputError
from cugraph_tc._io.columns import ResultColumns
from cugraph_tc._io.formats import parquet_size
from cugraph_tc._io.parts import Part
from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.source import Source, Stream, refusing_damage, seekable
from cugraph_tc._io.text.cells import narrowed

_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"
_CAST_ERRORS = (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError)
_LONGEST_SAMPLED_TEXT = 256
_ONE_SCHEMA = "write all parts with one schema, or for ids set id_type="


def inspect(part: Part, source: Source) -> Part:
    """The part with the columns and the numbers of rows that its file declares."""
    with _random_access(source) as stream:
        if part.format == "parquet":
            file = parquet.ParquetFile(stream)
            schema, metadata = file.schema_arrow, file.metadata
            rows = [metadata.row_group(at).num_rows for at in range(metadata.num_row_groups)]
        else:
            schema = _open_arrow(stream, []).schema
            rows = [len(_read_arrow(stream, part, [0]))] if len(schema) else []
    names = [None if name.startswith("__index_level_") else name for name in schema.names]
    return replace(
        part,
        schema=schema,
        stored_names=tuple(names),
        group_rows=tuple(rows),
        has_rows=any(rows),
        can_be_cut=part.format == "parquet" and source.path is not None,
    )


def common_schema(parts: Sequence[Part], columns: ResultColumns) -> pa.Schema:
    """The types that hold the columns of all parts."""
    types: dict[str, pa.DataType] = {}
    keys: dict[str, list[str | None]] = {}
    for part in parts:
        for name, position in part.columns.items():
            if position >= len(part.stored_names):
                keys.setdefault(name, []).append(part.key_at(position))
                types.setdefault(name, pa.null())
                continue
            own = _without_views(_stored(part).field(position).type)
            if name in columns.ids and part.options.id_type == "text":
                own = pa.large_string()
            elif name in columns.ids and part.options.id_type == "integer":
                own = own if pa.types.is_integer(own) else pa.int64()
            try:
                types[name] = _common_type(types.get(name, own), own)
            except _CAST_ERRORS:
                raise InputError(
                    f"{part.name}: the column {name!r} is {own} here and {types[name]} in earlier "
                    f"parts; {_ONE_SCHEMA}"
                ) from None
    other_end = dict(
        zip(
            columns.sources + columns.destinations,
            columns.destinations + columns.sources,
            strict=True,
        )
    )
    for name, values in keys.items():
        if types[name] == pa.null():
            # A folder's name has no type, so an id takes that of the other end.
            other = _decoded(types.get(other_end.get(name, name), pa.null()))
            own = narrowed(pa.array(values, pa.string())).type
            types[name] = other if other != pa.null() and not pa.types.is_integer(other) else own
    return pa.schema(types)


def read_part(part: Part, columns: ResultColumns, schema: pa.Schema) -> pa.Table:
    groups = range(len(part.group_rows)) if part.span is None else part.span
    row_count = sum(part.group_rows[group] for group in groups)
    wanted = {part.columns[name] for name in schema.names if name in part.columns}
    stored = sorted(wanted & set(range(len(part.stored_names))))
    found = dict(zip(stored, _read_columns(part, stored, groups), strict=True))
    arrays = []
    for field in schema:
        position = part.columns.get(field.name)
        if position is None:
            column = pa.nulls(row_count, field.type)
        elif position in found:
            column = found[position]
        else:
            column = pa.repeat(pa.scalar(part.key_at(position), pa.string()), row_count)
        if field.name in columns.ids and column.null_count:
            row = sum(part.group_rows[: groups.start]) + pc.index(column.is_null(), True).as_py()
            raise InputError(
                f"{part.name}, row {row} (from 0): the {field.name} id is null; fill or drop "
                "such rows"
            )
        arrays.append(_cast(column, field, part, is_id=field.name in columns.ids))
    return pa.Table.from_arrays(arrays, schema=schema)


def sample_column(part: Part, position: int, groups: Sequence[int], rows: Int64Array) -> pa.Array:
    """Some rows of one column, which are counted over these row groups."""
    field = _stored(part).field(position)
    if pa.types.is_nested(field.type):
        return pa.nulls(len(rows))
    if part.format == "parquet":
        with part.opened() as source, _random_access(source) as stream:
            if not parquet_size.fits(stream, part, [field.name], groups):
                # The job may not need this column, so its long text stays in a dictionary.
                file = parquet.ParquetFile(stream, read_dictionary=[field.name])
                return _shortened(file.read_row_groups(groups, [field.name])[0].take(rows))
    (column,) = _read_columns(part, [position], groups)
    if part.source is not None and len(column) == sum(part.group_rows):
        part.decoded[position] = column
    return column.cast(_without_views(column.type)).take(rows).combine_chunks()


def _stored(part: Part) -> pa.Schema:
    assert part.schema is not None, "`inspect` gives every typed part its schema"
    return part.schema


def _shortened(column: pa.ChunkedArray) -> pa.Array:
    """A dictionary column decoded, with only the start of each value."""
    values = column.combine_chunks()
    if not pa.types.is_dictionary(values.type):
        return values
    is_text = values.type.value_type in (pa.string(), pa.large_string())
    cut = pc.utf8_slice_codeunits if is_text else pc.binary_slice
    return cut(values.dictionary, 0, _LONGEST_SAMPLED_TEXT).take(values.indices)


def check_size(part: Part, names: list[str], groups: Sequence[int]) -> None:
    """Refuse columns of a Parquet file that would decode to more than the limit."""
    with part.opened() as source, _random_access(source) as stream:
        _check_size(stream, part, names, groups)


def _check_size(stream: Stream, part: Part, names: list[str], groups: Sequence[int]) -> None:
    if not parquet_size.fits(stream, part, names, groups):
        raise part.options.too_large(part.packed_size, part.name)


@contextmanager
def _random_access(source: Source) -> Iterator[Stream]:
    with ExitStack() as stack, refusing_damage(source.name, pa.ArrowException, ValueError):
        is_local = source.path is not None and not remote.is_url(source.path)
        yield stack.enter_context(
            pa.OSFile(source.path) if is_local else seekable(source, stack).open()
        )


def _read_columns(part: Part, positions: list[int], groups: Sequence[int]) -> list[pa.ChunkedArray]:
    """The columns at some ascending positions."""
    names = _stored(part).names
    found = dict(part.decoded)
    missing = [position for position in positions if position not in found]
    if not missing:
        return [found[position] for position in positions]
    with part.opened() as source, _random_access(source) as stream:
        if part.format == "arrow":
            table = _read_arrow(stream, part, missing)
            table.validate(full=True)
        else:
            _check_size(stream, part, [names[position] for position in positions], groups)
            file = parquet.ParquetFile(stream)
            wanted = [names[position] for position in missing]
            # Columns are asked for by name, and "a" also asks for "a.b".
            table = file.read_row_groups(groups, wanted)
            if table.column_names != wanted or len(set(names)) < len(names):
                _check_size(stream, part, names, groups)
                table = file.read_row_groups(groups).select(missing)
    found |= zip(missing, table.columns, strict=True)
    return [found[position] for position in positions]


def _open_arrow(stream: Stream, positions: list[int]) -> pa.ipc.RecordBatchFileReader:
    """A reader of a file or of a stream. With no positions it gives all columns."""
    options = pa.ipc.IpcReadOptions(included_fields=positions)
    stream.seek(0)
    if stream.read(6) == b"ARROW1":
        stream.seek(0)
        return pa.ipc.open_file(stream, options=options)
    stream.seek(-len(_END_OF_STREAM), 2)
    if stream.read(len(_END_OF_STREAM)) != _END_OF_STREAM:
        raise EOFError("the Arrow stream has no end marker")
    stream.seek(0)
    return pa.ipc.open_stream(stream, options=options)


def _read_arrow(stream: Stream, part: Part, positions: list[int]) -> pa.Table:
    batches = reader = _open_arrow(stream, positions)
    if isinstance(reader, pa.ipc.RecordBatchFileReader):
        batches = map(reader.get_batch, range(reader.num_record_batches))
    read, size = [], 0
    for batch in batches:
        size += batch.get_total_buffer_size()
        part.options.check_unpacked(size, part.packed_size, part.name)
        read.append(batch)
    return pa.Table.from_batches(read, reader.schema)


def _without_views(dtype: pa.DataType) -> pa.DataType:
    """Polars writes views of strings, which few of Arrow's kernels take."""
    plain = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}
    if pa.types.is_dictionary(dtype) and dtype.value_type == pa.string_view():
        return pa.dictionary(pa.int32(), pa.large_string(), dtype.ordered)
    return next((new for view, new in plain.items() if dtype == view), dtype)


def _decoded(dtype: pa.DataType) -> pa.DataType:
    return dtype.value_type if pa.types.is_dictionary(dtype) else dtype


def _common_type(first: pa.DataType, second: pa.DataType) -> pa.DataType:
    if first == second:
        return first
    schemas = [pa.schema({"column": _decoded(dtype)}) for dtype in (first, second)]
    return pa.unify_schemas(schemas, promote_options="permissive").field(0).type


def _cast(column: pa.ChunkedArray, field: pa.Field, part: Part, is_id: bool) -> pa.ChunkedArray:
    """The cast is checked, so no id changes by it."""
    try:
        if column.type != field.type:
            column = column.cast(_without_views(column.type)).cast(field.type)
    except _CAST_ERRORS as error:
        is_asked = is_id and part.options.id_type != "auto"
        raise InputError(
            f"{part.name}: the column {field.name!r} does not fit the type {field.type} ({error}); "
            + ("mend the ids, or drop id_type=" if is_asked else _ONE_SCHEMA)
        ) from error
    return column
