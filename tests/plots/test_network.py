import networkx as nx
import pytest

import cugraph_tc as tc
from cugraph_tc import plot
from tests.support.frames import edge_frame
from tests.support.graphs import clique

KITE = [("a", "b"), ("b", "c"), ("c", "a"), ("b", "$d^$"), ("$d^$", "c"), ("$d^$", "e")]


def drawn_edges(ax):
    """Read back from the picture: the value of each line, by the names at its ends."""
    names = {tuple(text.get_position()): text.get_text() for text in ax.texts}
    drawn = []
    for lines in ax.collections[:-1]:
        segments = lines.get_segments()
        values = [0] * len(segments) if lines.get_array() is None else lines.get_array().tolist()
        for segment, value in zip(segments, values, strict=True):
            drawn.append((*sorted(names[tuple(end)] for end in segment), value))
    return sorted(drawn)


def test_each_edge_is_drawn_once_by_its_count(engine, ax):
    rows = [*KITE, ("c", "b"), ("z", "z"), ("p", "q")]
    assert plot.network(tc.edge_triangles(edge_frame(engine, rows)), ax) is ax
    assert drawn_edges(ax) == [
        ("$d^$", "b", 1),
        ("$d^$", "c", 1),
        ("$d^$", "e", 0),
        ("a", "b", 1),
        ("a", "c", 1),
        ("b", "c", 2),
        ("p", "q", 0),
    ]


def test_a_neighbourhood_keeps_the_counts_of_the_whole_graph(engine, ax):
    edges = tc.edge_triangles(edge_frame(engine, KITE), column="$n^$")
    plot.network(edges, ax, around="$d^$", column="$n^$")
    assert drawn_edges(ax) == [("$d^$", "b", 1), ("$d^$", "c", 1), ("$d^$", "e", 0), ("b", "c", 2)]
    assert ax.get_title() == "Around $d^$"


def test_a_hub_keeps_its_strongest_neighbours_and_says_so(engine, ax, monkeypatch):
    monkeypatch.setattr("cugraph_tc._plots.sketch.MOST_NEIGHBOURS", 3)
    rows = [(0, leaf) for leaf in range(4, 1001)] + clique(4)
    plot.network(tc.trussness(edge_frame(engine, rows)), ax, around=0, column="trussness")
    assert drawn_edges(ax) == [(str(u), str(v), 4) for u, v in clique(4)]
    assert ax.get_title() == "Around 0: 3 of 1,000 neighbours"


def test_any_networkx_node_may_be_the_centre(ax):
    plot.network(tc.edge_triangles(nx.triangular_lattice_graph(2, 2)), ax, around=(0, 0))
    assert ax.get_title() == "Around (0, 0)"


def test_a_vertex_with_only_a_self_loop_stands_alone(ax):
    plot.network(tc.edge_triangles([(1, 2), (3, 3)]), ax, around=3)
    assert [text.get_text() for text in ax.texts] == ["3"]


def test_too_large_a_graph_and_an_unknown_vertex_are_refused(ax):
    edges = tc.edge_triangles(nx.path_graph(1000))
    with pytest.raises(tc.InputError, match=r"1,000 vertices .* around="):
        plot.network(edges, ax)
    with pytest.raises(tc.InputError, match="around=-1 is not a vertex"):
        plot.network(edges, ax, around=-1)
