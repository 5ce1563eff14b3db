"""Counting the triangles that each row closed: the idea and the words that both engines share.

A row at time t closes a triangle if both other sides have a row in `[t - window, t)`.

Times are first replaced by ranks, so the kernels compare only uint32. A row's *moment* is the
number of rows at earlier times. Its *expiry* is the first moment whose window begins after it.
So a row is seen from the moments between its own and its expiry, both excluded.

The moments are then cut into *periods*, each from some moment to that moment's expiry. A period
is about one window long, so a row is seen through all the rest of its own period, for a while in
the next, and never after. However many rows an edge has, it is therefore unseen for just one
*gap* of a period: from the expiry of its last row in the period before, up to and including the
moment of its first row in this one.

Each period is a small graph of its own. Its *links* are the edges that are seen or have a row in
it; where direction counts, each direction of an edge is a link. The rows are sorted by period,
link and time, and a place in that order is a *slot*. Every triangle of links is found once. On
each of its sides it counts for the slots outside the gaps of the other two, which are at most
three ranges. A range is recorded as a *step* of +1 at its start and one of -1 at its end, and a
running sum of the steps gives the counts.

So a triangle costs a few binary searches in each period in which all its sides are links, and
there are at most two such periods for each row of its lightest side. A triangle whose sides are
far apart in time is never visited. No triangle is stored.
"""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING, NamedTuple, Protocol

from cugraph_tc._arrays import Array, UInt32Array

if TYPE_CHECKING:
    from cugraph_tc._engines import Engine
    from cugraph_tc._graph import OrientedGraph

# A row makes up to two links, and an edge has two directions. Both are numbered in uint32.
MAX_TIMED_ROWS = 2**31 - 2**25

KINDS = ("cycle", "shortcut", "shared_source", "shared_target")
"""The columns of a directed count, in order."""


class TimedRows(NamedTuple):
    """The input rows of an oriented graph, with their times. The arrays are contiguous."""

    source: Array
    """Vertex numbers, like those of `destination`."""
    destination: Array
    times: Array
    """int64, or finite float64."""
    window: int | float | None
    """In the unit and type of the times, from 0 to 2**64 - 1. None takes in all the past."""
    directed: bool

    @property
    def columns(self) -> int:
        return len(KINDS) if self.directed else 1

    @property
    def column_table(self) -> int:
        """Which column a triangle counts in for one of its sides, as eight entries of two bits.

        Walk round the triangle from that side. The entry's number has a bit for each side, set
        if the side points the way of the walk: 4 for this one, 2 for the next, 1 for the last.
        """
        if not self.directed:
            return 0
        table = 0
        for entry, (this, following, last) in enumerate(itertools.product((0, 1), repeat=3)):
            if following == last:
                kind = "cycle" if this == following else "shortcut"
            else:
                kind = "shared_target" if following else "shared_source"
            table |= KINDS.index(kind) << 2 * entry
        return table


class TemporalKernels(Protocol):
    def closed_triangles(
        self, graph: OrientedGraph, rows: TimedRows, engine: Engine
    ) -> UInt32Array:
        """The triangles that each row closed, in the shape (rows, `rows.columns`).

        The graph has at least one edge, and at most `MAX_TIMED_ROWS` rows.
        """
