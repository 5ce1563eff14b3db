"""What a worker does with one piece of a read plan, and how the pieces agree on their types.

Parquet and Arrow files declare their types. In text any cell may decide its column's type, so each
piece is parsed and kept, and is cast once all pieces have reported theirs.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import Frame
from cugraph_tc._io import device
from cugraph_tc._io.notes import collecting_notes, note
from cugraph_tc._io.plan import ReadPlan
from cugraph_tc._io.text.size_line import may_be_size_line

PIECE_ROWS = 2**21
PIECE_BYTES = 2**25


@dataclass(frozen=True)
class Report:
    """What parsing one piece has found."""

    schema: pa.Schema
    """A column without any value has the null type."""
    row_count: int
    first_row: list[object]
    notes: list[str]
    respelled: bool
    negative_columns: set[str]
    declared_vertices: Sequence[int] | Sequence[str] | None
    is_undirected: bool


def parse_text(piece: ReadPlan) -> tuple[pa.Table, Report]:
    with collecting_notes() as notes:
        table, declared, respelled, is_undirected = piece.read()
    columns = dict(zip(table.column_names, table.columns, strict=True))
    is_blank = {name: 0 < len(cells) == cells.null_count for name, cells in columns.items()}
    report = Report(
        pa.schema((name, pa.null() if is_blank[name] else c.type) for name, c in columns.items()),
        len(table),
        [cells[0].as_py() for cells in table.columns if len(table)],
        notes,
        respelled,
        {n for n, c in columns.items() if c.type == pa.int64() and (pc.min(c).as_py() or 0) < 0},
        declared,
        is_undirected,
    )
    return table, report


def agree_on_types(pieces: Sequence[ReadPlan], reports: Sequence[Report]) -> pa.Schema:
    """The types that one process would have found: one name anywhere makes all ids text."""
    _refuse_what_needs_the_whole_file(pieces, reports)
    columns = pieces[0].columns
    filled = [report for report in reports if report.row_count] or reports[:1]
    types: dict[str, set[pa.DataType]] = {}
    for field in (field for report in filled for field in report.schema):
        types.setdefault(field.name, set()).add(field.type)
    negative = {name for report in filled for name in report.negative_columns}
    for ends in zip(columns.sources, columns.destinations, strict=True):
        own = types[ends[0]] | types[ends[1]]
        common = _common_type(own, bool(negative.intersection(ends)))
        if common == pa.large_string() and len(filled) > 1:
            _check_text_ids(pieces, reports, ends[0], is_mixed=len(own) > 1)
        types |= dict.fromkeys(ends, {common})  # noqa: RUF024 (nothing changes the set)
    return pa.schema((name, _common_type(own, name in negative)) for name, own in types.items())


def needs_its_text(piece: ReadPlan, report: Report, schema: pa.Schema) -> ReadPlan | None:
    """The piece to parse again, if numbers in it prove to be text. 0.50 is not the text 0.5."""
    numbers = {field.name for field in report.schema if field.type == pa.float64()}
    lost = {name for name in numbers if schema.field(name).type == pa.large_string()}
    columns = replace(piece.columns, never_floats=piece.columns.never_floats | lost)
    return replace(piece, columns=columns) if lost else None


def _common_type(types: set[pa.DataType], has_negative: bool) -> pa.DataType:
    types = types - {pa.null()} or {pa.int64()}
    if len(types) == 1:
        return next(iter(types))
    if types == {pa.int64(), pa.uint64()} and not has_negative:
        return pa.uint64()
    return pa.float64() if types == {pa.int64(), pa.float64()} else pa.large_string()


def _check_text_ids(
    pieces: Sequence[ReadPlan], reports: Sequence[Report], name: str, is_mixed: bool
) -> None:
    for piece, report in zip(pieces, reports, strict=True):
        if report.respelled:
            raise InputError(
                f"{piece.parts[0].name}: some ids are text and others are numbers spelled like "
                "1.0; set id_type='text' to keep all ids as they are spelled, or mend them"
            )
        if is_mixed and report.row_count and report.schema.field(name).type != pa.int64():
            is_mixed = False
            note(
                f"{piece.parts[0].name}: has ids that are not plain integers, so all ids are read "
                "as text; set id_type='text' or id_type='integer' to say which they are"
            )


def _refuse_what_needs_the_whole_file(
    pieces: Sequence[ReadPlan], reports: Sequence[Report]
) -> None:
    parts = zip((piece.parts[0] for piece in pieces), reports, strict=True)
    for _, group in itertools.groupby(parts, lambda pair: pair[0].file):
        (part, first), *others = group
        if part.dialect is None:
            continue
        if part.dialect.bipartite and len(pieces) > 1:
            raise InputError(
                f"{part.name}: declared bipartite, so it has no triangles; if both columns name "
                "the same vertices, remove the '% bip' line"
            )
        is_undecided = others and not part.has_titles and part.options.header is None
        row_count = first.row_count + sum(report.row_count for _, report in others)
        if is_undecided and may_be_size_line(first.first_row, row_count - 1):
            line = part.dialect.first_line
            raise InputError(
                f"{part.name}, line {line}: this may be an edge or give the numbers of vertices "
                f"and edges; set header=False to keep it, or skip_lines={line} to skip it"
            )


def typed_partition(
    piece: ReadPlan, schema: pa.Schema, on_device: bool, columns: list[str] | None = None
) -> Frame:
    """A piece of Parquet or Arrow. Dask passes `columns` when it needs only some."""
    if columns is not None:
        schema = pa.schema(map(schema.field, columns))
    # A frame without columns must still have its rows.
    piece = replace(piece, schema=schema if len(schema) else piece.schema)
    with collecting_notes():
        frame = device.parse(piece) if on_device else None
        if frame is None:
            frame = to_frame(piece.read().table, piece.schema, piece.columns.ids, on_device)
    return frame[schema.names]


def to_frame(table: pa.Table, schema: pa.Schema, ids: list[str], on_device: bool) -> Frame:
    """Columns beside the ids keep their Arrow types, so that all written parts have one schema."""
    columns = {
        field.name: table[field.name].cast(field.type, safe=field.type != pa.float64())
        if field.name in table.column_names
        else pa.chunked_array([pa.nulls(len(table), field.type)])
        for field in schema
    }
    if on_device:
        return device.upload(pa.table(columns))
    series = {
        name: column.to_pandas(types_mapper=None if name in ids else pd.ArrowDtype)
        for name, column in columns.items()
    }
    return pd.DataFrame(series, copy=False)
