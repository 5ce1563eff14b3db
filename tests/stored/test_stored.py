"""A pickled PreparedGraph opens whole, in this release and in every later one."""

import copy
import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._execution.stored import FORMAT
from tests.stored import samples
from tests.support.frames import by_vertex, host, on

NAMES = list(samples.tables())


class PlainDataOnly(pickle.Unpickler):
    """Fails if a pickle needs any class but the public one, as classes move between releases."""

    def find_class(self, module, name):
        assert (module, name) == ("cugraph_tc", "PreparedGraph")
        return tc.PreparedGraph


def reloaded(graph):
    return PlainDataOnly(io.BytesIO(pickle.dumps(graph))).load()


def assert_same_graph(found, expected):
    for call in (tc.edge_triangles, tc.clustering, tc.directed_triangles):
        pd.testing.assert_frame_equal(host(call(found)), host(call(expected)))


@pytest.mark.smoke
@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_the_sample_of_each_format_opens(version):
    with (samples.FOLDER / f"format-{version}.pickle").open("rb") as file:
        graphs = PlainDataOnly(file).load()
    assert len(graphs) >= 9
    expected = {"integers": [1, 2, 2, 1, 0], "groups": [1, 2, 2, 1, 1, 1, 1]}
    for name, graph in graphs.items():
        data, keywords = samples.tables()[name]
        counts, fresh = tc.triangle_count(graph), tc.triangle_count(data, **keywords)
        assert counts["counts"].tolist() == expected.get(name, [1, 2, 2, 1])
        assert counts.to_dict("list") == fresh.to_dict("list")
    weighted = nx.Graph()
    weighted.add_weighted_edges_from(zip(*samples.ROWS[:5].T.values, samples.WEIGHTS, strict=False))
    weighted.add_node(7)
    found = tc.clustering(graphs["integers"], weight="weight", combine="max")
    weighted.add_edge(4, 4, weight=9.0)
    assert by_vertex(found, "clustering") == pytest.approx(nx.clustering(weighted, weight="weight"))


@pytest.mark.parametrize("duplicate", [reloaded, copy.deepcopy, copy.copy])
@pytest.mark.parametrize("name", NAMES)
def test_a_copy_gives_the_same_results_and_types(name, duplicate):
    data, keywords = samples.tables()[name]
    graph = tc.prepare(data, **keywords)
    assert_same_graph(duplicate(graph), graph)


@pytest.mark.parametrize(
    "ids",
    [
        pd.Series([], dtype="int64"),
        pd.Series([2**64 - 1, 2**63, 0], dtype="uint64"),
        pd.Series([2**70, -(2**70), 0], dtype=object),
        pd.Series([1.0, 2.0, 3.0]),
        pd.Series([b"a", b"\xff", b""]),
        pd.Series(["a", "\udcff", ""], dtype=object),
        pd.Series([1, 2, 3], dtype="int8[pyarrow]"),
        pd.Series(pd.Categorical(list("cab"), list("zcba"), ordered=True)),
        pd.Series([(0, "a"), (1, "a"), (0, "b")]),
    ],
    ids=lambda ids: f"{ids.dtype}-{ids.tolist()[:1]!a}",
)
def test_unusual_ids_come_back_as_they_were(ids):
    following = ids.take(np.roll(np.arange(len(ids)), 1)).reset_index(drop=True)
    graph = tc.prepare(pd.DataFrame({"src": ids, "dst": following}))
    assert tc.total_triangles(reloaded(graph)) == len(ids) // 3
    assert_same_graph(reloaded(graph), graph)


def test_a_graph_of_the_gpu_goes_back_to_it(gpu):
    graph = tc.prepare(on("cuda", samples.ROWS))
    assert reloaded(graph).engine == "cuda"
    assert_same_graph(reloaded(graph), graph)


def test_a_graph_of_the_gpu_opens_where_there_is_none():
    state = tc.prepare(samples.ROWS).__getstate__() | {"engine": "cuda", "ids_on_device": True}
    graph = tc.PreparedGraph.__new__(tc.PreparedGraph)
    with pytest.warns(tc.InputWarning, match="prepared on a GPU"):
        graph.__setstate__(state)
    assert (graph.engine, tc.total_triangles(graph)) == ("cpu", 2)


def test_rows_are_single_arcs_unless_the_state_says_otherwise():
    state = tc.prepare([(1, 2), (2, 3), (3, 1)]).__getstate__()
    del state["rows_are_mutual"]
    graph = tc.PreparedGraph.__new__(tc.PreparedGraph)
    graph.__setstate__(state)
    assert tc.triad_census(graph)["030C"] == 1


def test_a_later_format_is_refused():
    graph = tc.PreparedGraph.__new__(tc.PreparedGraph)
    with pytest.raises(tc.InputError, match="upgrade"):
        graph.__setstate__({"format": FORMAT + 1})
