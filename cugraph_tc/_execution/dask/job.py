"""What all steps of one call share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from cugraph_tc._execution.dask import scheme
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending, Tasks

Result = TypeVar("Result")

COUNTING = "Counting triangles"


@dataclass(frozen=True, eq=False)
class Job:
    tasks: Tasks
    settings: Settings
    schema: Schema
    sent_schema: Pending[Schema]
    """The schema as an argument of tasks. It holds all groups, so it is sent only once."""
    progress: bool | None

    @classmethod
    def start(cls, settings: Settings, schema: Schema, progress: bool | None) -> Job:
        tasks = Tasks(settings.device)
        return cls(tasks, settings, schema, tasks.constant(schema), progress)

    def renewed(self) -> Job:
        """For tasks that are added later, perhaps in another process."""
        return replace(self, tasks=self.tasks.renewed())

    @property
    def block_count(self) -> int:
        return scheme.block_count(self.settings.colors)

    def add(self, function: Callable[..., Result], *arguments: object) -> Pending[Result]:
        """A task whose first argument is the settings."""
        return self.tasks.add(function, self.settings, *arguments)

    def map(
        self, function: Callable[..., Result], *lists: Sequence[object], shared: tuple = ()
    ) -> list[Pending[Result]]:
        """A task for each position of the lists: `function(settings, *shared, *items)`."""
        return [self.add(function, *shared, *items) for items in zip(*lists, strict=True)]

    def compute(self, result: Pending[Result], label: str = COUNTING) -> Result:
        return self.tasks.compute(result, label, self.progress)

    def gather(self, results: Sequence[Pending[Result]], label: str = COUNTING) -> list[Result]:
        return self.tasks.gather(results, label, self.progress)
