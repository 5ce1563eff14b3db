"""The oriented graph, which every counting method reads."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from types import ModuleType

import numpy as np

from cugraph_tc._arrays import Array, Int64Array, UInt32Array, add_at

# Edges, offsets and per-edge counts are uint32. The margins leave room for sentinels, and for a
# kernel to step past the end of an array without wrapping.
MAX_ROWS = 2**32 - 2**26
MAX_VERTICES = 2**31 - 1


@dataclass(frozen=True, eq=False)
class OrientedGraph:
    """A simple undirected graph in CSR form, each edge stored once, at its lower vertex.

    Vertices are numbered by the number of input rows that name them, ties by code. So no list
    is longer than sqrt(2 * rows), and the graph takes one sort to build, where the degrees of
    the simple graph would take two. That order is for speed alone: any numbering counts right.

    An edge is its position in `heads`. All arrays are contiguous uint32.
    """

    xp: ModuleType
    """NumPy or CuPy: the library of the arrays."""
    offsets: UInt32Array
    """The list of vertex u is `heads[offsets[u]:offsets[u + 1]]`."""
    heads: UInt32Array
    """The higher vertex of each edge, ascending within a list."""
    code_of_vertex: UInt32Array
    """The code under which each vertex was given to the build."""
    edge_of_row: UInt32Array
    """The edge of each input row; `edge_count` for a self-loop. Empty unless it was asked for."""

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self.heads)

    @cached_property
    def list_lengths(self) -> UInt32Array:
        return self.offsets[1:] - self.offsets[:-1]

    @cached_property
    def longest_list(self) -> int:
        return int(self.list_lengths.max()) if self.vertex_count else 0

    @cached_property
    def tails(self) -> UInt32Array:
        """The lower vertex of each edge."""
        if self.xp is np:
            return np.repeat(np.arange(self.vertex_count, dtype="uint32"), self.list_lengths)
        # CuPy 14.0 cannot repeat by an array, so count the lists that end at or before each edge.
        lists_ending = self.xp.zeros(self.edge_count + 1, "uint32")
        add_at(lists_ending, self.offsets[1:], 1)
        return self.xp.cumsum(lists_ending, dtype="uint32", out=lists_ending)[:-1]

    @cached_property
    def degrees(self) -> Int64Array:
        """The int64 degree of each vertex in the simple undirected graph."""
        degrees = self.list_lengths.astype("int64")
        add_at(degrees, self.heads, 1)
        return degrees


@dataclass(frozen=True, eq=False)
class CodedRows:
    """Input rows as an engine's build takes them. A vertex's code is its value less `base`.

    Integer ids that lie close together are passed as they came, to save a copy. So a code may
    be unused, and the build makes a vertex only of those in a row or in `declared`.
    """

    source: Array
    """Contiguous; int32 or int64, the same as `destination`."""
    destination: Array
    base: int
    code_count: int
    declared: Array
    """Values, like those of `source`, that are vertices whether or not a row names them."""
    wants_row_map: bool = True
    """Whether the call will read `edge_of_row`. If not, the build may leave it empty."""
