"""The backend's `triadic_census` against NetworkX's own."""

import random

import networkx as nx
import pytest

from tests.support.graphs import random_rows

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")


def both(graph, *args):
    """The items of our census and of NetworkX's, in their order."""
    backends = "cugraph_tc", "networkx"
    return [list(nx.triadic_census(graph, *args, backend=name).items()) for name in backends]


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(4))
def test_whole_graphs_and_lists_of_nodes(kind, seed):
    graph = kind([(f"n{u}", (v,)) if u == v else (u, v) for u, v in random_rows(seed, 25)])
    graph.add_nodes_from(["alone"])
    some = random.Random(seed).sample(list(graph), 4)
    for nodelist in (None, some, [], list(graph)):
        ours, theirs = both(graph, nodelist)
        assert ours == theirs


def test_self_loops():
    graph = nx.DiGraph(random_rows(2, 25))
    looped = list(nx.nodes_with_selfloops(graph))
    for nodelist in (None, looped):
        ours, theirs = both(graph, nodelist)
        assert ours == theirs
    with pytest.raises(NotImplementedError):
        nx.triadic_census(graph, looped[1:], backend="cugraph_tc")


def test_a_graph_without_nodes():
    ours, theirs = both(nx.DiGraph())
    assert ours == theirs


@pytest.mark.parametrize("nodelist", [[0, 0], [0, 7]])
def test_a_bad_list_is_networkxs_error(nodelist):
    with pytest.raises(ValueError, match="duplicate nodes or nodes not in G"):
        nx.triadic_census(nx.DiGraph([(0, 1)]), nodelist, backend="cugraph_tc")


def test_an_undirected_graph_is_networkxs_error():
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.triadic_census(nx.complete_graph(3), backend="cugraph_tc")
