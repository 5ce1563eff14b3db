"""What the intersection kernels must agree on: an edge's two lists, and which kernel takes it."""

from cugraph_tc._engines.cuda.runtime import (
    WARP,
    cuda,
    device_function,
    from_lane,
    lane_index,
    u32,
    warp_running_sum,
)
from cugraph_tc._graph import Array


@device_function
def lists_of(
    offsets: Array, tails: Array, heads: Array, edge: int, stop: int
) -> tuple[int, int, int]:
    """The length of the suffix, and the start and length of the head list.

    Both lengths are 0 if either is, or if the edge is not below `stop`.
    """
    suffix = start = length = u32(0)
    if edge < stop:
        suffix = u32(offsets[u32(tails[edge] + 1)] - u32(edge + 1))
        if suffix:
            head = heads[edge]
            start = offsets[head]
            length = u32(offsets[head + 1] - start)
    return (suffix if length else u32(0)), start, length


@device_function
def is_lopsided(suffix: int, length: int, searched_suffix: int, search_ratio: int) -> bool:
    """Whether searching the head list beats reading all of it."""
    return (suffix <= searched_suffix) & (length > u32(suffix * search_ratio))


@device_function
def claim(cursor: Array, amount: int) -> int:
    """Advance the shared `cursor[0]` by each lane's amount, and give where the lane's part starts.

    The whole warp must call. It pays one atomic, where 32 on one address would queue up.
    """
    running, before = warp_running_sum(amount), u32(0)
    if lane_index() == WARP - 1:
        before = cuda.atomic.add(cursor, 0, running)
    return u32(from_lane(before, WARP - 1) + u32(running - amount))
