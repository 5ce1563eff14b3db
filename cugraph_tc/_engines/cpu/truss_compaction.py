"""Cuts a graph down to some of its edges and their vertices, keeping the order of both."""

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import BoolArray, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.build import look_up_in_place
from cugraph_tc._engines.cpu.jit import bare_kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.truss import Remains
from cugraph_tc._graph import OrientedGraph


def keep(remains: Remains, chosen: BoolArray, engine: Engine) -> Remains:
    graph = remains.graph
    chunks = even_chunks(engine, graph.edge_count, per_thread=1)
    starts = np.cumsum([0, *(np.count_nonzero(chosen[chunk]) for chunk in chunks)])
    old = graph.heads, remains.support, remains.original_edges
    heads, support, original_edges = new = tuple(memory.empty(starts[-1], np.uint32) for _ in old)
    chosen_before = memory.empty(graph.edge_count + 1, np.uint32)
    chosen_before[-1] = starts[-1]
    is_head = np.zeros(graph.vertex_count, np.bool_)

    def copy(worker: int, number: int, edges: slice) -> None:
        span = edges.start, edges.stop, starts[number], starts[number + 1]
        _copy_edges(*span, chosen, old, new, chosen_before, is_head)

    run_chunks(engine, chunks, copy)
    offsets, codes, renumbered = (memory.empty(len(graph.offsets), np.uint32) for _ in range(3))
    count = _renumber(
        graph.offsets, graph.code_of_vertex, chosen_before, is_head, offsets, codes, renumbered
    )
    look_up_in_place(heads, renumbered, engine)
    smaller = OrientedGraph(np, offsets[: count + 1], heads, codes[:count], np.empty(0, np.uint32))
    return Remains(smaller, support, original_edges)


@bare_kernel
def label(edges: UInt32Array, original_edges: UInt32Array, value: int, labels: UInt32Array) -> None:
    """`labels[original_edges[edges]] = value`, without NumPy's three temporary arrays."""
    for edge in edges:
        labels[original_edges[edge]] = value


@bare_kernel
def _copy_edges(
    start: int,
    stop: int,
    first_copy: int,
    stop_copy: int,
    chosen: BoolArray,
    old: tuple[UInt32Array, UInt32Array, UInt32Array],
    new: tuple[UInt32Array, UInt32Array, UInt32Array],
    chosen_before: UInt32Array,
    is_head: BoolArray,
) -> None:
    """Copy the chosen entries of three arrays, of which the first is the heads, and flag those."""
    copy = uint64(first_copy)
    for edge in range(uint64(start), uint64(stop)):
        chosen_before[edge] = copy
        if copy < uint64(stop_copy):  # An edge that is not chosen is overwritten by the next.
            new[0][copy], new[1][copy], new[2][copy] = old[0][edge], old[1][edge], old[2][edge]
        copy += uint64(chosen[edge])
    for copy in range(uint64(first_copy), uint64(stop_copy)):
        if not is_head[new[0][copy]]:  # Writing every time would take the line from other cores.
            is_head[new[0][copy]] = True


@bare_kernel
def _renumber(
    old_offsets: UInt32Array,
    old_codes: UInt32Array,
    chosen_before: UInt32Array,
    is_head: BoolArray,
    offsets: UInt32Array,
    codes: UInt32Array,
    renumbered: UInt32Array,
) -> int:
    """Number the vertices that still have an edge, and return how many they are."""
    count, start = uint64(0), uint32(0)
    for vertex in range(uint64(len(old_codes))):
        stop = chosen_before[old_offsets[vertex + uint64(1)]]
        offsets[count], codes[count], renumbered[vertex] = start, old_codes[vertex], count
        count += uint64((stop != start) | is_head[vertex])
        start = stop
    offsets[count] = start
    return count
