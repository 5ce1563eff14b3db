"""Published files, read and counted."""

import pytest

import cugraph_tc as tc
from cugraph_tc._io import read_graph_file
from tests.support.graphs import known_answers

LARGEST_ON_STANDINS = 20_000


@pytest.mark.parametrize("expected", known_answers(), ids=lambda row: row["file"])
def test_sizes_and_triangles(shared_graphs, expected):
    graph = tc.prepare(shared_graphs / expected["file"])
    found = len(tc.triangle_count(graph)), len(tc.edge_triangles(graph)), tc.total_triangles(graph)
    assert found == tuple(int(expected[key]) for key in ("vertices", "edges", "triangles"))


@pytest.mark.parametrize(
    "expected",
    [row for row in known_answers() if int(row["edges"]) < LARGEST_ON_STANDINS],
    ids=lambda row: row["file"],
)
def test_cudf_gets_the_same_frame(gpu, shared_graphs, expected):
    host, device = (
        read_graph_file(shared_graphs / expected["file"], on_device=side) for side in (False, True)
    )
    assert device.frame.to_pandas().equals(host.frame)
    assert device.declared_vertices == host.declared_vertices


def test_running_out_of_memory_points_to_dask(save, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("cugraph_tc._io.text.batches.parse_block", exhausted)
    with pytest.raises(MemoryError, match="Dask"):
        tc.read_edgelist(save("1 2\n"))
