"""Edges with a long suffix: a block hashes a tile's suffixes and streams its head lists past them.

A tile's edges are consecutive, so their suffixes overlap in one stretch of `heads`, the *window*.
It is hashed into shared memory once. Neighbouring lanes then read neighbouring entries of a head
list, so that reads coalesce, and so does the one global atomic that a triangle costs: its other
two edges are summed in shared memory.

Preconditions: blocks of THREADS threads; tiles of at most THREADS edges; a window of at most
MOST_WINDOW; the search rule that `group_and_search` was given.
"""

from cugraph_tc._engines.cuda.intersection_lists import claim, is_lopsided, lists_of
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    WARP,
    add_to_total,
    cuda,
    device_function,
    i32,
    kernel,
    lane_index,
    lower_bound,
    u16,
    u32,
    u64,
)
from cugraph_tc._graph import Array

WARPS = THREADS // WARP
SLOTS = 2048
MOST_WINDOW = SLOTS // 3

# The table has a row of keys and a row of hits. Vertex 0 is the head of no edge, so 0 is empty.
KEY, HITS = 0, 1
# A vertex leaves the top bit free. It marks a slot that some key had to pass, and so a miss
# usually ends at its first slot, occupied or not. The warp waits for its slowest lane.
PASSED = u32(1 << 31)
GOLDEN_RATIO = u32(0x9E3779B1)

# A piece of a head list: where it lies, its tail's part of the table, and the triangles found.
START, STOP, BASE, SIZE, FOUND = range(5)
# Of 32 pooled entries: the piece that has the first, and a bit for each other that begins one.
FIRST_PIECE, BEGINS = 0, 1
# One cursor counts both pooled pieces and their entries, so that both are in the same order.
PIECE_SHIFT = 16


@device_function
def _part_of_table(offsets: Array, tail: int, low: int, high: int) -> tuple[int, int]:
    """Each list in the window has slots of its own, so a key need not say whose it is."""
    spread = u32(u32(SLOTS) // u32(high - low))
    start, stop = max(offsets[tail], low), min(offsets[tail + 1], high)
    return u32(u32(start - low) * spread), u32(u32(stop - start) * spread)


@device_function
def _first_slot(key: int, base: int, size: int) -> int:
    """Fibonacci hashing spreads consecutive vertices, such as the hubs, without a collision."""
    return u32(base + u32(u64(u32(key * GOLDEN_RATIO)) * u64(size) >> u64(32)))


@device_function
def _next_slot(slot: int, base: int, size: int) -> int:
    following = u32(slot + 1)
    return base if following == u32(base + size) else following


@device_function
def _insert(table: Array, key: int, base: int, size: int) -> int:
    slot = _first_slot(key, base, size)
    while cuda.atomic.cas(table[KEY], slot, u32(0), key):
        cuda.atomic.or_(table[KEY], slot, PASSED)
        slot = _next_slot(slot, base, size)
    return slot


@device_function
def _probe(
    heads: Array, counts: Array, per_edge: bool, table: Array, closing: int, base: int, size: int
) -> bool:
    """Whether the edge `closing` closes a triangle. If so, credit it and the suffix's edge."""
    key = heads[closing]
    slot = _first_slot(key, base, size)
    difference = u32(table[KEY, slot] ^ key)
    while difference > PASSED:
        slot = _next_slot(slot, base, size)
        difference = u32(table[KEY, slot] ^ key)
    is_hit = u32(difference << 1) == 0
    if is_hit & per_edge:
        cuda.atomic.add(table, (HITS, slot), u32(1))
        cuda.atomic.add(counts, closing, u32(1))
    return is_hit


@device_function
def _stream_whole_warps(
    heads: Array,
    counts: Array,
    per_edge: bool,
    table: Array,
    start: int,
    length: int,
    base: int,
    size: int,
) -> int:
    """Probe each thread's piece, of a multiple of 32 entries, and give it the triangles found.

    A warp takes a piece at a time, so that its inner loop keeps everything in registers.
    """
    pieces = cuda.shared.array((5, THREADS), u32)
    cursor = cuda.shared.array(1, u32)
    cursor[0] = 0
    if not cuda.syncthreads_or(i32(length != 0)):
        return u32(0)
    own = u32(0)
    if length:
        own = cuda.atomic.add(cursor, 0, u32(1))
        pieces[START, own], pieces[STOP, own] = start, start + length
        pieces[BASE, own], pieces[SIZE, own], pieces[FOUND, own] = base, size, 0
    cuda.syncthreads()

    piece, piece_count = u32(cuda.threadIdx.x >> 5), cursor[0]
    while piece < piece_count:
        closing, stop = u32(pieces[START, piece] + lane_index()), pieces[STOP, piece]
        base, size, found = pieces[BASE, piece], pieces[SIZE, piece], u32(0)
        while closing < stop:
            found = u32(found + _probe(heads, counts, per_edge, table, closing, base, size))
            closing = u32(closing + WARP)
        if found:
            cuda.atomic.add(pieces, (FOUND, piece), found)
        piece = u32(piece + WARPS)
    cuda.syncthreads()
    return pieces[FOUND, own] if length else u32(0)


@device_function
def _stream_pooled(
    heads: Array,
    counts: Array,
    per_edge: bool,
    table: Array,
    start: int,
    length: int,
    base: int,
    size: int,
) -> int:
    """Probe each thread's piece, of under 32 entries, and give it the triangles found.

    The pieces are laid end to end, so that every lane has an entry. A lane learns whose it is by
    counting the pieces that begin up to it, which costs less than a search.
    """
    pieces = cuda.shared.array((5, THREADS), u32)
    steps = cuda.shared.array((2, THREADS), u32)
    cursor = cuda.shared.array(1, u32)
    me = u32(cuda.threadIdx.x)
    steps[BEGINS, me] = cursor[0] = 0
    cuda.syncthreads()
    claimed = claim(cursor, u32(length | 1 << PIECE_SHIFT) if length else u32(0))
    own, place = u32(claimed >> PIECE_SHIFT), u32(claimed & (1 << PIECE_SHIFT) - 1)
    if length:
        pieces[START, own] = start - place
        pieces[BASE, own], pieces[SIZE, own], pieces[FOUND, own] = base, size, 0
        step, lane = u32(place >> 5), u32(place & WARP - 1)
        if lane:
            cuda.atomic.or_(steps[BEGINS], step, u32(1 << lane))
        if lane == 0 or u32(lane + length) > WARP:
            steps[FIRST_PIECE, u32(step + (lane != 0))] = own
    cuda.syncthreads()

    place, stop = me, u32(cursor[0] & (1 << PIECE_SHIFT) - 1)
    up_to_me = u32(cuda.lanemask_lt() << 1 | 1)
    while place < stop:
        step = u32(place >> 5)
        piece = u32(steps[FIRST_PIECE, step] + cuda.popc(u32(steps[BEGINS, step] & up_to_me)))
        closing = u32(pieces[START, piece] + place)
        base, size = pieces[BASE, piece], pieces[SIZE, piece]
        if _probe(heads, counts, per_edge, table, closing, base, size):
            cuda.atomic.add(pieces, (FOUND, piece), u32(1))
        place = u32(place + THREADS)
    cuda.syncthreads()
    return pieces[FOUND, own] if length else u32(0)


@kernel
def hash_long_lists(
    offsets: Array,
    tails: Array,
    heads: Array,
    counts: Array,
    total: Array,
    per_edge: bool,
    searched_suffix: int,
    search_ratio: int,
    window: int,
    tiles: Array,
) -> None:
    table = cuda.shared.array((2, SLOTS), u32)
    slot_of_entry = cuda.shared.array(MOST_WINDOW, u16)

    me, tile, all_found = u32(cuda.threadIdx.x), u32(cuda.blockIdx.x), u64(0)
    while tile < u32(len(tiles)):
        first, tile_stop = tiles[tile, 0], min(tiles[tile, 1], u32(len(heads)))
        edge = u32(first + me)
        suffix, start, length = lists_of(offsets, tails, heads, edge, tile_stop)
        if is_lopsided(suffix, length, searched_suffix, search_ratio):
            length = u32(0)
        suffix_stop, found = u32(edge + 1 + suffix), u32(0)

        # Only a list of many hundreds needs more than one window.
        low, end = u32(first + 1), offsets[u32(tails[u32(tile_stop - 1)] + 1)]
        while low < end:
            high = min(u32(low + window), end)
            for part in range(SLOTS // THREADS):
                table[KEY, me + part * THREADS] = table[HITS, me + part * THREADS] = 0
            cuda.syncthreads()
            entry = u32(low + me)
            while entry < high:
                base, size = _part_of_table(offsets, tails[entry], low, high)
                slot_of_entry[u32(entry - low)] = _insert(table, heads[entry], base, size)
                entry = u32(entry + THREADS)

            # Both lists ascend, so each window takes the next part of the head list.
            taken = base = size = u32(0)
            if length and u32(edge + 1) < high and low < suffix_stop:
                base, size = _part_of_table(offsets, tails[edge], low, high)
                taken = length
                if high < suffix_stop:
                    taken = u32(lower_bound(heads, start, start + length, heads[high]) - start)
            rest = u32(taken & WARP - 1)
            whole = u32(taken - rest)
            job = heads, counts, per_edge, table
            found = u32(found + _stream_whole_warps(*job, start, whole, base, size))
            found = u32(found + _stream_pooled(*job, u32(start + whole), rest, base, size))
            start, length = u32(start + taken), u32(length - taken)

            entry = u32(low + me)
            while per_edge and entry < high:
                hits = table[HITS, slot_of_entry[u32(entry - low)]]
                if hits:
                    cuda.atomic.add(counts, entry, hits)
                entry = u32(entry + THREADS)
            cuda.syncthreads()
            low = high

        if per_edge and found:
            cuda.atomic.add(counts, edge, found)
        all_found += found
        tile = u32(tile + cuda.gridDim.x)
    if not per_edge:
        add_to_total(total, all_found)
