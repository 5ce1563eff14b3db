"""The plan of the peeling: a few uint32 on the device that say what the next launch is to do.

A level begins with scans until all edges have been seen, and goes on with rounds until the queue
is empty. An edge between two hubs has too many look-ups for one launch, so a round may take
several. One thread writes each plan, after all other blocks of its launch have finished.
"""

from typing import NamedTuple

import numpy as np

from cugraph_tc._arrays import UInt32Array
from cugraph_tc._engines.cuda.runtime import THREADS, cuda, device_function, u32
from cugraph_tc._engines.cuda.truss_lookups import Queue

MOST_BLOCKS_PER_GROUP = 8
# A rough figure, which only keeps the groups of low levels from being too small.
LOOKUPS_PER_TRIANGLE = 8

# The fields of the plan. The host reads the first three.
IS_DONE, LEVEL, QUEUED = range(3)
# A scan starts at edge SCANNED, unless that is the edge count. It notes the LEAST_SUPPORT of the
# edges that it leaves. LEVEL_START is the first place of this level.
SCANNED, LEAST_SUPPORT, LEVEL_START = range(3, 6)
# A round takes the places from START to STOP, in groups of GROUP_SIZE with PARTS blocks each.
START, STOP, GROUP_SIZE, PARTS = range(6, 10)
# A launch begins each group at FIRST_LOOKUP. The groups that it cannot finish lie from REST_START
# to REST_STOP, and the next launch takes those. ROUND_STOP remembers where the whole round ends.
FIRST_LOOKUP, REST_START, REST_STOP, ROUND_STOP = range(10, 14)
BLOCKS_FINISHED, PLAN_FIELDS = 14, 15
NO_SUPPORT = NO_PLACE = 0xFFFFFFFF


class Limits(NamedTuple):
    """When to stop, and the thresholds of `truss.py`. All are uint32."""

    enough_edges: int
    """A level that leaves this many edges in the queue is the last."""
    short_round_edges: int
    short_round_lookups: int
    groups_per_launch: int
    lookups_per_thread: int
    largest_group: int
    largest_degree: int


def first_plan(level: int, removed_count: int) -> UInt32Array:
    """A scan at this level, as a host array."""
    plan = np.zeros(PLAN_FIELDS, np.uint32)
    plan[[LEVEL, LEAST_SUPPORT]] = level, NO_SUPPORT
    plan[[QUEUED, LEVEL_START, ROUND_STOP]] = removed_count
    return plan


@device_function
def _divide_up(count: int, divisor: int) -> int:
    """The quotient of two positive numbers, rounded up."""
    return u32(u32(u32(count - 1) // u32(divisor)) + 1)


@device_function
def _plan_round(plan: UInt32Array, start: int, waiting: int, limits: Limits) -> None:
    """Spread the waiting edges over the grid. Those that do not fit wait for the next round."""
    blocks = u32(cuda.gridDim.x)
    filling_a_block = u32(u32(THREADS // LOOKUPS_PER_TRIANGLE) // u32(plan[LEVEL] + 1))
    size = min(max(_divide_up(waiting, blocks), filling_a_block), limits.largest_group)
    groups = min(_divide_up(waiting, size), blocks)
    # Blocks that are left over share the groups, as far as a group can have look-ups for them.
    useful = min(_divide_up(u32(size * limits.largest_degree), THREADS), u32(MOST_BLOCKS_PER_GROUP))
    plan[GROUP_SIZE], plan[PARTS] = size, min(u32(blocks // groups), useful)
    plan[START], plan[FIRST_LOOKUP], plan[REST_START] = start, 0, NO_PLACE
    plan[STOP] = plan[ROUND_STOP] = start + min(waiting, u32(groups * size))


@device_function
def lookup_stop(plan: UInt32Array, limits: Limits) -> int:
    """The first look-up of a group that this launch leaves to the next."""
    return u32(plan[FIRST_LOOKUP] + u32(u32(plan[PARTS] * THREADS) * limits.lookups_per_thread))


@device_function
def plan_rest_of_round(plan: UInt32Array, limits: Limits) -> None:
    """Share the whole grid among the groups that have look-ups left."""
    start, stop = plan[REST_START], plan[REST_STOP]
    plan[FIRST_LOOKUP] = lookup_stop(plan, limits)
    plan[PARTS] = u32(cuda.gridDim.x) // _divide_up(u32(stop - start), plan[GROUP_SIZE])
    plan[START], plan[STOP] = start, stop
    plan[REST_START], plan[REST_STOP], plan[BLOCKS_FINISHED] = NO_PLACE, 0, 0


@device_function
def plan_next_step(
    plan: UInt32Array, limits: Limits, queue: Queue, scanned: int, start: int
) -> None:
    """The scan has reached edge `scanned`, and the places before `start` are dealt with."""
    edge_count, end = u32(len(queue.edges)), queue.end[0]
    plan[BLOCKS_FINISHED], plan[QUEUED] = 0, end
    plan[SCANNED], plan[ROUND_STOP] = scanned, start
    if scanned < edge_count:
        return
    if start < end < edge_count:  # With every edge queued, none is left to weaken.
        _plan_round(plan, start, u32(end - start), limits)
    elif end >= limits.enough_edges or end == edge_count:
        plan[IS_DONE] = 1
    else:
        # If this level removed nothing, no support has changed since the scan.
        plan[LEVEL] = plan[LEAST_SUPPORT] if end == plan[LEVEL_START] else u32(plan[LEVEL] + 1)
        plan[SCANNED], plan[LEAST_SUPPORT], plan[LEVEL_START] = 0, NO_SUPPORT, end
