"""What `prepare` keeps on the cluster, so that later calls skip the shuffle."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import steps
from cugraph_tc._execution.dask.layout import Layout
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.shuffles import Shuffles
from cugraph_tc._execution.dask.source import Source
from cugraph_tc._execution.dask.vertices import Vertices
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.protocol import Values


@dataclass(frozen=True, eq=False)
class Persisted:
    source: Source
    settings: Settings
    arcs: Layout
    edges: Layout
    vertices: Vertices
    sizes: dict[str, int]
    cache: dict[Hashable, Values] = field(default_factory=dict)
    """The results of earlier calls."""

    def shuffles_for(self, options: GraphOptions) -> Shuffles:
        """The shuffles of one more call. Only one that reads a weight or a time has any to do."""
        settings, source = self.settings.updated(options), self.source
        if settings.colors != self.settings.colors:
            raise InputError(
                f"a PreparedGraph's blocks are fixed, and this one has {self.settings.colors} "
                "colours; give colors= to prepare() itself"
            )
        vertices, progress = options.get("vertices"), options.get("progress")
        if vertices is not None:
            source = source.with_vertices(settings, vertices, progress)
        columns = list(source.frame.columns)
        shuffles = Shuffles(source, settings, progress, chooses_colors=False, other_columns=columns)
        shuffles.reuse(self.arcs, self.edges, self.vertices if vertices is None else None)
        return shuffles


def with_stored_columns(shuffles: Shuffles) -> Shuffles:
    """Fresh shuffles of a frame that stays on the cluster, if a column of it may be a weight."""
    source = shuffles.source.surveyed(shuffles.settings, False)
    if len(source.columns.projected(source.frame).columns) < len(source.frame.columns):
        source = replace(source, frame=source.frame.persist())
    return replace(shuffles, source=source, returns_to_rows=False)


def persist(shuffles: Shuffles) -> Persisted:
    """Run the shuffles, and wait for them."""
    arcs, edges = shuffles.rows(None), shuffles.edges
    job, source, vertices = shuffles.job, shuffles.source, shuffles.vertices
    job.tasks.persist([*arcs.blocks, *edges.blocks, *source.declared, *vertices.steps])
    counts = job.gather(job.map(steps.sizes, vertices.keys, edges.blocks), "Building the graph")
    sizes = {name: sum(own[name] for own in counts) for name in ("vertices", "edges")}
    return Persisted(source, job.settings, arcs, edges, vertices, sizes)
