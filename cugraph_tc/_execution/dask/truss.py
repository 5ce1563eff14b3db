"""Trusses of a graph that fits no task, by peeling in rounds.

Between rounds every surviving edge knows its exact support: its triangles among the survivors.
An edge is *doomed* once it is known to lie outside the truss. In a round, each task

1. removes the doomed edges of its blocks, and notes the triangles that each other edge loses.
   These losses add up over the tasks as counts do, which makes the supports exact again;
2. goes on peeling by itself. It does not see what other tasks remove, so its supports are too
   high if anything, and each edge that it removes is doomed too. So a cascade takes a round only
   where it passes from one task to another.

When many edges are doomed, a round drops them and counts the rest afresh instead. Once the
survivors fit one task, that task finishes the job as it would in memory.
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from cugraph_tc._arrays import Array, BoolArray, Int32Array, UInt32Array
from cugraph_tc._engines import peeling
from cugraph_tc._execution.dask import blocks, parts
from cugraph_tc._execution.dask.blocks import Block, Unit
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.parts import BLOCKS, Call, Part
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.protocol import Columns, Per
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._graph import MAX_VERTICES

# With this share of the edges doomed, counting the others is cheaper than following those.
RECOUNT_SHARE = 1 / 4

logger = logging.getLogger(__name__)


class Survivors(TypedDict):
    """The edges of one block that have not been removed yet."""

    block: Block
    positions: Int32Array
    """Of each edge, in the original block."""
    support: UInt32Array
    is_doomed: BoolArray
    """Found by a task's own peeling. An edge with too little support is doomed as well."""


class _Status(NamedTuple):
    """What the client needs to know of one block's survivors."""

    edges: int
    doomed: int
    least_support: int
    edges_with_least: int


class Peeling:
    """One run of rounds. `room` is the number of edges that fit one task."""

    def __init__(self, job: Job, edges: list[Pending[Block]], room: float) -> None:
        self._job, self._edges, self._room = job, edges, room
        self._parts = parts.triangle_parts(job.settings.colors)
        self._survivors = job.map(_all_survive, edges)
        self._needed = 0
        """The support that an edge needs to stay."""
        self.rounds = 0

    def in_truss(self, k: int) -> list[Pending[Columns]]:
        job, k = self._job, min(k, MAX_VERTICES)  # As empty as any higher truss.
        outside = job.map(_filled, self._edges, shared=("in_truss", False))
        if k == 2:
            return job.map(_filled, self._edges, shared=("in_truss", True))
        if k == 3:  # An edge in no triangle takes no other with it.
            return job.map(_has_support, self._supports(self._edges))
        if not self._fits_at_once():
            self._needed = k - 2
            statuses = self._recount()
            while any(s.doomed for s in statuses) and not self._fit(statuses):
                statuses = self._remove_doomed(statuses)
            if not any(status.doomed for status in statuses):
                return job.map(_mark, outside, self._survivors, shared=(True,))
        return self._finish(outside, k)

    def trussness(self) -> list[Pending[Columns]]:
        job = self._job
        trussness = job.map(_filled, self._edges, shared=("trussness", np.int32(2)))
        if not self._fits_at_once():
            statuses = self._recount()
            while not self._fit(statuses):
                if any(status.doomed for status in statuses):
                    statuses = self._remove_doomed(statuses)
                    continue
                # The survivors are a truss, and its weakest edges are the next to go.
                least = min(status.least_support for status in statuses if status.edges)
                trussness = job.map(_mark, trussness, self._survivors, shared=(least + 2,))
                job.tasks.persist(trussness)
                self._needed = least + 1
                statuses = [
                    status._replace(
                        doomed=status.edges_with_least * (status.least_support == least)
                    )
                    for status in statuses
                ]
        return self._finish(trussness, None)

    def _fits_at_once(self) -> bool:
        if self._job.settings.colors <= 2:  # A counting task holds every edge anyway.
            return True
        self._job.tasks.persist(self._edges)
        return sum(self._job.gather(self._job.map(_edge_count, self._edges))) <= self._room

    def _fit(self, statuses: list[_Status]) -> bool:
        return sum(status.edges - status.doomed for status in statuses) <= self._room

    def _supports(self, edges: list[Pending[Block]]) -> list[Pending[Columns]]:
        call = Call(_count_support, Per.EDGE, {"support": "int64"}, Unit.EDGE)
        return parts.sum_over_parts(self._job, call, {BLOCKS: edges}, self._parts)

    def _not_doomed(self, needed: int) -> list[Pending[Survivors]]:
        return self._job.map(_without_doomed, self._survivors, shared=(needed,))

    def _recount(self) -> list[_Status]:
        job = self._job
        survivors = self._not_doomed(self._needed if self.rounds else 0)
        supports = self._supports([job.tasks.item(own, "block") for own in survivors])
        return self._end_round(job.map(_with_support, survivors, supports))

    def _remove_doomed(self, statuses: list[_Status]) -> list[_Status]:
        job, needed = self._job, self._needed
        if needed == 1:  # These edges are in no triangle.
            return self._end_round(self._not_doomed(needed))
        if sum(s.doomed for s in statuses) >= RECOUNT_SHARE * sum(s.edges for s in statuses):
            return self._recount()
        busy = [part for part in self._parts if any(statuses[at].doomed for at in part[1])]
        results = [
            job.add(
                peel_part, job.sent_schema, needed, weight, [self._survivors[n] for n in numbers]
            )
            for weight, numbers in busy
        ]
        shares = parts.shares_of_blocks(job, results, [numbers for _, numbers in busy])
        survivors = [
            job.add(_after_losses, needed, own, job.tasks.reduce(_add_losses, losses))
            if losses
            else own
            for own, losses in zip(self._survivors, shares, strict=True)
        ]
        return self._end_round(survivors)

    def _end_round(self, survivors: list[Pending[Survivors]]) -> list[_Status]:
        job = self._job
        self.rounds += 1
        job.tasks.persist(survivors)
        label = f"Peeling, round {self.rounds}"
        statuses = job.gather(job.map(_status, survivors, shared=(self._needed,)), label)
        self._survivors = survivors
        edges, doomed = sum(s.edges for s in statuses), sum(s.doomed for s in statuses)
        logger.info("round %d leaves %d edges, of which %d are doomed", self.rounds, edges, doomed)
        return statuses

    def _finish(self, results: list[Pending[Columns]], k: int | None) -> list[Pending[Columns]]:
        """`results` hold the values of the edges that are gone or doomed."""
        job, survivors = self._job, self._not_doomed(self._needed)
        last = job.add(peel_whole, job.sent_schema, k, survivors)
        values = [job.tasks.item(last, number) for number in range(len(survivors))]
        return job.map(_raise_to, results, survivors, values)


def _edge_count(settings: Settings, block: Block) -> int:
    return len(block["first"])


def _filled(settings: Settings, name: str, value: bool | np.int32, block: Block) -> Columns:
    return {name: settings.xp.full(len(block["first"]), value, np.asarray(value).dtype)}


def _count_support(part: LoadedGraph, inputs: Columns) -> Columns:
    return {"support": part.edge_counts()}


def _has_support(settings: Settings, columns: Columns) -> Columns:
    return {"in_truss": columns["support"] > 0}


def _all_survive(settings: Settings, block: Block) -> Survivors:
    """Their support is not counted yet."""
    xp, count = settings.xp, len(block["first"])
    return Survivors(
        block=block,
        positions=xp.arange(count, dtype=np.int32),
        support=xp.zeros(count, np.uint32),
        is_doomed=xp.zeros(count, np.bool_),
    )


def _with_support(settings: Settings, survivors: Survivors, columns: Columns) -> Survivors:
    return {**survivors, "support": columns["support"].astype(np.uint32)}


def _doomed(survivors: Survivors, needed: int) -> BoolArray:
    return survivors["is_doomed"] | (survivors["support"] < needed)


def _chosen(settings: Settings, survivors: Survivors, chosen: BoolArray) -> Survivors:
    return Survivors(
        block=blocks.without_unused_vertices(settings, blocks.select(survivors["block"], chosen)),
        positions=survivors["positions"][chosen],
        support=survivors["support"][chosen],
        is_doomed=survivors["is_doomed"][chosen],
    )


def _without_doomed(settings: Settings, needed: int, survivors: Survivors) -> Survivors:
    return _chosen(settings, survivors, ~_doomed(survivors, needed))


def _status(settings: Settings, needed: int, survivors: Survivors) -> _Status:
    support, count = survivors["support"], settings.xp.count_nonzero
    least = int(support.min()) if len(support) else 0
    doomed = int(count(_doomed(survivors, needed)))
    return _Status(len(support), doomed, least, int(count(support == least)))


def peel_part(
    settings: Settings, schema: Schema, needed: int, weight: int, survivors: Sequence[Survivors]
) -> list[Columns]:
    """For each block: the triangles that each edge has `lost`, and whether it `is_doomed` now."""
    part = Part(settings, schema, [own["block"] for own in survivors])
    graph, engine = part.graph.oriented, part.graph.engine
    is_doomed = part.joined(Per.EDGE, [_doomed(own, needed) for own in survivors])
    support = part.joined(Per.EDGE, [own["support"] for own in survivors])
    # The others' supports are raised so far that the first level removes the doomed edges alone.
    margin = int(support[is_doomed].max()) + 1
    support += (~is_doomed).astype(np.uint32) * np.uint32(margin)
    peeler = engine.kernels.truss.Peeler(graph, support, engine)
    removed = peeler.peel(margin - 1)
    lost = engine.xp.where(is_doomed, np.uint32(0), support - peeler.support)
    if len(removed) < graph.edge_count:
        peeler.peel(margin + needed - 1)
    # Negative weights wrap around, and the sum is right all the same.
    lost *= np.uint32(weight % 2**32)
    shares = zip(part.split(Per.EDGE, lost), part.split(Per.EDGE, ~peeler.alive()), strict=True)
    return [{"lost": own, "is_doomed": doomed} for own, doomed in shares]


def _add_losses(first: Columns, *others: Columns) -> Columns:
    lost, is_doomed = first["lost"].copy(), first["is_doomed"].copy()
    for other in others:
        lost += other["lost"]
        is_doomed |= other["is_doomed"]
    return {"lost": lost, "is_doomed": is_doomed}


def _after_losses(
    settings: Settings, needed: int, survivors: Survivors, losses: Columns
) -> Survivors:
    support = survivors["support"] - losses["lost"]
    updated: Survivors = {**survivors, "support": support, "is_doomed": losses["is_doomed"]}
    return _chosen(settings, updated, ~_doomed(survivors, needed))


def peel_whole(
    settings: Settings, schema: Schema, k: int | None, survivors: Sequence[Survivors]
) -> list[Array]:
    """For each block, whether each survivor is in the k-truss; without k, its trussness."""
    part = Part(settings, schema, [own["block"] for own in survivors], alone=True)
    graph, counts, engine = part.graph.oriented, part.graph.edge_counts(), part.graph.engine
    if k is None:
        return part.split(Per.EDGE, peeling.edge_trussness(graph, counts, engine))
    return part.split(Per.EDGE, peeling.in_truss(graph, counts, k, engine))


def _mark(settings: Settings, value: int, results: Columns, survivors: Survivors) -> Columns:
    ((name, column),) = results.items()
    column = column.copy()
    column[survivors["positions"]] = value
    return {name: column}


def _raise_to(settings: Settings, results: Columns, survivors: Survivors, values: Array) -> Columns:
    """A survivor keeps the trussness that it had reached with edges that are now gone."""
    ((name, column),) = results.items()
    column, positions = column.copy(), survivors["positions"]
    column[positions] = settings.xp.maximum(column[positions], values.astype(column.dtype))
    return {name: column}
