"""Edge lists as people save them."""

import random
import warnings
from contextlib import ExitStack

import pytest

from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._io import read_graph_file
from cugraph_tc._io.options import JobColumns, ReadOptions
from cugraph_tc._io.planning import plan_read
from tests.support.graph_files import pairs, random_edge_list

NUMBERS = [(10, 20), (20, 30), (30, 10)]
NAMES = [("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Ann")]


@pytest.mark.parametrize(
    "text",
    [
        "10 20\n20 30\n30 10",
        "10,20\r20,30\r30,10\r",
        "\ufeff10\t20\r\n20\t30\r\n30\t10\r\n\x1a",
        "  10 \t 20\n20\t\t30 \n\n30 10\n",
        "10\t20\n20 30\n30\t10\n",
        "10, 20\n20, 30\n30, 10\n",
        "10\u00a0,20\n20,30\n30,10\n",
        '"10","20"\n"20","30"\n"30","10"\n',
        '10 , "20" \n20,30\n30,10\n',
        "10;20;0,5\n20;30;1,5\n30;10;2,5\n",
        "10 20 0,5\n20 30 1,5\n30 10 2,5\n",
        "10 20\t1\n20 30\t1\n30 10\t1\n",
        "10|20\n20|30\n30|10\n",
        "10,20,a|b\n20,30,c|d\n30,10,e|f\n",
        "10,20,\n20,30,\n,,\n30,10,\n",
        ",,\n,10,20\n,20,30\n,30,10\n",
        "a b\n10 20\n20 30\n30 10\n",
        "Node 1,Node 2\n10,20\n20,30\n30,10\n",
        "weight,TARGET,Source\n1,20,10\n1,30,20\n1,10,30\n",
        "edge,source_id,target_id\n7,10,20\n5,20,30\n6,30,10\n",
        "# weight source target\n1 10 20\n1 20 30\n1 30 10\n",
        "My network\n\nsrc,dst\n10,20\n20,30\n30,10\n",
        "My network,,\nu,v,w\n10,20,1\n20,30,1\n30,10,1\n",
        "sep=;\na;b\n10;20\n20;30\n30;10\n",
        "id,a,b\n1,10,20\n2,20,30\n3,30,10\n",
        ",a,b\n0,10,20\n1,20,30\n2,30,10\n",
        ",0,1\n5,10,20\n9,20,30\n2,30,10\n",
        "\t0\t1\n0\t10\t20\n1\t20\t30\n2\t30\t10\n",
        "\ta\tb\n0\t10\t20\n1\t20\t30\n2\t30\t10\n",
        " a b\n0 10 20\n1 20 30\n2 30 10\n",
        ",Unnamed: 0,a,b\n0,0,10,20\n1,1,20,30\n2,2,30,10\n",
        '"","a","b"\n"1",10,20\n"2",20,30\n"3",30,10\n',
        '"a" "b"\n"1" 10 20\n"2" 20 30\n"3" 30 10\n',
        "# top\n10 20\n  % middle\n#5 6\n20 30 # why\n30 10\n// end\n",
        "10,20 # why\n20,30\n30,10\n",
        "10 20 {}\n20 30 {'weight': 2, 'kind': 'a b'}\n30 10 {}\n",
        "% sym positive\n% 3 3 3\n10 20 1\n20 30 1 99\n30 10\n",
        "10.0,20\n20.0,30\n30.0,10\n",
        "10,0;20,0\n20,0;30,0\n30,0;10,0\n",
        "1.000000e+01 2.000000e+01\n2e+01 3.0E1\n30 10\n",
        "# Nodes: 9 Edges: 99\n10 20\n20 30\n30 10\n",
    ],
)
def test_numeric_twins(read, text):
    frame = read(text)
    assert pairs(frame) == NUMBERS
    assert frame["src"].dtype == frame["dst"].dtype == "int64"


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target\nAnn,Bo\nBo,Cy\nCy,Ann\n",
        "from \t to\nAnn Bo\nBo\tCy\nCy\t\tAnn\n",
        "a,b,count\nAnn,Bo,1\nBo,Cy,2\nCy,Ann,3\n",
        "Who knows whom\nsrc;dst;tags\nAnn;Bo;a,b\nBo;Cy;\nCy;Ann\n",
        ",a,b\n0,Ann,Bo\n1,Bo,Cy\n2,Cy,Ann\n",
        'src,dst,remark\nAnn,Bo,"one\n# two\n3,4"\nBo,Cy,5" disk\nCy,Ann,\n',
    ],
)
def test_named_twins(read, text, small_blocks):
    assert pairs(read(text)) == NAMES


@pytest.mark.parametrize(
    ("text", "rows", "message"),
    [
        ("Ann Bo\nBo Cy\nCy Ann\n", NAMES, "line 1: 'Ann Bo' is read as an edge; set header=True"),
        ("Friends\n10 20\n20 30\n30 10\n", NUMBERS, "line 1: 'Friends' is skipped as a title"),
        ("Node 1 Node 2\n10 20\n20 30\n30 10\n", NUMBERS, "skipped as a title"),
        ("Saved,today\nsrc,dst\nAnn,Bo\nBo,Cy\nCy,Ann\n", NAMES, "skipped as a title"),
        ("src,dst\n10,20\n\ufeffsrc,dst\n20,30\n30,10\n", NUMBERS, "line 3: the header comes"),
        ("id,p,q\n1,10,20\n2,20,30\n3,30,10\n", NUMBERS, "'p' and 'q' are read as the ids"),
        ("0,Ann,Bo\n1,Bo,Cy\n2,Cy,Ann\n", NAMES, "1 and 2 are read as the ids"),
        ("10 20\n20 30 0.5\n30 10\n", NUMBERS, "line 2: rows differ in length"),
        ("30 30 3\n10 20\n20 30\n30 10\n", NUMBERS, "line 1: '30 30 3' is skipped as a size"),
        ("30 33\n" + "10 20\n20 30\n30 10\n" * 11, NUMBERS * 11, "skipped as a size line"),
        ("src,dst\nAnn,Bo\n#Di,Ed\nBo,Cy\nCy,Ann\n", NAMES, "line 3: '#Di,Ed' is skipped"),
        ("Saved,today\nFrom,To\nAnn,Bo\nBo,Cy\nCy,Ann\n", NAMES, "skipped as a title"),
        ("sep=x\n10 20\n20 30\n30 10\n", NUMBERS, "skipped as a title"),
        ("a b\nfrom to\nb a\n", [("a", "b"), ("from", "to"), ("b", "a")], "read as an edge"),
        ("30 3\n10 20 1\n20 30 1\n30 10 1\n", NUMBERS, "skipped as a size line"),
        ("", [], "no edges"),
        ("# nothing\nsrc,dst\n", [], "no edges"),
    ],
)
def test_a_doubt_gets_one_note(read, text, rows, message):
    with pytest.warns(InputWarning, match=message) as notes:
        assert pairs(read(text)) == rows
    assert len(notes) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n\n4\n", "line 4: '4' has fewer than two ids"),
        ("7\n1 2\n2 3\n", "line 1: '7' has fewer than two ids"),
        ("1,2\r\n# x\r\n,3\r\n", "line 3: ',3' has fewer"),
        ("1\t2\t5\n2\t3\t5\n3\t\t5\n", "line 3: .* has fewer"),
        ('"src","dst"\n"a",""\n', "line 2: .* has fewer"),
        (",b,5\na,c,1\nc,d,2\n", "line 1: .* has fewer"),
        ("#N/A,1\n2,3\n", "line 1: .*spreadsheet's error"),
        ("1,,5\n2,,6\n", "line 1: .* has fewer"),
        ("p|q a\nb c\np|q d\n", "line 2: .*separator='space'"),
        ("1 2\n" + "3 " * 20_000, "line 2: a row of over 16,384 cells"),
        ("".join(f"{n} {n - 1}\n" for n in range(20, 0, -1)), "line 1: '20 19' may be an edge"),
        ("A B,C\nD E\nF G,H\n", "line 2: 'D E' has fewer"),
        ("1\n2\n3\n", "line 1: '1' has fewer"),
        ("src,dst\na,b\nSmith, J,c\n", "line 3: .* 3 cells where 2"),
        ("Ann Bo\nNew York Cy\nBo Cy\n", "line 2: .* quote names"),
        ("0 1 2 3 4 5\n1 2\n2 3\n", "line 1: .*adjacency lists"),
        ('src,dst\na,b\n"c,d\ne,f\n', "line 3: a quote opens"),
        ('src,dst\n"a,b\nc,"d"\ne,f\n', "line 2: a quote opens"),
        ("src,dst\n#cuda,#gpu\nnumba,#gpu\n", "line 2: .* comment=''"),
        ("#cuda,#gpu\n#gpu,#numba\n", "line 1: .* comment=''"),
        ("4 5\n1 2\n2 3\n3 1\n3 4\n4 1\n", "line 1: '4 5' may be an edge .* skip_lines=1"),
        ("3 4 2\n1 2\n2 4\n", "rectangular"),
        ("1,0,1\n2,1,2\n3,2,0\n4,3,4\n5,4,2\n", "source=1, destination=2"),
        ("0,1,1\n1,0,1\n1,1,0\n", "adjacency matrix"),
        (",a,b,c\na,0,2,1\nb,2,0,1\nc,1,1,0\n", "adjacency matrix"),
        ('{"nodes": [], "links": []}', "JSON"),
        ('<?xml version="1.0"?>\n<network/>', "XML"),
        ("<!DOCTYPE html>\n<p>Not found</p>", "web page"),
        ("graph\n[\n node [ id 1 ]\n", "GML"),
        ("digraph G {\n a -> b;\n}", "DOT"),
        ("*Vertices 2\n*Edges\n1\n", "Pajek"),
        ("c roads\np sp 2 1\na 1 2 7\n", "DIMACS"),
        ("version https://git-lfs.github.com/spec/v1\nsize 5\n", "git lfs pull"),
        (b"\x93NUMPY\x01\x00", "NumPy"),
        (random.Random(0).randbytes(5000), "binary"),
        (bytes(5000), "binary"),
        (b"1 2\n" * 300 + bytes(9), "line 301: binary"),
        ("1 2\n3 4\n".encode("utf-16")[:-1], "not valid utf-16"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"graph.txt.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        ("Ann,Bo\nBo,Cy\nCy,Ann\n", {"header": False}, NAMES),
        ("x,y\nAnn,Bo\nBo,Cy\nCy,Ann\n", {"header": True}, NAMES),
        ("0,1\n10,20\n20,30\n30,10\n", {"header": True}, NUMBERS),
        ("k,y,x\nq,Bo,Ann\n", {"source": "x", "destination": "y"}, NAMES[:1]),
        ("5 20 10\n", {"source": 2, "destination": "1"}, NUMBERS[:1]),
        ("10:20\n20:30\n30:10\n", {"separator": ":"}, NUMBERS),
        ("3\n3\n10 20\n20 30\n30 10\n", {"skip_lines": 2}, NUMBERS),
        ("3 3\n1 2\n2 3\n3 1\n", {"header": False}, [(3, 3), (1, 2), (2, 3), (3, 1)]),
        ("src,dst\n#a,#b\n", {"comment": ""}, [("#a", "#b")]),
        ("c x\n10 20\n", {"comment": "c"}, NUMBERS[:1]),
        ("src,dst\nЯн,Бо\n".encode("cp1251"), {"encoding": "cp1251"}, [("Ян", "Бо")]),
    ],
)
def test_options_settle_it(read, text, options, rows):
    assert pairs(read(text, **options)) == rows


@pytest.mark.parametrize(
    "options",
    [
        {"header": 0},
        {"separator": "::"},
        {"encoding": "rot13"},
        {"skip_lines": -1},
        {"id_type": int},
        {"file_format": "gml"},
        {"source": "nowhere"},
    ],
)
def test_bad_options_are_named(read, options):
    with pytest.raises(InputError, match=f"{next(iter(options))}="):
        read("1 2\n", **options)


@pytest.mark.smoke
def test_windows_1252_may_show_late(read, small_blocks):
    text = "src,dst\n" + "a,b\n" * 300 + "Zoë,€\n"
    with pytest.warns(InputWarning, match="Windows-1252.*encoding="):
        assert pairs(read(text.encode("cp1252")))[-1] == ("Zoë", "€")


def test_other_columns_keep_their_values(read):
    frame = read(f"from;to;w;zip;n;src;w\n1;2;0,5;007;{2**60 + 1};x;1\n2;3;NA;8;;;2\n")
    assert list(frame.columns) == ["src", "dst", "w", "zip", "n", "src_1", "w_1"]
    assert frame["w"].fillna(-1).tolist() == [0.5, -1]
    assert frame["zip"].tolist() == ["007", "8"]
    assert frame["n"].fillna(-1).tolist() == [2**60 + 1, -1]


@pytest.mark.parametrize("order", [1, -1])
def test_a_frame_of_many_blocks_is_whole_and_writable(read, monkeypatch, order):
    monkeypatch.setattr("cugraph_tc._io.text.lines.BLOCK_BYTES", 500)
    rows = [(3**n, n) for n in range(39) for _ in range(12)][::order]
    frame = read("".join(f"{source} {destination}\n" for source, destination in rows))
    frame.loc[0, "src"] = -1
    assert pairs(frame) == [(-1, rows[0][1]), *rows[1:]]


def test_a_late_fault_has_its_line(read, small_blocks):
    with pytest.raises(InputError, match="line 1003: '9'"):
        read("# top\r\n\r\n" + "100 200\r\n" * 1000 + "9\r\n")


def test_the_plan_is_available_alone(save):
    with ExitStack() as stack:
        plan = plan_read(save("Title\nw;to;from\n1;2;3\n"), ReadOptions(), JobColumns(), stack)
    (part,) = plan.parts
    assert (part.dialect.separator, part.dialect.first_line) == (";", 3)
    assert part.columns == {"src": 2, "dst": 1, "w": 0}


def test_random_dialects_read_back(save, engine, monkeypatch):
    warnings.simplefilter("ignore", InputWarning)
    for seed in range(120 if engine == "cpu" else 30):
        rng = random.Random(seed)
        monkeypatch.setattr("cugraph_tc._io.text.lines.BLOCK_BYTES", rng.choice([301, 2**20]))
        data, rows = random_edge_list(rng)
        assert pairs(read_graph_file(save(data), on_device=engine == "cuda").frame) == rows, seed
