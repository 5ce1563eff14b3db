import sys
from xml.etree import ElementTree

import networkx as nx
import pytest

import cugraph_tc as tc
from cugraph_tc._cli import main
from cugraph_tc._execution.local import open_local_graph
from cugraph_tc._plots.overview import check_overview, write_overview
from tests.support.frames import edge_frame
from tests.support.graphs import clique
from tests.support.s3 import storage_flags

matplotlib = pytest.importorskip("matplotlib")


def texts_of(rows, engine, path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        write_overview(open_local_graph(edge_frame(engine, rows), {}).part, path)
    return {" ".join(text.split()) for text in ElementTree.parse(path).getroot().itertext()}


def test_a_small_graph_is_drawn_whole_and_its_ids_stay_text(tmp_path):
    rows = [("$x^$", "<b>&"), ("<b>&", "a\x01b"), ("a\x01b", "$x^$"), ("<b>&", "$x^$")]
    texts = texts_of(rows, "cpu", tmp_path / "graph.svg")
    assert {"vertices: 3 edges: 3 triangles: 1", "The graph", "$x^$", "<b>&", "a b"} <= texts


def test_a_large_graph_shows_the_vertex_with_most_triangles(engine, tmp_path):
    rows = [*nx.star_graph(500).edges, *clique(4, first=600), *clique(3, first=603)]
    texts = texts_of(rows, engine, tmp_path / "graph.svg")
    assert {"Around 603", "innermost: 6 edges at k = 4"} <= texts


def test_a_dense_graph_is_sampled_and_thinned_and_says_so(tmp_path):
    texts = " ".join(texts_of(clique(160), "cpu", tmp_path / "graph.svg"))
    assert all(words in texts for words in ("40 of 159 neighbours", "even sample", "Thinned"))


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_format_follows_the_name_even_with_no_edges(tmp_path, name, start):
    write_overview(open_local_graph([], {}).part, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_command_draws_to_a_url(s3, bucket, s3_options, capsys):
    s3.pipe(f"{bucket}/in.txt", b"1 2\n2 3\n3 1\n")
    words = ["count", f"{bucket}/in.txt", *storage_flags(s3_options), "--plot"]
    assert main([*words, f"{bucket}/graph.png"]) == 0
    assert s3.cat(f"{bucket}/graph.png").startswith(b"\x89PNG")
    capsys.readouterr()
    assert main([*words, f"{bucket}-none/graph.png"]) == 2
    assert "no such file or bucket" in capsys.readouterr().err


def test_a_failure_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(figure, stream, **options):
        stream.write(b"half")
        raise OSError("disk full")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fail)
    (path := tmp_path / "a.png").write_bytes(b"old")
    with pytest.raises(OSError, match="disk full"):
        write_overview(open_local_graph(clique(3), {}).part, path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_what_would_fail_is_refused_beforehand(tmp_path, monkeypatch):
    with pytest.raises(tc.InputError, match=r"\.png, \.svg or \.pdf"):
        check_overview(tmp_path / "a.csv")
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(tc.EngineError, match="extra `plot`"):
        check_overview(tmp_path / "a.png")
