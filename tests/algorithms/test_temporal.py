"""`time=` and `window=` through the public calls, against a plain loop."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from tests.support.temporal_oracle import KINDS, closed_by_loop, random_log


def log_frame(seed):
    source, destination, times, window = random_log(seed)
    return pd.DataFrame({"src": source, "dst": destination, "at": times}), window


def both_calls(data, **options):
    """All five columns, as lists."""
    plain = tc.edge_triangles(data, time="at", **options)
    directed = tc.directed_triangles(data, time="at", **options)
    if hasattr(plain, "to_pandas"):
        plain, directed = plain.to_pandas(), directed.to_pandas()
    return {"triangles": plain["triangles"].tolist()} | {k: directed[k].tolist() for k in KINDS}


def by_loop(log, window):
    return closed_by_loop(*(log[name].tolist() for name in ("src", "dst", "at")), window)


@pytest.mark.parametrize("seed", [pytest.param(1, marks=pytest.mark.smoke), *range(2, 9)])
def test_random_logs_with_text_ids_and_datetimes(engine, seed):
    log, window = log_frame(seed)
    expected = by_loop(log, window)
    log[["src", "dst"]] = "account " + log[["src", "dst"]].astype(str)
    log["at"] = pd.Timestamp("2024-03-31", tz="Europe/Paris") + pd.to_timedelta(log["at"], "min")
    assert both_calls(log, window=window and f"{window}min", engine=engine) == expected


def test_rows_order_index_and_other_columns_are_kept(engine):
    log, window = log_frame(2)
    log = log.assign(amount=1.5).set_axis(log.index[::-1] // 2)
    result = tc.edge_triangles(log, time="at", window=window, engine=engine)
    pd.testing.assert_frame_equal(result, log.assign(triangles=by_loop(log, window)["triangles"]))


@pytest.mark.parametrize(
    ("first", "second", "closed"),
    [(5, 9, 1), (4, 9, 0), (5, 10, 0), (10, 10, 0), (9, 9, 1), (9, 11, 0)],
)
def test_the_window_holds_its_start_but_not_its_end(engine, first, second, closed):
    """The times are nanoseconds apart, in a year where a float64 would merge them."""
    at = pd.Timestamp("2024-01-01").as_unit("ns") + pd.to_timedelta([first, second, 10], "ns")
    log = pd.DataFrame({"src": [1, 2, 3], "dst": [2, 3, 1], "at": at})
    counts = both_calls(log, window="5ns", engine=engine)
    assert [column[2] for column in counts.values()] == [closed, closed, 0, 0, 0]


@pytest.mark.parametrize("seed", range(1, 9))
def test_later_rows_and_the_order_of_rows_change_nothing(seed):
    log, window = log_frame(seed)
    whole = pd.DataFrame(both_calls(log, window=window))
    past = log[log["at"] <= log["at"].median()].sample(frac=1, random_state=seed)
    assert both_calls(past, window=window) == whole.loc[past.index].to_dict("list")


def test_a_row_after_all_others_has_the_counts_without_time():
    log, _ = log_frame(4)
    twice = pd.concat([log.assign(at=0), log.assign(at=1)], ignore_index=True)
    counts = pd.DataFrame(both_calls(twice))
    assert not counts[: len(log)].any(axis=None)
    timeless = tc.directed_triangles(tc.edge_triangles(log))
    assert counts[len(log) :].to_dict("list") == timeless[list(counts)].to_dict("list")


@pytest.mark.parametrize("rows", [0, 1, 3])
def test_no_rows_or_only_self_loops(engine, rows):
    log = pd.DataFrame({"src": range(rows), "dst": range(rows), "at": range(rows)})
    assert both_calls(log, window=2, engine=engine) == by_loop(log, 2)


def test_groups_are_graphs_of_their_own(engine):
    log, window = log_frame(3)
    log["bank"] = np.random.default_rng(0).choice(["north", "south"], len(log))
    parts = [pd.DataFrame(by_loop(rows, window), rows.index) for _, rows in log.groupby("bank")]
    expected = pd.concat(parts).sort_index().to_dict("list")
    assert expected != by_loop(log, window)
    assert both_calls(log, window=window, by="bank", engine=engine) == expected


def test_ids_of_several_columns(engine):
    log, window = log_frame(3)
    split = pd.DataFrame({"at": log["at"]})
    split["bank"], split["payer"] = divmod(log["src"], 2)
    split["to_bank"], split["payee"] = divmod(log["dst"], 2)
    ends = {"source": ["bank", "payer"], "destination": ["to_bank", "payee"]}
    assert both_calls(split, window=window, engine=engine, **ends) == by_loop(log, window)


@pytest.mark.parametrize("name", ["log.csv", "log.parquet"])
def test_files(engine, tmp_path, name):
    log, window = log_frame(2)
    expected = by_loop(log, window)
    log["at"] = pd.Timestamp("2024-01-01", tz="America/Lima") + pd.to_timedelta(log["at"], "s")
    (log.to_csv if name.endswith("csv") else log.to_parquet)(tmp_path / name, index=False)
    assert both_calls(tmp_path / name, window=f"{window}s", engine=engine) == expected


@pytest.mark.standins
def test_a_cudf_log_stays_on_the_device(gpu):
    import cudf

    rng = np.random.default_rng(0)
    ends, rows = rng.integers(0, 40, (2, 4000)), 4000
    log = pd.DataFrame({"src": ends[0], "dst": ends[1], "at": rng.permutation(rows).view("M8[s]")})
    frame = cudf.from_pandas(log)
    gpu.reset()
    held = gpu.live_bytes
    result = tc.edge_triangles(frame, time="at", window="10min")
    assert isinstance(result, cudf.DataFrame)
    assert gpu.elements_to_host < 50 and gpu.elements_to_device < 50
    # The stand-ins also charge the three columns themselves, once they are viewed as arrays.
    assert gpu.peak_bytes - held <= (64 + 3 * 8) * rows


@pytest.mark.parametrize("call", ["edge_triangles", "directed_triangles"])
@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (log_frame(1)[0], {"window": 3}, "window= needs time="),
        (log_frame(1)[0], {"time": "when"}, "no column 'when'; set time="),
        (log_frame(1)[0], {"time": ["at"]}, "the name of a column"),
        (np.array([[0, 1], [1, 2], [2, 0]]), {"time": "at"}, "an array has none"),
        (nx.complete_graph(3), {"time": "at"}, "a graph object"),
    ],
)
def test_what_has_no_times_is_refused(call, data, options, message):
    with pytest.raises(tc.InputError, match=message):
        getattr(tc, call)(data, **options)


def test_a_prepared_graph_has_no_times():
    with pytest.raises(tc.InputError, match="a PreparedGraph has only edges"):
        tc.edge_triangles(tc.prepare(log_frame(1)[0]), time="at")
