"""Sums over common neighbours: what both engines take and give.

A float sum depends on the order of its terms, and so on threads and on how Dask splits a graph.
So a term is a fixed-point number, cut into two *digits* of 32 bits that are summed apart. Fewer
than 2**31 digits cannot overflow an int64, and integers add up to the same in any order.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from cugraph_tc._arrays import BoolArray, Float64Array, Int64Array, UInt32Array

if TYPE_CHECKING:
    from cugraph_tc._engines import Engine
    from cugraph_tc._engines.transpose import Transpose
    from cugraph_tc._graph import OrientedGraph

DIGIT = 2.0**32
MOST_COLUMNS = 4
"""The most columns of digits in one call. Together they fill a 256-bit register."""


class DegreeTerm(NamedTuple):
    """What a common neighbour adds to a sum, as a function of its degree."""

    of_degree: Callable[[int], float]
    largest: float
    """A power of two that no term exceeds. Terms are rounded to 2**-64 of it."""

    def digits(self, degrees: list[int]) -> list[Float64Array]:
        """The high and the low digit for each degree. A common neighbour's is at least 2."""
        terms = np.array([self.of_degree(degree) if degree > 1 else 0.0 for degree in degrees])
        high, rest = np.divmod(terms * (DIGIT / self.largest), 1.0)
        return [high, np.rint(rest * DIGIT)]

    def value(self, high: Int64Array, low: Int64Array) -> Float64Array:
        """The sum of the terms, from the sums of their digits."""
        return high * (self.largest / DIGIT) + low * (self.largest / DIGIT**2)


class VertexDigits(NamedTuple):
    """The digits of vertex w are `table[row_of_vertex[w]]`. Vertices of one degree share a row."""

    row_of_vertex: UInt32Array
    table: Int64Array


def vertex_digits(terms: Sequence[DegreeTerm], degrees: Int64Array, engine: Engine) -> VertexDigits:
    """Two columns for each term: its high digit, then its low one.

    The host computes them for both engines, as a GPU's logarithm may differ in the last bit. That
    is little work, since m edges have at most 2 sqrt(m) different degrees.
    """
    xp = engine.xp
    row_of_degree = xp.zeros(int(degrees.max()) + 1 if len(degrees) else 1, "uint32")
    row_of_degree[degrees] = 1
    distinct = xp.flatnonzero(row_of_degree)
    row_of_degree[distinct] = xp.arange(len(distinct), dtype="uint32")
    listed = distinct.tolist()
    table = np.column_stack([digit for term in terms for digit in term.digits(listed)])
    return VertexDigits(row_of_degree[degrees], xp.asarray(table.astype(np.int64)))


class SimilarityKernels(Protocol):
    def edge_sums(
        self, graph: OrientedGraph, digits: VertexDigits, engine: Engine
    ) -> list[Int64Array]:
        """For each column of digits, its sum over the common neighbours of each edge's ends."""

    def pair_sums(
        self,
        graph: OrientedGraph,
        lower: Transpose,
        pairs: tuple[Int64Array, Int64Array],
        digits: VertexDigits | None,
        engine: Engine,
    ) -> tuple[UInt32Array, list[Int64Array]]:
        """The number of common neighbours of each pair, and the sums of their digits.

        A pair of one vertex twice, or with a -1 for a vertex that the graph lacks, has none.
        """

    def are_edges(
        self, graph: OrientedGraph, pairs: tuple[Int64Array, Int64Array], engine: Engine
    ) -> BoolArray:
        """Whether each pair is an edge. A pair may have a -1, as for `pair_sums`."""
