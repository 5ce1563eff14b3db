"""Tables as people have them give the right graph, or a refusal that names the cause."""

import io
import random
import re
import sys
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._io import read_graph_file
from tests.support.graph_files import pairs

NUMBERED = nx.Graph(nx.karate_club_graph().edges)
NAMED = nx.Graph(nx.les_miserables_graph().edges)
both_graphs = pytest.mark.parametrize("graph", [NUMBERED, NAMED], ids=["numbers", "names"])


@pytest.fixture(autouse=True)
def _notes_are_fine(_no_unexpected_notes):
    warnings.simplefilter("ignore", InputWarning)


def tails(n):
    return {"tags": "\t#t" * (n % 4), "commas": ",fun" * (n % 3)}


def by_edge(graph, header, pattern):
    lines = [
        pattern.format(u=u, v=v, n=n, row=n + 1, w=n * 7 % 5 + 1, day=n % 19 + 10, **tails(n))
        for n, (u, v) in enumerate(graph.edges)
    ]
    return "\n".join([header, *lines] if header else lines) + "\n"


@both_graphs
@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("txn_id,payer,payee", "t{n},{u},{v}"),
        ("when,who,whom", "2020-01-{day},{u},{v}"),
        ("~id,~from,~to,~label", "{n},{u},{v},route"),
        (":START_ID(P),since:int,:END_ID(P)", "{u},20{day},{v}"),
        ("s,p,o", "{u},knows,{v}"),
        ("node1,node2", "{u},{v}"),
        ("name,friend", "{u},{v}"),
        ("u v", "{u} {v}"),
        ("0,1,2", "{u},{v},{w}.5"),
        ("a,b,memo", "{u},{v},moved from x to y"),
        ("", "{u}\t{v}\tfrom x to y"),
        ("", "{n},{u},{v}"),
        ("", "{u} {v} {w}"),
        ("", "{u} {v} {{'weight': {w}, 'kind': 'a b'}}"),
        ("", "{u} -> {v}"),
        ("", "{u}\t{v}\tretweet{tags}"),
        ("", "{u},{v},red;blue;green"),
        ("", "{u} {v} {w},5"),
        ("0,1,weight", "{u},{v},{w}"),
        ("| src | dst |\n|---|---|", "| {u} | {v} |"),
        ("V1 V2", "{row} {u} {v}"),
        ("Vertex 1,Vertex 2,Tweet,Type", "{u},{v},Hello,Tweet"),
        ("id,from,to,tags", "e{n},{u},{v},news{commas}"),
        ("", "2020-01-{day}\t{u}\t{v}{tags}"),
        ("src\tdst\ttags", "{u}\t{v}\t#s{tags}"),
    ],
)
def test_the_edges_are_found(read, graph, header, pattern):
    assert pairs(read(by_edge(graph, header, pattern))) == list(graph.edges)


@both_graphs
@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("{u}->{v}", "arrows"),
        ("{u} -- {v};", "arrows"),
        ("{v} <- {u}", "arrows"),
        ("({u!r}, {v!r})", "tuples"),
        ("edge({u},{v}).", "tuples"),
        ("<{u},{v}>", "tuples"),
        ("{u}-{v},{w}", "both ends of an edge in one cell"),
        ("Mr {u} Mr {v} {{}}", "names with blanks"),
    ],
)
def test_rows_that_are_not_cells_are_refused(read, graph, pattern, message):
    with pytest.raises(InputError, match=message):
        read(by_edge(graph, "", pattern))


@both_graphs
@pytest.mark.parametrize(
    ("after_vertex", "between"), [("\t", ","), ("\t", " "), (": ", " "), (",", ";"), (" ", " ")]
)
@pytest.mark.parametrize("id_type", ["auto", "text"])
def test_adjacency_lists_are_refused(read, graph, after_vertex, between, id_type):
    text = "".join(f"{u}{after_vertex}{between.join(map(str, graph[u]))}\n" for u in graph)
    with pytest.raises(InputError, match="adjacency list"):
        read(text, id_type=id_type)


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("", "{u}\t{others}"),
        ("", "{u}\t{degree}\t{others}"),
        ("source,target,kind", "{u},{others},x"),
        (",node,friends", "{n},{u},{others}"),
        ("id,from,to", "{n},{u},{others}\n{n},{u},{u}"),
    ],
)
def test_lists_of_full_names_in_any_column_are_refused(read, header, pattern):
    graph = nx.relabel_nodes(NAMED, "{0} de {0}".format)
    lines = [
        pattern.format(n=n, u=u, degree=len(graph[u]), others=";".join(graph[u]))
        for n, u in enumerate(graph)
    ]
    with pytest.raises(InputError, match="adjacency list"):
        read("\n".join([header, *lines]))


LARGE = nx.relabel_nodes(nx.gnm_random_graph(3000, 9000, seed=1), "user{}".format)


@pytest.mark.parametrize("graph", [NUMBERED, NAMED, LARGE], ids=["numbers", "names", "large"])
def test_the_cure_for_an_adjacency_list_works(tmp_path, graph):
    nx.write_adjlist(graph, path := tmp_path / "graph.txt")
    with pytest.raises(InputError, match=r"networkx\.read_adjlist") as caught:
        tc.total_triangles(path, engine="cpu")
    assert "file_format" not in str(caught.value)
    total = tc.total_triangles(nx.read_adjlist(path), engine="cpu")
    assert total == sum(nx.triangles(graph).values()) // 3


def test_groups_of_numbered_vertices_are_no_edges(read):
    groups = sorted(map(sorted, nx.find_cliques(NUMBERED)))
    with pytest.raises(InputError, match="go on with more vertices"):
        read("".join(" ".join(map(str, group)) + "\n" for group in groups))
    times = "".join(f"{u} {v}{f' {10**9 + v}' * (v % 5)}\n" for u, v in NUMBERED.edges)
    assert pairs(read(times)) == list(NUMBERED.edges)


def test_overruling_a_refusal_gets_a_note(read):
    with pytest.warns(InputWarning, match="as asked, though .* adjacency list"):
        assert len(read("a\tb,c\nb\ta,c\nc\ta,b\n", file_format="edgelist", header=False)) == 3


@both_graphs
def test_lists_over_several_lines_are_refused(read, graph):
    with pytest.raises(InputError, match="read_multiline_adjlist"):
        read("\n".join(nx.generate_multiline_adjlist(graph)))
    with pytest.raises(InputError, match="LGL"):
        read("".join(f"# {u}\n" + "".join(f"{v} 1\n" for v in graph[u]) for u in graph))


@pytest.mark.parametrize("labels", [True, False])
def test_a_matrix_or_a_transposed_list_is_refused(read, labels):
    weights = np.random.default_rng(0).integers(1, 9, (34, 34))
    matrix = (nx.to_pandas_adjacency(NUMBERED) * weights).astype(int)
    with pytest.raises(InputError, match="adjacency matrix"):
        read(matrix.to_csv(index=labels, header=labels))
    with pytest.raises(InputError, match="adjacency matrix"):
        read(matrix.rename(columns=str).to_parquet(index=labels))
    with pytest.raises(InputError, match="transpose"):
        read(pd.DataFrame(list(NUMBERED.edges)).T.to_csv(index=labels, header=labels))


def test_a_transposed_list_without_early_triangles_is_refused(read):
    with pytest.raises(InputError, match="transpose"):
        read(pd.DataFrame(np.arange(1000).reshape(2, -1)).to_csv(index=False, header=False))


def test_a_missing_id_is_no_vertex(read, small_blocks):
    quoted = '"from","to","w"\n' + '"Ada","NA",NA\n' * 300
    assert pairs(read(quoted)) == [("Ada", "NA")] * 300
    with pytest.raises(InputError, match=r"line 302: .*R's missing value"):
        read(quoted + '"Bo",NA,1\n')
    with pytest.raises(InputError, match=r"line 2: .*missing value.*id_type='text'"):
        read("1,2\n3,NULL\n")
    assert pairs(read("1,2\n3,NULL\n", id_type="text")) == [("1", "2"), ("3", "NULL")]


def test_a_long_row_keeps_its_cells_but_hides_no_vertex(read, small_blocks):
    frame = read("1\t2\trt\n2\t3\trt\t#a\t#b\n3\t1\tre\n")
    assert frame["column_3"].fillna("").tolist() == ["", "#a\t#b", ""]
    top = "".join(f"a{n},b{n}{',tag' * (n % 2)}\n" for n in range(200))
    with pytest.raises(InputError, match="go on with more vertices"):
        read(top + "".join(f"c{n},a{n},b{n}\n" for n in range(200)))
    with pytest.raises(InputError, match="4 cells where 3"):
        read("name,src,dst\nx,1,2\nSmith, J,2,3\nJones, K,3,1\n")


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1 2 3\n2 3\n3 1 2\n", [(1, 2), (2, 3), (3, 1)]),
        ("src,dst\na,b\nb,c,a\n", [("a", "b"), ("b", "c")]),
    ],
)
def test_the_cure_for_long_rows_works(read, text, rows):
    with pytest.raises(InputError, match="file_format='edgelist'"):
        read(text)
    assert pairs(read(text, file_format="edgelist")) == rows


def decoyed(seed):
    rng = random.Random(seed)
    rows = list(nx.gnm_random_graph(rng.choice([40, 700]), rng.choice([150, 3000]), seed).edges)
    label = rng.choice([int, "v{}".format])
    columns = [[label(row[end]) for row in rows] for end in (0, 1)]
    decoys = [
        list(range(len(rows))),
        [f"2021-03-{rng.randint(10, 28)}" for _ in rows],
        [rng.choice(["call", "text"]) for _ in rows],
        [rng.randint(1, 5) for _ in rows],
        [rng.random() for _ in rows],
    ]
    columns += rng.sample(decoys, rng.randint(1, 4))
    rng.shuffle(columns)
    return pd.DataFrame(dict(zip(["p", "k", "m", "r", "f", "g"], columns, strict=False))), rows


@pytest.mark.parametrize("seed", range(12))
def test_one_answer_as_text_as_parquet_and_as_a_frame(save, seed):
    frame, rows = decoyed(seed)
    answers = set()
    for data in (frame, save(frame.to_csv(index=False)), save(frame.to_parquet(), "g.parquet")):
        try:
            answers.add(tc.total_triangles(data, engine="cpu"))
        except InputError as error:
            answers.add(re.search(r"choose with.*", str(error))[0])
    (answer,) = answers
    assert isinstance(answer, str) or answer == sum(nx.triangles(nx.Graph(rows)).values()) // 3


@pytest.mark.parametrize("name", ["plain.csv", "packed.csv.gz", "wide.txt"])
def test_a_large_file_is_sampled_all_over(tmp_path, monkeypatch, name):
    monkeypatch.setattr("cugraph_tc._io.text.sample._READ_WHOLE_BYTES", 1000)
    ends = np.random.default_rng(0).integers(0, 5000, (2, 20_000))
    # At the top, the sorted ids look like a type and the row numbers like ids.
    frame = pd.DataFrame({"p": range(20_000), "q": np.sort(ends[0]), "r": ends[1]})
    frame.to_csv(tmp_path / name, index=False, encoding="utf-16" if "wide" in name else None)
    assert read_graph_file(tmp_path / name, on_device=False).id_names == ("q", "r")


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_ids_of_several_columns_and_groups(save, engine, form):
    frame = pd.DataFrame(
        {
            "version": ["1.1", "1.1", "1.1", "1.10"],
            "bank": [1, 1, 2, 1],
            "payer": ["a", "b", "a", "a"],
            "to_bank": [1, 2, 1, 1],
            "payee": ["b", "a", "a", "b"],
            "memo": "x",
        }
    )
    path = save(frame.to_csv(index=False) if form == "csv" else frame.to_parquet())
    ids = {"source": ["bank", "payer"], "destination": ["to_bank", "payee"]}
    counts = tc.edge_triangles(path, by="version", engine=engine, **ids)
    counts = counts.to_pandas() if engine == "cuda" else counts
    assert counts["triangles"].tolist() == [1, 1, 1, 0]
    assert counts[frame.columns].to_dict("list") == frame.to_dict("list")
    file = read_graph_file(path, on_device=False, columns=(), group_keys=["version"], **ids)
    assert list(file.frame) == ["bank", "payer", "to_bank", "payee", "version"]


def test_a_missing_column_lists_them_all(save):
    with pytest.raises(InputError, match=r"no column 'moth'.*'month'"):
        tc.total_triangles(save("src,dst,month\n1,2,3\n"), by="moth", engine="cpu")


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
@both_graphs
def test_graph_languages_keep_isolated_vertices(save, graph, write):
    graph = nx.Graph(graph)
    graph.add_node(99 if 0 in graph else "Nobody")
    nx.set_edge_attributes(graph, 0.5, "weight")
    write(graph, data := io.BytesIO())
    path = save(data.getvalue(), "download")
    counts = tc.triangle_count(path, engine="cpu")
    assert dict(zip(counts["vertex"], counts["counts"], strict=True)) == nx.triangles(graph)
    assert set(tc.read_edgelist(path, engine="cpu")["weight"]) == {0.5}


def test_quirks_of_published_gml_and_pajek(read):
    nodes = 'node [ id 1 label "x" ] node [ id 2 label "x" ]'
    assert pairs(read(f"graph [ {nodes} {'edge [ source 1 target 2 ] ' * 2}]")) == [(1, 2)] * 2
    pajek = '% by hand\n*Vertices 4\n1 "a b"\n*Arcs :1 "likes"\n1 2\n*Edgeslist\n3 1 2\n'
    assert set(pairs(read(pajek))) == {(1, 2), (3, 1), (3, 2), (1, 3), (2, 3)}
    with pytest.raises(InputError, match="max_vertices="):
        read(f"*Vertices {10**9}\n")


def test_a_graph_language_without_networkx(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(InputError, match="install networkx"):
        read("*Vertices 2\n*Edges\n1 2\n")


def test_quirks_of_published_xml(read):
    graph = nx.path_graph(2)
    licence = "<?xml version='1.0'?>\n" + "<!-- Some terms. -->\n" * 90
    assert pairs(read(licence + "\n".join(nx.generate_graphml(graph)))) == [(0, 1)]
    gexf = (
        '<gexf xmlns="http://www.gephi.org/gexf/1.1draft" xmlns:viz="http://gexf.net/1.3/viz">'
        '<graph><nodes><node id="0"><viz:color hex="#ff7700"/></node><node id="1"/></nodes>'
        '<edges><edge source="0" target="1"/></edges></graph></gexf>'
    )
    assert pairs(read(gexf)) == [(0, 1)]


@pytest.mark.parametrize(
    ("text", "undirected", "directed"),
    [
        ("%%MatrixMarket matrix coordinate pattern {}\n2 2 1\n2 1\n", "symmetric", "general"),
        ("% {} unweighted\n1 2\n2 3\n", "sym", "asym"),
        ("*Vertices 2\n*{}\n1 2\n", "Edges", "Arcs"),
        ("graph [ directed {} node [ id 1 ] edge [ source 1 target 1 ] ]", 0, 1),
    ],
)
def test_a_file_says_whether_its_edges_have_a_direction(save, engine, text, undirected, directed):
    for word in (undirected, directed):
        file = read_graph_file(save(text.format(word)), on_device=engine == "cuda")
        assert file.is_undirected == (word == undirected)


@pytest.mark.parametrize("column", [0, "0"])
def test_a_column_without_a_title_is_named_by_its_position(save, column):
    totals = tc.total_triangles(save("1 1 2\n1 2 3\n1 3 1\n2 1 2\n"), by=column, engine="cpu")
    assert totals.to_dict("list") == {column: [1, 2], "triangles": [1, 0]}
