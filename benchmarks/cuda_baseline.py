"""The baseline for the CUDA kernels: one thread merges the two lists of each edge.

That is cuGraph's scheme. To be fair to it, this one reads the same oriented graph as our kernels,
indexes with uint32, skips the part of a list that cannot match, reloads only the list that moved,
and adds straight into the per-edge counts where cuGraph writes every intersection out.
"""

from cugraph_tc._engines.cuda.runtime import THREADS, cuda, kernel, launch, thread_index, u32
from cugraph_tc._graph import Array, OrientedGraph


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
