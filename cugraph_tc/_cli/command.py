"""What a command is, and what it is given. Nothing heavy is imported, so `--help` is quick."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from cugraph_tc._algorithms.calls import Edges
    from cugraph_tc._execution.options import GraphOptions
    from cugraph_tc._execution.protocol import Listing
    from cugraph_tc._frames.location import Frame

Outcome: TypeAlias = "Frame | Listing | int"
"""A table to write, or the exit status of a command that has printed its answer."""


@dataclass(frozen=True)
class Request:
    """A command's flags and its graph, which may be in memory or on a cluster."""

    args: argparse.Namespace
    data: Edges
    options: GraphOptions
    integer_ids: bool


@dataclass(frozen=True)
class Command:
    meaning: str
    run: Callable[[Request], Outcome]
    add_flags: Callable[[argparse.ArgumentParser], None] = lambda parser: None
    writes_table: bool = True
    keeps_rows: bool = False
    """Whether the file's other columns are written again, and so must be read."""


def reserved_columns(args: argparse.Namespace) -> list[str]:
    """The columns that flags name for another use than that of an id or a group."""
    return [name for flag in ("weight", "time") if (name := getattr(args, flag, None)) is not None]


def input_paths(args: argparse.Namespace) -> list[str]:
    return [path for flag in ("file", "labels", "pairs") if (path := getattr(args, flag, None))]
