"""Listings of the triangles that have a directed shape, or that touch some vertices.

Both are a search of *stars*. A star is a centre with *spokes* to some of its neighbours, and its
triangles are the edges of the graph that join two of those. The lists of the oriented graph are
stars that hold each triangle once. The stars of a few vertices hold just the triangles at those,
and searching them reads nothing but their neighbours' lists.

A triangle gives a row for each *order* of its vertices that has the shape and fits the labels,
unless an order with lower ids describes the same thing, as a rotation of a cycle does. A set of
orders is six bits, one for each of `ORDERS`, and kernels look it up in tables.
"""

from __future__ import annotations

import functools
import itertools
from types import ModuleType
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol, TypeAlias

import numpy as np

from cugraph_tc._arrays import BoolArray, Int64Array, UInt8Array, UInt32Array, UInt64Array
from cugraph_tc._engines.directed import MUTUAL, arcs_of_triangle

if TYPE_CHECKING:
    from cugraph_tc._engines import Engine
    from cugraph_tc._engines.transpose import Transpose
    from cugraph_tc._graph import OrientedGraph

Shape: TypeAlias = Literal["cycle", "transitive"]

ORDERS = tuple(itertools.permutations(range(3)))
"""Which vertices become a, b and c. Vertex 0 is the centre, and 1 the lower of the other two."""

COUNT_BITS, ORDER_BITS = 3, 6
"""An entry of `rows_of_orders` is a count of rows, then their orders, with two bits a vertex."""


class Stars(NamedTuple):
    offsets: UInt32Array
    """The spokes of star s are those from `offsets[s]` to before `offsets[s + 1]`."""
    centres: UInt32Array
    """The vertex at the centre of each star."""
    star_of_spoke: UInt32Array
    neighbours: UInt32Array
    """The vertex at the end of each spoke, ascending within a star."""
    directions: UInt8Array
    """Of each spoke, seen from the centre. Empty without a shape."""


class StarSearch(NamedTuple):
    """What a kernel reads beside the stars: the graph, and the tables that choose the rows."""

    offsets: UInt32Array
    heads: UInt32Array
    directions: UInt8Array
    """Of each edge. Empty without a shape, when every edge counts as mutual."""
    roles: UInt8Array
    """The places of the pattern that each vertex's label fits, as bits. Empty without labels."""
    orders_of_code: UInt8Array
    """For the code of a triangle, the orders that have the shape."""
    orders_of_roles: UInt8Array
    """At `64 * p + 8 * q + r`, the orders in which vertices of those roles fit the pattern."""
    rows_of_orders: UInt64Array
    """At `64 * ranking + orders`, the rows to write. The three bits of a ranking say, from the
    highest, whether the name of vertex 0 is above that of 1, 0 above 2, and 1 above 2."""


class ShapeKernels(Protocol):
    def count_rows(self, stars: Stars, search: StarSearch, engine: Engine) -> UInt32Array:
        """The rows of each run of spokes. How many spokes make a run is the engine's choice."""

    def write_rows(
        self,
        stars: Stars,
        search: StarSearch,
        rows_before: Int64Array,
        names: Int64Array,
        start: int,
        columns: list[Int64Array],
        engine: Engine,
    ) -> None:
        """Fill the columns with the rows from `start`. `rows_before` sums up `count_rows`."""


class StarMatches:
    """The rows of some stars as a numbered sequence, the same on any engine and thread count.

    `names` holds a distinct int64 for each vertex, which is written for it.
    """

    def __init__(self, stars: Stars, search: StarSearch, names: Int64Array, engine: Engine) -> None:
        self._stars, self._search, self._names, self._engine = stars, search, names, engine
        xp = engine.xp
        self._rows_before = xp.zeros(1, np.int64)
        if len(stars.neighbours):
            counts = engine.kernels.shapes.count_rows(stars, search, engine)
            self._rows_before = xp.zeros(len(counts) + 1, np.int64)
            xp.cumsum(counts, dtype=np.int64, out=self._rows_before[1:])
        self.count = int(self._rows_before[-1])

    def rows(self, start: int, stop: int) -> list[Int64Array]:
        engine = self._engine
        columns = [engine.xp.empty(stop - start, np.int64) for _ in range(3)]
        if stop > start:
            engine.kernels.shapes.write_rows(
                self._stars, self._search, self._rows_before, self._names, start, columns, engine
            )
        return columns


def all_stars(graph: OrientedGraph, directions: UInt8Array) -> Stars:
    """Stars that hold every triangle once, at its lowest vertex."""
    centres = graph.xp.arange(graph.vertex_count, dtype=np.uint32)
    return Stars(graph.offsets, centres, graph.tails, graph.heads, directions)


def stars_around(
    graph: OrientedGraph, lower: Transpose, directions: UInt8Array, listed: BoolArray
) -> Stars:
    """Stars that hold once each triangle with a listed vertex, at the lowest listed one."""
    xp = graph.xp
    centres = xp.flatnonzero(listed)
    star_of_lower, positions = _list_entries(xp, lower.offsets, centres)
    # A triangle with a lower listed vertex belongs to that vertex's star.
    unlisted = xp.flatnonzero(~listed[lower.tails[positions]])
    star_of_lower, positions = star_of_lower[unlisted], positions[unlisted]
    star_of_higher, edges = _list_entries(xp, graph.offsets, centres)

    star_of_spoke = xp.concatenate([star_of_lower, star_of_higher])
    by_star = xp.argsort(star_of_spoke, kind="stable")
    star_of_spoke = star_of_spoke[by_star]
    neighbours = xp.concatenate([lower.tails[positions], graph.heads[edges]])[by_star]
    if len(directions):
        from_lower = directions[lower.edges[positions]]
        to_lower = (from_lower >> 1 | from_lower << 1) & MUTUAL
        directions = xp.concatenate([to_lower, directions[edges]])[by_star]
    offsets = xp.searchsorted(star_of_spoke, xp.arange(len(centres) + 1))
    offsets, centres, star_of_spoke = (
        array.astype(np.uint32) for array in (offsets, centres, star_of_spoke)
    )
    return Stars(offsets, centres, star_of_spoke, neighbours, directions)


def _list_entries(
    xp: ModuleType, offsets: UInt32Array, vertices: Int64Array
) -> tuple[Int64Array, Int64Array]:
    """For each entry in the lists of these vertices: which of them has it, and its position."""
    stops = offsets[vertices + 1].astype(np.int64)
    entries_through = xp.cumsum(stops - offsets[vertices])
    entries = xp.arange(int(entries_through[-1]) if len(vertices) else 0)
    owners = xp.searchsorted(entries_through, entries, "right")
    return owners, entries + (stops - entries_through)[owners]


def star_search(
    graph: OrientedGraph, shape: Shape | None, directions: UInt8Array, roles: UInt8Array
) -> StarSearch:
    tables = _orders_of_code(shape), _orders_of_roles(), _rows_of_orders(shape)
    return StarSearch(graph.offsets, graph.heads, directions, roles, *map(graph.xp.asarray, tables))


def _required_arcs(shape: Shape | None, order: tuple[int, ...]) -> frozenset[tuple[int, int]]:
    """The arcs that a row claims. Two orders that claim the same arcs are the same match."""
    a, b, c = order
    if shape is None:
        return frozenset()
    return frozenset([(a, b), (b, c), (c, a) if shape == "cycle" else (a, c)])


@functools.cache
def _orders_of_code(shape: Shape | None) -> UInt8Array:
    required = [_required_arcs(shape, order) for order in ORDERS]
    present = map(arcs_of_triangle, range(64))
    return _as_bits([[arcs <= triangle for arcs in required] for triangle in present])


@functools.cache
def _orders_of_roles() -> UInt8Array:
    return _as_bits(
        [
            [bool(roles[a] & 1 and roles[b] & 2 and roles[c] & 4) for a, b, c in ORDERS]
            for roles in itertools.product(range(8), repeat=3)
        ]
    )


def _as_bits(flags: list[list[bool]]) -> UInt8Array:
    return np.packbits(flags, axis=1, bitorder="little").ravel()


@functools.cache
def _rows_of_orders(shape: Shape | None) -> UInt64Array:
    table = np.zeros((8, 64), np.uint64)
    for names in itertools.permutations(range(3)):
        ranking = 4 * (names[0] > names[1]) + 2 * (names[0] > names[2]) + (names[1] > names[2])
        lowest_first = sorted(ORDERS, key=lambda order: [names[vertex] for vertex in order])
        for orders in range(64):
            rows: dict[frozenset[tuple[int, int]], int] = {}
            for a, b, c in lowest_first:
                if orders >> ORDERS.index((a, b, c)) & 1:
                    rows.setdefault(_required_arcs(shape, (a, b, c)), a | b << 2 | c << 4)
            packed = sum(row << ORDER_BITS * i for i, row in enumerate(rows.values()))
            table[ranking, orders] = packed << COUNT_BITS | len(rows)
    return table.ravel()
