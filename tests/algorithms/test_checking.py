import numpy as np
import pytest

import cugraph_tc as tc
from cugraph_tc._algorithms import scipy_reference
from cugraph_tc._engines import METHODS, Engine
from tests.support import oracle
from tests.support.frames import edge_frame
from tests.support.graphs import PAPER_EXAMPLE, random_rows

# The pendant edge is the first of the oriented graph, as its leaf has the fewest rows.
NAMED = [("a", "b"), ("b", "c"), ("c", "a"), ("c", "<leaf>")]


def corrupt(monkeypatch, engine, method, change):
    module = Engine(engine).method(method)
    honest = module.edge_counts
    monkeypatch.setattr(module, "edge_counts", lambda *args: honest(*args) + change(args[0]))


def one_more_on_the_first_edge(graph):
    return (graph.xp.arange(graph.edge_count) == 0).astype("uint32")


@pytest.mark.smoke
def test_it_passes_and_names_its_reference(engine):
    report = tc.cross_check(edge_frame(engine, PAPER_EXAMPLE))
    assert report.ok
    assert report
    assert (report.triangles, report.methods, report.differences) == (3, METHODS, ())
    assert ("cugraph.triangle_count" if engine == "cuda" else "SciPy") in report.reference
    assert report.reference in str(report)


@pytest.mark.parametrize("method", METHODS)
def test_one_wrong_count_fails_and_is_placed(engine, method, monkeypatch):
    corrupt(monkeypatch, engine, method, one_more_on_the_first_edge)
    report = tc.cross_check(edge_frame(engine, NAMED))
    assert not report.ok
    assert not report
    assert "FAILED" in str(report)
    assert "edge ('<leaf>', 'c')" in str(report)
    assert f"vertex '<leaf>': {method} counts 0.5, the reference 0" in str(report)
    assert "&lt;leaf&gt;" in report._repr_html_()
    assert "<leaf>" not in report._repr_html_()


def test_a_fault_that_all_methods_share_fails_against_the_reference(engine, monkeypatch):
    for method in METHODS:
        corrupt(monkeypatch, engine, method, lambda graph: 2)
    report = tc.cross_check(edge_frame(engine, PAPER_EXAMPLE))
    assert report.differences[0].startswith("vertex ")
    assert "... and 2 more vertices" in report.differences


def test_ids_that_cugraph_cannot_hold_are_recoded(gpu):
    frame = edge_frame("cuda", [(u - 3, v - 3) for u, v in PAPER_EXAMPLE])
    assert tc.cross_check(frame, vertices=[-9]).ok


def test_host_data_meets_cugraph_unless_the_cpu_is_named(gpu):
    assert "cugraph" in tc.cross_check(PAPER_EXAMPLE).reference
    assert "SciPy" in tc.cross_check(PAPER_EXAMPLE, engine="cpu").reference


@pytest.mark.parametrize("seed", range(8))
def test_the_scipy_reference_in_small_blocks(seed, monkeypatch):
    monkeypatch.setattr(scipy_reference, "BLOCK_ENTRIES", 50)
    rows = random_rows(seed)
    source, destination = np.array(rows).T
    counts = scipy_reference.vertex_counts(source, destination, 200)
    assert counts.tolist() == [oracle.vertex_counts(rows).get(vertex, 0) for vertex in range(200)]
