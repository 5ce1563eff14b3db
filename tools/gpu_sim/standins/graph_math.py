"""The answers of the cuGraph stand-ins, by SciPy. No code is shared with the package under test.

A graph here has `size` vertices, and lists each edge once in each direction.
"""

import numpy as np
import scipy.sparse

ROWS_PER_PRODUCT = 4096


def triangles_at_vertices(tails, heads, size):
    """With edges pointed to the higher degree, a triangle is a two-edge path beside an edge."""
    rank = np.bincount(tails, minlength=size).argsort().argsort()
    up = rank[tails] < rank[heads]
    ones = np.ones(up.sum(), "int64")
    upper = scipy.sparse.csr_array((ones, (tails[up], heads[up])), shape=(size, size))
    lower = upper.T.tocsr()
    counts = np.zeros(size, "int64")
    for start in range(0, size, ROWS_PER_PRODUCT):
        rows = slice(start, start + ROWS_PER_PRODUCT)
        closing = (upper[rows] @ upper).multiply(upper[rows])
        counts[rows] += closing.sum(axis=1)  # as the lowest vertex
        counts += closing.sum(axis=0)  # as the highest
        counts[rows] += (lower[rows] @ upper).multiply(upper[rows]).sum(axis=1)  # as the middle
    return counts


def jaccard_scores(tails, heads, size, first, second):
    if (first < 0).any() or (second < 0).any():
        raise RuntimeError("non-success value: invalid vertex in vertex_pair")
    adjacency = _adjacency(tails, heads, size)
    common = adjacency[first].multiply(adjacency[second]).sum(axis=1)
    union = (adjacency[first] + adjacency[second]).sum(axis=1) - common
    return (common / np.maximum(union, 1)).astype("float32")


def pagerank_scores(tails, heads, size, alpha):
    """A walker jumps to any vertex with chance 1 - alpha, and always from a dead end."""
    adjacency, scores = _adjacency(tails, heads, size), np.full(size, 1 / size)
    degrees = np.maximum(adjacency.sum(axis=1), 1)
    for _ in range(100):
        scores = alpha * (scores / degrees) @ adjacency
        scores += (1 - scores.sum()) / size
    return scores.astype("float32")


def truss_edges(tails, heads, size, k):
    """Drop the edges in fewer than k - 2 triangles, until none is left to drop."""
    keep = tails != heads
    while True:
        tails, heads = tails[keep], heads[keep]
        adjacency = _adjacency(tails, heads, size)
        keep = adjacency[tails].multiply(adjacency[heads]).sum(axis=1) >= k - 2
        if keep.all():
            return tails, heads


def _adjacency(tails, heads, size):
    return scipy.sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
