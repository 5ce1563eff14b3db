"""A count per edge that all workers add to, in memory that does not grow with their number.

An atomic add is slow, and slower still on an edge that many workers want. Those edges are the
last ones, in the lists of the hubs. So each worker has a private copy of as many of the last
edges as the budget allows, and adds atomically only to the earlier ones.
"""

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import atomic_add, inlined, kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.cpu.vectors import LANES

# The private copies together: so many counts per edge, or so many per worker if that is more.
COUNTS_PER_EDGE = 4
COUNTS_PER_WORKER = 1 << 20


class EdgeTallies:
    """The counts of one pass over the triangles. They start at 0."""

    def __init__(self, edge_count: int, workers: int) -> None:
        copied = min(edge_count, max(COUNTS_PER_EDGE * edge_count // workers, COUNTS_PER_WORKER))
        self.counts = _padded_zeros(edge_count)
        self._first_private = edge_count - copied
        # The first worker's copy is the end of the result itself.
        self._private = [self.counts[self._first_private :]]
        self._private += [_padded_zeros(copied) for _ in range(workers - 1)]

    def of(self, worker: int) -> tuple[UInt32Array, UInt32Array]:
        """The `shared` and `private` arguments of `tally`."""
        return self.counts[: self._first_private], self._private[worker]

    def merged(self, engine: Engine) -> UInt32Array:
        """The final counts, once all workers are done."""
        first, *others = self._private

        def merge(worker: int, number: int, chunk: slice) -> None:
            for other in others:
                _add_into(first[chunk], other[chunk])

        if others:
            run_chunks(engine, even_chunks(engine, len(first), light=True), merge)
        return self.counts


def _padded_zeros(length: int) -> UInt32Array:
    """The memory goes on for one vector, so that a kernel may add zeros beyond the end."""
    return memory.zeros(length + LANES, np.uint32)[:length]


@inlined
def tally(shared: UInt32Array, private: UInt32Array, edge: int, amount: int) -> None:
    """Add `amount` to the count of `edge`."""
    if uint64(edge) >= uint64(len(shared)):
        private[uint64(edge) - uint64(len(shared))] += uint32(amount)
    elif amount:
        atomic_add(shared, uint64(edge), uint32(amount))


@kernel
def _add_into(sums: UInt32Array, more: UInt32Array) -> None:
    for edge in range(len(sums)):
        sums[edge] += more[edge]
