"""Exact counts on Dask frames, in tasks that each hold a small share of the graph.

`scheme` has the idea. A `job` surveys the partitions (`planning`), shuffles their edges into
`blocks`, runs the engines on a few blocks at a time (`counting`), and adds up the results.
A public function that is not exported here has no distributed form.
"""

from cugraph_tc._execution.dask.checking import cross_check
from cugraph_tc._execution.dask.counts import edge_triangles, total_triangles
from cugraph_tc._execution.dask.listing import list_triangles
from cugraph_tc._execution.dask.per_vertex import (
    average_clustering,
    clustering,
    transitivity,
    triangle_count,
)

__all__ = [
    "average_clustering",
    "clustering",
    "cross_check",
    "edge_triangles",
    "list_triangles",
    "total_triangles",
    "transitivity",
    "triangle_count",
]
