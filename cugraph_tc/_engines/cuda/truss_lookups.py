"""How a block of threads removes a group of queued edges, and weakens the edges around them.

A leaving edge looks each neighbour of its lower-degree end up among those of the other end, by
binary search. The look-ups of a group of edges are numbered together and dealt out to the threads,
so reads coalesce and lanes stay busy however unequal the degrees are.

An edge's *place* is its position in the queue. A queued edge's support is left alone. That saves
atomics, and lets the blocks that share a group agree on how its look-ups are numbered.

Preconditions: blocks of THREADS threads; a group of at most THREADS edges and 2**31 look-ups.
"""

from typing import NamedTuple

from cugraph_tc._arrays import UInt32Array
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    WARP,
    WARPS,
    cuda,
    device_function,
    lane_index,
    lower_bound,
    u32,
    u64,
    warp_running_sum,
)
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._engines.truss import NOT_QUEUED, PLACE, SUPPORT

# A group is described in shared memory. For each edge there is the running total of look-ups,
# then its end of lower degree, then its other end; last comes the total of each warp.
SHORT_END, LONG_END, WARP_TOTALS = THREADS, 2 * THREADS, 3 * THREADS
GROUP_WORDS = WARP_TOTALS + WARPS


class Neighbours(NamedTuple):
    """The arrays of the oriented graph, and its transpose for each vertex's lower neighbours."""

    offsets: UInt32Array
    heads: UInt32Array
    tails: UInt32Array
    lower: Transpose


class Queue(NamedTuple):
    """The edges that leave, in the order in which they join, and the state of every edge."""

    state: UInt32Array
    """The SUPPORT and PLACE of each edge, side by side."""
    edges: UInt32Array
    """The edge at each place."""
    levels: UInt32Array
    """The level at which the edge at each place joined."""
    end: UInt32Array
    """One number: the next free place."""


@device_function
def state_index(edge: int, field: int) -> int:
    """Where an edge's SUPPORT or PLACE lies in `Queue.state`. That may pass 32 bits."""
    return u64(u64(edge) * u64(2) + u64(field))


@device_function
def join_queue(edge: int, level: int, queue: Queue) -> None:
    place = u32(cuda.atomic.add(queue.end, 0, u32(1)))
    queue.edges[place], queue.levels[place] = edge, level
    queue.state[state_index(edge, PLACE)] = place


@device_function
def _degree(vertex: int, graph: Neighbours) -> int:
    after = u32(vertex + 1)
    higher = u32(graph.offsets[after] - graph.offsets[vertex])
    return u32(higher + u32(graph.lower.offsets[after] - graph.lower.offsets[vertex]))


@device_function
def load_group(first: int, count: int, graph: Neighbours, queue: Queue, group: UInt32Array) -> int:
    """Describe `count` edges from place `first` in `group`, and give their number of look-ups.

    The whole block must call.
    """
    thread, lookups = u32(cuda.threadIdx.x), u32(0)
    if thread < count:
        edge = queue.edges[u32(first + thread)]
        if queue.state[state_index(edge, SUPPORT)] != 0:
            u, v = graph.tails[edge], graph.heads[edge]
            lookups, other = _degree(u, graph), _degree(v, graph)
            if other < lookups:
                u, v, lookups = v, u, other
            group[u32(SHORT_END + thread)], group[u32(LONG_END + thread)] = u, v
    running, warp = warp_running_sum(lookups), u32(thread >> 5)
    if lane_index() == WARP - 1:
        group[u32(WARP_TOTALS + warp)] = running
    cuda.syncthreads()
    total = u32(0)
    for earlier in range(WARPS):
        if u32(earlier) == warp:
            running = u32(running + total)
        total = u32(total + group[WARP_TOTALS + earlier])
    group[thread] = running
    cuda.syncthreads()
    return total


@device_function
def _weaken(edge: int, place: int, level: int, queue: Queue) -> None:
    """Take a triangle from an edge that is not queued, and queue it if it falls to the level."""
    if place == NOT_QUEUED:
        support = u32(cuda.atomic.sub(queue.state, state_index(edge, SUPPORT), u32(1)))
        if support == u32(level + 1):
            join_queue(edge, level, queue)


@device_function
def look_up(
    lookup: int,
    first: int,
    count: int,
    level: int,
    graph: Neighbours,
    queue: Queue,
    group: UInt32Array,
) -> None:
    """Make one look-up of the group, and break up the triangle if it belongs to that edge.

    The leaving edge is (u, v). `near` is the edge from u to its neighbour w, and `far` that from v.
    """
    member = lower_bound(group, 0, u32(count - 1), u32(lookup + 1))
    u, v = group[u32(SHORT_END + member)], group[u32(LONG_END + member)]
    place, from_end = u32(first + member), u32(group[member] - lookup)
    list_end = graph.offsets[u32(u + 1)]
    higher = u32(list_end - graph.offsets[u])
    if from_end <= higher:
        near = u32(list_end - from_end)
        w = graph.heads[near]
    else:
        slot = u32(graph.lower.offsets[u32(u + 1)] - u32(from_end - higher))
        near, w = graph.lower.edges[slot], graph.lower.tails[slot]
    near_place = queue.state[state_index(near, PLACE)]
    if near_place <= place:
        return
    # The edge is in the list of its lower vertex, which is short even if the other is a hub.
    low, high = min(v, w), max(v, w)
    list_end = graph.offsets[u32(low + 1)]
    far = lower_bound(graph.heads, graph.offsets[low], list_end, high)
    if far < list_end and graph.heads[far] == high:
        far_place = queue.state[state_index(far, PLACE)]
        if far_place > place:
            _weaken(near, near_place, level, queue)
            _weaken(far, far_place, level, queue)
