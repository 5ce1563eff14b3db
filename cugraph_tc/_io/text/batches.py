"""Blocks of text to columns of cells.

Each block goes to Arrow's CSV parser first. A block that is not plain (comments, ragged rows, runs
of blanks) is cut up by Arrow's string kernels, and only irregular quoting reaches Python.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.notes import shown
from cugraph_tc._io.options import BLANKS, ReadOptions
from cugraph_tc._io.parallel import in_parallel
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.buffers import Store
from cugraph_tc._io.text.cells import narrowed, starts_with_any
from cugraph_tc._io.text.dialect import MAX_BARE_CELLS, NUMBER, Dialect
from cugraph_tc._io.text.lines import (
    LineBlock,
    block_matches,
    count_lines,
    line_array,
    read_blocks,
)
from cugraph_tc._io.text.long_rows import adjacency_list, block_is_adjacency_list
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


class OpenQuoteError(InputError):
    """A quoted cell does not end where it should."""


@dataclass
class Batch:
    """The rows of one block. A column is int64 if it is all plain integers, else strings."""

    file: str
    columns: list[pa.Array]
    lines: Sequence[int] | np.ndarray
    comments: list[tuple[int, str]] = field(default_factory=list)
    """Some of the skipped lines that could also be rows."""
    ragged_line: int | None = None
    """The first line with another number of cells than is expected."""
    further_cells: pa.Array | None = None
    """Of the rows that an open-ended dialect lets go on: some cells, which must not be ids."""
    most_cells: int = 0
    """The length of the longest row, if the rows differ."""
    recoded: bool = False
    text_ids: bool = False
    """Whether needless quotes mark the ids as text."""

    def location(self, row: int) -> str:
        return f"{self.file}, line {self.lines[row]}"

    def only(self, rows: np.ndarray) -> Batch:
        columns = [column.filter(rows) for column in self.columns]
        return replace(self, columns=columns, lines=np.asarray(self.lines)[rows])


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
                batch.columns[at] = store.add(batch.columns[at])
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
                _split_quoted(block, dialect, text_ids, file)
                if quoted
                else _split_bare(block, dialect)
            )
        except RowError as error:
            raise _refusal(error, file) from None
        batch = _from_rows(rows, dialect, file)
    batch.recoded, batch.text_ids = block.recoded, text_ids
    return batch


def _refusal(error: RowError, file: str) -> InputError:
    return (InputError if error.problem is TOO_WIDE else OpenQuoteError)(f"{file}, {error}")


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
                    raise _refusal(error, file) from None
                held = LineBlock(rest, error.line, count_lines(rest), block.recoded)
                count = error.line - block.first_line
                block = block._replace(data=text[: error.offset].encode(), line_count=count)
        if block.data:
            yield block
    if held is not None:
        yield held  # Parsing it gives the error, after those of earlier lines.


def _parse_plain(block: LineBlock, dialect: Dialect, file: str) -> Batch | None:
    columns = plain_columns(block, dialect)
    lines = range(block.first_line, block.first_line + block.line_count)
    return None if columns is None else Batch(file, columns, lines)


class _Rows(NamedTuple):
    cells: pa.Array
    """The cells of all rows, end to end."""
    widths: np.ndarray
    """The number of cells in each row."""
    lines: np.ndarray
    comments: list[tuple[int, str]]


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
    return _Rows(cells, widths, numbers, comments)


def _split_quoted(block: LineBlock, dialect: Dialect, text_ids: bool, file: str) -> _Rows:
    cells: list[str | None] = []
    widths, numbers, comments = [], [], []
    text = block.data.decode()
    never_bare = dialect.quoted_columns.intersection(dialect.ids)
    for record in split_records(text, dialect.separator, dialect.comments, block.first_line):
        if record.comment is None:
            for at in never_bare:
                if record.cells[at : at + 1] == ["NA"] and not record.quoted[at]:
                    raise InputError(
                        f"{file}, line {record.line}: a bare NA among quoted names is R's missing "
                        "value, and no id; remove such rows, or quote it if it is a name"
                    )
            cells += record.cells if text_ids else [cell or None for cell in record.cells]
            widths.append(len(record.cells))
            numbers.append(record.line)
        elif re.match(r".[^\s#%]", record.comment):
            comments.append((record.line, record.comment))
    return _Rows(
        pa.array(cells, pa.string()), np.array(widths, int), np.array(numbers), comments[:50]
    )


def _from_rows(rows: _Rows, dialect: Dialect, file: str) -> Batch:
    cells, widths, lines, comments = rows
    starts = np.cumsum(widths) - widths
    width = len(dialect.names)

    def column(position: int) -> pa.Array:
        return cells.take(pa.array(starts + position, mask=widths <= position))

    def refuse(row: int, problem: str) -> InputError:
        if dialect.header is None and block_is_adjacency_list(cells, widths):
            return adjacency_list(f"{file}, line {lines[0]}", dialect.separator).as_error()
        found = cells[starts[row] : starts[row] + min(widths[row], 30)].to_pylist()
        text = shown(dialect.separator.join(cell or "" for cell in found))
        return InputError(f"{file}, line {lines[row]}: {text} {problem}")

    columns = [column(position) for position in range(width)]
    lacking = [pc.index(columns[at].is_null(), True).as_py() for at in dialect.ids]
    if max(lacking, default=-1) >= 0:
        raise refuse(
            min(row for row in lacking if row >= 0),
            "has fewer than two ids; complete or remove the row, skip lines at the top with "
            "skip_lines=, or if the cells are parted otherwise set separator=",
        )
    is_ragged = widths < width if dialect.separator == BLANKS else np.zeros(len(widths), bool)
    further_cells = None
    if len(widths) and widths.max() > width:
        # These three have an entry for each cell.
        owner = np.repeat(np.arange(len(widths)), widths)
        position = np.arange(len(cells)) - starts[owner]
        is_surplus = (position >= width) & cells.is_valid().to_numpy(zero_copy_only=False)
        surplus = cells.filter(is_surplus)
        counts = np.bincount(owner[is_surplus], minlength=len(widths))
        is_ragged |= counts > 0
        if dialect.open_ended and len(surplus):
            offsets = pa.array(np.concatenate([[0], np.cumsum(counts)]), pa.int32())
            ends = pa.ListArray.from_arrays(offsets, surplus, mask=pa.array(counts == 0))
            columns.append(pc.binary_join(ends, dialect.separator))
            after_ids = max(dialect.ids, default=0) + 1
            further_cells = cells.filter(
                np.isin(position, (after_ids, width)) & (counts > 0)[owner]
            )
        else:
            is_number = pc.match_substring_regex(surplus, f"^{NUMBER}$")
            allowed = is_number.to_numpy(zero_copy_only=False)
            allowed = allowed & (position[is_surplus] < MAX_BARE_CELLS)
            allowed &= dialect.header is None or dialect.separator == BLANKS
            if not allowed.all():
                row = owner[is_surplus][~allowed][0]
                raise refuse(
                    row,
                    f"has {widths[row]} cells where {width} are expected; quote names that hold "
                    "the separator, write adjacency lists as one edge in each row, or only if the "
                    "further cells are no vertices set file_format='edgelist'",
                )
            columns += map(column, range(width, position[is_surplus].max(initial=0) + 1))
    ragged_line = int(lines[is_ragged.argmax()]) if is_ragged.any() else None
    is_unbroken = len(lines) and lines[-1] - lines[0] == len(lines) - 1
    compact = range(lines[0], lines[-1] + 1) if is_unbroken else lines
    columns, most_cells = list(map(narrowed, columns)), int(widths.max(initial=0))
    return Batch(file, columns, compact, comments, ragged_line, further_cells, most_cells)
