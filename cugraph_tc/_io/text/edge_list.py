"""Edge lists in text: one table from the rows of one or more files."""

import re
from pathlib import PurePath
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import BLANKS, ReadOptions, note, shown
from cugraph_tc._io.sources.unpack import Source
from cugraph_tc._io.text.batches import Batch, read_batches
from cugraph_tc._io.text.cells import attribute_column
from cugraph_tc._io.text.dialect import Dialect, default_name, other_columns
from cugraph_tc._io.text.ids import id_arrays
from cugraph_tc._io.text.records import SPREADSHEET_ERROR
from cugraph_tc._io.text.size_line import drop_size_line


class EdgeList:
    """Gathers the parts first, because one name anywhere makes every id text."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.dialect: Dialect | None = None
        """That of the first part with edges."""
        self._file = ""
        self._names: list[str] = []
        self._batches: list[Batch] = []
        self._comments: list[tuple[str, str]] = []
        self._notes: dict[str, str] = {}
        self._text_ids = False

    def add(self, source: Source, dialect: Dialect) -> None:
        batches, ragged = [], None
        for batch in read_batches(source, dialect, self.options):
            self._inspect(batch, dialect)
            ragged = ragged or batch.ragged_line
            batch = _without_repeated_header(batch, dialect)
            batches += [batch] if len(batch.lines) else []
        undecided = batches and dialect.header is None and self.options.header is None
        had_size_line = undecided and drop_size_line(batches, len(dialect.names))
        if ragged and not (dialect.optional_cells or had_size_line):
            self._notes.setdefault(
                "ragged",
                f"{source.name}, line {ragged}: rows differ in length, and each is read as one "
                "edge; for adjacency lists in METIS form set file_format='metis'",
            )
        for number, text in enumerate(dialect.notes):
            self._notes.setdefault(f"dialect {number}", text)
        width = max((len(batch.columns) for batch in batches), default=0)
        added = [default_name(position) for position in range(len(dialect.names), width)]
        others = other_columns([*dialect.names, *added], dialect.ids)
        if not batches:
            if self.dialect is None and dialect.header is not None:
                self._names = list(others.values())
            return
        if self.dialect is None:
            self.dialect, self._file, self._names = dialect, source.name, []
        elif _layout(dialect) != _layout(self.dialect):
            raise InputError(
                f"{source.name}: its columns {_titles(dialect)} are not those of {self._file}, "
                f"{_titles(self.dialect)}; give a glob that matches only the parts of one graph"
            )
        elif dialect.header is None and _stem(source.name) != _stem(self._file):
            self._notes.setdefault(
                "parts",
                f"{self._file} and {source.name} are read as parts of one graph; "
                "if they are not, name one file or give a narrower glob",
            )
        self._names += [name for name in others.values() if name not in self._names]
        positions = {name: position for position, name in others.items()}
        for batch in batches:
            order = [*dialect.ids, *(positions.get(name, width) for name in self._names)]
            batch.columns = [batch.columns[at] if at < len(batch.columns) else None for at in order]
        self._batches += batches

    def table(self) -> Any:
        id_type = self.options.id_type
        if id_type == "auto" and self._text_ids:
            id_type = "text"
        for text in self._notes.values():
            note(text)
        source, destination = id_arrays(self._batches, id_type)
        self._check_comments(source, destination)
        if self.dialect is not None and self.dialect.bipartite:
            destination = _other_side(source, destination, self._file)
        columns = {"src": source, "dst": destination}
        for at, name in enumerate(self._names, start=2):
            chunks = [
                batch.columns[at]
                if at < len(batch.columns) and batch.columns[at] is not None
                else pa.nulls(len(batch.lines), pa.int64())
                for batch in self._batches
            ]
            decimal_comma = self.dialect is not None and self.dialect.separator != ","
            column = attribute_column(chunks, decimal_comma)
            untitled = self.dialect is not None and self.dialect.header is None
            if not untitled or column.null_count < len(column):
                columns[name] = column
        self._batches = []
        return pa.table(columns)

    def _inspect(self, batch: Batch, dialect: Dialect) -> None:
        if batch.recoded:
            self._notes.setdefault(
                "encoding",
                f"{batch.file}: not UTF-8, so read as Windows-1252; if names look wrong, "
                "set encoding=",
            )
        self._text_ids |= batch.text_ids
        if self.options.comment is None:
            empty = dialect.header is None and len(batch.lines) == 0
            for line, text in batch.comments:
                if SPREADSHEET_ERROR.match(text):
                    raise InputError(
                        f"{batch.file}, line {line}: {shown(text)} has a spreadsheet's error in "
                        "place of an id; mend the row, or skip such rows with comment='#'"
                    )
                cells = text.split(None if dialect.separator == BLANKS else dialect.separator)
                if len(cells) == len(dialect.names) or (empty and re.search(r"[,;|\s][#%]", text)):
                    self._comments.append((f"{batch.file}, line {line}", text))

    def _check_comments(self, source: Any, destination: Any) -> None:
        """A skipped line such as `#rapids,#cuda` may have been an edge."""
        if not self._comments or (len(source) and pa.types.is_integer(source.type)):
            return
        place, text = self._comments[0]
        cure = f"set comment='' if such lines are edges, or comment={text[0]!r} if not"
        tagged = len(source) and pc.any(pc.starts_with(destination, text[0])).as_py()
        if tagged or any(re.search(r"[,;|\s][#%]\w", text) for _, text in self._comments):
            raise InputError(f"{place}: {shown(text)} may be a comment or an edge; {cure}")
        note(f"{place}: {shown(text)} is skipped as a comment; {cure}")


def _titles(dialect: Dialect) -> list[str]:
    return [name for name in dialect.names if name is not None]


def _layout(dialect: Dialect) -> tuple[bool, list[str]]:
    titles = ["" if dialect.header is None else title.casefold() for title in _titles(dialect)]
    return dialect.bipartite, [] if dialect.optional_cells else sorted(titles)


def _stem(file: str) -> str:
    """A part's name without what numbers it."""
    return re.sub(r"[0-9a-f]*[0-9][0-9a-f]*|[-_.x][a-z]{2}$|\..*", "", PurePath(file).name)


def _without_repeated_header(batch: Batch, dialect: Dialect) -> Batch:
    """Parts that were joined with `cat` repeat their header."""
    if dialect.header is None or batch.text_ids or max(dialect.ids) >= len(dialect.header):
        return batch
    if any(batch.columns[at].type != pa.string() for at in dialect.ids):
        return batch
    repeats = pc.and_(*(pc.equal(batch.columns[at], dialect.header[at]) for at in dialect.ids))
    if not repeats.true_count:
        return batch
    note(f"{batch.place(pc.index(repeats, True).as_py())}: the header comes again and is skipped")
    return batch.only(~repeats.to_numpy(zero_copy_only=False))


def _other_side(source: Any, destination: Any, file: str) -> Any:
    """A bipartite file numbers each side from 1, so move the second side past the first."""
    if source.type == pa.int64():
        shift = pc.max(source).as_py() + max(0, 1 - pc.min(destination).as_py())
        if abs(shift) < 2**63 and pc.max(destination).as_py() + shift < 2**63:
            note(f"{file}: bipartite, so {shift:,} is added to dst to keep the two sides apart")
            return pc.add(destination, shift)
    raise InputError(
        f"{file}: declared bipartite, so it has no triangles, and its sides cannot be numbered "
        "apart; if both columns name the same vertices, remove the '% bip' line"
    )
