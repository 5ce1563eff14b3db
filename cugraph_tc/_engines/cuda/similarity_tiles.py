"""Shares out the look-ups of edges or pairs, so that every warp has a bounded number of them.

A *group* is 32 consecutive edges or pairs, and each lane of a warp *owns* one. The group's
look-ups are laid end to end and cut into *tiles*. A warp takes one tile, and deals it out a
look-up to a lane, whichever lane owns it. So two hubs are spread over many warps.

A kernel is launched twice. The first launch takes the first tile of every group and notes how
many are left, and the second takes those. The only scratch is a number for each group.

Precondition: the whole warp calls each device function, but for `search` and `add_digits`.
"""

from typing import NamedTuple

import cupy
import numpy as np

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines.cuda.arguments import Kernel
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    WARPS,
    cuda,
    device_function,
    i32,
    i64,
    lane_index,
    launch,
    u32,
    u64,
)
from cugraph_tc._engines.similarity import VertexDigits

TILE = 512
"""The most look-ups for one warp. It decides the speed, never the sums."""
MAX_TILE_BLOCKS = 2**23
"""Hubs make far more tiles than the usual grid has warps. This one's threads still fit a uint32."""


class Tiling(NamedTuple):
    """The tiles of one launch."""

    tiles_left: Int64Array
    """For each group, the tiles after its first. The second launch gets their running total."""
    tile_count: np.int64
    tile_size: np.uint32
    is_first: bool


def launch_over_tiles(kernel: Kernel, item_count: int, *args: object) -> None:
    """Run a kernel whose first argument is a `Tiling`, over this many edges or pairs."""

    def run(tiles_left: Int64Array, tile_count: int, is_first: bool) -> None:
        tiling = Tiling(tiles_left, np.int64(tile_count), np.uint32(TILE), is_first)
        launch(kernel, min(-(-tile_count // WARPS), MAX_TILE_BLOCKS), THREADS, tiling, *args)

    tiles_left = cupy.zeros(-(-item_count // WARP), "int64")
    run(tiles_left, len(tiles_left), is_first=True)
    running_total = cupy.cumsum(tiles_left)
    run(running_total, int(running_total[-1]), is_first=False)


@device_function
def locate(tiling: Tiling, tile: int) -> tuple[int, int]:
    """The group of a launch's tile, and how many of the group's look-ups come before the tile."""
    if tiling.is_first:
        return u32(tile), i64(0)
    low, high, tiles_before = u32(0), u32(len(tiling.tiles_left)), i64(0)
    while low < high:
        middle = u32(u32(low + high) >> 1)
        if tiling.tiles_left[middle] <= tile:
            low, tiles_before = u32(middle + 1), tiling.tiles_left[middle]
        else:
            high = middle
    return low, (tile - tiles_before + 1) * i64(tiling.tile_size)


@device_function
def _running_sum(value: int) -> int:
    """The int64 sum of `value` over this lane and those below."""
    total = i64(value)
    for step in range(5):
        below = cuda.shfl_up_sync(ALL_LANES, total, 1 << step)
        if lane_index() >= u32(1 << step):
            total += below
    return total


@device_function
def share_of_tile(tiling: Tiling, group: int, skipped: int, look_ups: int) -> tuple[int, int, int]:
    """Where this lane's own look-ups start and stop in the tile, and how to number them.

    The third result, added to a place in the tile, gives the look-up's number within its owner.
    """
    size = i64(tiling.tile_size)
    stop = _running_sum(look_ups) - skipped
    start = stop - i64(look_ups)
    if tiling.is_first and lane_index() == WARP - 1 and stop > size:
        tiling.tiles_left[group] = u64(stop - 1) // u64(size)
    return u32(min(max(start, 0), size)), u32(min(max(stop, 0), size)), u32(-start)


@device_function
def lanes_working_for_me(start: int, stop: int, first_place: int) -> int:
    """A bit for each lane that has one of this lane's look-ups, when lane 0 has `first_place`."""
    low = min(u32(max(start, first_place) - first_place), u32(WARP))
    high = min(u32(max(stop, first_place) - first_place), u32(WARP))
    return u32((u64(1) << u64(high)) - (u64(1) << u64(low)))


@device_function
def search(values: UInt32Array, start: int, length: int, wanted: int) -> tuple[bool, int]:
    """Whether an ascending list has a value, and where. Lanes with equal lengths stay in step."""
    while length > 1:
        half = u32(length >> 1)
        middle = u32(start + half)
        start = middle if values[middle] <= wanted else start
        length = u32(length - half)
    return length != 0 and values[start] == wanted, start


@device_function
def add_to_owners(
    digits: VertexDigits, is_hit: bool, vertex: int, my_hits: int, sums: Int64Array, item: int
) -> None:
    """Add the digits of the vertices that were hit to the sums of their owners' edges or pairs.

    `my_hits` has a bit for each lane that hit for this lane's `item`. Those lanes lie together, so
    their sum is the difference of two running sums, and costs one atomic.
    """
    row = digits.row_of_vertex[vertex] if is_hit else u32(0)
    first, last = i32(cuda.ffs(my_hits) - 1), i32(WARP - 1 - cuda.clz(my_hits))
    column = u32(0)
    while column < u32(len(sums)):
        digit = digits.table[row, column] if is_hit else i64(0)
        through = _running_sum(digit)
        total = cuda.shfl_sync(ALL_LANES, through, last & WARP - 1)
        total -= cuda.shfl_sync(ALL_LANES, through - digit, first & WARP - 1)
        if my_hits:
            cuda.atomic.add(sums, (column, item), total)
        column = u32(column + 1)


@device_function
def add_digits(digits: VertexDigits, vertex: int, sums: Int64Array, item: int) -> None:
    """Add one vertex's digits to the sums of one edge or pair."""
    row, column = digits.row_of_vertex[vertex], u32(0)
    while column < u32(len(sums)):
        cuda.atomic.add(sums, (column, item), digits.table[row, column])
        column = u32(column + 1)
