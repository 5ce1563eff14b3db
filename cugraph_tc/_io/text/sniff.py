"""The one place that decides the dialect of an edge list, from the top of the file."""

import re
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import names_id_columns
from cugraph_tc._frames.chooser.titles import named_pairs
from cugraph_tc._io.notes import shown
from cugraph_tc._io.options import BLANKS, ReadOptions
from cugraph_tc._io.text import formulas, layouts, long_rows
from cugraph_tc._io.text.dialect import MAX_BARE_CELLS, Dialect, default_name, is_number
from cugraph_tc._io.text.header import (
    Hints,
    find_header,
    has_numeric_ids,
    names_ids_plainly,
    usual_width,
)
from cugraph_tc._io.text.records import Record, RowError, split_records, without_remarks
from cugraph_tc._io.text.top import FileTop

# In order of preference: a comma is the likeliest to stand inside a cell.
_SEPARATORS = ("\t", ";", "|", ",", BLANKS)
_SEPARATOR_LINE = re.compile(r'"?sep=([\t !#-/:-@\[-`{-~])"?\W*', re.IGNORECASE)
_RULE = re.compile(r"[-=+:|,; \t]*[-=]{3}[-=+:|,; \t]*")
_CODE = re.compile(r"[^\s0-9]*[0-9]\S*( [0-9:.+]+)?\Z")
"""A number, a date with its time, or a key such as t17."""
_SAVED_INDEX = re.compile(r"(Unnamed: \d+(\.\d+)?)?")


def sniff(
    file: str,
    top: FileTop,
    options: ReadOptions,
    hints: Hints,
) -> Dialect:
    """Decide a file's dialect."""
    first_part, keys = hints.first_part, hints.keys
    separator = options.separator
    if top.lines and (hint := _SEPARATOR_LINE.fullmatch(top.lines[0])):
        separator = separator or hint[1]
        top = FileTop([], top.first_line + 1, top.lines[1:], top.comments)
    top = top._replace(lines=[without_remarks(s.encode()).decode() for s in top.lines])
    if separator is None and keys and top.rows and re.fullmatch(r'"?[^\W\d]\w*"?', top.rows[0]):
        separator = ","  # The other id is a key, so this one stands alone and may hold blanks.
    if separator is None and first_part and first_part.header and top.lines:
        # A folder may have thousands of parts, and the same header shows the same separator.
        mark = first_part.separator
        separator = mark if top.lines[0].rstrip("\r\n") == mark.join(first_part.header) else None
    separator = separator or _choose_separator(file, top)
    rows = _rows(top, separator)
    finding = layouts.find_transposed(file, rows)
    if finding and not (options.named_ids or options.file_format):
        raise finding.as_error()
    titles = _commented_header(top, separator, rows, options)
    notes: list[str] = []
    header, body = None, rows
    if titles is None:
        header, body, notes = find_header(file, rows, options, hints)
    if header is not None:
        first_line = header.line + 1 + sum((cell or "").count("\n") for cell in header.cells)
        if body and _RULE.fullmatch("".join(body[0].filled)):  # Markdown and SQL shells draw one.
            first_line, body = body[0].line + 1, body[1:]
        titles = _header_titles(header, body, top)
    elif len(body) < len(rows):
        first_line = body[0].line
    else:
        # Comments at the top are parsed too: they may be edges between hashtags.
        first_line = top.preamble[0][0] if top.preamble and not titles else top.first_line

    fewest = max(2 - len(keys), 1)
    if titles is not None:
        names = _titled_columns(titles, body, fewest)
    elif first_part and first_part.header and usual_width(body) in (0, len(first_part.names)):
        names, titles = first_part.names, first_part.header
    else:
        names = _untitled_columns(body, fewest)
    konect = re.match(r"%\s*(sym|asym|bip)\b", top.preamble[0][1] if top.preamble else "")
    is_konect = konect is not None
    has_header = titles is not None
    if body and not (is_konect or keys):
        finding = layouts.find_multiline_lists(file, rows) or _find_other_layout(
            file, body, names, has_header, separator, options
        )
        if finding and options.file_format is None:
            raise finding.as_error()
        notes += [finding.as_note()] if finding else []
    # If the top cannot be cut into rows, or its comments may be edges, parsing will say so.
    has_rows = bool(body) or any(line >= first_line for line in top.row_lines)
    has_tags = any(re.search(r"[,;|\s][#%]", text) for _, text in top.preamble)
    columns = [[c for row in body for c in row.cells[at : at + 1] if c] for at in range(len(names))]
    is_all_quoted = header is None or all(header.quoted)
    return Dialect(
        separator,
        top.comments,
        first_line,
        names,
        header=titles,
        has_rows=has_rows or (has_tags and not has_header),
        number_columns=frozenset(at for at, c in enumerate(columns) if any(map(is_number, c))),
        empty_columns=frozenset(at for at, cells in enumerate(columns) if not cells),
        word_columns=frozenset(at for at, c in enumerate(columns) if not all(map(_CODE.match, c))),
        bare_header=header is not None and not any(header.quoted[:2]),
        quoted_columns=_quoted_columns(body) if is_all_quoted else frozenset(),
        open_ended=not is_konect and _is_open_ended(body, has_header, len(names), options),
        bipartite=top.bipartite,
        is_undirected=konect is not None and konect[1] != "asym",
        is_konect=is_konect,
        notes=tuple(notes),
    )


def _rows(top: FileTop, separator: str) -> list[Record]:
    rows = []
    # The top may end inside a quoted cell; a real fault is reported when the file is parsed.
    with suppress(RowError):
        text = "".join(top.lines)
        for record in split_records(text, separator, top.comments, top.first_line):
            if record.comment is None:
                rows.append(record)
    return rows


class _Evidence(NamedTuple):
    """What speaks for a separator, the weightiest first."""

    finds_header: bool
    splits_most_rows: bool
    gives_numbers: bool
    is_punctuation: bool
    regular_rows: int


def _choose_separator(file: str, top: FileTop) -> str:
    # Marks inside quotes, or inside NetworkX's dict of attributes, part nothing.
    lines = [re.sub(r'"[^"]*"|(?<=\W)\{\'.*\}$', "", row) for row in top.rows]
    bare = "\n".join(lines)
    tables = {mark: _rows(top, mark) for mark in _SEPARATORS if mark in bare or mark == BLANKS}
    most_rows = max(map(len, tables.values()))

    @cache
    def regular(mark: str) -> int:
        width = usual_width(tables[mark])
        return sum(len(row.cells) == width > 1 for row in tables[mark])

    def is_header(row: Record, mark: str) -> bool:
        # Words in a cell of free text are no titles, if another mark parts all the rows.
        rivals = [m for m in tables if m not in (mark, BLANKS) and regular(m) >= 0.9 * most_rows]
        is_cut_otherwise = any(m in cell for m in rivals for cell in row.filled)
        if mark == BLANKS and "\t" in rivals:
            is_cut_otherwise |= "\t" in top.lines[row.line - top.first_line]
        return names_ids_plainly(row.cells) and not is_cut_otherwise

    @cache
    def evidence(mark: str) -> _Evidence:
        rows = tables[mark]
        split = sum(len(row.cells) > 1 for row in rows)
        return _Evidence(
            any(is_header(row, mark) for row in rows[:20]),
            split > 0 and 2 * split >= most_rows,
            2 * sum(map(has_numeric_ids, rows)) > most_rows,
            mark != BLANKS,
            regular(mark),
        )

    if "\t" in tables:
        # Tabs that only pad, or that take turns with spaces, are blanks.
        by_tab, by_blanks = tables["\t"], tables[BLANKS]
        gaps = sum(None in row.cells[:2] for row in by_tab[1:])
        pads = gaps and regular(BLANKS) == len(by_blanks)
        spaced = any(" " in (cell or "") for row in by_tab[1:] for cell in row.cells[:2])
        if pads or (regular(BLANKS) > regular("\t") and (spaced or gaps or len(by_tab) < 3)):
            del tables["\t"]
    best = max(tables, key=evidence)
    if not any(len(row.cells) > 1 for row in tables[best]):
        return BLANKS
    lone = [row for row in tables[best] if len(row.cells) == 1]
    is_padded = f"{best} " in bare or f" {best}" in bare
    is_sure = evidence(best).finds_header or evidence(best).gives_numbers or is_padded
    if lone and not is_sure and best != BLANKS and regular(BLANKS) == most_rows:
        raise InputError(
            f"{file}, line {lone[0].line}: {shown(lone[0].cells[0] or '')} has fewer than two ids "
            f"if {best!r} parts the cells, but blanks may; set separator={best!r} or "
            "separator='space'"
        )
    if not (evidence(best).finds_header or evidence(best).gives_numbers):
        rivals = (mark for mark in tables if mark != best and regular(mark) >= 0.9 * most_rows)
        return next((mark for mark in rivals if _parts_ids_better(mark, best, tables)), best)
    return best


def _parts_ids_better(mark: str, best: str, tables: dict[str, list[Record]]) -> bool:
    """Whether `best` stands only in a later cell, as the semicolon does in Ada,Bo,red;blue."""
    own, others = ([row.filled[:2] for row in tables[m] if row.filled[1:]] for m in (mark, best))
    if any(best in cell for row in own for cell in row) or _share_an_id(others):
        return False
    # Ids of several words or parts have the mark in both cells.
    is_lopsided = layouts.most([row[0].count(mark) != row[1].count(mark) for row in others])
    is_tight = mark != BLANKS and best != "\t" and not any(f"{mark} " in row[0] for row in others)
    is_decimal_comma = all(
        is_number(row.filled[-1]) and best in row.filled[-1] for row in tables[mark]
    )
    return is_lopsided and (is_tight or is_decimal_comma or _share_an_id(own))


def _share_an_id(pairs: list[list[str]]) -> bool:
    return len({first for first, _ in pairs} & {second for _, second in pairs}) > 1


def _commented_header(
    top: FileTop, separator: str, rows: list[Record], options: ReadOptions
) -> tuple[str, ...] | None:
    """numpy.savetxt and SNAP write the header as the last comment."""
    if (
        not top.preamble
        or options.header is False
        or any(names_ids_plainly(r.cells) for r in rows[:20])
    ):
        return None
    remark = top.preamble[-1][1].lstrip("#%/ ")
    if len(remark.split(separator)) == usual_width(rows) + 1:
        remark = remark.removeprefix(separator)
    cells = [cell.strip() for cell in remark.split(None if separator == BLANKS else separator)]
    named = options.named_ids
    chosen = len(named) > 1 and all(name in cells for name in named) and not is_number(cells[0])
    fits = len(cells) == usual_width(rows) and (
        names_ids_plainly(cells) or chosen or (len(cells) > 2 and names_id_columns(cells))
    )
    return tuple(cells) if fits else None


def _header_titles(header: Record, body: list[Record], top: FileTop) -> tuple[str, ...]:
    """The header's cells, with one added if pandas or R wrote an index under no title."""
    titles = tuple((cell or "").strip() for cell in header.cells)
    if not body or not all(len(row.cells) == len(titles) + 1 and row.cells[-1] for row in body):
        return titles
    indents = [top.lines[row.line - top.first_line][0] in " \t" for row in (header, *body)]
    by_pandas = indents[0] and not any(indents[1:])
    counted = [row.cells[0] for row in body] == [str(number + 1) for number in range(len(body))]
    by_r = all(header.quoted) and (counted or all(row.quoted[0] for row in body))
    # Without quotes, R shows by its own titles, or by row numbers before names.
    by_r |= counted and (titles[0] == "V1" or not any(is_number(row.cells[1]) for row in body))
    distinct = len({row.cells[0] for row in body}) == len(body)
    return (
        ("", *titles) if distinct and (by_pandas or by_r or (counted and len(body) > 9)) else titles
    )


def _is_empty(body: list[Record], position: int) -> bool:
    return not any(any(row.cells[position : position + 1]) for row in body)


def _untitled_columns(body: list[Record], fewest: int) -> tuple[str | None, ...]:
    width = min((len(row.cells) for row in body if len(row.cells) >= fewest), default=2)
    if width == 3 and all(layouts.ARROW.fullmatch("".join(row.filled[1:2])) for row in body):
        return "src", None, "dst"
    used = [position for position in range(width) if not _is_empty(body, position)]
    # Only margins are dropped: an empty column after the first id is a missing id.
    if len(used) < 2 or len(body) < 2:
        used = list(range(width))
    start = used[0]
    return tuple(default_name(at - start) if at >= start else None for at in range(width))


def _titled_columns(
    titles: tuple[str, ...], body: list[Record], fewest: int
) -> tuple[str | None, ...]:
    names: list[str | None] = []
    for position, title in enumerate(titles):
        unnamed = _SAVED_INDEX.fullmatch(title)
        leads = not any(names) and len(titles) - position > 2
        if unnamed and (leads or (position > 1 and _is_empty(body, position))):
            names.append(None)
        else:
            names.append(formulas.unguard_one(title) or f"column_{position}")
    names += [f"column_{position}" for position in range(len(names), fewest)]
    return tuple(names)


def _quoted_columns(body: list[Record]) -> frozenset[int]:
    """The columns in which all cells are quoted, but for any bare NA."""
    quoted, bare = set(), set()
    for row in body:
        for position, cell in enumerate(row.cells):
            if row.quoted[position]:
                quoted.add(position)
            elif cell != "NA":
                bare.add(position)
    # One name may be quoted for a comma in it. R quotes them all.
    needless = any(
        is_quoted and (cell or "").isalnum()
        for row in body
        for cell, is_quoted in zip(row.cells, row.quoted, strict=True)
    )
    return frozenset(quoted - bare if needless else ())


def _find_other_layout(
    file: str,
    body: list[Record],
    names: tuple[str | None, ...],
    has_header: bool,
    separator: str,
    options: ReadOptions,
) -> layouts.Finding | None:
    """A sign that the rows are not edges. The id columns are not chosen yet, so it guesses them."""
    visible = [position for position, name in enumerate(names) if name is not None]
    titled = [
        pair for pair, naming in named_pairs(dict(enumerate(names))).items() if naming.is_sure
    ]
    ids = None
    if len(options.named_ids) == 2 and set(options.named_ids) <= set(names):
        ids = names.index(options.named_ids[0]), names.index(options.named_ids[1])
    elif options.named_ids and len(names) > 2:
        pass  # The ids may be any of the columns.
    elif has_header and titled:
        ids = titled[0]
    elif len(visible) > 1 and (len(visible) < 4 or not has_header):
        ids = visible[0], visible[1]
    if "".join(cell for row in body for cell in row.cells if cell).isalnum():
        ids = None  # Bare words and numbers hide no tuple or list, and most files have no others.
    is_leading = ids is not None and (ids == (0, 1) or not has_header)
    return (
        (layouts.find_other_spellings(file, body) if is_leading else None)
        or (layouts.find_lists_in_cells(file, body, ids) if ids else None)
        or long_rows.find_adjacency_list(file, body, separator, has_header, len(names))
    )


def _is_open_ended(body: list[Record], has_header: bool, width: int, options: ReadOptions) -> bool:
    surplus = [
        (at, cell) for row in body for at, cell in enumerate(row.cells) if at >= width and cell
    ]
    # A weight or a time that only some rows have gets a column of its own.
    are_weights = all(at < MAX_BARE_CELLS and is_number(cell) for at, cell in surplus)
    if options.file_format is None:
        is_safe = long_rows.is_open_ended(body, has_header, width)
        return is_safe and (has_header or not surplus or not are_weights)
    return has_header or not surplus or not are_weights
