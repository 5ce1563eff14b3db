import json

import pandas as pd
import pytest

from tests.cli.test_commands import table

# January has a triangle. February has the same vertices, and only a path.
CALLS = """\
call_id,month,caller,callee
c1,jan,ann,bob
c2,feb,ann,bob
c3,jan,bob,cy
c4,feb,bob,cy
c5,jan,cy,ann
"""
# Account 1 of one bank is not account 1 of the other.
PAYMENTS = "bank,payer,to_bank,payee\nn,1,s,1\ns,1,n,2\nn,2,n,1\n"


@pytest.fixture
def calls(tmp_path):
    (path := tmp_path / "calls.csv").write_text(CALLS)
    return path


def test_count_gives_a_row_for_each_group(run, calls, engine):
    output = run("count", calls, "--by", "month")
    assert table(output)[["month", "edges", "triangles"]].to_dict("list") == {
        "month": ["feb", "jan"],
        "edges": [2, 3],
        "triangles": [0, 1],
    }
    assert "'caller'" in output.err and "'callee'" in output.err
    listed = json.loads(run("count", calls, "--by", "month", "--json").out)
    pd.testing.assert_frame_equal(pd.DataFrame(listed), table(output), check_dtype=False)


@pytest.mark.parametrize(
    ("command", "column", "expected"),
    [
        ("edges", "triangles", [1, 0, 1, 0, 1]),
        ("truss", "trussness", [3, 2, 3, 2, 3]),
        ("similarity", "common_neighbors", [1, 0, 1, 0, 1]),
        ("directed", "cycle", [1, 0, 1, 0, 1]),
        ("vertices", "triangles", [0, 0, 0, 1, 1, 1]),
        ("list", "month", ["jan"]),
        ("census", "030C", [0, 1]),
    ],
)
def test_each_command_keeps_the_groups_apart(run, calls, command, column, expected):
    assert table(run(command, calls, "--by", "month"))[column].tolist() == expected


def test_a_missing_key_names_the_flag_and_the_columns(run, calls):
    error = run("count", calls, "--by", "year", status=2).err
    assert "year" in error and "month" in error


def test_ids_of_several_columns(run, tmp_path, engine):
    (path := tmp_path / "payments.csv").write_text(PAYMENTS)
    ends = ["--source=bank", "--source=payer", "--destination=to_bank", "--destination=payee"]
    assert table(run("edges", path, *ends))["triangles"].tolist() == [1, 1, 1]
    assert table(run("list", path, *ends)).to_numpy().tolist() == [["n", 1, "n", 2, "s", 1]]
