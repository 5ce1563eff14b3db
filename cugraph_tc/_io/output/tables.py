"""Tables out: CSV on standard output, or a file that is written whole or not at all."""

from __future__ import annotations

import itertools
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePosixPath

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import Frame, on_device
from cugraph_tc._io.notes import note
from cugraph_tc._io.options import StorageOptions
from cugraph_tc._io.output.destinations import check_destination, naming_a_full_disk, replacing
from cugraph_tc._io.parallel import in_parallel
from cugraph_tc._io.sources.paths import STANDARD_INPUT, display_name
from cugraph_tc._io.sources.remote import PathName
from cugraph_tc._io.sources.source import Stream
from cugraph_tc._io.text import formulas
from cugraph_tc._io.text.records import PADDING

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_ROWS_PER_PIECE = 2**17
# Text that our reader would trim, skip as a comment or take for a number.
_NEEDS_QUOTES = rf'^$|^[{PADDING}#%/]|[{PADDING}]$|[",;|\t\r\n]|^[-+.0-9][-+.,0-9eE ]*$'


def write_table(
    frames: Iterable[Frame],
    destination: PathName | None,
    *,
    inputs: Iterable[PathName] = (),
    guard_formulas: bool = True,
    storage_options: StorageOptions = None,
) -> None:
    """Stream pandas or cuDF frames of the same columns into one table, without their index."""
    check_destination(destination, inputs, storage_options=storage_options)
    tables = map(to_arrow, frames)
    if destination is None or destination == STANDARD_INPUT:
        with naming_a_full_disk("standard output"):
            sys.stdout.flush()
            _write_text(tables, _write_stdout, ",", guard_formulas)
            sys.stdout.flush()
        return
    suffix = PurePosixPath(display_name(destination)).suffix.lower()
    with replacing(destination, storage_options) as stream:
        if suffix == ".parquet":
            write_parquet(tables, stream)
        else:
            _write_text(tables, stream.write, _SEPARATORS[suffix], guard_formulas)


def _write_stdout(data: bytes) -> None:
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(bytes(data).decode())
        return
    # An unbuffered stream may take only a part.
    rest = memoryview(data)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) or 0 :]


def to_arrow(frame: Frame) -> pa.Table:
    if on_device(frame):
        return frame.to_arrow(preserve_index=False)  # type: ignore[operator]
    return pa.Table.from_pandas(frame, preserve_index=False, nthreads=1)


def write_parquet(tables: Iterator[pa.Table], stream: Stream) -> int:
    """Write tables of the same columns as one file, and count their rows."""
    from pyarrow import parquet

    # An empty frame may not know its types.
    first = next(tables)
    while not len(first) and (following := next(tables, None)) is not None:
        first = following
    schema = first.schema
    for position, field in enumerate(schema):
        if pa.types.is_dictionary(field.type):
            wide = pa.dictionary(pa.int32(), field.type.value_type, field.type.ordered)
            schema = schema.set(position, field.with_type(wide))
    row_count = 0
    with parquet.ParquetWriter(stream, schema) as writer:
        for table in itertools.chain([first], filter(len, tables)):
            writer.write_table(table.cast(schema))
            row_count += len(table)
    return row_count


def _write_text(
    tables: Iterator[pa.Table], write: Callable[[bytes], object], separator: str, guard: bool
) -> None:
    first = next(tables)
    for field in first.schema:
        if pa.types.is_nested(field.type):
            raise InputError(f"the column {field.name!r} is nested; write to a .parquet file")
    titles, guarded = formulas.guard(pa.array(first.column_names, pa.string()), not guard)
    cells = [
        '"' + title.replace('"', '""') + '"' if re.search(_NEEDS_QUOTES, title) else title
        for title in titles.to_pylist()
    ]
    write((separator.join(cells) + "\n").encode())
    pieces = (
        table.slice(start, _ROWS_PER_PIECE)
        for table in itertools.chain([first], tables)
        for start in range(0, len(table), _ROWS_PER_PIECE)
    )
    for data, count in in_parallel(lambda piece: _encode(piece, separator, guard), pieces):
        write(data)
        guarded += count
    if guarded and guard:
        note(
            f"cells that a spreadsheet would run as formulas ({guarded:,}) got a leading "
            "apostrophe, which is taken off on reading; guard_formulas=False leaves them bare"
        )


def _encode(table: pa.Table, separator: str, guard: bool) -> tuple[pa.Buffer, int]:
    """The rows as text, and how many cells were guarded."""
    columns, guarded, quote = [], 0, False
    for column in table.columns:
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        if not (pa.types.is_integer(column.type) or pa.types.is_floating(column.type)):
            try:
                column = column.cast(pa.large_string())
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
                raise InputError(
                    f"a column of {column.type} has no text form; write to a .parquet file"
                ) from error
            column, count = formulas.guard(column, not guard)
            guarded += count
            quote = quote or bool(
                pc.any(pc.match_substring_regex(column, _NEEDS_QUOTES)).as_py()
                or pc.any(pc.equal(column, table.column_names[0])).as_py()
            )
        columns.append(column)
    # Arrow quotes all text or none.
    style = pyarrow.csv.WriteOptions(
        include_header=False,
        delimiter=separator,
        batch_size=2**13,
        quoting_style="needed" if quote else "none",
    )
    sink = pa.BufferOutputStream()
    pyarrow.csv.write_csv(pa.table(columns, names=table.column_names), sink, style)
    return sink.getvalue(), guarded
