import itertools
import random
from collections import Counter

import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest

import cugraph_tc as tc
from tests.support import oracle
from tests.support.frames import by_vertex, edge_frame, host, on
from tests.support.graphs import clique, random_rows

SIX = dict(enumerate("xxxyyy"))


def networkx_matches(rows, labels, pattern):
    """For each matching triangle, the orders in which it matches."""
    graph, query = nx.Graph([(u, v) for u, v in rows if u != v]), nx.complete_graph(3)
    nx.set_node_attributes(graph, labels, "label")
    nx.set_node_attributes(query, dict(enumerate(pattern)), "label")
    matcher = nx.isomorphism.GraphMatcher(
        graph, query, lambda has, wants: wants["label"] in (None, has.get("label"))
    )
    orders = {}
    for found in matcher.subgraph_isomorphisms_iter():
        orders.setdefault(frozenset(found), []).append(tuple(sorted(found, key=found.get)))
    return orders


@pytest.mark.smoke
def test_the_six_clique(engine):
    edges = edge_frame(engine, clique(6))
    assert tc.total_triangles(edges, labels=SIX, pattern=("x", "x", "y")) == 9
    assert len(tc.list_triangles(edges, SIX, ("x", "x", None))) == 10


@pytest.mark.parametrize("pattern", ["xxx", "xyx", "zyx", "x.x", ".yx", "..z", "..."])
def test_against_networkx(engine, pattern):
    pattern = [None if label == "." else label for label in pattern]
    for seed in (1, 2, 3):
        rows, rng = random_rows(seed, largest=20), random.Random(seed)
        labels = {v: rng.choice("xxyz") for v in range(60) if v % 5}
        orders = networkx_matches(rows, labels, pattern)
        edges, query = edge_frame(engine, rows), {"labels": labels, "pattern": pattern}

        listed = host(tc.list_triangles(edges, **query)).itertuples(index=False, name=None)
        assert sorted(listed) == sorted(map(min, orders.values()))
        assert tc.total_triangles(edges, **query) == len(orders)
        on_edges = Counter(frozenset(e) for t in orders for e in itertools.combinations(t, 2))
        counts = host(tc.edge_triangles(edges, **query))["triangles"].tolist()
        assert counts == [on_edges[frozenset(row)] for row in rows]
        at_vertices = Counter(itertools.chain(*orders))
        assert Counter(by_vertex(tc.triangle_count(edges, **query))) == at_vertices


def test_departments_of_email_eu_core(engine, shared_graphs):
    def read(name):
        return pd.read_csv(shared_graphs / name, sep=" ", header=None, names=["u", "v"])

    edges, table = read("email-Eu-core.txt"), read("email-Eu-core-department-labels.txt")
    department = dict(table.to_numpy().tolist())
    triangles = oracle.triangles(edges.to_numpy().tolist())
    kinds = Counter(tuple(sorted(department[v] for v in triangle)) for triangle in triangles)
    graph, labels = tc.prepare(on(engine, edges)), on(engine, table)
    for pattern in [(4, 4, 4), (36, 4, 36), (21, 36, 4), (14, None, 14), (None, 36, None)]:
        wanted = Counter(label for label in pattern if label is not None)
        count = sum(n for kind, n in kinds.items() if wanted <= Counter(kind))
        assert tc.total_triangles(graph, labels=labels, pattern=pattern) == count > 0
        listed = host(tc.list_triangles(graph, labels, pattern))
        assert len(listed.drop_duplicates()) == count
        for column, label in zip("abc", pattern, strict=True):
            assert label is None or set(listed[column].map(department)) == {label}


def test_each_form_of_labels(engine):
    series = pd.Series(SIX).iloc[::-1]
    frame = pd.DataFrame({"id": series.index, "kind": series.to_numpy()})
    tables = [
        series,
        series.astype(pd.CategoricalDtype(["unused", "y", "x"])),
        frame,
        frame.rename(columns={"id": "vertex"})[["kind", "vertex"]],
        pd.concat([frame, frame]),
    ]
    for labels in [*tables, *(on(engine, table) for table in tables), pa.table(frame)]:
        edges = edge_frame(engine, clique(5))  # Vertex 5 has a label and is not in the graph.
        assert tc.total_triangles(edges, labels=labels, pattern=("x", "y", "x")) == 6


def test_a_null_is_no_label(engine):
    edges, labels = edge_frame(engine, clique(4)), {0: 7, 1: None, 2: float("nan")}
    for form in (labels, on(engine, pd.Series(labels))):
        assert tc.total_triangles(edges, labels=form, pattern=(7, None, None)) == 3
        assert tc.total_triangles(edges, labels=form, pattern=(7, 7, None)) == 0


def test_nodes_and_labels_may_be_tuples():
    graph = nx.complete_graph([(0, 0), (0, 1), (1, 0)])
    labels = {(1, 0): ("a", 1)}
    for form in (labels, pd.Series(labels)):
        listed = tc.list_triangles(graph, form, (("a", 1), None, None))
        assert listed.to_numpy().tolist() == [[(1, 0), (0, 0), (0, 1)]]


def test_labelled_counts_are_not_kept(engine):
    graph = tc.prepare(edge_frame(engine, clique(6)))
    for _ in range(2):
        query = {"labels": SIX, "pattern": ("x", "x", "x")}
        assert tc.total_triangles(graph, **query) == 1
        assert host(tc.edge_triangles(graph, **query))["triangles"].sum() == 3
        assert tc.total_triangles(graph) == 20
        assert host(tc.edge_triangles(graph))["triangles"].sum() == 60


@pytest.mark.parametrize(
    ("labels", "label", "message"),
    [
        (SIX, "z", "label 'z'"),
        (SIX, 1, "label 1,"),
        ({0: 1}, "1", "label '1'"),
        ({0: 1}, 2**70, f"label {2**70}"),
        ({10: "x"}, "x", "none of the ids"),
    ],
)
def test_a_likely_slip_is_pointed_out(engine, labels, label, message):
    edges, labels = edge_frame(engine, clique(6)), on(engine, pd.Series(labels))
    with pytest.warns(tc.InputWarning, match=message) as caught:
        assert tc.total_triangles(edges, labels=labels, pattern=(label, None, None)) == 0
    assert caught.pop(tc.InputWarning).filename == __file__


def test_empty_labels_or_edges(engine):
    anything = (None, None, None)
    assert tc.total_triangles(edge_frame(engine, clique(4)), labels={}, pattern=anything) == 4
    assert len(tc.list_triangles(edge_frame(engine, []), SIX, anything)) == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"labels": None}, "needs labels="),
        ({"pattern": None}, "needs pattern="),
        ({"pattern": "xxy"}, "three labels"),
        ({"pattern": ("x", "y")}, "three labels"),
        ({"pattern": {"x", "y", None}}, "three labels"),
        ({"pattern": (["x"], "x", "y")}, "not one label"),
        ({"pattern": (float("nan"), "x", "y")}, "missing value"),
        ({"labels": list("xxxyyy")}, "cannot be a list"),
        ({"labels": {0: ["x"]}}, "unhashable"),
        ({"labels": {None: "x"}}, "null id"),
        ({"labels": {"0": "x"}}, "numbers but labels= holds text"),
        ({"labels": pd.Series(["x", "y"], [3, 3])}, "vertex 3 two labels"),
        ({"labels": pd.DataFrame({"v": [0], "k": ["x"], "more": [1]})}, "two columns"),
        ({"method": "intersection"}, "'intersection' cannot"),
    ],
)
def test_bad_queries(engine, change, message):
    query = {"labels": SIX, "pattern": ("x", None, None)} | change
    for function in (tc.total_triangles, tc.edge_triangles, tc.triangle_count, tc.iter_triangles):
        with pytest.raises(tc.InputError, match=message):
            function(edge_frame(engine, clique(6)), **query)
