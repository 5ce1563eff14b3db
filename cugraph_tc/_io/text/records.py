"""The grammar of a row: quotes, padding and comments.

Arrow's parser takes every block that is plain. This one serves the sniffer and irregular quoting,
where `csv` would lose whether a cell was quoted, and could not take runs of blanks.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from cugraph_tc._io.options import BLANKS

PADDING = " \t\v\f\r\n\u00a0\u2007\u202f\u3000\u200b\ufeff"
DEFAULT_COMMENTS = ("#", "%", "// ")
MAX_COLUMNS = 16_384
TOO_WIDE = (
    f"a row of over {MAX_COLUMNS:,} cells is no edge; write one edge on each line (transpose "
    "a (2, m) array), or for METIS set file_format='metis'"
)
SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!)([\s,;|]|$)")

_OPEN_QUOTE = (
    "a quote opens and does not close at the end of a cell; close it, and double any quote inside "
    "a quoted cell"
)
_REMARK = re.compile(rb"(?<![^\r\n])([-0-9.]++(?:[ ,;|\t]++[-0-9.]++)++) ++# [^\r\n]*")
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n|\Z)")
_NOT_JUST_WORDS = re.compile(r"[^\t -~]|[#%{]")
_LINE_END = re.compile(r"\r\n?|\n")
# After the ids of a blank-separated row: a remark, or NetworkX's dict of attributes.
_TAIL = re.compile(r"[ \t]*(?:[#%][^\r\n]*|(\{[^\r\n]*))(?:\r\n?|\n|\Z)")


class Record(NamedTuple):
    line: int
    cells: list[str | None]
    """None for an empty cell without quotes."""
    quoted: list[bool]
    comment: str | None = None
    """The whole line, if it is a comment."""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class RowError(Exception):
    """A row that cannot be cut into cells."""

    def __init__(self, problem: str, line: int, offset: int, may_close: bool = False) -> None:
        super().__init__(f"line {line}: {problem}")
        self.problem, self.line, self.offset = problem, line, offset
        self.may_close = may_close
        """The text ends inside a quoted cell."""


def without_remarks(data: bytes) -> bytes:
    """Drop " # remark" after a row of numbers, where it cannot be part of a name."""
    return _REMARK.sub(rb"\1", data) if b"#" in data and b" # " in data else data


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    if separator == BLANKS:
        stop, pad, end = r" \t", r"[ \t]*+", r"(?:[ \t]*+(\r\n?|\n|\Z)|[ \t]++)"
    else:
        stop = re.escape(separator)
        pad = r"[ \xa0]*+" if separator == "\t" else r"[ \t\xa0]*+"
        end = rf"{pad}(?:(\r\n?|\n|\Z)|{stop})"
    quoted = r'"((?:[^"]++|"")*+)"'
    # A bare cell may begin with a quoted word, as a nickname does.
    bare = rf'((?:"[^"{stop}\r\n]*+"|(?!"))[^{stop}\r\n]*+)'
    return re.compile(rf"{pad}(?:{quoted}|{bare}){end}")


def split_records(
    text: str, separator: str, comments: tuple[str, ...], first_line: int = 1
) -> Iterator[Record]:
    """Every comment, and every row that has something in it."""
    pattern = _cell_pattern(separator)
    position, line = 0, first_line
    while position < len(text):
        whole = _LINE.match(text, position)
        assert whole is not None
        content = whole[0].strip(PADDING)
        if not content or content.startswith(comments):
            if content:
                yield Record(line, [], [], content)
            position, line = whole.end(), line + 1
            continue
        if (cells := _split_simply(whole[0].rstrip("\r\n"), separator)) is not None:
            if any(cells):
                yield Record(line, cells, [False] * len(cells))
            position, line = whole.end(), line + 1
            continue
        record, start = Record(line, [], []), position
        while True:
            in_tail = separator == BLANKS and len(record.cells) >= 2
            if in_tail and (tail := _TAIL.match(text, position)):
                if tail[1]:
                    record.cells.append(tail[1].strip(PADDING))
                    record.quoted.append(False)
                position = tail.end()
                break
            cell = pattern.match(text, position)
            if cell is None:
                rest = text[position:].lstrip(PADDING)[1:]
                raise RowError(_OPEN_QUOTE, record.line, start, '"' not in rest.replace('""', ""))
            if len(record.cells) == MAX_COLUMNS:
                raise RowError(TOO_WIDE, record.line, start)
            inside, bare, ended = cell.groups()
            if inside is None:
                record.cells.append(bare.strip(PADDING) or None)
            else:
                record.cells.append(inside.replace('""', '"'))
                line += len(_LINE_END.findall(inside))
            record.quoted.append(inside is not None)
            position = cell.end()
            if ended is not None:
                break
        line += 1
        if any(record.cells):
            yield record


def _split_simply(line: str, separator: str) -> list[str | None] | None:
    """The cells of a line that needs no grammar, as most do not; else None."""
    if '"' in line or len(line) > MAX_COLUMNS:
        return None
    if separator != BLANKS:
        return [cell.strip(PADDING) or None for cell in line.split(separator)]
    return None if _NOT_JUST_WORDS.search(line) else [*line.split()]


def needless_quoting(separator: str) -> str:
    """An RE2 pattern for a row that opens with two quoted cells, of which one needs no quotes."""
    stop = rf"\x{ord(separator):02x}"
    needless, any_cell = rf'"[^"{stop}\r\n]*"', r'"(?:[^"]|"")*"'
    return rf"(?:\A|[\r\n])(?:{needless}{stop}{any_cell}|{any_cell}{stop}{needless})"


def plain_quoting(separator: str) -> str:
    """An RE2 pattern for a block whose quotes hold no padding and no line end."""
    stop = rf"\x{ord(separator):02x}"
    edge = rf'(?:[^"{PADDING}]|"")'
    cell = rf'(?:"{edge}(?:(?:[^"\r\n]|"")*{edge})?"|[^"{stop}\r\n]*)'
    return rf"\A(?:{cell}[{stop}\r\n])*\z"
