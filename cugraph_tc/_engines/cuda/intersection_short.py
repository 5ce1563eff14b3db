"""Edges with a short suffix, and the grouping that hands the others on.

Vertices are in degree order, so neighbouring edges have suffixes of like length. A block of
consecutive edges therefore picks its scheme together, and no list of edges is ever written.

Preconditions: blocks of THREADS threads; `counts` and `total` start at zero.
"""

from cugraph_tc._engines.cuda.intersection_lists import claim, is_lopsided, lists_of
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    add_to_total,
    cuda,
    device_function,
    i32,
    kernel,
    lane_index,
    thread_count,
    thread_index,
    u16,
    u32,
    u64,
    warp_running_sum,
)
from cugraph_tc._graph import Array

MOST_SEARCHED = 16
WARPS = THREADS // WARP
MOST_WEDGES = THREADS * MOST_SEARCHED
REACH = THREADS + MOST_SEARCHED
"""A block's edges and their searched suffixes lie within this many positions."""


@device_function
def _merge(
    heads: Array, counts: Array, per_edge: bool, edge: int, suffix: int, start: int, length: int
) -> int:
    """Count the triangles of one edge whose lists are not empty."""
    i, j, found = u32(edge + 1), start, u32(0)
    i_stop, j_stop = u32(i + suffix), u32(j + length)
    x, y = heads[i], heads[j]
    while True:
        if x == y:
            found = u32(found + 1)
            if per_edge:
                cuda.atomic.add(counts, i, u32(1))
                cuda.atomic.add(counts, j, u32(1))
        step_i, step_j = x <= y, y <= x
        i, j = u32(i + step_i), u32(j + step_j)
        if (i == i_stop) | (j == j_stop):
            break
        if step_i:
            x = heads[i]
        if step_j:
            y = heads[j]
    if per_edge and found:
        cuda.atomic.add(counts, edge, found)
    return found


@kernel
def merge_short_lists(
    offsets: Array, tails: Array, heads: Array, counts: Array, total: Array, per_edge: bool
) -> None:
    """The whole job on a road network or a mesh, where grouping would cost more than it saves."""
    edge, edge_count, found = thread_index(), u32(len(heads)), u64(0)
    while edge < edge_count:
        suffix, start, length = lists_of(offsets, tails, heads, edge, edge_count)
        if length:
            found += _merge(heads, counts, per_edge, edge, suffix, start, length)
        edge = u32(edge + thread_count())
    if not per_edge:
        add_to_total(total, found)


@device_function
def _last_not_above(heads: Array, start: int, length: int, wanted: int) -> int:
    """A binary search whose steps depend on the length alone, so that lanes stay together."""
    while length > 1:
        half = u32(length >> 1)
        middle = u32(start + half)
        start = middle if heads[middle] <= wanted else start
        length = u32(length - half)
    return start


@device_function
def _search(
    heads: Array, counts: Array, per_edge: bool, first: int, suffix: int, start: int, length: int
) -> int:
    """Look up each thread's suffix in its head list. The whole block must call.

    Suffixes differ in length and many threads have none, so the block pools their entries, the
    wedges, and deals them out evenly. Two edges of a triangle lie within REACH of `first`, and
    are summed in shared memory; only the third costs a global atomic.
    """
    wedges = cuda.shared.array(MOST_WEDGES, u16)
    wedge_count = cuda.shared.array(1, u32)
    head_lists = cuda.shared.array((2, THREADS), u32)
    nearby = cuda.shared.array(REACH, u32)

    me = u32(cuda.threadIdx.x)
    head_lists[0, me], head_lists[1, me] = start, length
    nearby[me] = nearby[me + MOST_SEARCHED] = wedge_count[0] = 0
    cuda.syncthreads()
    place = claim(wedge_count, suffix)
    step = u32(0)
    while step < suffix:
        wedges[u32(place + step)] = me * MOST_SEARCHED + step
        step = u32(step + 1)
    cuda.syncthreads()

    place, stop, found = me, wedge_count[0], u32(0)
    while place < stop:
        owner = u32(wedges[place] // MOST_SEARCHED)
        partner = u32(owner + 1 + wedges[place] % MOST_SEARCHED)
        wanted = heads[u32(first + partner)]
        closing = _last_not_above(heads, head_lists[0, owner], head_lists[1, owner], wanted)
        if heads[closing] == wanted:
            found = u32(found + 1)
            if per_edge:
                cuda.atomic.add(nearby, owner, u32(1))
                cuda.atomic.add(nearby, partner, u32(1))
                cuda.atomic.add(counts, closing, u32(1))
        place = u32(place + THREADS)
    cuda.syncthreads()

    place = me
    while place < REACH:
        if nearby[place]:
            cuda.atomic.add(counts, u32(first + place), nearby[place])
        place = u32(place + THREADS)
    return found


@device_function
def _cut_tiles(first: int, probes: int, tile_probes: int, tiles: Array, tile_count: Array) -> None:
    """Cut the block's edges into tiles of bounded work. The whole block must call.

    So a dense core spreads over many blocks, and does not keep one running alone at the end.
    """
    probes_of_warp = cuda.shared.array(WARPS, u32)
    running = warp_running_sum(probes)
    if lane_index() == WARP - 1:
        probes_of_warp[u32(cuda.threadIdx.x >> 5)] = running
    cuda.syncthreads()
    if cuda.threadIdx.x == 0:
        start, load = first, u32(0)
        for warp in range(WARPS):
            stop = u32(first + (warp + 1) * WARP)
            load = u32(load + probes_of_warp[warp])
            if warp == WARPS - 1 or u32(load + probes_of_warp[warp + 1]) > tile_probes:
                if load:
                    tile = cuda.atomic.add(tile_count, 0, u32(1))
                    tiles[tile, 0], tiles[tile, 1] = start, stop
                start, load = stop, u32(0)


@kernel
def group_and_search(
    offsets: Array,
    tails: Array,
    heads: Array,
    counts: Array,
    total: Array,
    per_edge: bool,
    searched_suffix: int,
    search_ratio: int,
    merged_list: int,
    tile_probes: int,
    tiles: Array,
    tile_count: Array,
) -> None:
    first, edge_count, found = u32(cuda.blockIdx.x * THREADS), u32(len(heads)), u64(0)
    while first < edge_count:
        edge = u32(first + cuda.threadIdx.x)
        suffix, start, length = lists_of(offsets, tails, heads, edge, edge_count)
        if cuda.syncthreads_or(i32(suffix > searched_suffix)):
            # The table must be built anyway, so it takes all but the lopsided edges.
            searched = is_lopsided(suffix, length, searched_suffix, search_ratio)
            _cut_tiles(first, u32(0) if searched else length, tile_probes, tiles, tile_count)
        elif cuda.all_sync(ALL_LANES, max(suffix, length) <= merged_list):
            searched = False
            if length:
                found += _merge(heads, counts, per_edge, edge, suffix, start, length)
        else:
            searched = True
        if cuda.syncthreads_or(i32(searched)):
            suffix = suffix if searched else u32(0)
            found += _search(heads, counts, per_edge, first, suffix, start, length)
        first = u32(first + thread_count())
    if not per_edge:
        add_to_total(total, found)
