"""Directed and weighted clustering, which are one sum: over triangles, of three edge factors.

An edge's factor adds up its directions: 1 for each when counting (Fagiolo 2007), or the cube
root of each one's share of the largest weight (Onnela et al. 2005).

An arc is an edge, or with `directed` one direction of it: arc e runs up edge e, and arc
`edge_count + e` down. After those comes a self-loop per vertex.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NoReturn, TypeAlias, get_args

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.vertex_sums import sum_at_vertices
from cugraph_tc._errors import InputError
from cugraph_tc._graph import OrientedGraph
from cugraph_tc._measures.clustering import wedges

Combine: TypeAlias = Literal["sum", "mean", "min", "max"]

# Above this, a sum of as many weights as there can be rows might overflow.
HUGE_WEIGHT = 2.0**990


def check_combine(combine: object, weight: object) -> None:
    if combine is None:
        return
    if not isinstance(combine, str) or combine not in get_args(Combine):
        raise InputError(f"combine={combine!r} is not valid; use 'sum', 'mean', 'min' or 'max'")
    if weight is None:
        raise InputError("combine= merges the weights of repeated rows; name them with weight=")


@dataclass(frozen=True, eq=False)
class Arcs:
    """The input rows, seen as arcs of the graph."""

    graph: OrientedGraph
    engine: Engine
    sources: Array
    """The vertex at the source of each row."""
    destinations: Array
    directed: bool

    @property
    def _first_loop(self) -> int:
        return self.graph.edge_count * (1 + self.directed)

    @cached_property
    def of_row(self) -> Array:
        arcs = self.graph.edge_of_row.astype("int64")
        if self.directed:
            arcs += (self.sources > self.destinations).astype("int64") * self.graph.edge_count
        loops = self.sources == self.destinations
        arcs[loops] = self.sources[loops].astype("int64") + self._first_loop
        return arcs

    def _per_edge(self, per_arc: Array) -> Array:
        edges = self.graph.edge_count
        return per_arc[:edges] + per_arc[edges : 2 * edges] if self.directed else per_arc[:edges]

    def directed_counts(self) -> tuple[Array, Array, Array]:
        """Each vertex's in plus out degree, its directed triangles, and the most it could have."""
        xp = self.engine.xp
        present = xp.zeros(self._first_loop + self.graph.vertex_count, "uint8")
        present[self.of_row] = 1
        directions = self._per_edge(present)
        degrees = sum_at_vertices(self.graph, directions)
        mutual = degrees - self.graph.degrees
        # Sums of small integers, so the floats are whole but for the last digits.
        triangles = xp.rint(self.triangle_sums(directions.astype("float64"))).astype("int64")
        return (
            degrees,
            triangles,
            2.0 * (wedges(degrees.astype("uint64")) - mutual.astype("uint64")),
        )

    def factors(
        self,
        weights: Array,
        combine: Combine | None,
        mirrored: bool,
        refuse_rows: Callable[[int, int], NoReturn],
    ) -> Array:
        """Each edge's factor. `mirrored` rows list every edge both ways, which is no repeat."""
        xp, arcs = self.engine.xp, self.of_row
        if not len(weights):
            return xp.zeros(0, "float64")
        arc_count = self._first_loop + self.graph.vertex_count
        if combine in ("sum", "mean"):
            if mirrored and not self.directed:
                once = self.sources <= self.destinations
                arcs, weights = arcs[once], weights[once]
            if float(weights.max()) > HUGE_WEIGHT:
                weights = weights / 2.0**33
            merged = self.engine.kernels.weighted.group_sums(arcs, weights, arc_count)
            if combine == "mean":
                # Not bincount, which in CuPy takes a copy of all the bins for each thread block.
                repeats = xp.zeros(arc_count, "int64")
                xp.add.at(repeats, arcs, 1)
                merged /= xp.maximum(repeats, 1)
        else:
            merged = xp.zeros(arc_count, "float64")
            merged[arcs] = weights
            differing = merged[arcs] != weights
            if differing.any():
                if combine is None:
                    # Which row won the scatter is undefined, and the message should not be.
                    disputed = xp.zeros(arc_count, "bool")
                    disputed[arcs[differing]] = True
                    first = int(disputed[arcs].argmax())
                    others = (arcs == arcs[first]) & (weights != weights[first])
                    refuse_rows(first, int(others.argmax()))
                extreme = xp.minimum if combine == "min" else xp.maximum
                # By their bits, as CuPy's atomics would round the floats to 32 bits.
                bits = weights[differing].view("uint64")
                extreme.at(merged.view("uint64"), arcs[differing], bits)
        # Roots first: the quotient of two weights can underflow where that of their roots cannot.
        roots = xp.cbrt(merged)
        roots /= float(roots.max()) or 1.0
        return self._per_edge(roots)

    def triangle_sums(self, factors: Array) -> Array:
        """For each vertex, the sum over its triangles of the product of their three factors."""
        graph, weighted = self.graph, self.engine.kernels.weighted
        if not graph.edge_count:
            return self.engine.xp.zeros(graph.vertex_count, "float64")
        sums = weighted.tail_sums(graph, factors, self.engine)
        # A triangle is in the sums of two edges: they share its lowest vertex, and end in the rest.
        at_tails = weighted.group_sums(graph.tails, sums, graph.vertex_count)
        return at_tails / 2 + weighted.group_sums(graph.heads, sums, graph.vertex_count)
