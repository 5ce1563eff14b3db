"""Where the edges begin: below a title, a header, both or neither."""

from collections import Counter
from collections.abc import Sequence

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import ReadOptions, shown
from cugraph_tc._io.text.dialect import MISSING_VALUES, Dialect, is_number, usual_pair
from cugraph_tc._io.text.records import Record

_MAX_TITLE_ROWS = 20
_MAX_EDGE_LIKE_TITLES = 2


def usual_width(rows: list[Record]) -> int:
    # Counted from the end, so that a tie goes to the edges and not to a title.
    widths = Counter(len(row.cells) for row in reversed(rows))
    return widths.most_common(1)[0][0] if rows else 0


def names_ids(cells: Sequence[str | None]) -> bool:
    """Whether a row holds a known pair of id column names."""
    try:
        return usual_pair(cells) is not None
    except InputError:
        return True


def find_header(
    file: str, rows: list[Record], options: ReadOptions, like: Dialect | None
) -> tuple[Record | None, list[Record], list[str]]:
    """The header if there is one, the rows of edges, and notes on what was in doubt."""
    if not rows or options.header is False:
        return None, rows, []
    width = usual_width(rows)

    def edge_like(row: Record) -> bool:
        filled = _filled(row)
        return len(filled) > 1 and (len(row.cells) == width or _numeric_ids(row))

    def skipping(
        count: int, header: Record | None
    ) -> tuple[Record | None, list[Record], list[str]]:
        doubtful = [row for row in rows[:count] if header is None or edge_like(row)]
        notes = [
            f"{file}, line {row.line}: {_text(row)} is skipped as a title; if it is an edge, set "
            "header=False"
            for row in doubtful[:1]
        ]
        return header, rows[count + (header is not None) :], notes

    chosen = {str(name) for name in (options.source, options.destination) if isinstance(name, str)}
    chosen = {name for name in chosen if not name.isdigit()}
    for index, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        if _numeric_ids(row) and row.cells[0]:
            break
        repeats = like is not None and like.header == tuple(cell or "" for cell in row.cells)
        if repeats or names_ids(row.cells) or (chosen and chosen <= set(row.cells)):
            above = sum(map(edge_like, rows[:index]))
            # In a graph of words, "from to" further down is an edge.
            set_off = index > 0 and row.line > rows[index - 1].line + 1
            words = "from" in row.cells and not (set_off or _numeric_below(rows, index))
            if above <= (0 if words else _MAX_EDGE_LIKE_TITLES):
                return skipping(index, row)

    start = 0
    while start < min(len(rows) - 1, _MAX_TITLE_ROWS) and _is_title(rows[start], width):
        start += 1
    if options.header:
        return skipping(start, rows[start])
    if like is None or like.header is None:
        for index in range(start, min(len(rows) - 1, start + _MAX_EDGE_LIKE_TITLES + 1)):
            if _heads_numbers(rows, index, index == start):
                fits = len(rows[index].cells) <= width or not rows[index].cells[-1]
                return skipping(index, rows[index]) if fits else skipping(index + 1, None)
            if _numeric_ids(rows[index]):
                break
    elif _heads_numbers(rows, start, False):
        return skipping(start, rows[start])
    header, body, notes = skipping(start, None)
    if like is None and len(_filled(body[0])) > 1 and not any(map(is_number, _filled(body[0])[:2])):
        notes.append(
            f"{file}, line {body[0].line}: {_text(body[0])} is read as an edge; set header=True "
            "if it is a header, or header=False to say that it is not"
        )
    return header, body, notes


def _filled(row: Record) -> list[str]:
    return [cell for cell in row.cells if cell]


def _text(row: Record) -> str:
    return shown(" ".join(_filled(row)))


def _numeric_ids(row: Record) -> bool:
    ids = _filled(row)[:2]
    return len(ids) == 2 and all(map(is_number, ids))


def _numeric_below(rows: list[Record], index: int) -> bool:
    below = rows[index + 1 :]
    return bool(below) and _numeric_ids(below[0]) and 2 * sum(map(_numeric_ids, below)) > len(below)


def _is_title(row: Record, width: int) -> bool:
    """A lone cell of text, or a sentence cut at its blanks."""
    filled = _filled(row)
    if len(filled) == 1:
        return width > 1 and not is_number(filled[0])
    return len(row.cells) > width + 2 and not is_number(filled[0]) and not any(row.quoted)


def _heads_numbers(rows: list[Record], index: int, any_column: bool) -> bool:
    """Whether a row is text above numeric ids or, failing that, above any column of numbers."""
    row, below = rows[index], rows[index + 1 :]
    if not below:
        return False
    if len(row.cells) > 2 and not row.cells[0] and all(other.cells[0] for other in below):
        # pandas leaves the index's title empty, and numbers columns that have no names.
        numbered = row.cells[1:] == [str(number) for number in range(len(row.cells) - 1)]
        distinct = len({other.cells[0] for other in below}) == len(below)
        words = all(cell and not is_number(cell) for cell in row.cells[1:])
        return numbered or (words and (distinct or all(is_number(o.cells[0]) for o in below)))
    if len(row.cells) > usual_width(below) and not is_number(row.cells[0]):
        return _numeric_below(rows, index)
    if any(map(is_number, _filled(row)[:2])):
        return False
    if any(
        other.cells != row.cells and set(_filled(row)[:2]) & set(other.cells[:2]) for other in below
    ):
        return False  # a title does not come back as an id
    if _numeric_below(rows, index):
        return True
    for position, cell in enumerate(row.cells if any_column else []):
        column = [other.cells[position] for other in below if position < len(other.cells)]
        column = [value for value in column if value and value not in MISSING_VALUES]
        word = cell and cell not in MISSING_VALUES and not is_number(cell)
        # A few numbers among the ids may be chance; under a title such as "weight" they are not.
        sure = position > 1 or str(cell).lower() == "weight"
        if word and len(column) > (0 if sure else 9) and all(map(is_number, column)):
            return True
    return False
