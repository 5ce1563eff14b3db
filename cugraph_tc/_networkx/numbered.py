"""A NetworkX graph as rows of numbers: each node is its position in the graph."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from itertools import chain
from typing import TypedDict

import networkx as nx
import numpy as np
import pandas as pd

import cugraph_tc as tc
from cugraph_tc._arrays import Array
from cugraph_tc._engines import EngineName
from cugraph_tc._frames.location import Frame, array_of, move_array

# NetworkX computes in the weights' own type, and only with these is that float64.
EXACT_WEIGHT_TYPES = (int, float, np.integer)
# Further apart, NetworkX's product of three weights underflows to 0, and ours does not.
WIDEST_WEIGHT_RATIO = 1e100


class EngineOptions(TypedDict):
    """The backend's settings in `nx.config`, as keywords for our functions."""

    engine: EngineName
    threads: int | None


def host_column(frame: Frame, name: str) -> Array:
    return move_array(array_of(frame[name]), False)


class NumberedGraph:
    def __init__(self, graph: nx.Graph, options: EngineOptions) -> None:
        self.options = options
        self.directed = graph.is_directed()
        self.nodes = list(graph)
        self.adjacency = dict(graph.adjacency())
        """For each node, the attributes of its edge to each neighbour: the graph's own dicts."""
        self._lists = list(map(self.adjacency.__getitem__, self.nodes))
        lengths = np.fromiter(map(len, self._lists), np.int64, len(self.nodes))
        sources = np.repeat(np.arange(len(self.nodes), dtype=np.int32), lengths)
        destinations = self._neighbour_numbers(len(sources))
        self._is_row = slice(None) if self.directed else sources <= destinations
        ends = {"src": sources[self._is_row], "dst": destinations[self._is_row]}
        self.rows = pd.DataFrame(ends, copy=False)
        """Each edge once, in the order of `graph.edges`."""

    @cached_property
    def number_of(self) -> dict[Hashable, int]:
        return dict(zip(self.nodes, range(len(self.nodes)), strict=True))

    @cached_property
    def prepared(self) -> tc.PreparedGraph:
        return tc.prepare(self.rows, vertices=range(len(self.nodes)), **self.options)

    @cached_property
    def unweighted(self) -> dict[str, Array]:
        """The `triangles` and `clustering` of every node, kept for callers who ask one by one."""
        table = tc.clustering(self.prepared, directed=self.directed)
        return {name: host_column(table, name) for name in ("triangles", "clustering")}

    def weighted_clustering(self, name: Hashable) -> Array:
        table = tc.clustering(
            self.rows.assign(weight=self._weights(name)),
            directed=self.directed,
            weight="weight",
            vertices=range(len(self.nodes)),
            **self.options,
        )
        return host_column(table, "clustering")

    def _neighbour_numbers(self, count: int) -> Array:
        # Small whole numbers are looked up in an array, several times faster than in a dict.
        if set(map(type, self.nodes)) == {int}:
            low, high = min(self.nodes), max(self.nodes)
            if low >= 0 and high < min(4 * len(self.nodes) + count, 2**31):
                numbers = np.empty(high + 1, np.int32)
                numbers[self.nodes] = np.arange(len(self.nodes))
                try:
                    return numbers[np.fromiter(chain.from_iterable(self._lists), np.intp, count)]
                except TypeError:
                    pass  # An edge names its node by an equal object that is no number.
        neighbours = chain.from_iterable(self._lists)
        return np.fromiter(map(self.number_of.__getitem__, neighbours), np.int32, count)

    def _weights(self, name: Hashable) -> Array:
        """The weight of each row as it is now. Declines those that we would treat differently."""
        values = [edge.get(name, 1) for edges in self._lists for edge in edges.values()]
        if not all(issubclass(kind, EXACT_WEIGHT_TYPES) for kind in set(map(type, values))):
            raise NotImplementedError("cugraph_tc takes weights that are ints or 64-bit floats")
        try:
            weights = np.array(values, np.float64)[self._is_row]
        except OverflowError:
            raise NotImplementedError("a weight is too large for a float") from None
        if not (np.isfinite(weights) & (weights >= 0)).all():
            raise NotImplementedError("cugraph_tc takes weights that are finite and not negative")
        positive = weights[weights > 0]
        if len(weights) and not len(positive):
            raise NotImplementedError("all weights are 0, and NetworkX divides by the largest")
        if len(positive) and positive.max() / WIDEST_WEIGHT_RATIO > positive.min():
            raise NotImplementedError("the weights are so far apart that NetworkX underflows")
        return weights
