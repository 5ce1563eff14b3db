"""Blocks of text to columns of cells.

Each block goes to Arrow's CSV parser first. A block that is not plain (comments, ragged rows, runs
of blanks) is cut up by Arrow's string kernels, and only irregular quoting reaches Python.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import BLANKS, ReadOptions, shown
from cugraph_tc._io.sources.unpack import Source
from cugraph_tc._io.text.buffers import Store
from cugraph_tc._io.text.cells import narrowed, starts_with_any
from cugraph_tc._io.text.dialect import NUMBER, Dialect
from cugraph_tc._io.text.lines import (
    LineBlock,
    block_matches,
    count_lines,
    in_parallel,
    line_array,
    read_blocks,
)
from cugraph_tc._io.text.plain import plain_columns
from cugraph_tc._io.text.records import (
    MAX_COLUMNS,
    PADDING,
    TOO_WIDE,
    RowError,
    needless_quoting,
    plain_quoting,
    split_records,
    without_remarks,
)

_ROOM_TO_SPARE = 1.2
_MAX_BARE_CELLS = 4
"""Without a header a row may add a weight and a time. More looks like an adjacency list."""


@dataclass
class Batch:
    """The rows of one block. A column is int64 if it is all plain integers, else strings."""

    file: str
    columns: list[Any]
    lines: Sequence[int] | np.ndarray
    comments: list[tuple[int, str]] = field(default_factory=list)
    """Some of the skipped lines that could also be rows."""
    ragged_line: int | None = None
    recoded: bool = False
    text_ids: bool = False

    def place(self, row: int) -> str:
        return f"{self.file}, line {self.lines[row]}"

    def only(self, rows: np.ndarray) -> Batch:
        columns = [column.filter(rows) for column in self.columns]
        return Batch(self.file, columns, np.asarray(self.lines)[rows])


def read_batches(source: Source, dialect: Dialect, options: ReadOptions) -> Iterator[Batch]:
    blocks = read_blocks(source, options, dialect.first_line)
    stores: dict[int, Store] | None = None
    for size, batch in in_parallel(
        lambda block: (len(block.data), parse_block(block, dialect, source.name)),
        _whole_records(blocks, dialect, source.name, options),
    ):
        if stores is None and len(batch.lines):
            # Only the size of a plain file tells how many rows will come.
            large = source.path is not None and source.packed_size > 4 * max(size, 2**10)
            rows = int(_ROOM_TO_SPARE * len(batch.lines) * source.packed_size / size)
            integers = [at for at, cells in enumerate(batch.columns) if cells.type == pa.int64()]
            stores = {at: Store(rows) for at in integers if large}
        for at, store in (stores or {}).items():
            if at < len(batch.columns):
                batch.columns[at] = store.keep(batch.columns[at])
        yield batch


def parse_block(block: LineBlock, dialect: Dialect, file: str) -> Batch:
    """Parse whole rows. A row without both ids is refused."""
    block = block._replace(data=without_remarks(block.data))
    quoted = b'"' in block.data
    text_ids = quoted and dialect.bare_header and dialect.ids == (0, 1)
    text_ids = text_ids and block_matches(block.data, needless_quoting(dialect.separator))
    batch = _parse_plain(block, dialect, file)
    if batch is None:
        try:
            rows = (
                _split_quoted(block, dialect, text_ids) if quoted else _split_bare(block, dialect)
            )
        except RowError as error:
            raise InputError(f"{file}, {error}") from None
        batch = _from_rows(*rows, dialect, file)
    batch.recoded, batch.text_ids = block.recoded, text_ids
    return batch


def _whole_records(
    blocks: Iterable[LineBlock], dialect: Dialect, file: str, options: ReadOptions
) -> Iterator[LineBlock]:
    """Move the cuts between blocks out of quoted cells."""
    held = None
    for block in blocks:
        if held is not None:
            data, count = held.data + block.data, held.line_count + block.line_count
            block, held = (
                LineBlock(data, held.first_line, count, held.recoded or block.recoded),
                None,
            )
        if b'"' in block.data and not block_matches(block.data, plain_quoting(dialect.separator)):
            text = block.data.decode()
            try:
                for _ in split_records(text, dialect.separator, dialect.comments, block.first_line):
                    pass
            except RowError as error:
                rest = text[error.offset :].encode()
                if not error.may_close or len(rest) > options.max_line_bytes:
                    raise InputError(f"{file}, {error}") from None
                held = LineBlock(rest, error.line, count_lines(rest), block.recoded)
                count = error.line - block.first_line
                block = block._replace(data=text[: error.offset].encode(), line_count=count)
        if block.data:
            yield block
    if held is not None:
        yield held  # to be refused in its turn


def _parse_plain(block: LineBlock, dialect: Dialect, file: str) -> Batch | None:
    columns = plain_columns(block, dialect)
    lines = range(block.first_line, block.first_line + block.line_count)
    return None if columns is None else Batch(file, columns, lines)


_Rows = tuple[Any, np.ndarray, np.ndarray, list[tuple[int, str]]]
"""All cells end to end, each row's number of cells, each row's line, and the comments."""


def _split_bare(block: LineBlock, dialect: Dialect) -> _Rows:
    separator = dialect.separator
    lines = line_array(block.data)
    content = pc.utf8_trim(lines, PADDING)
    is_comment = starts_with_any(content, dialect.comments)
    numbers = block.first_line + np.arange(len(lines))
    tight = pc.and_(is_comment, pc.match_substring_regex(content, r"^.[^\s#%]"))
    comments = [
        (int(numbers[at]), content[at].as_py()) for at in pc.indices_nonzero(tight)[:50].to_pylist()
    ]
    blank = pc.equal(pc.utf8_trim(content, PADDING + separator), "")
    keep = pc.invert(pc.or_(is_comment, blank))
    numbers = numbers[keep.to_numpy(zero_copy_only=False)]
    content = content.filter(keep)
    if separator == BLANKS:
        if pc.match_substring_regex(content, r"[ \t][#%{]").true_count:
            # Mark the cuts with NUL, which no line holds, and leave a dict of attributes whole.
            parts = pc.extract_regex(
                content,
                r"^(?P<cells>\S+(?:\s+\S+(?:\s+[^\s#%{]\S*)*)?)\s*(?P<dict>\{.*)?",
            )
            cuts = pc.replace_substring_regex(parts.field("cells"), r"\s+", "\0")
            joined = pc.binary_join_element_wise(cuts, parts.field("dict"), "\0")
            rows = pc.split_pattern(pc.utf8_rtrim(joined, "\0"), "\0")
        else:
            rows = pc.ascii_split_whitespace(content)
    else:
        lines = lines.filter(keep)
        if separator == "\t":
            # A row of just the right count of numbers is clear whatever blanks part them.
            spaced = rf"^{NUMBER}(?:[ \t]+{NUMBER}){{{min(len(dialect.names), 9) - 1}}}$"
            if len(dialect.names) < 9:
                tabbed = pc.binary_join(pc.ascii_split_whitespace(content), "\t")
                lines = pc.if_else(pc.match_substring_regex(content, spaced), tabbed, lines)
        rows = pc.split_pattern(lines, separator)
    widths = pc.list_value_length(rows).to_numpy()
    if widths.max(initial=0) > MAX_COLUMNS:
        raise RowError(TOO_WIDE, numbers[widths.argmax()], 0)
    cells = pc.utf8_trim(rows.flatten(), PADDING)
    cells = pc.if_else(pc.equal(cells, ""), None, cells)
    return cells, widths, numbers, comments


def _split_quoted(block: LineBlock, dialect: Dialect, text_ids: bool) -> _Rows:
    cells: list[str | None] = []
    widths, numbers, comments = [], [], []
    text = block.data.decode()
    for record in split_records(text, dialect.separator, dialect.comments, block.first_line):
        if record.comment is None:
            cells += record.cells if text_ids else [cell or None for cell in record.cells]
            widths.append(len(record.cells))
            numbers.append(record.line)
        elif re.match(r".[^\s#%]", record.comment):
            comments.append((record.line, record.comment))
    return pa.array(cells, pa.string()), np.array(widths, int), np.array(numbers), comments[:50]


def _from_rows(
    cells: Any,
    widths: np.ndarray,
    lines: np.ndarray,
    comments: list[tuple[int, str]],
    dialect: Dialect,
    file: str,
) -> Batch:
    starts = np.cumsum(widths) - widths
    width = len(dialect.names)

    def column(position: int) -> Any:
        return cells.take(pa.array(starts + position, mask=widths <= position))

    def refuse(row: int, problem: str) -> InputError:
        found = cells[starts[row] : starts[row] + min(widths[row], 30)].to_pylist()
        text = shown(dialect.separator.join(cell or "" for cell in found))
        return InputError(f"{file}, line {lines[row]}: {text} {problem}")

    columns = [column(position) for position in range(width)]
    missing = pc.or_(*(columns[position].is_null() for position in dialect.ids))
    if missing.true_count:
        raise refuse(
            pc.index(missing, True).as_py(),
            "has fewer than two ids; complete or remove the row, or if the file is laid out "
            "otherwise set separator=, skip_lines= or file_format=",
        )
    ragged = widths < width if dialect.separator == BLANKS else np.zeros(len(widths), bool)
    if len(widths) and widths.max() > width:
        owner = np.repeat(np.arange(len(widths)), widths)
        position = np.arange(len(cells)) - starts[owner]
        surplus = (position >= width) & cells.is_valid().to_numpy(zero_copy_only=False)
        numeric = pc.match_substring_regex(cells.filter(surplus), f"^{NUMBER}$")
        allowed = numeric.to_numpy(zero_copy_only=False) & (position[surplus] < _MAX_BARE_CELLS)
        if dialect.header is not None and dialect.separator != BLANKS:
            allowed[:] = False
        if not allowed.all():
            row = owner[surplus][~allowed][0]
            raise refuse(
                row,
                f"has {widths[row]} cells where {width} are expected; quote names that hold the "
                "separator, or if the file is laid out otherwise set separator=, skip_lines= or "
                "file_format= (adjacency lists are read only as METIS)",
            )
        ragged[owner[surplus]] = True
        columns += [column(at) for at in range(width, position[surplus].max(initial=0) + 1)]
    ragged_line = int(lines[ragged.argmax()]) if ragged.any() else None
    compact: Any = lines
    if len(lines) and lines[-1] - lines[0] == len(lines) - 1:
        compact = range(lines[0], lines[-1] + 1)
    return Batch(file, [narrowed(cells) for cells in columns], compact, comments, ragged_line)
