"""A GPU machine whose cuDF is broken or old still counts, and says why it uses the CPU."""

import sys
import warnings

import pandas as pd
import pytest

import cugraph_tc as tc

pytestmark = [pytest.mark.standins, pytest.mark.smoke]


@pytest.fixture
def edge_file(tmp_path):
    (tmp_path / "edges.csv").write_text("src,dst\n0,1\n1,2\n2,0\n2,3\n")
    return tmp_path / "edges.csv"


@pytest.fixture(params=["fails to import", "too old"])
def fault(request, gpu, monkeypatch, tmp_path):
    """Damage cuDF, and give the words that must name the damage."""
    if request.param == "too old":
        monkeypatch.setattr(sys.modules["cudf"], "__version__", "25.12.00")
        return r"cuDF 25\.12\.00 is too old.*26\.02"
    (tmp_path / "cudf.py").write_text("raise AttributeError('numba has no such name')")
    monkeypatch.syspath_prepend(tmp_path)
    del sys.modules["cudf"]
    return "cuDF fails to import .AttributeError: numba has no such name"


def test_auto_reads_a_file_onto_the_cpu_with_a_note(fault, edge_file):
    with pytest.warns(tc.InputWarning, match=fault):
        result = tc.edge_triangles(edge_file)
    assert type(result) is pd.DataFrame
    assert result["triangles"].tolist() == [1, 1, 1, 0]


def test_work_that_needs_the_gpu_is_refused(fault, edge_file):
    import cupy

    with pytest.raises(tc.EngineError, match=fault):
        tc.total_triangles(edge_file, engine="cuda")
    with pytest.raises(tc.EngineError, match=fault):
        tc.total_triangles(cupy.asarray([(0, 1)]))


def test_work_on_the_cpu_gets_no_note(fault, edge_file, monkeypatch):
    with warnings.catch_warnings(action="error"):
        assert tc.total_triangles(edge_file, engine="cpu") == 1
        assert tc.total_triangles([(0, 1), (1, 2), (2, 0)]) == 1
        monkeypatch.setattr(sys.modules["cupy"].cuda, "is_available", lambda: False)
        assert tc.total_triangles(edge_file) == 1


@pytest.mark.parametrize("version", ["26.02.00", "26.2.1", "26.10.00", "27.02.00a123"])
def test_supported_and_later_releases_are_used(version, edge_file, monkeypatch):
    import cudf

    monkeypatch.setattr(cudf, "__version__", version)
    assert isinstance(tc.read_edgelist(edge_file), cudf.DataFrame)
