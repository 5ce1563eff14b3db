"""Pictures of results, drawn with Matplotlib. They need the extra `plot`.

Each function takes a result frame of either engine, draws on the Axes `ax` or on a new figure,
and returns the Axes. A result on the GPU is reduced there, and only what is drawn is copied.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, TypeVar

from cugraph_tc._errors import InputError
from cugraph_tc._plots import axes_or_new, charts, library, rows, sketch
from cugraph_tc._plots.reduce import tally_result
from cugraph_tc._plots.thinning import thinned

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from cugraph_tc._algorithms.calls import FrameT
    from cugraph_tc._execution.options import GraphOptions, Names

__all__ = ["clustering_by_degree", "count_distribution", "network", "truss_profile"]

IdT = TypeVar("IdT")


def count_distribution(
    edges: FrameT, ax: Axes | None = None, *, column: str = "triangles", label: str | None = None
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
        The column of counts, such as "cycle" from `directed_triangles`.
    label : str, optional
        A name in the legend, to compare several graphs on one Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes drawn on.

    Raises
    ------
    InputError
        If the frame lacks the column, or the column holds no counts.
    EngineError
        If Matplotlib is not installed.

    See Also
    --------
    cugraph_tc.edge_triangles : The counts that are drawn.

    Examples
    --------
    >>> edges = tc.edge_triangles([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> [int(bar.get_height()) for bar in tc.plot.count_distribution(edges).patches]
    [1, 3]
    """
    counts = tally_result(edges, "edge_triangles", column)
    return charts.draw_counts(axes_or_new(ax), counts, label)


def clustering_by_degree(
    vertices: FrameT, ax: Axes | None = None, *, label: str | None = None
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
        The Axes drawn on.

    Raises
    ------
    InputError
        If the frame lacks the columns `degree` and `clustering`.
    EngineError
        If Matplotlib is not installed.

    See Also
    --------
    cugraph_tc.clustering : The coefficients that are drawn.

    Examples
    --------
    >>> vertices = tc.clustering([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> tc.plot.clustering_by_degree(vertices).get_xlabel()
    'degree'
    """
    by_degree = tally_result(vertices, "clustering", "degree", "clustering")
    return charts.draw_clustering(axes_or_new(ax), by_degree, label)


def truss_profile(
    edges: FrameT, ax: Axes | None = None, *, column: str = "trussness", label: str | None = None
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
        The Axes drawn on.

    Raises
    ------
    InputError
        If the frame lacks the column, or the column holds no counts.
    EngineError
        If Matplotlib is not installed.

    See Also
    --------
    cugraph_tc.trussness : The values that are drawn.

    Examples
    --------
    >>> edges = tc.trussness([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> tc.plot.truss_profile(edges).lines[0].get_ydata().tolist()
    [4, 3]
    """
    trussness = tally_result(edges, "trussness", column)
    return charts.draw_truss_profile(axes_or_new(ax), trussness, label)


def network(
    edges: FrameT,
    ax: Axes | None = None,
    *,
    around: object = None,
    column: Hashable | None = None,
    vertex_color: FrameT | pd.Series | Mapping[IdT, object] | None = None,
    directed: bool | None = None,
    max_edges: int | None = None,
    source: Names | None = None,
    destination: Names | None = None,
    by: Names | None = None,
) -> Axes:
    """Draw a graph or one vertex's neighbourhood, with darker, wider edges for higher values.

    A graph of more than 300 vertices is cut down to those on its highest edges, and a dense one
    is thinned. The caption says what was left out.

    Parameters
    ----------
    edges : frame
        Any per-edge result, some of its rows, or a plain table of edges. Repeats are drawn once,
        with their highest value, and self-loops not at all.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default on a new figure.
    around : id, optional
        Draw only this vertex, its neighbours and the edges among them. Of more than 40
        neighbours, those to which its edges have the highest values are drawn.
    column : column name, optional
        What to draw the edges by: numbers, times, or classes such as text. By default the first
        that the frame has of `triangles`, `trussness`, `cycle`, `jaccard` and the other results.
    vertex_color : frame, Series or dict, optional
        What to colour the vertices by: a per-vertex result, whose last column is drawn, or values
        by id. Numbers get a colour bar. Text, categoricals and cuGraph's `partition` get a legend.
    directed : bool, optional
        Draw each row as an arrow. By default that is done for a column of `directed_triangles`.
    max_edges : int, optional
        Thin the picture to this many edges, though never so far that it falls apart. By default
        a picture with more than five edges for each vertex is thinned to three.
    source, destination, by : column name or list of names, optional
        As for `edge_triangles`. By default the columns that `edges` was counted on.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes drawn on.

    Raises
    ------
    InputError
        If a column or the vertex `around` is missing, or if a graph of more than 300 vertices has
        neither triangles nor values to pick a part by.
    EngineError
        If Matplotlib or NetworkX is not installed.

    See Also
    --------
    cugraph_tc.k_truss : Keep only the densest part of a graph.

    Examples
    --------
    >>> edges = tc.edge_triangles([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")])
    >>> sorted(name.get_text() for name in tc.plot.network(edges, around="a").texts)
    ['a', 'b', 'c']
    """
    library("matplotlib")
    library("networkx")
    from cugraph_tc._plots.network import draw_network

    if max_edges is not None and (not isinstance(max_edges, Integral) or max_edges < 1):
        raise InputError(f"max_edges={max_edges!r} is not valid; give a whole number from 1")
    columns = rows.NamedColumns(edges, "pass the frame that edge_triangles returns")
    if column is None:
        column = rows.default_column(columns.names)
    values = None if column is None else columns.get(column, "column")
    named: GraphOptions = {"source": source, "destination": destination, "by": by}
    graph = rows.open_result(edges, columns.names, column, named)
    if directed is None:
        directed = rows.is_directed_count(column)
    links = rows.links_of_rows(graph, values, directed)

    if around is None:
        picked = sketch.whole_graph(graph, links)
    else:
        picked = sketch.neighbourhood(graph, links, rows.find_centre(graph, around))
    picked = thinned(picked, max_edges)
    colours = None
    if vertex_color is not None:
        colours = rows.vertex_values(graph, vertex_color, picked.vertices)
    return draw_network(axes_or_new(ax, (8, 6)), picked, colours)
