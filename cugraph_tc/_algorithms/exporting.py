"""Building a cuGraph graph."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Unpack

from cugraph_tc._algorithms.calls import Edges, FrameT, public
from cugraph_tc._engines import why_no_gpu
from cugraph_tc._errors import EngineError, InputError
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions


@public
def to_cugraph(
    data: FrameT | Edges, weight: Hashable | None = None, **options: Unpack[GraphOptions]
) -> Any:
    """Build an undirected `cugraph.Graph`. Needs a GPU; without one, use `prepare`.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    weight : column name, optional
        The edge weights. Of an edge that is repeated, cuGraph keeps the least weight in each
        direction, and then averages the two directions. Merge repeats first to get anything
        else.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    cugraph.Graph
        A distributed one for a Dask frame.

    Raises
    ------
    InputError
        For ids that cuGraph cannot hold: negative integers, integers from 2^63, objects other
        than strings, and isolated vertices with string ids.
    EngineError
        If there is no usable GPU, or no cuGraph.

    See Also
    --------
    prepare : Build a graph for this package's own functions, on either engine.

    Examples
    --------
    >>> G = tc.to_cugraph([(0, 1), (1, 2), (2, 0)])  # needs a GPU
    >>> tc.total_triangles(G)
    1
    """
    if reason := why_no_gpu():
        raise EngineError(
            f"to_cugraph needs a GPU, and {reason}; "
            "use cugraph_tc.prepare(data), which every function here accepts too"
        )
    graph = open_graph(data, options, reserved=[weight], uses_rows=False)
    if graph.is_grouped:
        raise InputError(
            "a cugraph.Graph has no groups; leave out by=, and make the group part of the ids, "
            "as in source=['month', 'src'], destination=['month', 'dst']"
        )
    return graph.to_cugraph(weight)
