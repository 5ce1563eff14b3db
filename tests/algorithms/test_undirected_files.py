"""A file that says it is undirected stores each edge once, and that row stands for both arcs."""

import pickle

import networkx as nx
import pandas as pd
import pytest

import cugraph_tc as tc
from tests.support import directed_oracle
from tests.support.temporal_oracle import KINDS, closed_by_loop

GRAPH = nx.convert_node_labels_to_integers(nx.karate_club_graph(), first_label=1)
ROWS = [(v, u, weight) for u, v, weight in GRAPH.edges(data="weight")]
ARCS = list(GRAPH.to_directed().edges)
SIZE_LINE = f"{len(GRAPH)} {len(GRAPH)} {len(ROWS)}"
TOPS = {
    "karate.mtx": f"%%MatrixMarket matrix coordinate integer symmetric\n{SIZE_LINE}",
    "out.karate": "% sym positive",
}


@pytest.fixture(params=TOPS)
def path(request, tmp_path):
    lines = [TOPS[request.param], *(" ".join(map(str, row)) for row in ROWS)]
    (path := tmp_path / request.param).write_text("\n".join(lines) + "\n")
    return path


def on_host(frame):
    return frame if isinstance(frame, pd.DataFrame) else frame.to_pandas()


def rows_of(frame):
    return list(on_host(frame).itertuples(index=False, name=None))


def shared(u, v):
    return (len(list(nx.common_neighbors(GRAPH, u, v))),) * len(KINDS)


def test_counts_census_and_cycles(path, engine):
    counted = tc.directed_triangles(path, engine=engine)
    assert rows_of(counted) == [(u, v, weight, *shared(u, v)) for u, v, weight in ROWS]
    assert tc.triad_census(path, engine=engine) == nx.triadic_census(GRAPH.to_directed())
    cycles = tc.list_triangles(path, shape="cycle", engine=engine)
    assert sorted(rows_of(cycles)) == directed_oracle.listing(ARCS, "cycle")


def test_counts_in_time(path, engine):
    counted = on_host(tc.directed_triangles(path, time="weight", window=2, engine=engine))
    both_ways = ROWS + [(v, u, time) for u, v, time in ROWS]
    expected = closed_by_loop(*map(list, zip(*both_ways, strict=True)), 2)
    assert counted[list(KINDS)].to_dict("list") == {k: expected[k][: len(ROWS)] for k in KINDS}


@pytest.mark.parametrize("weight", [None, "weight"])
def test_directed_clustering(path, engine, weight):
    result = on_host(tc.clustering(path, directed=True, weight=weight, engine=engine))
    result, both_ways = result.set_index("vertex"), GRAPH.to_directed()
    assert result["degree"].to_dict() == dict(both_ways.degree)
    assert result["clustering"].to_dict() == pytest.approx(nx.clustering(both_ways, weight=weight))


def test_a_prepared_graph_remembers_it_through_a_pickle(path):
    graph = pickle.loads(pickle.dumps(tc.prepare(path)))
    assert rows_of(tc.directed_triangles(graph)) == [(*arc, *shared(*arc)) for arc in sorted(ARCS)]


def test_the_rows_of_a_frame_are_arcs_again(path):
    stored = [row[:2] for row in ROWS]
    assert tc.triad_census(tc.read_edgelist(path)) == directed_oracle.census(stored)
