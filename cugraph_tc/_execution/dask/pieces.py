"""Files as pieces that workers read on their own, with the reader's own decisions.

Parquet is cut at row groups, and plain text at line ends. Any other file is one piece.
"""

from __future__ import annotations

import copy
import io
import warnings
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._io import read_graph_file
from cugraph_tc._io.formats import columnar, metis
from cugraph_tc._io.graph_file import _open_part
from cugraph_tc._io.options import ReadOptions, note
from cugraph_tc._io.sources.unpack import Source, open_source, refusing_damage
from cugraph_tc._io.text.dialect import Dialect
from cugraph_tc._io.text.edge_list import EdgeList
from cugraph_tc._io.text.lines import count_lines, detect_encoding
from cugraph_tc._io.text.sniff import sniff

PIECE_ROWS = 2**21
PIECE_BYTES = 2**25
IDS = ["src", "dst"]


@dataclass(frozen=True)
class Piece:
    file: str
    kind: Literal["parquet", "arrow", "edgelist", "whole"]
    """A "whole" file is the only one, and is read just as it is without Dask."""
    options: ReadOptions
    span: range | None = None
    """Row groups; or bytes, standing for the lines that start in them."""
    dialect: Dialect | None = None


@dataclass(frozen=True)
class Description:
    head: Any
    """The first row, as an Arrow table."""
    rows: int
    notes: tuple[str, ...] = ()
    respelled: bool = False
    """Whether reading changed an id's spelling, as from 1.0 to 1."""
    declared: range | None = None


def cut(files: list[str], options: ReadOptions) -> Iterator[Piece]:
    first: Dialect | None = None
    for file in files:
        with _open_part(file, options) as part:
            source, alone = part.source, len(files) == 1
            if part.kind == "parquet" and source.path:
                yield from (
                    Piece(file, "parquet", options, s) for s in _row_groups(source, options)
                )
                continue
            if part.kind in ("parquet", "arrow"):
                yield Piece(file, part.kind, options)  # type: ignore[arg-type]
                continue
            if part.kind != "edgelist" and not alone:
                raise InputError(f"{file}: this is a whole graph, not a part; name one file")
            numbered = part.kind != "edgelist" or (
                alone and options.file_format is None and metis.may_be_metis(part.sample)
            )
            dialect = None if numbered else sniff(source.name, part.sample, part.options, first)
            if dialect and part.sample.rows[dialect.header is not None :]:
                first = first or dialect
            spans = _byte_spans(source, dialect, options) if dialect else []
            if len(spans) > 1:
                yield from (Piece(file, "edgelist", options, span, dialect) for span in spans)
                continue
            if source.packed_size > PIECE_BYTES:
                note(
                    f"{file}: this file cannot be cut, so one worker reads all of it; if that is "
                    "too much, give it as plain UTF-8 text, as Parquet, or in parts"
                )
            yield Piece(file, "whole" if alone else "edgelist", options, None, dialect)


def _row_groups(source: Source, options: ReadOptions) -> Iterator[range]:
    with refusing_damage(source.name, pa.ArrowException, ValueError), source.open() as stream:
        metadata = columnar.open_parquet(stream, source, options).metadata
    start = rows = 0
    for group in range(metadata.num_row_groups):
        size = metadata.row_group(group).num_rows
        if rows and rows + size > PIECE_ROWS:
            yield range(start, group)
            start, rows = group, 0
        rows += size
    yield range(start, metadata.num_row_groups)


def _byte_spans(source: Source, dialect: Dialect, options: ReadOptions) -> list[range]:
    size = source.packed_size
    if source.path is None or size <= PIECE_BYTES or dialect.bipartite:
        return []
    with source.open() as stream:
        top = stream.read(PIECE_BYTES)
    wide = detect_encoding(top[:512], options).startswith(("utf-16", "utf-32"))
    if wide or b"\n" not in top or count_lines(top) < dialect.first_line:
        return []
    return [range(at, min(at + PIECE_BYTES, size)) for at in range(0, size, PIECE_BYTES)]


def describe(piece: Piece) -> Description:
    """Reads all of a text piece, because any cell may decide its column's type."""
    if piece.kind == "parquet" and piece.span is not None:
        file = parquet.ParquetFile(piece.file)
        rows = sum(file.metadata.row_group(group).num_rows for group in piece.span)
        head = _read_row_groups(replace(piece, span=range(0)), False)
        return Description(head, rows)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        respelled, declared = False, None
        if piece.kind == "edgelist":
            edges = _edge_list(piece)
            spelled = copy.copy(edges)
            table = edges.table()
            if piece.options.id_type == "auto":
                spelled.options = replace(edges.options, id_type="text")
                text = spelled.table()
                respelled = any(table[end].cast(text[end].type) != text[end] for end in IDS)
        elif piece.kind == "whole":
            table, declared = _read_whole(piece)
        else:
            table = read(piece, False)
    notes = dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, InputWarning))
    head = table.take(pa.array(range(min(len(table), 1)), pa.int64()))
    return Description(head, len(table), tuple(notes), respelled, declared)


def read(piece: Piece, ids_only: bool) -> Any:
    """An Arrow table of `src`, `dst` and, unless `ids_only`, the other columns."""
    if piece.kind == "parquet" and piece.span is not None:
        return _read_row_groups(piece, ids_only)
    if piece.kind in ("parquet", "arrow"):
        with open_source(piece.file, piece.options) as source:
            return columnar.read_columnar(source, piece.kind, piece.options)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # `describe` has passed them on.
        return _read_whole(piece)[0] if piece.kind == "whole" else _edge_list(piece).table()


def _read_whole(piece: Piece) -> tuple[Any, range | None]:
    file = read_graph_file(piece.file, on_device=False, **asdict(piece.options))
    return pa.Table.from_pandas(file.frame, preserve_index=False), file.declared_vertices


def _read_row_groups(piece: Piece, ids_only: bool) -> Any:
    with refusing_damage(piece.file, pa.ArrowException, ValueError):
        file = parquet.ParquetFile(piece.file)
        stored = file.schema_arrow.names
        columns = columnar.result_columns(file.schema_arrow, piece.options, piece.file)
        wanted = [stored[position] for position in list(columns)[:2]]
        narrow = ids_only and all(stored.count(name) == 1 for name in wanted)
        table = file.read_row_groups(piece.span, wanted if narrow else None, use_threads=False)
    if narrow:
        table = table.select(wanted).rename_columns(IDS)
    else:
        table = pa.table({name: table.column(position) for position, name in columns.items()})
    for name in IDS:
        if table[name].null_count:
            before = range(piece.span.start if piece.span else 0)
            row = sum(file.metadata.row_group(group).num_rows for group in before)
            row += pc.index(table[name].is_null(), True).as_py()
            raise InputError(
                f"{piece.file}, row {row} (from 0): the {name} id is null; fill or drop such rows"
            )
    if piece.options.id_type == "auto":
        return table
    return columnar._with_id_type(table, piece.options.id_type, piece.file)


def _edge_list(piece: Piece) -> EdgeList:
    assert piece.dialect is not None
    if piece.span is None:
        with _open_part(piece.file, piece.options) as part:
            edges = EdgeList(part.options)
            edges.add(part.source, piece.dialect)
        return edges
    data, name, dialect = _lines_starting_in(piece.file, piece.span), piece.file, piece.dialect
    if piece.span.start:
        name = f"{name} (counting lines from byte {piece.span.start:,})"
        dialect = replace(dialect, first_line=1, notes=())
    # With the header settled, a first row is not mistaken for the size of this piece.
    edges = EdgeList(replace(piece.options, header=dialect.header is not None))
    try:
        edges.add(Source(name, lambda: io.BytesIO(data), len(data)), dialect)
    except InputError as error:
        if "a quote opens" in str(error):
            raise InputError(
                f"{error}; a batch job cuts a large file at line ends, so if cells span lines, "
                "give the file as Parquet"
            ) from None
        raise
    return edges


def _lines_starting_in(file: str, span: range) -> bytes:
    with Path(file).open("rb") as stream:
        if span.start:
            stream.seek(span.start - 1)
            stream.readline()
        data = stream.read(max(span.stop - stream.tell(), 0))
        return data + stream.readline() if data and not data.endswith(b"\n") else data
