"""The package as a whole: its public names, its lazy import, and its conda environment."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

import cugraph_tc as tc

ROOT = Path(__file__).parents[1]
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
        *("average_clustering", "clustering", "cross_check", "edge_triangles", "iter_triangles"),
        *("k_truss", "list_triangles", "plot", "prepare", "read_edgelist", "to_cugraph"),
        *("total_triangles", "transitivity", "triangle_count", "trussness"),
    ]


def test_the_conda_environment_agrees_with_pyproject():
    config = tomllib.loads((ROOT / "pyproject.toml").read_text())
    extras = config["project"]["optional-dependencies"]
    wanted = [
        *config["project"]["dependencies"],
        *(requirement for extra in ("cu13", "dask", "plot") for requirement in extras[extra]),
        *config["dependency-groups"]["test"],
    ]

    def for_conda(requirement):
        bare = re.sub(r"\[.*\]|-cu13\b|-cuda13x", "", requirement)
        return re.sub(r"==(.*)\.\*", r"=\1", bare).replace("cuda-toolkit", "cuda-version")

    listed = yaml.safe_load((ROOT / "conda-env.yml").read_text())["dependencies"]
    assert set(listed) - {"python=3.12", "pip"} == set(map(for_conda, wanted))
