"""The first half of the build: numbers the vertices by how many rows name them, ties by code.

Each code gets a 64-bit key, with that count in its upper 33 bits and the code in the lower 31.
Sorting the keys gives the order.

Preconditions: at most MAX_ROWS rows and MAX_VERTICES codes.
"""

import cupy

from cugraph_tc._arrays import Array, Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    add_to_total,
    blocks_for,
    cuda,
    device_function,
    kernel,
    lane_index,
    launch,
    run_length,
    thread_count,
    thread_index,
    u32,
    u64,
)
from cugraph_tc._graph import CodedRows

CODE_BITS = u64(31)
CODE_MASK = u64(2**31 - 1)
NO_CODE = u32(2**32 - 1)
UNUSED = u64(2**64 - 1)
"""The key of a code that is no vertex, which sorts last."""


def number_vertices(rows: CodedRows) -> tuple[UInt32Array, UInt32Array]:
    """The vertex of each code, and the code of each vertex. An unused code's entry is not set."""
    keys, vertex_count = cupy.zeros(rows.code_count, u64), cupy.zeros(1, "int64")
    columns = rows.source, rows.destination
    launch(count_ends, blocks_for(len(rows.source)), THREADS, *columns, rows.base, keys)
    launch(mark_declared, blocks_for(len(rows.declared)), THREADS, rows.declared, rows.base, keys)
    launch(finish_vertex_keys, blocks_for(len(keys)), THREADS, keys, vertex_count)
    keys.sort()
    maps = cupy.empty(len(keys), u32), cupy.empty(int(vertex_count[0]), u32)
    launch(number_in_order, blocks_for(len(maps[1])), THREADS, keys, *maps)
    return maps


@device_function
def _count_end(column: Array, row: int, base: int, keys: UInt64Array) -> None:
    """Files are often sorted, so a run of one id adds once. The whole warp must call."""
    inside = row < u32(len(column))
    code = u32(column[row] - base) if inside else NO_CODE
    run = run_length(code)
    if run and inside:
        cuda.atomic.add(keys, code, u64(run) << CODE_BITS)


@kernel
def count_ends(source: Array, destination: Array, base: int, keys: UInt64Array) -> None:
    """Add to each code's key the number of rows that name it."""
    row = thread_index()
    while u32(row - lane_index()) < u32(len(source)):
        _count_end(source, row, base, keys)
        _count_end(destination, row, base, keys)
        row = u32(row + thread_count())


@kernel
def mark_declared(declared: Array, base: int, keys: UInt64Array) -> None:
    """Make each declared code a vertex, by a bit that the code itself later overwrites."""
    for i in range(thread_index(), len(declared), thread_count()):
        cuda.atomic.or_(keys, u32(declared[i] - base), u64(1))


@kernel
def finish_vertex_keys(keys: UInt64Array, vertex_count: Int64Array) -> None:
    """Put each code into its key, and count the codes that are vertices."""
    code, used = thread_index(), u32(0)
    while code < u32(len(keys)):
        key = keys[code]
        keys[code] = key & ~CODE_MASK | u64(code) if key else UNUSED
        used = u32(used + (key != 0))
        code = u32(code + thread_count())
    add_to_total(vertex_count, used)


@kernel
def number_in_order(
    keys: UInt64Array, vertex_of_code: UInt32Array, code_of_vertex: UInt32Array
) -> None:
    vertex = thread_index()
    while vertex < u32(len(code_of_vertex)):
        code = u32(keys[vertex] & CODE_MASK)
        code_of_vertex[vertex], vertex_of_code[code] = code, vertex
        vertex = u32(vertex + thread_count())
