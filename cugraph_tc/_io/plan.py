"""A read plan: all decisions about some files, made once and carried out anywhere."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from cugraph_tc._io.columns import ResultColumns
from cugraph_tc._io.formats import columnar
from cugraph_tc._io.formats.languages import read_with_networkx
from cugraph_tc._io.formats.matrix_market import read_matrix_market
from cugraph_tc._io.formats.metis import read_metis
from cugraph_tc._io.formats.recognise import TYPED_FORMATS
from cugraph_tc._io.parts import Part, Rows
from cugraph_tc._io.text.edge_list import read_edge_lists
from cugraph_tc._io.text.top import read_top


@dataclass(frozen=True)
class ReadPlan:
    """One process calls `read` on the whole plan. A cluster calls it on each of the `pieces`."""

    name: str
    """How messages refer to all the files."""
    parts: Sequence[Part]
    columns: ResultColumns
    schema: pa.Schema | None = None
    """The types of the result, if the files declare them. Text has none until it is parsed."""

    def read(self) -> Rows:
        first = self.parts[0]
        if first.format in TYPED_FORMATS:
            tables = [columnar.read_part(part, self.columns, self.schema) for part in self.parts]
            return Rows(pa.concat_tables(tables))
        if first.format == "edgelist":
            return read_edge_lists(self.parts, self.columns)
        rows = first.loaded or _read_whole_graph(first)
        wanted = [name for name in rows.table.column_names if self.columns.wants(name)]
        has_all = self.columns.needed is None or self.columns.needed <= set(wanted)
        return rows._replace(table=rows.table.select(wanted)) if has_all else rows

    def pieces(self, most_rows: int, most_bytes: int) -> list[ReadPlan]:
        """Plans that pickle. Parquet is cut at row groups and plain text at line ends."""
        return [
            replace(self, parts=[part.piece(span)])
            for part in self.parts
            for span in _spans(part, most_rows, most_bytes)
        ]


def _spans(part: Part, most_rows: int, most_bytes: int) -> Iterator[range | None]:
    if not part.can_be_cut or (part.format == "edgelist" and part.packed_size <= most_bytes):
        yield None
    elif part.format == "edgelist":
        with part.opened() as source, source.open() as stream:
            # The first piece must hold the header and all above it.
            for _ in range(part.dialect.first_line if part.dialect else 0):
                stream.readline()
            starts = [0, *range(max(stream.tell(), most_bytes), part.packed_size, most_bytes)]
        yield from map(range, starts, [*starts[1:], part.packed_size])
    else:
        start = rows = 0
        for group, size in enumerate(part.group_rows):
            if rows and rows + size > most_rows:
                yield range(start, group)
                start, rows = group, 0
            rows += size
        yield range(start, len(part.group_rows))


def _read_whole_graph(part: Part) -> Rows:
    with part.opened() as source:
        if part.format not in ("mtx", "metis"):
            return read_with_networkx(source, part.format, part.options)
        top = read_top(source, part.options)
        if part.format == "metis":
            return Rows(*read_metis(source, top, part.options))
        return read_matrix_market(source, top, part.options)
