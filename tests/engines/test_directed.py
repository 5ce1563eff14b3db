"""The kernels for directed counts, the census and shaped listings, on graphs numbered by hand."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cugraph_tc._engines import Engine, shapes
from cugraph_tc._engines.census import CLASS_OF_CODE, CLOSED_TRIADS
from cugraph_tc._engines.directed import arcs_of_triangle
from tests.engines.cuda.rows import use_schedule
from tests.support import directed_oracle, oracle
from tests.support.graphs import clique, random_rows
from tests.support.oriented import oriented
from tools.gpu_sim import ptx


class Case:
    """Rows on an engine, with the vertices numbered as the rows have them."""

    def __init__(self, rows, engine):
        self.rows, self.engine, xp = rows, engine, engine.xp
        graph, edges = oriented(rows, engine)
        number = {edge: position for position, edge in enumerate(edges)}
        edge_of_row = [number.get((min(row), max(row)), len(edges)) for row in rows]
        self.graph = replace(graph, edge_of_row=xp.asarray(np.array(edge_of_row, "uint32")))
        ends = np.array(rows, "int32").reshape(-1, 2).T
        self.ends = [xp.asarray(end.copy()) for end in ends]
        self.directions = engine.kernels.directed.edge_directions(self.graph, *self.ends, engine)

    def row_counts(self):
        count = self.engine.kernels.directed.row_counts
        columns = count(self.graph, self.directions, *self.ends, self.engine)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def closed_triads(self, per_vertex):
        count = self.engine.kernels.census.closed_triads
        counts = count(self.graph, self.directions, self.engine, per_vertex).sum(axis=1)
        return dict(zip(CLOSED_TRIADS, counts.tolist(), strict=True))

    def matches(self, shape, start_list=None):
        graph, engine, xp = self.graph, self.engine, self.engine.xp
        no_roles = self.directions[:0]
        directions = self.directions if shape else no_roles
        if start_list is None:
            stars = shapes.all_stars(graph, directions)
        else:
            listed = xp.asarray(np.isin(np.arange(graph.vertex_count), start_list))
            lower = engine.kernels.transpose.transpose(graph, engine)
            stars = shapes.stars_around(graph, lower, directions, listed)
        search = shapes.star_search(graph, shape, directions, no_roles)
        return shapes.StarMatches(stars, search, xp.arange(graph.vertex_count), engine)

    def check_counts(self):
        assert self.row_counts() == directed_oracle.row_counts(self.rows)
        digraph = directed_oracle.digraph(self.rows)
        arcs = set(digraph.edges)
        codes = Counter(
            tuple(pair in arcs for pair in itertools.permutations(triangle, 2))
            for triangle in oracle.triangles(self.rows)
        )
        expected = dict.fromkeys(CLOSED_TRIADS, 0)
        for code, count in codes.items():
            triad = nx.DiGraph(itertools.compress(itertools.permutations(range(3), 2), code))
            expected[nx.triad_type(triad)] += count
        assert self.closed_triads(per_vertex=False) == expected
        assert self.closed_triads(per_vertex=True) == expected

    def check_listings(self, seed):
        some = random.Random(seed).sample(range(self.graph.vertex_count), 3)
        for shape, start_list in [("cycle", None), ("transitive", some), (None, some)]:
            matches = self.matches(shape, start_list)
            whole = listed(matches, 0, matches.count)
            assert sorted(whole) == directed_oracle.listing(self.rows, shape, start_list)
            start, stop = matches.count // 3, matches.count // 2
            assert listed(matches, start, stop) == whole[start:stop]


def listed(matches, start, stop):
    return list(zip(*(column.tolist() for column in matches.rows(start, stop)), strict=True))


def every_triangle():
    """Each of the 27 ways to direct a triangle, on vertices of its own."""
    codes = [code for code in range(64) if code & 3 and code & 12 and code & 48]
    return [(3 * code + u, 3 * code + v) for code in codes for u, v in arcs_of_triangle(code)]


def test_each_code_has_networkxs_class():
    triads = {code: nx.DiGraph(arcs_of_triangle(code)) for code in range(64)}
    closed = {code: t for code, t in triads.items() if t.to_undirected().number_of_edges() == 3}
    assert len(closed) == 27
    for code, triad in closed.items():
        assert CLOSED_TRIADS[CLASS_OF_CODE[code]] == nx.triad_type(triad)


def test_every_way_to_direct_a_triangle(engine):
    case = Case(every_triangle(), Engine(engine))
    case.check_counts()
    for shape in ("cycle", "transitive"):
        matches = case.matches(shape)
        assert sorted(listed(matches, 0, matches.count)) == directed_oracle.listing(
            case.rows, shape
        )


def test_neighbours_by_direction(engine):
    case = Case(random_rows(2), Engine(engine))
    count = case.engine.kernels.census.neighbours_by_direction
    counts = count(case.graph, case.directions, case.engine).T.tolist()
    digraph = directed_oracle.digraph(case.rows, range(len(counts)))
    for vertex, found in enumerate(counts):
        after, before = set(digraph.succ[vertex]), set(digraph.pred[vertex])
        assert found == [len(after - before), len(before - after), len(after & before)]


@pytest.mark.parametrize("transpose_cost", [-(10**9), 10**9], ids=["middle pivot", "low pivot"])
@pytest.mark.parametrize("private_counts", [0, 301, 10**9])
def test_cpu_threads_with_either_pivot_and_any_share_locked(
    monkeypatch, transpose_cost, private_counts
):
    from cugraph_tc._engines.cpu import directed_search, pool, tallies

    monkeypatch.setattr(directed_search, "TRANSPOSE_COST", transpose_cost)
    monkeypatch.setattr(pool, "LEAST_CHUNK_WORK", 16)
    monkeypatch.setattr(tallies, "COUNTS_PER_EDGE", 0)
    monkeypatch.setattr(tallies, "COUNTS_PER_WORKER", private_counts)
    for seed in range(8):
        case = Case(random_rows(seed, largest=40), Engine("cpu", threads=3))
        case.check_counts()
        case.check_listings(seed)


@pytest.mark.parametrize("order", ptx.ORDERS)
def test_cuda_on_every_schedule_with_a_grid_that_strides(gpu, monkeypatch, order):
    from cugraph_tc._engines.cuda import runtime

    monkeypatch.setattr(runtime, "MAX_BLOCKS", 2)
    use_schedule(gpu, order)
    rng = random.Random(order)
    dense = [pair for pair in itertools.permutations(range(45), 2) if rng.random() < 0.55]
    for rows in (dense, *(random_rows(rng.randrange(1000), largest=40) for _ in range(3))):
        case = Case(rows, Engine("cuda"))
        case.check_counts()
        case.check_listings(order)


@pytest.mark.parametrize("leaves", [253, 256, 70_000])
def test_counts_around_8_and_16_bits(engine, leaves):
    hubs = leaves, leaves + 1
    rows = [hubs, *((hub, leaf) for hub in hubs for leaf in range(leaves))]
    assert Case(rows, Engine(engine)).row_counts()[0] == (0, 0, 0, leaves)


@pytest.mark.parametrize("transpose_cost", [-(10**9), 10**9], ids=["middle pivot", "low pivot"])
@pytest.mark.parametrize("size", [256, 258])
def test_cpu_lists_around_8_bits(monkeypatch, transpose_cost, size):
    from cugraph_tc._engines.cpu import directed_search

    monkeypatch.setattr(directed_search, "TRANSPOSE_COST", transpose_cost)
    monkeypatch.setattr(directed_search, "CACHED_EDGES", 0)
    counts = Case(clique(size), Engine("cpu", threads=2)).row_counts()
    assert counts == [(0, v - u - 1, u, size - 1 - v) for u, v in clique(size)]


def hubs_and_leaves(leaves, hubs=24):
    rng = random.Random(0)
    rows = [(leaf, leaves + hub) for leaf in range(leaves) for hub in rng.sample(range(hubs), 3)]
    return [row if rng.random() < 0.5 else row[::-1] for row in rows + clique(hubs, first=leaves)]


@pytest.mark.standins
def test_no_warp_grows_with_the_rows(gpu):
    def longest_warps(leaves):
        gpu.reset()
        case = Case(hubs_and_leaves(leaves), Engine("cuda"))
        case.row_counts()
        case.closed_triads(per_vertex=False)
        case.engine.kernels.census.neighbours_by_direction(case.graph, case.directions, case.engine)
        for start_list in (None, [leaves]):
            matches = case.matches("transitive", start_list)
            matches.rows(0, matches.count)
        longest = Counter()
        for launch in gpu.launches:
            longest[launch.name] = max(longest[launch.name], launch.counters.longest_warp)
        return longest

    small, large = longest_warps(1024), longest_warps(8192)
    assert len(large) >= 7
    # Only a binary search in a hub's star is longer, by three steps.
    assert all(large[name] <= 1.3 * small[name] for name in small), (small, large)
