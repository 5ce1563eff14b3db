"""Makes the links of all periods at once, by merging each period's slots with the one's before.

`_engines/temporal.py` explains those words. An arc with slots in a period is a link of its *own*
there. If it is still seen in the next period and has no slot in it, it is *carried* over. A
running count of both sorts, and a search in the neighbouring period, tell each link its place.

Precondition: within a period, the slots ascend by arc and moment.
"""

from typing import NamedTuple

import cupy

from cugraph_tc._arrays import UInt32Array, UInt64Array
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    blocks_for,
    device_function,
    kernel,
    launch,
    lower_bound,
    thread_count,
    thread_index,
    u32,
    u64,
)
from cugraph_tc._engines.cuda.temporal_slots import Timeline, period_at

# A tally counts own links in its low half and carried ones in its high half.
HALF = u64(32)


class Links(NamedTuple):
    """The links, ascending by period and arc."""

    arcs: UInt32Array
    first_slots: UInt32Array
    """One longer than `arcs`: a link's slots end where the next link's begin."""
    gap_starts: UInt32Array
    period_starts: UInt32Array
    """The first link of each period, and last the number of links."""


def make_links(slots: Timeline, arcs: UInt32Array) -> Links:
    blocks = blocks_for(len(arcs))
    tallies = cupy.zeros(len(arcs) + 1, u64)
    launch(flag_links, blocks, THREADS, slots, arcs, tallies)
    cupy.cumsum(tallies, out=tallies)
    link_count = sum(divmod(int(tallies[-1]), 2**32))
    lengths = link_count, link_count + 1, link_count, len(slots.period_starts)
    links = Links(*(cupy.empty(length, u32) for length in lengths))
    launch(write_links, blocks, THREADS, slots, arcs, tallies, links)
    return links


@device_function
def _bounds(slots: Timeline, period: int) -> tuple[int, int, int, int]:
    """The first slots of the period before, this one and the next two, as far as those exist."""
    starts = slots.period_starts
    before = u32(max(period, u32(1)) - 1)
    after_next = min(u32(period + 2), u32(len(starts) - 1))
    return (
        u32(starts[before]),
        u32(starts[period]),
        u32(starts[u32(period + 1)]),
        u32(starts[after_next]),
    )


@kernel
def flag_links(slots: Timeline, arcs: UInt32Array, tallies: UInt64Array) -> None:
    """An arc's first slot in a period stands for its own link, and its last for a carried one."""
    slot = thread_index()
    while slot < u32(len(arcs)):
        _, start, stop, next_stop = _bounds(slots, period_at(slots.period_starts, slot))
        arc, following = arcs[slot], u32(slot + 1)
        is_own, is_carried = slot == start or arcs[u32(slot - 1)] != arc, False
        if (following == stop or arcs[following] != arc) and slots.expiries[slot] > stop:
            later = lower_bound(arcs, stop, next_stop, arc)
            is_carried = later == next_stop or arcs[later] != arc
        tallies[following] = u64(is_carried) << HALF | u64(is_own)
        slot = u32(slot + thread_count())


@device_function
def _links_before(tallies: UInt64Array, slot: int, earlier_slot: int) -> int:
    """The own links before a slot, and the carried links before a slot of the period before."""
    return u32(u32(tallies[slot]) + u32(tallies[earlier_slot] >> HALF))


@kernel
def write_links(slots: Timeline, arcs: UInt32Array, tallies: UInt64Array, links: Links) -> None:
    slot = thread_index()
    if slot == 0:
        links.first_slots[u32(len(links.arcs))] = len(arcs)
        links.period_starts[u32(len(links.period_starts) - 1)] = len(links.arcs)
    while slot < u32(len(arcs)):
        period = period_at(slots.period_starts, slot)
        previous_start, start, stop, next_stop = _bounds(slots, period)
        if slot == start:
            links.period_starts[period] = _links_before(tallies, start, previous_start)
        arc, flags = arcs[slot], tallies[u32(slot + 1)] - tallies[slot]
        if u32(flags):
            earlier = lower_bound(arcs, previous_start, start, u32(arc + 1))
            was_there = earlier > previous_start and arcs[u32(earlier - 1)] == arc
            link = _links_before(tallies, slot, earlier)
            links.arcs[link], links.first_slots[link] = arc, slot
            links.gap_starts[link] = slots.expiries[u32(earlier - 1)] if was_there else u32(0)
        if flags >> HALF:
            later = lower_bound(arcs, stop, next_stop, arc)
            link = _links_before(tallies, later, slot)
            links.arcs[link], links.first_slots[link] = arc, later
            links.gap_starts[link] = slots.expiries[slot]
        slot = u32(slot + thread_count())
