"""The adapters recognise the real classes, and a machine with RAPIDS but no GPU still counts."""

import subprocess
import sys

import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._execution.opening import is_distributed
from cugraph_tc._frames.inputs import is_cugraph, lives_on_device
from cugraph_tc._frames.kinds import kind_of
from tests.rapids.real_packages import needs_cugraph

pytestmark = pytest.mark.rapids

TRIANGLE = pd.DataFrame({"src": [0, 1, 2, 2], "dst": [1, 2, 0, 3]})


def run(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_device_objects_are_recognised():
    import cudf
    import cupy
    from cupyx.scipy import sparse

    # Making any of these needs a driver; an instance with no contents has the same type.
    kinds = (cudf.Series, cudf.RangeIndex, cupy.ndarray, sparse.csr_matrix, sparse.coo_matrix)
    hollow = [kind.__new__(kind) for kind in kinds if kind is not cupy.ndarray]
    hollow.append(cupy.ndarray.__new__(cupy.ndarray, _no_init=True))
    for data in (cudf.DataFrame(), *hollow):
        assert lives_on_device(data), type(data)
    assert kind_of(cudf.DataFrame()).device


@needs_cugraph
def test_graphs_are_recognised():
    import cugraph

    for graph in (cugraph.Graph(), cugraph.MultiGraph()):
        assert lives_on_device(graph)
        assert is_cugraph(graph)


def test_host_objects_stay_on_the_host_beside_rapids():
    import cudf.pandas  # noqa: F401

    assert not lives_on_device(TRIANGLE)
    assert not kind_of(TRIANGLE).device


def test_distributed_frames_are_recognised():
    import dask_cudf

    assert is_distributed(object.__new__(dask_cudf.DataFrame))


@needs_cugraph
def test_distributed_graphs_are_recognised():
    import cugraph
    from cugraph.structure.graph_classes import simpleDistributedGraphImpl, simpleGraphImpl

    graph = cugraph.Graph()
    assert not is_distributed(graph)
    for kind in (simpleGraphImpl, simpleDistributedGraphImpl):
        graph._Impl = kind(graph.graph_properties)
        assert is_distributed(graph) == (kind is simpleDistributedGraphImpl)


@needs_cugraph
def test_an_unfilled_graph_is_named_as_the_cause(monkeypatch):
    import cugraph
    import cupy

    # Even asking for the stream needs a driver.
    monkeypatch.setattr(cupy.cuda, "get_current_stream", lambda: cupy.cuda.Stream.null)
    with pytest.raises(ValueError, match="not filled"):
        tc.total_triangles(cugraph.Graph(), engine="cpu")


def test_auto_picks_the_cpu_without_a_gpu(no_gpu, tmp_path):
    TRIANGLE.to_csv(tmp_path / "edges.csv", index=False)
    result = tc.edge_triangles(tmp_path / "edges.csv")
    assert type(result) is pd.DataFrame
    assert list(result.triangles) == [1, 1, 1, 0]
    assert tc.cross_check(TRIANGLE).ok


def test_what_needs_a_gpu_says_why_it_cannot_run(no_gpu):
    with pytest.raises(RuntimeError, match="no CUDA device"):
        tc.total_triangles(TRIANGLE, engine="cuda")
    with pytest.raises(RuntimeError, match="prepare"):
        tc.to_cugraph(TRIANGLE)


def test_host_data_loads_none_of_rapids():
    (loaded,) = run(
        "import sys, cugraph_tc as tc\n"
        "assert tc.total_triangles([(0, 1), (1, 2), (2, 0)]) == 1\n"
        "print([name for name in ('cudf', 'cugraph', 'cupy') if name in sys.modules])"
    )
    assert loaded == "[]"


PROXY_SCRIPT = """
import cudf.pandas
cudf.pandas.install()
import pandas as pd
import cugraph_tc as tc

for ids in ([0, 1, 2, 3], ["a", "b", "c", "d"]):
    edges = pd.DataFrame({"src": [ids[n] for n in (0, 1, 2, 2)], "dst": [*ids[1:3], *ids[::3]]})
    per_edge, per_vertex = tc.edge_triangles(edges), tc.triangle_count(edges, start_list=ids[2:])
    assert all(map(cudf.pandas.is_proxy_object, (edges, per_edge, per_vertex)))
    print(per_edge["triangles"].tolist(), per_vertex["counts"].tolist())
"""


def test_real_proxies_go_in_and_come_back():
    assert run(PROXY_SCRIPT) == ["[1, 1, 1, 0] [1, 0]"] * 2
