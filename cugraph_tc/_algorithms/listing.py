"""The triangles themselves: all of them, or those with some labels, shape or vertices."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import partial
from typing import Unpack, get_args

import numpy as np

from cugraph_tc._algorithms.calls import Edges, FrameT, public, users_kind
from cugraph_tc._algorithms.directed import edge_directions
from cugraph_tc._arrays import Int64Array
from cugraph_tc._engines.matches import Matches
from cugraph_tc._engines.shapes import Shape, StarMatches, all_stars, star_search, stars_around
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
    *,
    shape: Shape | None = None,
    start_list: object = None,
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
    shape : {"cycle", "transitive"}, optional
        Read each row as an arc, and list the cycles a→b→c→a, or the triples a→b, b→c, a→c.
        Where arcs run both ways, three vertices may form two cycles or six such triples, and
        each has a row.
    start_list : id or list-like, optional
        List only the triangles that touch one of these vertices. The search reads no more than
        their neighbours' edges.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    frame
        The ids `a`, `b` and `c`: ascending within a row, or in the order of the pattern and
        the shape. A cycle starts at its lowest id that the pattern allows. The rows are not
        sorted, but come in the same order on every run. With `by`, the group's columns come
        first.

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
    directed_triangles : Count the cycles and transitive triples on each arc.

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
    >>> tc.list_triangles(edges, shape="transitive")
       a  b  c
    0  2  3  0
    >>> tc.list_triangles(edges, start_list=[1])
       a  b  c
    0  0  1  2
    """
    return users_kind(open_listing(data, labels, pattern, options, shape, start_list).whole())


@public
def iter_triangles(
    data: FrameT | Edges,
    labels: object = None,
    pattern: object = None,
    *,
    shape: Shape | None = None,
    start_list: object = None,
    batch_size: int = BATCH_SIZE,
    **options: Unpack[GraphOptions],
) -> Iterator[FrameT]:
    """Yield the rows of `list_triangles` in frames of bounded size.

    The call itself checks the input and counts. A frame is written when it is asked for.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    labels, pattern, shape, start_list : optional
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
    listing = open_listing(data, labels, pattern, options, shape, start_list)
    return map(users_kind, listing.batches(operator.index(batch_size)))


def open_listing(
    data: object,
    labels: object,
    pattern: object,
    options: GraphOptions,
    shape: Shape | None = None,
    start_list: object = None,
) -> Listing:
    if shape is not None and not (isinstance(shape, str) and shape in get_args(Shape)):
        raise InputError(
            f"shape={shape!r} is not valid; give 'cycle' or 'transitive', or leave it out to "
            "list triangles whichever way their edges point"
        )
    require_subgraph(options.get("method", "auto"), "list triangles")
    query = query_of(labels, pattern)
    graph = open_graph(data, options, uses_rows=shape is not None)
    inputs = [] if shape is None else [graph.rows()]
    if start_list is not None:
        inputs.append(graph.listed(start_list))
    matcher = partial(_match_in_stars, shape, query) if inputs else partial(_match, query)
    return graph.listing(matcher, *inputs)


def _match(query: Query | None, part: LoadedGraph, inputs: Columns, names: Int64Array) -> Matches:
    return Matches(part.oriented, part.engine, names, query.roles(part) if query else None)


def _match_in_stars(
    shape: Shape | None, query: Query | None, part: LoadedGraph, inputs: Columns, names: Int64Array
) -> StarMatches:
    graph, engine = part.oriented, part.engine
    unused = engine.xp.empty(0, np.uint8)
    directions = edge_directions(part, inputs) if shape else unused
    if "listed" in inputs:
        lower = part.cached("transpose", lambda: engine.kernels.transpose.transpose(graph, engine))
        stars = stars_around(graph, lower, directions, inputs["listed"])
    else:
        stars = all_stars(graph, directions)
    search = star_search(graph, shape, directions, query.roles(part) if query else unused)
    return StarMatches(stars, search, names, engine)
