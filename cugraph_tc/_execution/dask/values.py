"""Values that are spread over a cluster."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from cugraph_tc._execution.dask.layout import Layout
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.protocol import Columns, Per, Values
from cugraph_tc._frames.table import EdgeTable


@dataclass(frozen=True, eq=False)
class Spread(Values):
    pieces: list[Pending[Columns]]
    """Lined up with each block's entries, or with each range of vertices. A graph has one."""
    empty: Columns
    """The same columns with no entries, which tell their types."""
    layout: Layout | None = None
    """The blocks of values per row or pair."""
    pairs: EdgeTable | None = None
    """For pairs that came from memory, the table to which their values go back."""
    is_in_blocks: bool = False
    """Whether these are the blocks' own columns, which a task that has the blocks has already."""
    at_blocks: list[Pending[Columns]] = field(default_factory=list)
    """Values per vertex, lined up with the keys of each block. Filled when first needed."""


def spread(values: Values) -> Spread:
    assert isinstance(values, Spread)
    return values


def first_of(values: Sequence[Values], per: Per) -> Spread | None:
    return next((spread(each) for each in values if each.per is per), None)


def merged(pieces: Sequence[Columns]) -> Columns:
    return {name: array for columns in pieces for name, array in columns.items()}
