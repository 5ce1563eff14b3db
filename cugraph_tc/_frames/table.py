"""The one form in which every kind of input reaches the build: rows of two ids."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cugraph_tc._columns import find_column, id_columns
from cugraph_tc._frames.id_values import listed_ids, move_ids
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, Series, on_device


@dataclass(frozen=True)
class EdgeTable:
    source: Series
    destination: Series
    weights: Callable[[Hashable], Series]
    """Gives the named column or edge attribute, a value per row, as yet unchecked."""
    declared: dict[str, Series] = field(default_factory=dict)
    """Ids that are vertices even if no row has them, under a name for messages."""
    id_names: tuple[str, str] = ("the source column", "the destination column")
    frame: Frame | None = None
    """The rows to give back with per-edge results; None for a graph object."""
    kind: NativeKind | None = None
    """The kind of frame for results; None leaves that to the engine."""
    symmetric: bool = False
    """Whether this is an undirected graph object, listed with each edge in both directions."""
    nodes: dict[Hashable, int] | None = None
    """For NetworkX, whose nodes may be any objects: the numbers that stand for them above."""

    @property
    def on_device(self) -> bool:
        return on_device(self.source)

    @property
    def column_names(self) -> list[Hashable]:
        """The columns beside which a per-edge result goes."""
        return self.kind.names(self.frame) if self.kind else ["src", "dst"]

    def with_vertices(self, vertices: Any) -> EdgeTable:
        ids = listed_ids(vertices)
        if self.nodes is None:
            added = move_ids(ids, "vertices=", self.on_device)
            name = (
                "vertices="
                if "vertices=" not in self.declared
                else f"vertex list {len(self.declared)}"
            )
            return replace(self, declared={**self.declared, name: added})
        nodes = dict(self.nodes)
        for node in move_ids(ids, "vertices=", False):
            nodes.setdefault(node, len(nodes))
        return replace(self, nodes=nodes, declared={"the graph": pd.Series(np.arange(len(nodes)))})


def table_of_frame(
    frame: Frame, kind: NativeKind, source: Hashable | None, destination: Hashable | None
) -> EdgeTable:
    frame = kind.hold(frame)
    names = kind.names(frame)
    first, second = id_columns(names, source, destination)
    id_names = f"column {names[first]!r}", f"column {names[second]!r}"
    if id_names[0] == id_names[1]:
        id_names = f"column {first}", f"column {second}"
    return EdgeTable(
        *kind.id_columns(frame, first, second),
        weights=lambda name: kind.column(frame, find_column(names, name, "weight")),
        id_names=id_names,
        frame=frame,
        kind=kind,
    )
