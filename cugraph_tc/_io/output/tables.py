"""Tables out: CSV on standard output, or a file that is written whole or not at all."""

import fnmatch
import itertools
import os
import re
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import note
from cugraph_tc._io.sources.paths import STANDARD_INPUT, is_companion, list_files
from cugraph_tc._io.text import formulas
from cugraph_tc._io.text.lines import in_parallel
from cugraph_tc._io.text.records import PADDING

PathName: TypeAlias = str | os.PathLike[str]

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_TABLE_SUFFIXES = (*_SEPARATORS, ".parquet")
_ROWS_PER_PIECE = 2**17
# Text that our reader would trim, skip as a comment or take for a number.
_NEEDS_QUOTES = rf'^$|^[{PADDING}#%/]|[{PADDING}]$|[",;|\t\r\n]|^[-+.0-9][-+.,0-9eE ]*$'


def check_destination(
    destination: PathName | None,
    inputs: Iterable[PathName] = (),
    *,
    suffixes: tuple[str, ...] = _TABLE_SUFFIXES,
) -> None:
    """Refuse a destination that cannot be written, or that is or would become an input."""
    if destination is None or (destination == STANDARD_INPUT and suffixes == _TABLE_SUFFIXES):
        return
    name = os.fsdecode(destination)
    target = _target(destination)
    for given in inputs:
        if _is_input(target, os.fsdecode(given)):
            raise InputError(
                f"{name}: the output would overwrite or join the input {os.fsdecode(given)}; "
                "write it somewhere else"
            )
    if Path(name).suffix.lower() not in suffixes:
        choices = " or ".join(filter(None, [", ".join(suffixes[:-1]), suffixes[-1]]))
        raise InputError(f"{name}: unknown output format; end the name in {choices}")
    if target.exists() and not target.is_file():
        raise InputError(f"{name}: this is not a regular file; give the name of a file to write")
    if not target.parent.is_dir():
        raise InputError(f"{name}: the folder {target.parent} does not exist; create it first")
    if not all(os.access(path, os.W_OK) for path in (target.parent, target) if path.exists()):
        raise InputError(f"{name}: no permission to write there; choose another place")


def write_table(
    frames: Iterable[Any],
    destination: PathName | None,
    *,
    inputs: Iterable[PathName] = (),
    guard_formulas: bool = True,
) -> None:
    """Stream pandas or cuDF frames of the same columns into one table, without their index."""
    check_destination(destination, inputs)
    tables = map(_to_arrow, frames)
    if destination is None or destination == STANDARD_INPUT:
        sys.stdout.flush()
        _write_text(tables, _write_stdout, ",", guard_formulas)
        sys.stdout.flush()
        return
    suffix = Path(destination).suffix.lower()
    with replacing(destination) as stream:
        if suffix == ".parquet":
            _write_parquet(tables, stream)
        else:
            _write_text(tables, stream.write, _SEPARATORS[suffix], guard_formulas)


def _target(destination: PathName) -> Path:
    return Path(os.path.realpath(Path(destination).expanduser()))


def _is_input(target: Path, given: str) -> bool:
    if given == STANDARD_INPUT:
        try:
            return os.path.samestat(os.fstat(sys.stdin.fileno()), target.stat())
        except (OSError, ValueError, AttributeError):
            return False
    files = [Path(file) for file in list_files(given)]
    if target.exists() and any(file.exists() and target.samefile(file) for file in files):
        return True
    # A new file among the parts would be read as edges on the next run.
    place = _target(given)
    if place.is_dir():
        return target.is_relative_to(place) and not is_companion(
            target.relative_to(place).as_posix()
        )
    if place.exists():
        return False
    if "**" in place.parts:
        return fnmatch.fnmatch(str(target), str(place).replace(f"**{os.sep}", "*"))
    return any(path.match(str(place)) for path in (target, *target.parents))


@contextmanager
def replacing(destination: PathName) -> Iterator[Any]:
    """A binary stream whose content takes the place of the file once it is complete."""
    target = _target(destination)
    partial = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.partial")
    try:
        with partial.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, partial)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _write_stdout(data: Any) -> None:
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(bytes(data).decode())
        return
    # An unbuffered stream may take only a part.
    rest = memoryview(data)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) or 0 :]


def _to_arrow(frame: Any) -> Any:
    if hasattr(frame, "to_arrow"):
        return frame.to_arrow(preserve_index=False)
    return pa.Table.from_pandas(frame, preserve_index=False, nthreads=1)


def _write_parquet(tables: Iterator[Any], stream: Any) -> None:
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
    with parquet.ParquetWriter(stream, schema) as writer:
        for table in itertools.chain([first], filter(len, tables)):
            writer.write_table(table.cast(schema))


def _write_text(
    tables: Iterator[Any], write: Callable[[Any], object], separator: str, guard: bool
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


def _encode(table: Any, separator: str, guard: bool) -> tuple[Any, int]:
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
