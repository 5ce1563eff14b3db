"""The part of `pylibcugraph` that we compare with. Colab has it, but no `cugraph`."""

import numpy as np
import pandas as pd

from .cugraph_graph import NATIVE_IDS
from .cupy_array import ndarray, on_device
from .graph_math import jaccard_scores, triangles_at_vertices, truss_edges
from .recorder import current
from .surface import offer, offered

offer("pylibcugraph.__version__", "26.02.00")


@offered("pylibcugraph")
class ResourceHandle:
    pass


@offered("pylibcugraph")
class GraphProperties:
    def __init__(self, is_symmetric=False, is_multigraph=False):
        self._is_symmetric, self._is_multigraph = is_symmetric, is_multigraph


@offered("pylibcugraph")
class SGGraph:
    """Like the real class, it trusts the properties: repeats that are not dropped count twice."""

    def __init__(
        self,
        resource_handle,
        graph_properties,
        src_or_offset_array,
        dst_or_index_array,
        *,
        renumber=False,
        drop_multi_edges=False,
        symmetrize=False,
    ):
        ends = src_or_offset_array, dst_or_index_array
        if not all(isinstance(end, ndarray) and end.flags.c_contiguous for end in ends):
            raise TypeError("the ids must be contiguous device arrays")
        if ends[0].dtype not in NATIVE_IDS or ends[0].dtype != ends[1].dtype:
            raise ValueError("the ids must all be int32, or all int64")
        edges = np.column_stack([end._host for end in ends])
        if drop_multi_edges:
            edges = np.unique(edges, axis=0)
        if symmetrize:
            given = set(map(tuple, edges.tolist()))
            lacks_reverse = [(head, tail) not in given for tail, head in edges.tolist()]
            edges = np.concatenate([edges, edges[lacks_reverse, ::-1]])
        self._properties = graph_properties
        self._ids = np.unique(edges) if renumber else np.arange(edges.max() + 1, dtype=edges.dtype)
        self._tails, self._heads = np.searchsorted(self._ids, edges).T


def _simple_edges(graph):
    if not graph._properties._is_symmetric or graph._properties._is_multigraph:
        raise RuntimeError("non-success value: the graph must be simple and undirected")
    return graph._tails, graph._heads, len(graph._ids)


@offered("pylibcugraph")
def k_truss_subgraph(resource_handle, graph, k, do_expensive_check):
    """Gives sources, destinations, weights and offsets, with each edge in both directions."""
    tails, heads = truss_edges(*_simple_edges(graph), k)
    return on_device((graph._ids[tails], graph._ids[heads], None, np.array([0, len(tails)])))


@offered("pylibcugraph")
def jaccard_coefficients(resource_handle, graph, first, second, use_weight, do_expensive_check):
    if use_weight:
        raise NotImplementedError("the stand-ins have no weighted Jaccard coefficient")
    positions = (pd.Index(graph._ids).get_indexer(end._host) for end in (first, second))
    return first.copy(), second.copy(), on_device(jaccard_scores(*_simple_edges(graph), *positions))


@offered("pylibcugraph")
def triangle_count(resource_handle, graph, start_list, do_expensive_check):
    if start_list is not None:
        raise NotImplementedError("the stand-ins have no start_list here")
    counts = triangles_at_vertices(*_simple_edges(graph))
    order = current().random.permutation(len(counts))
    return on_device(graph._ids[order]), on_device(counts[order].astype(graph._ids.dtype))
