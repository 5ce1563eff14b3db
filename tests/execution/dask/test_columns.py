"""A Dask frame has the id columns that the same table has in memory."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._execution.dask import columns
from tests.execution.dask.conftest import frame_of, from_parts, gathered, spread
from tests.support import oracle

pytestmark = pytest.mark.usefixtures("in_process")

ROWS = np.random.default_rng(0).integers(0, 40, (300, 2)).tolist()


def test_a_leading_key_is_no_id(engine):
    frame = pd.DataFrame({"txn": ["t1", "t2", "t3"], "payer": list("abc"), "payee": list("bca")})
    assert gathered(tc.edge_triangles(spread(frame, engine))).triangles.tolist() == [1, 1, 1]


def test_values_choose_among_nameless_columns_and_say_so():
    frame = frame_of(ROWS).set_axis(["b", "c"], axis=1)
    frame.insert(0, "a", np.random.default_rng(1).random(len(frame)))
    with pytest.warns(tc.InputWarning, match="'b' and 'c'") as caught:
        assert tc.total_triangles(spread(frame)) == len(oracle.triangles(ROWS))
    assert caught[0].filename == __file__


def test_an_id_may_be_the_index():
    edges = dd.from_pandas(frame_of(ROWS).assign(w=0.5).set_index("src"), npartitions=3, sort=False)
    assert tc.edge_triangles(edges, colors=2).triangles.compute().tolist() == oracle.row_counts(
        ROWS
    )


def test_the_sample_is_bounded_and_spread(monkeypatch):
    read = []

    def watched(part):
        read.append(part.a.iloc[0] // 1000)
        return part

    parts = [pd.DataFrame({"a": np.arange(1000) + 1000 * number}) for number in range(50)]
    frame = from_parts(parts).map_partitions(watched, meta=parts[0][:0])
    sample = columns._sample(frame, columns.NativeKind(False))
    assert len(read) == columns.SAMPLED_PARTITIONS and {0, 49} <= set(read)
    assert sample.row_count == 50_000 and 2000 < len(sample.column(0)) < 2500
    assert set(sample.column(0) // 1000) == set(read)


@pytest.mark.parametrize("text", [False, True])
def test_whole_columns_are_asked_before_a_graph_is_called_bipartite(text):
    numbers = np.arange(5000)
    frame = pd.DataFrame({"a": numbers // 3, "b": 10**6 + numbers % 700, "c": 0.5})
    closing = pd.DataFrame({"a": [10**6], "b": [10**6 + 1], "c": 0.5})
    if text:
        frame, closing = (
            t.assign(a="v" + t.a.astype(str), b="v" + t.b.astype(str)) for t in (frame, closing)
        )
    kind = columns.NativeKind(False)
    assert not columns._share_a_value(spread(frame), kind, 0, 1)
    assert columns._share_a_value(from_parts([frame, closing]), kind, 0, 1)
    with pytest.warns(tc.InputWarning, match="bipartite"):
        assert tc.total_triangles(spread(frame)) == 0
