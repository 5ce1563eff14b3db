"""The package as a whole: its public names and its lazy import."""

import subprocess
import sys

import pytest

import cugraph_tc as tc

HEAVY = {"cudf", "cugraph", "cupy", "dask", "matplotlib", "numba"}


def modules_after(code):
    script = f"import sys, cugraph_tc as tc; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


@pytest.mark.smoke
def test_importing_loads_nothing_heavy():
    assert not modules_after("pass") & {*HEAVY, "numpy", "pandas"}
    assert not modules_after("from cugraph_tc import *") & HEAVY


def test_counting_on_the_cpu_loads_no_cuda_dask_or_plotting():
    loaded = modules_after("tc.clustering([(0, 1)])")
    assert loaded & {*HEAVY, "numba.cuda"} == {"numba"}


def test_the_public_names():
    """A released name stays for good, so adding one is a decision."""
    assert sorted(tc.__all__) == [
        *("CrossCheckReport", "EngineError", "InputError", "InputWarning", "PreparedGraph"),
        *("average_clustering", "clustering", "cross_check", "directed_triangles"),
        *("edge_triangles", "iter_triangles", "k_truss", "list_triangles", "plot", "prepare"),
        *("read_edgelist", "similarity", "to_cugraph"),
        *("total_triangles", "transitivity", "triad_census", "triangle_count", "trussness"),
    ]
