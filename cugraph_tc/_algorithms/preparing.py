"""Building a graph once, for many calls."""

from __future__ import annotations

from typing import Unpack

from cugraph_tc._algorithms.calls import Edges, FrameT, public
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.prepared import PreparedGraph


@public
def prepare(data: FrameT | Edges, **options: Unpack[GraphOptions]) -> PreparedGraph:
    """Build a graph once, to pass as `data` to any number of calls.

    The result keeps its counts for later calls that name no method or engine. It is a graph
    object: per-edge results list each edge once, whatever the rows it was built from. A Dask
    frame stays on its cluster in blocks, so that later calls skip the shuffle, but count afresh.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    PreparedGraph
        It remembers `by`, so later calls give their results by group too.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    to_cugraph : Build a cuGraph graph instead.

    Examples
    --------
    >>> graph = tc.prepare([(0, 1), (1, 2), (2, 0), (1, 0)])
    >>> graph.edge_count, tc.total_triangles(graph)
    (3, 1)
    """
    graph = open_graph(data, options, all_columns=True, snapshot=True)
    return PreparedGraph(graph.prepared())
