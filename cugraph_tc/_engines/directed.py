"""Directions on the oriented graph, and the job of counting directed triangles on each row.

The oriented graph holds each edge once, whichever way its arcs run. A *direction* of two bits adds
that, as seen from one end: OUT if an arc leaves that end, and IN if one arrives. An array of
directions has a uint8 for each edge, seen from the edge's tail.

An edge has four counts of third vertices w, from which the columns of both its arcs follow. Count
`2 * i + j` takes each w for which the tail's direction to w has bit i, and the head's has bit j.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Protocol

from cugraph_tc._arrays import Array, Int64Array, UInt8Array

if TYPE_CHECKING:
    from cugraph_tc._engines import Engine
    from cugraph_tc._graph import OrientedGraph

OUT, IN, MUTUAL = 1, 2, 3

# The four counts of an edge. A path leads through w: up from tail to head, or down.
SHARED_TARGET, PATH_UP, PATH_DOWN, SHARED_SOURCE = range(4)


class RowCounts(NamedTuple):
    """For each row u→v, the third vertices w of each kind. A self-loop has none."""

    cycle: Int64Array
    """v→w and w→u."""
    shortcut: Int64Array
    """u→w and w→v."""
    shared_source: Int64Array
    """w→u and w→v."""
    shared_target: Int64Array
    """u→w and v→w."""


class DirectedKernels(Protocol):
    """`source` and `destination` hold the vertices of the rows in `graph.edge_of_row`."""

    def edge_directions(
        self, graph: OrientedGraph, source: Array, destination: Array, engine: Engine
    ) -> UInt8Array: ...

    def row_counts(
        self,
        graph: OrientedGraph,
        directions: UInt8Array,
        source: Array,
        destination: Array,
        engine: Engine,
    ) -> RowCounts: ...


def from_other_end(direction: int) -> int:
    return (direction >> 1 | direction << 1) & MUTUAL


def arcs_of_triangle(code: int) -> set[tuple[int, int]]:
    """The arcs among the vertices 0, 1 and 2, for a code from 0 to 63.

    A triangle's *code* is `16 * p + 4 * q + r`, with the directions p from 0 to 1, q from 0 to 2
    and r from 1 to 2. Kernels classify a triangle by looking its code up in a table.
    """
    directions = {(0, 1): code >> 4, (0, 2): code >> 2, (1, 2): code}
    forward = {(u, v) for (u, v), direction in directions.items() if direction & OUT}
    return forward | {(v, u) for (u, v), direction in directions.items() if direction & IN}
