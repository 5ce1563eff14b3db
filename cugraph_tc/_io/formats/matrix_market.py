"""Matrix Market coordinate files. Each stored entry is a row, and ids stay 1-based."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.formats.recognise import matrix_market_banner
from cugraph_tc._io.notes import shown
from cugraph_tc._io.options import BLANKS, ReadOptions
from cugraph_tc._io.parts import Rows
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.batches import Batch, read_batches
from cugraph_tc._io.text.cells import attribute_column
from cugraph_tc._io.text.dialect import Dialect
from cugraph_tc._io.text.ids import id_arrays
from cugraph_tc._io.text.top import FileTop

_NOT_MATRIX = "if this is a plain edge list, set file_format='edgelist'"


def read_matrix_market(source: Source, top: FileTop, options: ReadOptions) -> Rows:
    """The entries, and the vertices that the size line declares."""
    banner_line, words = matrix_market_banner(top) or (0, [])
    if "array" in words or "vector" in words:
        raise InputError(
            f"{source.name}, line {banner_line}: a dense array or a vector lists no edges; load "
            "it with scipy.io.mmread and pass scipy.sparse.coo_array of it"
        )
    location = f"{source.name}, line {top.first_line}"
    size_line = top.rows[0] if top.rows else ""
    size = re.fullmatch(r"([0-9]{1,30})[\s,]+([0-9]{1,30})[\s,]+([0-9]{1,30})\s*(%.*)?", size_line)
    if size is None:
        raise InputError(
            f"{location}: {shown(size_line)} is not the size line 'rows columns entries'; "
            f"add one, or {_NOT_MATRIX}"
        )
    vertices, columns, entries = map(int, size.groups()[:3])
    if vertices != columns:
        raise InputError(
            f"{location}: the matrix is rectangular ({vertices:,} by {columns:,}), so its rows and "
            "columns are not the same vertices; use a square adjacency matrix"
            + ("" if words else f", or {_NOT_MATRIX}")
        )
    if top.bipartite:
        raise InputError(
            f"{location}: the matrix is declared bipartite, so it has no triangles; if its rows "
            "and columns are the same vertices, remove that comment"
        )
    options.check_vertices(vertices, source.packed_size, location)

    values = ("weight", "weight_imag")
    width = 2 if "pattern" in words or not words else 4 if "complex" in words else 3
    commas = len(top.rows) > 1 and re.match(r"[0-9]+\s*,", top.rows[1])
    separator = options.separator or ("," if commas else BLANKS)
    names = ("src", "dst", *values)[:width]
    dialect = Dialect(separator, top.comments, top.first_line + 1, names, (0, 1))
    batches, found = [], 0
    for batch in read_batches(source, dialect, options):
        if found + len(batch.lines) > entries:
            raise InputError(
                f"{batch.location(entries - found)}: more than the {entries:,} entries that line "
                f"{top.first_line} declares; correct the size line, or fetch the file again"
            )
        if batch.ragged_line and width > 2:
            _refuse_missing_value(batch, width)
        found += len(batch.lines)
        batches += [batch] if len(batch.lines) else []
    if found < entries:
        raise InputError(
            f"{location}: {entries:,} entries are declared but the file ends after {found:,}; "
            "fetch it again if it is truncated, else correct the size line"
        )
    table = dict(zip(("src", "dst"), _indices(batches, vertices), strict=True))
    for at in range(2, max((len(batch.columns) for batch in batches), default=width)):
        chunks = [
            batch.columns[at] if at < len(batch.columns) else pa.nulls(len(batch.lines), pa.int64())
            for batch in batches
        ]
        column = attribute_column(chunks, decimal_comma=separator != ",")
        if column.type == pa.int64() and {"real", "double", "complex"} & set(words):
            column = column.cast(pa.float64(), safe=False)
        if at < width or column.null_count < len(column):
            table[values[at - 2]] = column
    is_mirrored = bool({"symmetric", "skew-symmetric", "hermitian"} & set(words))
    return Rows(pa.table(table), range(1, vertices + 1), is_undirected=is_mirrored)


def _refuse_missing_value(batch: Batch, width: int) -> None:
    """A file that is cut inside its last entry still has the declared number of them."""
    missing = batch.columns[width - 1].is_null()
    if 0 < missing.true_count < len(missing):
        raise InputError(
            f"{batch.location(pc.index(missing, True).as_py())}: the entry lacks the value that "
            "the banner declares; fetch the file again if it is truncated, else complete the line"
        )


def _indices(batches: list[Batch], vertices: int) -> tuple[pa.ChunkedArray, pa.ChunkedArray]:
    def refuse(location: str, index: object) -> InputError:
        return InputError(
            f"{location}: the index {shown(str(index))} is not from 1 to the declared "
            f"{vertices:,}; correct the entry or the size line"
        )

    for batch in batches:
        for cells in batch.columns[:2]:
            if cells.type == pa.string():
                valid = pc.match_substring_regex(cells, r"^\+?[0-9]{1,18}(\.0*)?$|^[0-9.]+e\+\d+$")
                if valid.false_count:
                    row = pc.index(valid, False).as_py()
                    raise refuse(batch.location(row), cells[row])
    columns = id_arrays(batches, "integer")[:2]
    for column in columns:
        low, high = (end.as_py() for end in pc.min_max(column).values())
        if len(column) and (low < 1 or high > vertices):
            index = low if low < 1 else high
            row = pc.index(column, index).as_py()
            for batch in batches:
                if row < len(batch.lines):
                    raise refuse(batch.location(row), index)
                row -= len(batch.lines)
    return columns
