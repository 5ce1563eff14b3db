"""Fixtures that decide what a test sees: a GPU, the stand-ins for one, or none."""

import os
import sys
from pathlib import Path

import pytest

from tools.gpu_sim.cpu_guard import cpu_engine_forbidden
from tools.gpu_sim.machine import has_compiler, has_gpu, has_rapids
from tools.gpu_sim.report import CudaReport

PTX_TESTS = Path(__file__).parent / "tools" / "gpu_sim" / "tests" / "ptx"
MARKERS = (
    "cuda: runs the CUDA engine; added to every test that uses the `gpu` fixture",
    "standins: makes sense only over the stand-ins, so it uses them even beside a GPU",
)


def pytest_addoption(parser):
    parser.addoption("--rapids", action="store_true", help="also run the tests marked rapids")
    parser.addoption(
        "--cuda-report",
        action="store_true",
        help="assemble and list every CUDA kernel; fail if one spills or was never launched",
    )


def pytest_configure(config):
    for marker in MARKERS:
        config.addinivalue_line("markers", marker)
    config.pluginmanager.register(CudaReport(config))


def _uses_gpu(item):
    engine = item.callspec.params.get("engine") if hasattr(item, "callspec") else None
    is_marked = item.get_closest_marker("standins") is not None
    return is_marked or engine == "cuda" or "gpu" in getattr(item, "fixturenames", ())


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if _uses_gpu(item) or PTX_TESTS in item.path.parents:
            item.add_marker("cuda")
    # Last, so that they check every call that the other tests made on the stand-ins.
    items.sort(key=lambda item: item.get_closest_marker("rapids") is not None)
    if not config.getoption("--rapids"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("rapids")])
        items[:] = [item for item in items if not item.get_closest_marker("rapids")]


def pytest_runtest_setup(item):
    if item.get_closest_marker("rapids") and not has_rapids():
        pytest.skip("RAPIDS is not installed")


@pytest.fixture
def gpu(request):
    """The real libraries if a GPU is usable, yielding None; else the stand-ins' recorder."""
    if has_gpu() and not request.node.get_closest_marker("standins"):
        with cpu_engine_forbidden():
            yield None
        return
    if not has_compiler():
        pytest.skip("numba-cuda is not installed")
    from tools.gpu_sim.standins import installed

    with installed() as recorder, cpu_engine_forbidden():
        yield recorder


@pytest.fixture(params=["cpu", "cuda"])
def engine(request):
    if request.param == "cuda":
        request.getfixturevalue("gpu")
    return request.param


@pytest.fixture
def no_gpu():
    """No usable GPU, in this process or its children, whatever the machine has."""
    with pytest.MonkeyPatch.context() as patch:
        if has_gpu():
            patch.setattr(sys.modules["cupy"].cuda, "is_available", lambda: False)
        patch.setenv("CUDA_VISIBLE_DEVICES", "")
        yield


@pytest.fixture(autouse=True)
def _gpu_only_on_request(request):
    request.getfixturevalue("gpu" if _uses_gpu(request.node) else "no_gpu")


@pytest.fixture(scope="session")
def shared_graphs():
    """The folder of published graphs, with their `expected.tsv`."""
    if not (folder := os.environ.get("CUGRAPH_TC_GRAPHS")):
        pytest.skip("CUGRAPH_TC_GRAPHS is not set")
    return Path(folder)
