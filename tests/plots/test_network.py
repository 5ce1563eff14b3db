import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.transforms import Bbox

import cugraph_tc as tc
from cugraph_tc import plot
from tests.support.frames import edge_frame, on
from tests.support.graphs import clique, random_rows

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


def names_at(ax):
    return {tuple(text.get_position()): text.get_text() for text in ax.texts}


def drawn_graph(ax):
    """The lines as a graph on the points at their ends, with each line's value."""
    graph = nx.Graph()
    for lines in ax.collections[:-1]:
        segments = lines.get_segments()
        values = [0] * len(segments) if lines.get_array() is None else lines.get_array()
        graph.add_weighted_edges_from(
            (tuple(start), tuple(end), value)
            for (start, end), value in zip(segments, values, strict=True)
        )
    return graph


def caption(ax):
    return " ".join(ax.get_xlabel().split())


def legend_of(ax):
    (legend,) = ax.artists
    entries = zip(legend.get_texts(), legend.legend_handles, strict=True)
    return {text.get_text(): handle.get_color() for text, handle in entries}


@pytest.mark.parametrize(
    ("call", "values"),
    [
        (tc.trussness, [3, 3, 2, 3, 3, 3]),
        (tc.similarity, [1 / 5, 1 / 5, 0, 1 / 4, 1 / 4, 1 / 2]),
        (lambda rows: tc.k_truss(rows, 3), [0] * 5),
    ],
)
def test_every_per_edge_result_is_drawn_with_no_keyword(engine, ax, call, values):
    plot.network(call(edge_frame(engine, KITE)), ax)
    assert [value for _, _, value in drawn_edges(ax)] == pytest.approx(values)


def test_any_numbers_are_drawn_and_repeats_show_their_highest(engine, ax):
    amounts = pd.array([1, 0, 7, -2.5, None], "Float64")
    rows = pd.DataFrame({"src": list("abbcc"), "dst": list("bcaad"), "amount": amounts})
    plot.network(on(engine, rows), ax, column="amount")
    assert drawn_edges(ax) == [("a", "b", 7), ("a", "c", -2.5), ("b", "c", 0), ("c", "d", 0)]
    assert caption(ax) == "Where rows repeat, the highest amount is drawn. Dashed: amount is null."


def test_text_gets_a_legend(engine, ax):
    rows = pd.DataFrame(KITE, columns=["src", "dst"]).assign(kind=["$x^$"] * 5 + ["card"])
    plot.network(on(engine, rows), ax, column="kind")
    assert legend_of(ax) == {"$x^$": "C0", "card": "C1"}
    _, sizes = np.unique(ax.collections[0].get_colors(), axis=0, return_counts=True)
    assert sorted(sizes) == [1, 5]


def test_times_get_a_bar_of_dates(ax):
    days = pd.date_range("1970-01-02", periods=6, tz="Asia/Tokyo")
    plot.network(pd.DataFrame(KITE, columns=["src", "dst"]).assign(day=days), ax, column="day")
    assert [value for _, _, value in drawn_edges(ax)] == [4, 5, 6, 1, 3, 2]


def test_arrows_point_as_the_rows_do(engine, ax):
    arcs = [("a", "b"), ("b", "c"), ("c", "a"), ("b", "a")]
    plot.network(tc.directed_triangles(edge_frame(engine, arcs)), ax)
    names, drawn, middles = names_at(ax), {}, set()
    for lines, heads in zip(ax.collections[:-1:2], ax.collections[1::2], strict=True):
        for path, *towards in zip(lines.get_segments(), heads.U, heads.V, strict=True):
            assert (path[-1] - path[0]) @ towards > 0
            ends = (min(names, key=lambda at: np.hypot(*(at - end))) for end in path[[0, -1]])
            drawn[tuple(map(names.get, ends))] = lines.get_array() is not None
            middles.add(tuple(path[len(path) // 2].round(6)))
    assert drawn == {arc: arc != ("b", "a") for arc in arcs}, "only b→a is on no cycle"
    assert len(middles) == 4, "an arc and its reverse lie apart"


@pytest.mark.parametrize("form", ["dict", "Series", "frame", "partition"])
def test_vertices_are_coloured_by_id(engine, ax, form):
    teams = pd.Series({"zz": "x", "c": "y", "a": "x", "b": "x"}, name="team")
    frame = teams.rename_axis("vertex").reset_index()
    numbered = pd.DataFrame({"partition": [5, 9, 5, 5], "vertex": teams.index})
    given = {"Series": teams, "frame": frame, "partition": numbered}
    colours = teams.to_dict() if form == "dict" else on(engine, given[form])
    plot.network(tc.edge_triangles(edge_frame(engine, KITE)), ax, vertex_color=colours)
    fills = {text.get_text(): text.get_bbox_patch().get_facecolor() for text in ax.texts}
    assert fills["a"] == fills["b"] != fills["c"] != fills["e"] == fills["$d^$"] != fills["a"]
    assert list(legend_of(ax)) == (
        ["5", "9", "none"] if form == "partition" else ["x", "y", "none"]
    )


def test_a_per_vertex_result_shades_the_vertices(engine, ax):
    rows = edge_frame(engine, KITE)
    plot.network(rows, ax, vertex_color=tc.clustering(rows))
    light = {text.get_text(): sum(text.get_bbox_patch().get_facecolor()) for text in ax.texts}
    assert light["a"] < light["b"] == light["c"] < light["$d^$"] < light["e"]
    assert ax.figure.axes[-1].get_ylabel() == "clustering"


def test_a_dense_graph_keeps_each_vertexs_highest_edges_and_says_so(engine, ax):
    rows = pd.DataFrame([*clique(20), *clique(20, 20), (0, 20)], columns=["src", "dst"])
    rows["weight"] = np.append(np.random.default_rng(1).permutation(380) + 2, 1)
    plot.network(on(engine, rows), ax, column="weight")
    drawn, whole = drawn_graph(ax), nx.from_pandas_edgelist(rows, "src", "dst", "weight")
    assert len(drawn) == 40 and len(drawn.edges) <= 150 and nx.is_connected(drawn)
    stated = f"Thinned to {len(drawn.edges)} of 381 edges (density 0.49): each vertex's top "
    assert caption(ax).startswith(stated)
    top = int(caption(ax).removeprefix(stated).split()[0])
    highest = [sorted(w for *_, w in whole.edges(v, "weight"))[-top:] for v in whole]
    assert {weight for *_, weight in drawn.edges(data="weight")} == {1}.union(*highest)


@pytest.mark.parametrize(("max_edges", "expected"), [(1, 24), (300, 300)])
def test_max_edges_thins_down_to_a_tree_or_not_at_all(ax, max_edges, expected):
    plot.network(tc.k_truss(clique(25), 25), ax, max_edges=max_edges)
    assert len(drawn_graph(ax).edges) == expected
    assert ("Thinned" in caption(ax)) == (expected < 300)


def test_a_large_graph_shows_the_vertices_on_its_highest_edges(engine, ax, monkeypatch):
    monkeypatch.setattr("cugraph_tc._plots.sketch.MOST_VERTICES", 7)
    rows = [*nx.path_graph(100).edges, *clique(4, first=50), *clique(3, first=70)]
    plot.network(tc.edge_triangles(edge_frame(engine, rows)), ax)
    assert sorted(names_at(ax).values()) == ["50", "51", "52", "53", "70", "71", "72"]
    assert caption(ax) == "7 of 100 vertices: those whose edges rank highest by triangles."


def test_edges_that_lie_apart_are_drawn_with_their_triangles(engine, ax, monkeypatch):
    monkeypatch.setattr("cugraph_tc._plots.sketch.MOST_VERTICES", 8)
    diamond = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]
    diamonds = [(first + u, first + v) for first in range(0, 40, 4) for u, v in diamond]
    plot.network(tc.edge_triangles(edge_frame(engine, [*diamonds, (0, 99)])), ax)
    assert [(int(u), int(v)) for u, v, _ in drawn_edges(ax)] == diamonds[:10]
    assert caption(ax).endswith("highest by triangles, with their triangles.")


def test_components_do_not_overlap(ax):
    sizes = [9, 5, 4, 3, 3, 2, 2, 2, 2, 2, 2]
    plot.network(nx.to_pandas_edgelist(nx.disjoint_union_all(map(nx.cycle_graph, sizes))), ax)
    ends = np.array(ax.collections[0].get_segments())
    parts = nx.connected_components(nx.Graph([tuple(map(tuple, line)) for line in ends]))
    boxes = [Bbox([np.min(list(part), axis=0), np.max(list(part), axis=0)]) for part in parts]
    assert len(boxes) == len(sizes)
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("seed", range(3))
def test_the_picture_does_not_depend_on_the_order_of_the_rows(ax, seed, monkeypatch):
    monkeypatch.setattr("cugraph_tc._plots.sketch.MOST_VERTICES", 12)
    rows, other = random_rows(seed), ax.figure.add_subplot()
    plot.network(tc.trussness(rows), ax, max_edges=20)
    plot.network(tc.trussness([(v, u) for u, v in rows[::-1]] + rows[:9]), other, max_edges=20)
    assert nx.utils.graphs_equal(drawn_graph(ax), drawn_graph(other))


TRIANGLE = [("a", "b", 1), ("a", "c", 1), ("b", "c", 1)]


@pytest.mark.parametrize(
    ("engine", "kind"), [("cpu", None), ("cuda", None), ("cpu", "pyarrow")], indirect=["engine"]
)
def test_the_columns_that_were_counted_on_are_drawn(engine, kind, ax):
    rows = pd.DataFrame({"src": [1, 2, 3], "dst": [2, 3, 4], "p": list("abc"), "q": list("bca")})
    rows = pytest.importorskip(kind).table(rows) if kind else on(engine, rows)
    plot.network(tc.edge_triangles(rows, source="p", destination="q"), ax)
    assert drawn_edges(ax) == TRIANGLE


def test_a_leading_key_is_no_id(ax):
    rows = pd.DataFrame({"txn": ["t1", "t2", "t3"], "payer": list("abc"), "payee": list("bca")})
    plot.network(tc.edge_triangles(rows), ax)
    assert drawn_edges(ax) == TRIANGLE


@pytest.mark.parametrize("prepared", [False, True])
def test_ids_of_several_columns(engine, ax, prepared):
    rows = pd.DataFrame({"a": list("xxy"), "b": [1, 2, 1], "c": list("xyx"), "d": [2, 1, 1]})
    rows, ids = on(engine, rows), {"source": ["a", "b"], "destination": ["c", "d"]}
    edges = (
        tc.edge_triangles(tc.prepare(rows, **ids)) if prepared else tc.edge_triangles(rows, **ids)
    )
    plot.network(edges, ax, around=("y", 1), vertex_color=tc.triangle_count(rows, **ids))
    assert drawn_edges(ax) == [("x/1", "x/2", 1), ("x/1", "y/1", 1), ("x/2", "y/1", 1)]


def test_groups_are_drawn_apart(engine, ax):
    rows = on(engine, pd.DataFrame({"src": list("abca"), "dst": list("bcab"), "m": [1, 1, 1, 2]}))
    edges = tc.edge_triangles(rows, by="m")
    with pytest.raises(tc.InputError, match=r"in 2 groups.*one group"):
        plot.network(edges, ax, around="a")
    plot.network(edges, ax, vertex_color=tc.triangle_count(rows, by="m"))
    first = [(f"{u} (1)", f"{v} (1)", 1) for u, v, _ in TRIANGLE]
    assert drawn_edges(ax) == sorted([*first, ("a (2)", "b (2)", 0)])
    fills = {text.get_text(): text.get_bbox_patch().get_facecolor() for text in ax.texts}
    assert fills["a (1)"] == fills["c (1)"] != fills["a (2)"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"column": "gone"}, "set column= to one of"),
        ({"max_edges": 0}, "whole number from 1"),
        ({"vertex_color": "red"}, "a dict, a Series"),
        ({"vertex_color": pd.DataFrame({"id": ["a"], "n": [1]})}, "frame of .'vertex'."),
    ],
)
def test_a_bad_keyword_is_refused_with_a_cure(ax, keywords, message):
    with pytest.raises(tc.InputError, match=message):
        plot.network(tc.edge_triangles(KITE), ax, **keywords)
