"""The paper's CPU baseline and the paper's matrix method. Both give a total, on one thread."""

import numba
import numpy as np
import scipy.sparse
from numba import uint64

from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.transpose import transpose
from cugraph_tc._graph import OrientedGraph


def forward(graph: OrientedGraph) -> int:
    """Schank and Wagner's forward algorithm, with its lists made beforehand: a merge per edge."""
    return int(_merge_lists(graph.offsets, graph.heads))


@numba.njit(cache=True)
def _merge_lists(offsets: np.ndarray, heads: np.ndarray) -> int:
    one, found = uint64(1), uint64(0)
    for u in range(uint64(len(offsets) - 1)):
        u_stop = uint64(offsets[u + one])
        for edge in range(uint64(offsets[u]), u_stop):
            i, j = edge + one, uint64(offsets[heads[edge]])
            v_stop = uint64(offsets[heads[edge] + one])
            while i < u_stop and j < v_stop:
                x, y = heads[i], heads[j]
                found += uint64(x == y)
                i += uint64(x <= y)
                j += uint64(y <= x)
    return found


def unmasked(graph: OrientedGraph) -> int:
    """SciPy stores all of B = L U, in degree order; then one triangle of it is masked."""
    size, ones = graph.vertex_count, np.ones(graph.edge_count, np.int32)
    upper = scipy.sparse.csr_array(
        (ones, graph.heads.view(np.int32), graph.offsets.view(np.int32)), shape=(size, size)
    )
    product = upper.T.tocsr() @ upper
    return int(upper.multiply(product).sum(dtype=np.int64))


def product_entries(graph: OrientedGraph) -> int:
    """The entries of L U, counted without storing them."""
    lower = transpose(graph, Engine("cpu"))
    return _count_entries(lower.offsets, lower.tails, graph.offsets, graph.heads)


def unmasked_bytes(entries: int) -> int:
    """The size of B: an index and a value for each entry."""
    return entries * (8 if entries < 2**31 else 12)


@numba.njit(cache=True)
def _count_entries(
    lower_offsets: np.ndarray, tails: np.ndarray, offsets: np.ndarray, heads: np.ndarray
) -> int:
    last_row = np.full(len(offsets), -1, np.int32)
    entries = 0
    for row in range(len(offsets) - 1):
        for middle in tails[lower_offsets[row] : lower_offsets[row + 1]]:
            for column in heads[offsets[middle] : offsets[middle + 1]]:
                entries += last_row[column] != row
                last_row[column] = row
    return entries
