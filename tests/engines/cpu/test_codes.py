import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import cugraph_tc as tc
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import codes, text_codes
from cugraph_tc._engines.cpu.jit import read_only
from cugraph_tc._frames import factorize
from tests.support import oracle
from tests.support.frames import by_vertex
from tests.support.graphs import random_rows


@pytest.mark.parametrize("dtype", [np.int64, np.uint64])
@pytest.mark.parametrize("slots_per_id", [codes.SLOTS_PER_ID, 0], ids=["roomy", "must grow"])
@pytest.mark.parametrize("lengths", [(3, 200_000), (70_000, 70_000, 1)])
def test_integers_are_numbered_as_first_seen(dtype, slots_per_id, lengths, monkeypatch):
    monkeypatch.setattr(codes, "SLOTS_PER_ID", slots_per_id)
    rng, limits = np.random.default_rng(0), np.iinfo(dtype)
    ids = rng.integers(limits.min, limits.max, 20_000, dtype)
    ids[:1000] = np.arange(1000, dtype=dtype) << 44
    ids[-2:] = limits.min, limits.max
    columns = [rng.choice(ids, length) for length in lengths]
    together, engine = np.concatenate(columns), Engine("cpu", 4)
    assert codes.bounds(columns, engine) == (together.min(), together.max())
    found, first_rows = codes.factorize(columns, engine)
    inverse, distinct = pd.factorize(together)
    np.testing.assert_array_equal(np.concatenate(list(map(np.take, columns, first_rows))), distinct)
    np.testing.assert_array_equal(np.concatenate(found), inverse)
    assert list(map(len, found)) == list(lengths)


@pytest.mark.parametrize("distinct", [3000, 100_000])
@pytest.mark.parametrize("shift", [0, 20, 40])
def test_distinct_ids_are_estimated_whatever_their_skew(distinct, shift):
    ids = np.concatenate([np.arange(distinct), np.arange(300_000) % 7]).astype(np.uint64) << shift
    hashes = np.empty(len(ids), np.uint32)
    estimate = codes._hash_and_estimate([read_only(ids)], hashes, Engine("cpu", 2))
    assert estimate == pytest.approx(distinct, rel=0.2)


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


@pytest.mark.parametrize("length", [1, 7, 8, 9, 16, 17, 25])
@pytest.mark.parametrize("before", ["", "some earlier text"])
def test_a_change_in_any_byte_is_seen(length, before):
    def column(*strings):
        return factorize._layout(pa.array(strings, pa.large_string()))

    name, engine, numbers = "x" * length, Engine("cpu"), np.array([0, 1], np.int32)
    moved = text_codes.spelled_alike(
        column(before, name), 1 - numbers, column(name, before), engine
    )
    assert moved
    for at in range(length):
        other = name[:at] + "y" + name[at + 1 :]
        changed, known = column(before, other), column(before, name)
        assert not text_codes.spelled_alike(changed, numbers, known, engine)
        assert text_codes._hashes(changed, engine)[1] != text_codes._hashes(known, engine)[1]
