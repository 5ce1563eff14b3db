"""The cross-check's reference is cuGraph's count, with or without the `cugraph` package."""

import sys

import numpy as np
import pytest

import cugraph_tc as tc
from cugraph_tc._frames import to_cugraph

pytestmark = [pytest.mark.standins, pytest.mark.smoke]

# Two triangles on the edge (1, 2), with a repeat, a reversed row and a self-loop. 4 has no edge.
ROWS = [(0, 1), (1, 2), (2, 0), (1, 3), (3, 2), (0, 1), (2, 1), (3, 3), (3, 5)]


@pytest.fixture(params=["cugraph", "pylibcugraph"])
def library(request, gpu):
    if request.param == "pylibcugraph":
        sys.modules["cugraph"] = None  # The `gpu` fixture puts it back.
    return request.param


def test_counts_by_vertex(library):
    import cupy

    source, destination = (cupy.asarray(end) for end in np.array(ROWS, "uint32").T)
    assert to_cugraph.has_reference()
    assert to_cugraph.recoded_counts(source, destination, 6).tolist() == [1, 2, 2, 1, 0, 0]


def test_the_cross_check_names_the_library(library):
    import cupy

    report = tc.cross_check(cupy.asarray(ROWS), method="intersection")
    assert (report.ok, report.triangles) == (True, 2)
    assert report.reference.startswith(f"{library}.triangle_count (cuGraph 26.")


def test_there_is_no_reference_without_a_library_or_a_gpu(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys.modules["cupy"].cuda, "is_available", lambda: False)
        assert not to_cugraph.has_reference()
    sys.modules["cugraph"] = sys.modules["pylibcugraph"] = None
    assert not to_cugraph.has_reference()
