"""A first row "n m" or "n n m" that counts the vertices and edges of a plain edge list."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.notes import note, shown
from cugraph_tc._io.text.batches import Batch

_FEW_EDGES = 10
"""Below this, an edge often matches the sizes by chance."""


def may_be_size_line(row: Sequence[object], edges: int) -> bool:
    """Whether the first row ends with the number of rows after it."""
    first = [str(cell) for cell in row if cell is not None]
    if len(first) not in (2, 3) or not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return False
    return edges > 0 and str(edges) == first[-1]


def drop_size_line(batches: list[Batch], width: int) -> bool:
    """Take a size line out of the batches, and say whether there was one."""
    top = batches[0]
    first = [column[0].as_py() for column in top.columns]
    edges = sum(len(batch.lines) for batch in batches) - 1
    if not may_be_size_line(first, edges):
        return False
    rest = top.only(np.arange(len(top.lines)) > 0)
    ids = [column for batch in (rest, *batches[1:]) for column in batch.columns[:2]]
    if any(column.type != pa.int64() for column in ids):
        return False
    *sizes, _ = (int(cell) for cell in first if cell is not None)
    largest = max(pc.max(column).as_py() or 0 for column in ids)
    wider = len(sizes) == 2 and width == 2 and rest.columns[-1].null_count == len(rest.lines)
    narrower = len(sizes) == 1 and len(rest.columns) > 2 and not rest.columns[2].null_count
    stands_out = wider or narrower
    if largest > max(sizes) or not (stands_out or edges >= _FEW_EDGES or largest >= sizes[0] - 1):
        return False
    seen = f"{top.location(0)}: {shown(' '.join(map(str, [*sizes, edges])))}"
    if sizes[0] != sizes[-1]:
        if wider:
            raise InputError(
                f"{seen} gives the size of a rectangular matrix, which is no graph; "
                "if it is an edge, set header=False"
            )
        return False
    if stands_out or edges > max(sizes[0], _FEW_EDGES - 1):
        note(f"{seen} is skipped as a size line; if it is an edge, set header=False")
        rest.columns = rest.columns[:2] if wider else rest.columns
        batches[:1] = [rest] if len(rest.lines) else []
        return True
    message = (
        f"{seen} may be an edge or give the numbers of vertices and edges; "
        f"set header=False to keep it, or skip_lines={top.lines[0]} to skip it"
    )
    if edges >= min(sizes[0], _FEW_EDGES):
        raise InputError(message)
    note(message)
    return False
