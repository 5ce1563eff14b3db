"""What every task of a job is told."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from types import ModuleType
from typing import Literal, SupportsIndex, TypeVar, cast

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine, choose_engine
from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import scheme
from cugraph_tc._execution.dask.cluster import worker_threads
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._frames.loaded import AUTOMATIC_METHOD
from cugraph_tc._frames.location import Frame, Series, array_library, frame_library, move_array

Joined = TypeVar("Joined", Frame, Series)


@dataclass(frozen=True)
class Settings:
    """Between tasks, ids and arrays stay where the partitions live, whichever engine counts."""

    device: bool
    """Whether the partitions are cuDF's."""
    colors: int = 1
    engine_name: str = "auto"
    threads: int | None = None
    method: str = AUTOMATIC_METHOD
    symmetric: bool = False
    """Whether the rows are those of an undirected graph object, with each edge both ways."""
    rows_are_mutual: bool = False
    """Whether a row stands for both arcs of its edge, as in a file that says it is undirected."""

    def updated(self, options: GraphOptions) -> Settings:
        """With the keywords that a call gives, once they are checked."""
        engine, threads = options.get("engine", "auto"), options.get("threads")
        # This checks the keywords without starting CUDA, which the client may lack.
        choose_engine("cpu" if engine == "cuda" else engine, on_device=False, threads=threads)
        colors, method = options.get("colors"), options.get("method", "auto")
        return replace(
            self,
            colors=self.colors if colors is None else check_colors(colors),
            engine_name=self.engine_name if engine == "auto" else engine,
            threads=self.threads if threads is None else threads,
            method=self.method if method == "auto" else method,
        )

    @property
    def xp(self) -> ModuleType:
        return array_library(self.device)

    @property
    def counting_engine(self) -> Literal["cuda", "cpu"]:
        """Known without starting CUDA, which the client may lack."""
        on_device = self.device if self.engine_name == "auto" else self.engine_name == "cuda"
        return "cuda" if on_device else "cpu"

    def engine(self, alone: bool = False) -> Engine:
        """A worker runs a task on each of its threads, so only a task that is `alone` gets all."""
        available = worker_threads()
        threads = min(self.threads or (available if alone else 1), available)
        return choose_engine(
            self.engine_name, on_device=self.device, threads=threads, progress=False
        )

    def to_partitions(self, array: Array) -> Array:
        """An engine's array, where the partitions live."""
        return move_array(array, self.device)

    def frame(self, columns: Mapping[str, object] | Mapping[Hashable, Series]) -> Frame:
        """A partition of these Series or arrays, which it takes over."""
        uncopied = {} if self.device else {"copy": False}
        return frame_library(self.device).DataFrame(columns, **uncopied)

    def concat(self, parts: Sequence[Joined]) -> Joined:
        return frame_library(self.device).concat(list(parts), ignore_index=True)


def check_colors(colors: object) -> int:
    is_whole = isinstance(colors, SupportsIndex) and not isinstance(colors, bool)
    if is_whole and 1 <= (count := operator.index(cast(int, colors))) <= scheme.MAX_COLORS:
        return count
    raise InputError(
        f"colors={colors!r} is not valid; give a whole number from 1 to {scheme.MAX_COLORS}"
    )
