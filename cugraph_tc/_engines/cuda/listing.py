"""Writes a stretch of the numbered triangles, by joining again the edges that have them.

A warp takes 32 first edges and spreads all their pairs over its lanes, in the order of the
listing. A ballot packs the matches, so the writes are contiguous and need no atomics. A match
whose row lies outside the stretch is not written.

Precondition: `rows_before` is the running total of the join's `matches_by_first_edge`.
"""

import numpy as np

from cugraph_tc._arrays import Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines.candidates import JoinInput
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
    owner_lane,
    thread_count,
    thread_index,
    u32,
    u64,
    warp_running_sum,
)
from cugraph_tc._engines.cuda.subgraph import NO_EDGE, Join, closing_edge, fits, fitting_roles


def write_rows(
    join: Join,
    rows_before: Int64Array,
    names: Int64Array,
    seatings: UInt8Array,
    start: int,
    columns: list[Int64Array],
) -> None:
    """Fill three columns with the triangles from number `start` on. `Matches` has the details."""
    xp = join.graph.xp
    first_edge = int(xp.searchsorted(rows_before, start, "right")) - 1
    stop_edge = int(xp.searchsorted(rows_before, start + len(columns[0]), "left"))
    launch(
        _write_rows,
        blocks_for(stop_edge - first_edge),
        THREADS,
        join.graph.tails,
        join.input,
        (np.uint32(first_edge), np.uint32(stop_edge), np.int64(start)),
        rows_before,
        names,
        seatings,
        tuple(columns),
    )


@device_function
def _item(ordered: tuple[int, int, int], index: int) -> int:
    """`ordered[index]`, spelled so that the tuple stays in registers."""
    return ordered[0] if index == 0 else ordered[1] if index == 1 else ordered[2]


@device_function
def _row_of(
    join: JoinInput, names: Int64Array, seatings: UInt8Array, u: int, v: int, w: int
) -> tuple[int, int, int]:
    """A triangle's names: ascending, or with labels in the first order that fits the query."""
    x, y, z = names[u], names[v], names[w]
    if x > y:
        x, y, u, v = y, x, v, u
    if y > z:
        y, z, v, w = z, y, w, v
    if x > y:
        x, y, u, v = y, x, v, u
    ordered = x, y, z
    if len(join.roles) == 0:
        return ordered
    seats = seatings[u32(join.roles[u] << 6 | join.roles[v] << 3 | join.roles[w])]
    return (
        _item(ordered, seats & 3),
        _item(ordered, seats >> 2 & 3),
        _item(ordered, seats >> 4),
    )


@kernel
def _write_rows(
    tails: UInt32Array,
    join: JoinInput,
    stretch: tuple[int, int, int],
    rows_before: Int64Array,
    names: Int64Array,
    seatings: UInt8Array,
    columns: tuple[Int64Array, Int64Array, Int64Array],
) -> None:
    """`stretch` is the start and stop of the first edges to join, and the first row to write.

    `rows_before[e]` is the number of triangles whose first edge is before e, and may pass 2**32.
    `names` has what to write for each vertex, and `seatings` the order for labelled vertices.
    """
    first_edge, stop_edge, first_row = stretch
    lane, labelled = lane_index(), len(join.roles) > 0
    first = u32(first_edge + thread_index())
    while u32(first - lane) < stop_edge:
        own_u, own_v, list_stop, own_pairs = u32(0), u32(0), u32(0), u32(0)
        if first < stop_edge and rows_before[first] != rows_before[u32(first + 1)]:
            own_u, own_v = tails[first], join.heads[first]
            list_stop = join.offsets[u32(own_u + 1)]
            own_pairs = u32(list_stop - u32(first + 1))
        pairs_through = warp_running_sum(own_pairs)
        pair_count = from_lane(pairs_through, WARP - 1)
        second_of_pair_0 = u32(list_stop - pairs_through)
        next_row = rows_before[u32(first - lane)] - first_row
        pair = lane
        while u32(pair - lane) < pair_count:
            owner = owner_lane(pairs_through, pair)
            u, v = from_lane(own_u, owner), from_lane(own_v, owner)
            second = u32(from_lane(second_of_pair_0, owner) + pair)
            w, hit = u32(0), False
            if pair < pair_count:
                w = join.heads[second]
                if not labelled or fits(join, fitting_roles(join, u, w), v):
                    hit = closing_edge(join, v, w) != u32(NO_EDGE)
            hits = u32(cuda.ballot_sync(ALL_LANES, hit))
            # A row before the stretch wraps to one far beyond it.
            row = u64(next_row + i64(cuda.popc(u32(hits & u32(u32(1 << lane) - 1)))))
            if hit and row < u64(len(columns[0])):
                a, b, c = _row_of(join, names, seatings, u, v, w)
                columns[0][row], columns[1][row], columns[2][row] = a, b, c
            next_row += i64(cuda.popc(hits))
            pair = u32(pair + WARP)
        first = u32(first + thread_count())
