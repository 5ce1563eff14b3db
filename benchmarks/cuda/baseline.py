"""Baselines for the CUDA engine: a plain CuPy build, and a thread that merges each edge's lists.

The merge is cuGraph's scheme. To be fair to it, this one reads the same oriented graph as our
kernels, indexes with uint32, skips the part of a list that cannot match, reloads only the list
that moved, and adds straight into the per-edge counts where cuGraph writes every match out.
"""

from cugraph_tc._arrays import Array, add_at
from cugraph_tc._engines.cuda.runtime import THREADS, cuda, kernel, launch, thread_index, u32
from cugraph_tc._graph import CodedRows, OrientedGraph


@kernel
def merge_each_edge(offsets: Array, tails: Array, heads: Array, counts: Array) -> None:
    edge = thread_index()
    if edge >= u32(len(heads)):
        return
    i, i_stop = u32(edge + 1), offsets[u32(tails[edge] + 1)]
    if i == i_stop:
        return
    head = heads[edge]
    j, j_stop = offsets[head], offsets[u32(head + 1)]
    if j == j_stop:
        return
    x, y, found = heads[i], heads[j], u32(0)
    while True:
        if x == y:
            cuda.atomic.add(counts, i, u32(1))
            cuda.atomic.add(counts, j, u32(1))
            found = u32(found + 1)
        step_i, step_j = x <= y, y <= x
        i, j = u32(i + step_i), u32(j + step_j)
        if (i == i_stop) | (j == j_stop):
            break
        if step_i:
            x = heads[i]
        if step_j:
            y = heads[j]
    if found:
        cuda.atomic.add(counts, edge, found)


def edge_counts(graph: OrientedGraph) -> Array:
    counts = graph.xp.zeros(graph.edge_count, u32)
    blocks = -(-graph.edge_count // THREADS)
    launch(merge_each_edge, blocks, THREADS, graph.offsets, graph.tails, graph.heads, counts)
    return counts


def build(rows: CodedRows) -> OrientedGraph:
    """The same graph as the engine's build gives, from array operations alone."""
    import cupy

    codes = [(column - rows.base).astype(u32) for column in (rows.source, rows.destination)]
    ends = cupy.zeros(rows.code_count, "int64")
    for column in codes:
        add_at(ends, column, 1)
    order = cupy.argsort(ends, kind="stable")
    code_of_vertex = order[len(order) - int(cupy.count_nonzero(ends)) :].astype(u32)
    vertex_of_code = cupy.empty(rows.code_count, u32)
    vertex_of_code[code_of_vertex] = cupy.arange(len(code_of_vertex), dtype=u32)
    u, v = (vertex_of_code[column] for column in codes)
    del codes, column

    self_loop = 2**63 - 1
    keys = cupy.minimum(u, v).astype("int64") << 32 | cupy.maximum(u, v)
    keys = cupy.where(u == v, self_loop, keys)
    del u, v
    order = cupy.argsort(keys)
    keys = keys[order]
    is_new = cupy.concatenate([cupy.ones(1, bool), keys[1:] != keys[:-1]])
    edge_of_row = cupy.empty(len(keys), u32)
    edge_of_row[order] = cupy.cumsum(is_new, dtype=u32) - 1
    del order
    keys = keys[is_new & (keys != self_loop)]
    offsets = cupy.searchsorted(keys, cupy.arange(len(code_of_vertex) + 1) << 32)
    return OrientedGraph(cupy, offsets.astype(u32), keys.astype(u32), code_of_vertex, edge_of_row)
