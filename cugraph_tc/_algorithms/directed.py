"""The directed triangles on each row, by the way in which their other two arcs point."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from types import ModuleType
from typing import Unpack

from cugraph_tc._algorithms.calls import Edges, FrameT, prefixed, public, users_kind
from cugraph_tc._algorithms.temporal import WindowLength, directed_counts_in_time
from cugraph_tc._arrays import UInt8Array
from cugraph_tc._engines.directed import MUTUAL, RowCounts
from cugraph_tc._errors import InputError
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.protocol import Columns, Per, ResultTypes
from cugraph_tc._frames.loaded import LoadedGraph

KINDS = RowCounts._fields


@public
def directed_triangles(
    data: FrameT | Edges,
    *,
    time: Hashable | None = None,
    window: WindowLength | None = None,
    prefix: str = "",
    **options: Unpack[GraphOptions],
) -> FrameT:
    """Count the triangles on each arc, by the way in which their other two arcs point.

    Each row is an arc u→v, and four columns count its distinct third vertices w:

    - `cycle`: v→w and w→u;
    - `shortcut`: u→w and w→v;
    - `shared_source`: w→u and w→v;
    - `shared_target`: u→w and v→w.

    Where arcs run both ways, one w counts in several columns.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The arcs, in any form that `edge_triangles` takes. An undirected graph object, or a file
        that says it is undirected, has each edge in both directions.
    time : column name, optional
        The rows' times. A row then counts only the w whose two arcs each have an earlier row.
    window : duration or number, optional
        With `time`: how far back those earlier rows may lie. By default, any distance.
    prefix : str
        Put before the name of each new column.
    **options
        `source`, `destination`, `by`, `vertices`, `engine`, `threads`, `progress`, `colors` and
        `storage_options`, as for `edge_triangles`.

    Returns
    -------
    frame
        For a frame, an array or a path: the same rows, order and index, with the four int64
        columns added. A reversed row is another arc, and a self-loop has zeros. For a graph or a
        matrix: `src`, `dst` and the counts, each arc once, sorted by id.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    triad_census : The whole graph's triples of vertices, by class.
    list_triangles : The cycles or transitive triangles themselves, with `shape=`.

    Examples
    --------
    >>> tc.directed_triangles([(0, 1), (1, 2), (2, 0), (0, 2)])
       src  dst  cycle  shortcut  shared_source  shared_target
    0    0    1      1         0              0              1
    1    1    2      1         0              1              0
    2    2    0      1         0              0              0
    3    0    2      0         1              0              0
    """
    refuse_method(options, "directed_triangles")
    graph = open_graph(data, options, prefixed(prefix, KINDS), [time])
    if time is None and window is None:
        types: ResultTypes = dict.fromkeys(KINDS, "int64")
        counts = graph.sum_over_triangles(_count, Per.ROW, types, graph.rows())
    else:
        counts = directed_counts_in_time(graph, time, window)
    if prefix:
        counts = graph.apply(partial(_renamed, prefix), counts)
    return users_kind(graph.edge_frame(counts))


def refuse_method(options: GraphOptions, function: str) -> None:
    """The three methods count without directions, so naming one here would have no effect."""
    if (method := options.get("method", "auto")) != "auto":
        raise InputError(
            f"{function} has kernels of its own, and cannot use the method {method!r}; "
            "leave the method out"
        )


def edge_directions(part: LoadedGraph, rows: Columns) -> UInt8Array:
    """Which ways the arcs of each edge run. `rows` are the columns of `Graph.rows`."""
    if part.table.rows_are_mutual:
        xp, edge_count = part.engine.xp, part.oriented.edge_count
        return part.cached("directions", lambda: xp.full(edge_count, MUTUAL, "uint8"))
    find, ends = part.engine.kernels.directed.edge_directions, (rows["source"], rows["destination"])
    return part.cached("directions", lambda: find(part.oriented, *ends, part.engine))


def _count(part: LoadedGraph, rows: Columns) -> Columns:
    directions = edge_directions(part, rows)
    return part.engine.kernels.directed.row_counts(
        part.oriented, directions, rows["source"], rows["destination"], part.engine
    )._asdict()


def _renamed(prefix: str, xp: ModuleType, columns: Columns) -> Columns:
    return {prefix + name: column for name, column in columns.items()}
