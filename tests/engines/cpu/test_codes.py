import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import codes, text_codes
from cugraph_tc._frames import factorize
from tests.support import oracle
from tests.support.frames import by_vertex
from tests.support.graphs import random_rows


@pytest.mark.parametrize("dtype", [np.int64, np.uint64])
@pytest.mark.parametrize("estimate", [codes._distinct_estimate, lambda columns: 1])
def test_integers_are_numbered_as_first_seen(dtype, estimate, monkeypatch):
    monkeypatch.setattr(codes, "_distinct_estimate", estimate)
    rng, limits = np.random.default_rng(0), np.iinfo(dtype)
    ids = rng.integers(limits.min, limits.max, 5000, dtype)
    ids[:1000] = np.arange(1000, dtype=dtype) << 44
    columns = [rng.choice(ids, 20_000), np.array([limits.min, limits.max, 0], dtype)]
    engine = Engine("cpu", 4)
    assert codes.bounds(columns[0], engine) == (columns[0].min(), columns[0].max())
    found, first_rows = codes.factorize(columns, engine)
    inverse, expected = pd.factorize(np.concatenate(columns))
    np.testing.assert_array_equal(codes.take_rows(columns, first_rows), expected)
    np.testing.assert_array_equal(np.concatenate(found), inverse)


def text_rows(seed):
    """Names of every length around a word's, that differ in one end byte or in length alone."""
    names = [
        stem * (i // 4) + end
        for i in range(120)
        for stem, end in [("x\0"[i % 2], "ab"[i % 4 // 2])]
    ]
    names[0] = ""
    return [(names[u], names[v]) for u, v in random_rows(seed)]


@pytest.mark.parametrize("seed", range(6))
def test_strings_are_coded_by_their_hashes(seed, monkeypatch):
    monkeypatch.setattr(factorize, "PARALLEL_TEXT_IDS", 0)
    verdicts, confirm = [], text_codes.spelled_alike
    monkeypatch.setattr(
        text_codes, "spelled_alike", lambda *a: verdicts.append(confirm(*a)) or verdicts[-1]
    )
    rows = text_rows(seed)
    frame = pd.concat([pd.DataFrame(rows[:5]), pd.DataFrame(rows[5:])]).iloc[2:]
    assert by_vertex(tc.triangle_count(frame, threads=3)) == oracle.vertex_counts(rows[2:])
    assert verdicts == [True, True]


@pytest.mark.parametrize(
    "clashing",
    [lambda offsets: np.diff(offsets), lambda offsets: np.zeros(len(offsets) - 1)],
    ids=["same length", "all"],
)
def test_strings_that_share_a_hash_stay_apart(clashing, monkeypatch):
    monkeypatch.setattr(factorize, "PARALLEL_TEXT_IDS", 0)
    monkeypatch.setattr(text_codes, "_hashes", lambda column, _: clashing(column[0]).astype("u8"))
    rows = text_rows(1)
    assert by_vertex(tc.triangle_count(rows)) == oracle.vertex_counts(rows)
