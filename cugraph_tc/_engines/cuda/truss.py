"""Peels edges on the GPU: long rounds on the whole grid, chains of short ones within one block.

A leaving edge looks each neighbour of its lower-degree end up among those of the other end, by
binary search. The look-ups of a group of edges are flattened over a block, so reads coalesce and
lanes stay busy, and the work on a hub's edge is shared. On a mesh, where thousands of rounds have
a few edges each, one block follows the queue with a barrier between rounds and no word from the
host.

A queued edge's support is left alone. That saves atomics, and lets the blocks that share a group
agree on how its look-ups are numbered.

Precondition: `support` holds the graph's exact per-edge counts.
"""

from typing import Any

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    WARP,
    blocks_for,
    cuda,
    device_function,
    kernel,
    lane_index,
    launch,
    lower_bound,
    thread_count,
    thread_index,
    u32,
    u64,
    warp_running_sum,
)
from cugraph_tc._engines.cuda.transpose import transpose
from cugraph_tc._engines.truss import NOT_QUEUED, PLACE, SUPPORT, PeelingQueue
from cugraph_tc._graph import OrientedGraph

# One block keeps a round that takes it less time than a launch and a wait for the host would.
SHORT_ROUND_EDGES = 4 * THREADS
SHORT_ROUND_LOOKUPS = 16 * THREADS
# It reports back now and then, for Ctrl-C and for a display's watchdog.
GROUPS_PER_LAUNCH = 1 << 13
# A round is spread over about this many blocks, and over more if it fills them.
BUSY_BLOCKS = 1024
MOST_BLOCKS_PER_GROUP = 8
# A rough figure, which only keeps the groups of low levels from being too small.
LOOKUPS_PER_TRIANGLE = 8

WARPS = THREADS // WARP
# Shared memory: for each edge of a group, the running total of look-ups and its two ends; then
# the total of each warp.
SHORT_END, LONG_END, WARP_TOTALS = THREADS, 2 * THREADS, 3 * THREADS
SHARED_WORDS = WARP_TOTALS + WARPS


class Peeler(PeelingQueue):
    def __init__(self, graph: OrientedGraph, support: Array, engine: Engine) -> None:
        super().__init__(graph, support, engine)
        self._lists = graph.offsets, graph.heads, graph.tails, *transpose(graph, engine)
        self._shared = self._state.reshape(-1), self._queue, self._queue_end
        self._waiting = engine.xp.empty(2, "uint32")
        # A group's look-ups are numbered in 32 bits, and no edge has more than the largest degree.
        self._largest_group = min(THREADS, 2**31 // int(graph.degrees.max()))

    def _enqueue_weak_edges(self, level: int) -> None:
        blocks = blocks_for(self._graph.edge_count)
        launch(_enqueue_weak, blocks, THREADS, u32(level), self._shared)

    def _follow_short_rounds(self, start: int, level: int) -> tuple[int, int]:
        limits = SHORT_ROUND_EDGES, SHORT_ROUND_LOOKUPS, GROUPS_PER_LAUNCH, self._largest_group
        arrays = self._lists, self._shared, self._waiting
        launch(_short_rounds, 1, THREADS, *map(u32, (start, level, *limits)), *arrays)
        start, stop = self._waiting.tolist()
        return start, stop

    def _run_round(self, start: int, stop: int, level: int) -> int:
        filling_a_block = THREADS // (LOOKUPS_PER_TRIANGLE * (level + 1))
        group = min(max(-(-(stop - start) // BUSY_BLOCKS), filling_a_block), self._largest_group)
        groups = -(-(stop - start) // group)
        parts = max(1, min(BUSY_BLOCKS // groups, MOST_BLOCKS_PER_GROUP))
        sizes = u32(start), u32(stop), u32(level), u32(group), u32(parts)
        launch(_round, blocks_for(groups * parts, 1), THREADS, *sizes, self._lists, self._shared)
        return stop


@device_function
def _field(edge: int, field: int) -> int:
    return u64(u64(edge) * u64(2) + u64(field))


@device_function
def _enqueue(edge: int, shared: Any) -> None:
    state, queue, queue_end = shared
    place = u32(cuda.atomic.add(queue_end, 0, u32(1)))
    queue[place] = edge
    state[_field(edge, PLACE)] = place


@kernel
def _enqueue_weak(level: int, shared: Any) -> None:
    state, queue, _ = shared
    edge = thread_index()
    while edge < u32(len(queue)):
        if state[_field(edge, PLACE)] == NOT_QUEUED and state[_field(edge, SUPPORT)] <= level:
            _enqueue(edge, shared)
        edge = u32(edge + thread_count())


@device_function
def _degree(vertex: int, offsets: Array, lower_offsets: Array) -> int:
    after = u32(vertex + 1)
    return u32(
        u32(offsets[after] - offsets[vertex]) + u32(lower_offsets[after] - lower_offsets[vertex])
    )


@device_function
def _load_group(first: int, count: int, lists: Any, shared: Any, group: Array) -> int:
    """Describe `count` edges from place `first` in `group`; return their number of look-ups.

    The whole block must call.
    """
    offsets, heads, tails, lower_offsets, _, _ = lists
    state, queue, _ = shared
    thread, lookups = u32(cuda.threadIdx.x), u32(0)
    if thread < count:
        edge = queue[u32(first + thread)]
        if state[_field(edge, SUPPORT)] != 0:
            u, v = tails[edge], heads[edge]
            lookups, other = _degree(u, offsets, lower_offsets), _degree(v, offsets, lower_offsets)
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
def _weaken(edge: int, place: int, level: int, shared: Any) -> None:
    if place == NOT_QUEUED:
        support = u32(cuda.atomic.sub(shared[0], _field(edge, SUPPORT), u32(1)))
        if support == u32(level + 1):
            _enqueue(edge, shared)


@device_function
def _look_up(
    lookup: int, first: int, count: int, level: int, lists: Any, shared: Any, group: Array
) -> None:
    """Make one look-up of the group, and break up the triangle if it is this edge's."""
    offsets, heads, _, lower_offsets, lower_tails, lower_edges = lists
    state = shared[0]
    member = lower_bound(group, 0, u32(count - 1), u32(lookup + 1))
    u, v = group[u32(SHORT_END + member)], group[u32(LONG_END + member)]
    place, from_end = u32(first + member), u32(group[member] - lookup)
    list_end = offsets[u32(u + 1)]
    higher = u32(list_end - offsets[u])
    if from_end <= higher:
        near = u32(list_end - from_end)
        w = heads[near]
    else:
        slot = u32(lower_offsets[u32(u + 1)] - u32(from_end - higher))
        near, w = lower_edges[slot], lower_tails[slot]
    near_place = state[_field(near, PLACE)]
    if near_place <= place:
        return
    # The edge is in the list of its lower vertex, which is short even if the other is a hub.
    low, high = min(v, w), max(v, w)
    list_end = offsets[u32(low + 1)]
    far = lower_bound(heads, offsets[low], list_end, high)
    if far < list_end and heads[far] == high:
        far_place = state[_field(far, PLACE)]
        if far_place > place:
            _weaken(near, near_place, level, shared)
            _weaken(far, far_place, level, shared)


@kernel
def _round(
    start: int, stop: int, level: int, group_size: int, parts: int, lists: Any, shared: Any
) -> None:
    """`parts` blocks share each group of `group_size` edges."""
    group = cuda.shared.array(SHARED_WORDS, u32)
    task = u32(cuda.blockIdx.x)
    while u32(u32(task // parts) * group_size) < u32(stop - start):
        first = u32(start + u32(u32(task // parts) * group_size))
        count = min(group_size, u32(stop - first))
        total = _load_group(first, count, lists, shared, group)
        lookup = u32(u32(u32(task % parts) * THREADS) + u32(cuda.threadIdx.x))
        while lookup < total:
            _look_up(lookup, first, count, level, lists, shared, group)
            lookup = u32(lookup + u32(parts * THREADS))
        cuda.syncthreads()
        task = u32(task + u32(cuda.gridDim.x))


@kernel
def _short_rounds(
    start: int,
    level: int,
    most_edges: int,
    most_lookups: int,
    most_groups: int,
    group_size: int,
    lists: Any,
    shared: Any,
    waiting: Array,
) -> None:
    """Follow the queue in the first block; leave in `waiting` the places that it did not reach."""
    if cuda.blockIdx.x != 0:
        return
    group = cuda.shared.array(SHARED_WORDS, u32)
    _, queue, queue_end = shared
    first, stop, groups = start, queue_end[0], u32(0)
    while (
        first < stop < u32(len(queue)) and u32(stop - first) <= most_edges and groups < most_groups
    ):
        count = min(group_size, u32(stop - first))
        # Its barriers also keep every thread from queueing before all have read `stop`.
        total = _load_group(first, count, lists, shared, group)
        if total > most_lookups:
            break
        lookup = u32(cuda.threadIdx.x)
        while lookup < total:
            _look_up(lookup, first, count, level, lists, shared, group)
            lookup = u32(lookup + THREADS)
        cuda.syncthreads()
        first, stop, groups = u32(first + count), queue_end[0], u32(groups + 1)
    if cuda.threadIdx.x == 0:
        waiting[0], waiting[1] = first, stop
