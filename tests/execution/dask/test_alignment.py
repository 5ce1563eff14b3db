"""A result lines up with the frame that it came from, whatever Dask's optimiser does to either."""

import pickle

import dask
import dask.dataframe as dd
import pytest
from pandas.testing import assert_frame_equal

import cugraph_tc as tc
from cugraph_tc._execution.dask import internals, layout
from tests.execution.dask.conftest import frame_of, gathered, spread
from tests.support import oracle
from tests.support.graphs import random_rows

ROWS = random_rows(3, largest=30)
FRAME = frame_of(ROWS).assign(row=range(len(ROWS)), padding="x")
COUNTS = oracle.row_counts(ROWS)
IN_TRIANGLES = [row for row, count in enumerate(COUNTS) if count]


def written(folder, kind):
    """Four files, in each of which the index starts again from 0."""
    step = -(-len(FRAME) // 4)
    for number in range(4):
        part = FRAME[number * step : (number + 1) * step]
        getattr(part, f"to_{kind}")(folder / f"{number}.{kind}", index=False)
    return getattr(dd, f"read_{kind}")(f"{folder}/*.{kind}")


@pytest.mark.smoke
@pytest.mark.parametrize("kind", ["csv", "parquet", "parquet columns"])
def test_adding_a_column_and_filtering_on_the_default_scheduler(tmp_path, monkeypatch, kind):
    edges = written(tmp_path, kind.split()[0])
    if kind == "parquet columns":  # Dask joins the partitions of such a frame.
        edges = edges[["src", "dst", "row"]]
    assert not edges.known_divisions
    monkeypatch.setattr(layout, "find_requests", None)  # That would be a second shuffle.
    result = tc.edge_triangles(edges, colors=3)
    assert edges[result["triangles"] > 0].compute().row.tolist() == IN_TRIANGLES
    edges["t"] = result["triangles"]
    # A join on the index is what put counts on the wrong rows, and only in some runs.
    assert "AssignAlign" not in repr(list(map(type, edges.expr.walk())))
    assert edges.compute()[["row", "t"]].to_numpy().tolist() == list(map(list, enumerate(COUNTS)))


EARLIER_STEPS = {
    "filter": lambda e: e[e.row % 3 > 0],
    "two filters": lambda e: e[e.row > 2].pipe(lambda f: f[(f.row < 9) | (f.row > 12)]),
    "cast": lambda e: e.assign(src=e.src.astype(str)).astype({"src": "int64"}),
    "rename": lambda e: e.rename(columns={"src": "padding", "padding": "src"}).pipe(
        lambda f: f.drop(columns="src").rename(columns={"padding": "src"})
    ),
    "new index": lambda e: e.reset_index(drop=True),
    "sort": lambda e: e.sort_values("dst"),
    "repartition": lambda e: e.repartition(npartitions=3),
    "join": lambda e: e.merge(FRAME[["row"]][5:].assign(extra=1), on="row"),
}


@pytest.mark.smoke
@pytest.mark.parametrize("kind", ["csv", "parquet"])
@pytest.mark.parametrize("step", EARLIER_STEPS)
def test_a_filter_is_not_moved_ahead_of_the_steps_that_made_the_frame(
    in_process, tmp_path, kind, step
):
    edges = EARLIER_STEPS[step](written(tmp_path, kind))
    rows = edges.compute()
    counts = oracle.row_counts(list(zip(rows.src, rows.dst, strict=True)))
    expected = sorted(row for row, count in zip(rows.row, counts, strict=True) if count > 1)
    is_strong = tc.edge_triangles(edges, colors=1)["triangles"] > 1
    assert sorted(edges[is_strong].compute().row) == expected != []
    assert sorted(edges[is_strong & (edges.row >= 0)].row.compute()) == expected


def test_results_of_several_calls_go_into_one_frame(in_process, engine):
    frame = FRAME.set_axis([0] * len(FRAME))
    edges = spread(frame, engine)
    edges["t"] = tc.edge_triangles(edges, colors=2)["triangles"]
    edges["k"] = tc.trussness(edges, colors=1)["trussness"]
    assert_frame_equal(gathered(edges), tc.trussness(frame.assign(t=COUNTS), column="k"))


def test_some_partitions_alone_keep_the_counts_of_the_whole_graph(in_process, tmp_path):
    edges = written(tmp_path, "parquet")
    result = tc.edge_triangles(edges, colors=2, time="row")
    expected = tc.edge_triangles(FRAME, time="row").triangles
    for some in (result.partitions[2].compute(), result.tail(9), result.head(9)):
        assert some.triangles.tolist() == expected[some.row].tolist()
    result = pickle.loads(pickle.dumps(tc.edge_triangles(edges, colors=2)))
    total, late = dask.compute(result.triangles.sum(), result[result.row > 20].triangles)
    assert (total, late.tolist()) == (sum(COUNTS), COUNTS[21:])


@pytest.mark.smoke
def test_the_private_names_of_dask_do_what_we_rely_on(in_process):
    rows = frame_of([(0, 1), (1, 2), (2, 3)]).assign(**{internals.DESTINATION: [2, 0, 2]})
    frame = dd.from_pandas(rows, npartitions=2)
    assert_frame_equal(internals.empty_partition(frame), rows[:0])
    layer, keys = internals.partition_tasks(internals.shuffled(frame, 3, "tasks"))
    assert [sorted(part.src) for part in dask.get(layer, keys)] == [[1], [], [0, 2]]
    assert len(internals.frame_of_tasks(layer, keys, rows[:0], "again").compute()) == 3
    assert internals.identity_of(frame) == internals.identity_of(frame.copy())
    assert internals.identity_of(frame) != internals.identity_of(frame.repartition(npartitions=1))
