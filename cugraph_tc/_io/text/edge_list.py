"""Edge lists in text: one table from the rows of one or more parts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.columns import ResultColumns, unused_name
from cugraph_tc._io.notes import note, shown
from cugraph_tc._io.options import BLANKS
from cugraph_tc._io.parts import Part, Rows
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.batches import Batch, OpenQuoteError, read_batches
from cugraph_tc._io.text.cells import as_text, attribute_column, narrowed
from cugraph_tc._io.text.dialect import MAX_BARE_CELLS, Dialect, default_name
from cugraph_tc._io.text.ids import id_arrays
from cugraph_tc._io.text.layouts import Finding
from cugraph_tc._io.text.lines import lines_starting_in
from cugraph_tc._io.text.long_rows import adjacency_list, are_vertices
from cugraph_tc._io.text.records import SPREADSHEET_ERROR
from cugraph_tc._io.text.size_line import drop_size_line


def read_edge_lists(parts: Sequence[Part], columns: ResultColumns) -> Rows:
    """All parts are parsed before any gets its types, as one name anywhere makes every id text."""
    gathered = _Gathered(columns)
    for part in parts:
        gathered.add(part)
    note_unlike_names(parts)
    return gathered.typed(parts[0])


def note_unlike_names(parts: Sequence[Part]) -> None:
    """Without a header, only the files' names can show that they are not all edges."""

    def stem(part: Part) -> str:
        numbering = r"[0-9a-f]*[0-9][0-9a-f]*|[-_.x][a-z]{2}$|\..*"
        return re.sub(numbering, "", PurePath(part.name).name)

    other = next((part for part in parts if stem(part) != stem(parts[0])), None)
    if other is not None and not other.has_titles:
        note(
            f"{parts[0].name} and {other.name} are read as parts of one graph; "
            "if they are not, name one file or give a narrower glob"
        )


class _Gathered:
    """The cells of the parts so far, and what was noticed on the way."""

    def __init__(self, columns: ResultColumns) -> None:
        self._columns = columns
        self._names = dict.fromkeys(columns.ids)
        self._batches: list[tuple[Batch, dict[str, pa.Array]]] = []
        """Each batch knows the lines of its rows. Beside it are its columns, by name."""
        self._comments: list[tuple[str, str]] = []
        """The location and the text of skipped lines that have the shape of an edge."""
        self._notes: dict[str, str] = {}
        """The first note of each kind."""
        self._has_text_ids = False

    def add(self, part: Part) -> None:
        dialect = self._parsing_dialect(part)
        batches, ragged_line = [], None
        for batch in _parse(part, dialect):
            self._inspect(batch, dialect, part)
            ragged_line = ragged_line or batch.ragged_line
            batch = _without_repeated_header(batch, dialect)
            batches += [batch] if len(batch.lines) else []
        is_undecided = dialect.header is None and part.options.header is None and not part.span
        had_size_line = batches and is_undecided and drop_size_line(batches, len(dialect.names))
        if ragged_line and not (dialect.is_konect or had_size_line):
            self._notes.setdefault(
                "ragged",
                f"{batches[0].file}, line {ragged_line}: rows differ in length, and each is read "
                "as one edge, so no cell but its two ids counts as a vertex",
            )
        for number, text in enumerate(dialect.notes):
            self._notes.setdefault(f"dialect {number}", text)

        width = len(dialect.names)
        stored = {name: at for name, at in part.columns.items() if at < width}
        for position in range(width, max((len(batch.columns) for batch in batches), default=0)):
            name = f"column_{position}" if dialect.open_ended else default_name(position)
            if self._columns.wants(name := unused_name(name, part.columns)):
                stored[name] = position
        keys = {name: part.key_at(at) for name, at in part.columns.items() if at >= width}
        for name in self._columns.ids:
            if name in keys and keys[name] is None and batches:
                raise InputError(f"{part.name}: the {name} id is null; fill or drop such rows")
        self._names |= dict.fromkeys([*part.columns, *stored])
        for batch in batches:
            named = {n: batch.columns[at] for n, at in stored.items() if at < len(batch.columns)}
            for name, key in keys.items():
                named[name] = pa.repeat(narrowed(pa.array([key], pa.string()))[0], len(batch.lines))
            self._batches.append((replace(batch, columns=[]), named))

    def _parsing_dialect(self, part: Part) -> Dialect:
        dialect = part.dialect
        assert dialect is not None
        positions = range(len(dialect.names))
        ids = [part.columns[name] for name in self._columns.ids]
        # A size line is known by all its cells, and a doubled blank by the empty cell it makes.
        can_skip = dialect.header is not None and dialect.separator != BLANKS
        unused = set(positions) - {0, *part.columns.values()} if can_skip else set()
        # A stray separator in text before the ids would push other cells into their place.
        before_ids = dialect.word_columns & set(range(max(ids, default=0))) - set(ids)
        is_safe = not before_ids or dialect.separator == "\t" or bool(part.options.file_format)
        return replace(
            dialect,
            ids=tuple(at for at in ids if at in positions),
            unused=frozenset(unused),
            open_ended=dialect.open_ended and is_safe,
        )

    def _inspect(self, batch: Batch, dialect: Dialect, part: Part) -> None:
        if batch.recoded:
            self._notes.setdefault(
                "encoding",
                f"{batch.file}: not UTF-8, so read as Windows-1252; if names look wrong, "
                "set encoding=",
            )
        self._has_text_ids |= batch.text_ids
        if part.options.comment is not None:
            return
        is_empty = dialect.header is None and len(batch.lines) == 0
        for line, text in batch.comments:
            if SPREADSHEET_ERROR.match(text):
                raise InputError(
                    f"{batch.file}, line {line}: {shown(text)} has a spreadsheet's error in "
                    "place of an id; mend the row, or skip such rows with comment='#'"
                )
            cells = text.split(None if dialect.separator == BLANKS else dialect.separator)
            if len(cells) == len(dialect.names) or (is_empty and re.search(r"[,;|\s][#%]", text)):
                self._comments.append((f"{batch.file}, line {line}", text))

    def typed(self, leader: Part) -> Rows:
        dialect, options, columns = leader.dialect, leader.options, self._columns
        assert dialect is not None
        id_type = "text" if options.id_type == "auto" and self._has_text_ids else options.id_type
        for text in self._notes.values():
            note(text)
        table: dict[str, pa.ChunkedArray] = {}
        respelled = False
        for ends in zip(columns.sources, columns.destinations, strict=True):
            pairs = [replace(b, columns=[named[end] for end in ends]) for b, named in self._batches]
            source, destination, changed = id_arrays(pairs, id_type)
            respelled |= changed
            self._check_comments(source, destination)
            self._check_long_rows(source, destination, leader)
            if dialect.bipartite and len(source):
                destination = _other_side(source, destination, leader.name)
            table |= zip(ends, (source, destination), strict=True)
        for name in [name for name in self._names if name not in table]:
            chunks = [
                named[name] if name in named else pa.nulls(len(batch.lines), pa.int64())
                for batch, named in self._batches
            ]
            column = attribute_column(
                chunks, dialect.separator != ",", floats=name not in columns.never_floats
            )
            if dialect.header is not None or column.null_count < len(column):
                table[name] = column
        self._batches = []
        ordered = pa.table({name: table[name] for name in self._names if name in table})
        return Rows(ordered, respelled=respelled, is_undirected=dialect.is_undirected)

    def _check_comments(self, source: pa.ChunkedArray, destination: pa.ChunkedArray) -> None:
        """A skipped line such as `#rapids,#cuda` may have been an edge."""
        if not self._comments or (len(source) and pa.types.is_integer(source.type)):
            return
        location, text = self._comments[0]
        cure = f"set comment='' if such lines are edges, or comment={text[0]!r} if not"
        has_tags = len(source) and pc.any(pc.starts_with(destination, text[0])).as_py()
        if has_tags or any(re.search(r"[,;|\s][#%]\w", text) for _, text in self._comments):
            raise InputError(f"{location}: {shown(text)} may be a comment or an edge; {cure}")
        note(f"{location}: {shown(text)} is skipped as a comment; {cure}")

    def _check_long_rows(
        self, source: pa.ChunkedArray, destination: pa.ChunkedArray, leader: Part
    ) -> None:
        """Confirm on all rows that the further cells of long ones are not vertices."""
        long = [batch for batch, _ in self._batches if batch.further_cells is not None]
        are_numbers = pa.types.is_integer(source.type)
        if not long or (are_numbers and max(batch.most_cells for batch in long) <= MAX_BARE_CELLS):
            return
        cells = as_text([batch.further_cells for batch in long])
        ids = pa.chunked_array(source.chunks + destination.chunks).unique().cast(cells.type)
        if not are_vertices(cells, ids, are_numbers):
            return
        assert leader.dialect is not None
        location = f"{long[0].file}, line {long[0].ragged_line}"
        if len(source.unique()) == len(source):
            finding = adjacency_list(location, leader.dialect.separator)
        else:
            finding = Finding(
                location,
                "rows go on with more vertices",
                "write one edge in each row, and quote any names that hold the separator; or only "
                "if those vertices are not meant as neighbours set file_format='edgelist'",
            )
        if leader.options.file_format is None:
            raise finding.as_error()
        note(finding.as_note())


def _parse(part: Part, dialect: Dialect) -> Iterator[Batch]:
    with part.opened() as source:
        if part.span is None:
            yield from read_batches(source, dialect, part.options)
            return
        with source.open() as stream:
            data = lines_starting_in(stream, part.span)
    name = part.name
    if part.span.start:
        name = f"{name} (counting lines from byte {part.span.start:,})"
        dialect = replace(dialect, first_line=1)
    try:
        yield from read_batches(Source.of_bytes(name, data), dialect, part.options)
    except OpenQuoteError as error:
        raise InputError(
            f"{error}; a batch job cuts a large file at line ends, so if cells span lines, "
            "give the file as Parquet"
        ) from None


def _without_repeated_header(batch: Batch, dialect: Dialect) -> Batch:
    """Parts that were joined with `cat` repeat their header."""
    header, ids = dialect.header, dialect.ids
    if header is None or batch.text_ids or not ids or max(ids) >= len(header):
        return batch
    if any(batch.columns[at].type != pa.string() for at in ids):
        return batch
    repeats = pc.and_(*(pc.equal(batch.columns[at], header[at]) for at in (ids[0], ids[-1])))
    if not repeats.true_count:
        return batch
    row = pc.index(repeats, True).as_py()
    note(f"{batch.location(row)}: the header comes again and is skipped")
    batch = batch.only(~repeats.to_numpy(zero_copy_only=False))
    strings = (narrowed(cells) if cells.type == pa.string() else cells for cells in batch.columns)
    return replace(batch, columns=list(strings))


def _other_side(
    source: pa.ChunkedArray, destination: pa.ChunkedArray, file: str
) -> pa.ChunkedArray:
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
