"""The triangles themselves: all of them, or those that fit a pattern of labels."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import partial
from typing import Unpack

from cugraph_tc._algorithms.calls import Edges, FrameT, public, users_kind
from cugraph_tc._arrays import Int64Array
from cugraph_tc._engines.matches import Matches
from cugraph_tc._errors import InputError
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.protocol import Columns, Listing
from cugraph_tc._frames.labels import Query, query_of, require_subgraph
from cugraph_tc._frames.loaded import LoadedGraph

BATCH_SIZE = 1_000_000


@public
def list_triangles(
    data: FrameT | Edges,
    labels: object = None,
    pattern: object = None,
    **options: Unpack[GraphOptions],
) -> FrameT:
    """List each triangle once. The method is subgraph matching.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    labels : mapping, Series or frame, optional
        Each vertex's label: a mapping, a Series indexed by vertex, or a frame of the two
        columns vertex and label.
    pattern : three labels, optional
        Keep the triangles whose vertices have these labels in some order. None stands for any
        label, and is all that a vertex without one matches.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    frame
        The ids `a`, `b` and `c`: ascending within a row, or in the order of the pattern. The
        rows are not sorted, but come in the same order on every run.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.
    MemoryError
        Before any row is written, if the listing cannot fit. Use `iter_triangles` then.

    See Also
    --------
    iter_triangles : The same rows in batches.

    Examples
    --------
    >>> edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 0)]
    >>> tc.list_triangles(edges)
       a  b  c
    0  0  1  2
    1  0  2  3
    >>> tc.list_triangles(edges, labels={3: "x"}, pattern=("x", None, None))
       a  b  c
    0  3  0  2
    """
    return users_kind(open_listing(data, labels, pattern, options).whole())


@public
def iter_triangles(
    data: FrameT | Edges,
    labels: object = None,
    pattern: object = None,
    *,
    batch_size: int = BATCH_SIZE,
    **options: Unpack[GraphOptions],
) -> Iterator[FrameT]:
    """Yield the rows of `list_triangles` in frames of bounded size.

    The call itself checks the input and counts. A frame is written when it is asked for.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    labels, pattern : optional
        As for `list_triangles`.
    batch_size : int
        The rows of each frame but the last. Without triangles there is one empty frame.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    iterator of frames

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    list_triangles : All rows in one frame.

    Examples
    --------
    >>> clique = [(u, v) for u in range(5) for v in range(u)]
    >>> [len(frame) for frame in tc.iter_triangles(clique, batch_size=4)]
    [4, 4, 2]
    """
    if isinstance(batch_size, bool) or not hasattr(batch_size, "__index__") or batch_size < 1:
        raise InputError(f"batch_size={batch_size!r} is not valid; give a whole number from 1")
    listing = open_listing(data, labels, pattern, options)
    return map(users_kind, listing.batches(operator.index(batch_size)))


def open_listing(data: object, labels: object, pattern: object, options: GraphOptions) -> Listing:
    require_subgraph(options.get("method", "auto"), "list triangles")
    query = query_of(labels, pattern)
    return open_graph(data, options, uses_rows=False).listing(partial(_match, query))


def _match(query: Query | None, part: LoadedGraph, inputs: Columns, names: Int64Array) -> Matches:
    return Matches(part.oriented, part.engine, names, query.roles(part) if query else None)
