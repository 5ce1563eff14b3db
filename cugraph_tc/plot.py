"""Pictures of results, drawn with Matplotlib. They need the extra `plot`.

Each function takes a result frame of either engine, draws on the Axes `ax` or on a new figure,
and returns the Axes. A result on the GPU is reduced there, and only what is drawn is copied.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from cugraph_tc._errors import InputError
from cugraph_tc._execution.local import open_local_graph
from cugraph_tc._execution.opening import is_distributed
from cugraph_tc._frames.id_values import listed_ids
from cugraph_tc._frames.location import Frame, cudf_stream
from cugraph_tc._plots import Axes, axes_or_new, charts, sketch
from cugraph_tc._plots.network import draw_network
from cugraph_tc._plots.reduce import tally_result, whole_numbers

__all__ = ["clustering_by_degree", "count_distribution", "network", "truss_profile"]


def count_distribution(
    edges: Frame, ax: Axes | None = None, *, column: str = "triangles", label: str | None = None
) -> Axes:
    """Draw how many edges lie in 0, 1, 2, ... triangles.

    Parameters
    ----------
    edges : frame
        A result of `edge_triangles`. Each row counts as an edge, so if rows repeat or reverse
        one another, pass the result for ``prepare(data)``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default on a new figure.
    column : str
        The column of counts.
    label : str, optional
        A name in the legend, to compare several graphs on one Axes.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> edges = tc.edge_triangles([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> [int(bar.get_height()) for bar in tc.plot.count_distribution(edges).patches]
    [1, 3]
    """
    counts = tally_result(edges, "edge_triangles", column)
    return charts.draw_counts(axes_or_new(ax), counts, label)


def clustering_by_degree(
    vertices: Frame, ax: Axes | None = None, *, label: str | None = None
) -> Axes:
    """Draw the mean clustering coefficient of the vertices of each degree, from 2.

    With more than 30 distinct degrees, those means are dots, and a line joins the means over
    logarithmic bins.

    Parameters
    ----------
    vertices : frame
        A result of `clustering`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default on a new figure.
    label : str, optional
        A name in the legend, to compare several graphs on one Axes.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> vertices = tc.clustering([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> tc.plot.clustering_by_degree(vertices).get_xlabel()
    'degree'
    """
    by_degree = tally_result(vertices, "clustering", "degree", "clustering")
    return charts.draw_clustering(axes_or_new(ax), by_degree, label)


def truss_profile(
    edges: Frame, ax: Axes | None = None, *, column: str = "trussness", label: str | None = None
) -> Axes:
    """Draw the number of edges in the k-truss against k.

    Parameters
    ----------
    edges : frame
        A result of `trussness`. Each row but a self-loop counts as an edge, so if rows repeat
        or reverse one another, pass the result for ``prepare(data)``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default on a new figure.
    column : str
        The column of trussness.
    label : str, optional
        A name in the legend, to compare several graphs on one Axes.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> edges = tc.trussness([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> tc.plot.truss_profile(edges).lines[0].get_ydata().tolist()
    [4, 3]
    """
    trussness = tally_result(edges, "trussness", column)
    return charts.draw_truss_profile(axes_or_new(ax), trussness, label)


def network(
    edges: Frame,
    ax: Axes | None = None,
    *,
    around: Any = None,
    column: str = "triangles",
    source: Hashable | None = None,
    destination: Hashable | None = None,
) -> Axes:
    """Draw a small graph, or one vertex's neighbourhood, with darker, wider edges for more.

    An edge with a count of 0 is dashed. Up to 40 vertices are named, where there is room.

    Parameters
    ----------
    edges : frame
        A result of `edge_triangles` or `trussness`, or some of its rows. Without `around`, at
        most 300 vertices and 5,000 edges. Repeats are drawn once, and self-loops not at all.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default on a new figure.
    around : id, optional
        Draw only this vertex, its neighbours and the edges among them. Of more than 40
        neighbours, those to which its edges have the highest counts are drawn.
    column : str
        The column of whole numbers to draw the edges by, such as "trussness".
    source, destination : column name, optional
        The id columns, as for `edge_triangles`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> edges = tc.edge_triangles([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")])
    >>> sorted(name.get_text() for name in tc.plot.network(edges, around="a").texts)
    ['a', 'b', 'c']
    """
    if is_distributed(edges):
        raise InputError("a Dask frame cannot be drawn as a network; filter it, then compute() it")
    per_row = whole_numbers(edges, column, "edge_triangles")
    graph = open_local_graph(
        edges, {"source": source, "destination": destination}, reserved=[column]
    ).part
    xp, oriented = graph.engine.xp, graph.oriented
    values = xp.zeros(oriented.edge_count + 1, "uint32")  # The last takes the self-loops.
    xp.maximum.at(values, oriented.edge_of_row, graph.to_engine(per_row).astype("uint32"))
    if around is None:
        picked = sketch.whole_graph(graph, values)
    else:
        with cudf_stream(graph.table.on_device):
            centre = int(graph.ids.find(listed_ids([around]), "around=")[0])
        if centre < 0:
            raise InputError(
                f"around={around!r} is not a vertex of these rows; give one of their ids"
            )
        picked = sketch.neighbourhood(graph, values, centre)
    return draw_network(axes_or_new(ax, (7.5, 5.5)), picked, str(column))
