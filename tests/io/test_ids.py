"""Ids stay what the user meant."""

import pandas as pd
import pytest

from cugraph_tc._errors import InputError, InputWarning
from tests.support.graph_files import pairs


@pytest.mark.parametrize(
    ("rows", "expected", "dtype"),
    [
        ("NA,null\nC#,nan", [("NA", "null"), ("C#", "nan")], "str"),
        (f"{10**18},-5", [(10**18, -5)], "int64"),
        (f"{2**53 + 1}.0,1", [(2**53 + 1, 1)], "int64"),
        (f"1,{2**63 + 1}", [(1, 2**63 + 1)], "uint64"),
        (f"-1,{2**63 + 1}", [("-1", str(2**63 + 1))], "str"),
        (f"1,{2**64 + 1}", [("1", str(2**64 + 1))], "str"),
        ("007,008", [("007", "008")], "str"),
        ("0x1F,31\n0xA,12e4", [("0x1F", "31"), ("0xA", "12e4")], "str"),
        (
            "1.0,beta\n1.10,1.1\nalpha,rc",
            [("1.0", "beta"), ("1.10", "1.1"), ("alpha", "rc")],
            "str",
        ),
        ("1e+05,100000", [(100000, 100000)], "int64"),
        ('"Al" Smith,5" disk', [('"Al" Smith', '5" disk')], "str"),
    ],
)
def test_values_and_types(read, rows, expected, dtype):
    frame = read(f"src,dst\n{rows}\n")
    assert pairs(frame) == expected
    assert frame["src"].dtype == frame["dst"].dtype == pd.Series(dtype=dtype).dtype


@pytest.mark.parametrize(
    ("first", "second"), [("007", "7"), ("+7", "7"), ("07", "007"), ("-0", "0"), ("1 000", "1000")]
)
def test_two_spellings_are_kept_apart_aloud(read, first, second):
    with pytest.warns(InputWarning) as notes:
        assert pairs(read(f"src,dst\n1,2\n{first},{second}\n"))[1] == (first, second)
    assert f"line 3: {first!r} and {second!r} are kept as different" in str(notes[-1].message)


@pytest.mark.parametrize("twin", ["ZOË", "Zoe\u0308"])
def test_names_that_look_alike_are_kept_apart_aloud(read, twin):
    with pytest.warns(InputWarning, match="line 2: 'Zo.*' and '.*' are kept as different"):
        assert pairs(read(f"src,dst\nZoë,{twin}\n")) == [("Zoë", twin)]


@pytest.mark.parametrize("separator", ",;|\t ")
@pytest.mark.parametrize("cell", ["007", "0x1F", "-0", "00"])
def test_arrow_never_respells_an_integer(read, separator, cell):
    for row in ((cell, "5"), ("5", cell)):
        for rows in ([row, ("1", "2")], [("1", "2"), row]):
            text = "\n".join(map(separator.join, rows))
            assert pairs(read(text, id_type="text")) == rows


def test_id_type_settles_spellings(read):
    assert pairs(read("007 7\n+8 8.0\n", id_type="integer")) == [(7, 7), (8, 8)]
    assert pairs(read("007 7\n1.5 8.0\n", id_type="text")) == [("007", "7"), ("1.5", "8.0")]
    with pytest.raises(InputError, match="line 2: the id 'x' is no integer"):
        read("1 2\n3 x\n", id_type="integer")


def test_one_late_name_makes_both_columns_text(read, small_blocks):
    with pytest.warns(InputWarning, match="line 501: 'Ann' is a name among numbers"):
        frame = read("5 6\n" * 500 + "Ann 5\n")
    assert pairs(frame) == [("5", "6")] * 500 + [("Ann", "5")]


def test_whole_floats_meet_integers_among_names(read):
    with pytest.warns(InputWarning, match="'5.0' is read as 5"):
        assert pairs(read("src,dst\n5,Ann\nBo,5.0\n")) == [("5", "Ann"), ("Bo", "5")]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("1.5", "not a whole number"),
        ("1.23457E+11", "lost digits"),
        ("1.2345678901234568e+18", "lost digits"),
        ("1.000", "thousands separator"),
    ],
)
def test_doubtful_numbers_are_refused(read, cell, message):
    with pytest.raises(InputError, match=f"line 2: .*{message}.*id_type='text'"):
        read(f"1;2\n{cell};3\n")


def test_bipartite_sides_never_meet(read):
    with pytest.warns(InputWarning, match="bipartite, so 3 is added"):
        assert pairs(read("% bip unweighted\n1 2\n2 3\n3 1\n")) == [(1, 5), (2, 6), (3, 4)]
    with pytest.raises(InputError, match="bipartite"):
        read("% bip\na b\n", header=False)
