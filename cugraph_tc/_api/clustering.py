"""Clustering coefficients: per vertex, on average, and of the whole graph."""

from __future__ import annotations

from typing import Any, Unpack

from cugraph_tc._api.calls import Options, public
from cugraph_tc._api.prepared import load
from cugraph_tc._frames.places import Frame
from cugraph_tc._measures import clustering as formulas
from cugraph_tc._measures.clustering import LowDegree
from cugraph_tc._measures.vertex_counts import vertex_counts


@public
def clustering(
    data: Any, start_list: Any = None, *, low_degree: LowDegree = "zero", **options: Unpack[Options]
) -> Frame:
    """Compute the local clustering coefficient of each vertex."""
    formulas.check_low_degree(low_degree)
    graph = load(data, options)
    vertices = graph.vertices(start_list)
    degrees = graph.oriented.degrees[vertices]
    triangles = vertex_counts(graph.oriented, graph.edge_counts())[vertices]
    shares = formulas.coefficients(graph.engine.xp, triangles, formulas.wedges(degrees), low_degree)
    values = {"degree": degrees, "triangles": triangles, "clustering": shares}
    return graph.new_frame({"vertex": vertices}, values)


@public
def average_clustering(
    data: Any, start_list: Any = None, *, low_degree: LowDegree = "zero", **options: Unpack[Options]
) -> float:
    """Compute the mean of the local clustering coefficients."""
    formulas.check_low_degree(low_degree)
    graph = load(data, options)
    xp = graph.engine.xp
    triangles = vertex_counts(graph.oriented, graph.edge_counts())
    shares = formulas.coefficients(
        xp, triangles, formulas.wedges(graph.oriented.degrees), low_degree
    )
    if start_list is not None:
        shares = shares[graph.vertices(start_list)]
    return formulas.average(*formulas.sum_and_count(xp, shares))


@public
def transitivity(data: Any, **options: Unpack[Options]) -> float:
    """Compute the share of two-edge paths that a third edge closes."""
    graph = load(data, options)
    return formulas.transitivity(graph.total(), int(formulas.wedges(graph.oriented.degrees).sum()))
