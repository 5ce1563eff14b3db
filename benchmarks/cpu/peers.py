"""Per-edge triangle counts by other libraries, each from dense ids and at its best settings.

Each builds its own graph and leaves the counts in its own edge order.
"""

import graphblas as gb
import networkit as nk
import numpy as np

from benchmarks.timing import THREADS

nk.setNumberOfThreads(THREADS)
gb.ss.config["nthreads"] = THREADS


def networkit_graph(source: np.ndarray, destination: np.ndarray, size: int) -> nk.Graph:
    graph = nk.Graph(size)
    graph.addEdges((source.view(np.uint64), destination.view(np.uint64)))
    graph.removeSelfLoops()
    graph.removeMultiEdges()
    return graph


def networkit_counts(source: np.ndarray, destination: np.ndarray, size: int) -> list[int]:
    graph = networkit_graph(source, destination, size)
    graph.indexEdges()
    return nk.sparsification.TriangleEdgeScore(graph).run().scores()


def graphblas_adjacency(source: np.ndarray, destination: np.ndarray, size: int) -> tuple:
    """The symmetric adjacency matrix and its strict lower triangle, as patterns."""
    given = gb.Matrix.from_coo(source, destination, True, nrows=size, ncols=size)
    adjacency = gb.select.offdiag(given.ewise_add(given.T, gb.binary.any).new()).new()
    return adjacency, gb.select.tril(adjacency, -1).new()


def graphblas_counts(source: np.ndarray, destination: np.ndarray, size: int, dot: bool = True):
    """One triangle of A o (A A), by dot products or row by row. Zeros are not stored."""
    adjacency, lower = graphblas_adjacency(source, destination, size)
    product = adjacency.mxm(adjacency.T if dot else adjacency, gb.semiring.plus_pair[np.int32])
    return product.new(mask=lower.S).wait()
