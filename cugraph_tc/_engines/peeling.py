"""Truss decomposition by peeling, written once for both engines.

An edge's support is its number of triangles among the edges still there. At level s, edges with
support up to s leave, and those that they drag down to s follow them; their trussness is s + 2.

Each engine has a `Peeler` for the cascades. Whenever that stops, the graph is cut down to its
survivors. So the lists that are searched are mostly alive, and looking for the next level costs
no more than the triangles do.
"""

from dataclasses import replace

from cugraph_tc._arrays import BoolArray, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.progress import Progress
from cugraph_tc._engines.truss import Remains
from cugraph_tc._graph import OrientedGraph


def edge_trussness(graph: OrientedGraph, edge_counts: UInt32Array, engine: Engine) -> UInt32Array:
    """For each edge, the largest k whose truss holds it."""
    result = engine.xp.full(graph.edge_count, 2, "uint32")
    remains = _at_least(graph, edge_counts, 1, engine)
    compaction, level = engine.kernels.truss_compaction, 0
    with Progress(engine.progress, "Peeling edges", remains.graph.edge_count) as progress:
        done = 0
        while edge_count := remains.graph.edge_count:
            peeler = engine.kernels.truss.Peeler(remains.graph, remains.support, engine)
            for removed in peeler.peel_levels(level, enough_edges=-(-edge_count // 2)):
                compaction.label(removed.edges, remains.original_edges, removed.levels + 2, result)
                level, done = removed.next_level, done + len(removed.edges)
                progress.reach(done)
            support, alive, needs_recount = peeler.support, peeler.alive(), peeler.needs_recount
            del peeler, removed  # Their arrays are freed before the next ones are made.
            remains = compaction.keep(remains._replace(support=support), alive, engine)
            if needs_recount:
                remains = _recounted(remains, engine)
    return result


def in_truss(graph: OrientedGraph, edge_counts: UInt32Array, k: int, engine: Engine) -> BoolArray:
    """For each edge, whether the k-truss holds it. One level does it, whatever k is."""
    needed = k - 2
    if needed <= 1:  # An edge in no triangle takes no other with it.
        return edge_counts >= needed
    remains = _at_least(graph, edge_counts, needed, engine)
    inside = engine.xp.zeros(graph.edge_count, "bool")
    if remains.graph.edge_count:
        peeler = engine.kernels.truss.Peeler(remains.graph, remains.support, engine)
        peeler.peel(needed - 1)
        inside[remains.original_edges] = peeler.alive()
    return inside


def _at_least(
    graph: OrientedGraph, edge_counts: UInt32Array, needed: int, engine: Engine
) -> Remains:
    """Drop the edges with less support than `needed`, for as long as they are the majority.

    Counting the few that stay is then cheaper than following the many that go.
    """
    remains = Remains(graph, edge_counts, engine.xp.arange(graph.edge_count, dtype="uint32"))
    while True:
        enough = remains.support >= needed
        if 2 * int(engine.xp.count_nonzero(enough)) >= len(enough):
            return remains
        remains = engine.kernels.truss_compaction.keep(remains, enough, engine)
        if needed > 1 and remains.graph.edge_count:
            remains = _recounted(remains, engine)


def _recounted(remains: Remains, engine: Engine) -> Remains:
    quiet = replace(engine, progress=False)
    return remains._replace(support=engine.kernels.intersection.edge_counts(remains.graph, quiet))
