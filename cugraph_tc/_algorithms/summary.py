"""The figures that `cugraph-tc count` prints, from one count."""

from __future__ import annotations

from types import ModuleType

from cugraph_tc._algorithms import clustering
from cugraph_tc._execution.protocol import Columns, Graph, Numbers, Sums
from cugraph_tc._frames.location import Frame


def summarise_graph(graph: Graph) -> Numbers | Frame:
    """The rows that were set aside are counted only for a graph without groups."""
    terms = graph.apply(_terms, clustering.local_clustering(graph))
    return graph.summarise(_figures, terms, *([] if graph.is_grouped else [graph.row_counts()]))


def _terms(xp: ModuleType, columns: Columns) -> Columns:
    terms = clustering.average_terms(xp, columns) | clustering.transitivity_terms(xp, columns)
    return terms | {"degree": columns["degree"]}


def _figures(sums: Sums) -> Numbers:
    edges = sums["degree"] // 2
    figures: dict[str, int | float] = {
        "vertices": int(sums["defined"]),
        "edges": edges,
        "triangles": sums["closed_wedges"] // 3,
    }
    if "rows" in sums:
        loops = int(sums["self_loops"])
        figures |= {"self_loops": loops, "duplicates": int(sums["rows"]) - loops - edges}
    return {**figures, **clustering.transitivity_of(sums), **clustering.average_of(sums)}
