"""Peels edges on the GPU, which itself decides what each launch does.

Peeling takes thousands of small steps, and a wait for the host after each would cost more than
the work. So every launch is the same kernel, which reads its step from a *plan* on the device:

- a *scan* queues the edges of a stretch whose support is at most the level;
- a *round* removes a stretch of the queue, as `truss_lookups.py` describes.

The last block to finish a step writes the next plan. Before that it follows the queue alone, for
as long as the rounds are too short to be worth a launch. The host queues many launches at a time,
and looks only now and then whether the plan says that all is done. No block ever waits for
another, and the work of a launch is bounded, so a display's watchdog and Ctrl-C are safe.

Precondition: no edge's `support` is below its number of triangles. It may be higher, as it is in
Dask's tasks. A live edge's support falls by one for each triangle that it loses.
"""

from collections.abc import Iterator

from cugraph_tc._arrays import BoolArray, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    cuda,
    device_function,
    i32,
    kernel,
    lane_index,
    launch,
    memory_fence,
    thread_count,
    thread_index,
    u32,
)
from cugraph_tc._engines.cuda.transpose import transpose
from cugraph_tc._engines.cuda.truss_lookups import (
    GROUP_WORDS,
    Neighbours,
    Queue,
    join_queue,
    load_group,
    look_up,
    state_index,
)
from cugraph_tc._engines.cuda.truss_plan import (
    BLOCKS_FINISHED,
    FIRST_LOOKUP,
    GROUP_SIZE,
    IS_DONE,
    LEAST_SUPPORT,
    LEVEL,
    NO_SUPPORT,
    PARTS,
    QUEUED,
    REST_START,
    REST_STOP,
    ROUND_STOP,
    SCANNED,
    START,
    STOP,
    Limits,
    first_plan,
    lookup_stop,
    plan_next_step,
    plan_rest_of_round,
)
from cugraph_tc._engines.truss import NOT_QUEUED, PLACE, SUPPORT, Removed
from cugraph_tc._graph import OrientedGraph

# One block keeps a round up to this size, and takes at most so many groups in one launch.
SHORT_ROUND_EDGES = 4 * THREADS
SHORT_ROUND_LOOKUPS = 16 * THREADS
GROUPS_PER_LAUNCH = 1024
# The grid fills a large GPU, unless the graph has too few edges for it.
BUSY_BLOCKS = 1024
LEAST_EDGES_PER_BLOCK = 256
# The most that a thread does in a scan, and in one launch of a round.
SCANNED_PER_THREAD = 16
LOOKUPS_PER_THREAD = 32
# The launches between two looks at the plan double from the first number to the second.
FIRST_BATCH, LARGEST_BATCH = 4, 64


class Peeler:
    """Queues launches of `_peel_step` until its plan says that the levels are done.

    `_engines/truss.py` describes the methods.
    """

    needs_recount = False

    def __init__(self, graph: OrientedGraph, support: UInt32Array, engine: Engine) -> None:
        xp = engine.xp
        self._removed_count = 0
        self._graph, self._engine = graph, engine
        lower = transpose(graph, engine)  # First, as its sort is the peak of memory.
        self._neighbours = Neighbours(graph.offsets, graph.heads, graph.tails, lower)
        self._largest_degree = int(graph.degrees.max())
        # Side by side, as they are wanted together, and from all over the array.
        self._state = xp.empty((graph.edge_count, 2), "uint32")
        self._state[:, SUPPORT] = support
        self._state[:, PLACE] = NOT_QUEUED
        edges, levels = (xp.empty(graph.edge_count, "uint32") for _ in range(2))
        self._queue = Queue(self._state.reshape(-1), edges, levels, xp.zeros(1, "uint32"))

    @property
    def support(self) -> UInt32Array:
        return self._state[:, SUPPORT]

    def alive(self) -> BoolArray:
        return self._state[:, PLACE] == NOT_QUEUED

    def peel(self, level: int) -> UInt32Array:
        first = self._removed_count
        for _ in self.peel_levels(level, enough_edges=0):
            pass
        return self._queue.edges[first : self._removed_count]

    def peel_levels(self, level: int, enough_edges: int) -> Iterator[Removed]:
        plan = self._engine.xp.asarray(first_plan(level, self._removed_count))
        short_rounds = SHORT_ROUND_EDGES, SHORT_ROUND_LOOKUPS, GROUPS_PER_LAUNCH
        # A group's look-ups are numbered in 32 bits, and no edge has more than the largest degree.
        groups = min(THREADS, 2**31 // self._largest_degree), self._largest_degree
        limits = Limits(*map(u32, (enough_edges, *short_rounds, LOOKUPS_PER_THREAD, *groups)))
        blocks = min(BUSY_BLOCKS, -(-self._graph.edge_count // LEAST_EDGES_PER_BLOCK))
        args, batch, is_done = (plan, limits, self._neighbours, self._queue), FIRST_BATCH, False
        while not is_done:
            launch(_peel_step, blocks, THREADS, *args, times=batch)
            is_done, level, queued = plan[: QUEUED + 1].tolist()
            places, self._removed_count = slice(self._removed_count, queued), queued
            yield Removed(self._queue.edges[places], self._queue.levels[places], level + 1)
            batch = min(2 * batch, LARGEST_BATCH)


@device_function
def _scan_stop(start: int, edge_count: int) -> int:
    """Where the stretch of edges that one launch scans ends."""
    return u32(start + min(u32(edge_count - start), u32(thread_count() * SCANNED_PER_THREAD)))


@device_function
def _scan(plan: UInt32Array, queue: Queue) -> None:
    """Queue the weak edges of the next stretch, and note the least support among the others."""
    level, least = plan[LEVEL], u32(NO_SUPPORT)
    edge = u32(plan[SCANNED] + thread_index())
    stop = _scan_stop(plan[SCANNED], u32(len(queue.edges)))
    while edge < stop:
        if queue.state[state_index(edge, PLACE)] == NOT_QUEUED:
            support = queue.state[state_index(edge, SUPPORT)]
            if support <= level:
                join_queue(edge, level, queue)
            else:
                least = min(least, support)
        edge = u32(edge + thread_count())
    for step in range(5):
        least = min(least, u32(cuda.shfl_xor_sync(ALL_LANES, i32(least), 1 << step)))
    # The value read may be stale, but never too low, and it spares nearly every atomic.
    if lane_index() == 0 and least < plan[LEAST_SUPPORT]:
        cuda.atomic.min(plan, LEAST_SUPPORT, least)


@device_function
def _round(
    plan: UInt32Array, limits: Limits, graph: Neighbours, queue: Queue, group: UInt32Array
) -> None:
    """Do this block's part of the look-ups of one group of the planned round."""
    block, parts, level = u32(cuda.blockIdx.x), plan[PARTS], plan[LEVEL]
    first = u32(plan[START] + u32(u32(block // parts) * plan[GROUP_SIZE]))
    if first < plan[STOP]:
        count = min(plan[GROUP_SIZE], u32(plan[STOP] - first))
        total = load_group(first, count, graph, queue, group)
        thread_in_group = u32(u32(u32(block % parts) * THREADS) + u32(cuda.threadIdx.x))
        lookup = u32(plan[FIRST_LOOKUP] + thread_in_group)
        stop = min(total, lookup_stop(plan, limits))
        if stop < total and thread_in_group == 0:
            cuda.atomic.min(plan, REST_START, first)
            cuda.atomic.max(plan, REST_STOP, u32(first + count))
        while lookup < stop:
            look_up(lookup, first, count, level, graph, queue, group)
            lookup = u32(lookup + u32(parts * THREADS))


@device_function
def _ends_step(plan: UInt32Array, limits: Limits) -> bool:
    """Whether this block is the last to finish, with no look-ups of a round left over.

    The last block sees all that the others wrote: the first fence publishes a block's writes
    before it is counted, and the second keeps later reads from a stale cache. The whole block
    must call.
    """
    cuda.syncthreads()
    is_last = False
    if cuda.threadIdx.x == 0:
        memory_fence()
        is_last = u32(cuda.atomic.add(plan, BLOCKS_FINISHED, u32(1)) + 1) == u32(cuda.gridDim.x)
        memory_fence()
        if is_last and plan[REST_STOP]:
            plan_rest_of_round(plan, limits)
            is_last = False
    return cuda.syncthreads_or(i32(is_last)) != 0


@device_function
def _short_rounds(
    first: int, level: int, limits: Limits, graph: Neighbours, queue: Queue, group: UInt32Array
) -> int:
    """Follow the queue from place `first` in this block. Gives the first place that it leaves."""
    for _ in range(limits.groups_per_launch):
        end = queue.end[0]
        if first == end or end == u32(len(queue.edges)):
            break
        if u32(end - first) > limits.short_round_edges:
            break
        count = min(limits.largest_group, u32(end - first))
        # Its barriers also keep every thread from queueing before all have read `end`.
        total = load_group(first, count, graph, queue, group)
        if total > limits.short_round_lookups:
            break
        lookup = u32(cuda.threadIdx.x)
        while lookup < total:
            look_up(lookup, first, count, level, graph, queue, group)
            lookup = u32(lookup + THREADS)
        cuda.syncthreads()
        first = u32(first + count)
    return first


@kernel
def _peel_step(plan: UInt32Array, limits: Limits, graph: Neighbours, queue: Queue) -> None:
    """Do the planned scan or round. The last block to finish writes the next plan."""
    if plan[IS_DONE]:
        return
    group = cuda.shared.array(GROUP_WORDS, u32)
    edge_count, scanned = u32(len(queue.edges)), plan[SCANNED]
    start, level = plan[ROUND_STOP], plan[LEVEL]
    if scanned < edge_count:
        _scan(plan, queue)
        scanned = _scan_stop(scanned, edge_count)
    else:
        _round(plan, limits, graph, queue, group)
    if _ends_step(plan, limits):
        if scanned == edge_count:
            start = _short_rounds(start, level, limits, graph, queue, group)
        if cuda.threadIdx.x == 0:
            plan_next_step(plan, limits, queue, scanned, start)
