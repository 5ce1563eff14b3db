"""What the intersection kernels share: an edge's two lists, which kernel takes it, and the *pool*.

The pool keeps lanes busy on short lists of unequal length. Each thread of a block offers a
*piece*: a run of fewer than 32 list entries. The pieces are laid end to end, and thread t takes
the entries t, t + 256 and so on. Each 32 entries form a *step*, which one warp takes together. A
thread finds its entry's piece by counting the pieces that begin in its step, up to its own lane.
"""

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    add_to_total,
    cuda,
    device_function,
    from_lane,
    lane_index,
    lanes_below,
    u32,
    warp_running_sum,
)

# Which edges of a triangle are credited: none, for a total; the two at its lowest vertex, which
# need no global atomic of their own; or all three.
NO_EDGES, LOWER_EDGES, ALL_EDGES = range(3)

TOTALS = 256
"""A total is kept in this many parts, as atomics on one address queue up."""

# A pool is a shared uint32 array of this shape. For each step it has the piece of the first
# entry, and a bit for each other entry that begins a piece.
POOL = (2, THREADS)
FIRST_PIECE, BEGINS = 0, 1
# The last step is never reached, so it holds a cursor that counts both pieces and entries.
CURSOR = (BEGINS, THREADS - 1)
ONE_PIECE = 1 << 16


@device_function
def lists_of(
    offsets: UInt32Array, tails: UInt32Array, heads: UInt32Array, edge: int
) -> tuple[int, int, int]:
    """The suffix's length, and the head list's start and length. All are 0 with no suffix."""
    suffix = u32(offsets[u32(tails[edge] + 1)] - u32(edge + 1))
    if not suffix:
        return suffix, u32(0), u32(0)
    head = heads[edge]
    start = offsets[head]
    return suffix, start, u32(offsets[head + 1] - start)


@device_function
def is_lopsided(suffix: int, length: int, searched_suffix: int, search_ratio: int) -> bool:
    """Whether searching the head list beats reading all of it."""
    return (suffix <= searched_suffix) & (length > u32(suffix * search_ratio))


@device_function
def add_to_totals(totals: Int64Array, found: int) -> None:
    """Add each lane's triangles to this block's part of the total. The whole warp must call."""
    add_to_total(totals[u32(cuda.blockIdx.x & TOTALS - 1) :], found)


@device_function
def empty_pool(pool: UInt32Array) -> None:
    """Clear the pool. The whole block must call, and then pass a barrier."""
    pool[BEGINS, u32(cuda.threadIdx.x)] = 0


@device_function
def join_pool(pool: UInt32Array, length: int) -> tuple[int, int]:
    """Add a piece, unless it is empty. Gives its number and the position of its first entry.

    The whole block must call, and then pass a barrier.
    """
    if not cuda.any_sync(ALL_LANES, length != 0):
        return u32(0), u32(0)
    # One atomic a warp, as 32 on one address would queue up.
    amount = u32(length + ONE_PIECE) if length else u32(0)
    running, before = warp_running_sum(amount), u32(0)
    if lane_index() == WARP - 1:
        before = cuda.atomic.add(pool, CURSOR, running)
    before = u32(from_lane(before, WARP - 1) + u32(running - amount))
    piece, position = u32(before // ONE_PIECE), u32(before % ONE_PIECE)
    if length:
        step, lane = u32(position // WARP), u32(position % WARP)
        cuda.atomic.or_(pool[BEGINS], step, u32(u32(1) << lane))
        # The piece may have the first entry of its own step, or of the next.
        step = u32(u32(position + length - 1) // WARP)
        if u32(step * WARP) >= position:
            pool[FIRST_PIECE, step] = piece
    return piece, position


@device_function
def pool_size(pool: UInt32Array) -> int:
    return u32(pool[CURSOR] % ONE_PIECE)


@device_function
def piece_at(pool: UInt32Array, position: int) -> int:
    """The piece that has an entry. The position must be this thread's lane, modulo 32."""
    step, lanes_from_one_to_mine = u32(position // WARP), u32(lanes_below() << 1)
    begun = cuda.popc(u32(pool[BEGINS, step] & lanes_from_one_to_mine))
    return u32(pool[FIRST_PIECE, step] + begun)
