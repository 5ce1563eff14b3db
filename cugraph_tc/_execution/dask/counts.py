"""The distributed forms of the counting functions. `_api` documents them."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np

from cugraph_tc._execution.dask import blocks, counting
from cugraph_tc._execution.dask.blocks import Block
from cugraph_tc._execution.dask.ids import restore
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, Series


def edge_triangles(data: Any, *, column: str = "triangles", **options: Any) -> Any:
    job = Job(data, column=column, **options)
    settings, tallies = job.settings, job.tallies()
    no_counts = settings.xp.zeros(0, np.int64)
    if not job.reply:
        like = job.tasks.constant(job.result_ids)
        parts = [
            job.add(graph_edges, block, tally, like, column)
            for block, tally in zip(job.blocks, tallies, strict=True)
        ]
        meta = settings.frame({"src": job.result_ids, "dst": job.result_ids, column: no_counts})
        return job.tasks.frame(parts, meta, "edge-triangles")

    replies = [
        job.add(blocks.address_counts, block, job.tasks.add(operator.getitem, made, 1), tally)
        for block, made, tally in zip(job.blocks, job.made_blocks, tallies, strict=True)
    ]
    replies = job.tasks.shuffle(replies, blocks.empty_counts(settings), len(job.partitions))
    parts = [
        job.add(blocks.attach_counts, part, job.names, number, replies[number], column)
        for number, part in enumerate(job.partitions)
    ]
    meta = NativeKind(settings.form.device).with_column(data._meta, column, no_counts)
    return job.tasks.frame(parts, meta, "edge-triangles", data.divisions)


def graph_edges(
    settings: Settings, block: Block, tally: counting.Tally, like: Series, column: str
) -> Frame:
    (counts,) = tally.values()
    edges = blocks.block_edges(settings, block, {column: counts})
    return edges.assign(src=restore(edges["src"], like), dst=restore(edges["dst"], like))


def total_triangles(data: Any, **options: Any) -> int:
    job = Job(data, **options)
    if job.query is None:
        totals = job.each_task(counting.count_total, job.method)
    else:
        totals = job.each_task(counting.match_total, job.query)
    return job.compute(counting.add_numbers, list(totals.values()))
