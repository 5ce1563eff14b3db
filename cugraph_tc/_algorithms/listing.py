"""The triangles themselves: all of them, or those that fit a pattern of labels."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any, Unpack

from cugraph_tc._algorithms.calls import Options, public
from cugraph_tc._algorithms.prepared import load
from cugraph_tc._errors import InputError
from cugraph_tc._frames.labels import query_of, require_subgraph
from cugraph_tc._frames.location import Frame
from cugraph_tc._frames.triangles import TriangleFrames

BATCH_SIZE = 1_000_000


@public
def list_triangles(
    data: Any, labels: Any = None, pattern: Any = None, **options: Unpack[Options]
) -> Frame:
    """List each triangle once. The method is subgraph matching.

    Parameters
    ----------
    {data}
    labels : mapping, Series or frame, optional
        Each vertex's label: a mapping, a Series indexed by vertex, or a frame of the two
        columns vertex and label.
    pattern : three labels, optional
        Keep the triangles whose vertices have these labels in some order. None stands for any
        label, and is all that a vertex without one matches.
    {options}

    Returns
    -------
    frame
        The ids `a`, `b` and `c`: ascending within a row, or in the order of the pattern. The
        rows are not sorted, but come in the same order on every run.

    Raises
    ------
    MemoryError
        Before any row is written, if the listing cannot fit. Use `iter_triangles` then.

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
    return _triangles(data, labels, pattern, options).whole()


@public
def iter_triangles(
    data: Any,
    labels: Any = None,
    pattern: Any = None,
    *,
    batch_size: int = BATCH_SIZE,
    **options: Unpack[Options],
) -> Iterator[Frame]:
    """Yield the rows of `list_triangles` in frames of bounded size.

    The call itself checks the input and counts. A frame is written when it is asked for.

    Parameters
    ----------
    {data}
    labels, pattern : optional
        As for `list_triangles`.
    batch_size : int
        The rows of each frame but the last. Without triangles there is one empty frame.
    {options}

    Examples
    --------
    >>> clique = [(u, v) for u in range(5) for v in range(u)]
    >>> [len(frame) for frame in tc.iter_triangles(clique, batch_size=4)]
    [4, 4, 2]
    """
    if isinstance(batch_size, bool) or not hasattr(batch_size, "__index__") or batch_size < 1:
        raise InputError(f"batch_size={batch_size!r} is not valid; give a whole number from 1")
    return _triangles(data, labels, pattern, options).batches(operator.index(batch_size))


def _triangles(data: Any, labels: Any, pattern: Any, options: Options) -> TriangleFrames:
    require_subgraph(options.get("method", "auto"), "list triangles")
    query = query_of(labels, pattern)
    graph = load(data, options)
    return TriangleFrames(graph, query and query.roles(graph))
