"""Triangles per vertex by SciPy's sparse products: the cross-check's reference without a GPU.

It starts from the input rows and shares no code with the engines, their build included.
"""

import itertools

import numpy as np
import scipy
from scipy import sparse

from cugraph_tc._arrays import Array

NAME = f"SciPy {scipy.__version__} sparse products"
# SciPy has no masked product, so rows are multiplied in blocks of about so many entries.
BLOCK_ENTRIES = 1 << 23


def vertex_counts(source: Array, destination: Array, vertex_count: int) -> Array:
    shape = vertex_count, vertex_count
    if not len(source):
        return np.zeros(vertex_count, np.int64)
    given = sparse.csr_array((np.ones(len(source), np.bool_), (source, destination)), shape)
    both_ways = (given + given.T).tocoo()
    # Pointing each edge at its end of higher degree keeps the products of hubs small.
    rank = np.argsort(np.argsort(np.bincount(both_ways.row, minlength=vertex_count)))
    rising = rank[both_ways.row] < rank[both_ways.col]
    ends = both_ways.row[rising], both_ways.col[rising]
    up = sparse.csr_array((np.ones(len(ends[0]), np.int64), ends), shape)

    # A triangle u -> v -> w shows at (u, w) in U U, and at (v, w) in U^T U.
    lowest, highest = _masked_product_sums(up, up)
    middle, _ = _masked_product_sums(up.T.tocsr(), up)
    return lowest + middle + highest


def _masked_product_sums(left: sparse.csr_array, up: sparse.csr_array) -> tuple[Array, Array]:
    """The row sums and the column sums of `up` o (`left` `up`)."""
    size = up.shape[0]
    row_sums, column_sums = np.zeros(size, np.int64), np.zeros(size, np.int64)
    block_of_row = np.cumsum(left @ np.diff(up.indptr).astype(np.int64)) // BLOCK_ENTRIES
    cuts = [0, *(np.flatnonzero(np.diff(block_of_row)) + 1), size]
    for start, stop in itertools.pairwise(cuts):
        closed = (left[start:stop] @ up).multiply(up[start:stop])
        row_sums[start:stop] = closed.sum(axis=1)
        column_sums += closed.sum(axis=0)
    return row_sums, column_sums
