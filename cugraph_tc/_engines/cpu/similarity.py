"""Sums over common neighbours, for the graph's edges and for any pairs of vertices."""

from cugraph_tc._engines.cpu.similarity_edges import edge_sums
from cugraph_tc._engines.cpu.similarity_pairs import are_edges, pair_sums

__all__ = ["are_edges", "edge_sums", "pair_sums"]
