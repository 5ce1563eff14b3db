"""The triad census: all triples of vertices, by the arcs among them (Holland and Leinhardt 1976).

Only triangles are enumerated. A triad with two linked pairs is a pair of one vertex's neighbours
that no triangle closes, so those follow from degrees. The triads with one linked pair follow from
the number of edges, and the empty ones are the rest.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import partial
from types import ModuleType
from typing import Unpack, cast, overload

import numpy as np

from cugraph_tc._algorithms.calls import Edges, FrameT, public, users_kind
from cugraph_tc._algorithms.directed import edge_directions, refuse_method
from cugraph_tc._engines.census import CLOSED_TRIADS
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions, UngroupedOptions
from cugraph_tc._execution.protocol import Columns, Numbers, Per, ResultTypes, Sums
from cugraph_tc._frames.loaded import LoadedGraph

TRIADS = (
    *("003", "012", "102", "021D", "021U", "021C", "111D", "111U"),
    *("030T", "030C", "201", "120D", "120U", "120C", "210", "300"),
)
"""A name's digits count the pairs that are linked both ways, one way, and not at all."""

# For each class of two linked pairs, how many corners of each class of triangle look like it.
CORNERS = {
    "021D": {"030T": 1, "120D": 1},
    "021U": {"030T": 1, "120U": 1},
    "021C": {"030T": 1, "030C": 3, "120C": 1},
    "111D": {"120D": 2, "120C": 1, "210": 1},
    "111U": {"120U": 2, "120C": 1, "210": 1},
    "201": {"210": 1, "300": 3},
}
DIRECTIONS = ("out", "in", "mutual")


@overload
def triad_census(
    data: FrameT | Edges, *, by: None = None, **options: Unpack[UngroupedOptions]
) -> dict[str, int]: ...
@overload
def triad_census(
    data: FrameT | Edges,
    *,
    by: str | int | list[str] | list[Hashable],
    **options: Unpack[UngroupedOptions],
) -> FrameT: ...
@public
def triad_census(data: FrameT | Edges, **options: Unpack[GraphOptions]) -> dict[str, int] | FrameT:
    """Count the triples of vertices in each of the 16 classes that their arcs can form.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The arcs, as for `directed_triangles`. Repeats and self-loops play no part.
    **options
        `source`, `destination`, `by`, `vertices`, `engine`, `threads`, `progress`, `colors` and
        `storage_options`, as for `edge_triangles`. Vertices without arcs count too, so pass
        them as `vertices`.

    Returns
    -------
    dict or frame
        The keys of `networkx.triadic_census`, with exact Python integers. With `by`, a frame
        sorted by group: the group's columns, then a column for each class.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    directed_triangles : The directed triangles on each arc.

    Examples
    --------
    >>> census = tc.triad_census([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> {name: count for name, count in census.items() if count}
    {'012': 1, '021D': 1, '021C': 1, '030C': 1}
    """
    refuse_method(options, "triad_census")
    graph = open_graph(data, options)
    rows = graph.rows()
    # A vertex stands in for its group. Without groups, seven sums take far less memory.
    per = Per.VERTEX if graph.is_grouped else Per.GRAPH
    closed = graph.sum_over_triangles(partial(_closed, per), per, _integers(CLOSED_TRIADS), rows)
    neighbours = graph.sum_over_edges(_neighbours, Per.VERTEX, _integers(DIRECTIONS), rows)
    census = graph.summarise(_census, closed, graph.apply(_around_vertices, neighbours))
    return cast("dict[str, int]", census) if isinstance(census, dict) else users_kind(census)


def _integers(names: tuple[str, ...]) -> ResultTypes:
    return dict.fromkeys(names, "int64")


def _closed(per: Per, part: LoadedGraph, rows: Columns) -> Columns:
    """The triangles of each class. Any of its vertices may get one, so only sums have meaning."""
    counts = part.engine.kernels.census.closed_triads(
        part.oriented, edge_directions(part, rows), part.engine, per_vertex=per is Per.VERTEX
    )
    if per is Per.GRAPH:
        counts = np.array(counts.sum(axis=1).tolist(), np.int64).reshape(-1, 1)
    return dict(zip(CLOSED_TRIADS, counts, strict=True))


def _neighbours(part: LoadedGraph, rows: Columns) -> Columns:
    count = part.engine.kernels.census.neighbours_by_direction
    counts = count(part.oriented, edge_directions(part, rows), part.engine)
    return dict(zip(DIRECTIONS, counts, strict=True))


def _around_vertices(xp: ModuleType, neighbours: Columns) -> Columns:
    """Each vertex's pairs of neighbours, by the class that they have if they are not linked."""
    outward, inward, mutual = (neighbours[name].astype(np.int64) for name in DIRECTIONS)
    return {
        "vertices": xp.ones(len(outward), np.int64),
        "one_way_edges": outward,
        "mutual_ends": mutual,
        "021D": outward * (outward - 1) >> 1,
        "021U": inward * (inward - 1) >> 1,
        "021C": outward * inward,
        "111D": mutual * inward,
        "111U": mutual * outward,
        "201": mutual * (mutual - 1) >> 1,
    }


def _census(sums: Sums) -> Numbers:
    counts = {name: int(sums[name]) for name in CLOSED_TRIADS}
    for name, corners in CORNERS.items():
        counts[name] = int(sums[name]) - sum(n * counts[closed] for closed, n in corners.items())
    # An edge makes a triple with each other vertex. Those not counted yet have no other edge.
    vertices = int(sums["vertices"])
    one_way = int(sums["one_way_edges"]) * (vertices - 2)
    mutual = int(sums["mutual_ends"]) // 2 * (vertices - 2)
    for name, count in counts.items():
        mutual -= int(name[0]) * count
        one_way -= int(name[1]) * count
    counts |= {"012": one_way, "102": mutual}
    counts["003"] = math.comb(vertices, 3) - sum(counts.values())
    return {name: counts[name] for name in TRIADS}
