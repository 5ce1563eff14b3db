"""Numbers the vertices by how many ends of rows name them, then by code, with a counting sort.

The sort has a bin for each number of ends.

Precondition: every value of the rows, less their base, is below their code count.
"""

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Array, BoolArray, Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import atomic_add, kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, worker_count
from cugraph_tc._graph import CodedRows

# Vertices with more ends than this share the sort's last bin. They are few, and sorted apart.
HUB_ENDS = 1024
# Workers tally in tables of their own while these hold at most so many entries per row.
TABLE_ENTRIES_PER_ROW = 4


def rank_vertices(rows: CodedRows, engine: Engine) -> tuple[UInt32Array, UInt32Array]:
    """The vertex of each code that is in use, and the code of each vertex."""
    tables = _tally_ends(rows, engine)
    ends = tables[0]
    declared = np.zeros(rows.code_count, np.bool_)
    declared[rows.declared.astype(np.int64) - rows.base] = True

    chunks = even_chunks(engine, rows.code_count, light=True)
    sizes = np.zeros((len(chunks), min(HUB_ENDS, 2 * len(rows.source)) + 1), np.uint32)
    run_chunks(
        engine, chunks, lambda _, i, c: _size_bins(tables, declared, c.start, c.stop, sizes[i])
    )
    cursors, bin_starts = counting_sort_cursors(sizes)
    vertex_of_code = memory.empty(rows.code_count, np.uint32)
    code_of_vertex = memory.empty(bin_starts[-1], np.uint32)
    run_chunks(
        engine,
        chunks,
        lambda _, i, c: _fill_bins(
            ends, declared, c.start, c.stop, cursors[i], vertex_of_code, code_of_vertex
        ),
    )
    hubs = code_of_vertex[bin_starts[-2] :]
    hubs[:] = hubs[np.argsort(ends[hubs], kind="stable")]
    vertex_of_code[hubs] = np.arange(bin_starts[-2], bin_starts[-1])
    return vertex_of_code, code_of_vertex


def _tally_ends(rows: CodedRows, engine: Engine) -> Array:
    """Tables whose sum is the number of row ends with each code."""
    row_count = len(rows.source)
    chunks = even_chunks(engine, row_count)
    workers = worker_count(engine, chunks)
    # Many workers on many vertices share one table: they seldom meet, so atomics are cheap.
    shared = workers > 2 and workers * rows.code_count > TABLE_ENTRIES_PER_ROW * row_count
    dtype = np.uint32 if row_count < 2**31 else np.uint64
    table_count = 1 if shared else workers
    tables = memory.zeros(table_count * rows.code_count, dtype).reshape(
        table_count, rows.code_count
    )
    run_chunks(
        engine,
        chunks,
        lambda worker, _, c: _tally(
            rows.source[c], rows.destination[c], rows.base, tables[0 if shared else worker], shared
        ),
    )
    return tables


@kernel
def counting_sort_cursors(sizes: Array) -> tuple[Array, Int64Array]:
    """Turn the size of each (chunk, bin) into its start, and give the bounds of the whole bins."""
    chunk_count, bin_count = sizes.shape
    bin_starts = np.empty(bin_count + 1, np.int64)
    position = 0
    for number in range(bin_count):
        bin_starts[number] = position
        for chunk in range(chunk_count):
            size = sizes[chunk, number]
            sizes[chunk, number] = position
            position += size
    bin_starts[bin_count] = position
    return sizes, bin_starts


@kernel
def _tally(source: Array, destination: Array, base: int, ends: Array, shared: bool) -> None:
    if shared:
        for row in range(len(source)):
            atomic_add(ends, uint64(source[row] - base), uint32(1))
            atomic_add(ends, uint64(destination[row] - base), uint32(1))
    else:
        for row in range(len(source)):
            ends[uint64(source[row] - base)] += uint32(1)
            ends[uint64(destination[row] - base)] += uint32(1)


@kernel
def _size_bins(tables: Array, declared: BoolArray, start: int, stop: int, sizes: Array) -> None:
    """Sum the tables into the first, and count the vertices of each bin."""
    ends = tables[0]
    for table in range(1, len(tables)):
        for code in range(uint64(start), uint64(stop)):
            ends[code] += tables[table, code]
    last_bin = uint64(len(sizes) - 1)
    for code in range(uint64(start), uint64(stop)):
        sizes[min(uint64(ends[code]), last_bin)] += (ends[code] != 0) | declared[code]


@kernel
def _fill_bins(
    ends: Array,
    declared: BoolArray,
    start: int,
    stop: int,
    cursors: UInt32Array,
    vertex_of_code: UInt32Array,
    code_of_vertex: UInt32Array,
) -> None:
    """Give each code that is in use the next vertex of its bin."""
    last_bin = uint64(len(cursors) - 1)
    for code in range(uint64(start), uint64(stop)):
        if (ends[code] != 0) | declared[code]:
            number = min(uint64(ends[code]), last_bin)
            vertex = cursors[number]
            cursors[number] = vertex + uint32(1)
            vertex_of_code[code] = vertex
            code_of_vertex[vertex] = code
