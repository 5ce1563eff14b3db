"""What the keys of one graph mean: the way from keys back to the user's groups and ids."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._execution.dask.ids import IdForm, restore
from cugraph_tc._execution.dask.keys import Keys, as_ids, take
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.protocol import Columns
from cugraph_tc._frames.composite import CompositeEncoding
from cugraph_tc._frames.encoding import Encoding
from cugraph_tc._frames.groups import Groups
from cugraph_tc._frames.id_columns import columns_of
from cugraph_tc._frames.location import Frame, Series, array_of, frame_library, series_of
from cugraph_tc._frames.results import refuse_taken_by_group
from cugraph_tc._frames.table import EdgeTable, id_column_titles
from cugraph_tc._frames.vertex_ids import VertexIds


@dataclass(frozen=True, eq=False)
class Schema:
    forms: tuple[IdForm, ...]
    """For each column of an id, the type in which it travels."""
    templates: tuple[Series, ...]
    """For each column of an id, an empty Series of the type that results give it."""
    groups: Frame | None
    """The distinct keys of `by=`, sorted. A group's number is its position here."""

    @property
    def group_names(self) -> list[Hashable]:
        return [] if self.groups is None else list(self.groups.columns)

    @property
    def group_count(self) -> int:
        return 1 if self.groups is None else len(self.groups)

    def no_keys(self, settings: Settings) -> Keys:
        numbers = [] if self.groups is None else [series_of(settings.xp.zeros(0, np.int32))]
        return numbers + [form.empty() for form in self.forms]

    def ids_in(self, keys: Keys) -> Keys:
        """The keys without their group."""
        return keys[-len(self.forms) :]

    def groups_in(self, keys: Keys) -> Array | None:
        return None if self.groups is None else array_of(keys[0])

    def result_names(self, *titles: str) -> list[Hashable]:
        """The columns in which a result gives the group, and a vertex for each title."""
        names = (name for title in titles for name in id_column_titles(title, len(self.forms)))
        return [*self.group_names, *names]

    def result(
        self, settings: Settings, vertices: Mapping[str, Keys], values: Columns, first_row: int = 0
    ) -> Frame:
        """The group's columns, then each vertex's id, then the values as int64 or float64."""
        first_keys = next(iter(vertices.values()))
        columns = []
        if self.groups is not None:
            columns += [take(key, array_of(first_keys[0])) for key in columns_of(self.groups)]
        for keys in vertices.values():
            columns += map(restore, self.ids_in(keys), self.templates)
        names = self.result_names(*vertices)
        numbers = {name: series_of(widened(array)) for name, array in values.items()}
        frame = settings.frame(dict(zip(names, columns, strict=True)) | numbers)
        frame.index = frame_library(settings.device).RangeIndex(first_row, first_row + len(frame))
        return frame

    def empty_result(self, settings: Settings, titles: list[str], values: Columns) -> Frame:
        names = self.result_names(*titles)
        refuse_taken_by_group(self.group_names, [*names[len(self.group_names) :], *values])
        frame = self.result(settings, dict.fromkeys(titles, self.no_keys(settings)), values)
        # Only a template can say that its categories are unknown.
        ids = zip(names[len(self.group_names) :], self.templates * len(titles), strict=True)
        return frame.assign(**{str(name): template for name, template in ids})

    def vertex_ids(
        self, settings: Settings, keys: Keys, ends: list[Array], codes: Array, engine: Engine
    ) -> VertexIds:
        """The ids of a part, whose `ends` and whose vertices' `codes` are positions in `keys`."""
        ids, count = self.ids_in(keys), len(keys[0])
        no_ids = as_ids([column.iloc[:0] for column in ids])
        no_groups = None if self.groups is None else self.groups.iloc[:0]
        table = EdgeTable(
            no_ids,
            no_ids,
            _no_weights,
            groups=no_groups,
            symmetric=settings.symmetric,
            rows_are_mutual=settings.rows_are_mutual,
        )
        parts = tuple(Encoding(ends, 0, count, partial(take, column)) for column in ids)
        if len(keys) == 1:
            encoding = Encoding(ends, 0, count, parts[0].decode, ordered=True)
            return VertexIds(table, encoding, codes, engine)
        numbers = self.groups_in(keys)

        def split(wanted: Array) -> list[Array]:
            return ([] if numbers is None else [numbers[wanted]]) + [wanted] * len(ids)

        composite = CompositeEncoding(ends, 0, count, series_of, True, parts, split)
        groups = None
        if self.groups is not None and numbers is not None:
            groups = Groups(self.groups, numbers[ends[0]])
        return VertexIds(table, composite, codes, engine, groups)


def widened(array: Array) -> Array:
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64, copy=False)


def _no_weights(name: Hashable) -> Series:
    raise KeyError(f"a part has no column {name!r}; read it with Graph.rows")
