"""METIS and DIMACS10 graphs: a line "n m [fmt [ncon]]", then the neighbours of each vertex."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._arrays import BoolArray, Int64Array
from cugraph_tc._errors import InputError
from cugraph_tc._io.notes import shown
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.parallel import in_parallel
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.cells import attribute_column, narrowed
from cugraph_tc._io.text.dialect import NUMBER
from cugraph_tc._io.text.lines import LineBlock, line_array, read_blocks
from cugraph_tc._io.text.records import PADDING
from cugraph_tc._io.text.top import FileTop

_NOT_METIS = "if this is a plain edge list, set file_format='edgelist'"
_HEADER = re.compile(
    r"([0-9]{1,30})\s+([0-9]{1,30})(?:\s+0*([01]{1,3})(?:\s+([0-9]{1,6}))?)?\s*(?:%.*)?"
)


class _Header(NamedTuple):
    vertices: int
    edges: int
    leading: int
    """How many numbers describe the vertex itself, before its neighbours."""
    weighted: bool
    multigraph: bool = False


class _Lists(NamedTuple):
    """The lists of one block. The first three arrays have an entry for each vertex."""

    lines: Int64Array
    filled: BoolArray
    """Whether the line has anything on it."""
    degrees: Int64Array
    neighbours: Int64Array
    weights: pa.Array | None


def may_be_metis(top: FileTop) -> bool:
    """Whether a file of another name has a METIS header above lists of uneven length."""
    rows = [row[:1000] for row in top.rows]
    header = _HEADER.fullmatch(rows[0]) if len(rows) > 1 else None
    if header is None or not all(re.fullmatch(r"[0-9\s]+", row) for row in rows[1:]):
        return False
    widths = {len(row.split()) for row in rows}
    return len(widths) > 1 and len(rows) - 1 <= int(header[1])


def read_metis(source: Source, top: FileTop, options: ReadOptions) -> tuple[pa.Table, range]:
    """A row for each listed neighbour, and the vertices that the header declares."""
    location = f"{source.name}, line {top.first_line}"
    text = top.rows[0] if top.rows else ""
    match = _HEADER.fullmatch(text)
    if match is None:
        raise InputError(
            f"{location}: {shown(text)} is not the METIS header 'vertices edges [format]'; "
            f"add one, or {_NOT_METIS}"
        )
    has_size, has_weights, weighted = (flag == "1" for flag in (match[3] or "").zfill(3))
    leading = has_size + (max(int(match[4] or 1), 1) if has_weights else 0)
    header = _Header(int(match[1]), int(match[2]), leading, weighted)
    options.check_vertices(header.vertices, source.packed_size, location)
    if match[3] == "100":
        # DIMACS10 means loops and repeated edges by 100, and METIS means vertex sizes.
        with suppress(InputError):
            return _read_lists(source, top, header._replace(leading=0, multigraph=True), options)
    return _read_lists(source, top, header, options)


def _read_lists(
    source: Source, top: FileTop, header: _Header, options: ReadOptions
) -> tuple[pa.Table, range]:
    location = f"{source.name}, line {top.first_line}"
    blocks = read_blocks(source, options, top.first_line + 1)
    sources, neighbours, weights = [np.empty(0, np.int64)], [np.empty(0, np.int64)], []
    seen = 0
    for lists in in_parallel(lambda block: _parse(block, header, source.name), blocks):
        surplus = np.flatnonzero(lists.filled[max(header.vertices - seen, 0) :])
        if len(surplus):
            line = lists.lines[max(header.vertices - seen, 0) + surplus[0]]
            raise InputError(
                f"{source.name}, line {line}: more than the {header.vertices:,} declared vertices "
                f"(a blank line is a vertex too); correct the header, or {_NOT_METIS}"
            )
        sources.append(np.repeat(np.arange(len(lists.lines)) + seen + 1, lists.degrees))
        neighbours.append(lists.neighbours)
        weights.append(lists.weights)
        seen += len(lists.lines)
    src, dst = np.concatenate(sources), np.concatenate(neighbours)

    loops = int(np.count_nonzero(src == dst))
    twice = len(src) in (2 * header.edges, 2 * header.edges - loops) and _mirrored(src, dst)
    once = len(src) == header.edges and (not header.multigraph or _mirrored(src, dst))
    # Editors strip the blank lines of isolated vertices from the end. If every edge is there
    # from both sides, nothing else can be missing.
    if seen < header.vertices and not twice and not (once and seen == header.vertices - 1):
        raise InputError(
            f"{location}: {header.vertices:,} vertices are declared but the file ends after "
            f"{seen:,}; fetch it again if it is truncated, or {_NOT_METIS}"
        )
    if not (twice or once):
        problem = f"{header.edges:,} edges are declared but {len(src):,} neighbours are listed"
        if len(src) == 2 * header.edges:
            problem += ", and not each from both its ends"
        raise InputError(
            f"{location}: {problem}; fetch the file again if it is damaged, correct the header, "
            f"or {_NOT_METIS}"
        )
    table = {"src": src, "dst": dst}
    if header.weighted:
        table["weight"] = attribute_column([narrowed(chunk) for chunk in weights], True)
    return pa.table(table), range(1, header.vertices + 1)


def _mirrored(src: Int64Array, dst: Int64Array) -> bool:
    """Whether each pair also stands reversed, by a 64-bit checksum that ignores their order."""

    def checksum(first: Int64Array, second: Int64Array) -> int:
        mixed = first.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + second.view(np.uint64)
        for _ in range(2):
            mixed ^= mixed >> np.uint64(31)
            mixed *= np.uint64(0xD6E8FEB86659FD93)
        return int((mixed ^ (mixed >> np.uint64(32))).sum())

    pieces = [slice(start, start + 2**16) for start in range(0, len(src), 2**16)]
    return sum(checksum(src[p], dst[p]) - checksum(dst[p], src[p]) for p in pieces) % 2**64 == 0


def _parse(block: LineBlock, header: _Header, file: str) -> _Lists:
    content = pc.utf8_trim(line_array(block.data), PADDING)
    keep = pc.invert(pc.or_(pc.starts_with(content, "%"), pc.starts_with(content, "#")))
    lines = block.first_line + np.flatnonzero(keep.to_numpy(zero_copy_only=False))
    content = content.filter(keep)
    filled = pc.not_equal(content, "").to_numpy(zero_copy_only=False)
    rows = pc.ascii_split_whitespace(content.filter(filled))
    cells = rows.flatten()
    widths = np.zeros(len(lines), np.int64)
    widths[filled] = pc.list_value_length(rows).to_numpy()
    ends = np.cumsum(widths)

    def refuse(cell: int, problem: str) -> InputError:
        line = lines[np.searchsorted(ends, cell, side="right")]
        return InputError(f"{file}, line {line}: {problem}; correct the line, or {_NOT_METIS}")

    step = 2 if header.weighted else 1
    degrees, odd = np.divmod(np.where(filled, widths - header.leading, 0), step)
    if (wrong := np.flatnonzero((degrees < 0) | (odd != 0))).size:
        raise refuse(ends[wrong[0]] - 1, "a weight that the header declares is missing")
    positions = np.arange(len(cells))
    weights = None
    if header.leading or header.weighted:
        numeric = pc.match_substring_regex(cells, f"^{NUMBER}$")
        if numeric.false_count:
            cell = pc.index(numeric, False).as_py()
            raise refuse(cell, f"{shown(cells[cell].as_py())} is not a number")
        rank = positions - np.repeat(ends - widths + header.leading, widths)
        positions = positions[(rank >= 0) & (rank % step == 0)]
        weights = cells.take(positions + 1) if header.weighted else None
        cells = cells.take(positions)
    valid = pc.and_(pc.ascii_is_decimal(cells), pc.less(pc.binary_length(cells), 19))
    neighbours = pc.if_else(valid, cells, "0").cast(pa.int64()).to_numpy()
    if (wrong := np.flatnonzero((neighbours < 1) | (neighbours > header.vertices))).size:
        found = shown(cells[wrong[0]].as_py())
        raise refuse(positions[wrong[0]], f"{found} is not a vertex from 1 to {header.vertices:,}")
    return _Lists(lines, filled, degrees, neighbours, weights)
