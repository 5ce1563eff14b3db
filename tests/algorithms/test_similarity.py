import itertools
import math
import random
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import cugraph_tc as tc
from tests.support import similarity_oracle
from tests.support.frames import edge_frame, host, on
from tests.support.graphs import PAPER_EXAMPLE, clique, random_rows

MEASURES = list(similarity_oracle.ZEROS)


def random_pairs(rows, seed, count=150):
    """Edges, strangers, a vertex with itself, and ids below, among and above the graph's."""
    rng, top = random.Random(seed), max(map(max, rows))
    strangers = [(rng.randint(-2, top + 3), rng.randint(-2, top + 3)) for _ in range(count)]
    return [*strangers, *rng.choices(rows, k=count // 3), (rows[0][0], rows[0][0])]


def assert_scores(result, rows, pairs, measures=MEASURES):
    result, expected = host(result), similarity_oracle.similarity(rows, pairs)
    for name in measures:
        assert result[name].dtype == ("int64" if name == "common_neighbors" else "float64")
        np.testing.assert_allclose(result[name], expected[name], rtol=1e-14, err_msg=name)


@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.smoke), 1, 2, 3, 6, 7])
def test_rows_and_pairs_agree_with_networkx(engine, seed):
    rows = random_rows(seed, largest=40)
    edges, pairs = edge_frame(engine, rows), random_pairs(rows, seed)
    assert_scores(tc.similarity(edges, measures="all"), rows, rows)
    assert_scores(tc.similarity(edges, edge_frame(engine, pairs), measures="all"), rows, pairs)


@pytest.mark.parametrize("name", MEASURES)
def test_each_measure_alone(engine, name):
    rows = random_rows(3, largest=20)
    for pairs in (None, random_pairs(rows, 0, 30)):
        result = tc.similarity(edge_frame(engine, rows), pairs, measures=name)
        assert list(result.columns) == ["src", "dst", name]
        assert_scores(result, rows, pairs or rows, [name])


def test_candidates_close_no_triangles_with_each_other(engine):
    result = tc.similarity(edge_frame(engine, [(0, 1), (2, 3)]), pairs=clique(4))
    assert host(result)["common_neighbors"].tolist() == [0] * 6


def test_rows_order_index_and_other_columns_are_kept(engine):
    edges = pd.DataFrame({"note": list("wxyz"), "payer": list("abcc"), "payee": list("bcad")})
    pairs = pd.DataFrame({"rank": [2, 1], "payee": ["d", "new"], "payer": ["a", "a"]}, index=[7, 3])
    named = {"source": "payer", "destination": "payee"}
    result = tc.similarity(on(engine, edges), on(engine, pairs), **named)
    assert type(result) is type(on(engine, pairs))
    expected = pairs.assign(common_neighbors=[1, 0], jaccard=[0.5, 0.0])
    pd.testing.assert_frame_equal(host(result), expected)

    edges.index = [5, 5, 1, 0]
    measures = ["overlap", "common_neighbors", "overlap"]
    result = tc.similarity(on(engine, edges), measures=measures, prefix="x_", **named)
    expected = edges.assign(x_overlap=[0.5, 0.5, 0.5, 0.0], x_common_neighbors=[1, 1, 1, 0])
    pd.testing.assert_frame_equal(host(result), expected)


def as_file(frame, path):
    frame.to_csv(path, index=False)
    return path


FORMS_OF_PAIRS = {
    "list": lambda frame, folder: list(frame.itertuples(index=False, name=None)),
    "iterator": lambda frame, folder: zip(frame["payer"], frame["payee"], strict=True),
    "array": lambda frame, folder: frame.to_numpy(),
    "other names": lambda frame, folder: frame,
    "index": lambda frame, folder: frame.set_index(["payer", "payee"]),
    "arrow": lambda frame, folder: pa.table(frame),
    "file": lambda frame, folder: as_file(frame, folder / "pairs.csv"),
}


@pytest.mark.parametrize("ids", [int, "n{}".format, lambda number: number * 10**15])
@pytest.mark.parametrize("form", FORMS_OF_PAIRS)
def test_forms_of_pairs(engine, form, ids, tmp_path):
    numbered = [(0, 2), (1, 3), (6, 4), (4, 99)]
    rows, pairs = ([(ids(u), ids(v)) for u, v in each] for each in (PAPER_EXAMPLE, numbered))
    given = FORMS_OF_PAIRS[form](pd.DataFrame(pairs, columns=["payer", "payee"]), tmp_path)
    result = tc.similarity(edge_frame(engine, rows), given, measures="all")
    assert isinstance(result, pa.Table) == (form == "arrow")
    assert_scores(result, rows, pairs)


def test_pairs_on_the_device_beside_a_graph_on_the_host(gpu):
    pairs = edge_frame("cuda", [(0, 2), (4, 99)])
    result = tc.similarity(edge_frame("cpu", PAPER_EXAMPLE), pairs, measures="all", engine="cuda")
    assert type(result) is type(pairs)
    assert_scores(result, PAPER_EXAMPLE, [(0, 2), (4, 99)])


@pytest.mark.parametrize("form", ["frame", "categories", "networkx"])
def test_a_file_of_pairs_is_read_as_text_beside_text_ids(engine, form, tmp_path):
    rows = [("007", "1"), ("1", "2"), ("7", "3"), ("3", "4")]
    edges = edge_frame(engine, rows, "category" if form == "categories" else None)
    (tmp_path / "pairs.txt").write_text("007 2\n007 4\n")
    graph = nx.Graph(rows) if form == "networkx" else edges
    result = tc.similarity(graph, tmp_path / "pairs.txt", measures="all", engine=engine)
    assert_scores(result, rows, [("007", "2"), ("007", "4")])


def test_networkxs_nodes_may_be_tuples():
    graph = nx.grid_2d_graph(3, 3)
    pairs = [*nx.non_edges(graph), ((0, 0), (9, 9))]
    assert_scores(tc.similarity(graph, pairs, measures="all"), graph.edges, pairs)


@pytest.mark.parametrize("in_file", [False, True])
def test_a_guess_at_the_pairs_columns_gives_advice_that_fits_pairs(in_file, tmp_path):
    def score(**columns):
        frame = pd.DataFrame(columns)
        pairs = as_file(frame, tmp_path / "pairs.csv") if in_file else frame
        return tc.similarity(PAPER_EXAMPLE, pairs, measures="all")

    cure = "name its id columns 'src' and 'dst'"
    with pytest.warns(tc.InputWarning, match=f"'p' and 'q' of pairs= are read .*{cure}"):
        result = score(p=[0] * 5, q=[1, 2, 3, 4, 5], r=[1, 0, 0, 1, 0])
    assert_scores(result, PAPER_EXAMPLE, [(0, friend) for friend in range(1, 6)])
    with pytest.raises(tc.InputError, match=f"not clear which of the columns .*{cure}"):
        score(**{f"c{turn}": np.roll(range(4), turn) for turn in range(4)})


@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.parametrize("ids", [int, "n{}".format])
@pytest.mark.parametrize("ends", ["user candidate", "first second", "user_id candidate_id"])
@pytest.mark.parametrize("extra", ["label", "pair_id", "k"])
def test_few_users_with_many_candidates_after_another_column(extra, ends, ids, in_file, tmp_path):
    """By their values, the labels and the users look more like an edge than the pairs do."""
    rows = [(ids(u), ids(v)) for u, v in random_rows(2, largest=30)]
    pairs = [(ids(at % 3), ids(3 + at)) for at in range(24)]
    frame = pd.DataFrame(pairs, columns=ends.split())
    frame.insert(0, extra, frame.index // 12 if extra == "label" else frame.index)
    given = as_file(frame, tmp_path / "pairs.csv") if in_file else frame
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert_scores(tc.similarity(rows, given, measures="all"), rows, pairs)
    assert len(caught) == (extra == "k")


def test_a_guess_that_no_title_backs_is_never_silent():
    pairs = pd.DataFrame({"p": [0, 1, 0, 1], "q": [1, 0, 2, 2], "r": [3, 4, 5, 6]})
    with pytest.warns(tc.InputWarning, match="of pairs= are read as the ids"):
        tc.similarity(PAPER_EXAMPLE, pairs)


def test_a_file_of_pairs_is_read_as_integers_beside_integer_ids(engine, tmp_path):
    edges, path = edge_frame(engine, PAPER_EXAMPLE), tmp_path / "pairs.txt"
    path.write_text("00 02\n0 2\n")
    assert_scores(tc.similarity(edges, path, measures="all"), PAPER_EXAMPLE, [(0, 2)] * 2)
    path.write_text("0 2\n0 new\n")
    with pytest.raises(tc.InputError, match=r"line 2: .*'new'") as caught:
        tc.similarity(edges, path)
    assert "id_type=" not in str(caught.value)


def test_user_and_candidate_head_a_file_of_names(tmp_path):
    rows, path = [("ann", "bob"), ("bob", "cat")], tmp_path / "pairs.csv"
    path.write_text("user,candidate\nann,cat\nann,eve\n")
    with pytest.warns(tc.InputWarning, match="'user candidate' is read as a header"):
        result = tc.similarity(rows, path, measures="all")
    assert_scores(result, rows, [("ann", "cat"), ("ann", "eve")])


def test_a_doubt_about_a_files_header_has_a_cure_that_works(tmp_path):
    rows, path = [("ann", "bob"), ("bob", "cat")], tmp_path / "pairs.csv"
    edges = pd.DataFrame(rows, columns=["foo", "bar"])
    path.write_text("ann,cat\n")
    with pytest.warns(tc.InputWarning, match="name its id columns 'foo' and 'bar'$") as caught:
        tc.similarity(edges, path)
    assert caught[0].filename == __file__ and "header=" not in str(caught[0].message)
    path.write_text("foo,bar\nann,cat\n")
    assert_scores(tc.similarity(edges, path, measures="all"), rows, [("ann", "cat")])


@pytest.mark.parametrize("ids", [int, "n{}".format, lambda number: 2**62 + number])
def test_a_few_pairs_take_no_pass_over_a_prepared_graphs_ids(ids, monkeypatch):
    rows = [(ids(u), ids(u + step)) for u in range(200) for step in (1, 2)]
    pairs = [(ids(u), ids(v)) for u, v in [(5, 8), (5, 999), (-1, 0), (5, 6), (5, 8)]]
    prepared = tc.prepare(rows)
    monkeypatch.delattr("cugraph_tc._frames.vertex_ids.VertexIds.find")
    for measures in (["resource_allocation"], MEASURES, MEASURES[::-1]):
        assert_scores(tc.similarity(prepared, pairs, measures=measures), rows, pairs, measures)


def test_a_graph_object_gives_each_edge_once():
    graph = nx.empty_graph(7)
    graph.add_edges_from(PAPER_EXAMPLE)
    result = tc.similarity(graph, measures="all")
    assert list(zip(result["src"], result["dst"], strict=True)) == PAPER_EXAMPLE
    assert_scores(result, PAPER_EXAMPLE, PAPER_EXAMPLE)


def test_a_prepared_graph_scores_one_set_of_pairs_after_another(engine):
    rows = random_rows(2, largest=30)
    prepared = tc.prepare(edge_frame(engine, rows))
    for seed in range(2):
        pairs = random_pairs(rows, seed, 40)
        assert_scores(tc.similarity(prepared, pairs, measures="all"), rows, pairs)


def test_no_pairs_and_no_edges(engine):
    nothing, edges = edge_frame(engine, []), edge_frame(engine, PAPER_EXAMPLE)
    assert_scores(tc.similarity(nothing, measures="all"), [], [])
    assert_scores(tc.similarity(edges, nothing, measures="all"), PAPER_EXAMPLE, [])
    assert_scores(
        tc.similarity(edge_frame(engine, [(1, 1)]), edges, measures="all"), [], PAPER_EXAMPLE
    )
    with pytest.warns(tc.InputWarning, match="none of the ids"):
        assert_scores(tc.similarity(nothing, edges, measures="all"), [], PAPER_EXAMPLE)


def test_a_warning_if_no_id_is_known(engine):
    with pytest.warns(tc.InputWarning, match="none of the ids") as caught:
        result = tc.similarity(edge_frame(engine, PAPER_EXAMPLE), [(100, 200)])
    assert caught[0].filename == __file__
    assert host(result)["jaccard"].tolist() == [0]


def test_each_group_is_its_own_graph(engine):
    graphs = {month: random_rows(seed, largest=20) for seed, month in enumerate(["may", "june"])}
    pairs = {month: random_pairs(graphs["may"], 1, 40) for month in ["june", "july", "may"]}

    def stacked(tables):
        frames = [edge_frame("cpu", rows).assign(month=month) for month, rows in tables.items()]
        return on(engine, pd.concat(frames, ignore_index=True).sample(frac=1, random_state=0))

    for scored, given in ((graphs, None), (pairs, stacked(pairs))):
        result = host(
            tc.similarity(stacked(graphs), given, by="month", measures="all")
        ).sort_index()
        for month, own in scored.items():
            assert_scores(result[result["month"] == month], graphs.get(month, []), own)


def test_ids_of_several_columns(engine):
    rows = random_rows(1, largest=20)
    pairs = random_pairs(rows, 0, 40)

    def split(rows):
        fields = [(f"bank {u % 3}", u // 3, f"bank {v % 3}", v // 3) for u, v in rows]
        return on(engine, pd.DataFrame(fields, columns=["bank", "payer", "to_bank", "payee"]))

    options = {"source": ["bank", "payer"], "destination": ["to_bank", "payee"], "measures": "all"}
    assert_scores(tc.similarity(split(rows), **options), rows, rows)
    assert_scores(tc.similarity(split(rows), split(pairs), **options), rows, pairs)
    listed = [[(f"bank {end % 3}", end // 3) for end in pair] for pair in pairs]
    assert_scores(tc.similarity(split(rows), listed, **options), rows, pairs)
    with pytest.raises(tc.InputError, match="ids have 2 columns, and pairs= has 0"):
        tc.similarity(split(rows), [(0, 1)], **options)


@pytest.mark.parametrize("ids", [lambda number: number - 7, "n{}".format])
def test_scores_made_slice_by_slice(monkeypatch, ids):
    monkeypatch.setattr("cugraph_tc._execution.entrywise.SLICE_ENTRIES", 7)
    numbered = [*random_rows(2, largest=30), (35, 35)]
    rows, pairs = (
        [(ids(u), ids(v)) for u, v in own] for own in (numbered, random_pairs(numbered, 0))
    )
    assert_scores(tc.similarity(rows, measures="all"), rows, rows)
    assert_scores(tc.similarity(rows, pairs, measures="all"), rows, pairs)


def test_scores_are_the_same_to_the_last_bit(monkeypatch):
    monkeypatch.setattr("cugraph_tc._engines.cpu.pool.LEAST_CHUNK_WORK", 4)
    rows = random_rows(2)
    edges = edge_frame("cpu", rows)
    expected = tc.similarity(edges, measures="all", threads=1)
    # Other ids put the vertices, and so the terms of each sum, in another order.
    for data in (edges, 1000 - edges):
        for pairs in (None, data):
            result = tc.similarity(data, pairs, measures="all", threads=5)
            pd.testing.assert_frame_equal(result[MEASURES], expected[MEASURES], check_exact=True)


@pytest.fixture
def scored_on_the_cpu():
    return tc.similarity(edge_frame("cpu", random_rows(2)), measures="all")


@pytest.mark.cuda
def test_the_engines_agree_to_the_last_bit(scored_on_the_cpu, request):
    request.getfixturevalue("gpu")
    edges = on("cuda", scored_on_the_cpu[["src", "dst"]])
    for pairs in (None, edges):
        result = host(tc.similarity(edges, pairs, measures="all"))
        pd.testing.assert_frame_equal(result, scored_on_the_cpu, check_exact=True)


def test_sums_are_precise_for_a_hub_and_over_many_terms():
    leaves = np.arange(2, 300_002)
    edges = pd.DataFrame({"src": np.repeat([0, 1], len(leaves)), "dst": np.tile(leaves, 2)})
    result = tc.similarity(edges, [(0, 1), (2, 3)], measures="all")
    assert result["resource_allocation"].tolist() == pytest.approx([150_000, 2 / 300_000], 1e-14, 0)
    expected = [300_000 / math.log(2), 2 / math.log(300_000)]
    assert result["adamic_adar"].tolist() == pytest.approx(expected, rel=1e-15, abs=0)


def test_a_published_graph(shared_graphs):
    edges = tc.read_edgelist(shared_graphs / "email-Eu-core.txt", engine="cpu")[["src", "dst"]]
    rows = list(edges.itertuples(index=False, name=None))
    assert_scores(tc.similarity(edges, measures="all")[::40], rows, rows[::40])
    pairs = random_pairs(rows, 0, 600)
    assert_scores(tc.similarity(edges, pairs, measures="all"), rows, pairs)


def test_agrees_with_cugraph_jaccard(gpu):
    """With a GPU this is the real cuGraph, which keeps self-loops in a neighbourhood."""
    import cugraph

    rows = [(u, v) for u, v in random_rows(2) if u != v]
    edges, graph = edge_frame("cuda", rows), cugraph.Graph()
    graph.from_cudf_edgelist(edges, "src", "dst")
    pairs = edge_frame("cuda", list(itertools.combinations(sorted(set().union(*rows)), 2)))
    theirs = host(cugraph.jaccard(graph, pairs.rename(columns={"src": "first", "dst": "second"})))
    theirs = theirs.rename(columns={"first": "src", "second": "dst"})
    for ours in (tc.similarity(graph, pairs), tc.similarity(graph)):
        both = host(ours).merge(theirs, on=["src", "dst"])
        assert len(both) == len(ours) > 0
        np.testing.assert_allclose(both["jaccard"], both["jaccard_coeff"], rtol=1e-6)  # float32


@pytest.mark.standins
def test_the_data_stays_on_the_device(gpu):
    edges = edge_frame("cuda", [(i, (i + step) % 1000) for i in range(1000) for step in (1, 2)])
    for pairs in (None, edges):
        gpu.reset()
        tc.similarity(edges, pairs, measures="all")
        assert gpu.launches and gpu.elements_to_host < 100 and gpu.elements_to_device < 100


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"measures": "jacard"}, "unknown measure 'jacard'; use 'all', .*'jaccard'"),
        ({"measures": ["cosine", 3]}, "unknown measure 3"),
        ({"measures": None}, "unknown measure None"),
        ({"measures": []}, "measures= is empty"),
        ({"prefix": None}, "prefix=None is not valid"),
        ({"measures": "cosine"}, "'cosine'.*prefix="),
        ({"pairs": pd.DataFrame({"src": [0], "dst": [1], "jaccard": [2]})}, "'jaccard'.*prefix="),
        ({"pairs": pd.DataFrame({"src": [0, None], "dst": [1, 2]})}, "pairs"),
        ({"pairs": [("0", "1")]}, "the graph holds numbers but .* pairs= holds text"),
        ({"pairs": "jaccard"}, "pass measures='jaccard' by name"),
        ({"pairs": [(0.5, 1.0)]}, "not a whole number; if pairs= is misread, name its id columns"),
        ({"pairs": (0, 1)}, "pairs= .*give each edge as a pair"),
        ({"pairs": nx.path_graph(2)}, "pairs= cannot be of the type Graph"),
        ({"pairs": [(0, 1)], "by": "cosine"}, "pairs= has no column 'cosine'"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(tc.InputError, match=message):
        tc.similarity(edge_frame("cpu", PAPER_EXAMPLE).assign(cosine=1), **arguments)
