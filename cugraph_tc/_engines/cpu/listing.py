"""Writes a stretch of the numbered triangles, by joining again the edges that have them.

Each worker takes a range of rows, which may begin and end within one edge's matches.

Precondition: `rows_before` is the running total of the join's `matches_by_first_edge`.
"""

import numpy as np
from numba import int64, uint64

from cugraph_tc._arrays import Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines.candidates import JoinInput
from cugraph_tc._engines.cpu.jit import bare_kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.cpu.subgraph import Join, join_edge


def write_rows(
    join: Join,
    rows_before: Int64Array,
    names: Int64Array,
    seatings: UInt8Array,
    start: int,
    columns: list[Int64Array],
) -> None:
    """Fill three columns with the triangles from number `start` on."""

    def task(worker: int, number: int, chunk: slice) -> None:
        row = start + chunk.start
        edge = int(rows_before.searchsorted(row, "right")) - 1
        tail = int(join.graph.offsets.searchsorted(np.uint32(edge), "right")) - 1
        batch = np.empty((2, join.longest_list), np.uint32)
        parts = (column[chunk] for column in columns)
        _write(tail, edge, row, *parts, rows_before, names, seatings, *batch, join.input)

    run_chunks(join.engine, even_chunks(join.engine, len(columns[0]), per_thread=8), task)


@bare_kernel
def _write(
    first_tail: int,
    first_edge: int,
    first_row: int,
    a: Int64Array,
    b: Int64Array,
    c: Int64Array,
    rows_before: Int64Array,
    names: Int64Array,
    seatings: UInt8Array,
    seconds: UInt32Array,
    closings: UInt32Array,
    index: JoinInput,
) -> None:
    """Fill `a`, `b` and `c` with the `names` of the triangles from number `first_row` on.

    The first of them is a match of `first_edge`, in the list of `first_tail`. For the roles of
    three vertices in ascending order, `seatings` tells which of them each column takes. `seconds`
    and `closings` are scratch for `join_edge`.
    """
    offsets, heads, roles = index.offsets, index.heads, index.roles
    one, row, u = uint64(1), uint64(0), uint64(first_tail)
    for first in range(uint64(first_edge), uint64(len(heads))):
        if row == uint64(len(a)):
            return
        if rows_before[first] == rows_before[first + one]:
            continue
        while offsets[u + one] <= first:
            u += one
        found = join_edge(u, first, seconds, closings, index)
        skipped = uint64(first_row + int64(row) - rows_before[first])
        v = heads[first]
        x, y = min(names[u], names[v]), max(names[u], names[v])
        for match in range(skipped, min(found, skipped + uint64(len(a)) - row)):
            w = heads[seconds[match]]
            z = names[w]
            ordered = min(x, z), max(x, min(y, z)), max(y, z)
            if len(roles):
                # Each vertex's role goes where its name went.
                p, q = (roles[u], roles[v]) if x == names[u] else (roles[v], roles[u])
                r = roles[w]
                p, q, r = (r, p, q) if z < x else (p, r, q) if z < y else (p, q, r)
                seats = seatings[64 * p + 8 * q + r]
                ordered = ordered[seats & 3], ordered[seats >> 2 & 3], ordered[seats >> 4]
            a[row], b[row], c[row] = ordered
            row += one
