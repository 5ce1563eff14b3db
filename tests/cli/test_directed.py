"""The commands and flags for direction and time, against the naive oracles."""

import io
import json

import networkx as nx
import pandas as pd
import pytest

from cugraph_tc._cli import main
from tests.support import directed_oracle
from tests.support.temporal_oracle import KINDS, closed_by_loop, random_log

SOURCE, DESTINATION, HOURS = (column.tolist() for column in random_log(7, most_rows=120)[:3])
HOURS = [hour % 100 for hour in HOURS]
ROWS = list(zip(SOURCE, DESTINATION, strict=True))
LOG = pd.DataFrame(
    {
        "paid_at": (pd.Timestamp("2024-03-01") + pd.to_timedelta(HOURS, "h")).astype(str),
        "payer": SOURCE,
        "payee": DESTINATION,
        "hour": HOURS,
        "amount": [1 + row % 7 for row in range(len(ROWS))],
        "bank": ["north", "south"] * (len(ROWS) // 2) + ["north"] * (len(ROWS) % 2),
    }
)


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, *flags, log=LOG, status=0):
        """What a command prints, or its error if one is expected."""
        log.to_csv(tmp_path / "log.csv", index=False)
        assert main([command, str(tmp_path / "log.csv"), *flags]) == status
        out, err = capsys.readouterr()
        return err if status else out

    return run


def table(text):
    return pd.read_csv(io.StringIO(text))


def tuples(frame):
    return list(frame.itertuples(index=False, name=None))


def arcs_of(log):
    return tuples(log[["payer", "payee"]])


def test_directed_keeps_the_other_columns(run, engine):
    result = table(run("directed", "--prefix", "n_", "--engine", engine))
    assert tuples(result[[f"n_{kind}" for kind in KINDS]]) == directed_oracle.row_counts(ROWS)
    assert result[["paid_at", "amount", "bank"]].equals(LOG[["paid_at", "amount", "bank"]])


@pytest.mark.parametrize(
    ("flags", "window"),
    [
        (["--time", "paid_at"], None),
        (["--time", "paid_at", "--window", "1D"], 24),
        (["--time", "hour", "--window", "24"], 24),
    ],
)
def test_time_and_window(run, engine, flags, window):
    expected = closed_by_loop(SOURCE, DESTINATION, HOURS, window)
    for command, columns in (("edges", ["triangles"]), ("directed", KINDS)):
        result = table(run(command, *flags, "--engine", engine))
        assert result[columns].to_dict("list") == {name: expected[name] for name in columns}
        assert result[columns].any().all()


def test_census_as_text_and_as_json(run, engine):
    expected = directed_oracle.census(ROWS)
    assert json.loads(run("census", "--json", "--engine", engine)) == expected
    lines = run("census", "--engine", engine).splitlines()
    assert dict(map(str.split, lines)) == {name: f"{n:,}" for name, n in expected.items()}


def test_census_by_group(run):
    expected = [
        {"bank": bank} | directed_oracle.census(arcs_of(rows)) for bank, rows in LOG.groupby("bank")
    ]
    assert json.loads(run("census", "--by", "bank", "--json")) == expected
    assert table(run("census", "--by", "bank")).to_dict("records") == expected


@pytest.mark.parametrize("shape", [None, "cycle", "transitive"])
@pytest.mark.parametrize("ids", [int, "v{}".format], ids=["numbers", "text"])
def test_list_by_shape_around_some_vertices(run, shape, ids):
    log = LOG.assign(payer=LOG["payer"].map(ids), payee=LOG["payee"].map(ids))
    flags, some = ["--shape", shape] if shape else [], [ids(2), ids(3)]
    assert sorted(tuples(table(run("list", *flags, log=log)))) == directed_oracle.listing(
        arcs_of(log), shape
    )
    near = table(run("list", *flags, "--start-list", *map(str, some), log=log))
    assert sorted(tuples(near)) == directed_oracle.listing(arcs_of(log), shape, some) != []


def test_a_start_list_of_ids_of_several_columns(run):
    log = LOG.assign(to_bank=LOG["bank"])
    ends = ["--source=bank", "--source=payer", "--destination=to_bank", "--destination=payee"]
    near = table(run("list", *ends, "--start-list", "south,2", log=log))
    expected = directed_oracle.listing(arcs_of(log[log["bank"] == "south"]), start_list=[2])
    assert sorted(tuples(near[["1_a", "1_b", "1_c"]])) == expected != []
    assert "commas between" in run("list", *ends, "--start-list", "2", log=log, status=2)


@pytest.mark.parametrize(
    ("flags", "kind", "weight"),
    [
        (["--directed"], nx.DiGraph, None),
        (["--weight", "amount", "--combine", "max"], nx.Graph, "amount"),
        (["--directed", "--weight", "amount", "--combine", "max"], nx.DiGraph, "amount"),
    ],
)
def test_vertices_with_direction_and_weight(run, engine, flags, kind, weight):
    # NetworkX keeps an edge's last row.
    graph = nx.from_pandas_edgelist(LOG.sort_values("amount"), "payer", "payee", "amount", kind)
    result = table(run("vertices", *flags, "--engine", engine)).set_index("vertex")
    expected = nx.clustering(graph, weight=weight, backend="networkx")
    assert result["clustering"].to_dict() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["edges", "--window", "7D"], "--window needs --time"),
        (["directed", "--time", "when"], "no column 'when'"),
        (["directed", "--time", "bank"], "'north', which is no ISO date"),
        (["directed", "--time", "paid_at", "--window", "7"], "must be a duration"),
        (["edges", "--time", "hour", "--window", "7D"], "must be a number"),
        (["edges", "--time", "hour", "--window", "0"], "is not positive"),
        (["census", "--method", "matrix"], "leave the method out"),
        (["list", "--start-list", "1,2"], "with spaces between them"),
        (["list", "--start-list", "99"], "99, which is not a vertex"),
    ],
)
def test_bad_flags(run, arguments, message):
    assert message in run(*arguments, status=2)
