"""The fast path: Arrow's CSV parser, for a block in which every line is one regular row."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from cugraph_tc._io.options import BLANKS
from cugraph_tc._io.text.cells import as_integers, narrowed, starts_with_any
from cugraph_tc._io.text.dialect import Dialect
from cugraph_tc._io.text.lines import SCAN_BYTES, LineBlock, block_matches
from cugraph_tc._io.text.records import PADDING, plain_quoting


def plain_columns(block: LineBlock, dialect: Dialect) -> list[pa.Array] | None:
    """The block's columns, or None if it has comments, blank lines, ragged rows or the like."""
    data, separator = block.data, dialect.separator
    if separator == BLANKS:
        separator = "\t" if b"\t" in data else " "
        if (separator == "\t" and b" " in data) or any(mark in data for mark in b"{#%"):
            return None
    quoted = b'"' in data
    if quoted and not block_matches(data, plain_quoting(separator)):
        return None
    strings = [pa.string()] * len(dialect.names)
    guess = strings if quoted else _guess_types(data, separator, dialect)
    table = _read(data, separator, quoted, guess, dialect.unused)
    if table is None and guess != strings:
        table = _read(data, separator, quoted, strings, dialect.unused)
    if table is None or len(table) != block.line_count:
        return None
    columns = []
    for position in range(len(dialect.names)):
        if position in dialect.unused:
            columns.append(pa.nulls(len(table)))
            continue
        chunks = table[str(position)]
        cells = chunks.chunk(0) if chunks.num_chunks == 1 else chunks.combine_chunks()
        column = cells if cells.type == pa.int64() else as_integers(cells)
        if column is None:
            cells = pc.utf8_trim(cells, PADDING)
            empty = pc.equal(cells, "")
            if empty.true_count:
                if position in dialect.ids or position == 0 or dialect.separator == BLANKS:
                    return None
                cells = pc.if_else(empty, None, cells)
            if position == 0 and starts_with_any(cells, dialect.comments).true_count:
                return None
            may_be_missing = position in dialect.quoted_columns and position in dialect.ids
            if may_be_missing and pc.equal(cells, "NA").true_count:
                return None
            column = narrowed(cells)
        columns.append(column)
    return columns


def _read(
    data: bytes, separator: str, quoted: bool, types: list[pa.DataType], unused: frozenset[int]
) -> pa.Table | None:
    columns = {str(position): dtype for position, dtype in enumerate(types)}
    try:
        return pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                column_names=list(columns), use_threads=False, block_size=len(data)
            ),
            pyarrow.csv.ParseOptions(delimiter=separator, quote_char='"' if quoted else False),
            pyarrow.csv.ConvertOptions(
                include_columns=[name for name in columns if int(name) not in unused],
                column_types=columns,
                null_values=[],
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None


def _guess_types(data: bytes, separator: str, dialect: Dialect) -> list[pa.DataType]:
    """int64 where the first row has an integer, if Arrow cannot misread any in this block."""
    first = re.split(rb"[\r\n]", data[:1000])[0].split(separator.encode())
    whole = [
        position < len(first)
        and first[position].strip().lstrip(b"-").isdigit()
        and (position in dialect.ids or b"." not in data)
        for position in range(len(dialect.names))
    ]
    safe = any(whole) and not _has_odd_integer(data, separator)
    return [pa.int64() if integer and safe else pa.string() for integer in whole]


def _has_odd_integer(data: bytes, separator: str) -> bool:
    """Whether a cell may begin as 007, 0x1F or -0 do, which Arrow would take for 7, 31 and 0."""
    if re.match(rb"0[0-9xX]", data) or (b"-" in data and b"-0" in data):
        return True
    codes = np.frombuffer(data, np.uint8)
    for start in range(0, len(codes), SCAN_BYTES):
        piece = codes[start : start + SCAN_BYTES + 2]
        # Blanks, line ends and the comma all sort below the point.
        outside = piece < ord(".")
        if separator >= ".":
            outside |= piece == ord(separator)
        zeros = piece[1:-1] == ord("0")
        zeros &= outside[:-2]
        if zeros.any():
            following = piece[2:][zeros > outside[2:]]
            if (following != ord(".")).any():
                return True
    return False
