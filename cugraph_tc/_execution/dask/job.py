"""One call on distributed data: its input, its plan, and the stages that all results share."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any

from dask.task_spec import TaskRef

from cugraph_tc._columns import id_columns, refuse_taken_name
from cugraph_tc._engines import choose_engine
from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import blocks, counting, planning, scheme
from cugraph_tc._execution.dask.cluster import capacity
from cugraph_tc._execution.dask.ids import IdRange, declared_form, result_ids, surveyed_form
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Tasks
from cugraph_tc._frames.id_values import listed_ids
from cugraph_tc._frames.inputs import cugraph_edges, is_cugraph, refuse_column_choice
from cugraph_tc._frames.labels import query_of, require_subgraph
from cugraph_tc._frames.loaded import AUTOMATIC_METHOD
from cugraph_tc._frames.location import is_a, on_device

LISTED_IDS_PER_TASK = 1 << 22


class Job:
    """With `column`, the counts are to return to the frame's rows under that name."""

    def __init__(
        self,
        data: Any,
        *,
        column: str | None = None,
        source: Hashable | None = None,
        destination: Hashable | None = None,
        vertices: Any = None,
        method: str = "auto",
        engine: str = "auto",
        threads: int | None = None,
        progress: bool | None = None,
        colors: int | None = None,
        labels: Any = None,
        pattern: Any = None,
    ) -> None:
        # Checks the keywords without starting CUDA, which the client may lack.
        choose_engine("cpu" if engine == "cuda" else engine, on_device=False, threads=threads)
        colors = None if colors is None else planning.check_colors(colors)
        if (query := query_of(labels, pattern)) is not None:
            require_subgraph(method, "match a pattern")
            method = "subgraph"
        self.method = AUTOMATIC_METHOD if method == "auto" else method
        self.progress = progress
        self.reply = column is not None and not is_cugraph(data)
        if is_cugraph(data):
            refuse_column_choice(data, source, destination)
            data = cugraph_edges(data)  # A distributed graph has no isolated vertices.
        all_names = list(data.columns)
        self.names = [all_names[at] for at in id_columns(all_names, source, destination)]
        if any(all_names.count(name) > 1 for name in self.names):
            raise InputError(f"the id columns share a name with another of {all_names}; rename it")
        if column is not None:
            refuse_taken_name(column, all_names if self.reply else ["src", "dst"])

        device = on_device(data._meta)
        self.tasks = Tasks(device)
        self.query = None if query is None else self.tasks.constant(query)
        self.partitions = self.tasks.partitions(data if self.reply else data[self.names])
        self.declared = [] if vertices is None else self.id_lists(vertices)
        empty = [data._meta[name] for name in self.names]
        form, found = declared_form(empty, device), IdRange({})
        if colors is None or form is None or vertices is not None:
            survey = self._survey(data, engine, device)
            form, found = surveyed_form(survey.ids, empty, device), survey.ids
            counts_on_device = device if engine == "auto" else engine == "cuda"
            colors = colors or planning.choose_colors(survey, capacity(counts_on_device))
        self.settings = Settings(form, colors, engine, threads)
        self.result_ids = result_ids(empty, form, found, added=vertices is not None)

    def id_lists(self, ids: Any) -> list[TaskRef]:
        """A Dask Series or any list-like of ids, as pieces that are Series."""
        if is_a(ids, "dask.dataframe", "DataFrame"):
            raise InputError("ids come as a list or a Series, not as a frame; pick one column")
        if is_a(ids, "dask.dataframe", "Series", "Index"):
            return [self.tasks.add(listed_ids, part) for part in self.tasks.partitions(ids)]
        ids = ids if isinstance(ids, range) else listed_ids(ids)
        starts = range(0, max(len(ids), 1), LISTED_IDS_PER_TASK)
        rows = getattr(ids, "iloc", ids)
        return [self.tasks.add(listed_ids, rows[at : at + LISTED_IDS_PER_TASK]) for at in starts]

    def _survey(self, data: Any, engine: str, device: bool) -> planning.Survey:
        add = self.tasks.add
        ids_only = self.tasks.partitions(data[self.names]) if self.reply else self.partitions
        parts = [
            add(planning.survey_edges, part, self.names, number, engine, device)
            for number, part in enumerate(ids_only)
        ]
        parts += [add(planning.survey_vertices, part) for part in self.declared]
        return self.compute(planning.add_surveys, parts, "Sizing the graph")

    def compute(
        self, combine: Callable[..., Any], parts: list[TaskRef], label: str = "Counting triangles"
    ) -> Any:
        return self.tasks.compute(self.tasks.reduce(combine, parts), label, self.progress)

    def add(self, function: Callable[..., Any], *arguments: Any) -> TaskRef:
        """A task whose first argument is the settings."""
        return self.tasks.add(function, self.settings, *arguments)

    @cached_property
    def made_blocks(self) -> list[TaskRef]:
        rows = [
            self.add(blocks.address_edges, part, self.names, number, self.reply)
            for number, part in enumerate(self.partitions)
        ]
        if not self.reply:
            rows += [self.add(blocks.address_vertices, part) for part in self.declared]
        meta = blocks.empty_addressed(self.settings, self.reply)
        shuffled = self.tasks.shuffle(rows, meta, scheme.block_count(self.settings.colors))
        return [self.add(blocks.make_block, part) for part in shuffled]

    @cached_property
    def blocks(self) -> list[TaskRef]:
        return [self.tasks.add(operator.getitem, made, 0) for made in self.made_blocks]

    def blocks_of(self, task: scheme.Colors) -> list[TaskRef]:
        return [self.blocks[number] for number in scheme.blocks_of(task)]

    def each_task(self, count: Callable[..., Any], *arguments: Any) -> dict[scheme.Colors, TaskRef]:
        """`count(settings, *arguments, weight, *blocks)` for each counting task."""
        colors = self.settings.colors
        return {
            task: self.add(count, *arguments, scheme.weight(task, colors), *self.blocks_of(task))
            for task in scheme.counting_tasks(colors)
        }

    def tallies(self, counted: dict[scheme.Colors, TaskRef] | None = None) -> list[TaskRef]:
        """For each block, the int64 sum of what the counting tasks found on it."""
        if counted is None and self.query is not None:
            counted = self.each_task(counting.match_edges, self.query)
        counted = counted or self.each_task(counting.count_edges, (self.method,))
        shares: list[list[TaskRef]] = [[] for _ in self.blocks]
        for task, result in counted.items():
            for position, number in enumerate(scheme.blocks_of(task)):
                shares[number].append(self.tasks.add(operator.getitem, result, position))
        add, reduce = self.tasks.add, self.tasks.reduce
        total = counting.add_tallies
        return [reduce(total, own) if own[1:] else add(total, *own) for own in shares]
