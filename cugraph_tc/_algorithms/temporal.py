"""`time=` and `window=`: the triangles that each row closed when it happened."""

from __future__ import annotations

from collections.abc import Hashable
from datetime import timedelta
from functools import partial
from typing import TypeAlias

import numpy as np

from cugraph_tc._engines.temporal import KINDS, MAX_TIMED_ROWS, TimedRows
from cugraph_tc._errors import InputError
from cugraph_tc._execution.protocol import Columns, Graph, Per, ResultTypes, Values
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.time_windows import Window, checked_window
from cugraph_tc._frames.times import on_one_clock, read_times

WindowLength: TypeAlias = str | float | timedelta | np.timedelta64


def counts_in_time(graph: Graph, time: Hashable, window: object, column: str) -> Values:
    """Per row, as `column`: the third vertices whose other two sides have a row in its window."""
    return _closed_in_time(graph, time, window, (column,), directed=False)


def directed_counts_in_time(graph: Graph, time: Hashable, window: object) -> Values:
    """Per row, the same for each of the four ways in which the other two sides can point."""
    return _closed_in_time(graph, time, window, KINDS, directed=True)


def _closed_in_time(
    graph: Graph, time: Hashable, window: object, names: tuple[str, ...], directed: bool
) -> Values:
    if time is None:
        raise InputError("window= needs time=; name the column that holds the rows' times")
    if not graph.has_rows:
        raise InputError(
            "time= needs rows, and a graph object or a PreparedGraph has only edges; pass a "
            "frame or a file that has a row for each event"
        )
    span = checked_window(window)
    rows = graph.rows(partial(read_times, time, span))
    types: ResultTypes = dict.fromkeys(names, "int64")
    return graph.sum_over_triangles(partial(_count, span, names, directed), Per.ROW, types, rows)


def _count(
    window: Window | None, names: tuple[str, ...], directed: bool, part: LoadedGraph, rows: Columns
) -> Columns:
    engine, row_count = part.engine, len(rows["time"])
    if row_count > MAX_TIMED_ROWS:
        raise InputError(
            f"with time=, one process counts at most {MAX_TIMED_ROWS:,} rows; "
            "pass the edges as a Dask frame"
        )
    if not part.oriented.edge_count:
        return {name: engine.xp.zeros(row_count, np.uint32) for name in names}
    times, length = on_one_clock(engine.xp, rows["time"], rows["clock"], window)
    # Where every row runs both ways, each kind takes all the triangles.
    directed = directed and not part.table.rows_are_mutual
    timed = TimedRows(rows["source"], rows["destination"], times, length, directed)
    counts = engine.kernels.temporal.closed_triangles(part.oriented, timed, engine)
    return {name: counts[:, position if directed else 0] for position, name in enumerate(names)}
