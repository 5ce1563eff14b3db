"""Carries out a read plan on a cluster. The ids mean what they would if one process read them."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Unpack

import dask
import dask.dataframe as dd
import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import pieces
from cugraph_tc._execution.dask.tasks import Tasks
from cugraph_tc._frames.table import ColumnNames
from cugraph_tc._io.graph_file import GraphFile
from cugraph_tc._io.notes import collecting_notes, note
from cugraph_tc._io.options import JobColumns, ReadKeywords, ReadOptions, StorageOptions
from cugraph_tc._io.plan import ReadPlan
from cugraph_tc._io.planning import plan_read
from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.paths import STANDARD_INPUT, Paths, list_files
from cugraph_tc._io.text.edge_list import note_unlike_names

MOST_NOTES = 5


def check_input(path: Paths, storage_options: StorageOptions = None) -> None:
    """Refuse files that workers cannot read. This needs no cluster."""
    for file in list_files(path, storage_options):
        if remote.is_url(file):
            continue
        if file == STANDARD_INPUT or (Path(file).exists() and not Path(file).is_file()):
            raise InputError("workers cannot read standard input or a pipe; save it to a file")
        if not Path(file).exists():
            raise InputError(f"{file}: no such file; check the path")


def read_graph(
    path: Paths,
    *,
    on_device: bool,
    progress: bool | None = None,
    columns: Collection[Hashable] | None = None,
    reserved: Collection[Hashable] = (),
    group_keys: Collection[Hashable] = (),
    preferred_ids: tuple[ColumnNames, ColumnNames] | None = None,
    **keywords: Unpack[ReadKeywords],
) -> GraphFile:
    """As `read_graph_file`, with a Dask frame that has a partition for each piece."""
    options = ReadOptions(**keywords)
    job = JobColumns(columns, reserved, group_keys, preferred_ids)
    check_input(path, options.storage_options)
    with collecting_notes() as notes:
        with ExitStack() as stack:
            plan = plan_read(path, options, job, stack)
            cut = _cut(plan)
        if plan.schema is None:
            note_unlike_names(plan.parts)
            frame, first = _text_frame(cut, on_device, progress)
            file = GraphFile.of(frame, plan.columns, first.declared_vertices, first.is_undirected)
        else:
            frame = _typed_frame(cut, plan.schema, on_device)
            file = GraphFile.of(frame, plan.columns, None, is_undirected=False)
    for text in notes[:MOST_NOTES]:
        note(text)
    return file


def _cut(plan: ReadPlan) -> list[ReadPlan]:
    for part in plan.parts:
        if not remote.is_url(part.file):  # Workers have working folders of their own.
            part.file = str(Path(part.file).absolute())
        if not part.can_be_cut and part.packed_size > pieces.PIECE_BYTES:
            note(
                f"{part.name}: this file cannot be cut, so one worker reads all of it; if that is "
                "too much, give it as plain UTF-8 text, as Parquet, or in parts"
            )
    return plan.pieces(pieces.PIECE_ROWS, pieces.PIECE_BYTES)


def _typed_frame(cut: list[ReadPlan], schema: pa.Schema, on_device: bool) -> dd.DataFrame:
    ids = cut[0].columns.ids
    # Categories differ from piece to piece, so ids and groups travel as their values.
    for position, field in enumerate(schema):
        is_key = field.name in ids or field.name in cut[0].columns.never_floats
        if is_key and pa.types.is_dictionary(field.type):
            schema = schema.set(position, field.with_type(field.type.value_type))
    with dask.config.set({"dataframe.convert-string": False}):
        return dd.from_map(
            pieces.typed_partition,
            [replace(piece, schema=schema) for piece in cut],
            schema=schema,
            on_device=on_device,
            meta=pieces.to_frame(schema.empty_table(), schema, ids, on_device),
            enforce_metadata=False,
        )


def _text_frame(
    cut: list[ReadPlan], on_device: bool, progress: bool | None
) -> tuple[dd.DataFrame, pieces.Report]:
    """Each piece is parsed once. Its table stays on the cluster, which may spill it to disk."""
    tasks = Tasks(device=False)
    tables, pending = tasks.split([tasks.add(pieces.parse_text, piece) for piece in cut])
    tasks.persist([*tables, *pending])
    reports = tasks.gather(pending, "Reading the files", progress)
    for text in (text for report in reports for text in report.notes):
        note(text)
    schema, ids = pieces.agree_on_types(cut, reports), cut[0].columns.ids
    for number, report in enumerate(reports):
        if again := pieces.needs_its_text(cut[number], report, schema):
            tables[number] = tasks.item(tasks.add(pieces.parse_text, again), 0)
    filled = [table for table, report in zip(tables, reports, strict=True) if report.row_count]
    tasks = Tasks(device=on_device)
    frames = [tasks.add(pieces.to_frame, t, schema, ids, on_device) for t in filled or tables[:1]]
    empty = pieces.to_frame(schema.empty_table(), schema, ids, on_device)
    return tasks.frame(frames, empty, "read"), reports[0]
