import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._frames import memory, triangles
from tests.support import oracle
from tests.support.frames import edge_frame, host
from tests.support.graphs import PAPER_EXAMPLE, clique, random_rows


def rows_of(frame):
    assert list(frame.columns) == ["a", "b", "c"]
    return list(host(frame).itertuples(index=False, name=None))


def expected(rows):
    return sorted(tuple(sorted(triangle)) for triangle in oracle.triangles(rows))


@pytest.mark.smoke
def test_the_papers_example(engine):
    edges = edge_frame(engine, PAPER_EXAMPLE)
    listed = tc.list_triangles(edges)
    assert type(listed) is type(edges)
    assert sorted(rows_of(listed)) == [(0, 1, 5), (0, 4, 5), (3, 4, 5)]


@pytest.mark.parametrize(
    ("dtype", "name"),
    [
        ("int64", lambda v: -(2**62) + v * 2**55),
        ("int8", lambda v: 40 - v),
        ("uint64", lambda v: 2**64 - 1 - v),
        ("Int32", lambda v: v),
        ("float64", float),
        ("str", lambda v: f"v{v}"),
    ],
)
def test_ids_come_back_as_given(engine, dtype, name):
    for seed in range(4):
        rows = [(name(u), name(v)) for u, v in random_rows(seed, largest=30)]
        listed = tc.list_triangles(edge_frame(engine, rows, dtype))
        assert sorted(rows_of(listed)) == expected(rows)
        assert set(host(listed).dtypes) == {pd.Series(dtype=dtype).dtype}


def test_categorical_ids(engine):
    dtype = pd.CategoricalDtype(list("pqrs"))
    listed = tc.list_triangles(edge_frame(engine, list(map(tuple, ["pq", "rq", "rp"])), dtype))
    assert rows_of(listed) == [("p", "q", "r")]
    assert host(listed)["a"].dtype == dtype


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_other_kinds_of_frame(library):
    module = pytest.importorskip(library)
    make = module.DataFrame if library == "polars" else module.table
    for x, y, z in ([1, 2, 3], "xyz"):
        listed = tc.list_triangles(make({"src": [x, y, z], "dst": [y, z, x]}))
        assert listed.equals(make({"a": [x], "b": [y], "c": [z]}))


def test_nodes_that_have_no_order():
    graph = nx.complete_graph([1, "two", (3,)])
    assert rows_of(tc.list_triangles(graph)) == [(1, "two", (3,))]


@pytest.mark.parametrize("dtype", ["int64", "str"])
def test_the_order_is_the_same_on_every_engine_and_thread_count(gpu, dtype):
    rows = clique(80) + random_rows(2)
    on_host, on_device = (edge_frame(engine, rows).astype(dtype) for engine in ("cpu", "cuda"))
    first = rows_of(tc.list_triangles(on_host, threads=1))
    assert rows_of(tc.list_triangles(on_host, threads=5)) == first
    assert rows_of(tc.list_triangles(on_device)) == first
    for edges, engine in ((on_host, "cuda"), (on_device, "cpu")):
        listed = tc.list_triangles(edges, engine=engine)
        assert type(listed) is type(edges)
        assert rows_of(listed) == first


@pytest.mark.parametrize("size", [1, 7, 220, 10**30])
def test_batches_are_bounded_and_add_up(engine, size):
    edges = edge_frame(engine, clique(12))  # An edge has 10 triangles.
    frames = list(tc.iter_triangles(edges, batch_size=size))
    assert [len(frame) for frame in frames] == [min(size, 220 - i) for i in range(0, 220, size)]
    assert [row for frame in frames for row in rows_of(frame)] == rows_of(tc.list_triangles(edges))


def test_batches_of_a_random_graph(engine):
    rows = random_rows(3)
    frames = list(tc.iter_triangles(edge_frame(engine, rows), batch_size=50))
    assert max(map(len, frames)) == 50
    assert sorted(row for frame in frames for row in rows_of(frame)) == expected(rows)


@pytest.mark.parametrize("rows", [[], [(1, 1)], [("a", "b"), ("b", "c")]])
def test_no_triangles(engine, rows):
    edges = edge_frame(engine, rows)
    assert rows_of(tc.list_triangles(edges)) == []
    assert [rows_of(frame) for frame in tc.iter_triangles(edges)] == [[]]


def test_an_iterator_is_checked_and_fixed_when_it_is_made():
    for size in (0, -1, 2.5, True, None):
        with pytest.raises(tc.InputError, match="batch_size"):
            tc.iter_triangles(clique(3), batch_size=size)
    with pytest.raises(tc.InputError, match="null"):
        tc.iter_triangles([(0, None)])
    edges = np.array(clique(3))
    frames = tc.iter_triangles(edges)
    edges[:] = 9
    assert rows_of(next(frames)) == [(0, 1, 2)]


@pytest.mark.parametrize("function", [tc.list_triangles, tc.iter_triangles])
def test_a_method_that_cannot_list_is_refused(function):
    with pytest.raises(tc.InputError, match="'matrix' cannot list triangles; choose 'subgraph'"):
        function(clique(3), method="matrix")


@pytest.mark.parametrize("dtype", ["int64", "str"])
def test_a_listing_that_cannot_fit_is_refused(engine, monkeypatch, dtype):
    monkeypatch.setattr(triangles, "memory_limit", lambda device: 2**20)
    edges = edge_frame(engine, clique(100)).astype(dtype)
    with pytest.raises(MemoryError, match=r"^listing 161,700 triangles .* MiB.*iter_triangles"):
        tc.list_triangles(edges)
    assert sum(map(len, tc.iter_triangles(edges, batch_size=40_000))) == 161_700


@pytest.mark.standins
def test_a_device_that_is_nearly_full(gpu):
    edges = edge_frame("cuda", clique(100))
    ballast = tc.list_triangles(edges)["a"].to_cupy().repeat(4)
    gpu.free_bytes = 2**20
    assert gpu.total_bytes > ballast.nbytes > 24 * 161_700
    with pytest.raises(MemoryError, match=r"161,700 triangles .* not free.*iter_triangles"):
        tc.list_triangles(edges)


@pytest.mark.standins
def test_device_data_stays_on_the_device(gpu):
    edges = edge_frame("cuda", clique(60)).astype("str")
    labels = tc.triangle_count(edges)
    gpu.reset()
    assert len(tc.list_triangles(edges, labels, (1711, 1711, None))) == 34_220
    assert gpu.elements_to_host < 30


def test_a_containers_limit_counts(tmp_path):
    for folder, limit in ((tmp_path / "pod", "1000"), (tmp_path / "pod" / "job", "max")):
        folder.mkdir()
        (folder / "memory.max").write_text(f"{limit}\n")
        (folder / "memory.stat").write_text("anon 300\nfile 600\n")
    (tmp_path / "membership").write_text("0::/pod/job\n")
    assert list(memory._container_room(tmp_path, tmp_path / "membership")) == [700]
    assert 0 < memory.memory_limit(False) < 2**50
