"""When NetworkX turns to the backend, and its own tests run through it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from cugraph_tc._networkx import algorithms
from cugraph_tc._networkx.info import get_info

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")

FUNCTIONS = [name for name in get_info()["functions"] if hasattr(nx, name)]


@pytest.fixture
def reached(monkeypatch):
    """Give the backend priority, and list the graphs that its `clustering` receives."""
    graphs, clustering = [], algorithms.clustering

    def spy(graph, *args, **kwargs):
        graphs.append(graph)
        return clustering(graph, *args, **kwargs)

    monkeypatch.setattr(algorithms, "clustering", spy)
    with nx.config.backend_priority(algos=["cugraph_tc"]):
        yield graphs


def test_small_work_is_declined_unless_the_backend_is_named(reached):
    small, large = nx.karate_club_graph(), nx.gnm_random_graph(2000, 6000, seed=1)
    nx.clustering(small)
    nx.clustering(large, 0)
    nx.clustering(G=large, nodes=[0, 1])
    assert not reached
    nx.clustering(small, 0, backend="cugraph_tc")
    assert nx.clustering(large) == nx.clustering(large, backend="networkx")
    assert [graph.original for graph in reached] == [small, large]


def test_networkx_takes_over_a_declined_call(reached):
    graph = nx.gnm_random_graph(500, 6000, seed=1)
    graph.add_edge(0, 1, weight=-3)
    expected = nx.clustering(graph, range(50), "weight", backend="networkx")
    assert nx.clustering(graph, iter(range(50)), "weight") == expected
    assert len(reached) == 1


def test_importing_networkx_and_declining_load_nothing_heavy():
    script = """
import sys, networkx as nx
assert "cugraph_tc" in nx.triangles.backends
print(*sorted(name for name in sys.modules if name.startswith("cugraph_tc")))
nx.config.backend_priority = ["cugraph_tc"]
nx.triangles(nx.complete_graph(4))
assert "cugraph_tc._networkx.interface" in sys.modules
assert not {"numba", "pandas", "pyarrow", "cupy"} & set(sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.split() == ["cugraph_tc", "cugraph_tc._networkx", "cugraph_tc._networkx.info"]


def test_networkxs_own_tests_pass_through_the_backend(tmp_path, record_property):
    report = tmp_path / "calls.json"
    names = "test_cluster", "test_core", "test_link_prediction", "test_triads"
    modules = [f"networkx.algorithms.tests.{name}" for name in names]
    environment = os.environ | {
        "NETWORKX_TEST_BACKEND": "cugraph_tc",
        "NETWORKX_FALLBACK_TO_NX": "True",  # For the generators that build the tests' graphs.
        "PYTHONPATH": str(Path(__file__).parents[2]),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTEST_ADDOPTS": "",
        "BACKEND_CALLS_REPORT": str(report),
    }
    plugins = ["-p", "tests.networkx_backend.call_counter", "-p", "no:cacheprovider"]
    chosen = "test_cluster or truss or test_link_prediction or triadic_census"
    selection = ["--pyargs", *modules, "-k", chosen]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *plugins, *selection],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    calls = json.loads(report.read_text())
    record_property("backend_calls", calls)
    print(run.stdout.splitlines()[-1], calls)
    assert sorted(calls["answered"]) == sorted(FUNCTIONS)
    assert sum(calls["answered"].values()) > 80
    assert all("signed" in test for test in calls["declined"])
