import itertools

import networkx as nx
import pytest

from cugraph_tc._networkx import similarity
from tests.support.graphs import random_rows

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")

FUNCTIONS = [nx.jaccard_coefficient, nx.adamic_adar_index, nx.resource_allocation_index]


def assert_same(function, graph, pairs):
    ours = list(function(graph, pairs, backend="cugraph_tc"))
    theirs = list(function(graph, pairs, backend="networkx"))
    assert [row[:2] for row in ours] == [row[:2] for row in theirs]
    assert [row[2] for row in ours] == pytest.approx([row[2] for row in theirs], rel=1e-13)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_same_triples_in_the_same_order(function, monkeypatch):
    monkeypatch.setattr(similarity, "PAIRS_PER_BATCH", 100)
    graph = nx.Graph((("node", u), ("node", v)) for u, v in random_rows(2, 30) if u != v)
    graph.add_nodes_from(["alone", 7])
    for pairs in (None, graph.edges, list(itertools.permutations(graph, 2))[::5], []):
        assert_same(function, graph, pairs)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_node_with_itself_has_networkxs_meaning(function):
    assert_same(function, nx.wheel_graph(6), [(1, 3), (0, 0), (2, 2), (2, 4)])


def test_pairs_may_come_from_an_iterator():
    scores = nx.jaccard_coefficient(nx.path_graph(4), iter([(0, 2)]), backend="cugraph_tc")
    assert list(scores) == [(0, 2, 0.5)]


def test_an_unknown_node_raises_at_the_call():
    with pytest.raises(nx.NodeNotFound, match="Node 9"):
        nx.jaccard_coefficient(nx.path_graph(4), [(0, 2), (1, 9)], backend="cugraph_tc")


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_graph_with_a_self_loop_is_left_to_networkx(function):
    graph = nx.gnm_random_graph(500, 6000, seed=1)
    graph.add_edge(0, 0)
    with pytest.raises(NotImplementedError):
        function(graph, graph.edges, backend="cugraph_tc")
    with nx.config.backend_priority(algos=["cugraph_tc"]):
        scores = list(function(graph, graph.edges))
    assert scores == list(function(graph, graph.edges, backend="networkx"))


def test_all_pairs_are_scored_only_as_they_are_read(monkeypatch):
    monkeypatch.setattr(similarity, "PAIRS_PER_BATCH", 10)
    drawn = itertools.count()
    monkeypatch.setattr(nx, "non_edges", lambda graph: ((0, 2) for _ in drawn))
    scores = nx.jaccard_coefficient(nx.path_graph(4), backend="cugraph_tc")
    assert next(scores) == (0, 2, 0.5)
    assert next(drawn) == 10


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiGraph])
def test_other_kinds_of_graph_get_networkxs_error(kind):
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.adamic_adar_index(kind([(0, 1), (1, 2)]), [(0, 2)], backend="cugraph_tc")


def test_a_changed_graph_is_scored_afresh_on_either_engine(engine):
    graph = nx.path_graph(4)
    with nx.config.backends.cugraph_tc(engine=engine):
        assert_same(nx.adamic_adar_index, graph, None)
        graph.add_edges_from([(1, 3), (3, 4)])
        assert_same(nx.adamic_adar_index, graph, None)
