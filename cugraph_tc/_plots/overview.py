"""The four pictures on one page, for the command line."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import PurePosixPath

from cugraph_tc._algorithms.clustering import wedges
from cugraph_tc._engines.peeling import edge_trussness
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._io.options import StorageOptions
from cugraph_tc._io.output import PathName, check_destination, replacing
from cugraph_tc._io.sources.paths import display_name
from cugraph_tc._plots import charts, library, sketch
from cugraph_tc._plots.reduce import tally
from cugraph_tc._plots.thinning import thinned

SUFFIXES = (".png", ".svg", ".pdf")
# A larger graph is a blur in a quarter of a page.
MOST_VERTICES_DRAWN = 150


def check_overview(
    path: PathName, inputs: Iterable[PathName] = (), storage_options: StorageOptions = None
) -> None:
    """Raise now, before any counting, what `write_overview` would raise afterwards."""
    check_destination(path, inputs, suffixes=SUFFIXES, storage_options=storage_options)
    library("matplotlib.figure")
    library("networkx")


def write_overview(
    graph: LoadedGraph, path: PathName, storage_options: StorageOptions = None
) -> None:
    """The file is written whole or not at all. No display or pyplot state is involved."""
    check_overview(path, (), storage_options)
    from cugraph_tc._plots.network import draw_network

    oriented, counts, xp = graph.oriented, graph.edge_counts(), graph.engine.xp
    degrees, triangles = graph.degrees_and_triangles()
    coefficients = triangles / xp.maximum(wedges(degrees), 1)

    figure = library("matplotlib.figure").Figure(figsize=(12, 8.5), layout="constrained")
    figure.suptitle(
        f"vertices: {oriented.vertex_count:,}     edges: {oriented.edge_count:,}     "
        f"triangles: {graph.total():,}",
        fontsize="x-large",
    )
    axes = figure.subplots(2, 2).flat
    charts.draw_counts(axes[0], tally(counts), None)
    charts.draw_clustering(axes[1], tally(degrees, coefficients), None)
    charts.draw_truss_profile(axes[2], tally(edge_trussness(oriented, counts, graph.engine)), None)
    links = sketch.Links.of_counts(graph)
    if (degrees > 0).sum() <= MOST_VERTICES_DRAWN:
        axes[3].set_title("The graph")
        picked = sketch.whole_graph(graph, links)
    else:
        busiest = triangles if graph.total() else degrees
        # That vertex's strongest neighbours tend to be one clique, where a sample shows structure.
        picked = sketch.neighbourhood(graph, links, int(busiest.argmax()), sampled=True)
    draw_network(axes[3], thinned(picked, None))
    with replacing(path, storage_options) as stream:
        figure.savefig(stream, format=PurePosixPath(display_name(path)).suffix[1:].lower(), dpi=110)
