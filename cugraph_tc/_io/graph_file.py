"""Carries out a read plan in this process."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Unpack

import pandas as pd
import pyarrow as pa

from cugraph_tc._frames.location import Frame
from cugraph_tc._frames.table import ColumnNames
from cugraph_tc._io import device
from cugraph_tc._io.columns import ResultColumns
from cugraph_tc._io.notes import collecting_notes, note
from cugraph_tc._io.options import JobColumns, ReadKeywords, ReadOptions
from cugraph_tc._io.planning import plan_read
from cugraph_tc._io.sources.paths import Paths
from cugraph_tc._io.text.buffers import to_numpy


@dataclass(frozen=True)
class GraphFile:
    """The edges of some files, in memory or as a Dask frame."""

    frame: Frame
    """The ids, then the other columns that were read."""
    source: ColumnNames
    """The frame's column "src", or a list of names for an id of several columns."""
    destination: ColumnNames
    id_names: tuple[ColumnNames, ColumnNames]
    """What the file calls those columns; without a header, their positions."""
    declared_vertices: Sequence[int] | Sequence[str] | None = None
    """All vertices, if the format lists them apart from the edges."""
    is_undirected: bool = False
    """Whether the file says that its edges have no direction, so that a row stands for two arcs."""

    @classmethod
    def of(
        cls,
        frame: Frame,
        columns: ResultColumns,
        declared: Sequence[int] | Sequence[str] | None,
        is_undirected: bool,
    ) -> GraphFile:
        def names(end: Sequence[Hashable]) -> ColumnNames:
            return end[0] if len(end) == 1 else list(end)

        id_names = names(columns.id_titles[0]), names(columns.id_titles[1])
        source, destination = names(columns.sources), names(columns.destinations)
        return cls(frame, source, destination, id_names, declared, is_undirected)


def read_graph_file(
    path: Paths,
    *,
    on_device: bool,
    columns: Collection[Hashable] | None = None,
    reserved: Collection[Hashable] = (),
    group_keys: Collection[Hashable] = (),
    preferred_ids: tuple[ColumnNames, ColumnNames] | None = None,
    **keywords: Unpack[ReadKeywords],
) -> GraphFile:
    """Read files, globs, folders, URLs or "-". `JobColumns` describes the keywords on columns."""
    options = ReadOptions(**keywords)
    job = JobColumns(columns, _as_text(reserved), _as_text(group_keys), preferred_ids)
    # Notes wait until the files have been read: each is then given once, and none before an error.
    with collecting_notes() as notes, ExitStack() as stack:
        plan = plan_read(path, options, job, stack)
        frame, declared = device.parse(plan) if on_device else None, None
        is_undirected = (dialect := plan.parts[0].dialect) is not None and dialect.is_undirected
        if frame is None:
            table, declared, _, is_undirected = plan.read()
            frame = device.upload(table) if on_device else _to_pandas(table)
        if not len(frame) and plan.parts[0].format == "edgelist":
            note(f"{plan.name}: no edges were found")
    for text in notes:
        note(text)
    if positions := {str(name): name for name in (*reserved, *group_keys) if isinstance(name, int)}:
        frame = frame.rename(columns=positions)
    return GraphFile.of(frame, plan.columns, declared, is_undirected)


def _as_text(names: Collection[Hashable]) -> list[Hashable]:
    """The columns of a file have text for names, even where the user gives a position."""
    return [str(name) if isinstance(name, int) else name for name in names]


def _to_pandas(table: pa.Table) -> pd.DataFrame:
    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        if not pa.types.is_integer(column.type):
            columns[name] = column.to_pandas()
        elif column.null_count:
            # Floats would round large integers.
            nullable = pd.api.types.pandas_dtype(str(column.type).title().replace("Ui", "UI"))
            columns[name] = nullable.__from_arrow__(column)  # type: ignore[union-attr]
        else:
            columns[name] = to_numpy(column)
    return pd.DataFrame(columns, copy=False)
