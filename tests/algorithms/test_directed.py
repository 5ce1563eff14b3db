"""`directed_triangles`, `triad_census` and shaped listings, through the public calls."""

import itertools
import math
import random
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import cugraph_tc as tc
from tests.support import directed_oracle
from tests.support.directed_oracle import COLUMNS
from tests.support.frames import edge_frame, host, on
from tests.support.graphs import clique, random_rows

SEEDS = [pytest.param(0, marks=pytest.mark.smoke), 1, 2, 3]
SHAPES = ["cycle", "transitive"]
ROWS = random_rows(2, largest=25)
BOTH_WAYS = list(itertools.permutations(range(3), 2))


def tuples(frame, columns=None):
    frame = host(frame)
    return list((frame if columns is None else frame[columns]).itertuples(index=False, name=None))


def with_text_ids(rows):
    """Their order is not that of the numbers."""
    return [(f"v{u}", f"v{v}") for u, v in rows]


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_and_census_of_random_graphs(engine, seed):
    rows = random_rows(seed, largest=30)
    rows = with_text_ids(rows) if seed % 2 else rows
    frame = edge_frame(engine, rows)
    assert tuples(tc.directed_triangles(frame), COLUMNS) == directed_oracle.row_counts(rows)
    census = tc.triad_census(frame)
    assert list(census.items()) == list(directed_oracle.census(rows).items())
    assert {type(count) for count in census.values()} == {int}


def test_the_four_masked_products_of_a_larger_graph():
    source, destination = (3000 * np.random.default_rng(0).random((2, 60_000)) ** 3).astype(int)
    arcs = scipy.sparse.csr_array((source != destination, (source, destination)), (3000, 3000))
    after = arcs.astype(np.int64)
    before = after.T
    products = before @ before, after @ after, before @ after, after @ before
    counts = tc.directed_triangles(np.stack([source, destination], axis=1), threads=3)
    for name, product in zip(COLUMNS, products, strict=True):
        assert np.array_equal(counts[name], product.multiply(after).tocsr()[source, destination])


def test_rows_order_index_and_other_columns_are_kept(engine):
    frame = pd.DataFrame(ROWS, columns=["payer", "payee"], index=np.arange(len(ROWS))[::-1] // 2)
    frame.insert(0, "cycle", 0.5)
    counts = np.array(directed_oracle.row_counts(ROWS)).T
    expected = frame.assign(**{f"n_{name}": counts[at] for at, name in enumerate(COLUMNS)})
    result = tc.directed_triangles(on(engine, frame), prefix="n_")
    assert type(result) is type(on(engine, frame))
    pd.testing.assert_frame_equal(host(result), expected)


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.Table.from_pandas])
def test_polars_and_arrow(convert):
    frame = convert(edge_frame("cpu", ROWS))
    counts, cycles = tc.directed_triangles(frame), tc.list_triangles(frame, shape="cycle")
    assert type(counts) is type(cycles) is type(frame)
    assert tuples(counts, COLUMNS) == directed_oracle.row_counts(ROWS)
    assert sorted(tuples(cycles)) == directed_oracle.listing(ROWS, "cycle")


def each_arc_once(rows):
    arcs = sorted({(u, v) for u, v in rows if u != v})
    return [arc + row for arc, row in zip(arcs, directed_oracle.row_counts(arcs), strict=True)]


def matrix_of(rows):
    size = max(map(max, rows)) + 1
    return scipy.sparse.coo_array((np.ones(len(rows)), np.array(rows).T), (size, size))


@pytest.mark.parametrize(
    ("make", "directed"),
    [
        (nx.DiGraph, True),
        (nx.MultiDiGraph, True),
        (nx.Graph, False),
        (matrix_of, True),
        (tc.prepare, True),
        (lambda rows: tc.prepare(nx.Graph(rows)), False),
    ],
)
def test_a_graph_object_gives_each_arc_once(make, directed):
    # Self-loops come first, so that each kind of graph has the same vertices in the same order.
    rows = [(vertex, vertex) for vertex in range(max(map(max, ROWS)) + 1)] + ROWS
    graph, arcs = make(rows), rows if directed else rows + [(v, u) for u, v in rows]
    assert tuples(tc.directed_triangles(graph)) == each_arc_once(arcs)
    assert tc.triad_census(graph) == directed_oracle.census(arcs)
    assert sorted(tuples(tc.list_triangles(graph, shape="cycle"))) == directed_oracle.listing(
        arcs, "cycle"
    )


@pytest.mark.parametrize("directed", [True, False])
def test_a_cugraph_graph(gpu, directed):
    import cugraph

    graph = cugraph.Graph(directed=directed)
    graph.from_cudf_edgelist(edge_frame("cuda", ROWS), source="src", destination="dst")
    arcs = ROWS if directed else ROWS + [(v, u) for u, v in ROWS]
    assert tuples(tc.directed_triangles(graph)) == each_arc_once(arcs)


def test_a_prepared_graph_moves_to_the_other_engine(request):
    graph = tc.prepare(ROWS, engine="cpu")
    expected = tuples(tc.directed_triangles(graph))
    request.getfixturevalue("gpu")
    assert tuples(tc.directed_triangles(graph, engine="cuda")) == expected == each_arc_once(ROWS)


@pytest.mark.parametrize("rows", [[], [(4, 4)], [(0, 1)], [(0, 1), (1, 0), (2, 2)]], ids=str)
def test_graphs_without_a_triangle(engine, rows):
    frame = edge_frame(engine, rows)
    assert tuples(tc.directed_triangles(frame), COLUMNS) == [(0, 0, 0, 0)] * len(rows)
    assert tc.triad_census(frame) == directed_oracle.census(rows)
    for start_list in (None, [], [u for u, _ in rows]):
        assert not len(tc.list_triangles(frame, shape="cycle", start_list=start_list))


def test_the_census_of_a_hub_passes_int64():
    leaves = 4_000_000
    census = tc.triad_census(pd.DataFrame({"src": 0, "dst": np.arange(1, leaves + 1)}))
    expected = {"003": math.comb(leaves, 3), "021D": math.comb(leaves, 2)}
    assert {name: count for name, count in census.items() if count} == expected
    assert census["003"] > 2**63


def test_vertices_without_arcs_count_in_the_census(engine):
    census = tc.triad_census(edge_frame(engine, ROWS), vertices=[1000, 1001])
    assert census == directed_oracle.census(ROWS, [1000, 1001])


@pytest.mark.parametrize("seed", SEEDS)
def test_listings_of_random_graphs(engine, seed):
    rng, rows = random.Random(seed), random_rows(seed, largest=20)
    rows = with_text_ids(rows) if seed % 2 else rows
    vertices = sorted(set(itertools.chain(*rows)))
    labels = {vertex: "xy"[at % 2] for at, vertex in enumerate(vertices)}
    graph = tc.prepare(edge_frame(engine, rows))
    for shape, start_list, query in itertools.product(
        [None, *SHAPES],
        [None, rng.choices(vertices, k=4)],
        [{}, {"labels": labels, "pattern": rng.sample(["x", "x", "y", None], 3)}],
    ):
        listed = tc.list_triangles(graph, shape=shape, start_list=start_list, **query)
        assert sorted(tuples(listed)) == directed_oracle.listing(rows, shape, start_list, **query)


def test_cycles_are_networkxs():
    cycles = [c for c in nx.simple_cycles(nx.DiGraph(ROWS), length_bound=3) if len(c) == 3]
    lowest_first = [min(tuple(c[at:] + c[:at]) for at in range(3)) for c in cycles]
    assert sorted(tuples(tc.list_triangles(ROWS, shape="cycle"))) == sorted(lowest_first) != []


def test_arcs_in_both_directions_make_two_cycles_and_six_triples(engine):
    frame = edge_frame(engine, BOTH_WAYS)
    assert tuples(tc.list_triangles(frame, shape="cycle")) == [(0, 1, 2), (0, 2, 1)]
    triples = tuples(tc.list_triangles(frame, shape="transitive"))
    assert triples == list(itertools.permutations(range(3)))


@pytest.mark.parametrize("keywords", [{"shape": "transitive"}, {"start_list": 0}], ids=str)
def test_batches_are_the_rows_of_the_whole_listing(engine, keywords):
    frame = edge_frame(engine, BOTH_WAYS + clique(5))
    whole = tuples(tc.list_triangles(frame, **keywords))
    batches = [tuples(batch) for batch in tc.iter_triangles(frame, batch_size=2, **keywords)]
    assert len(whole) > 2
    assert batches == [whole[start : start + 2] for start in range(0, len(whole), 2)]


@pytest.mark.standins
def test_a_start_list_searches_only_its_neighbourhood(gpu):
    def instructions(size):
        graph = tc.prepare(edge_frame("cuda", clique(4) + clique(size, first=4)))
        tc.list_triangles(graph, shape="transitive", start_list=[5])
        gpu.reset()
        assert len(tc.list_triangles(graph, shape="transitive", start_list=[0])) == 3
        return [launch.counters.warp_instructions for launch in gpu.launches]

    assert instructions(40) == instructions(10) != []


@pytest.mark.parametrize("dtype", ["int64", "int32", "uint64", "Int64", "str", "string"])
def test_a_start_list_makes_no_copy_of_a_prepared_graphs_ids(dtype):
    count = 100_000
    ring = pd.DataFrame({"src": range(count), "dst": [*range(1, count), count - 3]}).astype(dtype)
    graph, start_list = tc.prepare(ring, engine="cpu"), ring["src"].tail(2).tolist()
    tc.list_triangles(graph, start_list=start_list)
    tracemalloc.start()
    try:
        assert len(tc.list_triangles(graph, start_list=start_list)) == 1
        assert tracemalloc.get_traced_memory()[1] < 3 * count  # One byte marks a listed vertex.
    finally:
        tracemalloc.stop()


def test_groups_equal_a_loop_over_them(engine):
    groups = {"b": random_rows(1, 12), "a": random_rows(2, 12), "c": [(0, 0)]}
    frame = pd.concat([edge_frame("cpu", rows).assign(bank=key) for key, rows in groups.items()])
    frame, by_key = on(engine, frame), sorted(groups.items())
    counts = tuples(tc.directed_triangles(frame, by="bank"), COLUMNS)
    assert counts == [row for rows in groups.values() for row in directed_oracle.row_counts(rows)]
    census = host(tc.triad_census(frame, by="bank")).to_dict("records")
    assert census == [{"bank": key} | directed_oracle.census(rows) for key, rows in by_key]
    listed = tc.list_triangles(frame, shape="cycle", start_list=[1, 2], by="bank")
    expected = [
        (key, *row)
        for key, rows in by_key
        for row in directed_oracle.listing(rows, "cycle", [1, 2])
    ]
    assert sorted(tuples(listed)) == expected != []


def test_ids_of_several_columns(engine):
    rows = [(divmod(u, 3), divmod(v, 3)) for u, v in ROWS]
    ends = {"source": ["bank", "payer"], "destination": ["to_bank", "payee"]}
    titles = ends["source"] + ends["destination"]
    frame = on(engine, pd.DataFrame([u + v for u, v in rows], columns=titles))
    assert tuples(tc.directed_triangles(frame, **ends), COLUMNS) == directed_oracle.row_counts(rows)
    assert tc.triad_census(frame, **ends) == directed_oracle.census(rows)
    listed = tc.list_triangles(frame, shape="cycle", start_list=[(0, 1)], **ends)
    assert list(listed.columns) == ["0_a", "1_a", "0_b", "1_b", "0_c", "1_c"]
    expected = directed_oracle.listing(rows, "cycle", [(0, 1)])
    assert sorted(tuples(listed)) == [a + b + c for a, b, c in expected] != []


@pytest.mark.standins
def test_a_cudf_frame_stays_on_the_device(gpu):
    ends = np.random.default_rng(0).integers(0, 300, (4000, 2))
    frame = edge_frame("cuda", ends.tolist())
    gpu.reset()
    tc.directed_triangles(frame)
    tc.triad_census(frame)
    tc.list_triangles(frame, shape="cycle", start_list=[1])
    assert gpu.elements_to_host < 200


@pytest.mark.parametrize(
    ("call", "keywords", "message"),
    [
        ("directed_triangles", {}, "already is a column 'shortcut'.*prefix="),
        ("directed_triangles", {"prefix": None}, "prefix=None is not valid"),
        ("directed_triangles", {"prefix": "n_", "method": "matrix"}, "leave the method out"),
        ("triad_census", {"method": "subgraph"}, "leave the method out"),
        ("list_triangles", {"shape": "loop"}, "'cycle' or 'transitive'"),
        ("iter_triangles", {"shape": ["cycle"]}, "'cycle' or 'transitive'"),
        ("iter_triangles", {"start_list": [0, 9]}, "9, which is not a vertex"),
    ],
)
def test_bad_arguments(call, keywords, message):
    frame = edge_frame("cpu", BOTH_WAYS).assign(shortcut=0.5)
    with pytest.raises(tc.InputError, match=message):
        getattr(tc, call)(frame, **keywords)
