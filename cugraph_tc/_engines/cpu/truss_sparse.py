"""Removes queued edges from a sparse graph: finds each one's triangles in the neighbour lists.

An edge walks its shorter list from the top, where the hubs are, and looks each vertex up in the
longer list: in its bitmap if that reaches so far, else by merging vectors. It stops once it has
met as many triangles as its support, which is long before the end as a rule.

Precondition: no edge has more triangles than its support says.
"""

from numba import int64, uint64

from cugraph_tc._arrays import UInt32Array
from cugraph_tc._engines.cpu.jit import (
    bare_kernel,
    bit_count,
    inlined,
    prefetch,
    trailing_zeros,
)
from cugraph_tc._engines.cpu.truss_lists import LIST, MAP, NeighbourLists, degree_of, is_all_queued
from cugraph_tc._engines.cpu.truss_queue import COLLECTED, Queue, Triangles, keep_owned, weaken
from cugraph_tc._engines.cpu.vectors import LANES, WINDOW, merge_step

# Neighbours that are looked up before an edge asks whether it may stop. At most 64.
BATCH = 32
# With less support, an edge finds its triangles sooner than it could prove that it need not.
LEAST_SKIPPED_SUPPORT = 8
# How many places apart the three steps of fetching an edge's lists are.
_STRIDE = 4
_FETCHED_LINES = 3


@bare_kernel
def remove_edges(
    first_place: int,
    stop_place: int,
    level: int,
    longest_round: int,
    lists: NeighbourLists,
    queue: Queue,
    triangles: Triangles,
) -> int:
    """Remove the edges at some places of the queue, and return the place that it reached.

    A `longest_round` above 0 says that no other thread is at work. Then the kernel follows the
    queue as it grows, until that runs out or more than so many edges wait. `triangles` has room
    for COLLECTED + BATCH.
    """
    one, is_alone = uint64(1), longest_round > 0
    place, end, count = uint64(first_place), uint64(stop_place), uint64(0)
    while place < uint64(stop_place):
        if is_alone:
            if count and place + uint64(3 * _STRIDE) >= queue.end[0]:
                _settle(triangles, count, place, level, is_alone, queue)
                count = uint64(0)
            end = uint64(queue.end[0])
            if place == end or end - place > longest_round or end == len(queue.edges):
                break
        if place + uint64(3 * _STRIDE) < end:
            _fetch_ahead(place, lists, queue)

        edge = queue.edges[place]
        u, v = uint64(lists.tails[edge]), uint64(lists.heads[edge])
        if degree_of(u, lists) > degree_of(v, lists):
            u, v = v, u
        # Other edges may yet lower the support, so this is only a bound, which is all it need be.
        unmet = int64(queue.support[edge])
        if (
            unmet >= LEAST_SKIPPED_SUPPORT
            and is_all_queued(u, lists, queue)
            and is_all_queued(v, lists, queue)
        ):
            unmet = 0

        u_first, u_stop = lists.starts[u, LIST], lists.starts[u + one, LIST]
        v_stop, count_before = lists.starts[v + one, LIST], count
        while unmet > 0 and u_stop > u_first:
            batch_first, batch_count = u_stop - min(u_stop - u_first, uint64(BATCH)), count
            u_stop, count = _look_up_in_map(batch_first, u_stop, v, lists, triangles.sides, count)
            v_stop, count = _look_up_in_list(
                batch_first, u_stop, v, v_stop, lists, triangles.sides, count
            )
            u_stop = batch_first
            for found in range(batch_count, count):
                triangles.finders[found] = place
                prefetch(queue.places, uint64(triangles.sides[found + found]))
                prefetch(queue.places, uint64(triangles.sides[found + found + one]))
            may_stop = u_stop > u_first and int64(count - count_before) >= unmet
            if may_stop or count >= COLLECTED:
                unmet -= _settle(triangles, count, place, level, is_alone, queue)
                count = count_before = uint64(0)
        place += one
    _settle(triangles, count, place, level, is_alone, queue)
    return place


@bare_kernel
def _settle(
    triangles: Triangles, count: int, place: int, level: int, is_alone: bool, queue: Queue
) -> int:
    """Take the collected triangles from their sides. Returns how many belong to `place`."""
    owned, own = keep_owned(triangles, count, place, queue)
    weaken(triangles.sides, owned + owned, level, is_alone, queue)
    return own


@inlined
def _fetch_ahead(place: int, lists: NeighbourLists, queue: Queue) -> None:
    """Each step of the way to an edge's lists is a cache miss, so three edges are under way."""
    one, two = uint64(1), uint64(2)
    edge = uint64(queue.edges[place + uint64(3 * _STRIDE)])
    prefetch(lists.tails, edge)
    prefetch(lists.heads, edge)
    prefetch(queue.support, edge)
    edge = uint64(queue.edges[place + uint64(2 * _STRIDE)])
    prefetch(lists.starts, two * lists.tails[edge] + one)
    prefetch(lists.starts, two * lists.heads[edge] + one)
    edge = uint64(queue.edges[place + uint64(_STRIDE)])
    for vertex in (uint64(lists.tails[edge]), uint64(lists.heads[edge])):
        top = lists.starts[vertex + one, LIST] - one
        for line in range(_FETCHED_LINES):
            prefetch(lists.neighbours, top - uint64(line * WINDOW))
            prefetch(lists.edges, top - uint64(line * WINDOW))
        prefetch(lists.maps, lists.starts[vertex, MAP])
        prefetch(queue.queued_at_top, vertex)


@inlined
def _look_up_in_map(
    first: int, stop: int, v: int, lists: NeighbourLists, sides: UInt32Array, count: int
) -> tuple[int, int]:
    """Collect the `neighbours[first:stop]` that v has too, from the top, as far as its map reaches.

    Returns the end of those that are left to look up, and the new count of triangles.
    """
    one, half = uint64(1), uint64(32)
    last_vertex, first_word = uint64(len(lists.starts) - 2), lists.starts[v, MAP]
    reach = (lists.starts[v + one, MAP] - first_word) << uint64(5)
    hits = uint64(0)  # Bit i stands for the slot `stop + i`.
    while stop > first:
        distance = last_vertex - lists.neighbours[stop - one]
        if distance >= reach:
            break
        stop -= one
        word = lists.maps[first_word + (distance >> uint64(5))]
        hits += hits + (word >> (distance & uint64(31)) & one)
    v_top = lists.starts[v + one, LIST] - one
    while hits:
        slot = stop + trailing_zeros(hits)
        hits &= hits - one
        distance = last_vertex - lists.neighbours[slot]
        word = lists.maps[first_word + (distance >> uint64(5))]
        above = (word >> half) + bit_count(word & ((one << (distance & uint64(31))) - one))
        sides[count + count] = lists.edges[slot]
        sides[count + count + one] = lists.edges[v_top - above]
        count += one
    return stop, count


@inlined
def _look_up_in_list(
    first: int,
    stop: int,
    v: int,
    v_stop: int,
    lists: NeighbourLists,
    sides: UInt32Array,
    count: int,
) -> tuple[int, int]:
    """Collect the `neighbours[first:stop]` that v has too, before the slot `v_stop` of its list.

    Returns a `v_stop` for lower neighbours, and the new count of triangles.
    """
    one, lanes, v_first = uint64(1), uint64(LANES), lists.starts[v, LIST]
    while stop > first and v_stop > v_first:
        v_stop = _gallop_down(lists.neighbours, v_first, v_stop, lists.neighbours[stop - one])
        hits, v_hits, done, v_done = merge_step(lists.neighbours, (first, stop), (v_first, v_stop))
        while hits:  # Both lists ascend, so their hits come in the same order.
            sides[count + count] = lists.edges[stop - lanes + trailing_zeros(hits)]
            sides[count + count + one] = lists.edges[v_stop - lanes + trailing_zeros(v_hits)]
            count += one
            hits &= hits - one
            v_hits &= v_hits - one
        stop -= done
        v_stop -= v_done
    return v_stop, count


@inlined
def _gallop_down(neighbours: UInt32Array, first: int, stop: int, vertex: int) -> int:
    """Lower `stop` past higher vertices, until `vertex` would lie in the last vector."""
    step = uint64(LANES)
    while stop - first > step and neighbours[stop - step] > vertex:
        stop -= step
        step += step
    while step > uint64(LANES):
        step >>= uint64(1)
        if stop - first > step and neighbours[stop - step] > vertex:
            stop -= step
    return stop
