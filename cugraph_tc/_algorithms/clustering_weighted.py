"""Directed and weighted clustering, which are one sum: over triangles, of three edge factors.

An edge's factor adds up its directions: 1 for each when counting (Fagiolo 2007), or the cube
root of each one's share of the largest weight (Onnela et al. 2005).
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from types import ModuleType
from typing import Literal, NoReturn, TypeAlias, get_args

from cugraph_tc._arrays import Array, BoolArray, Float64Array, add_at
from cugraph_tc._engines.vertex_sums import sum_at_vertices
from cugraph_tc._errors import InputError
from cugraph_tc._execution.protocol import Columns, Graph, Per, ResultTypes, Values
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.table import EdgeTable
from cugraph_tc._frames.weights import checked_weights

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


def directed_counts(graph: Graph) -> list[Values]:
    """Per vertex: `arcs`, its degree in plus out; and `triangles`, for each choice of arcs."""

    def arcs() -> Values:
        return graph.sum_over_edges(_count_arcs, Per.VERTEX, {"arcs": "int64"}, graph.rows())

    def triangles() -> Values:
        types: ResultTypes = {"triangles": "int64"}
        return graph.sum_over_triangles(_count_directed, Per.VERTEX, types, graph.rows())

    return [graph.cached("arcs", arcs), graph.cached("directed triangles", triangles)]


def weighted_triangles(
    graph: Graph, directed: bool, weight: Hashable, combine: Combine | None
) -> Values:
    """Per vertex: `weighted`, the sum over its triangles of the geometric mean of their weights."""
    rows = graph.rows(partial(_read_weights, weight))
    merge = partial(_merged_roots, directed, weight, combine)
    roots = graph.sum_over_edges(merge, Per.ROW, {"root": "float64"}, rows)
    # Roots first: the quotient of two weights can underflow where that of their roots cannot.
    factors = graph.apply(_share_of_largest, roots, graph.largest_in_group(roots))
    add_up = partial(_sum_weighted, directed)
    return graph.sum_over_triangles(add_up, Per.VERTEX, {"weighted": "float64"}, rows, factors)


class _Arcs:
    """Numbers the rows of a part so that repeats, and only they, share a number.

    An arc is an edge, or if `directed` one direction of it: arc e runs up edge e, and arc
    `edge_count + e` down. After those comes a self-loop for each vertex.
    """

    def __init__(self, part: LoadedGraph, rows: Columns, directed: bool) -> None:
        self._xp, self._edge_count = part.engine.xp, part.oriented.edge_count
        # Two arcs that every row of their edge names need only one number.
        self._arcs_per_number = 2 if directed and part.table.rows_are_mutual else 1
        self._directed = directed = directed and not part.table.rows_are_mutual
        first_loop = self._edge_count * (1 + directed)
        self.count = first_loop + part.oriented.vertex_count
        sources, destinations = rows["source"], rows["destination"]
        self.of_row = part.oriented.edge_of_row.astype("int64")
        if directed:
            self.of_row += (sources > destinations).astype("int64") * self._edge_count
        loops = sources == destinations
        self.of_row[loops] = sources[loops].astype("int64") + first_loop

    def edge_factors(self, per_row: Array | int, dtype: str) -> Array:
        """For each edge, the sum over its arcs of a value on which an arc's rows agree."""
        per_arc, edges = self._xp.zeros(self.count, dtype), self._edge_count
        per_arc[self.of_row] = per_row * self._arcs_per_number
        return per_arc[:edges] + per_arc[edges : 2 * edges] if self._directed else per_arc[:edges]


def _count_arcs(part: LoadedGraph, rows: Columns) -> Columns:
    directions = _Arcs(part, rows, directed=True).edge_factors(1, "uint8")
    return {"arcs": sum_at_vertices(part.oriented, directions)}


def _count_directed(part: LoadedGraph, rows: Columns) -> Columns:
    sums = _triangle_sums(part, _Arcs(part, rows, directed=True).edge_factors(1, "float64"))
    # These are sums of small integers, so the floats are whole but for the last digits.
    return {"triangles": part.engine.xp.rint(sums).astype("int64")}


def _sum_weighted(directed: bool, part: LoadedGraph, rows: Columns) -> Columns:
    factors = _Arcs(part, rows, directed).edge_factors(rows["factor"], "float64")
    return {"weighted": _triangle_sums(part, factors)}


def _triangle_sums(part: LoadedGraph, factors: Float64Array) -> Float64Array:
    """For each vertex, the sum over its triangles of the product of their three factors."""
    graph, weighted = part.oriented, part.engine.kernels.weighted
    if not graph.edge_count:
        return part.engine.xp.zeros(graph.vertex_count, "float64")
    sums = weighted.tail_sums(graph, factors, part.engine)
    # A triangle is in the sums of two edges: they share its lowest vertex, and end in the rest.
    at_tails = weighted.group_sums(graph.tails, sums, graph.vertex_count)
    return at_tails / 2 + weighted.group_sums(graph.heads, sums, graph.vertex_count)


def _read_weights(name: Hashable, table: EdgeTable) -> Columns:
    return {"weight": checked_weights(table, name)}


def _share_of_largest(xp: ModuleType, columns: Columns) -> Columns:
    largest = columns["largest_root"]
    return {"factor": columns["root"] / xp.where(largest > 0, largest, 1.0)}


def _merged_roots(
    directed: bool, name: Hashable, combine: Combine | None, part: LoadedGraph, rows: Columns
) -> Columns:
    """For each row, the cube root of its arc's weight, once the arc's repeats are merged."""
    xp, weights = part.engine.xp, rows["weight"]
    if not len(weights):
        return {"root": weights}
    arcs, root_scale = _Arcs(part, rows, directed), 1.0
    if combine in ("sum", "mean"):
        counted = arcs.of_row
        if part.table.symmetric and not directed:  # Each edge is listed both ways, as no repeat.
            once = rows["source"] <= rows["destination"]
            counted, weights = counted[once], weights[once]
        if float(weights.max()) > HUGE_WEIGHT:
            weights, root_scale = weights / 2.0**33, 2.0**11
        merged = part.engine.kernels.weighted.group_sums(counted, weights, arcs.count)
        if combine == "mean":
            repeats = xp.zeros(arcs.count, "int64")
            add_at(repeats, counted, 1)
            merged /= xp.maximum(repeats, 1)
    else:
        merged = xp.zeros(arcs.count, "float64")
        merged[arcs.of_row] = weights
        differing = merged[arcs.of_row] != weights
        if differing.any():
            if combine is None:
                _refuse_repeat(part, name, rows, arcs, differing)
            extreme = xp.minimum if combine == "min" else xp.maximum
            # By their bits, as CuPy's atomics would round the floats to 32 bits.
            bits = weights[differing].view("uint64")
            extreme.at(merged.view("uint64"), arcs.of_row[differing], bits)
    return {"root": (xp.cbrt(merged) * root_scale)[arcs.of_row]}


def _refuse_repeat(
    part: LoadedGraph, name: Hashable, rows: Columns, arcs: _Arcs, differing: BoolArray
) -> NoReturn:
    """Name the first row whose arc has two weights, and the first row that differs from it."""
    weights, sources, destinations = rows["weight"], rows["source"], rows["destination"]
    disputed = part.engine.xp.zeros(arcs.count, "bool")
    disputed[arcs.of_row[differing]] = True
    first = int(disputed[arcs.of_row].argmax())
    second = int(((arcs.of_row == arcs.of_row[first]) & (weights != weights[first])).argmax())

    def weight_in(row: int) -> str:
        edge = part.ids.describe(int(sources[row]), int(destinations[row]))
        place = f" in row {row}" if part.is_whole and part.table.frame is not None else ""
        return f"{str(float(weights[row])).removesuffix('.0')} for the edge {edge}{place}"

    has_directions = not (part.table.symmetric or part.table.rows_are_mutual)
    is_reverse = int(sources[first]) != int(sources[second]) and has_directions
    advice = ", or keep the two directions apart with directed=True" if is_reverse else ""
    raise InputError(
        f"the weight {name!r} is {weight_in(first)} but {weight_in(second)}; say how to merge "
        f"repeats with combine='sum', 'mean', 'min' or 'max'{advice}"
    )
