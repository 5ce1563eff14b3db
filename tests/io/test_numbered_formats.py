"""Matrix Market and METIS, which declare their sizes."""

import random

import pytest
import scipy.io
import scipy.sparse

from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._io import read_graph_file
from tests.support.graph_files import pairs, random_metis

BANNER = "%%MatrixMarket matrix coordinate "
TWICE = [(1, 2), (1, 3), (2, 1), (2, 3), (3, 1), (3, 2)]


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("field", ["pattern", "integer", "real", "complex"])
def test_matrices_that_scipy_writes(tmp_path, field, symmetry):
    values = {"complex": [1j, 2, 3], "real": [0.5, 2, 3]}.get(field, [1, 2, 3])
    matrix = scipy.sparse.coo_array((values, ([1, 2, 2], [0, 0, 1])), shape=(5, 5))
    scipy.io.mmwrite(tmp_path / "a.mtx", matrix, field=field, symmetry=symmetry)
    graph = read_graph_file(tmp_path / "a.mtx", on_device=False)
    assert pairs(graph.frame) == [(2, 1), (3, 1), (3, 2)]
    assert graph.declared_vertices == range(1, 6)
    assert graph.frame.shape[1] == {"pattern": 2, "complex": 4}.get(field, 3)


@pytest.mark.parametrize(
    ("name", "text", "rows"),
    [
        ("a.txt", "%MatrixMarket matrix coordinate pattern symmetric \n2 2 1\n2 1\n", [(2, 1)]),
        ("a.mtx", "2 2 1\n2 1 0.5\n", [(2, 1)]),
        ("a.mtx", BANNER + "real general\n\n 2 2 1\n% late\n2 1 0\n", [(2, 1)]),
        ("a.mtx", BANNER + "real general\n2 2 0\n", []),
        ("a.graph", "4 3\n2 3\n1 3\n1 2\n\n\n\n", TWICE),
        ("a.graph", "9 3\n2 3\n1 3\n1 2", TWICE),
        ("a.graph", "3 3\n2 3\n3\n\n", [(1, 2), (1, 3), (2, 3)]),
        ("a.graph", "3 1\n\n3\n2\n", [(2, 3), (3, 2)]),
        ("a.graph", "2 3 100\n1 2 2\n1 1\n", [(1, 1), (1, 2), (1, 2), (2, 1), (2, 1)]),
    ],
)
def test_quirks(read, name, text, rows):
    assert pairs(read(text, name)) == rows


def test_metis_is_known_under_another_name(read):
    with pytest.warns(InputWarning, match="read as METIS"):
        assert pairs(read("3 2\n2\n1 3\n2\n")) == [(1, 2), (2, 1), (2, 3), (3, 2)]
    assert pairs(read("3 3\n2 3\n1 3\n1 2\n", file_format="metis")) == TWICE
    assert pairs(read("5 6\n6 7\n", "a.graph", file_format="edgelist")) == [(5, 6), (6, 7)]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.mtx", BANNER + "pattern general\n3 3 2\n1 2\n", "line 2: 2 entries .* after 1"),
        ("a.mtx", BANNER + "pattern general\n3 3 1\n1 2\n2 3\n", "line 4: more than the 1"),
        ("a.mtx", BANNER + "pattern general\n3 4 1\n1 2\n", "line 2: .*rectangular"),
        ("a.mtx", BANNER + "pattern general\n3 3 2\n1 2\n0 1\n", "line 4: the index '0'"),
        ("a.mtx", BANNER + "pattern general\n3 3 1\n1 4\n", "line 3: the index '4'"),
        ("a.mtx", BANNER + "pattern general\n3 3 1\n1 x\n", "line 3: the index 'x'"),
        ("a.mtx", BANNER + "real general\n30 30 2\n1 2 1\n3 1", "line 4: .*lacks the value"),
        ("a.mtx", BANNER + "pattern general\n1 2\n", "line 2: .*size line"),
        ("a.mtx", "%%MatrixMarket matrix array real general\n1 1\n5\n", "line 1: a dense"),
        ("a.mtx", "% kind: bipartite graph\n2 2 1\n1 2\n", "line 2: .*bipartite"),
        ("a.mtx", f"{10**12} {10**12} 0\n", "line 1: .*max_vertices="),
        ("a.graph", f"{10**12} 0\n", "line 1: .*max_vertices="),
        ("a.graph", "4 4\n2 3\n1 3\n", "line 1: 4 vertices .* after 2"),
        ("a.graph", "3 4\n2 3\n1 3\n1 2\n", "line 1: 4 edges .* 6 neighbours"),
        ("a.graph", "3 3\n2 3\n1 3\n1 1\n", "line 1: .*both its ends"),
        ("a.graph", "2 1\n2\n1\n\n1\n", "line 5: more than the 2"),
        ("a.graph", "2 1\n% x\n2\n0\n", "line 4: '0' is not a vertex"),
        ("a.graph", "2 1 1\n2 5\n1\n", "line 3: a weight"),
        ("a.graph", "src,dst\n1,2\n", "line 1: .*file_format='edgelist'"),
    ],
)
def test_refusals(read, name, text, message):
    with pytest.raises(InputError, match=f"{name}, {message}"):
        read(text, name)


def test_the_vertex_limit_is_adjustable(save):
    path = save(f"{10**12} {10**12} 0\n", "a.mtx")
    assert len(read_graph_file(path, on_device=False, max_vertices=10**12).declared_vertices) == (
        10**12
    )


def test_random_metis_files_read_back(save, small_blocks):
    for seed in range(100):
        data, rows, size = random_metis(random.Random(seed))
        graph = read_graph_file(save(data, "a.graph"), on_device=False)
        assert (pairs(graph.frame), graph.declared_vertices) == (rows, range(1, size + 1)), seed
        if "weight" in graph.frame:
            assert graph.frame["weight"].tolist() == [sum(row) for row in rows]
