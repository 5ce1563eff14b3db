"""Rows of uneven length: edges that end in tags or times, or else a vertex with its neighbours."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._arrays import Int64Array
from cugraph_tc._io.options import BLANKS
from cugraph_tc._io.text.dialect import is_number, is_whole
from cugraph_tc._io.text.layouts import Finding, most
from cugraph_tc._io.text.records import Record

VERTEX_SHARE = 0.2
"""If this share of the further cells of long rows are vertices, they are no mere attributes."""


def adjacency_list(location: str, separator: str, may_be_edges: bool = False) -> Finding:
    cure = "write one edge in each row, and quote any names that hold the separator"
    if separator == BLANKS:  # With any other, NetworkX takes an empty cell for a vertex.
        cure = (
            "if each row is a vertex and then only its neighbours, load the file with "
            f"networkx.read_adjlist and pass the graph; else {cure}"
        )
    if may_be_edges:
        cure += "; or if the third cells are no neighbours, set file_format='edgelist'"
    return Finding(location, "rows go on with more vertices, as adjacency lists do", cure)


def find_adjacency_list(
    file: str, body: list[Record], separator: str, has_header: bool, width: int
) -> Finding | None:
    """Whether each of the first rows starts with a vertex of its own, and ends with others."""
    rows = _without_sizes(body, has_header)
    lengths, heads = {len(row) for row in rows}, {row[0] for row in rows}
    # Under a header that is wide enough, this is a table, which the chooser judges.
    if len(lengths) < 2 or len(heads) < len(rows) or (has_header and max(lengths) <= width):
        return None
    ids = {cell for row in rows for cell in row[:2] if cell}
    shortest = max(min(lengths), 2)
    further = [cell for row in rows if len(row) > shortest for cell in row[2:] if cell]
    if all(map(is_whole, [*ids, *further])):
        low, high = min(map(int, ids)), max(map(int, ids))
        are_ids = most([low <= int(cell) <= high for cell in further])
    else:
        are_ids = most([cell in heads for cell in further])
    if not are_ids:
        return None
    may_be_edges = lengths == {2, 3} and (has_header or all(map(is_number, further)))
    return adjacency_list(f"{file}, line {body[0].line}", separator, may_be_edges)


def block_is_adjacency_list(cells: pa.Array, widths: Int64Array) -> bool:
    """The same for a block of rows with a fault. It has far more rows to go by."""
    starts = np.cumsum(widths) - widths
    heads = cells.take(starts)
    further = cells.filter(np.arange(len(cells)) - np.repeat(starts, widths) > 1).drop_null()
    if widths.max() < 4 or not len(further) or len(heads.unique()) < len(heads):
        return False
    return pc.mean(pc.is_in(further, heads)).as_py() >= VERTEX_SHARE


def are_vertices(further: pa.ChunkedArray, ids: pa.Array, are_numbers: bool) -> bool:
    """Whether further cells from all over a file are among its distinct ids, both as text."""
    if not are_numbers:
        return pc.mean(pc.is_in(further, ids)).as_py() >= VERTEX_SHARE / 2
    # Small counts and codes equal some ids by chance, but not a good part of them.
    distinct = further.unique()
    covered = pc.mean(pc.is_in(ids, distinct)).as_py()
    return covered >= VERTEX_SHARE and pc.all(pc.ascii_is_decimal(distinct)).as_py()


def is_open_ended(body: list[Record], has_header: bool, width: int) -> bool:
    """Whether rows longer than `width` end in attributes, such as tags."""
    rows = _without_sizes(body, has_header)
    shortest = max(min(map(len, rows), default=0), 2)
    long = [row for row in rows if len(row) > shortest]
    ids = {cell for row in rows for cell in row[:2] if cell}
    further = [cell for row in long for cell in row[2:] if cell]
    if not all(map(is_whole, ids)):
        # A key or a date may come first, and then the ids follow it.
        start = 3 if shortest > 2 and ids.isdisjoint(row[-1] for row in long) else 2
        hits = sum(not ids.isdisjoint(row[start:]) for row in long)
        return hits < VERTEX_SHARE * len(long) and _stay_in_line(rows, width)
    if not further or not all(map(is_whole, further)):
        # Text after two numbers cannot be more vertices, whichever row it first shows in.
        has_text = any(not is_number(cell) for row in rows for cell in row[2:] if cell)
        return has_text if width > 2 else len(long) > 1
    # Only a first column that repeats shows that these numbers are not lists of neighbours.
    heads = {row[0] for row in rows}
    return sum(len(row) > width for row in rows) > 1 and len(heads) < 0.9 * len(rows)


def _without_sizes(body: list[Record], has_header: bool) -> list[list[str | None]]:
    """The rows' cells, up to the last filled one, and without a line of sizes at the top."""
    rows = [_without_empty_end(row.cells) for row in body]
    return rows[1:] if not has_header and len(rows) > 1 and _may_give_sizes(rows) else rows


def _stay_in_line(rows: list[list[str | None]], width: int) -> bool:
    """Whether the long rows seem to have their third cell where the others do."""
    long = [row[2] for row in rows if len(row) > width]
    usual = {row[2] for row in rows if 2 < len(row) <= width and row[2]}
    if usual and all(map(is_number, usual)):
        return bool(long) and all(map(is_number, long))
    return len(long) > 1 or not usual.isdisjoint(long)


def _without_empty_end(cells: list[str | None]) -> list[str | None]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _may_give_sizes(rows: list[list[str | None]]) -> bool:
    first = rows[0]
    if not all(cell and is_whole(cell) for cell in first):
        return False
    if len(first) == 2:
        return all(len(row) > 2 for row in rows[1:])
    return len(first) == 3 and (first[0] == first[1] or first[2] == str(len(rows) - 1))
