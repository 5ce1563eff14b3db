"""The common neighbours of any pairs of vertices, at about the cost of each smaller degree.

The end with more neighbours is a pair's *pivot*, and the other its *partner*. Each neighbour of
the partner is looked up among the pivot's by binary search, and the look-ups are shared out as
`similarity_tiles` describes. A hub's list is never read as a pivot's: the search is then for the
hub in the short list of the neighbour. If all 32 pairs of a warp have short lists, as on a mesh,
each lane merges its own two instead.

Preconditions: all lists ascend. A vertex's neighbours are its transposed list and then its own.
"""

from typing import NamedTuple

import cupy
import numpy as np

from cugraph_tc._arrays import BoolArray, Int64Array, UInt32Array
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
    owner_lane,
    thread_count,
    thread_index,
    u32,
)
from cugraph_tc._engines.cuda.similarity_tiles import (
    Tiling,
    add_digits,
    add_to_owners,
    lanes_working_for_me,
    launch_over_tiles,
    locate,
    search,
    share_of_tile,
)
from cugraph_tc._engines.similarity import VertexDigits
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import OrientedGraph

# These thresholds decide the speed, never the sums.
MERGED_DEGREE = 16
"""The largest degree whose list is merged."""
SEARCHED_LOWER_LIST = 2048
"""A pivot with more lower neighbours than this is a hub, and they are not searched."""

_Span = tuple[int, int, int, int]
"""A vertex's neighbours: the start and length of its lower list, then of its higher one."""


class Lists(NamedTuple):
    """Each vertex's lower neighbours, and its higher ones."""

    lower_offsets: UInt32Array
    tails: UInt32Array
    offsets: UInt32Array
    heads: UInt32Array
    merged_degree: np.uint32
    searched_lower_list: np.uint32


def pair_sums(
    graph: OrientedGraph,
    lower: Transpose,
    pairs: tuple[Int64Array, Int64Array],
    digits: VertexDigits | None,
    engine: Engine,
) -> tuple[UInt32Array, list[Int64Array]]:
    first, second = (cupy.ascontiguousarray(end, "int64") for end in pairs)
    counts = cupy.zeros(len(first), u32)
    sums = cupy.zeros((digits.table.shape[1] if digits else 0, len(first)), "int64")
    if graph.edge_count and len(first):
        thresholds = np.uint32(MERGED_DEGREE), np.uint32(SEARCHED_LOWER_LIST)
        lists = Lists(lower.offsets, lower.tails, graph.offsets, graph.heads, *thresholds)
        # With no sums, the kernel reads no digits, and any arrays of their types will do.
        digits = digits or VertexDigits(counts, sums)
        launch_over_tiles(sum_pair_digits, len(first), lists, first, second, digits, counts, sums)
    return counts, [sums[column] for column in range(len(sums))]


def are_edges(
    graph: OrientedGraph, pairs: tuple[Int64Array, Int64Array], engine: Engine
) -> BoolArray:
    first, second = (cupy.ascontiguousarray(end, "int64") for end in pairs)
    found = cupy.zeros(len(first), "bool")
    if graph.edge_count:
        lists = graph.offsets, graph.heads
        launch(find_pair_edges, blocks_for(len(found)), THREADS, *lists, first, second, found)
    return found


@kernel
def find_pair_edges(
    offsets: UInt32Array,
    heads: UInt32Array,
    first: Int64Array,
    second: Int64Array,
    found: BoolArray,
) -> None:
    pair = thread_index()
    while pair < u32(len(found)):
        tail, head = min(first[pair], second[pair]), max(first[pair], second[pair])
        if tail >= 0:
            start = offsets[u32(tail)]
            found[pair] = search(heads, start, u32(offsets[u32(tail + 1)] - start), u32(head))[0]
        pair = u32(pair + thread_count())


@device_function
def _span(lists: Lists, vertex: int) -> _Span:
    lower, higher, following = lists.lower_offsets[vertex], lists.offsets[vertex], u32(vertex + 1)
    lower_length = u32(lists.lower_offsets[following] - lower)
    return lower, lower_length, higher, u32(lists.offsets[following] - higher)


@device_function
def _degree(span: _Span) -> int:
    return u32(span[1] + span[3])


@device_function
def _span_from_lane(span: _Span, lane: int) -> _Span:
    """The whole warp must call."""
    return (
        from_lane(span[0], lane),
        from_lane(span[1], lane),
        from_lane(span[2], lane),
        from_lane(span[3], lane),
    )


@device_function
def _neighbour(lists: Lists, span: _Span, number: int) -> int:
    lower, lower_length, higher, _ = span
    is_lower = number < lower_length
    values = lists.tails if is_lower else lists.heads
    return values[u32((lower if is_lower else u32(higher - lower_length)) + number)]


@device_function
def _is_neighbour(lists: Lists, pivot: int, span: _Span, vertex: int) -> bool:
    """One search serves all three cases, so that the lanes of a warp stay together."""
    values, start, length, wanted = lists.heads, span[2], span[3], vertex
    if vertex < pivot:
        if span[1] <= lists.searched_lower_list:
            values, start, length = lists.tails, span[0], span[1]
        else:
            start, wanted = lists.offsets[vertex], pivot
            length = u32(lists.offsets[u32(vertex + 1)] - start)
    return search(values, start, length, wanted)[0]


@device_function
def _merge(
    lists: Lists, left: _Span, right: _Span, digits: VertexDigits, sums: Int64Array, pair: int
) -> int:
    """Count the common neighbours of one pair whose lists are not empty, and add their digits."""
    i = j = count = u32(0)
    x, y = _neighbour(lists, left, i), _neighbour(lists, right, j)
    while True:
        if x == y:
            count = u32(count + 1)
            if len(sums):
                add_digits(digits, x, sums, pair)
        step_i, step_j = x <= y, y <= x
        i, j = u32(i + step_i), u32(j + step_j)
        if (i == _degree(left)) | (j == _degree(right)):
            return count
        if step_i:
            x = _neighbour(lists, left, i)
        if step_j:
            y = _neighbour(lists, right, j)


@kernel
def sum_pair_digits(
    tiling: Tiling,
    lists: Lists,
    first: Int64Array,
    second: Int64Array,
    digits: VertexDigits,
    counts: UInt32Array,
    sums: Int64Array,
) -> None:
    """Add to `counts`, and to `sums`, which has a row for each column of digits, or no rows."""
    tile = i64(thread_index() // WARP)
    while tile < tiling.tile_count:
        group, skipped = locate(tiling, tile)
        pair = u32(group * WARP + lane_index())
        pivot = count = u32(0)
        of_pivot = of_partner = (u32(0), u32(0), u32(0), u32(0))
        if pair < u32(len(first)):
            a, b = first[pair], second[pair]
            if (a >= 0) & (b >= 0) & (a != b):
                pivot, of_pivot, of_partner = u32(a), _span(lists, u32(a)), _span(lists, u32(b))
                if _degree(of_pivot) < _degree(of_partner):
                    pivot, of_pivot, of_partner = u32(b), of_partner, of_pivot
        look_ups = _degree(of_partner)

        if cuda.all_sync(ALL_LANES, _degree(of_pivot) <= lists.merged_degree):
            if look_ups:
                count = _merge(lists, of_pivot, of_partner, digits, sums, pair)
        else:
            start, stop, to_number = share_of_tile(tiling, group, skipped, look_ups)
            first_place, tile_stop = u32(0), from_lane(stop, WARP - 1)
            while first_place < tile_stop:
                place = u32(first_place + lane_index())
                owner = owner_lane(stop, place)
                number = u32(from_lane(to_number, owner) + place)
                scanned = _span_from_lane(of_partner, owner)
                owners_pivot, searched = from_lane(pivot, owner), _span_from_lane(of_pivot, owner)
                w, is_hit = u32(0), False
                if place < tile_stop:
                    w = _neighbour(lists, scanned, number)
                    is_hit = _is_neighbour(lists, owners_pivot, searched, w)
                hits = u32(cuda.ballot_sync(ALL_LANES, is_hit))
                if hits:
                    my_hits = u32(hits & lanes_working_for_me(start, stop, first_place))
                    count = u32(count + cuda.popc(my_hits))
                    if len(sums):
                        add_to_owners(digits, is_hit, w, my_hits, sums, pair)
                first_place = u32(first_place + WARP)
        if count:
            cuda.atomic.add(counts, pair, count)
        tile += i64(thread_count() // WARP)
