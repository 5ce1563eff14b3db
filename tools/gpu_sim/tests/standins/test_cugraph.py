"""The cuGraph stand-in counts as NetworkX does, and refuses what cuGraph refuses."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from tools.gpu_sim.standins import graph_math

pytestmark = pytest.mark.standins


def graph_of(rows, dtype="int64", kind="Graph", directed=False, **options):
    import cudf
    import cugraph

    graph = getattr(cugraph, kind)(directed=directed)
    frame = cudf.from_pandas(pd.DataFrame(rows, columns=["u", "v"]).astype(dtype))
    graph.from_cudf_edgelist(frame, "u", "v", **options)
    return graph


def counts_of(graph):
    import cugraph

    return cugraph.triangle_count(graph).to_pandas()


@pytest.mark.parametrize("dtype", ["int32", "int64", "str"])
def test_counts_equal_networkx(dtype, monkeypatch):
    monkeypatch.setattr(graph_math, "ROWS_PER_PRODUCT", 7)
    reference = nx.gnm_random_graph(40, 300, seed=1)
    rows = list(reference.edges)
    counts = counts_of(graph_of([*rows, *(row[::-1] for row in rows[:50]), (3, 3)], dtype))
    vertices = counts.vertex.astype("int64")
    assert dict(zip(vertices, counts.counts, strict=True)) == nx.triangles(reference)
    assert counts.counts.dtype == ("int64" if dtype == "int64" else "int32")
    assert not vertices.is_monotonic_increasing


def test_the_ways_out():
    graph = graph_of([(2, 1), (1, 2), (3, 3)], vertices=[1, 2, 3, 9])
    assert sorted(graph.view_edge_list().to_numpy().tolist()) == [[1, 2], [3, 3]]
    assert sorted(graph.decompress_to_edgelist().to_numpy().tolist()) == [[1, 2], [2, 1], [3, 3]]
    assert graph.nodes().to_numpy().tolist() == [1, 2, 3, 9]


def test_refusals():
    with pytest.raises(ValueError, match="undirected"):
        counts_of(graph_of([(0, 1)], directed=True))
    with pytest.raises(RuntimeError, match="multi"):
        counts_of(graph_of([(0, 1)], kind="MultiGraph"))
    with pytest.raises(RuntimeError, match="invalid vertex"):
        graph_of([(-1, 1)])
    with pytest.raises(RuntimeError, match="each vertex"):
        graph_of([(0, 1)], vertices=[0])
    with pytest.raises(RuntimeError, match="no internal id"):
        graph_of([("a", "b")], "str", vertices=["a", "b", "c"])


def test_a_repeated_edge_gets_the_mean_of_the_least_weight_in_each_direction():
    import cudf
    import cugraph

    rows = {"u": [0, 0, 1, 1], "v": [1, 1, 0, 0], "w": [5.0, 1.0, 4.0, 9.0]}
    graph = cugraph.Graph()
    graph.from_cudf_edgelist(cudf.DataFrame(rows), "u", "v", weight="w")
    assert graph.view_edge_list().to_numpy().tolist() == [[0, 1, 2.5]]


def test_a_graph_without_its_edge_list_has_no_nodes_but_still_decompresses():
    graph = graph_of([(0, 1)])
    graph.delete_edge_list()
    assert graph.nodes() is None
    assert len(graph.decompress_to_edgelist()) == 2


def test_jaccard_and_truss_equal_networkx():
    reference = nx.gnm_random_graph(30, 150, seed=2)
    tails, heads = np.array(reference.to_directed().edges).T
    expected = [
        score
        for *_, score in nx.jaccard_coefficient(reference, list(reference.to_directed().edges))
    ]
    assert graph_math.jaccard_scores(tails, heads, 30, tails, heads) == pytest.approx(expected)
    kept = set(zip(*graph_math.truss_edges(tails, heads, 30, 4), strict=True))
    assert kept == set(nx.k_truss(reference, 4).to_directed().edges)
    assert 0 < len(kept) < len(tails)
