"""What the two engines' peelers share: an interface, and a rule that makes them safe in parallel.

Each edge joins a queue once, when its support falls to the level, and notes its place there.
A triangle belongs to whichever of its edges has the earliest place, and only that edge lowers
the support of the other two. So two edges of one triangle may leave at the same time, and the
third still loses just one. An edge that joins meanwhile gets a later place than any in hand, so
it does not matter whether another thread sees that place or still `NOT_QUEUED`.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from cugraph_tc._arrays import BoolArray, UInt32Array
from cugraph_tc._graph import OrientedGraph

NOT_QUEUED = 0xFFFFFFFF
SUPPORT, PLACE = 0, 1


class Remains(NamedTuple):
    """What is left of a graph, with its edges and vertices numbered afresh."""

    graph: OrientedGraph
    support: UInt32Array
    original_edges: UInt32Array
    """The number that each edge has in the whole graph."""


class Removed(NamedTuple):
    """Some edges that have left the graph."""

    edges: UInt32Array
    levels: UInt32Array | int
    """The level at which each one left, or all of them did."""
    next_level: int
    """Where to go on, if these are the last edges that this peeler removes."""


class Peeler(Protocol):
    """Removes the edges of a graph that has some, at rising levels.

    It is made from a graph, each edge's support and an engine. For `peel`, a support may also
    count triangles that the graph lacks, as those of other Dask tasks.
    """

    needs_recount: bool
    """Whether `peel_levels` stopped within a level, and left the supports too high."""

    @property
    def support(self) -> UInt32Array:
        """For each edge that is alive, what it was given less the triangles that it has lost."""

    def alive(self) -> BoolArray: ...

    def peel(self, level: int) -> UInt32Array:
        """Remove edges until all that are left have more support than `level`; return them."""

    def peel_levels(self, level: int, enough_edges: int) -> Iterator[Removed]:
        """Peel from this level up, until the graph is worth rebuilding from what is left.

        That is once `enough_edges` have gone, unless the peeler has a better measure.
        """
