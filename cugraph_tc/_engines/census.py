"""The job of counting the triangles of a directed graph by their class in the triad census."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

import numpy as np

from cugraph_tc._arrays import Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines.directed import arcs_of_triangle

if TYPE_CHECKING:
    from cugraph_tc._engines import Engine
    from cugraph_tc._graph import OrientedGraph

CLOSED_TRIADS = ("030T", "030C", "120D", "120U", "120C", "210", "300")
"""The classes in which all three pairs of vertices are linked."""

# The out-degrees of a triangle's vertices, ascending, and its in-degrees tell these classes apart.
_CLASS_OF_DEGREES: dict[tuple[tuple[int, ...], tuple[int, ...]], str] = {
    ((0, 1, 2), (0, 1, 2)): "030T",
    ((1, 1, 1), (1, 1, 1)): "030C",
    ((1, 1, 2), (0, 2, 2)): "120D",
    ((0, 2, 2), (1, 1, 2)): "120U",
    ((1, 1, 2), (1, 1, 2)): "120C",
    ((1, 2, 2), (1, 2, 2)): "210",
    ((2, 2, 2), (2, 2, 2)): "300",
}


def _class_of(code: int) -> int:
    arcs = arcs_of_triangle(code)
    if len(set(map(frozenset, arcs))) < 3:
        return 0  # No triangle has this code.
    out_degrees, in_degrees = (
        tuple(sorted(map(ends.count, range(3)))) for ends in zip(*arcs, strict=True)
    )
    return CLOSED_TRIADS.index(_CLASS_OF_DEGREES[out_degrees, in_degrees])


CLASS_OF_CODE = np.array([_class_of(code) for code in range(64)], np.uint8)
"""For the code of a triangle, the position of its class in `CLOSED_TRIADS`."""


class CensusKernels(Protocol):
    def closed_triads(
        self, graph: OrientedGraph, directions: UInt8Array, engine: Engine, per_vertex: bool
    ) -> Int64Array:
        """A row for each of `CLOSED_TRIADS`, which adds up to the triangles of that class.

        With `per_vertex` there is a column for each vertex, and a triangle counts at any one of
        its three. Without, the columns are a few partial sums.
        """

    def neighbours_by_direction(
        self, graph: OrientedGraph, directions: UInt8Array, engine: Engine
    ) -> UInt32Array:
        """Three rows: each vertex's neighbours in the directions OUT, IN and MUTUAL."""
