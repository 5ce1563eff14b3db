"""What the two engines' peelers share: the queue, and the rule that makes it safe in parallel.

Each edge joins the queue once, when its support falls to the level, and notes its place there.
A triangle belongs to whichever of its edges has the earliest place, and only that edge lowers
the support of the other two. So two edges of one triangle may leave at the same time, and the
third still loses just one. An edge that joins meanwhile gets a later place than any in hand, so
it does not matter whether another thread sees that place or still `NOT_QUEUED`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cugraph_tc._arrays import BoolArray, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._graph import OrientedGraph

NOT_QUEUED = 0xFFFFFFFF
SUPPORT, PLACE = 0, 1


class Removed(NamedTuple):
    """Some edges that have left the graph."""

    edges: UInt32Array
    levels: UInt32Array | int
    """The level at which each one left, or all of them did."""
    next_level: int
    """Where to go on, if these are the last edges that this peeler removes."""


class PeelingQueue:
    """Removes the edges of a graph that has some, at rising levels."""

    def __init__(self, graph: OrientedGraph, support: UInt32Array, engine: Engine) -> None:
        xp = engine.xp
        self.removed_count = 0
        self._graph, self._engine = graph, engine
        # Side by side, as they are wanted together, and from all over the array.
        self._state = xp.empty((graph.edge_count, 2), "uint32")
        self._state[:, SUPPORT] = support
        self._state[:, PLACE] = NOT_QUEUED
        self._queue = xp.empty(graph.edge_count, "uint32")
        self._queue_end = xp.zeros(1, "uint32")

    @property
    def support(self) -> UInt32Array:
        """Exact for the edges that are alive."""
        return self._state[:, SUPPORT]

    def alive(self) -> BoolArray:
        return self._state[:, PLACE] == NOT_QUEUED

    def peel_levels(self, level: int, enough_edges: int) -> Iterator[Removed]:
        """Peel whole levels from this one up, until at least `enough_edges` have gone."""
        while self.removed_count < enough_edges:
            edges = self.peel(level)
            yield Removed(edges, level, level + 1)
            level = level + 1 if len(edges) else int(self.support[self.alive()].min())

    def peel(self, level: int) -> UInt32Array:
        """Remove edges until all that are left have more support than `level`; return them."""
        first = start = self.removed_count
        self._enqueue_weak_edges(level)
        while True:
            start, stop = self._follow_short_rounds(start, level)
            if stop in (start, self._graph.edge_count):  # Or no edge is left to update.
                self.removed_count = stop
                return self._queue[first:stop]
            start = self._run_round(start, stop, level)

    def _enqueue_weak_edges(self, level: int) -> None:
        """Queue each live edge with a support of at most `level`."""
        raise NotImplementedError

    def _follow_short_rounds(self, start: int, level: int) -> tuple[int, int]:
        """Work on from place `start` while little is waiting. Returns the places that wait."""
        raise NotImplementedError

    def _run_round(self, start: int, stop: int, level: int) -> int:
        """Take up the waiting edges in parallel. Returns the next place to take up."""
        raise NotImplementedError
