"""The rules of meaning, for pandas and cuDF partitions alike."""

import math
from functools import partial

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import cugraph_tc as tc
from cugraph_tc._engines.cpu import matrix
from cugraph_tc._execution.dask import attaching, blocks, layout, listing
from tests.execution.dask.conftest import frame_of, from_parts, gathered, opened, spread
from tests.support import oracle
from tests.support.graphs import PAPER_EXAMPLE, clique, random_rows

pytestmark = pytest.mark.usefixtures("in_process")

ROWS = random_rows(3, largest=30)


def counts_of(table):
    return dict(zip(table.vertex, table.counts, strict=True))


@pytest.mark.parametrize("seed", range(8))
def test_random_graphs(seed, monkeypatch):
    monkeypatch.setattr(blocks, "PACKED_BITS", 63 if seed % 3 else 0)
    rows = random_rows(seed)
    edges, colors = spread(frame_of(rows)), 1 + seed % 6
    assert gathered(tc.edge_triangles(edges, colors=colors)).triangles.tolist() == (
        oracle.row_counts(rows)
    )
    assert counts_of(gathered(tc.triangle_count(edges, colors=colors))) == oracle.vertex_counts(
        rows
    )


@pytest.mark.parametrize(("colors", "text"), [(None, False), (3, True)])
def test_every_function_on_each_engine(engine, colors, text):
    rows = [(f"v{u}", f"v{v}") for u, v in ROWS] if text else ROWS
    edges, triangles = spread(frame_of(rows), engine), oracle.triangles(rows)
    counted = tc.edge_triangles(edges, colors=colors, column="n")
    table = tc.clustering(edges, colors=colors)
    listed = tc.list_triangles(edges, colors=colors)
    assert type(counted) is type(table) is type(listed) is type(edges)
    assert_frame_equal(gathered(counted), frame_of(rows).assign(n=oracle.row_counts(rows)))
    assert sorted(gathered(listed).to_numpy().tolist()) == sorted(map(sorted, triangles))

    neighbours, corners = oracle.neighbours(rows), oracle.vertex_counts(rows)
    wedges = {vertex: math.comb(len(others), 2) for vertex, others in neighbours.items()}
    shares = {vertex: corners[vertex] / max(wedges[vertex], 1) for vertex in sorted(corners)}
    assert gathered(table).to_numpy(object).tolist() == [
        [vertex, len(neighbours[vertex]), corners[vertex], share]
        for vertex, share in shares.items()
    ]
    assert tc.total_triangles(edges, colors=colors) == len(triangles)
    assert tc.transitivity(edges, colors=colors) == 3 * len(triangles) / sum(wedges.values())
    chosen = list(shares)[::-2]
    average = tc.average_clustering(edges, chosen, colors=colors)
    assert average == pytest.approx(np.mean([shares[vertex] for vertex in chosen]))
    report = tc.cross_check(edges, colors=colors)
    assert (report.ok, report.engine, report.triangles) == (True, engine, len(triangles))
    assert ("cugraph" if engine == "cuda" else "SciPy") in report.reference


def test_cuda_engine_counts_pandas_partitions(gpu):
    counted = tc.edge_triangles(spread(frame_of(ROWS)), engine="cuda", colors=3).compute()
    assert isinstance(counted, pd.DataFrame)
    assert counted.triangles.tolist() == oracle.row_counts(ROWS)


@pytest.mark.standins
def test_cudf_partitions_stay_on_the_device(gpu):
    rows = np.random.default_rng(1).integers(0, 300, (6000, 2))
    edges = spread(frame_of(rows), "cuda").persist()
    before = gpu.elements_to_host
    tc.edge_triangles(edges).persist()
    tc.clustering(edges, colors=2).persist()
    assert gpu.elements_to_host - before < 300


@pytest.mark.standins
@pytest.mark.parametrize("text", [False, True])
def test_distributed_cugraph_graph(text):
    import cugraph

    rows = [(f"v{u}", f"v{v}") for u, v in ROWS] if text else ROWS
    graph = cugraph.Graph()
    graph.from_dask_cudf_edgelist(spread(frame_of(rows), "cuda"), "src", "dst")
    each = zip(rows, oracle.row_counts(rows), strict=True)
    expected = {(min(u, v), max(u, v), count) for (u, v), count in each if u != v}
    counted = gathered(tc.edge_triangles(graph, colors=3))
    assert sorted(counted.itertuples(index=False, name=None)) == sorted(expected)
    assert counts_of(gathered(tc.triangle_count(graph))) == oracle.vertex_counts(rows)
    report = tc.cross_check(graph, colors=3, method="intersection")
    assert report.ok and report.reference.startswith("cugraph.dask.triangle_count")


def _named(frame):
    return frame.map("v{}".format)


ID_TYPES = {
    "int8": lambda frame: frame.astype("int8"),
    "mixed widths": lambda frame: frame.astype({"src": "int16", "dst": "uint32"}),
    "signed with unsigned": lambda frame: frame.astype({"src": "int64", "dst": "uint64"}),
    "negative, past 2^53": lambda frame: frame * -(2**56) + 1,
    "past 2^63": lambda frame: frame.astype("uint64") + np.uint64(2**63),
    "nullable": lambda frame: frame.astype("Int32"),
    "whole floats": lambda frame: frame.astype({"dst": "float64"}),
    "objects": lambda frame: frame.astype(object),
    "object strings": lambda frame: _named(frame).astype(object),
    "Arrow strings": lambda frame: _named(frame).astype("string[pyarrow]"),
    "categories": lambda frame: _named(frame).astype("category"),
    "categories with plain": lambda frame: frame.astype({"src": "category"}),
}


@pytest.mark.parametrize("name", ID_TYPES)
def test_ids_come_back_as_in_memory(name):
    frame = ID_TYPES[name](frame_of(ROWS))
    edges = spread(frame)
    for function, colors in ((tc.edge_triangles, None), (tc.triangle_count, 3)):
        lazy, expected = function(edges, colors=colors), function(frame)
        if name == "categories" and function is tc.triangle_count:
            expected = expected.sort_values("vertex", key=lambda ids: ids.astype(str))
            expected = expected.reset_index(drop=True)
        assert_frame_equal(lazy.compute(), expected)
        assert lazy.dtypes.tolist() == expected.dtypes.tolist()


@pytest.mark.parametrize("colors", [None, 4])
def test_partitions_may_differ_in_width_and_categories(engine, colors):
    rows = ROWS + [(u + 2**40, v + 2**40) for u, v in clique(4)]
    frame = frame_of(rows)
    widths = from_parts([frame[:40].astype("int8"), frame[40:]], meta=frame[:0])
    names = [_named(frame[:40]).astype("category"), _named(frame[40:])[::-1].astype("category")]
    categories = from_parts(names, dd.utils.clear_known_categories(names[0][:0]))
    for edges in (widths, categories):
        edges = edges.to_backend("cudf") if engine == "cuda" else edges
        assert tc.total_triangles(edges, colors=colors) == len(oracle.triangles(rows))
    expected = {f"v{vertex}": count for vertex, count in oracle.vertex_counts(rows).items()}
    assert (
        counts_of(tc.triangle_count(categories, colors=colors, engine=engine).compute()) == expected
    )


def test_id_wider_than_declared_is_never_cut_short():
    frame = frame_of([(0, 1), (1, 2**40)])
    edges = from_parts([frame], meta=frame[:0].astype("int32"))
    assert tc.triangle_count(edges).compute().vertex.tolist() == [0, 1, 2**40]
    with pytest.raises(tc.InputError, match="correct the frame's meta"):
        tc.triangle_count(edges, colors=3).compute()


def test_known_divisions_and_partitions_of_a_parquet_projection(tmp_path):
    frame = frame_of(ROWS).assign(padding="x" * 200)
    dd.from_pandas(frame, npartitions=6).to_parquet(tmp_path)
    edges = dd.read_parquet(tmp_path, calculate_divisions=True)[["src", "dst"]]
    counted = tc.edge_triangles(edges, colors=3)
    assert counted.divisions == edges.divisions and counted.npartitions == 6
    assert counted.triangles.compute().tolist() == oracle.row_counts(ROWS)
    assert counted.loc[20:30].triangles.compute().tolist() == oracle.row_counts(ROWS)[20:31]


def test_more_partitions_than_one_shuffle_stage_takes():
    edges = dd.from_pandas(frame_of(ROWS), npartitions=40)
    counted = tc.edge_triangles(edges, colors=8)
    assert counted.triangles.compute().tolist() == oracle.row_counts(ROWS)


def test_with_colors_given_a_call_computes_nothing():
    def refuse(partition):
        raise AssertionError("computed")

    frame = frame_of(ROWS)
    edges = spread(frame).map_partitions(refuse, meta=frame[:0])
    for function in (tc.edge_triangles, tc.triangle_count, tc.clustering, tc.list_triangles):
        with pytest.raises(AssertionError, match="computed"):
            lazy = None
            lazy = function(edges, colors=2)
            lazy.compute()
        assert isinstance(lazy, dd.DataFrame)


@pytest.mark.parametrize("ids", [int, str])
def test_rows_may_change_their_order_after_they_are_sent(ids):
    frame = frame_of(ROWS).astype(ids)
    graph = opened(from_parts([frame]), colors=1)
    job, reader = graph.job, graph.edges.reader
    sent, receipt = layout.address_rows(job.settings, job.schema, reader, True, frame, 0)
    answers = {"columns": {"entry": np.arange(len(sent))}, "receipt": receipt, "groups": None}
    attach = partial(attaching.attach_answers, job.settings, reader, attaching.with_columns)
    for rows in (frame, frame[::-1]):
        found = sent.iloc[attach(rows, 0, answers)["entry"]][["first 0", "second 0"]]
        assert found.to_numpy().tolist() == list(map(sorted, rows.to_numpy().tolist()))
    with pytest.raises(tc.InputError, match="held other edges"):
        attach(frame[:20], 0, answers)


def test_partition_that_changes_when_computed_again_is_refused():
    versions = iter([[(0, 1), (1, 3)], [(1, 0), (1, 2)]])
    edges = from_parts([frame_of([(0, 1)])]).map_partitions(
        lambda _: frame_of(next(versions)), meta=frame_of([(0, 1)])[:0]
    )
    # A truss in three colours keeps its blocks, and reads the rows again for its result.
    peeled = tc.trussness(edges, colors=3)
    with pytest.raises(tc.InputError, match="held other edges"):
        peeled.compute()


@pytest.mark.parametrize("start_list", [[5, 99, 0, 5, 3.0], 4, [], np.array([6, 1], "uint8")])
def test_start_list_vertices_and_low_degree(start_list):
    frame = (
        frame_of(PAPER_EXAMPLE)
        .rename(columns={"src": "x", "dst": "y"})
        .assign(z=1)[["z", "y", "x"]]
    )
    options = {"source": "x", "destination": "y", "vertices": [99, 3], "low_degree": "nan"}
    table = tc.clustering(spread(frame), start_list, colors=3, **options).compute()
    assert_frame_equal(table, tc.clustering(frame, start_list, **options))


def test_ids_may_be_listed_in_a_dask_series():
    ids = dd.from_pandas(pd.Series([50, 1, 2**40, 1]), npartitions=2)
    table = tc.triangle_count(spread(frame_of(clique(4))), ids, vertices=ids, colors=3).compute()
    assert table.to_numpy().tolist() == [[50, 0], [1, 3], [2**40, 0]]


@pytest.mark.parametrize("rows", [[], [(7, 7)]])
@pytest.mark.parametrize("colors", [None, 3])
def test_no_edges(engine, rows, colors):
    edges = spread(frame_of(rows).astype("int64"), engine)
    assert gathered(tc.edge_triangles(edges, colors=colors)).triangles.tolist() == [0] * len(rows)
    assert counts_of(gathered(tc.triangle_count(edges, colors=colors))) == {u: 0 for u, _ in rows}
    assert list(gathered(tc.list_triangles(edges, colors=colors))) == ["a", "b", "c"]
    assert tc.transitivity(edges, colors=colors) == 0
    assert math.isnan(tc.average_clustering(edges, low_degree="nan", colors=colors))


def test_labelled_listing_in_small_batches(monkeypatch):
    monkeypatch.setattr(listing, "BATCH_SIZE", 7)
    frame, labels = frame_of(ROWS), {vertex: "xyz"[vertex % 3] for vertex in range(25)}
    listed = tc.list_triangles(spread(frame), labels, ("y", None, "x"), colors=3).compute()
    expected = tc.list_triangles(frame, labels, ("y", None, "x"))
    assert sorted(listed.to_numpy().tolist()) == sorted(expected.to_numpy().tolist()) != []


def test_labelled_counts():
    frame, labels = frame_of(ROWS), {vertex: "xyz"[vertex % 3] for vertex in range(25)}
    query = {"labels": labels, "pattern": ("y", None, "x")}
    for function in (tc.edge_triangles, tc.triangle_count):
        lazy = function(spread(frame), colors=4, **query)
        assert_frame_equal(lazy.compute(), function(frame, **query))
    total = tc.total_triangles(spread(frame), colors=4, **query)
    assert 0 < total == tc.total_triangles(frame, **query) < tc.total_triangles(frame)


def test_listing_too_large_for_a_worker_says_what_to_do(monkeypatch):
    monkeypatch.setattr(listing, "worker_memory", lambda device: 1000)
    with pytest.raises(MemoryError, match="raise colors= from 1"):
        tc.list_triangles(spread(frame_of(clique(20)))).compute()


def test_method_is_used_and_cross_check_finds_its_fault(monkeypatch):
    right = matrix.edge_counts
    monkeypatch.setattr(matrix, "edge_counts", lambda *args: right(*args) + 1)
    edges = spread(frame_of(clique(6)))
    assert set(tc.edge_triangles(edges, method="matrix").triangles.compute()) == {5}
    report = tc.cross_check(edges, colors=2)
    assert not report.ok and report.triangles == 20
    assert report.differences[0].endswith("intersection counts 4, matrix 5")
    assert "... and 10 more edges" in report.differences
    assert "vertex 0: matrix counts 12.5, the reference 10" in report.differences


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda edges: tc.average_clustering(edges, weight="w"), "no column 'w'"),
        (lambda edges: tc.clustering(edges, low_degree="one"), "low_degree"),
        (lambda edges: tc.total_triangles(edges, colors=0), "colors=0 is not valid"),
        (lambda edges: tc.total_triangles(edges, colors=2.0), "colors=2.0 is not valid"),
        (lambda edges: tc.total_triangles(edges, threads=0), "threads=0"),
        (lambda edges: tc.total_triangles(edges, engine="gpu"), "unknown engine"),
        (lambda edges: tc.total_triangles(edges, source="nope"), "no column 'nope'"),
        (lambda edges: tc.total_triangles(edges, vertices=["a"]), "holds text"),
        (lambda edges: tc.total_triangles(edges.astype({"dst": str})), "holds text"),
        (lambda edges: tc.total_triangles(edges / 2, colors=3), "not a whole number"),
        (lambda edges: tc.total_triangles(edges.astype("M8[s]")), "cast them to strings"),
        (lambda edges: tc.edge_triangles(edges, column="dst"), "already is a column"),
        (lambda edges: tc.list_triangles(edges, method="matrix"), "cannot list"),
        (lambda edges: tc.triangle_count(edges, [1, 77]).compute(), "start_list has 77"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(tc.InputError, match=message):
        call(spread(frame_of(PAPER_EXAMPLE)))


def test_cuda_engine_without_a_gpu_does_not_fall_back():
    with pytest.raises(tc.EngineError, match="cannot run"):
        tc.total_triangles(spread(frame_of(PAPER_EXAMPLE)), engine="cuda")
