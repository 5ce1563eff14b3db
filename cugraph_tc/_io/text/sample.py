"""Some rows from all over a text file, cut into cells. Faults are left for the parser to report."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from typing import TypeAlias

import numpy as np
import pyarrow.compute as pc

from cugraph_tc._frames.chooser import sample_rows, sample_size
from cugraph_tc._io.options import BLANKS, ReadOptions
from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.cells import starts_with_any
from cugraph_tc._io.text.dialect import Dialect
from cugraph_tc._io.text.lines import can_cut_at_line_ends, line_array, read_blocks
from cugraph_tc._io.text.records import PADDING, RowError, split_records, without_remarks

Row: TypeAlias = Sequence[str | None]

_READ_WHOLE_BYTES = 2**20
_MOST_UNCUT_BYTES = 2**26
"""Text that cannot be entered in the middle, such as UTF-16, is sampled from this much of it."""
_MOST_SAMPLED_BYTES = 2**22
_FEWEST_ROWS = 64
_RUN_LENGTH = 16
_REMOTE_RUNS = 16


def sample_text(
    source: Source, dialect: Dialect, options: ReadOptions, share: float
) -> tuple[list[Row], int]:
    """The rows, and about how many the file has. `share` is the file's part of the whole table."""
    with source.open() as stream:
        size = stream.seek(0, os.SEEK_END)
    row_count: int | None
    if size > _READ_WHOLE_BYTES and can_cut_at_line_ends(source, options):
        runs, row_count = _runs_by_seeking(source, size, dialect, options, share)
    else:
        runs, row_count = _runs_by_reading(source, dialect, options, share)
    rows = [row for run in runs for row in _split(run, dialect)]
    if row_count is None:
        row_count = len(rows)
    if dialect.header is not None:  # Parts that were joined with `cat` repeat it.
        rows = [row for row in rows if tuple(row) != dialect.header]
    return rows, row_count


def _wanted_rows(row_count: int, size: int, share: float) -> int:
    affordable = max(_MOST_SAMPLED_BYTES * row_count // max(size, 1), _FEWEST_ROWS)
    wanted = share * min(sample_size(round(row_count / max(share, 1e-9))), affordable)
    return min(max(round(wanted), _RUN_LENGTH), row_count)


def _runs_by_reading(
    source: Source, dialect: Dialect, options: ReadOptions, share: float
) -> tuple[list[bytes], int | None]:
    """Runs of lines, and the number of rows; None if the runs are all of them."""
    data = bytearray()
    with closing(read_blocks(source, options, dialect.first_line)) as blocks:
        while len(data) < _MOST_UNCUT_BYTES and (block := next(blocks, None)) is not None:
            data += block.data
    lines = line_array(bytes(data))
    content = pc.utf8_trim(lines, PADDING)
    lines = lines.filter(
        pc.and_not(pc.not_equal(content, ""), starts_with_any(content, dialect.comments))
    )
    wanted = _wanted_rows(len(lines), len(data), share)
    if wanted == len(lines):
        return [bytes(data)], None
    rows = sample_rows(len(lines))
    runs = rows[: len(rows) // _RUN_LENGTH * _RUN_LENGTH].reshape(-1, _RUN_LENGTH)
    count = min(len(runs), wanted // _RUN_LENGTH)
    runs = runs[np.linspace(0, len(runs) - 1, count).round().astype(int)]
    return ["".join(lines.take(run).to_pylist()).encode() for run in runs], len(lines)


def _runs_by_seeking(
    source: Source, size: int, dialect: Dialect, options: ReadOptions, share: float
) -> tuple[list[bytes], int]:
    runs = []
    with source.open() as stream:
        for _ in range(dialect.first_line - 1):
            stream.readline()
        start = stream.tell()
        size -= start
        probe = stream.read(2**16)
        wanted = _wanted_rows(size * (probe.count(b"\n") + 1) // (len(probe) + 1) + 1, size, share)
        count = max(wanted // _RUN_LENGTH, 1)
        if source.path is not None and remote.is_url(source.path):
            count = min(count, _REMOTE_RUNS)  # Each one is a request.
        stream.seek(start)
        for number in range(count):
            # A run never starts inside the one before, or a column of keys would seem to repeat.
            if (offset := start + number * size // count) > stream.tell():
                stream.seek(offset)
                stream.readline(options.max_line_bytes)
            lines = (stream.readline(options.max_line_bytes) for _ in range(wanted // count))
            runs.append(b"".join(lines))
    encoding = options.encoding or "utf-8"
    line_count, sampled_size = sum(run.count(b"\n") for run in runs), sum(map(len, runs))
    row_count = size * line_count // max(sampled_size, 1)
    return [run.decode(encoding, "replace").encode() for run in runs], row_count


def _split(data: bytes, dialect: Dialect) -> Iterator[Row]:
    text = without_remarks(data).decode()
    if not any(mark in text for mark in '"#%/{\r'):
        separator = None if dialect.separator == BLANKS else dialect.separator
        is_tidy = separator is None and text.isascii()
        for line in text.split("\n"):
            cells = line.split(separator)
            if any(row := cells if is_tidy else [cell.strip(PADDING) or None for cell in cells]):
                yield row
        return
    with suppress(RowError):  # A run may begin or end inside a quoted cell.
        for record in split_records(text, dialect.separator, dialect.comments):
            if record.comment is None:
                yield record.cells
