"""Every public call gives a Dask frame what it gives the same rows in memory."""

import inspect
import pickle
from collections.abc import Iterator

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import cugraph_tc as tc
from cugraph_tc._execution.dask import layout, listing, planning
from tests.execution.dask.conftest import frame_of, from_parts, gathered, spread
from tests.support.graphs import clique

pytestmark = pytest.mark.usefixtures("in_process")


def payments(seed, count):
    """Dense enough for trusses, with repeats, reverses and self-loops. The index repeats."""
    rng = np.random.default_rng(seed)
    payer, payee = (rng.random((2, count)) ** 1.5 * 16).astype("int64")
    columns = {"src": payer, "dst": payee, "amount": rng.random(count)}
    columns["at"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 30, count), "D")
    columns["month"] = rng.choice(["may", "june"], count)
    return pd.DataFrame(columns, index=np.arange(count) % 11)


def in_two_columns(frame):
    ids = {"bank": frame.src % 3, "to_bank": frame.dst % 3}
    ids |= {end: "p" + (frame[end] // 3).astype(str) for end in ("src", "dst")}
    return frame.assign(**ids)


PLAIN = payments(0, 150)
PAIRS = pd.concat([payments(1, 30), payments(2, 5).assign(src=99, month="july")])
LISTED = [7, 0, 12, 7]
GROUPED_COMPOSITE = {
    "source": ["bank", "src"],
    "destination": ["to_bank", "dst"],
    "by": "month",
    "vertices": [(9, "alone")],
}

CALLS = {
    "average_clustering": [{"start_list": LISTED, "directed": True}],
    "clustering": [{"low_degree": "nan"}, {"weight": "amount", "combine": "sum"}],
    "cross_check": [{"method": "intersection"}],
    "directed_triangles": [{}, {"time": "at"}],
    "edge_triangles": [{}, {"time": "at", "window": "9D"}],
    "iter_triangles": [{"batch_size": 17}],
    "k_truss": [{"k": 5}],
    "list_triangles": [{"shape": "cycle", "start_list": LISTED}],
    "similarity": [{"measures": "all"}, {"pairs": PAIRS, "measures": "all"}],
    "total_triangles": [{}],
    "transitivity": [{}],
    "triad_census": [{}],
    "triangle_count": [{"start_list": LISTED}],
    "trussness": [{}],
}
TESTED_BELOW = {"prepare", "to_cugraph"}
EACH_CALL = [
    pytest.param(name, keywords, id="-".join([name, *keywords]))
    for name, calls in CALLS.items()
    for keywords in calls
]


def test_no_public_call_is_left_out():
    functions = {name: getattr(tc, name) for name in dir(tc) if not name.startswith("_")}
    on_graphs = {
        name
        for name, function in functions.items()
        if inspect.isfunction(function) and "data" in inspect.signature(function).parameters
    }
    assert on_graphs == CALLS.keys() | TESTED_BELOW


def on_host(frame):
    frame = frame.compute() if isinstance(frame, dd.DataFrame) else frame
    return frame.to_pandas() if hasattr(frame, "to_pandas") else frame


def assert_same(name, ours, expected):
    if isinstance(expected, Iterator):
        ours, expected = list(map(on_host, ours)), list(expected)
        assert list(map(len, ours)) == list(map(len, expected))
        ours, expected = pd.concat(ours), pd.concat(expected)
    elif isinstance(expected, pd.DataFrame):
        assert isinstance(ours, dd.DataFrame) and list(ours.columns) == list(expected.columns)
        ours = on_host(ours)
    if isinstance(expected, tc.CrossCheckReport):
        assert ours.ok and ours.triangles == expected.triangles > 0
    elif isinstance(expected, pd.DataFrame):
        if name in ("list_triangles", "iter_triangles"):  # Their rows come in no set order.
            ours, expected = (t.sort_values(list(t), ignore_index=True) for t in (ours, expected))
        assert len(expected)
        # Only weighted sums depend on the order in which floats are added.
        assert_frame_equal(ours, expected, check_exact=name != "clustering", rtol=1e-13, atol=0)
    else:
        assert ours == expected


def check(name, keywords, frame, engine="cpu", colors=3, **options):
    expected = getattr(tc, name)(frame, **keywords, **options)
    if "pairs" in keywords:
        keywords = keywords | {"pairs": spread(keywords["pairs"], engine)}
    ours = getattr(tc, name)(spread(frame, engine), **keywords, **options, colors=colors)
    assert_same(name, ours, expected)


@pytest.fixture(autouse=True)
def _small_tasks(monkeypatch):
    """Trusses take some rounds before the survivors fit one task."""
    monkeypatch.setattr(planning, "task_room", lambda survey, capacity: 45)


@pytest.mark.parametrize(("name", "keywords"), EACH_CALL)
def test_integer_ids(name, keywords):
    check(name, keywords, PLAIN, colors=4)


def for_two_columns(keywords):
    changed = {
        "start_list": [(v % 3, f"p{v // 3}") for v in LISTED],
        "pairs": in_two_columns(PAIRS),
    }
    return {keyword: changed.get(keyword, value) for keyword, value in keywords.items()}


@pytest.mark.parametrize(("name", "keywords"), EACH_CALL)
def test_groups_and_ids_of_two_columns(engine, name, keywords):
    frame, colors = in_two_columns(PLAIN), 3 if engine == "cpu" else 2
    check(name, for_two_columns(keywords), frame, engine, colors, **GROUPED_COMPOSITE)


@pytest.mark.standins
@pytest.mark.parametrize("name", ["k_truss", "trussness"])
def test_peeling_in_rounds_on_the_device(gpu, name):
    check(name, CALLS[name][0], PLAIN, "cuda")


def test_prepared_graph_answers_without_reading_or_shuffling_its_rows_again(monkeypatch):
    frame, options = PLAIN[["src", "dst", "month"]], {"by": "month", "vertices": [40]}
    expected, ours = tc.prepare(frame, **options), tc.prepare(spread(frame), colors=3, **options)
    assert repr(ours) == repr(expected)
    monkeypatch.setattr(layout, "address_rows", None)
    for name in ("edge_triangles", "directed_triangles", "trussness", "clustering", "triad_census"):
        assert_same(name, getattr(tc, name)(ours), getattr(tc, name)(expected))
    assert_same("k_truss", tc.k_truss(ours, 4), tc.k_truss(expected, 4))
    wider = {"vertices": [2**40]}
    assert_same("", tc.triangle_count(ours, **wider), tc.triangle_count(expected, **wider))
    with pytest.raises(tc.InputError, match=r"give colors= to prepare\(\)"):
        tc.total_triangles(ours, colors=5)
    with pytest.raises(TypeError, match="lives on its cluster"):
        pickle.dumps(ours)


def test_prepared_graph_keeps_its_weights():
    keywords = {"weight": "amount", "combine": "max", "directed": True}
    ours = tc.clustering(tc.prepare(spread(PLAIN), colors=1), **keywords)
    assert_same("clustering", ours, tc.clustering(PLAIN, **keywords))


@pytest.mark.standins
def test_to_cugraph_gives_a_distributed_graph(gpu, monkeypatch):
    from cugraph.dask.comms import comms

    from cugraph_tc._execution.dask import exporting

    frame = PLAIN.drop_duplicates(["src", "dst"]).query("src < dst")
    with pytest.raises(tc.EngineError, match=r"initialize\(p2p=True\)"):
        tc.to_cugraph(spread(frame))
    monkeypatch.setattr(exporting, "current_client", object)
    monkeypatch.setattr(comms, "is_initialized", lambda: True)
    graph = tc.to_cugraph(spread(frame), "amount", colors=2)
    assert graph.is_multi_gpu() and not graph.is_directed()
    ours = tc.clustering(graph, weight="weight", colors=1)
    assert_same("clustering", ours, tc.clustering(frame, weight="amount"))
    with pytest.raises(tc.InputError, match="no isolated vertex"):
        tc.to_cugraph(spread(frame), vertices=[99])


def test_batches_span_the_stretches_that_tasks_send(monkeypatch):
    monkeypatch.setattr(listing, "BATCH_SIZE", 7)
    monkeypatch.setattr(listing, "MOST_FETCHED_BYTES", 500)
    check("iter_triangles", {"batch_size": 25}, frame_of(clique(9)), colors=2)
    (only,) = tc.iter_triangles(spread(frame_of([(0, 1)])), colors=2)
    assert list(only) == ["a", "b", "c"] and only.empty


@pytest.mark.parametrize("unknown_categories", [False, True])
def test_groups_by_several_keys_of_any_type(unknown_categories):
    kinds = pd.Categorical(PLAIN.month, ["may", "unused", "june"])
    frame = PLAIN.assign(kind=kinds, early=PLAIN["at"].dt.day < 15)
    edges = spread(frame)
    if unknown_categories:
        frame = frame.assign(kind=frame.month)
        parts = [
            frame[frame.month == month].astype({"kind": "category"}) for month in kinds.unique()
        ]
        edges = from_parts(parts, dd.utils.clear_known_categories(parts[0][:0]))
    by = ["kind", "early"]
    assert_same("", tc.total_triangles(edges, by=by, colors=2), tc.total_triangles(frame, by=by))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda e: tc.clustering(e, weight="amount"), "say how to merge repeats"),
        (lambda e: tc.clustering(e, weight="month"), r"in partition \d, the weight 'month'"),
        (lambda e: tc.edge_triangles(e, time="nope"), r"no column 'nope'.*'amount'"),
        (lambda e: tc.edge_triangles(e.assign(k=np.nan), by="k"), r"partition \d, the key 'k'"),
        (lambda e: tc.triangle_count(e.assign(counts=1), by="counts"), "name of a column"),
        (lambda e: tc.similarity(e, [("a", "b")]), "pairs= holds text"),
        (lambda e: tc.list_triangles(e, start_list=[77]), "start_list has 77"),
    ],
)
def test_refusals(monkeypatch, call, message):
    monkeypatch.undo()
    with pytest.raises(tc.InputError, match=message):
        gathered(call(spread(PLAIN)))
