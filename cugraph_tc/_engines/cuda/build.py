"""Builds the oriented graph on the device, with one sort of the vertices and one of the rows.

Each sort is in place, on 64-bit keys that hold all there is to know. An argsort would tell where
each row went, but at 40 bytes a row against 16, so a row finds its edge afterwards by a search
in one short list. Kernels do the steps between, each of which would take CuPy several passes.

Preconditions: at most MAX_ROWS rows and MAX_VERTICES codes.
"""

import cupy

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    add_to_total,
    blocks_for,
    cuda,
    device_function,
    kernel,
    lane_index,
    lanes_below,
    launch,
    lower_bound,
    run_length,
    thread_count,
    thread_index,
    u32,
    u64,
)
from cugraph_tc._graph import CodedRows, OrientedGraph

# A vertex's key is (row ends, code), which take up to 33 and 31 bits. A row's is (tail, head).
CODE_BITS = u64(31)
CODE_MASK = u64(2**31 - 1)
HEAD_BITS = u64(32)
DROPPED = u64(2**64 - 1)
"""The key of an unused code or a self-loop, which sorts last."""


def build(rows: CodedRows, engine: Engine) -> OrientedGraph:
    vertex_of_code, code_of_vertex = _number_vertices(rows)
    ends = rows.source, rows.destination, rows.base, vertex_of_code
    tails, heads = _distinct_edges(ends)

    # Zeros are the answer if there is no edge, and then no kernel is handed an empty array.
    allocate = cupy.empty if len(heads) else cupy.zeros
    offsets, edge_of_row = allocate(len(code_of_vertex) + 1, u32), allocate(len(rows.source), u32)
    longest_list = cupy.zeros(1, u32)
    if len(heads):
        _for_each(offsets, find_offsets, tails, offsets)
        _for_each(edge_of_row, find_edges, *ends, offsets, heads, edge_of_row, longest_list)

    graph = OrientedGraph(cupy, offsets, heads, code_of_vertex, edge_of_row)
    # Two of the graph's cached properties fall out of the build.
    vars(graph).update(tails=tails, longest_list=int(longest_list[0]))
    return graph


def to_rows(graph: OrientedGraph, values: Array, engine: Engine) -> Array:
    if not graph.edge_count:
        return cupy.zeros(len(graph.edge_of_row), "int64")
    result = cupy.empty(len(graph.edge_of_row), "int64")
    _for_each(result, spread_over_rows, graph.edge_of_row, values, result)
    return result


def _for_each(items: Array, step: object, *args: object) -> None:
    launch(step, blocks_for(len(items)), THREADS, *args)


def _number_vertices(rows: CodedRows) -> tuple[Array, Array]:
    keys, vertex_count = cupy.zeros(rows.code_count, u64), cupy.zeros(1, "int64")
    _for_each(rows.source, count_ends, rows.source, rows.destination, rows.base, keys)
    _for_each(rows.declared, mark_declared, rows.declared, rows.base, keys)
    _for_each(keys, finish_vertex_keys, keys, vertex_count)
    keys.sort()
    vertex_of_code, code_of_vertex = (
        cupy.empty(len(keys), u32),
        cupy.empty(int(vertex_count[0]), u32),
    )
    _for_each(code_of_vertex, number_in_order, keys, vertex_of_code, code_of_vertex)
    return vertex_of_code, code_of_vertex


def _distinct_edges(ends: tuple[Array, Array, int, Array]) -> tuple[Array, Array]:
    keys = cupy.empty(len(ends[0]), u64)
    _for_each(keys, pack_rows, *ends, keys)
    keys.sort()
    # A count for each warp, not a flag for each row, makes the running sum 32 times shorter.
    edges_before = cupy.zeros(-(-len(keys) // WARP) + 1, u32)
    _for_each(keys, count_new_edges, keys, edges_before[1:])
    edges_before = cupy.cumsum(edges_before, dtype=u32)
    edge_count = int(edges_before[-1])
    tails, heads = cupy.empty(edge_count, u32), cupy.empty(edge_count, u32)
    if edge_count:
        _for_each(keys, unpack_new_edges, keys, edges_before, tails, heads)
    return tails, heads


@device_function
def _count_runs(column: Array, row: int, base: int, keys: Array) -> None:
    """Files are often sorted, and atomics on one address queue up, so a run of one id adds once."""
    inside = row < u32(len(column))
    code = u32(column[row] - base) if inside else u32(ALL_LANES)
    run = run_length(code)
    if run and inside:
        cuda.atomic.add(keys, code, u64(run) << CODE_BITS)


@kernel
def count_ends(source: Array, destination: Array, base: int, keys: Array) -> None:
    row = thread_index()
    while u32(row - lane_index()) < u32(len(source)):
        _count_runs(source, row, base, keys)
        _count_runs(destination, row, base, keys)
        row = u32(row + thread_count())


@kernel
def mark_declared(declared: Array, base: int, keys: Array) -> None:
    for i in range(thread_index(), len(declared), thread_count()):
        cuda.atomic.or_(keys, u32(declared[i] - base), u64(1))


@kernel
def finish_vertex_keys(keys: Array, vertex_count: Array) -> None:
    code, used = thread_index(), u32(0)
    while code < u32(len(keys)):
        key = keys[code]
        keys[code] = key & ~CODE_MASK | u64(code) if key else DROPPED
        used = u32(used + (key != 0))
        code = u32(code + thread_count())
    add_to_total(vertex_count, used)


@kernel
def number_in_order(keys: Array, vertex_of_code: Array, code_of_vertex: Array) -> None:
    vertex = thread_index()
    while vertex < u32(len(code_of_vertex)):
        code = u32(keys[vertex] & CODE_MASK)
        code_of_vertex[vertex], vertex_of_code[code] = code, vertex
        vertex = u32(vertex + thread_count())


@device_function
def _oriented(one: int, other: int, base: int, vertex_of_code: Array) -> tuple[int, int]:
    u, v = vertex_of_code[u32(one - base)], vertex_of_code[u32(other - base)]
    return min(u, v), max(u, v)


@kernel
def pack_rows(
    source: Array, destination: Array, base: int, vertex_of_code: Array, keys: Array
) -> None:
    row = thread_index()
    while row < u32(len(keys)):
        tail, head = _oriented(source[row], destination[row], base, vertex_of_code)
        keys[row] = u64(tail) << HEAD_BITS | u64(head) if tail != head else DROPPED
        row = u32(row + thread_count())


@device_function
def _new_edge(keys: Array, place: int) -> int:
    """The sorted key at a place, if it is the first of its edge; else DROPPED."""
    if place >= u32(len(keys)):
        return DROPPED
    key = keys[place]
    return key if place == 0 or keys[u32(place - 1)] != key else DROPPED


@kernel
def count_new_edges(keys: Array, edges_of_warp: Array) -> None:
    place = thread_index()
    while u32(place - lane_index()) < u32(len(keys)):
        new = u32(cuda.ballot_sync(ALL_LANES, _new_edge(keys, place) != DROPPED))
        if lane_index() == 0:
            edges_of_warp[u32(place // WARP)] = cuda.popc(new)
        place = u32(place + thread_count())


@kernel
def unpack_new_edges(keys: Array, edges_before: Array, tails: Array, heads: Array) -> None:
    place = thread_index()
    while u32(place - lane_index()) < u32(len(keys)):
        key = _new_edge(keys, place)
        new = u32(cuda.ballot_sync(ALL_LANES, key != DROPPED))
        if key != DROPPED:
            edge = u32(edges_before[u32(place // WARP)] + cuda.popc(u32(new & lanes_below())))
            tails[edge], heads[edge] = u32(key >> HEAD_BITS), u32(key)
        place = u32(place + thread_count())


@kernel
def find_offsets(tails: Array, offsets: Array) -> None:
    """A search costs more than marking where tails change, but a run of empty lists is no worse."""
    vertex = thread_index()
    while vertex < u32(len(offsets)):
        offsets[vertex] = lower_bound(tails, 0, len(tails), vertex)
        vertex = u32(vertex + thread_count())


@kernel
def find_edges(
    source: Array,
    destination: Array,
    base: int,
    vertex_of_code: Array,
    offsets: Array,
    heads: Array,
    edge_of_row: Array,
    longest_list: Array,
) -> None:
    row, longest = thread_index(), u32(0)
    while row < u32(len(edge_of_row)):
        tail, head = _oriented(source[row], destination[row], base, vertex_of_code)
        start, stop = offsets[tail], offsets[u32(tail + 1)]
        edge_of_row[row] = lower_bound(heads, start, stop, head) if tail != head else len(heads)
        longest = max(longest, u32(stop - start))
        row = u32(row + thread_count())
    # The value read may be stale, but never too high, and it spares nearly every atomic.
    if longest and longest > longest_list[0]:
        cuda.atomic.max(longest_list, 0, longest)


@kernel
def spread_over_rows(edge_of_row: Array, values: Array, result: Array) -> None:
    row = thread_index()
    while row < u32(len(result)):
        edge = edge_of_row[row]
        result[row] = values[edge] if edge < u32(len(values)) else 0
        row = u32(row + thread_count())
