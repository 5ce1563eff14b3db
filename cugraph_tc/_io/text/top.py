"""The first lines of a text file, from which its format and dialect are decided."""

import re
from contextlib import closing
from typing import NamedTuple

from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.lines import block_matches, literal, read_blocks, split_lines
from cugraph_tc._io.text.records import DEFAULT_COMMENTS, PADDING

TOP_ROWS = 200
_TOP_COMMENTS = 200
_READ_BYTES = 2**16


class FileTop(NamedTuple):
    """The top of a text file. Lines are numbered from 1 and keep their ends."""

    preamble: list[tuple[int, str]]
    """The comments above the first row; of very many, the first and the last ones."""
    first_line: int
    """The line of the first row."""
    lines: list[str]
    """The lines from the first row on, comments and blank ones too."""
    comments: tuple[str, ...]
    """What a comment line starts with."""

    @property
    def bipartite(self) -> bool:
        """Whether the file says so, as KONECT and SuiteSparse do."""
        return any(re.match(r"%\s*(bip\b|(kind: )?bipartite\b)", text) for _, text in self.preamble)

    @property
    def row_lines(self) -> list[int]:
        """The numbers of the lines in `rows`."""
        stripped = enumerate((line.strip(PADDING) for line in self.lines), self.first_line)
        return [number for number, line in stripped if line and not line.startswith(self.comments)]

    @property
    def rows(self) -> list[str]:
        """The lines that are neither blank nor comments, trimmed."""
        stripped = (line.strip(PADDING) for line in self.lines)
        return [line for line in stripped if line and not line.startswith(self.comments)]


def read_top(source: Source, options: ReadOptions) -> FileTop:
    """Read up to `TOP_ROWS` rows, in bounded memory however many comments come first."""
    comments = (
        DEFAULT_COMMENTS if options.comment is None else tuple(filter(None, [options.comment]))
    )
    remark = "".join(rf"|{literal(prefix)}[^\r\n]*[\r\n]" for prefix in comments)
    no_rows = rf"\A(?:[{PADDING}]{remark})*\z"
    preamble: list[tuple[int, str]] = []
    lines: list[str] = []
    first_line, rows = options.skip_lines + 1, 0
    with closing(read_blocks(source, options, first_line, _READ_BYTES)) as blocks:
        for block in blocks:
            if first_line > _TOP_COMMENTS and not lines and block_matches(block.data, no_rows):
                first_line += block.line_count
                continue
            for line in map(bytes.decode, split_lines(block.data)):
                content = line.strip(PADDING)
                is_row = bool(content) and not content.startswith(comments)
                if is_row or lines:
                    lines.append(line)
                    rows += is_row
                    if rows == TOP_ROWS or len(lines) == 1000 * TOP_ROWS:
                        return FileTop(preamble, first_line, lines, comments)
                    continue
                if content:
                    preamble.append((first_line, content))
                    if len(preamble) > _TOP_COMMENTS:
                        del preamble[_TOP_COMMENTS // 2]
                first_line += 1
            if rows > 2 and sum(map(len, lines)) > 2**20:
                break
    return FileTop(preamble, first_line, lines, comments)
