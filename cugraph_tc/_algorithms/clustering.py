"""Clustering coefficients: per vertex, on average, and of the whole graph."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property, partial
from typing import Any, Unpack

import numpy as np

from cugraph_tc._algorithms.calls import Options, public
from cugraph_tc._algorithms.prepared import load
from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import Frame
from cugraph_tc._frames.weights import checked_weights, refuse_repeat
from cugraph_tc._measures import clustering as formulas
from cugraph_tc._measures.clustering import LowDegree
from cugraph_tc._measures.clustering_weighted import Arcs, Combine, check_combine


@public
def clustering(
    data: Any,
    start_list: Any = None,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    *,
    combine: Combine | None = None,
    **options: Unpack[Options],
) -> Frame:
    """Compute each vertex's clustering coefficient: the share of its possible triangles it has.

    Parameters
    ----------
    {data}
    start_list : id or list-like, optional
        The vertices to report: a row per distinct id, in the order given. By default all,
        sorted by id.
    directed : bool
        Read each row as an arc from its source to its destination, and use Fagiolo's
        coefficient. `degree` is then in plus out, and `triangles` counts each choice of arcs.
    weight : column or edge attribute name, optional
        Count a triangle as the geometric mean of its weights, each divided by the largest
        weight of any edge or self-loop. Weights are finite and not negative. The columns
        `degree` and `triangles` stay unweighted.
    low_degree : {"zero", "nan"}
        The coefficient of a vertex with fewer than two neighbours.
    combine : {"sum", "mean", "min", "max"}, optional
        How to merge the weights of rows that repeat an edge. By default they must be equal.
    {options}

    Returns
    -------
    frame
        `vertex`, `degree` and `triangles` as int64, and `clustering` as float64.

    Examples
    --------
    >>> tc.clustering([(0, 1), (1, 2), (2, 0), (2, 3)], low_degree="nan")
       vertex  degree  triangles  clustering
    0       0       2          1    1.000000
    1       1       2          1    1.000000
    2       2       3          1    0.333333
    3       3       1          0         NaN
    """
    local = _LocalClustering(data, directed, weight, low_degree, combine, options)
    vertices = local.graph.vertices(start_list)
    degrees, triangles, shares = local.at(vertices.astype(np.int64, copy=False))
    values = {"degree": degrees, "triangles": triangles, "clustering": shares}
    return local.graph.new_frame({"vertex": vertices}, values)


@public
def average_clustering(
    data: Any,
    start_list: Any = None,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    *,
    combine: Combine | None = None,
    **options: Unpack[Options],
) -> float:
    """Compute the mean of the vertices' clustering coefficients.

    Parameters
    ----------
    {data}
    start_list : id or list-like, optional
        The vertices to average over, each distinct id once. By default all.
    directed, weight, combine
        As for `clustering`.
    low_degree : {"zero", "nan"}
        Whether a vertex with fewer than two neighbours counts as 0, or is left out.
    {options}

    Returns
    -------
    float
        NaN if there is no vertex to average over.

    Examples
    --------
    >>> edges = [(0, 1), (1, 2), (2, 0), (3, 4)]
    >>> tc.average_clustering(edges), tc.average_clustering(edges, low_degree="nan")
    (0.6, 1.0)
    """
    local = _LocalClustering(data, directed, weight, low_degree, combine, options)
    *_, shares = local.at(slice(None) if start_list is None else local.graph.vertices(start_list))
    return formulas.average(*formulas.sum_and_count(local.graph.engine.xp, shares))


@public
def transitivity(data: Any, **options: Unpack[Options]) -> float:
    """Compute the share of two-edge paths that a third edge closes.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    float
        Three times the triangles, over the two-edge paths; 0 if there is no such path.

    Examples
    --------
    >>> tc.transitivity([(0, 1), (1, 2), (2, 0), (2, 3)])
    0.6
    """
    graph = load(data, options)
    return formulas.transitivity(graph.total(), int(formulas.wedges(graph.oriented.degrees).sum()))


class _LocalClustering:
    """One call's graph and definition. Every argument is checked before any counting."""

    def __init__(
        self,
        data: Any,
        directed: bool,
        weight: Hashable | None,
        low_degree: LowDegree,
        combine: Combine | None,
        options: Options,
    ) -> None:
        if not isinstance(directed, bool | np.bool_):
            raise InputError(f"directed={directed!r} is not valid; use True or False")
        formulas.check_low_degree(low_degree)
        check_combine(combine, weight)
        self._directed, self._low_degree = bool(directed), low_degree
        self.graph = load(data, options)
        self._factors = None
        if weight is not None:
            table = self.graph.table
            weights = self.graph.to_engine(checked_weights(table, weight))
            refuse_rows = partial(refuse_repeat, table, weight)
            self._factors = self._arcs.factors(weights, combine, table.symmetric, refuse_rows)

    @cached_property
    def _arcs(self) -> Arcs:
        graph = self.graph
        sources, destinations = (graph.to_engine(graph.ids.of_rows(column)) for column in (0, 1))
        return Arcs(graph.oriented, graph.engine, sources, destinations, self._directed)

    def at(self, vertices: Array | slice) -> tuple[Array, Array, Array]:
        """The degree, the triangles and the coefficient of these vertices."""
        graph, xp = self.graph, self.graph.engine.xp
        if self._directed:
            if "directed_counts" not in graph.cache:
                graph.cache["directed_counts"] = self._arcs.directed_counts()
            degrees, triangles, possible = (a[vertices] for a in graph.cache["directed_counts"])
        else:
            if "vertex_counts" not in graph.cache:
                counts = graph.engine.kernels.vertex_sums.degrees_and_triangles(
                    graph.oriented, graph.edge_counts(), graph.engine
                )
                graph.cache["vertex_counts"] = counts
            degrees, triangles = (a[vertices] for a in graph.cache["vertex_counts"])
            possible = formulas.wedges(degrees)
        closed = triangles
        if self._factors is not None:
            # No factor is above its unweighted value, whatever rounding makes of the sum.
            closed = xp.minimum(self._arcs.triangle_sums(self._factors)[vertices], triangles)
        return degrees, triangles, formulas.coefficients(xp, closed, possible, self._low_degree)
