"""What every task of a job is told."""

from __future__ import annotations

from dataclasses import dataclass
from types import ModuleType

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine, choose_engine
from cugraph_tc._execution.dask.cluster import worker_threads
from cugraph_tc._execution.dask.ids import IdForm
from cugraph_tc._frames.inputs import edge_table
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Frame, Series, array_library, frame_library, move_array


@dataclass(frozen=True)
class Settings:
    """Between tasks, ids and arrays stay where the partitions live, whichever engine counts."""

    form: IdForm
    colors: int
    engine_name: str
    threads: int | None

    @property
    def xp(self) -> ModuleType:
        return array_library(self.form.device)

    @property
    def counts_on_device(self) -> bool:
        return self.form.device if self.engine_name == "auto" else self.engine_name == "cuda"

    def engine(self, alone: bool = False) -> Engine:
        """A worker runs a task on each of its threads, so only a task that is `alone` gets all."""
        available = worker_threads()
        threads = min(self.threads or (available if alone else 1), available)
        return choose_engine(
            self.engine_name, on_device=self.form.device, threads=threads, progress=False
        )

    def build(self, source: Series, destination: Series) -> LoadedGraph:
        rows = self.frame({"src": source, "dst": destination})
        return LoadedGraph.build(edge_table(rows, "src", "dst"), self.engine())

    def to_partitions(self, array: Array) -> Array:
        """An engine's array, where the partitions live."""
        return move_array(array, self.form.device)

    def frame(self, columns: dict[str, Series | Array]) -> Frame:
        library = frame_library(self.form.device)
        return library.DataFrame(columns, **({} if self.form.device else {"copy": False}))

    def concat(self, parts: list[Frame]) -> Frame:
        return frame_library(self.form.device).concat(parts, ignore_index=True)
