"""One file of a graph, and what reading it gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pyarrow as pa

from cugraph_tc._io.formats.recognise import Format
from cugraph_tc._io.formats.workbook import is_workbook, sheet_as_csv
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.sources.unpack import open_source
from cugraph_tc._io.text.dialect import Dialect

ONE_GRAPH = "give a glob that matches only the parts of one graph"


class Rows(NamedTuple):
    """The edges of some parts, with the ids first."""

    table: pa.Table
    declared_vertices: Sequence[int] | Sequence[str] | None = None
    respelled: bool = False
    """Whether an id is no longer spelled as in the file, as when 1.0 has become 1."""
    is_undirected: bool = False
    """Whether the file says that its edges have no direction."""


@dataclass
class Part:
    """A file, or a stretch of one, with all that a process needs to read it alone."""

    # Dask logs the arguments of a failed task, and a URL may hold credentials.
    file: str = field(repr=False)
    name: str
    """How messages refer to the file."""
    format: Format
    options: ReadOptions
    stored_names: tuple[str | None, ...] = ("src", "dst")
    """The file's columns. None stands for a saved index or an empty margin."""
    keys: Mapping[str, str | None] = field(default_factory=dict)
    """The Hive partition keys. They count as columns after the stored ones."""
    has_rows: bool = True
    dialect: Dialect | None = None
    """For an edge list in text."""
    schema: pa.Schema | None = field(default=None, repr=False)
    """For a Parquet or Arrow file."""
    group_rows: tuple[int, ...] = field(default=(), repr=False)
    """The number of rows in each row group of a Parquet file."""
    packed_size: int = 0
    can_be_cut: bool = False
    columns: dict[str, int] = field(default_factory=dict)
    """The position in `names` of each column of the result that this part has."""
    span: range | None = None
    """Some row groups, or some bytes that stand for the lines that start in them; None for all."""

    source: Source | None = field(default=None, repr=False)
    """The bytes, if planning has left them open. A pipe cannot be opened again."""
    loaded: Rows | None = field(default=None, repr=False)
    """The whole graph, if planning had to read it to be sure of its format."""
    decoded: dict[int, pa.ChunkedArray] = field(default_factory=dict, repr=False)
    """Whole columns that planning has read for its sample, by position."""

    @property
    def names(self) -> tuple[str | None, ...]:
        return (*self.stored_names, *self.keys)

    @property
    def has_titles(self) -> bool:
        return self.dialect is None or self.dialect.header is not None

    def key_at(self, position: int) -> str | None:
        return list(self.keys.values())[position - len(self.stored_names)]

    def piece(self, span: range | None) -> Part:
        """A stretch of this part, without what cannot be sent to another process."""
        return replace(self, span=span, source=None, loaded=None, decoded={})

    @contextmanager
    def opened(self) -> Iterator[Source]:
        with ExitStack() as stack:
            yield self.source or open_content(self.file, self.options, stack)[0]


def open_content(file: str, options: ReadOptions, stack: ExitStack) -> tuple[Source, ReadOptions]:
    """A file's unpacked bytes, and the options for them. A sheet of a workbook comes as CSV."""
    source = open_source(file, options, stack)
    if not is_workbook(source):
        return source, options
    return sheet_as_csv(source, options), replace(options, separator=",", encoding="utf-8")
