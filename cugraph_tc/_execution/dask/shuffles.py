"""The shuffles that all results of one call share. Each is planned when it is first needed."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from cugraph_tc._execution.dask import pairs, planning, steps
from cugraph_tc._execution.dask.blocks import Unit
from cugraph_tc._execution.dask.cluster import Capacity, capacity
from cugraph_tc._execution.dask.internals import empty_partition
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import Keys
from cugraph_tc._execution.dask.layout import Layout, ReadColumns, RowReader, shuffle_to_blocks
from cugraph_tc._execution.dask.planning import Survey
from cugraph_tc._execution.dask.replies import Requests
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.source import Source
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.dask.vertices import Vertices


@dataclass(eq=False)
class Shuffles:
    source: Source
    settings: Settings
    """Its number of colours is final only in `job`."""
    progress: bool | None
    chooses_colors: bool
    other_columns: Sequence[Hashable]
    """The columns that the call reads beside the ids and groups."""
    returns_to_rows: bool = False
    """Whether values will go back to the rows, so that the first shuffle should note the way."""
    pair_requests: dict[Layout, list[Pending[Requests]]] = field(default_factory=dict, init=False)
    """For each layout of pairs, the vertices that its blocks name."""
    _unit: Unit = field(default=Unit.EDGE, init=False)
    _pair_surveys: list[Survey] = field(default_factory=list, init=False)
    _row_layouts: dict[ReadColumns | None, Layout] = field(default_factory=dict, init=False)

    def capacity(self) -> Capacity:
        return capacity(self.settings.counting_engine == "cuda")

    @cached_property
    def job(self) -> Job:
        """The colours are chosen this late so as to allow for the rows or pairs of the call."""
        settings, schema = self.settings, self.source.schema(self.settings)
        if self.chooses_colors:
            assert self.source.survey is not None
            loads = [planning.as_load(self.source.survey, self._unit)]
            loads += [planning.as_load(survey, Unit.ARC) for survey in self._pair_surveys]
            load = planning.add_surveys(settings, *(replace(s, groups=None) for s in loads))
            settings = replace(settings, colors=planning.choose_colors(load, self.capacity()))
        return Job.start(settings, schema, self.progress)

    def reuse(self, arcs: Layout, edges: Layout, vertices: Vertices | None) -> None:
        """Take these from a prepared graph, in place of shuffling again."""
        self._row_layouts[None], self.edges = arcs, edges
        if vertices is not None:
            self.vertices = vertices

    def rows(self, read: ReadColumns | None) -> Layout:
        """The distinct arcs; or with `read`, every row and the columns that it gives."""
        if read not in self._row_layouts:
            self._unit = Unit.ARC if read is None else Unit.ROW
            self._row_layouts[read] = self._shuffle(self._unit, read)
        return self._row_layouts[read]

    @cached_property
    def edges(self) -> Layout:
        if rows := next(iter(self._row_layouts.values()), None):  # This saves a shuffle.
            reader = replace(rows.reader, unit=Unit.EDGE, read=None)
            return Layout(rows.frame, reader, self.job.map(steps.distinct_edges, rows.blocks))
        return self._shuffle(Unit.EDGE)

    @cached_property
    def vertices(self) -> Vertices:
        # The blocks of every layout have the same keys, and those of rows are ready first.
        layout = next(iter(self._row_layouts.values()), None) or self.edges
        return Vertices(self.job, self.keys_of(layout), self.source.declared)

    def pairs(self, source: Source, is_in_memory: bool) -> Layout:
        """The user's pairs, in blocks by the same colours as the edges."""
        settings = self.settings
        if self.source.survey is not None or is_in_memory or source.needs_survey(settings):
            source = source.surveyed(settings, self.progress)
            assert source.survey is not None
            self._pair_surveys.append(source.survey)
        job = self.job
        forms = pairs.forms_beside(source, job.schema, settings)
        layout = shuffle_to_blocks(
            job, source.frame, RowReader(source.columns, forms, Unit.ARC), returns_to_rows=True
        )
        no_keys = replace(job.schema, forms=forms).no_keys(settings)
        self.pair_requests[layout] = self.vertices.requests(self.keys_of(layout), no_keys)
        return layout

    def keys_of(self, layout: Layout) -> list[Pending[Keys]]:
        return [self.job.tasks.item(block, "keys") for block in layout.blocks]

    def _shuffle(self, unit: Unit, read: ReadColumns | None = None) -> Layout:
        job, frame = self.job, self.source.frame
        reader = RowReader(self.source.columns, job.schema.forms, unit, read)
        # The whole frame is checked first, so that a message can list all of its columns.
        reader.rows(job.settings, None, empty_partition(frame), 0)
        others = () if read is None else self.other_columns
        return shuffle_to_blocks(job, frame, reader, others, returns_to_rows=self.returns_to_rows)
