"""An .xlsx sheet as CSV, a line for each row, so that the rules for text apply to it too."""

from __future__ import annotations

import io
import itertools
import re
import warnings
import zipfile
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import names_id_columns
from cugraph_tc._io.notes import note
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.sources.paths import is_companion
from cugraph_tc._io.sources.source import Source, refusing_damage, seekable

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

_ROWS_FOR_WIDTH = 1000


def is_workbook(source: Source) -> bool:
    """Any other zip file has been unpacked by now."""
    return source.head.startswith(b"PK\x03\x04")


def sheet_as_csv(source: Source, options: ReadOptions) -> Source:
    import openpyxl

    # openpyxl lets any exception through from a damaged part.
    with ExitStack() as stack, refusing_damage(source.name, Exception):
        stream = stack.enter_context(seekable(source, stack).open())
        size = sum(entry.file_size for entry in zipfile.ZipFile(stream).infolist())
        options.check_unpacked(size, source.packed_size, source.name)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            stack.enter_context(closing(book))
            sheet = _choose_sheet(book.worksheets, source.name, options)
            text = io.BytesIO()
            rows = (_row_cells(row) for row in sheet.iter_rows())
            top = list(itertools.islice(rows, _ROWS_FOR_WIDTH))
            width = max(map(len, top), default=0)
            for cells in itertools.chain(top, rows):
                # Rows of one length, as a spreadsheet saves CSV.
                padding = "," * (width - len(cells)) if cells else ""
                text.write(f"{','.join(cells)}{padding}\n".encode())
                options.check_unpacked(text.tell(), source.packed_size, source.name)
    return Source.of_bytes(f"{source.name}, sheet {sheet.title!r}", text.getvalue())


def _choose_sheet(sheets: list[Worksheet], file: str, options: ReadOptions) -> Worksheet:
    for sheet in sheets:
        # Some programs declare a wrong extent, which would cut rows off.
        sheet.reset_dimensions()
    if options.member is not None and not file.endswith(options.member):
        chosen = [sheet for sheet in sheets if sheet.title == options.member]
    else:
        tops = {sheet: list(sheet.iter_rows(max_row=50, values_only=True)) for sheet in sheets}
        filled = [s for s in sheets if any(cell is not None for row in tops[s] for cell in row)]
        tables = [
            s for s in filled if sum(map(_has_two_cells, tops[s])) * 2 > sum(map(any, tops[s]))
        ]
        tables = [s for s in tables if not is_companion(s.title.replace(" ", ""))]
        headed = [sheet for sheet in filled if any(map(names_id_columns, tops[sheet]))]
        named = [sheet for sheet in headed or filled if sheet.title.lower() in ("edges", "links")]
        chosen = named or headed or tables or filled or sheets[:1]
        if len(chosen) == 1 and len(filled) > 1:
            note(f"{file}: read the sheet {chosen[0].title!r}; member= picks another")
    if len(chosen) != 1:
        raise InputError(
            f"{file}: cannot tell which sheet holds the edges; set member= to one of "
            f"{[sheet.title for sheet in sheets]}"
        )
    return chosen[0]


def _has_two_cells(row: tuple[object, ...]) -> bool:
    return len(row) - row.count(None) > 1


def _cell_text(cell: Cell) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, float) and value.is_integer():
        # A spreadsheet keeps 15 digits; past those, the exponent form marks the loss.
        return str(int(value)) if abs(value) < 1e15 else f"{value:.14E}"
    text = str(value).strip()
    if re.search(r'[,"\r\n]|^[#%]\S', text):
        return '"' + text.replace('"', '""') + '"'
    return text


def _row_cells(row: tuple[Cell, ...]) -> list[str]:
    cells = [_cell_text(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    is_remark = len(cells) == 1 and cells[0].startswith(('"#', '"%'))
    return [] if is_remark else cells
