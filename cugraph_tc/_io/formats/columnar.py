"""Parquet and Arrow files, whose columns keep their types."""

from contextlib import ExitStack
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.sources.unpack import Source, refusing_damage, seekable
from cugraph_tc._io.text.dialect import choose_ids, other_columns

_BYTES_PER_EDGE = 16
_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"


def read_columnar(source: Source, kind: str, options: ReadOptions) -> Any:
    with ExitStack() as stack, refusing_damage(source.name, pa.ArrowException, ValueError):
        opened = pa.OSFile(source.path) if source.path else seekable(source, stack).open()
        stream = stack.enter_context(opened)
        if kind == "parquet":
            table = open_parquet(stream, source, options).read()
        else:
            table = _read_arrow(stream, source, options)
            table.validate(full=True)
        columns = result_columns(table.schema, options, source.name)
    table = pa.table(
        {name: _without_views(table.column(position)) for position, name in columns.items()}
    )
    for name in ("src", "dst"):
        if table[name].null_count:
            row = pc.index(table[name].is_null(), True).as_py()
            raise InputError(
                f"{source.name}, row {row} (from 0): the {name} id is null; fill or drop such rows"
            )
    if options.id_type != "auto":
        table = _with_id_type(table, options.id_type, source.name)
    return table


def open_parquet(stream: Any, source: Source, options: ReadOptions) -> Any:
    from pyarrow import parquet

    file = parquet.ParquetFile(stream)
    groups = [file.metadata.row_group(at) for at in range(file.metadata.num_row_groups)]
    size = sum(max(group.total_byte_size, group.num_rows * _BYTES_PER_EDGE) for group in groups)
    options.check_unpacked(size, source.packed_size, source.name)
    return file


def result_columns(schema: Any, options: ReadOptions, file: str) -> dict[int, str]:
    """The position in the file of each column of the result, with its name there."""
    index = [name for name in (schema.pandas_metadata or {}).get("index_columns", []) if name]
    names = [None if name.startswith("__index_level_") else name for name in schema.names]
    # pandas stores its index last, but a named index of two levels is the pair of ids.
    levels = [name for name in index if isinstance(name, str) and name in names]
    if len(levels) == 2 and len(names) < 4 and not options.columns_chosen:
        ids = names.index(levels[0]), names.index(levels[1])
    else:
        ids = choose_ids(names, options, file)
    return {ids[0]: "src", ids[1]: "dst", **other_columns(names, ids)}


def join_parts(tables: list[tuple[str, Any]]) -> Any:
    """One table from the parts, with types widened only where no id changes by it."""
    filled = [(file, table) for file, table in tables if len(table)] or tables[:1]
    first_file, first = filled[0]
    for file, table in filled:
        if set(table.column_names) != set(first.column_names):
            raise InputError(
                f"{file}: its columns {table.column_names} are not those of {first_file}, "
                f"{first.column_names}; give a glob that matches only the parts of one graph"
            )
    parts = [table for _, table in filled]
    for field in first.schema:
        if any(part.schema.field(field.name).type != field.type for part in parts):
            parts = [_decoded(part, field.name) for part in parts]
    try:
        return pa.concat_tables(parts, promote_options="permissive")
    except (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError) as error:
        file = next(file for file, table in filled if table.schema != first.schema)
        raise InputError(
            f"{file}: its types do not go with those of {first_file} ({error}); write all parts "
            "with one schema, or for ids set id_type="
        ) from error


def _without_views(column: Any) -> Any:
    """Polars writes string views, which few of Arrow's kernels take."""
    if column.type == pa.string_view():
        return column.cast(pa.large_string())
    if pa.types.is_dictionary(column.type) and column.type.value_type == pa.string_view():
        return column.cast(pa.dictionary(pa.int32(), pa.large_string(), column.type.ordered))
    return column


def _decoded(table: Any, name: str) -> Any:
    column = table[name]
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    return table.set_column(table.column_names.index(name), name, column)


def _read_arrow(stream: Any, source: Source, options: ReadOptions) -> Any:
    is_file = stream.read(6) == b"ARROW1"
    stream.seek(0)
    if is_file:
        reader = pa.ipc.open_file(stream)
        batches = (reader.get_batch(at) for at in range(reader.num_record_batches))
    else:
        stream.seek(-len(_END_OF_STREAM), 2)
        if stream.read(len(_END_OF_STREAM)) != _END_OF_STREAM:
            raise EOFError("the Arrow stream has no end marker")
        stream.seek(0)
        batches = reader = pa.ipc.open_stream(stream)
    kept, size = [], 0
    for batch in batches:
        size += batch.get_total_buffer_size()
        options.check_unpacked(size, source.packed_size, source.name)
        kept.append(batch)
    return pa.Table.from_batches(kept, reader.schema)


def _with_id_type(table: Any, id_type: str, file: str) -> Any:
    dtype = pa.large_string() if id_type == "text" else pa.int64()
    for position, name in enumerate(("src", "dst")):
        if id_type == "text" or not pa.types.is_integer(table[name].type):
            try:
                table = table.set_column(position, name, table[name].cast(dtype))
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
                raise InputError(f"{file}: {error}; mend the ids, or drop id_type=") from error
    return table
