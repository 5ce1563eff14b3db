"""Edges with a long suffix: a block hashes a tile's suffixes and streams its head lists past them.

A tile's edges are consecutive, so their suffixes overlap in one stretch of `heads`, the *window*.
It is hashed into shared memory once. Neighbouring lanes then read neighbouring entries of a head
list, so that reads coalesce, and so does the one global atomic that a triangle costs: its other
two edges are summed in shared memory.

Preconditions: a block of THREADS threads for each tile, of at most THREADS edges; a window of at
most MOST_WINDOW; the search rule that `group_and_search` was given.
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
    THREADS,
    WARP,
    WARPS,
    cuda,
    device_function,
    high_product,
    kernel,
    lane_index,
    lower_bound,
    u16,
    u32,
)

SLOTS = 2048
MOST_WINDOW = SLOTS // 3

# The table has a row of keys and a row of hits. Vertex 0 is the head of no edge, so 0 is empty.
KEY, HITS = 0, 1
# No vertex uses the top bit, so it marks a slot that some key had to pass. A miss then usually
# ends at its first slot, occupied or not, which matters as a warp waits for its slowest lane.
PASSED = u32(1 << 31)
GOLDEN_RATIO = u32(0x9E3779B1)

# A piece of a head list: its tail's part of the table, the triangles found, and where it lies.
BASE, SIZE, FOUND, START, STOP = range(5)


@device_function
def _part_of_table(
    offsets: UInt32Array, tail: int, low: int, high: int, spread: int
) -> tuple[int, int]:
    """Each list in the window has slots of its own, so a key need not say whose it is."""
    start, stop = max(offsets[tail], low), min(offsets[tail + 1], high)
    return u32(u32(start - low) * spread), u32(u32(stop - start) * spread)


@device_function
def _first_slot(key: int, base: int, size: int) -> int:
    """Fibonacci hashing spreads consecutive vertices, such as the hubs, without a collision."""
    return u32(base + high_product(u32(key * GOLDEN_RATIO), size))


@device_function
def _next_slot(slot: int, base: int, size: int) -> int:
    following = u32(slot + 1)
    return base if following == u32(base + size) else following


@device_function
def _insert(table: UInt32Array, key: int, base: int, size: int) -> int:
    """Put a key into the `size` slots from `base`, and give its slot."""
    slot = _first_slot(key, base, size)
    while cuda.atomic.cas(table[KEY], slot, u32(0), key):
        cuda.atomic.or_(table[KEY], slot, PASSED)
        slot = _next_slot(slot, base, size)
    return slot


@device_function
def _probe(
    heads: UInt32Array,
    counts: UInt32Array,
    credited: int,
    table: UInt32Array,
    closing: int,
    base: int,
    size: int,
) -> bool:
    """Whether the edge `closing` closes a triangle. If so, credit it and the suffix's edge."""
    key = heads[closing]
    slot = _first_slot(key, base, size)
    difference = u32(table[KEY, slot] ^ key)
    while difference > PASSED:
        slot = _next_slot(slot, base, size)
        difference = u32(table[KEY, slot] ^ key)
    if u32(difference << 1):
        return False
    if credited != NO_EDGES:
        cuda.atomic.add(table, (HITS, slot), u32(1))
    if credited == ALL_EDGES:
        cuda.atomic.add(counts, closing, u32(1))
    return True


@device_function
def _note_piece(pieces: UInt32Array, piece: int, base: int, size: int, start: int) -> None:
    pieces[BASE, piece], pieces[SIZE, piece] = base, size
    pieces[FOUND, piece], pieces[START, piece] = 0, start


@device_function
def _stream_whole(
    heads: UInt32Array,
    counts: UInt32Array,
    credited: int,
    table: UInt32Array,
    pieces: UInt32Array,
    piece_count: int,
) -> None:
    """Probe pieces of a multiple of 32 entries. A warp takes each, and keeps it in registers."""
    piece = u32(cuda.threadIdx.x >> 5)
    while piece < piece_count:
        closing, stop = u32(pieces[START, piece] + lane_index()), pieces[STOP, piece]
        base, size, found = pieces[BASE, piece], pieces[SIZE, piece], u32(0)
        while True:
            if _probe(heads, counts, credited, table, closing, base, size):
                found = u32(found + 1)
            closing = u32(closing + WARP)
            if closing >= stop:
                break
        if found:
            cuda.atomic.add(pieces, (FOUND, piece), found)
        piece = u32(piece + WARPS)


@device_function
def _stream_pool(
    heads: UInt32Array,
    counts: UInt32Array,
    credited: int,
    table: UInt32Array,
    pieces: UInt32Array,
    pool: UInt32Array,
) -> None:
    """Probe the pooled rests of the head lists, an entry to a thread."""
    # The first warps may have had one whole piece more, so the last go first here.
    position, stop = u32(cuda.threadIdx.x ^ THREADS - WARP), pool_size(pool)
    while position < stop:
        piece = piece_at(pool, position)
        closing = u32(pieces[START, piece] + position)
        base, size = pieces[BASE, piece], pieces[SIZE, piece]
        if _probe(heads, counts, credited, table, closing, base, size):
            cuda.atomic.add(pieces, (FOUND, piece), u32(1))
        position = u32(position + THREADS)


@kernel
def hash_long_lists(
    offsets: UInt32Array,
    tails: UInt32Array,
    heads: UInt32Array,
    counts: UInt32Array,
    totals: Int64Array,
    credited: int,
    searched_suffix: int,
    search_ratio: int,
    window: int,
    tiles: UInt32Array,
) -> None:
    """Count the triangles of one tile's edges, but for those that `group_and_search` searched.

    `tiles` has a start and a stop among the edges for each block. `credited` says whether
    triangles go to `counts`, by edge, or to `totals`. For each window the block clears the table,
    fills it and cuts the head lists into pieces, probes it, and adds up the hits. Barriers part
    those four phases.
    """
    table = cuda.shared.array((2, SLOTS), u32)
    slot_of_entry = cuda.shared.array(MOST_WINDOW, u16)  # Where each entry of the window went.
    # A head list is cut in two: a multiple of 32 entries for a whole warp, and a rest to pool.
    wholes, whole_count = cuda.shared.array((5, THREADS), u32), cuda.shared.array(1, u32)
    rests, pool = cuda.shared.array((4, THREADS), u32), cuda.shared.array(POOL, u32)

    thread, tile = u32(cuda.threadIdx.x), u32(2 * cuda.blockIdx.x)
    if tile >= u32(len(tiles)):
        return
    first, tile_stop = tiles[tile], min(tiles[tile + 1], u32(len(heads)))
    edge = u32(first + thread)
    suffix = start = length = found = u32(0)
    if edge < tile_stop:
        suffix, start, length = lists_of(offsets, tails, heads, edge)
        if is_lopsided(suffix, length, searched_suffix, search_ratio):
            length = u32(0)

    # Only a list of many hundreds needs more than one window.
    low, end = u32(first + 1), offsets[u32(tails[u32(tile_stop - 1)] + 1)]
    while True:
        high = min(u32(low + window), end)
        spread = u32(u32(SLOTS) // max(u32(high - low), u32(1)))
        for part in range(SLOTS // THREADS):
            table[KEY, thread + part * THREADS] = 0
        empty_pool(pool)
        whole_count[0] = 0
        cuda.syncthreads()

        # A narrow tile's edges keep the first warps busy, so the last fill the table.
        entry = u32(low + (thread ^ THREADS - WARP))
        while entry < high:
            base, size = _part_of_table(offsets, tails[entry], low, high, spread)
            slot = _insert(table, heads[entry], base, size)
            slot_of_entry[u32(entry - low)], table[HITS, slot] = slot, 0
            entry = u32(entry + THREADS)

        # Both lists ascend, so each window takes the next part of the head list.
        taken = base = size = whole_piece = u32(0)
        if length and u32(edge + 1) < high:
            base, size = _part_of_table(offsets, tails[edge], low, high, spread)
            taken = length
            if high <= u32(edge + suffix):
                taken = u32(lower_bound(heads, start, start + length, heads[high]) - start)
        rest = u32(taken % WARP)
        rest_start = u32(start + taken - rest)
        if taken >= WARP:
            whole_piece = cuda.atomic.add(whole_count, 0, u32(1))
            _note_piece(wholes, whole_piece, base, size, start)
            wholes[STOP, whole_piece] = rest_start
        rest_piece, position = join_pool(pool, rest)
        if rest:
            _note_piece(rests, rest_piece, base, size, rest_start - position)
        cuda.syncthreads()

        _stream_whole(heads, counts, credited, table, wholes, whole_count[0])
        _stream_pool(heads, counts, credited, table, rests, pool)
        cuda.syncthreads()

        if taken >= WARP:
            found = u32(found + wholes[FOUND, whole_piece])
        if rest:
            found = u32(found + rests[FOUND, rest_piece])
        entry = u32(low + (thread ^ THREADS - WARP))
        while credited != NO_EDGES and entry < high:
            hits = table[HITS, slot_of_entry[u32(entry - low)]]
            if hits:
                cuda.atomic.add(counts, entry, hits)
            entry = u32(entry + THREADS)
        if high == end:
            break
        low, start, length = high, u32(start + taken), u32(length - taken)

    if credited == NO_EDGES:
        add_to_totals(totals, found)
    elif found:
        cuda.atomic.add(counts, edge, found)
