"""Finds each triangle once, with the directions of its edges, for the counts and the census.

The search is that of `intersection.py`: the list of a *pivot* is held, and the lists of its
*partners* are scanned for the heads that they share with it. A triangle costs more here than one
addition, so a scan only collects its *hits*, without a branch, and the caller classifies those.

A *mark* stands for an edge of the pivot: four times its position in the list, plus its direction.

Preconditions: lists ascend, and are shorter than 2**30; every edge has a direction.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import UInt8Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.intersection import EDGE_COST, TRANSPOSE_COST, probes_per_edge
from cugraph_tc._engines.cpu.jit import inlined, prefetch, scalar_load
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.directed import MUTUAL
from cugraph_tc._graph import OrientedGraph

# A pivot's list of at most this length is merged with its partners', and not marked.
SHORT_LIST = 4
# All workers' marks together: so many per edge, or so many per worker if that is more.
MARKS_PER_EDGE = 8
MARKS_PER_WORKER = 1 << 22
CACHE_LINE = 16  # In uint32.
# A graph of fewer edges stays in the cache. In a larger one, a scan is fetched up to this length.
CACHED_EDGES = 1 << 20
MOST_FETCHED_EDGES = 64
_LOOK_AHEAD = 8


class Lists(NamedTuple):
    """The graph, and each pivot's partners."""

    offsets: UInt32Array
    heads: UInt32Array
    directions: UInt8Array
    partner_offsets: UInt32Array
    partners: UInt32Array
    partner_edges: UInt32Array
    """The edge to each partner if those are the lower neighbours. Else empty: they are `heads`."""
    fetched_edges: np.uint64
    """How much of a partner's list to ask for before its turn."""


class Scratch(NamedTuple):
    """What one worker writes to while it searches."""

    marks: UInt32Array
    """For each vertex, the mark of the pivot's edge to it, or 0."""
    hit_edges: UInt32Array
    """For each hit of the last scan, the partner's edge to the shared head."""
    hit_marks: UInt32Array
    """For each hit, the mark of the pivot's edge to that head."""


class Search:
    """Chooses the pivots and shares them out. The graph must have an edge."""

    def __init__(self, graph: OrientedGraph, directions: UInt8Array, engine: Engine) -> None:
        low_probes, middle_probes = probes_per_edge(graph)
        self.pivot_is_middle = middle_probes + TRANSPOSE_COST < low_probes
        """Whether the pivot is a triangle's middle vertex and the partner its lowest."""
        partners = graph.offsets, graph.heads, graph.heads[:0]
        if self.pivot_is_middle:
            partners = engine.kernels.transpose.transpose(graph, engine)
        probes = middle_probes if self.pivot_is_middle else low_probes
        fetched = min(probes + 1, MOST_FETCHED_EDGES) if graph.edge_count > CACHED_EDGES else 1
        self.lists = Lists(graph.offsets, graph.heads, directions, *partners, np.uint64(fetched))
        self._chunks = weighted_chunks(engine, partners[0], EDGE_COST + int(probes))
        if graph.vertex_count > MARKS_PER_WORKER:
            affordable = max(MARKS_PER_EDGE * graph.edge_count // graph.vertex_count, 1)
            engine = replace(engine, threads=min(engine.threads, affordable))
        self._graph, self._engine = graph, engine
        self.workers = worker_count(engine, self._chunks)

    def run(self, task: Callable[[int, slice, Scratch], None], label: str) -> None:
        """Call `task(worker, pivots, scratch)` until all pivots are done."""
        # The margin takes the miss after the last hit, and keeps workers' cache lines apart.
        room = self._graph.longest_list + 32
        scratch = [
            Scratch(np.zeros(self._graph.vertex_count, np.uint32), *np.empty((2, room), np.uint32))
            for _ in range(self.workers)
        ]
        run_chunks(
            self._engine,
            self._chunks,
            lambda worker, _, pivots: task(worker, pivots, scratch[worker]),
            label,
        )


@inlined
def partners_of(lists: Lists, pivot: int) -> tuple[int, int]:
    """The positions of the partners with which a pivot may have a triangle."""
    following = pivot + uint64(1)
    start, stop = uint64(lists.partner_offsets[pivot]), uint64(lists.partner_offsets[following])
    if lists.offsets[pivot] == lists.offsets[following]:
        return start, start
    # The pivot's last head has no later one to share with it.
    return start, stop - uint64(len(lists.partner_edges) == 0)


@inlined
def set_marks(lists: Lists, pivot: int, scratch: Scratch, marked: bool) -> None:
    """Mark the pivot's list before its scans, or clear the marks after them."""
    first, stop = uint64(lists.offsets[pivot]), uint64(lists.offsets[pivot + uint64(1)])
    if stop - first > SHORT_LIST:
        for edge in range(first, stop):
            scratch.marks[lists.heads[edge]] = _mark(lists, first, edge) if marked else uint32(0)


@inlined
def _mark(lists: Lists, first: int, edge: int) -> int:
    return uint32((edge - first) << uint64(2) | uint64(lists.directions[edge]))


@inlined
def fetch_ahead(lists: Lists, position: int) -> int:
    """Ask for the list of a partner a few turns early, and return the edge where its scan starts.

    Partners' lists lie all over memory.
    """
    last = uint64(len(lists.heads) - 1)
    soon = min(position + uint64(_LOOK_AHEAD), last)
    prefetch(lists.offsets, uint64(lists.partners[min(soon + uint64(_LOOK_AHEAD), last)]))
    if len(lists.partner_edges):
        edge = uint64(lists.partner_edges[soon])
    else:
        edge = uint64(lists.offsets[lists.partners[soon]])
    for coming in range(edge, edge + lists.fetched_edges, uint64(CACHE_LINE)):
        prefetch(lists.heads, coming)
    prefetch(lists.directions, edge)
    return edge


@inlined
def scan_partner(lists: Lists, pivot: int, position: int, scratch: Scratch) -> tuple[int, int]:
    """Collect the hits of one partner. Returns its edge with the pivot, and the number of hits.

    A miss is written too, and then overwritten: that is cheaper than a mispredicted branch.
    """
    one, heads = uint64(1), lists.heads
    marks, hit_edges, hit_marks = scratch
    partner = uint64(lists.partners[position])
    first, pivot_stop = uint64(lists.offsets[pivot]), uint64(lists.offsets[pivot + one])
    stop, hits = uint64(lists.offsets[partner + one]), uint64(0)
    if len(lists.partner_edges):
        link = uint64(lists.partner_edges[position])
        theirs, own = link + one, first
    else:
        link = position
        theirs, own = uint64(lists.offsets[partner]), link + one

    if pivot_stop - first > SHORT_LIST:
        for edge in range(theirs, stop):
            mark = scalar_load(marks, uint64(heads[edge]))
            hit_edges[hits], hit_marks[hits] = edge, mark
            hits += uint64(mark != uint32(0))
    else:
        while (theirs < stop) & (own < pivot_stop):
            their_head, own_head = heads[theirs], heads[own]
            hit_edges[hits], hit_marks[hits] = theirs, _mark(lists, first, own)
            hits += uint64(their_head == own_head)
            theirs += uint64(their_head <= own_head)
            own += uint64(own_head <= their_head)
    return link, hits


@inlined
def link_direction(lists: Lists, link: int) -> int:
    """The direction from the pivot to the partner, whose edge `scan_partner` returned."""
    direction = uint64(lists.directions[link])
    if len(lists.partner_edges):  # Then the partner is the edge's tail.
        return (direction >> uint64(1) | direction << uint64(1)) & uint64(MUTUAL)
    return direction


@inlined
def code_of_hit(lists: Lists, to_partner: int, edge: int, mark: int) -> int:
    """The triangle's code, with the pivot as vertex 0, the partner as 1 and their head as 2."""
    to_head = uint64(mark) & uint64(MUTUAL)
    return to_partner << uint64(4) | to_head << uint64(2) | uint64(lists.directions[edge])
