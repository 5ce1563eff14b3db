"""What an engine offers: a module for each job, with the same functions in `cpu/` and `cuda/`.

The CPU engine takes and returns NumPy arrays, and the CUDA engine CuPy arrays. The type checker
holds both engines to these protocols where `Engine.kernels` returns them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from cugraph_tc._arrays import (
        Array,
        BoolArray,
        Float64Array,
        Int64Array,
        UInt8Array,
        UInt32Array,
    )
    from cugraph_tc._engines import Engine
    from cugraph_tc._engines.census import CensusKernels
    from cugraph_tc._engines.directed import DirectedKernels
    from cugraph_tc._engines.shapes import ShapeKernels
    from cugraph_tc._engines.similarity import SimilarityKernels
    from cugraph_tc._engines.temporal import TemporalKernels
    from cugraph_tc._engines.transpose import Transpose
    from cugraph_tc._engines.truss import Peeler, Remains
    from cugraph_tc._graph import CodedRows, OrientedGraph


class BuildKernels(Protocol):
    def build(self, rows: CodedRows, engine: Engine) -> OrientedGraph: ...

    def to_rows(self, graph: OrientedGraph, values: UInt32Array, engine: Engine) -> Int64Array:
        """Give each input row the value of its edge, and a self-loop 0."""


class MethodKernels(Protocol):
    """One of the three ways to count."""

    def edge_counts(self, graph: OrientedGraph, engine: Engine) -> UInt32Array: ...

    def total(self, graph: OrientedGraph, engine: Engine) -> int: ...


class Join(Protocol):
    """A graph of candidate edges, indexed so that its triangles can be counted and written."""

    graph: OrientedGraph

    def matches_by_first_edge(self) -> UInt32Array:
        """For each edge, the triangles in which it is the lowest edge."""


class SubgraphKernels(Protocol):
    """Subgraph matching. `roles` says which places of a labelled pattern each vertex fits."""

    @property
    def Join(self) -> Callable[[OrientedGraph, Engine, UInt8Array | None], Join]: ...

    def edge_counts(
        self, graph: OrientedGraph, engine: Engine, roles: UInt8Array | None = None
    ) -> UInt32Array: ...

    def total(
        self, graph: OrientedGraph, engine: Engine, roles: UInt8Array | None = None
    ) -> int: ...


class ListingKernels(Protocol):
    @property
    def write_rows(self) -> Callable[..., None]:
        """Write a stretch of the triangles of this engine's own `Join`, as `Matches` asks."""


class TransposeKernels(Protocol):
    def transpose(self, graph: OrientedGraph, engine: Engine) -> Transpose: ...


class TrussKernels(Protocol):
    @property
    def Peeler(self) -> Callable[[OrientedGraph, UInt32Array, Engine], Peeler]: ...


class CompactionKernels(Protocol):
    def keep(self, remains: Remains, chosen: BoolArray, engine: Engine) -> Remains:
        """The chosen edges and their vertices, numbered afresh in the same order."""

    @property
    def label(self) -> Callable[..., None]:
        """`labels[original_edges[edges]] = value`, for what this engine's `Peeler` removed."""


class VertexSumKernels(Protocol):
    def degrees(self, graph: OrientedGraph) -> Int64Array:
        """`graph.degrees`, by the engine's fastest way."""

    def degrees_and_triangles(
        self, graph: OrientedGraph, edge_counts: UInt32Array, engine: Engine
    ) -> tuple[Int64Array, Int64Array]:
        """Each vertex's degree and triangles, from the triangles on each edge."""

    def count_at_vertices(
        self, graph: OrientedGraph, engine: Engine
    ) -> tuple[Int64Array, Int64Array]:
        """The same by set intersection, for a call that has no use for counts on edges."""


class WeightedKernels(Protocol):
    def tail_sums(
        self, graph: OrientedGraph, factors: Float64Array, engine: Engine
    ) -> Float64Array:
        """For each edge, the product of three factors, summed over the triangles at its tail."""

    def group_sums(self, groups: Array, values: Float64Array, group_count: int) -> Float64Array:
        """The sum of the values of each group, added in the same order on every run."""


class Kernels(Protocol):
    """An engine's package. Each module is imported on first use, as compiling is slow."""

    @property
    def build(self) -> BuildKernels: ...
    @property
    def census(self) -> CensusKernels: ...
    @property
    def directed(self) -> DirectedKernels: ...
    @property
    def intersection(self) -> MethodKernels: ...
    @property
    def listing(self) -> ListingKernels: ...
    @property
    def matrix(self) -> MethodKernels: ...
    @property
    def similarity(self) -> SimilarityKernels: ...
    @property
    def shapes(self) -> ShapeKernels: ...
    @property
    def subgraph(self) -> SubgraphKernels: ...
    @property
    def temporal(self) -> TemporalKernels: ...
    @property
    def transpose(self) -> TransposeKernels: ...
    @property
    def truss(self) -> TrussKernels: ...
    @property
    def truss_compaction(self) -> CompactionKernels: ...
    @property
    def vertex_sums(self) -> VertexSumKernels: ...
    @property
    def weighted(self) -> WeightedKernels: ...
