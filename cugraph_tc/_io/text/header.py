"""Where the edges begin: below a title, a header, both or neither."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from cugraph_tc._frames.chooser import names_id_columns, titles
from cugraph_tc._io.notes import shown
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.text.dialect import MISSING_VALUES, Dialect, is_number
from cugraph_tc._io.text.records import Record

_MAX_TITLE_ROWS = 20
_MAX_EDGE_LIKE_TITLES = 2
_LOWER_CASE = re.compile(r"[a-z][a-z_ ]*")
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([ T].*)?")


class Hints(NamedTuple):
    """What is known of a file's columns from elsewhere."""

    first_part: Dialect | None = None
    """The dialect of the graph's first file, if this is a later one."""
    keys: tuple[str, ...] = ()
    """The columns that the file keeps in its folders' names."""
    titles: frozenset[Hashable] = frozenset()
    """Columns that the user has named for another use than that of ids."""
    id_titles: frozenset[Hashable] = frozenset()
    """For a file of pairs, the id columns of its graph."""


class Division(NamedTuple):
    header: Record | None
    body: list[Record]
    notes: list[str]
    """What was in doubt."""


def usual_width(rows: list[Record]) -> int:
    # Counted from the end, so that a tie goes to the edges and not to a title.
    widths = Counter(len(row.cells) for row in reversed(rows))
    return widths.most_common(1)[0][0] if rows else 0


def names_ids_plainly(cells: Sequence[str | None]) -> bool:
    """Whether a row has titles such as source and target, which are hardly ever ids."""
    if sum(1 for cell in cells if cell and not cell.isdecimal()) < 2:
        return False
    return titles.Naming.PLAIN in titles.named_pairs(dict(enumerate(cells))).values()


def has_numeric_ids(row: Record) -> bool:
    ids = row.filled[:2]
    return len(ids) == 2 and all(map(is_number, ids))


def find_header(
    file: str,
    rows: list[Record],
    options: ReadOptions,
    hints: Hints,
) -> Division:
    """Divide the first rows of a file."""
    first_part = hints.first_part
    if not rows or options.header is False:
        return Division(None, rows, [])
    width = usual_width(rows)

    def below(skipped: int, header: Record | None) -> Division:
        doubtful = [
            row
            for row in rows[:skipped]
            if header is None
            or (_may_be_edge(row, width) and (row.cells[0] or not header.cells[0]))
        ]
        notes = [
            f"{file}, line {row.line}: {_text(row)} is skipped as a title; if it is an edge, set "
            "header=False"
            for row in doubtful[:1]
        ]
        return Division(header, rows[skipped + (header is not None) :], notes)

    if (index := _row_of_id_titles(rows, options, hints)) is not None:
        return below(index, rows[index])
    start = 0
    while start < min(len(rows) - 1, _MAX_TITLE_ROWS) and _is_title(rows, start, width):
        start += 1
    if options.header:
        return below(start, rows[start])
    if first_part is None or first_part.header is None:
        for index in range(start, min(len(rows) - 1, start + _MAX_EDGE_LIKE_TITLES + 1)):
            if _heads_numbers(rows, index, any_column=index == start):
                fits = len(rows[index].cells) <= width or not rows[index].cells[-1]
                return below(index, rows[index]) if fits else below(index + 1, None)
            if has_numeric_ids(rows[index]):
                break
    elif _heads_numbers(rows, start, any_column=False):
        return below(start, rows[start])

    first = rows[start]
    location = f"{file}, line {first.line}: {_text(first)}"
    if _numbers_the_columns(rows[start:]) or _has_usual_titles(rows[start:]):
        division = below(start, first)
        division.notes.append(f"{location} is read as a header; if it is an edge, set header=False")
        return division
    division = below(start, None)
    may_be_titles = len(first.filled) > 1 and not any(map(is_number, first.filled[:2]))
    if first_part is None and may_be_titles and not first.filled[-1].endswith("}"):
        division.notes.append(
            f"{location} is read as an edge; set header=True if it is a header, or header=False "
            "to say that it is not"
        )
    return division


def _text(row: Record) -> str:
    return shown(" ".join(row.filled))


def _may_be_edge(row: Record, width: int) -> bool:
    return len(row.filled) > 1 and (len(row.cells) == width or has_numeric_ids(row))


def _row_of_id_titles(rows: list[Record], options: ReadOptions, hints: Hints) -> int | None:
    """The index of a row near the top that names the id columns."""
    width = usual_width(rows)
    first_part, keys, other_titles, id_titles = hints
    chosen = {name for name in options.named_ids if isinstance(name, str) and not name.isdigit()}
    for index, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        if has_numeric_ids(row) and row.cells[0]:
            return None
        cells = [*row.cells, *keys]
        above = [other for other in rows[:index] if _may_be_edge(other, width)]
        repeats = first_part and first_part.header == tuple(cell or "" for cell in row.cells)
        is_chosen = chosen - set(keys) and chosen <= set(cells)
        is_like_graph = index == 0 and id_titles and id_titles <= set(row.cells)
        if repeats or is_chosen or is_like_graph or names_ids_plainly(cells):
            # In a graph of words, "from to" further down is an edge.
            is_set_off = index > 0 and row.line > rows[index - 1].line + 1
            are_words = "from" in row.cells and not (is_set_off or _numeric_below(rows, index))
            if len(above) <= (0 if are_words else _MAX_EDGE_LIKE_TITLES):
                return index
        elif (names_id_columns(cells) or other_titles & set(row.cells)) and not any(
            map(is_number, row.cells)
        ):
            # Titles such as user1 and user2, or buyer and seller, could also be an edge.
            is_first = not any(all(other.cells[:2]) for other in above)
            pairs = titles.named_pairs(dict(enumerate(row.cells)))
            words = [row.cells[at] or "" for at in next(iter(pairs), ())] or row.filled
            fits = is_first and len(row.cells) >= width - 1
            if fits and not _comes_back(words, _without_copies(row, rows[index + 1 :])):
                return index
    return None


def _shape(cell: str) -> str:
    """What stays the same among ids such as user1 and user25, or among single letters."""
    return "letter" if len(cell) == 1 and cell.isalpha() else re.sub(r"[0-9]+", "0", cell)


def _without_copies(row: Record, below: list[Record]) -> list[Record]:
    """Parts that were joined with `cat` repeat their header."""
    return [other for other in below if other.cells != row.cells]


def _comes_back(cells: list[str], below: list[Record]) -> bool:
    """Whether one of some cells, or one like it, is in the rows below. A title is not."""
    found = {_shape(cell) for row in below if row.filled != cells for cell in row.filled}
    return not found.isdisjoint(map(_shape, cells))


def _has_usual_titles(rows: list[Record]) -> bool:
    """Whether the first row has words such as often head columns, and the other rows do not."""
    cells, below = rows[0].filled, rows[1:]
    if len(below) < 2 or len(cells) < 2 or any(map(is_number, cells)) or _comes_back(cells, below):
        return False
    if titles.named_pairs(dict(enumerate(cells))):
        return True
    if all(_LOWER_CASE.fullmatch(cell) for cell in cells) and len(below) > 3:
        columns = zip(*(row.filled for row in below), strict=False)
        if sum(not any(map(_LOWER_CASE.fullmatch, column)) for column in columns) > 1:
            return True
    return all(
        re.fullmatch(r"\D+", cell) and (titles.is_entity(cell) or titles.is_row_key(cell))
        for cell in cells[:2]
    )


def _numbers_the_columns(rows: list[Record]) -> bool:
    """Whether the first row is the 0, 1, 2 that pandas writes for columns without names."""
    first, *below = rows
    if not below or first.cells[:2] != ["0", "1"] or len(first.cells) != usual_width(below):
        return False
    if added := [at for at, cell in enumerate(first.cells) if cell != str(at)]:
        # A column that was added later has a name, which stands out above its numbers.
        return any(
            (first.cells[at] or "").isidentifier()
            and first.cells[at] not in (*MISSING_VALUES, "inf", "Inf")
            and all(len(row.cells) > at and is_number(row.cells[at]) for row in below)
            for at in added
        )
    columns = zip(*(row.cells for row in below), strict=False)
    is_unlikely = len(below) > 9 or not any({"0", "1"} & {*row.cells[:2]} for row in below)
    return len(first.cells) > 4 or any(
        not any(cell and cell.lstrip("-").isdigit() for cell in column)
        and (is_unlikely or not any(map(is_number, column)))
        for column in columns
        if any(column)
    )


def _numeric_below(rows: list[Record], index: int) -> bool:
    numeric = [has_numeric_ids(row) for row in rows[index + 1 :]]
    return bool(numeric) and numeric[0] and 2 * sum(numeric) > len(numeric)


def _is_title(rows: list[Record], index: int, width: int) -> bool:
    """A lone cell of text, or a sentence cut at its blanks."""
    row = rows[index]
    filled = row.filled
    if len(filled) == 1:
        return width > 1 and not is_number(filled[0])
    is_sentence = len(row.cells) > width + 2 and not is_number(filled[0]) and not any(row.quoted)
    # An edge with a long tail has ids that other edges have too.
    edges = [other._replace(cells=other.cells[:2]) for other in rows[index + 1 :]]
    words = [cell for cell in filled[:2] if not is_number(cell) and len(cell) > 1]
    return is_sentence and not _comes_back(words, edges)


def _heads_numbers(rows: list[Record], index: int, any_column: bool) -> bool:
    """Whether a row is text above numeric ids or, failing that, above any numbers or dates."""
    row, below = rows[index], rows[index + 1 :]
    if not below:
        return False
    if len(row.cells) > 2 and not row.cells[0] and all(other.cells[0] for other in below):
        # pandas leaves the index's title empty, and numbers columns that have no names.
        is_numbered = row.cells[1:] == [str(number) for number in range(len(row.cells) - 1)]
        labels = [other.cells[0] for other in below]
        are_words = all(cell and not is_number(cell) for cell in row.cells[1:])
        is_index = len(set(labels)) == len(below) or all(map(is_number, labels))
        heads_a_matrix = row.cells[1 : len(labels) + 1] == labels
        return is_numbered or heads_a_matrix or (are_words and is_index)
    if len(row.cells) > usual_width(below) and not is_number(row.cells[0]):
        return _numeric_below(rows, index)
    if any(map(is_number, row.filled[:2])):
        return False
    first_two = set(row.filled[:2])
    if any(other.cells != row.cells and first_two & set(other.cells[:2]) for other in below):
        return False  # A title does not come back as an id.
    if _numeric_below(rows, index):
        return True
    for position, cell in enumerate(row.cells if any_column else []):
        cells = [other.cells[position] for other in below if position < len(other.cells)]
        column = [value for value in cells if value and value not in MISSING_VALUES]
        if not column or not cell or cell in MISSING_VALUES or is_number(cell):
            continue
        if all(map(_DATE.fullmatch, column)) and not _DATE.fullmatch(cell):
            return True
        # A few numbers among the ids may be chance; under a title such as "weight" they are not.
        is_sure = position > 1 or len(row.cells) == 1 or titles.is_measure(cell)
        if (is_sure or len(column) > 9) and all(map(is_number, column)):
            return True
    return False
