"""The central path on the GPU: file, cuDF, cuGraph, our kernels, and cuGraph's own count."""

import importlib

import pandas as pd
import pytest

import cugraph_tc as tc
from tests.support import oracle
from tests.support.frames import by_vertex, edge_frame, host
from tests.support.graphs import PAPER_EXAMPLE, random_rows


@pytest.mark.smoke
@pytest.mark.parametrize("name", [int, "v{}".format], ids=["integers", "strings"])
def test_the_central_path(gpu, tmp_path, name):
    cudf, cugraph = map(importlib.import_module, ("cudf", "cugraph"))
    rows = [(name(u), name(v)) for u, v in random_rows(2)]
    path = tmp_path / "edges.csv"
    path.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in rows))

    edges = tc.read_edgelist(path)
    assert isinstance(edges, cudf.DataFrame)
    graph = tc.to_cugraph(edges)
    assert isinstance(graph, cugraph.Graph)
    assert not graph.is_directed()
    result = tc.edge_triangles(graph)
    assert isinstance(result["triangles"], cudf.Series)

    ends = host(result).melt("triangles", value_name="vertex")
    halved = (ends.groupby("vertex")["triangles"].sum() / 2).to_dict()
    theirs = by_vertex(cugraph.triangle_count(graph))
    assert {vertex: halved.get(vertex, 0) for vertex in theirs} == theirs
    assert theirs == by_vertex(tc.triangle_count(graph)) == oracle.vertex_counts(rows)
    assert tc.cross_check(graph).ok


@pytest.mark.standins
@pytest.mark.parametrize("name", [int, "v{}".format, (10**15).__mul__])
def test_no_edge_data_touches_the_host(gpu, name):
    frame = edge_frame("cuda", [(name(u), name(v)) for u, v in random_rows(1, largest=200)])
    assert len(frame) > 500
    for data in (frame, tc.to_cugraph(frame)):
        for call in (tc.edge_triangles, tc.triangle_count, tc.total_triangles, tc.to_cugraph):
            gpu.reset()
            call(data)
            assert gpu.launches
            assert gpu.elements_to_host + gpu.elements_to_device < 40


def test_counting_on_the_callers_stream(gpu):
    rows = [(f"v{u}", f"v{v}") for u, v in random_rows(1)]
    frame = edge_frame("cuda", rows)
    with importlib.import_module("cupy").cuda.Stream(non_blocking=True) as stream:
        result = tc.edge_triangles(frame)
    assert host(result)["triangles"].tolist() == oracle.row_counts(rows)
    if gpu:
        assert {launch.stream for launch in gpu.launches} == {stream.ptr}


def test_isolated_vertices_and_weights_reach_cugraph(gpu):
    frame = pd.DataFrame(PAPER_EXAMPLE).astype("uint8").assign(cost=range(1, 11))
    graph = tc.to_cugraph(frame, "cost", vertices=[40])
    assert host(graph.nodes()).tolist() == [*range(7), 40]
    assert sorted(host(graph.view_edge_list())["weight"]) == list(range(1, 11))
    assert by_vertex(tc.triangle_count(graph))[40] == 0


def test_categories_reach_cugraph_as_their_values(gpu):
    frame = edge_frame("cuda", [("x", "y"), ("y", "z"), ("z", "x")], "category")
    assert host(tc.to_cugraph(frame).nodes()).tolist() == ["x", "y", "z"]


@pytest.mark.parametrize(
    ("rows", "options", "named"),
    [
        ([(0, -1)], {}, "the id -1"),
        ([(0, 2**63)], {}, f"the id {2**63}"),
        ([(b"a", b"b")], {}, "the id b'a'"),
        ([("a", "b")], {"vertices": ["alone"]}, "the isolated vertex 'alone'"),
    ],
)
def test_ids_that_cugraph_cannot_hold_are_refused_by_name(gpu, rows, options, named):
    with pytest.raises(tc.InputError, match=f"cuGraph cannot hold {named}"):
        tc.to_cugraph(rows, **options)
