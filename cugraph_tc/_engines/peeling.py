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
from cugraph_tc._engines.truss import Remains, Removed
from cugraph_tc._graph import OrientedGraph


def edge_trussness(graph: OrientedGraph, edge_counts: UInt32Array, engine: Engine) -> UInt32Array:
    """For each edge, the largest k whose truss holds it."""
    trussness = engine.xp.full(graph.edge_count, 2, "uint32")
    remains = _at_least(graph, edge_counts, 1, engine)
    level = 0
    with Progress(engine.progress, "Peeling edges", remains.graph.edge_count) as progress:
        done = 0
        while edge_count := remains.graph.edge_count:
            peeler = engine.kernels.truss.Peeler(remains.graph, remains.support, engine)
            for removed in peeler.peel_levels(level, enough_edges=-(-edge_count // 2)):
                _record(removed, remains, trussness, engine)
                level, done = removed.next_level, done + len(removed.edges)
                progress.reach(done)
            support, alive, needs_recount = peeler.support, peeler.alive(), peeler.needs_recount
            del peeler, removed  # Their arrays are freed before the next ones are made.
            remains = _keep(remains._replace(support=support), alive, engine)
            if needs_recount:
                remains = _recounted(remains, engine)
    return trussness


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
        remains = _keep(remains, enough, engine)
        if needed > 1 and remains.graph.edge_count:
            remains = _recounted(remains, engine)


def _record(removed: Removed, remains: Remains, trussness: UInt32Array, engine: Engine) -> None:
    if engine.on_device:
        trussness[remains.original_edges[removed.edges]] = removed.levels + 2
    else:
        from cugraph_tc._engines.cpu.truss_compaction import label

        label(removed.edges, remains.original_edges, removed.levels + 2, trussness)


def _recounted(remains: Remains, engine: Engine) -> Remains:
    quiet = replace(engine, progress=False)
    return remains._replace(support=engine.kernels.intersection.edge_counts(remains.graph, quiet))


def _keep(remains: Remains, chosen: BoolArray, engine: Engine) -> Remains:
    """The chosen edges and their vertices, numbered afresh in the same order."""
    if not engine.on_device:
        from cugraph_tc._engines.cpu.truss_compaction import keep

        return keep(remains, chosen, engine)
    graph, xp = remains.graph, remains.graph.xp
    edges = xp.flatnonzero(chosen)
    heads = graph.heads[edges]
    chosen_before = xp.zeros(graph.edge_count + 1, "uint32")
    xp.cumsum(chosen, dtype="uint32", out=chosen_before[1:])
    offsets = chosen_before[graph.offsets]
    used = xp.ones(graph.vertex_count + 1, "bool")  # The last is for the closing offset.
    used[:-1] = offsets[1:] != offsets[:-1]
    used[heads] = True
    renumbered = xp.cumsum(used, dtype="uint32") - 1
    codes, no_rows = graph.code_of_vertex[used[:-1]], xp.empty(0, "uint32")
    smaller = OrientedGraph(xp, offsets[used], renumbered[heads], codes, no_rows)
    return Remains(smaller, remains.support[edges], remains.original_edges[edges])
