"""Files that cuDF's own parsers can read safely. All others are parsed on the host and uploaded.

`cudf.read_csv` turns bad text into nulls, 1.9 into 1 and 007 into 7, wraps on overflow and ignores
surplus cells. So it gets only blocks in which a scan has found nothing but rows of plain numbers.
"""

import importlib
import io
import re
from typing import Any

import pyarrow as pa

from cugraph_tc._io.formats.columnar import open_parquet, result_columns
from cugraph_tc._io.formats.recognise import Sample
from cugraph_tc._io.options import BLANKS, ReadOptions
from cugraph_tc._io.sources.unpack import Source, refusing_damage
from cugraph_tc._io.text.dialect import Dialect, other_columns
from cugraph_tc._io.text.lines import LineBlock, block_matches, in_parallel, read_blocks
from cugraph_tc._io.text.records import SPREADSHEET_ERROR
from cugraph_tc._io.text.size_line import may_be_size_line

UPLOAD_BYTES = 256 * 2**20

_INTEGER = r"(?:0|-?[1-9][0-9]{0,17})"
_DECIMAL = r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?"


def upload(table: Any) -> Any:
    # cuDF joins the dictionaries of a column's chunks without changing their codes.
    table = table.unify_dictionaries().replace_schema_metadata()
    return importlib.import_module("cudf").DataFrame.from_arrow(table)


def read_parquet(source: Source, options: ReadOptions) -> Any:
    """A cuDF frame, or None to leave the file, and any fault in it, to the host."""
    if source.path is None or options.id_type != "auto" or re.search(r"[*?[]", source.path):
        return None
    with refusing_damage(source.name, pa.ArrowException, ValueError), source.open() as stream:
        schema = open_parquet(stream, source, options).schema_arrow
        columns = result_columns(schema, options, source.name)
    stored_index = any(
        isinstance(level, str) for level in (schema.pandas_metadata or {}).get("index_columns", [])
    )
    # cuDF reads a categorical column as its values.
    categorical = any(pa.types.is_dictionary(field.type) for field in schema)
    if stored_index or categorical or len(set(schema.names)) < len(schema):
        return None
    cudf = importlib.import_module("cudf")
    try:
        frame = cudf.read_parquet(source.path).reset_index(drop=True)
    except (RuntimeError, ValueError, OSError):
        return None
    if list(frame.columns) != schema.names:
        return None
    frame = cudf.DataFrame({name: frame[schema.names[at]] for at, name in columns.items()})
    return None if frame["src"].null_count or frame["dst"].null_count else frame


def read_text(source: Source, sample: Sample, dialect: Dialect, options: ReadOptions) -> Any:
    """A cuDF frame, or None if any row needs more care than cuDF's parser takes."""
    if dialect.bipartite or dialect.notes or options.id_type == "text":
        return None
    if any(SPREADSHEET_ERROR.match(text) for _, text in sample.preamble):
        return None
    first_line = max(dialect.first_line, sample.first_line)
    lines = [line.rstrip("\r\n") for line in sample.lines[first_line - sample.first_line :]]
    if not lines:
        return None
    separator = "\t" if dialect.separator == BLANKS and "\t" in lines[0] else dialect.separator
    rows = [line.split(separator) for line in lines]
    if separator not in " \t,;|" or any(len(row) != len(dialect.names) for row in rows):
        return None
    whole = [
        at in dialect.ids or all(re.fullmatch(_INTEGER, row[at]) for row in rows)
        for at in range(len(dialect.names))
    ]
    row = rf"\x{ord(separator):02x}".join(_INTEGER if integer else _DECIMAL for integer in whole)

    def checked(block: LineBlock) -> bytes | None:
        data = block.data.replace(b"\r\n", b"\n") if b"\r" in block.data else block.data
        return data if block_matches(data, rf"\A(?:{row}\n)*\z") else None

    cudf = importlib.import_module("cudf")
    dtypes = {str(at): "int64" if integer else "float64" for at, integer in enumerate(whole)}
    frames, pending = [], io.BytesIO()

    def parse() -> None:
        pending.seek(0)
        frames.append(
            cudf.read_csv(pending, sep=separator, header=None, names=list(dtypes), dtype=dtypes)
        )

    for data in in_parallel(checked, read_blocks(source, options, first_line)):
        if data is None:
            return None
        if pending.tell() >= UPLOAD_BYTES:
            parse()
            pending = io.BytesIO()
        pending.write(data)
    parse()
    frame = frames[0] if len(frames) == 1 else cudf.concat(frames, ignore_index=True)
    if may_be_size_line(rows[0], len(frame) - 1):
        return None
    columns = {dialect.ids[0]: "src", dialect.ids[1]: "dst"}
    columns |= other_columns(dialect.names, dialect.ids)
    return cudf.DataFrame({name: frame[str(at)] for at, name in columns.items()})
