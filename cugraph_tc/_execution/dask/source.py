"""The user's Dask frame of edges or of pairs, and lists of ids beside it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import dask.dataframe as dd

from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import planning
from cugraph_tc._execution.dask.columns import KeyColumns
from cugraph_tc._execution.dask.ids import (
    IdForm,
    IdRange,
    declared_form,
    result_template,
    surveyed_form,
)
from cugraph_tc._execution.dask.internals import empty_partition
from cugraph_tc._execution.dask.keys import Keys
from cugraph_tc._execution.dask.planning import Survey
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending, Tasks
from cugraph_tc._frames.id_columns import columns_of, listed_ids_of_width
from cugraph_tc._frames.location import Series, move_frame

LISTED_IDS_PER_TASK = 1 << 22
SIZING = "Sizing the graph"


@dataclass(frozen=True, eq=False)
class Source:
    frame: dd.DataFrame
    columns: KeyColumns
    survey: Survey | None = None
    """None if the partitions have not been looked at."""
    declared: Sequence[Pending[Keys]] = ()
    """The ids of `vertices=`, in pieces, as the user typed them."""

    def _empty_parts(self) -> list[list[Series]]:
        """For each column of an id, that of both ends, with no rows."""
        table = self.columns.table(empty_partition(self.frame))
        return [list(part.values()) for part in self.columns.id_parts(table, 0)]

    def needs_survey(self, settings: Settings) -> bool:
        """Whether it takes a look at the rows to know the groups, or the type of the ids."""
        forms = (declared_form(part, settings.device) for part in self._empty_parts())
        return bool(self.columns.groups) or None in forms

    def surveyed(self, settings: Settings, progress: bool | None) -> Source:
        if self.survey is not None:
            return self
        tasks = Tasks(settings.device)
        surveys = [
            tasks.add(planning.survey_edges, settings, self.columns, partition, number)
            for number, partition in enumerate(tasks.partitions(self.columns.projected(self.frame)))
        ]
        total = tasks.reduce(planning.add_surveys, surveys, settings)
        return replace(self, survey=tasks.compute(total, SIZING, progress))

    def with_vertices(self, settings: Settings, vertices: object, progress: bool | None) -> Source:
        tasks = Tasks(settings.device)
        pieces = listed_pieces(tasks, vertices, self.columns.width, "vertices=")
        surveys = [tasks.add(planning.survey_vertices, settings, piece) for piece in pieces]
        earlier = self.surveyed(settings, progress).survey
        assert earlier is not None
        total = tasks.reduce(planning.add_surveys, [tasks.constant(earlier), *surveys], settings)
        survey = tasks.compute(total, SIZING, progress)
        return replace(self, survey=survey, declared=[*self.declared, *pieces])

    @property
    def _ranges(self) -> tuple[IdRange, ...]:
        return (IdRange({}),) * self.columns.width if self.survey is None else self.survey.ids

    def forms(self, settings: Settings) -> tuple[IdForm, ...]:
        parts = zip(self._ranges, self._empty_parts(), strict=True)
        return tuple(surveyed_form(id_range, part, settings.device) for id_range, part in parts)

    def schema(self, settings: Settings) -> Schema:
        forms = self.forms(settings)
        templates = [
            result_template(part, form, id_range, bool(self.declared))
            for part, form, id_range in zip(self._empty_parts(), forms, self._ranges, strict=True)
        ]
        groups = self.columns.table(empty_partition(self.frame)).groups
        if self.survey is not None and self.survey.groups is not None:
            groups = self.survey.groups
        groups = None if groups is None else move_frame(groups, settings.device)
        return Schema(forms, tuple(templates), groups)


def listed_pieces(tasks: Tasks, ids: object, width: int, name: str) -> list[Pending[Keys]]:
    """The ids that a user lists, in memory or on Dask, as pieces of bounded size."""
    if isinstance(ids, dd.DataFrame) and width == 1:
        raise InputError("ids come as a list or a Series, not as a frame; pick one column")
    if isinstance(ids, dd.DataFrame | dd.Series):
        return [tasks.add(_listed_keys, part, width, name) for part in tasks.partitions(ids)]
    # A range is sent as such, as a file may declare more vertices than the client can hold.
    listed = ids if isinstance(ids, range) else listed_ids_of_width(ids, width, name)
    rows = listed if isinstance(listed, range) else listed.iloc
    return [
        tasks.add(_listed_keys, rows[start : start + LISTED_IDS_PER_TASK], width, name)
        for start in range(0, max(len(listed), 1), LISTED_IDS_PER_TASK)
    ]


def _listed_keys(ids: object, width: int, name: str) -> Keys:
    return columns_of(listed_ids_of_width(ids, width, name))
