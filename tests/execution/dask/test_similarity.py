"""`similarity` gives a Dask frame the very bits that it gives the same rows in memory."""

from functools import partial

import dask.dataframe as dd
import pandas as pd
import pytest

import cugraph_tc as tc
from tests.algorithms.test_similarity import assert_scores, random_pairs
from tests.execution.dask.conftest import frame_of, gathered, spread
from tests.support.frames import host, on
from tests.support.graphs import random_rows

ROWS = random_rows(2, largest=200)[:500]
PAIRS = random_pairs(ROWS, 0)


def assert_as_in_memory(edges, pairs, engine="cpu", colors=3, **options):
    options["measures"] = "all"
    expected = host(
        tc.similarity(on(engine, edges), pairs if pairs is None else on(engine, pairs), **options)
    )
    distributed = None if pairs is None else spread(pairs, engine)
    result = gathered(tc.similarity(spread(edges, engine), distributed, colors=colors, **options))
    pd.testing.assert_frame_equal(result, expected, check_exact=True)
    return result


@pytest.mark.parametrize("colors", [1, 4])
def test_rows_and_pairs(in_process, colors):
    assert_scores(assert_as_in_memory(frame_of(ROWS), None, colors=colors), ROWS, ROWS)
    assert_scores(assert_as_in_memory(frame_of(ROWS), frame_of(PAIRS), colors=colors), ROWS, PAIRS)


def test_on_the_device(in_process, gpu):
    for pairs in (None, frame_of(PAIRS)):
        assert_as_in_memory(frame_of(ROWS), pairs, "cuda", colors=2)


def test_pairs_in_memory_come_back_in_memory(in_process):
    result = tc.similarity(spread(frame_of(ROWS)), PAIRS, measures="all", colors=2)
    assert_scores(result, ROWS, PAIRS)


def test_a_file_of_pairs_is_read_as_text_beside_text_ids(in_process, tmp_path):
    edges = spread(frame_of([("007", "1"), ("1", "2"), ("7", "3"), ("3", "4")]))
    (tmp_path / "pairs.txt").write_text("007 2\n007 4\n")
    assert tc.similarity(edges, tmp_path / "pairs.txt")["common_neighbors"].tolist() == [1, 0]


def test_notes_on_the_pairs_columns_and_ids(in_process):
    pairs = pd.DataFrame({"user": 900, "friend": range(901, 906), "other": [1, 0, 0, 1, 0]})
    with pytest.warns(tc.InputWarning) as caught:
        gathered(tc.similarity(spread(frame_of(ROWS)), spread(pairs), colors=1))
    columns, ids = (str(warning.message) for warning in caught)
    assert "'user' and 'friend' of pairs=" in columns and "none of the ids in pairs=" in ids


def test_a_null_among_pairs_in_memory_is_named_by_the_users_column(in_process):
    edges = dd.from_pandas(pd.DataFrame({"u": list("abc"), "v": list("bca")}), npartitions=2)
    pairs = pd.DataFrame({"u": ["a", "b"], "v": ["c", None]})
    with pytest.raises(
        tc.InputError, match="column 'v' of pairs= has a null id in row 1"
    ) as on_dask:
        tc.similarity(edges, pairs)
    with pytest.raises(tc.InputError) as in_memory:
        tc.similarity(edges.compute(), pairs)
    assert str(on_dask.value) == str(in_memory.value)


@pytest.mark.parametrize("hold", [pd.DataFrame, partial(dd.from_pandas, npartitions=2)])
def test_keys_of_pairs_have_a_time_zone_only_if_those_of_the_graph_do(in_process, hold):
    day = pd.Timestamp("2026-01-01 12:00")
    edges = pd.DataFrame({"u": list("abc"), "v": list("bca"), "day": day.tz_localize("UTC")})
    pairs = pd.DataFrame({"u": ["a"], "v": ["b"], "day": day})
    with pytest.raises(tc.InputError, match="datetimes with a time zone"):
        tc.similarity(hold(edges), pairs, by="day")
    pairs["day"] = day.tz_localize("UTC").tz_convert("Asia/Tokyo")
    assert tc.similarity(hold(edges), pairs, by="day")["common_neighbors"].tolist() == [1]


def test_pairs_on_dask_need_a_graph_on_dask():
    with pytest.raises(tc.InputError, match=r"pass pairs\.compute\(\)"):
        tc.similarity(frame_of(ROWS), spread(frame_of(PAIRS)))


def test_groups_and_ids_of_several_columns(in_process):
    def table(rows):
        fields = [(i % 2, u % 3, u // 3, v % 3, v // 3) for i, (u, v) in enumerate(rows)]
        return pd.DataFrame(fields, columns=["month", "bank", "payer", "to_bank", "payee"])

    ids = {"source": ["bank", "payer"], "destination": ["to_bank", "payee"]}
    for pairs in (None, table(PAIRS)):
        result = assert_as_in_memory(table(ROWS), pairs, by="month", **ids)
        assert result["common_neighbors"].any()
