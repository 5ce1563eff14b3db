"""Each call runs on plain NetworkX and on the backend, and must end the same way."""

import copy
import io
import pickle
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from tests.support.graphs import random_rows

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")

LABELS = {
    "shuffled": lambda v: v * 7 % 211,
    "far apart": lambda v: (v - 5) * 10**19,
    "mixed": lambda v: [v, str(v), (v, v), frozenset([v]), v + 0.5][v % 5],
    "pairs": lambda v: (v // 4, v % 4),
}


class TaggedGraph(nx.Graph):
    pass


def sample(seed=3, label="mixed", kind=nx.Graph, loops=True):
    rng, name = random.Random(seed), LABELS[label]
    graph = kind(title="sample")
    graph.add_node(name(99), colour="red")
    for u, v in random_rows(seed, largest=25):
        if loops or u != v:
            graph.add_edge(name(u), name(v), **({"w": rng.random()} if rng.random() < 0.9 else {}))
    nx.set_node_attributes(graph, 1, "size")
    return graph


def both(name, graph, *args, **kwargs):
    function = getattr(nx, name)
    return [function(graph, *args, backend=b, **kwargs) for b in ("cugraph_tc", "networkx")]


def selections(graph):
    nodes = list(graph)
    return [None, nodes[2], [], [nodes[4], "absent", nodes[1], nodes[4]], set(nodes[::2])]


@pytest.fixture
def backend_engine(engine):
    with nx.config.backends.cugraph_tc(engine=engine):
        yield


@pytest.mark.smoke
@pytest.mark.parametrize("label", LABELS)
def test_unweighted_results_are_identical(backend_engine, label):
    graph = sample(label=label)
    for nodes in selections(graph):
        for name in ("triangles", "clustering"):
            ours, theirs = both(name, graph, nodes)
            assert repr(ours) == repr(theirs)
    for name, kwargs in [
        ("transitivity", {}),
        ("average_clustering", {}),
        ("average_clustering", {"count_zeros": False, "nodes": list(graph)[:9]}),
    ]:
        ours, theirs = both(name, graph, **kwargs)
        assert repr(ours) == repr(theirs)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("weight", [None, "w", "absent"])
def test_directed_and_weighted(backend_engine, kind, weight):
    graph = sample(kind=kind)
    for nodes in selections(graph):
        ours, theirs = both("clustering", graph, nodes, weight)
        assert ours == pytest.approx(theirs, rel=1e-12, abs=0)


@pytest.mark.parametrize("k", [-1, 2, 3, 3.5, 5, np.int64(6), 10**30])
def test_k_truss_keeps_class_order_and_attributes(backend_engine, k):
    graph = sample(kind=TaggedGraph, loops=False)
    ours, theirs = both("k_truss", graph, k)
    assert type(ours) is TaggedGraph
    assert ours.graph == theirs.graph
    assert list(ours.nodes(data=True)) == list(theirs.nodes(data=True))
    assert repr(list(ours.adjacency())) == repr(list(theirs.adjacency()))
    assert all(ours.edges[edge] is not graph.edges[edge] for edge in ours.edges)
    assert all(ours.nodes[node] is not graph.nodes[node] for node in ours)


@pytest.mark.skipif(not hasattr(nx, "all_triangles"), reason="new in NetworkX 3.6")
@pytest.mark.parametrize(("label", "kind"), [("mixed", nx.MultiGraph), ("pairs", nx.Graph)])
def test_all_triangles_gives_the_same_tuples(backend_engine, monkeypatch, label, kind):
    monkeypatch.setattr("cugraph_tc._networkx.algorithms.TRIANGLES_PER_BATCH", 50)
    graph = sample(label=label, kind=kind)
    for nodes in selections(graph):
        ours, theirs = both("all_triangles", graph, nodes)
        assert sorted(map(repr, ours)) == sorted(map(repr, theirs))


def test_empty_graphs_and_multigraphs():
    for graph in (nx.Graph(), nx.empty_graph(3)):
        for name in ("triangles", "clustering", "transitivity"):
            assert repr(both(name, graph)[0]) == repr(both(name, graph)[1])
        assert nx.clustering(graph, weight="w", backend="cugraph_tc") == dict.fromkeys(graph, 0)
        assert len(nx.k_truss(graph, 2, backend="cugraph_tc")) == 0
    ours, theirs = both("triangles", sample(kind=nx.MultiGraph))
    assert ours == theirs


def test_an_edge_may_name_its_node_by_an_equal_object():
    graph = nx.empty_graph(3)
    graph.add_edges_from([(0, 1.0), (True, 2 + 0j), (np.int8(2), 0)])
    assert nx.triangles(graph, backend="cugraph_tc") == {0: 1, 1: 1, 2: 1}


@pytest.mark.parametrize(
    ("name", "graph", "args"),
    [
        ("triangles", sample(kind=nx.DiGraph), ()),
        ("triangles", sample(kind=nx.MultiGraph), ([0],)),
        ("triangles", sample(), (12345,)),
        ("clustering", sample(), ([[0]],)),
        ("clustering", sample(kind=nx.MultiDiGraph), ()),
        ("average_clustering", sample(kind=nx.MultiGraph), ()),
        ("average_clustering", nx.Graph(), ()),
        ("average_clustering", nx.path_graph(3), (0,)),
        ("average_clustering", nx.path_graph(3), (None, None, False)),
        ("transitivity", sample(kind=nx.MultiGraph), ()),
        ("k_truss", sample(), (3,)),
    ],
)
def test_errors_are_networkxs(name, graph, args):
    errors = []
    for backend in ("cugraph_tc", "networkx"):
        with pytest.raises((nx.NetworkXException, ZeroDivisionError, AttributeError)) as caught:
            getattr(nx, name)(graph, *args, backend=backend)
        errors.append(repr(caught.value))
    assert errors[0] == errors[1]


@pytest.mark.parametrize(
    "weight", [-1, float("nan"), float("inf"), None, "1", np.float32(1), Fraction(1, 2), 1e-150]
)
def test_weights_that_would_differ_are_declined(weight):
    graph = nx.complete_graph(4)
    graph.edges[0, 1]["w"] = weight
    with pytest.raises(NotImplementedError):
        nx.clustering(graph, weight="w", backend="cugraph_tc")


def test_other_calls_that_would_differ_are_declined():
    zeros = nx.Graph([(0, 1, {"w": 0})])
    with pytest.raises(NotImplementedError):
        nx.clustering(zeros, weight="w", backend="cugraph_tc")
    with pytest.raises(NotImplementedError):
        nx.transitivity(sample(kind=nx.DiGraph), backend="cugraph_tc")
    with pytest.raises(NotImplementedError):
        nx.k_truss(zeros, float("nan"), backend="cugraph_tc")


def test_the_cache_never_gives_a_stale_result():
    graph = nx.complete_graph(5)
    view = graph.subgraph([0, 1, 2, 3])
    changes = [
        lambda: graph[0][1].update(w=8),
        lambda: graph[0][1].update(w=27),
        lambda: graph.remove_edge(1, 2),
    ]
    for change in changes:
        change()
        for subject in (graph, view):
            for weight in (None, "w"):
                ours, theirs = both("clustering", subject, weight=weight)
                assert ours == pytest.approx(theirs, rel=1e-12)


def test_a_converted_graph_can_still_be_copied_and_pickled():
    graph = sample()
    expected = nx.triangles(graph, backend="cugraph_tc")
    for clone in (copy.deepcopy(graph), pickle.loads(pickle.dumps(graph))):
        assert nx.triangles(clone, backend="cugraph_tc") == expected


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_a_converted_graph_unpickles_without_this_package(protocol):
    class WithoutUs(pickle.Unpickler):
        def find_class(self, module, name):
            assert not module.startswith("cugraph_tc")
            return super().find_class(module, name)

    graph = sample()
    expected = nx.triangles(graph, backend="cugraph_tc")
    clone = WithoutUs(io.BytesIO(pickle.dumps(graph, protocol))).load()
    assert nx.triangles(clone, backend="networkx") == expected
    assert nx.clustering(clone, weight="w", backend="cugraph_tc") == pytest.approx(
        nx.clustering(graph, weight="w", backend="networkx")
    )
