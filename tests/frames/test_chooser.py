"""Which columns hold the ids: the right ones or a refusal, and the first two where they fit."""

import re
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import cugraph_tc as tc
from cugraph_tc._frames.chooser import Sample, choose_id_columns, glance, sample_rows
from cugraph_tc._frames.frame_ids import choose_in_frame
from cugraph_tc._frames.kinds import kind_of
from tests.frames.tables import DECOYS, ID_STYLES, KINDS, MISLEADING, Maker, with_decoys
from tests.support import oracle
from tests.support.frames import host, on

pytestmark = pytest.mark.filterwarnings("error::cugraph_tc.InputWarning")

# Two triangles on the edge (1, 3), and a tail.
U, V = [1, 2, 3, 3, 4, 4], [2, 3, 1, 4, 1, 5]
KEYS = [f"t{row}" for row in range(6)]
DAYS = pd.date_range("2024-01-01", periods=6)


def names(ids):
    return [f"n{i}" for i in ids]


def chosen(frame, **keywords):
    choice = choose_in_frame(frame, kind_of(frame), None, None, **keywords)
    return choice.source, choice.destination


def total_or_refusal(frame):
    with warnings.catch_warnings(action="ignore", category=tc.InputWarning):
        try:
            return tc.total_triangles(frame)
        except tc.InputError as error:
            assert "source=" in str(error)
            return None


@pytest.mark.smoke
@pytest.mark.parametrize("build", [pd.DataFrame, pa.table, pl.DataFrame])
def test_a_leading_key(build, engine):
    columns = {"txn_id": KEYS[:3], "payer": list("abc"), "payee": list("bca")}
    frame = on(engine, build(columns)) if build is pd.DataFrame else build(columns)
    assert host(tc.edge_triangles(frame, engine=engine))["triangles"].tolist() == [1, 1, 1]


@pytest.mark.parametrize("kind", KINDS)
def test_the_layouts_that_people_have(kind):
    for seed, (style, rows) in enumerate([("dense", 60), ("sparse", 400), ("text", 12)]):
        frame, ids = KINDS[kind](Maker.of(seed, rows, style))
        assert chosen(frame) == ids, (style, rows)


@pytest.mark.parametrize("kind", MISLEADING)
def test_misleading_layouts_are_read_rightly_or_the_refusal_has_the_cure(kind):
    for seed, (style, rows) in enumerate([("dense", 78), ("text", 78), ("dense", 20_000)]):
        frame, ids = MISLEADING[kind](Maker.of(seed, rows, style))
        try:
            offered = [tuple(frame.columns[at] for at in chosen(frame))]
        except tc.InputError as error:
            offered = re.findall(r"source='(.*?)', destination='(.*?)'", str(error))
        assert tuple(frame.columns[at] for at in ids) in offered, (style, rows)


def test_the_shortcut_for_large_tables_finds_the_same_columns(monkeypatch):
    settled, obvious_pair = [], glance.obvious_pair

    def recorded(table):
        settled.append(obvious_pair(table))
        return settled[-1]

    monkeypatch.setattr(glance, "obvious_pair", recorded)
    monkeypatch.setattr(glance, "FEWEST_ROWS", 0)
    for seed, make in enumerate(KINDS.values()):
        frame, ids = make(Maker.of(seed, 2048, ("dense", "sparse", "text")[seed % 3], 700))
        assert chosen(frame) == ids, list(frame)
    assert sum(pair is not None for pair in settled) > len(KINDS) / 3


@pytest.mark.parametrize("first_id", [0, 1])
@pytest.mark.parametrize("first_row", [0, 1])
def test_row_numbers_in_a_small_untitled_table(first_row, first_id):
    for graph in (nx.complete_graph(3), nx.diamond_graph(), nx.house_graph(), nx.bull_graph()):
        frame = pd.DataFrame(graph.edges, columns=["b", "c"]) + first_id
        frame.insert(0, "a", frame.index + first_row)
        assert total_or_refusal(frame) in (sum(nx.triangles(graph).values()) // 3, None)


@pytest.mark.parametrize(
    "graph",
    [
        nx.random_labeled_tree(300, seed=0),
        nx.bfs_tree(nx.balanced_tree(3, 4), 0).reverse(),
        nx.star_graph(40),
        nx.grid_2d_graph(9, 9),
        nx.complete_bipartite_graph(8, 9),
        nx.bipartite.random_graph(200, 60, 0.05, seed=0),
    ],
    ids=["tree", "parents", "star", "grid", "complete bipartite", "bipartite"],
)
def test_a_weighted_list_without_triangles_gets_no_refusal_and_no_note(graph):
    edges = np.array(nx.convert_node_labels_to_integers(graph).edges).T
    maker = Maker(np.random.default_rng(0), edges, "dense")
    for decoy in ("count", "stars", "percent", "constant", "counter", "epoch", "amount"):
        frame = pd.DataFrame(dict(enumerate([*edges, *DECOYS[decoy](maker)])))
        for table in (frame, frame.set_axis(["source", "target", "x"], axis=1)):
            assert choose_in_frame(table, kind_of(table), None, None) == (0, 1, None), decoy


@pytest.mark.parametrize("style", ID_STYLES)
def test_among_shuffled_decoys_the_count_is_right_or_refused(style):
    refusals = 0
    for seed in range(60):
        maker = Maker.of(seed, (150, 400, 3000)[seed // 4 % 3], style)
        frame, _, decoys = with_decoys(maker)
        total = total_or_refusal(frame.add_prefix("column ") if seed % 2 else frame)
        expected = sum(oracle.vertex_counts(maker.ends.T.tolist()).values()) // 3
        assert total in (expected, None), (seed, decoys)
        refusals += total is None
    assert refusals <= 9


@pytest.mark.parametrize("style", ID_STYLES)
def test_the_first_two_columns_stay_the_ids_whatever_follows(style):
    for seed in range(80):
        maker = Maker.of(seed, (4, 10, 40, 300, 3000)[seed % 5], style, loops=seed % 7 == 0)
        frame, ids, decoys = with_decoys(maker, shuffle=False)
        assert choose_in_frame(frame, kind_of(frame), None, None) == (*ids, None), (seed, decoys)


@pytest.mark.parametrize(
    "graph",
    [nx.karate_club_graph(), nx.path_graph(30), nx.complete_graph(4), nx.wheel_graph(9)],
    ids=["karate", "path", "complete", "wheel"],
)
def test_small_weights_are_not_taken_for_ids(graph):
    rng = np.random.default_rng(0)
    for highest in (2, 5, 9, 30):
        frame = pd.DataFrame(graph.edges).assign(x=rng.integers(1, highest + 1, graph.size()))
        assert chosen(frame) == (0, 1)


@pytest.mark.parametrize("decoy", ["ratings", "ages of others", "amount", "years", "currencies"])
def test_a_bipartite_table_gives_zero_and_says_why(decoy):
    maker = Maker.of(0, 5000, "text")
    columns = [maker.labels("u", 900), maker.labels("f", 300), *DECOYS[decoy](maker)]
    with pytest.warns(tc.InputWarning, match="0 and 1 share no value.*bipartite") as caught:
        assert tc.total_triangles(pd.DataFrame(dict(enumerate(columns)))) == 0
    assert caught[0].filename == __file__


def test_one_shared_value_outside_the_sample_is_found():
    frame = pd.DataFrame({"p": np.arange(9000) % 50, "q": 100 + np.arange(9000) % 70, "r": 0.5})
    unsampled = np.setdiff1d(np.arange(9000), sample_rows(9000))[0]
    frame.loc[unsampled, ["p", "q"]] = 0, 10
    for table in (frame, frame.astype({"p": str, "q": str})):
        assert tc.total_triangles(table) == 7


def test_a_choice_by_values_is_announced():
    frame = pd.DataFrame({"k": KEYS, "p": names(U), "q": names(V)})
    with pytest.warns(tc.InputWarning, match="'p' and 'q' are read as the ids, by their values"):
        assert tc.total_triangles(frame) == 2


def test_users_and_items_with_the_same_numbers_are_pointed_out():
    with pytest.warns(tc.InputWarning, match="name different things"):
        assert tc.total_triangles(pd.DataFrame({"userId": U, "movieId": V, "rating": 3.5})) == 2


def test_two_graphs_in_one_table_are_refused_and_the_cure_works():
    other = {"r": names([6, 7, 8, 6, 9, 9]), "s": names([7, 8, 6, 9, 7, 8])}
    frame = pd.DataFrame({"when": DAYS, "key": KEYS, "p": names(U), "q": names(V), **other})
    with pytest.raises(tc.InputError, match="more than one pair") as caught:
        tc.total_triangles(frame)
    assert "source='p', destination='q'" in str(caught.value)
    assert "source='r', destination='s'" in str(caught.value)
    assert tc.total_triangles(frame, source="r", destination="s") == 4


def indexed_frames():
    frame = pd.DataFrame({"src": U, "dst": V, "amount": [3, 1, 2, 2, 1, 3]})
    neutral = frame.set_axis(["p", "q", "amount"], axis=1)
    yield frame.groupby(["src", "dst"]).agg(n=("amount", "size"), total=("amount", "sum"))
    yield neutral.groupby(["p", "q"]).agg(n=("amount", "size"), most=("amount", "max"))
    yield neutral.set_index(["p", "q"]).rename_axis([None, None])
    yield frame.set_index("src")
    yield neutral.set_index("p")
    yield neutral.set_index(pd.Index(KEYS, name="txn"))
    yield neutral.set_index([pd.Index([1] * 6, name="batch"), pd.Index(range(6), name="row")])


@pytest.mark.parametrize("frame", [*indexed_frames()], ids=lambda frame: str(frame.index.names))
def test_ids_in_the_index_or_beside_it(engine, frame):
    warnings.filterwarnings("ignore", ".*by their values")
    result = host(tc.edge_triangles(on(engine, frame)))
    assert result.drop(columns="triangles").equals(frame)
    assert sorted(result["triangles"]) == [0, 1, 1, 1, 1, 2]
    if engine == "cpu":
        assert tc.total_triangles(pa.table(frame)) == 2


def test_a_level_of_the_index_can_be_named():
    frame = pd.DataFrame({"p": U, "x": 0, "y": 1, "q": V}).set_index("p")
    assert tc.total_triangles(frame, source="p", destination="q") == 2


@pytest.mark.parametrize(
    ("call", "keyword"),
    [(tc.edge_triangles, "by"), (tc.edge_triangles, "time"), (tc.clustering, "weight")],
)
def test_a_column_with_another_use_is_no_id(call, keyword):
    frame = pd.DataFrame({"x": [2, 3, 1, 4, 1, 5], "p": U, "q": V})
    named = call(frame, **{keyword: "x"}, source="p", destination="q")
    assert call(frame, **{keyword: "x"}).equals(named)


def matrices():
    for size in (3, 5, 12, 300):
        graph = nx.gnp_random_graph(size, 0.6, seed=size, directed=size % 2)
        cells = nx.to_numpy_array(graph) * np.random.default_rng(0).integers(1, 9, (size, size))
        labels = names(range(size))
        yield pd.DataFrame(cells)
        yield pd.DataFrame(cells.astype(int), labels, labels)
        yield pd.DataFrame(cells, labels, labels).reset_index()
    yield nx.to_pandas_adjacency(nx.karate_club_graph())
    yield pd.crosstab(pd.Series(U + V), pd.Series(V + U))


@pytest.mark.parametrize("frame", [*matrices()], ids=lambda frame: str(frame.shape))
def test_a_matrix_is_not_an_edge_list(frame):
    for table in (frame, pa.table(frame.rename(columns=str))):
        with pytest.raises(tc.InputError, match=r"adjacency matrix.*sparse"):
            tc.total_triangles(table)


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 1, 5), (1, 2, 6), (2, 0, 7)],
        [(0, 1, 1), (1, 2, 1), (2, 0, 1)],
        [(0, 1, 1), (1, 2, 1), (0, 2, 0)],
        [(1, 2, 3), (2, 3, 1), (3, 1, 2)],
        [(0, 1, 1, 9), (1, 2, 1, 9), (2, 0, 1, 9), (2, 3, 1, 9)],
        [(10, 20, None), (20, 30, None), (30, 10, None)],
    ],
)
def test_a_square_edge_list_is_not_a_matrix(rows):
    assert tc.total_triangles(pd.DataFrame(rows)) == 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([U, V], "transpose"),
        ([[1, 2, 3, 4], [2, 1, 3, None], [3, 1, 2, None], [4, 1, None, None]], "adjacency list"),
    ],
)
def test_other_layouts_are_named(rows, message):
    with pytest.raises(tc.InputError, match=message):
        tc.total_triangles(pd.DataFrame(rows))


def test_ids_may_be_dates_or_be_called_id():
    dates = pd.DataFrame({"source": DAYS[U], "target": DAYS[V], "n": range(6), "note": KEYS})
    assert tc.total_triangles(dates) == 2
    tree = pd.DataFrame({"id": [2, 3, 4, 5], "boss": [1, 1, 2, 2], "name": list("abcd")})
    assert chosen(tree) == (0, 1)


@pytest.mark.parametrize(
    ("titles", "named"),
    [
        (["p", "q"], {}),
        (["k", "src", "dst"], {}),
        (list("kpq"), {"source": "p", "destination": "q"}),
    ],
)
def test_no_value_is_read_where_there_is_no_doubt(titles, named):
    choice = choose_id_columns(titles, lambda: pytest.fail("sampled"), **named)
    assert choice == (len(titles) - 2, len(titles) - 1, None)


def test_text_cells_give_the_answer_of_typed_ones():
    for seed in range(20):
        frame, _, _ = with_decoys(Maker.of(seed, 200, "sparse"))
        cells = [list(map(str, frame[title])) for title in frame]
        choice = choose_id_columns(list(frame), lambda cells=cells: Sample(cells.__getitem__, 200))
        assert choice[:2] == chosen(frame)
