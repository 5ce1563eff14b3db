"""Every kind of time column and window gives the counts of the same ticks as integers."""

import datetime as dt
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import cugraph_tc as tc
from cugraph_tc._frames.time_windows import checked_window
from cugraph_tc._frames.times import CLOCKS, LOCAL, ZONED, Clock, on_one_clock
from tests.support.temporal_oracle import closed_by_loop

RNG = np.random.default_rng(0)
SOURCE, DESTINATION = RNG.integers(0, 5, (2, 120))
TICKS = pd.Series(RNG.integers(0, 40, 120))
EXPECTED = closed_by_loop(SOURCE.tolist(), DESTINATION.tolist(), TICKS.tolist(), 3)["triangles"]
DAYS = pd.Timestamp("2024-03-20") + pd.to_timedelta(TICKS, "D")
NANOS = pd.Timestamp("2024-03-20").as_unit("ns") + pd.to_timedelta(TICKS, "ns")
# The clocks of Paris go back within these hours, so two of them have the same local name.
HOURS = (pd.Timestamp("2024-10-26 12:00", tz="UTC") + pd.to_timedelta(TICKS, "h")).dt.tz_convert(
    "Europe/Paris"
)
ANCIENT = TICKS.map(lambda tick: dt.date.min + dt.timedelta(tick))

ON_ANY_ENGINE = {
    "int8": (TICKS.astype("int8"), 3),
    "a fraction of an integer": (TICKS, 3.99),
    "the lowest int64": (TICKS + np.iinfo("int64").min, 3),
    "uint64 across 2**63": (TICKS.astype("uint64") + np.uint64(2**63 - 20), 3),
    "float32": ((TICKS / 4).astype("float32"), 0.75),
    "nullable integers": (TICKS.astype("Int32"), 3),
    "nullable floats": (TICKS.astype("Float64"), 3),
    "categories in another order": (TICKS.astype(pd.CategoricalDtype(range(40, -1, -1))), 3),
    **{unit: (DAYS.dt.as_unit(unit), "3D") for unit in ("s", "ms", "us", "ns")},
    "a fraction of the unit": (TICKS.astype("M8[s]"), "3999ms"),
    "nanoseconds": (NANOS, "3ns"),
    "a zone": (HOURS, "3h"),
    "durations": (TICKS.astype("m8[ms]"), "3ms"),
    "ISO dates": (DAYS.dt.strftime("%Y-%m-%d"), "95h"),
    "ISO with offsets": (HOURS.map(pd.Timestamp.isoformat), "3h"),
    "ISO with nanoseconds": (NANOS.map(str), "3ns"),
    "a zone called UTC": (HOURS.dt.tz_convert("UTC").dt.strftime("%Y-%m-%d %H:%M:%S UTC"), "3h"),
    "a space before the offset": (HOURS.dt.strftime("%Y-%m-%d %H:%M:%S %z"), "3h"),
    "slashes and padding": (DAYS.dt.strftime(" %Y/%m/%d %H:%M "), "3D"),
    "integers with leading zeros": (TICKS.map("{:04}".format), 3),
    "ISO of the year 1": (ANCIENT.map(str), "3D"),
}
ON_THE_HOST = {
    "date objects": (ANCIENT, "3D"),
    "dates among datetimes": (DAYS.astype(object).where(TICKS % 2 == 0, DAYS.dt.date), "3D"),
    "mixed zones": (
        HOURS.astype(object).where(TICKS % 2 == 0, HOURS.dt.tz_convert("UTC").astype(object)),
        "3h",
    ),
    "periods": (DAYS.dt.to_period("D"), "3D"),
    "whole decimals": (TICKS.map(lambda tick: Decimal(2**62 + tick)), 3),
    "integer objects": (TICKS.astype(object), 3),
    "Arrow dates": (DAYS.dt.date.astype("date32[pyarrow]"), "3D"),
    "Arrow timestamps": (HOURS.astype(pd.ArrowDtype(pa.timestamp("ms", "Europe/Paris"))), "3h"),
    "Arrow integers": (TICKS.astype("uint16[pyarrow]"), 3),
    "Arrow text": (DAYS.astype(str).astype(pd.ArrowDtype(pa.string())), "3D"),
}


def log_at(times):
    return pd.DataFrame(
        {"src": SOURCE[: len(times)], "dst": DESTINATION[: len(times)], "at": times}
    )


def counts(log, window):
    result = tc.edge_triangles(log, time="at", window=window)
    return (result if isinstance(result, pd.DataFrame) else result.to_pandas())[
        "triangles"
    ].tolist()


def test_the_log_tells_neighbouring_windows_apart():
    assert counts(log_at(TICKS), 2) != EXPECTED != counts(log_at(TICKS), 4)


@pytest.mark.smoke
@pytest.mark.parametrize("case", ON_ANY_ENGINE | ON_THE_HOST)
def test_pandas(case):
    times, window = (ON_ANY_ENGINE | ON_THE_HOST)[case]
    assert counts(log_at(times), window) == EXPECTED


@pytest.mark.parametrize("case", ON_ANY_ENGINE)
def test_cudf(gpu, case):
    import cudf

    times, window = ON_ANY_ENGINE[case]
    assert counts(cudf.from_pandas(log_at(times)), window) == EXPECTED


@pytest.mark.parametrize("convert", [pa.Table.from_pandas, pl.from_pandas])
@pytest.mark.parametrize(
    "case", ["nanoseconds", "a zone", "durations", "ISO dates", "date objects"]
)
def test_arrow_and_polars(convert, case):
    times, window = (ON_ANY_ENGINE | ON_THE_HOST)[case]
    assert counts(convert(log_at(times)), window) == EXPECTED


@pytest.mark.parametrize(
    "window",
    [
        "3d",
        "72H",
        "3 days",
        "P3D",
        "PT72H",
        dt.timedelta(3),
        pd.Timedelta(days=3),
        np.timedelta64(3, "D"),
        "0.5 weeks",
        pd.offsets.Day(3),
        pd.offsets.Hour(72),
    ],
)
def test_forms_of_a_duration(window):
    assert counts(log_at(DAYS), window) == EXPECTED


@pytest.mark.parametrize(
    "window", ["3", "3.5", np.uint8(3), np.float32(3), Decimal(3), Fraction(7, 2)]
)
def test_forms_of_a_number(window):
    assert counts(log_at(TICKS), window) == EXPECTED


@pytest.mark.parametrize(
    ("times", "window"),
    [(TICKS, 10**400), (TICKS / 2, 10**400), (TICKS, float("inf")), (NANOS, dt.timedelta.max)],
    ids=range(4),
)
def test_a_window_beyond_the_type_takes_in_all_the_past(times, window):
    expected = closed_by_loop(SOURCE.tolist(), DESTINATION.tolist(), TICKS.tolist())["triangles"]
    assert counts(log_at(times), window) == expected


def test_a_window_shorter_than_the_unit_holds_nothing():
    assert not any(counts(log_at(TICKS.astype("M8[s]")), "999ms"))


@pytest.mark.parametrize("window", [0, -1, 0.0, "0s", "-3D", dt.timedelta(0), -float("inf")])
def test_a_window_must_be_positive(window):
    with pytest.raises(tc.InputError, match="is not positive"):
        checked_window(window)


@pytest.mark.parametrize(
    "window",
    [
        *(True, float("nan"), "nan", "", "soon", "1M", "1 month", "P1M", "1,5h", [3], pd.NaT),
        *(np.timedelta64(1, "M"), np.timedelta64("NaT", "s"), pd.DateOffset(months=1)),
    ],
)
def test_what_is_no_window(window):
    with pytest.raises(tc.InputError, match="neither a duration nor a number"):
        checked_window(window)


@pytest.mark.parametrize(
    ("times", "window", "message"),
    [
        (DAYS, 3, "must be a duration"),
        (DAYS, "3", "must be a duration"),
        (TICKS, "3D", "must be a number"),
        (DAYS.where(DAYS.index != 7), None, "null for .* row 7"),
        (TICKS.where(TICKS.index != 7), None, "null for .* row 7"),
        ([1.0, float("inf")], None, "is inf for .* row 1"),
        ([True, False], None, "has the dtype bool"),
        ([Decimal(1), Decimal("2.5")], None, r"Python objects \(Decimal\)"),
        ([Decimal(1), Decimal(2**63)], None, r"Python objects \(Decimal\)"),
        ([Decimal(1), Decimal("inf")], None, r"Python objects \(Decimal\)"),
        (["20240101", "20240102"], "1D", "holds integers"),
        (["2024-01-01 10:00 CET"], None, "which is no ISO date"),
        (np.array([2**60 + 1, 0.5], object), None, r"Python objects \(float, int\)"),
        (["2024-01-01", "2024-01-02", "01/03/2024"], None, "'01/03/2024', which is no ISO date"),
        (["2024-02-30"], None, "'2024-02-30', which is no ISO date"),
        (["2024-01-01 10:00", "2024-01-01 10:00Z"], None, "with and without a zone"),
        (["9999-01-01", "2024-01-01 10:00:00.000000001"], None, "64 bits cannot hold"),
    ],
)
def test_bad_times(times, window, message):
    with pytest.raises(tc.InputError, match=message):
        counts(log_at(times), window)


def test_a_null_time_names_ids_of_several_columns():
    log = pd.DataFrame({"bank": ["x"], "payer": [1], "payee": [2], "at": [np.nan]})
    with pytest.raises(tc.InputError, match=r"the edge \(\('x', 1\), \('x', 2\)\) in row 0"):
        tc.edge_triangles(log, source=["bank", "payer"], destination=["bank", "payee"], time="at")


def meet(*rows):
    """Rows that were read apart, as on Dask."""
    times = np.array([time for time, _ in rows])
    clocks = np.array([CLOCKS.index(clock) for _, clock in rows], np.uint8)
    times, window = on_one_clock(np, times, clocks, checked_window("2us"))
    return times.tolist(), window


def test_rows_that_were_read_in_different_units():
    micro, nano = Clock(LOCAL, "us"), Clock(LOCAL, "ns")
    assert meet((-3, micro), (2**63 - 1, nano)) == ([-3000, 2**63 - 1], 2000)
    with pytest.raises(tc.InputError, match="64 bits cannot hold"):
        meet((2**60, micro), (5, nano))
    with pytest.raises(tc.InputError, match="mixes datetimes without a time zone"):
        meet((3, micro), (5, Clock(ZONED, "us")))
