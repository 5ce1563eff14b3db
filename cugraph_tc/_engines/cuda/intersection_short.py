"""Edges with a short suffix, and the grouping that hands the others on.

Vertices are in degree order, so neighbouring edges have suffixes of like length. A block of
consecutive edges therefore picks its scheme together, and no list of edges is ever written.

Preconditions: a thread for each edge, in blocks of THREADS; `counts` and `totals` start at zero.
"""

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines.cuda.intersection_lists import (
    ALL_EDGES,
    NO_EDGES,
    POOL,
    add_to_totals,
    empty_pool,
    is_lopsided,
    join_pool,
    lists_of,
    piece_at,
    pool_size,
)
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    WARPS,
    cuda,
    device_function,
    i32,
    kernel,
    lane_index,
    u32,
    warp_sum,
)

MOST_SEARCHED = WARP - 1
REACH = THREADS + MOST_SEARCHED
"""A block's edges and their searched suffixes lie within this many positions."""

# What the block notes of each pooled suffix: the thread of its edge, the shift from an entry's
# position in the pool to its position among the block's edges, and where the head list lies.
OWNER, SHIFT, START, LENGTH = range(4)


@device_function
def _merge(
    heads: UInt32Array,
    counts: UInt32Array,
    credited: int,
    edge: int,
    suffix: int,
    start: int,
    length: int,
) -> int:
    """Count the triangles of one edge whose lists are not empty."""
    i, j, found = u32(edge + 1), start, u32(0)
    i_stop, j_stop = u32(i + suffix), u32(j + length)
    x, y = heads[i], heads[j]
    while True:
        if x == y:
            found = u32(found + 1)
            if credited != NO_EDGES:
                cuda.atomic.add(counts, i, u32(1))
            if credited == ALL_EDGES:
                cuda.atomic.add(counts, j, u32(1))
        step_i, step_j = x <= y, y <= x
        i, j = u32(i + step_i), u32(j + step_j)
        if (i == i_stop) | (j == j_stop):
            break
        if step_i:
            x = heads[i]
        if step_j:
            y = heads[j]
    if credited != NO_EDGES and found:
        cuda.atomic.add(counts, edge, found)
    return found


@kernel
def merge_short_lists(
    offsets: UInt32Array,
    tails: UInt32Array,
    heads: UInt32Array,
    counts: UInt32Array,
    totals: Int64Array,
    credited: int,
) -> None:
    """The whole job on a road network or a mesh, where grouping would cost more than it saves."""
    edge, found = u32(cuda.blockIdx.x * THREADS + cuda.threadIdx.x), u32(0)
    if edge < u32(len(heads)):
        suffix, start, length = lists_of(offsets, tails, heads, edge)
        if length:
            found = _merge(heads, counts, credited, edge, suffix, start, length)
    if credited == NO_EDGES:
        add_to_totals(totals, found)


@device_function
def _last_not_above(heads: UInt32Array, start: int, length: int, wanted: int) -> int:
    """A binary search whose steps depend on the length alone, so that lanes stay together."""
    while length > 1:
        half = u32(length >> 1)
        middle = u32(start + half)
        start = middle if heads[middle] <= wanted else start
        length = u32(length - half)
    return start


@device_function
def _search_pool(
    heads: UInt32Array,
    counts: UInt32Array,
    credited: int,
    first: int,
    pool: UInt32Array,
    pieces: UInt32Array,
    near: UInt32Array,
) -> int:
    """Search for each pooled suffix entry in its edge's head list. The whole block must call.

    Two edges of a triangle lie within REACH of the block's first, and are summed in the shared
    array `near`. Only the third costs a global atomic.
    """
    thread = u32(cuda.threadIdx.x)
    position, stop, found = thread, pool_size(pool), u32(0)
    while position < stop:
        piece = piece_at(pool, position)
        partner = u32(position + pieces[SHIFT, piece])
        wanted = heads[u32(first + partner)]
        closing = _last_not_above(heads, pieces[START, piece], pieces[LENGTH, piece], wanted)
        if heads[closing] == wanted:
            found = u32(found + 1)
            if credited != NO_EDGES:
                cuda.atomic.add(near, pieces[OWNER, piece], u32(1))
                cuda.atomic.add(near, partner, u32(1))
            if credited == ALL_EDGES:
                cuda.atomic.add(counts, closing, u32(1))
        position = u32(position + THREADS)
    if credited != NO_EDGES:
        cuda.syncthreads()
        if near[thread]:
            cuda.atomic.add(counts, u32(first + thread), near[thread])
        if thread < MOST_SEARCHED and near[thread + THREADS]:
            cuda.atomic.add(counts, u32(first + thread + THREADS), near[thread + THREADS])
    return found


@device_function
def _cut_tiles(
    first: int,
    probes_of_warp: UInt32Array,
    tile_probes: int,
    tiles: UInt32Array,
    tile_count: UInt32Array,
) -> None:
    """Cut a block's edges into tiles of bounded work, and list those that have any.

    So a dense core spreads over many blocks, and does not keep one running alone at the end.
    """
    start, load = first, u32(0)
    for warp in range(WARPS):
        stop = u32(first + (warp + 1) * WARP)
        load = u32(load + probes_of_warp[warp])
        if warp == WARPS - 1 or u32(load + probes_of_warp[warp + 1]) > tile_probes:
            if load:
                tile = cuda.atomic.add(tile_count, 0, u32(1))
                tiles[2 * tile], tiles[2 * tile + 1] = start, stop
            start, load = stop, u32(0)


@kernel
def group_and_search(
    offsets: UInt32Array,
    tails: UInt32Array,
    heads: UInt32Array,
    counts: UInt32Array,
    totals: Int64Array,
    credited: int,
    searched_suffix: int,
    search_ratio: int,
    merged_list: int,
    tile_probes: int,
    tiles: UInt32Array,
    tile_count: UInt32Array,
) -> None:
    """Count the edges with a short suffix, and list the others in `tiles` for `hash_long_lists`.

    `credited` says whether triangles go to `counts`, by edge, or to `totals`. The four numbers
    after it are thresholds of `Tuning`. Each tile is a start and a stop among the edges.
    """
    pool = cuda.shared.array(POOL, u32)
    pieces = cuda.shared.array((4, THREADS), u32)
    near = cuda.shared.array(REACH, u32)  # Triangles on the block's edges and those just after.
    probes_of_warp = cuda.shared.array(WARPS, u32)

    first, thread = u32(cuda.blockIdx.x * THREADS), u32(cuda.threadIdx.x)
    if first >= u32(len(heads)):
        return
    edge = u32(first + thread)
    suffix = start = length = found = u32(0)
    if edge < u32(len(heads)):
        suffix, start, length = lists_of(offsets, tails, heads, edge)
    searched = suffix if length else u32(0)
    empty_pool(pool)
    near[thread] = near[thread + MOST_SEARCHED] = 0

    needs_table = cuda.syncthreads_or(i32(searched > searched_suffix))
    if needs_table:
        # The table must be built anyway, so it takes all but the lopsided edges.
        if not is_lopsided(suffix, length, searched_suffix, search_ratio):
            searched = u32(0)
        probes = warp_sum(u32(0) if searched else length)
        if lane_index() == 0:
            probes_of_warp[thread // WARP] = probes
    elif cuda.all_sync(ALL_LANES, max(searched, length) <= merged_list):
        searched = u32(0)
        if length:
            found = _merge(heads, counts, credited, edge, suffix, start, length)
    piece, position = join_pool(pool, searched)
    if searched:
        pieces[OWNER, piece], pieces[SHIFT, piece] = thread, u32(thread + 1) - position
        pieces[START, piece], pieces[LENGTH, piece] = start, length
    cuda.syncthreads()

    if needs_table and thread == THREADS - 1:  # The last warp has the fewest entries to search for.
        _cut_tiles(first, probes_of_warp, tile_probes, tiles, tile_count)
    if pool_size(pool):
        found = u32(found + _search_pool(heads, counts, credited, first, pool, pieces, near))
    if credited == NO_EDGES:
        add_to_totals(totals, found)
