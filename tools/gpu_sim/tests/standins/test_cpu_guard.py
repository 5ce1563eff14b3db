"""A CUDA call that borrows from the CPU engine fails its test."""

import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._engines import Engine
from tools.gpu_sim.cpu_guard import CpuEngineUsed

TRIANGLE = pd.DataFrame({"src": [0, 1, 2], "dst": [1, 2, 0]})


def test_fires_when_the_cuda_engine_falls_back(gpu, monkeypatch):
    cpu_kernels = Engine("cpu").kernels
    monkeypatch.setattr(Engine, "kernels", cpu_kernels)
    with pytest.raises(CpuEngineUsed, match="during the CUDA call"):
        tc.total_triangles(TRIANGLE, engine="cuda")


def test_a_test_may_compare_with_the_cpu_engine(gpu):
    assert tc.total_triangles(TRIANGLE, engine="cpu") == 1
    assert tc.total_triangles(TRIANGLE, engine="cuda") == 1
