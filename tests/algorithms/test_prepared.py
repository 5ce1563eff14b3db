import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._engines import Engine
from tests.support import oracle
from tests.support.frames import by_vertex, edge_frame, host
from tests.support.graphs import PAPER_EXAMPLE, random_rows


@pytest.fixture
def jobs(monkeypatch, request):
    """The builds and the counts that calls have run, as "engine.job"."""
    asked = []

    def record(module, function, job):
        honest = getattr(module, function)
        monkeypatch.setattr(module, function, lambda *args: asked.append(job) or honest(*args))

    for name in ("cpu", "cuda") if "gpu" in request.fixturenames else ("cpu",):
        kernels = Engine(name).kernels
        record(kernels.build, "build", f"{name}.build")
        record(kernels.vertex_sums, "count_at_vertices", f"{name}.intersection")
        for function in ("edge_counts", "total"):
            record(kernels.intersection, function, f"{name}.intersection")
    return asked


def test_each_edge_comes_once_sorted_and_without_self_loops(engine):
    rows = random_rows(3)
    result = host(tc.edge_triangles(tc.prepare(edge_frame(engine, rows))))
    counts = {tuple(sorted(row)): n for row, n in zip(rows, oracle.row_counts(rows), strict=True)}
    expected = [[u, v, count] for (u, v), count in sorted(counts.items()) if u != v]
    assert list(result.columns) == ["src", "dst", "triangles"]
    assert result.to_numpy().tolist() == expected


def test_counts_are_reused_only_when_no_method_or_engine_is_named(engine, jobs):
    graph = tc.prepare(edge_frame(engine, PAPER_EXAMPLE))
    tc.edge_triangles(graph)
    counting = f"{engine}.intersection"
    jobs.clear()
    assert tc.total_triangles(graph) == 3
    tc.triangle_count(graph)
    assert counting not in jobs
    assert f"{engine}.build" not in jobs
    for options in ({"method": "intersection"}, {"engine": engine}):
        jobs.clear()
        assert tc.total_triangles(graph, **options) == 3
        assert counting in jobs
    jobs.clear()
    assert tc.cross_check(graph).ok
    assert counting in jobs


def test_changing_the_input_or_a_result_leaves_the_graph_alone():
    edges = np.array(PAPER_EXAMPLE)
    frame = pd.DataFrame(edges.copy())
    graphs = tc.prepare(edges), tc.prepare(frame)
    edges[:] = 0
    frame.iloc[:, :] = 0
    for graph in graphs:
        spoilt = tc.edge_triangles(graph)
        spoilt.loc[:, "triangles"] = 99
        assert by_vertex(tc.triangle_count(graph)) == oracle.vertex_counts(PAPER_EXAMPLE)
        assert tc.cross_check(graph).ok


def test_vertices_added_later_do_not_stay(engine):
    graph = tc.prepare(edge_frame(engine, PAPER_EXAMPLE), vertices=[10])
    assert len(tc.triangle_count(graph, vertices=[11])) == 9
    assert graph.vertex_count == len(tc.triangle_count(graph)) == 8


@pytest.mark.parametrize(("built", "counted"), [("cpu", "cuda"), ("cuda", "cpu")])
def test_a_graph_moves_to_the_engine_that_is_named(gpu, built, counted, jobs):
    rows = [(f"v{u}", f"v{v}") for u, v in random_rows(1)]
    graph = tc.prepare(edge_frame(built, rows))
    result = tc.triangle_count(graph, engine=counted)
    assert isinstance(result, pd.DataFrame) == (counted == "cpu")
    assert by_vertex(result) == oracle.vertex_counts(rows)
    assert f"{counted}.intersection" in jobs
    assert graph.engine == built


def test_it_shows_its_size_and_only_counts_that_it_has():
    graph = tc.prepare(PAPER_EXAMPLE)
    assert repr(graph) == "<PreparedGraph: 7 vertices, 10 edges, on the CPU engine>"
    tc.total_triangles(graph)
    assert "3 triangles" in repr(graph)
    assert "<td>10</td>" in graph._repr_html_()
