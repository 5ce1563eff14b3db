"""Counts and writes the rows of stars. A warp takes a run of 32 spokes.

A spoke's triangles are the vertices that lie both among the later spokes of its star and in its
neighbour's list. Each entry of the shorter of the two is a *candidate*, and is searched for in the
longer. So a spoke has no more candidates than the graph's longest list, even in a hub's star.

The warp spreads its candidates over its lanes in the order of the listing, and a running sum
gives each its row, so the writes are contiguous and need no atomics.

Preconditions: the graph's lists ascend; there is at least one spoke.
"""

import cupy

from cugraph_tc._arrays import Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    blocks_for,
    cuda,
    device_function,
    from_lane,
    i64,
    kernel,
    lane_index,
    launch,
    lower_bound,
    owner_lane,
    thread_count,
    thread_index,
    u32,
    u64,
    warp_running_sum,
)
from cugraph_tc._engines.directed import MUTUAL
from cugraph_tc._engines.shapes import COUNT_BITS, ORDER_BITS, Stars, StarSearch

_COUNT_MASK = (1 << COUNT_BITS) - 1


def count_rows(stars: Stars, search: StarSearch, engine: Engine) -> UInt32Array:
    spoke_count = len(stars.neighbours)
    counts = cupy.empty(-(-spoke_count // WARP), u32)
    launch(_count_star_rows, blocks_for(spoke_count), THREADS, stars, search, counts)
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
    end_rows = cupy.asarray([start, start + len(columns[0]) - 1], "int64")
    first_run, last_run = (run - 1 for run in rows_before.searchsorted(end_rows, "right").tolist())
    stretch = u32(first_run), u32(last_run + 1), i64(start)
    blocks = blocks_for((last_run + 1 - first_run) * WARP)
    launch(_write_star_rows, blocks, THREADS, stars, search, stretch, rows_before, names, *columns)


@device_function
def _open_run(stars: Stars, search: StarSearch, run: int) -> tuple[int, int, int, int, int]:
    """This lane's spoke, as `_try_candidate` wants it. The whole warp must call.

    That is the end of its star, the start and end of its neighbour's list, and the running sum
    of the lanes' candidates before and after its own.
    """
    spoke = u32(u32(run * WARP) + lane_index())
    star_stop, list_start, list_stop, candidates = u32(0), u32(0), u32(0), u32(0)
    if spoke < u32(len(stars.neighbours)):
        neighbour = stars.neighbours[spoke]
        star_stop = stars.offsets[u32(stars.star_of_spoke[spoke] + 1)]
        list_start, list_stop = search.offsets[neighbour], search.offsets[u32(neighbour + 1)]
        candidates = min(u32(star_stop - u32(spoke + 1)), u32(list_stop - list_start))
    through = warp_running_sum(candidates)
    return star_stop, list_start, list_stop, u32(through - candidates), through


@device_function
def _direction(directions: UInt8Array, position: int) -> int:
    return u32(directions[position]) if len(directions) else u32(MUTUAL)


@device_function
def _try_candidate(
    stars: Stars, search: StarSearch, run: int, own: tuple[int, int, int, int, int], candidate: int
) -> tuple[int, int, int]:
    """The two spokes of a candidate's triangle, and the orders that fit it: none for a miss.

    `own` is from `_open_run`. The whole warp must call, even lanes past the last candidate.
    """
    lane = owner_lane(own[4], candidate)
    star_stop, list_start = from_lane(own[0], lane), from_lane(own[1], lane)
    list_stop, before = from_lane(own[2], lane), from_lane(own[3], lane)
    spoke = u32(u32(run * WARP) + lane)
    if candidate >= from_lane(own[4], lane):
        return spoke, spoke, u32(0)

    step, later = u32(candidate - before), u32(spoke + 1)
    walks_star = u32(star_stop - later) <= u32(list_stop - list_start)
    # Choosing the arrays, and not branching, lets all lanes search together.
    walked = u32((later if walks_star else list_start) + step)
    wanted = stars.neighbours[walked] if walks_star else search.heads[walked]
    searched = search.heads if walks_star else stars.neighbours
    start, stop = (list_start, list_stop) if walks_star else (later, star_stop)
    found = lower_bound(searched, start, stop, wanted)
    if found == stop or searched[found] != wanted:
        return spoke, spoke, u32(0)

    other_spoke, edge = (walked, found) if walks_star else (found, walked)
    code = u32(_direction(stars.directions, spoke) << 4) | _direction(search.directions, edge)
    code = u32(code | u32(_direction(stars.directions, other_spoke) << 2))
    orders = u32(search.orders_of_code[code])
    if orders and len(search.roles):
        roles, centre = search.roles, stars.centres[stars.star_of_spoke[spoke]]
        three = u32(roles[centre] << 6 | roles[stars.neighbours[spoke]] << 3 | roles[wanted])
        orders = u32(orders & search.orders_of_roles[three])
    return spoke, other_spoke, orders


@kernel
def _count_star_rows(stars: Stars, search: StarSearch, counts: UInt32Array) -> None:
    lane, run = lane_index(), u32(thread_index() // WARP)
    while run < u32(len(counts)):
        own = _open_run(stars, search, run)
        candidate, candidate_count, rows = lane, from_lane(own[4], WARP - 1), u32(0)
        while u32(candidate - lane) < candidate_count:
            orders = _try_candidate(stars, search, run, own, candidate)[2]
            if orders:
                rows = u32(rows + u32(u32(search.rows_of_orders[orders]) & _COUNT_MASK))
            candidate = u32(candidate + WARP)
        rows = warp_running_sum(rows)
        if lane == WARP - 1:
            counts[run] = rows
        run = u32(run + u32(thread_count() // WARP))


@device_function
def _name_at(triangle: tuple[int, int, int], order: int, shift: int) -> int:
    vertex = u32(u32(u32(order) >> u32(shift)) & 3)
    return triangle[0] if vertex == 0 else triangle[1] if vertex == 1 else triangle[2]


@kernel
def _write_star_rows(
    stars: Stars,
    search: StarSearch,
    stretch: tuple[int, int, int],
    rows_before: Int64Array,
    names: Int64Array,
    a: Int64Array,
    b: Int64Array,
    c: Int64Array,
) -> None:
    """Join the runs of the stretch again, and write their rows from its first row on."""
    first_run, stop_run, first_row = stretch
    lane, run = lane_index(), u32(first_run + u32(thread_index() // WARP))
    while run < stop_run:
        own = _open_run(stars, search, run)
        next_row = rows_before[run] - first_row
        stop_row = min(rows_before[u32(run + 1)] - first_row, len(a))
        candidate = lane
        while next_row < stop_row:
            spoke, other_spoke, orders = _try_candidate(stars, search, run, own, candidate)
            candidate = u32(candidate + WARP)
            if not cuda.any_sync(ALL_LANES, orders != 0):
                continue
            x, y, z, rows = i64(0), i64(0), i64(0), u64(0)
            if orders:
                x = names[stars.centres[stars.star_of_spoke[spoke]]]
                y, z = names[stars.neighbours[spoke]], names[stars.neighbours[other_spoke]]
                ranking = u32(u32(x > y) << 2 | u32(x > z) << 1 | u32(y > z))
                rows = search.rows_of_orders[u32(ranking << 6 | orders)]
            row_count = u32(u32(rows) & _COUNT_MASK)
            rows_through = warp_running_sum(row_count)
            # A row before the stretch wraps to one far beyond it.
            row = u64(next_row + i64(u32(rows_through - row_count)))
            rows >>= u64(COUNT_BITS)
            while rows:  # No order is all zeros.
                if row < u64(len(a)):
                    a[row] = _name_at((x, y, z), rows, 0)
                    b[row] = _name_at((x, y, z), rows, 2)
                    c[row] = _name_at((x, y, z), rows, 4)
                rows, row = rows >> u64(ORDER_BITS), row + u64(1)
            next_row += i64(from_lane(rows_through, WARP - 1))
        run = u32(run + u32(thread_count() // WARP))
