"""Building a cuGraph graph."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Unpack

from cugraph_tc._algorithms.calls import Options, public
from cugraph_tc._algorithms.prepared import load
from cugraph_tc._engines import why_no_gpu
from cugraph_tc._errors import EngineError
from cugraph_tc._frames.to_cugraph import export


@public
def to_cugraph(data: Any, weight: Hashable | None = None, **options: Unpack[Options]) -> Any:
    """Build an undirected `cugraph.Graph`. Needs a GPU; without one, use `prepare`.

    Ids that cuGraph cannot hold are refused: negative integers, integers from 2^63, objects
    other than strings, and isolated vertices with string ids.

    Parameters
    ----------
    {data}
    weight : column name, optional
        The edge weights. cuGraph keeps one weight of an edge that is repeated.
    {options}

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
    return export(load(data, options), weight)
