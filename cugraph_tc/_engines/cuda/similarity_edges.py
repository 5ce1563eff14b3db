"""For each edge, the sum of the digits of its common neighbours, by the forward algorithm.

Edge (u, v) looks up each w that follows v in the list of u, by binary search in the list of v. So
a triangle is found once, and it adds the digits of each vertex to the opposite edge. The look-ups
are shared out as `similarity_tiles` describes.

Preconditions: each edge is stored once, at its lower vertex, and lists ascend.
"""

import cupy

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    WARP,
    cuda,
    from_lane,
    i64,
    kernel,
    lane_index,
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
from cugraph_tc._graph import OrientedGraph


def edge_sums(graph: OrientedGraph, digits: VertexDigits, engine: Engine) -> list[Int64Array]:
    sums = cupy.zeros((digits.table.shape[1], graph.edge_count), "int64")
    if graph.edge_count:
        lists = graph.offsets, graph.tails, graph.heads
        launch_over_tiles(sum_edge_digits, graph.edge_count, *lists, digits, sums)
    return [sums[column] for column in range(len(sums))]


@kernel
def sum_edge_digits(
    tiling: Tiling,
    offsets: UInt32Array,
    tails: UInt32Array,
    heads: UInt32Array,
    digits: VertexDigits,
    sums: Int64Array,
) -> None:
    """Add to `sums`, which has a row for each column of digits and an entry for each edge."""
    tile = i64(thread_index() // WARP)
    while tile < tiling.tile_count:
        group, skipped = locate(tiling, tile)
        edge = u32(group * WARP + lane_index())
        u = v = list_start = list_length = look_ups = u32(0)
        if edge < u32(len(heads)):
            u, v = tails[edge], heads[edge]
            list_start = offsets[v]
            list_length = u32(offsets[u32(v + 1)] - list_start)
            if list_length:
                look_ups = u32(offsets[u32(u + 1)] - u32(edge + 1))
        start, stop, to_number = share_of_tile(tiling, group, skipped, look_ups)

        first_place, tile_stop = u32(0), from_lane(stop, WARP - 1)
        while first_place < tile_stop:
            place = u32(first_place + lane_index())
            owner = owner_lane(stop, place)
            edge_uw = u32(from_lane(u32(edge + 1 + to_number), owner) + place)
            searched = from_lane(list_start, owner), from_lane(list_length, owner)
            w, is_hit, edge_vw = u32(0), False, u32(0)
            if place < tile_stop:
                w = heads[edge_uw]
                is_hit, edge_vw = search(heads, searched[0], searched[1], w)
            hits = u32(cuda.ballot_sync(ALL_LANES, is_hit))
            if hits:
                my_hits = u32(hits & lanes_working_for_me(start, stop, first_place))
                add_to_owners(digits, is_hit, w, my_hits, sums, edge)
                owners_u, owners_v = from_lane(u, owner), from_lane(v, owner)
                if is_hit:
                    add_digits(digits, owners_v, sums, edge_uw)
                    add_digits(digits, owners_u, sums, edge_vw)
            first_place = u32(first_place + WARP)
        tile += i64(thread_count() // WARP)
