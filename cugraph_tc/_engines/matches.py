"""The triangles of a graph as a numbered sequence, any stretch of which can be written out.

They are counted first, by the lowest of their edges. That gives each its row, so the order is
the same whatever the engine, the threads or the size of a batch.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cugraph_tc._arrays import Int64Array, UInt8Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.candidates import SEATINGS, filter_candidates
from cugraph_tc._graph import OrientedGraph


class Matches:
    """The numbered triangles of a graph; `count` says how many there are.

    `names` holds a distinct int64 for each vertex, which is what a row shows for it. A row's names
    ascend; with `roles`, they take the first order that fits the query.
    """

    def __init__(
        self,
        graph: OrientedGraph,
        engine: Engine,
        names: Int64Array,
        roles: UInt8Array | None = None,
    ) -> None:
        xp = graph.xp
        self._engine, self._names, self._seatings = engine, names, xp.asarray(SEATINGS)
        self._join = engine.kernels.subgraph.Join(
            filter_candidates(graph, roles).graph, engine, roles
        )
        self._rows_before = xp.zeros(self._join.graph.edge_count + 1, np.int64)
        self._rows_before[1:] = self._join.matches_by_first_edge()
        xp.cumsum(self._rows_before, out=self._rows_before)
        self.count = int(self._rows_before[-1])

    def rows(self, start: int, stop: int) -> list[Int64Array]:
        """The triangles with the numbers from `start` up to `stop`, as three columns."""
        columns = [self._engine.xp.empty(stop - start, np.int64) for _ in range(3)]
        if stop > start:
            self._engine.kernels.listing.write_rows(
                self._join, self._rows_before, self._names, self._seatings, start, columns
            )
        return columns

    def batches(self, size: int) -> Iterator[list[Int64Array]]:
        """All rows, `size` at a time. Without triangles there is one empty batch."""
        for start in range(0, max(self.count, 1), size):
            yield self.rows(start, min(start + size, self.count))
