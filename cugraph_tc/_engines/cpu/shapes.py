"""Counts and writes the rows of stars: a star's neighbours are marked, and their lists scanned.

A mark is the spoke's direction, so one look-up both finds a triangle and helps to classify it.
Rows are counted for each spoke. A writer takes a range of rows, which may begin and end within
one spoke's, and passes over the spokes that have none.

Preconditions: the graph's lists ascend; there is at least one spoke.
"""

import numpy as np
from numba import int64, uint64

from cugraph_tc._arrays import Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, prefetch, scalar_load
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.directed import MUTUAL
from cugraph_tc._engines.shapes import COUNT_BITS, ORDER_BITS, Stars, StarSearch

# What a spoke is taken to cost, in steps of an inner loop.
SPOKE_COST = 32
_COUNT_MASK = (1 << COUNT_BITS) - 1
_SPOKES_AHEAD = 8


def count_rows(stars: Stars, search: StarSearch, engine: Engine) -> UInt32Array:
    counts = np.empty(len(stars.neighbours), np.uint32)
    chunks = weighted_chunks(engine, stars.offsets, SPOKE_COST)
    marks, hits = _scratch(stars, search, worker_count(engine, chunks))

    def task(worker: int, number: int, chunk: slice) -> None:
        _count(stars, search, chunk.start, chunk.stop, marks[worker], hits[worker], counts)

    run_chunks(engine, chunks, task, "Matching triangles")
    return counts


def write_rows(
    stars: Stars,
    search: StarSearch,
    rows_before: Int64Array,
    names: Int64Array,
    start: int,
    columns: list[Int64Array],
    engine: Engine,
) -> None:
    chunks = even_chunks(engine, len(columns[0]), per_thread=8)
    marks, hits = _scratch(stars, search, worker_count(engine, chunks))

    def task(worker: int, number: int, chunk: slice) -> None:
        row = start + chunk.start
        spoke = int(rows_before.searchsorted(row, "right")) - 1
        scratch = marks[worker], hits[worker], np.empty(3, np.int64)
        parts = tuple(column[chunk] for column in columns)
        _write(stars, search, rows_before, names, spoke, row, *scratch, parts)

    run_chunks(engine, chunks, task)


def _scratch(stars: Stars, search: StarSearch, workers: int) -> tuple[UInt8Array, UInt32Array]:
    """For each worker, a mark for each vertex and room for the hits of a spoke.

    The system provides only the pages that are written, so a small search pays for little.
    """
    vertex_count = len(search.offsets) - 1
    room = min(vertex_count, len(stars.neighbours)) + 32
    return np.zeros((workers, vertex_count), np.uint8), np.empty((workers, room), np.uint32)


@inlined
def _direction(directions: UInt8Array, position: int) -> int:
    return uint64(directions[position]) if len(directions) else uint64(MUTUAL)


@inlined
def _set_marks(stars: Stars, start: int, stop: int, marks: UInt8Array, marked: bool) -> None:
    for spoke in range(start, stop):
        mark = _direction(stars.directions, spoke) if marked else uint64(0)
        marks[stars.neighbours[spoke]] = mark


@inlined
def _scan(
    stars: Stars, search: StarSearch, spoke: int, marks: UInt8Array, hits: UInt32Array
) -> int:
    """Collect the edges from a spoke's neighbour to marked vertices, and return their number."""
    ahead, last = uint64(_SPOKES_AHEAD), uint64(len(stars.neighbours) - 1)
    prefetch(search.offsets, uint64(stars.neighbours[min(spoke + ahead + ahead, last)]))
    prefetch(search.heads, uint64(search.offsets[stars.neighbours[min(spoke + ahead, last)]]))
    vertex, found = uint64(stars.neighbours[spoke]), uint64(0)
    for edge in range(uint64(search.offsets[vertex]), uint64(search.offsets[vertex + uint64(1)])):
        # A miss is written too, and then overwritten: that is cheaper than a branch.
        hits[found] = edge
        found += uint64(scalar_load(marks, uint64(search.heads[edge])) != 0)
    return found


@inlined
def _orders(search: StarSearch, marks: UInt8Array, centre: int, lower: int, edge: int) -> int:
    """The orders that fit the triangle of the centre and an edge from `lower`."""
    higher = search.heads[edge]
    spokes = uint64(marks[lower]) << uint64(4) | uint64(marks[higher]) << uint64(2)
    orders = uint64(search.orders_of_code[spokes | _direction(search.directions, edge)])
    if len(search.roles):
        roles = search.roles
        three = uint64(roles[centre]) << uint64(6) | uint64(roles[lower]) << uint64(3)
        orders &= uint64(search.orders_of_roles[three | uint64(roles[higher])])
    return orders


@bare_kernel
def _count(
    stars: Stars,
    search: StarSearch,
    first_star: int,
    stop_star: int,
    marks: UInt8Array,
    hits: UInt32Array,
    counts: UInt32Array,
) -> None:
    for star in range(uint64(first_star), uint64(stop_star)):
        start, stop = uint64(stars.offsets[star]), uint64(stars.offsets[star + uint64(1)])
        if start == stop:
            continue
        centre, last = stars.centres[star], stop - uint64(1)
        _set_marks(stars, start, stop, marks, True)
        for spoke in range(start, last):
            lower, rows = stars.neighbours[spoke], uint64(0)
            for hit in range(_scan(stars, search, spoke, marks, hits)):
                orders = _orders(search, marks, centre, lower, hits[hit])
                rows += search.rows_of_orders[orders] & uint64(_COUNT_MASK)
            counts[spoke] = rows
        counts[last] = 0  # The last neighbour has no higher one in the star.
        _set_marks(stars, start, stop, marks, False)


@bare_kernel
def _write(
    stars: Stars,
    search: StarSearch,
    rows_before: Int64Array,
    names: Int64Array,
    first_spoke: int,
    first_row: int,
    marks: UInt8Array,
    hits: UInt32Array,
    triangle: Int64Array,
    columns: tuple[Int64Array, Int64Array, Int64Array],
) -> None:
    """Fill the columns with the rows from `first_row`, which is one of `first_spoke`'s.

    `triangle` is scratch for the names of three vertices.
    """
    a, b, c = columns
    one, two, three = uint64(1), uint64(2), uint64(3)
    marked_start = marked_stop = uint64(0)
    for spoke in range(uint64(first_spoke), uint64(len(stars.neighbours))):
        # A row before the range wraps to one far beyond it.
        row = uint64(rows_before[spoke] - first_row)
        if int64(row) >= len(a):
            break
        if rows_before[spoke] == rows_before[spoke + one]:
            continue
        star = uint64(stars.star_of_spoke[spoke])
        if spoke >= marked_stop:
            _set_marks(stars, marked_start, marked_stop, marks, False)
            marked_start, marked_stop = spoke, uint64(stars.offsets[star + one])
            _set_marks(stars, marked_start, marked_stop, marks, True)
        centre, lower = stars.centres[star], stars.neighbours[spoke]
        x, y = names[centre], names[lower]
        triangle[0], triangle[1] = x, y
        for hit in range(_scan(stars, search, spoke, marks, hits)):
            z = triangle[2] = names[search.heads[hits[hit]]]
            ranking = uint64(x > y) << two | uint64(x > z) << one | uint64(y > z)
            orders = _orders(search, marks, centre, lower, hits[hit])
            rows = search.rows_of_orders[ranking << uint64(6) | orders] >> uint64(COUNT_BITS)
            while rows:  # No order is all zeros.
                if row < uint64(len(a)):
                    a[row] = triangle[rows & three]
                    b[row] = triangle[rows >> two & three]
                    c[row] = triangle[rows >> uint64(4) & three]
                rows >>= uint64(ORDER_BITS)
                row += one
    _set_marks(stars, marked_start, marked_stop, marks, False)
