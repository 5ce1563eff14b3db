"""The distributed listing. A task gives the triangles whose set of colours equals its own."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from dask.sizeof import sizeof
from dask.task_spec import TaskRef

from cugraph_tc._execution.dask import scheme
from cugraph_tc._execution.dask.blocks import Block
from cugraph_tc._execution.dask.cluster import worker_memory
from cugraph_tc._execution.dask.counting import task_graph
from cugraph_tc._execution.dask.ids import colors_of, restore, take
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._frames.labels import Query, require_subgraph
from cugraph_tc._frames.location import Frame, Series
from cugraph_tc._frames.triangles import COLUMNS, triangle_batches

BATCH_SIZE = 1 << 20
# Joining the batches takes as much again.
MOST_PARTITION_SHARE = 0.4


def list_triangles(data: Any, labels: Any = None, pattern: Any = None, **options: Any) -> Any:
    require_subgraph(options.get("method", "auto"), "list triangles")
    job = Job(data, labels=labels, pattern=pattern, **options)
    meta = job.settings.frame(dict.fromkeys(COLUMNS, job.result_ids))
    return job.tasks.frame(listings(job, _joined), meta, "list-triangles")


def listings(job: Job, consume: Callable[..., Any]) -> list[TaskRef]:
    """For each task, `consume(settings, number, frames)` over its triangles in bounded frames."""
    shared = job.query, job.tasks.constant(job.result_ids)
    return [
        job.add(list_task, consume, number, len(task), *shared, *job.blocks_of(task))
        for number, task in enumerate(scheme.all_tasks(job.settings.colors))
    ]


def list_task(
    settings: Settings,
    consume: Callable[..., Any],
    number: int,
    color_count: int,
    query: Query | None,
    like: Series,
    *blocks: Block,
) -> Any:
    graph, _ = task_graph(settings, *blocks)
    ids = graph.ids.series
    color, named = colors_of(ids, settings.colors), restore(ids, like)
    roles = None if query is None else query.roles(graph, whole=False)

    def frames() -> Iterator[Frame]:
        for batch in triangle_batches(graph, BATCH_SIZE, roles):
            corners = [settings.to_partitions(vertices) for vertices in batch]
            if color_count == 2:  # Only a pair's blocks also close triangles of fewer colours.
                a, b, c = (color[vertices] for vertices in corners)
                mixed = settings.xp.flatnonzero((a != b) | (b != c))
                corners = [vertices[mixed] for vertices in corners]
            yield settings.frame(
                {name: take(named, at) for name, at in zip(COLUMNS, corners, strict=True)}
            )

    return consume(settings, number, frames())


def _joined(settings: Settings, number: int, frames: Iterator[Frame]) -> Frame:
    room, kept = MOST_PARTITION_SHARE * worker_memory(settings.form.device), []
    for frame in frames:
        kept.append(frame)
        if (room := room - sizeof(frame)) < 0:
            raise MemoryError(
                f"partition {number} of the listing is too large for its Dask worker; raise "
                f"colors= from {settings.colors}, or stream to files with `cugraph-tc list`"
            )
    return settings.concat(kept)
