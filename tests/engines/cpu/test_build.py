from collections import Counter

import numpy as np
import pytest

import cugraph_tc as tc
from cugraph_tc._engines.cpu import build, key_sort, ranking
from cugraph_tc._frames.loaded import LoadedGraph
from tests.support import oracle
from tests.support.graphs import random_rows

SETTINGS = {
    "default": [],
    "many buckets": [(build, "ROWS_PER_BUCKET", 8)],
    "keys too narrow at first": [(build, "KEY_BITS", 19)],
    "narrow keys with few tail bits": [(build, "NARROW_KEY_BITS", 9)],
    "no narrow keys": [(build, "MOST_BUCKETS", 1), (build, "NARROW_KEY_BITS", 9)],
    "radix sort": [
        (key_sort, "LEAST_RADIX_KEYS", 0),
        (key_sort, "has_avx512", lambda: False),
    ],
    "many hubs": [(ranking, "HUB_ENDS", 3)],
    "one shared table": [(ranking, "TABLE_ENTRIES_PER_ROW", 0)],
}


@pytest.mark.parametrize("threads", [1, 5])
@pytest.mark.parametrize("setting", SETTINGS)
def test_the_oriented_graph(setting, threads, monkeypatch):
    for change in SETTINGS[setting]:
        monkeypatch.setattr(*change)
    for seed in range(20):
        rows = random_rows(seed)
        loaded = tc.prepare(rows, vertices=[-2], threads=threads)._graph.part
        graph, ids = loaded.oriented, loaded.ids.series.tolist()

        ends = Counter(vertex for row in rows for vertex in row)
        assert ids == sorted([-2, *ends], key=lambda vertex: (ends[vertex], vertex))
        pairs = [tuple(sorted((ids.index(u), ids.index(v)))) for u, v in rows]
        edges = sorted({(u, v) for u, v in pairs if u != v})
        assert list(zip(graph.tails, graph.heads, strict=True)) == edges
        position = {edge: number for number, edge in enumerate(edges)}
        assert graph.edge_of_row.tolist() == [position.get(pair, len(edges)) for pair in pairs]
        neighbours = oracle.neighbours(rows)
        assert graph.degrees.tolist() == [len(neighbours.get(vertex, ())) for vertex in ids]
        assert graph.longest_list <= np.sqrt(2 * len(rows))

        without_map = LoadedGraph.build(loaded.table, loaded.engine, row_map=False).oriented
        assert list(zip(without_map.tails, without_map.heads, strict=True)) == edges
        assert not len(without_map.edge_of_row)
