"""The one place that decides the dialect of an edge list, from the top of the file."""

import re
from collections import Counter
from contextlib import suppress
from functools import cache

from cugraph_tc._errors import InputError
from cugraph_tc._io.formats.recognise import SAMPLE_ROWS, Sample
from cugraph_tc._io.options import BLANKS, ReadOptions, shown
from cugraph_tc._io.text import formulas
from cugraph_tc._io.text.dialect import Dialect, choose_ids, default_name, is_number
from cugraph_tc._io.text.header import find_header, names_ids, usual_width
from cugraph_tc._io.text.records import Record, RowError, split_records, without_remarks

# In order of preference: a comma is the likeliest to stand inside a cell.
_SEPARATORS = ("\t", ";", "|", ",", BLANKS)
_SEPARATOR_LINE = re.compile(r'"?sep=([\t !#-/:-@\[-`{-~])"?\W*', re.IGNORECASE)
_SAVED_INDEX = re.compile(r"(Unnamed: \d+(\.\d+)?)?")
_ROW_NUMBER = re.compile(r"(edge|row)?[ _]?(id|index|idx|no\.?|nr|number|#)|edge|row|level_0", re.I)


def sniff(file: str, sample: Sample, options: ReadOptions, like: Dialect | None = None) -> Dialect:
    """Decide a file's dialect. `like` is that of the first part, when this is a later one."""
    separator = options.separator
    if sample.lines and (hint := _SEPARATOR_LINE.fullmatch(sample.lines[0])):
        separator = separator or hint[1]
        sample = Sample([], sample.first_line + 1, sample.lines[1:], sample.comments)
    sample = sample._replace(lines=[without_remarks(s.encode()).decode() for s in sample.lines])
    if separator:
        rows = _rows(sample, separator)
    else:
        separator, rows = _choose_separator(file, sample)
    titles = _commented_header(sample, separator, rows, options)
    header, body, notes = (None, rows, []) if titles else find_header(file, rows, options, like)
    if header is not None:
        first_line = header.line + 1 + sum((cell or "").count("\n") for cell in header.cells)
        titles = _header_titles(header, body, sample)
    elif len(body) < len(rows):
        first_line = body[0].line
    else:
        # Comments at the top are parsed too: they may be edges between hashtags.
        first_line = sample.preamble[0][0] if sample.preamble and not titles else sample.first_line

    if titles is not None:
        names = _titled_columns(titles, body)
    elif like is not None and like.header and (not body or usual_width(body) == len(like.names)):
        names, titles = like.names, like.header
    else:
        names = _untitled_columns(body)
    ids = choose_ids(names, options, file)
    if not options.columns_chosen and not (titles and names_ids(titles)):
        _refuse_matrix(file, titles, body)
        if like is None or len(like.names) != len(names):
            ids = _past_row_numbers(file, names, ids, titles, body, separator, notes)
        else:
            ids = like.ids
    if titles is None:
        names = _name_beside_ids(names, ids, body)
    konect = re.match(r"%\s*(sym|asym|bip)\b", sample.preamble[0][1]) if sample.preamble else None
    return Dialect(
        separator,
        sample.comments,
        first_line,
        names,
        ids,
        header=titles,
        bare_header=header is not None and not any(header.quoted[:2]),
        bipartite=sample.bipartite,
        optional_cells=konect is not None,
        notes=tuple(notes),
    )


def _rows(sample: Sample, separator: str) -> list[Record]:
    rows = []
    # The sample may end inside a quoted cell; a real fault is reported when the file is parsed.
    with suppress(RowError):
        text = "".join(sample.lines)
        for record in split_records(text, separator, sample.comments, sample.first_line):
            if record.comment is None:
                rows.append(record)
    return rows


def _choose_separator(file: str, sample: Sample) -> tuple[str, list[Record]]:
    bare = re.sub(r'"[^"\r\n]*"', "", "\n".join(sample.rows))
    tables = {mark: _rows(sample, mark) for mark in _SEPARATORS if mark in bare or mark == BLANKS}
    most_rows = max(map(len, tables.values()))

    def filled(row: Record) -> list[str]:
        return [cell for cell in row.cells if cell]

    def regular(mark: str) -> int:
        width = usual_width(tables[mark])
        return sum(len(row.cells) == width > 1 for row in tables[mark])

    @cache
    def merit(mark: str) -> tuple[bool, bool, bool, bool, int]:
        rows = tables[mark]
        split = [row for row in rows if len(row.cells) > 1]
        numeric = sum(len(filled(row)) > 1 and all(map(is_number, filled(row)[:2])) for row in rows)
        named = any(names_ids(row.cells) for row in rows[:20])
        splits_most = bool(split) and 2 * len(split) >= most_rows
        return named, splits_most, 2 * numeric > most_rows, mark != BLANKS, regular(mark)

    if "\t" in tables:
        # Tabs that only pad, or that take turns with spaces, are blanks.
        by_tab, by_blanks = tables["\t"], tables[BLANKS]
        gaps = sum(None in row.cells[:2] for row in by_tab[1:])
        pads = gaps and regular(BLANKS) == len(by_blanks)
        spaced = any(" " in (cell or "") for row in by_tab[1:] for cell in row.cells[:2])
        if pads or (regular(BLANKS) > regular("\t") and (spaced or gaps or len(by_tab) < 3)):
            del tables["\t"]
    best = max(tables, key=merit)
    if not any(len(row.cells) > 1 for row in tables[best]):
        return BLANKS, tables[BLANKS]
    named, _, numeric, _, _ = merit(best)
    lone = [row for row in tables[best] if len(row.cells) == 1]
    padded = f"{best} " in bare or f" {best}" in bare
    if (
        lone
        and not (named or numeric or padded)
        and regular(BLANKS) == most_rows
        and best != BLANKS
    ):
        raise InputError(
            f"{file}, line {lone[0].line}: {shown(lone[0].cells[0] or '')} has fewer than two ids "
            f"if {best!r} parts the cells, but blanks may; set separator={best!r} or "
            "separator='space'"
        )
    return best, tables[best]


def _commented_header(
    sample: Sample, separator: str, rows: list[Record], options: ReadOptions
) -> tuple[str, ...] | None:
    """numpy.savetxt and SNAP write the header as the last comment."""
    if not sample.preamble or options.header is False or any(names_ids(r.cells) for r in rows[:20]):
        return None
    remark = sample.preamble[-1][1].lstrip("#%/ ")
    if len(remark.split(separator)) == usual_width(rows) + 1:
        remark = remark.removeprefix(separator)
    cells = [cell.strip() for cell in remark.split(None if separator == BLANKS else separator)]
    chosen = options.source in cells and options.destination in cells and not is_number(cells[0])
    fits = len(cells) == usual_width(rows) and (names_ids(cells) or chosen)
    return tuple(cells) if fits else None


def _header_titles(header: Record, body: list[Record], sample: Sample) -> tuple[str, ...]:
    """The header's cells, with one added if pandas or R wrote an index under no title."""
    titles = tuple((cell or "").strip() for cell in header.cells)
    if not body or not all(len(row.cells) == len(titles) + 1 and row.cells[-1] for row in body):
        return titles
    indents = [sample.lines[row.line - sample.first_line][0] in " \t" for row in (header, *body)]
    by_pandas = indents[0] and not any(indents[1:])
    counted = [row.cells[0] for row in body] == [str(number + 1) for number in range(len(body))]
    by_r = all(header.quoted) and (counted or all(row.quoted[0] for row in body))
    distinct = len({row.cells[0] for row in body}) == len(body)
    return (
        ("", *titles) if distinct and (by_pandas or by_r or (counted and len(body) > 9)) else titles
    )


def _is_empty(body: list[Record], position: int) -> bool:
    return not any(any(row.cells[position : position + 1]) for row in body)


def _untitled_columns(body: list[Record]) -> tuple[str | None, ...]:
    width = min((len(row.cells) for row in body if len(row.cells) > 1), default=2)
    used = [position for position in range(width) if not _is_empty(body, position)]
    # Only margins are dropped: an empty column after the first id is a missing id.
    if len(used) < 2 or len(body) < 2:
        used = list(range(width))
    start = used[0]
    return tuple(default_name(at - start) if at >= start else None for at in range(width))


def _titled_columns(titles: tuple[str, ...], body: list[Record]) -> tuple[str | None, ...]:
    names: list[str | None] = []
    for position, title in enumerate(titles):
        unnamed = _SAVED_INDEX.fullmatch(title)
        leads = not any(names) and len(titles) - position > 2
        if unnamed and (leads or (position > 1 and _is_empty(body, position))):
            names.append(None)
        else:
            names.append(formulas.unguard_one(title) or f"column_{position}")
    names += [f"column_{position}" for position in range(len(names), 2)]
    return tuple(names)


def _name_beside_ids(
    names: tuple[str | None, ...], ids: tuple[int, int], body: list[Record]
) -> tuple[str | None, ...]:
    """Without a header, only numbers straight after the ids are called weights."""
    renamed: list[str | None] = []
    for position, name in enumerate(names):
        cells = [row.cells[position] for row in body if position < len(row.cells)]
        if name is None or position in ids:
            renamed.append(name)
        elif position == max(ids) + 1 and (not cells or any(map(is_number, cells))):
            renamed.append("weight")
        else:
            renamed.append(f"column_{position}")
    return tuple(renamed)


def _refuse_matrix(file: str, titles: tuple[str, ...] | None, body: list[Record]) -> None:
    width = usual_width(body)
    if width < 3 or len(body) < 3:
        return
    labelled = titles and [row.cells[0] for row in body] == list(titles[1 : len(body) + 1])
    square = len(body) in (width, width - 1) or len(body) == SAMPLE_ROWS < width
    cells = [row.cells for row in body if len(row.cells) == width]
    counts = Counter(re.sub(r"\.0*(e\+00)?$", "", cell or "") for row in cells for cell in row)
    binary = set(counts) <= {"0", "1"} and (len(body) == width or width > 4)
    mirrored = len(cells) == len(body) == width > 3 and cells == [
        list(column) for column in zip(*cells, strict=True)
    ]
    if (labelled and square) or binary or mirrored:
        raise InputError(
            f"{file}, line {body[0].line}: this is an adjacency matrix, not an edge list; pass it "
            "as a SciPy sparse matrix, or name two id columns with source= and destination="
        )


def _past_row_numbers(
    file: str,
    names: tuple[str | None, ...],
    ids: tuple[int, int],
    titles: tuple[str, ...] | None,
    body: list[Record],
    separator: str,
    notes: list[str],
) -> tuple[int, int]:
    """The id columns, allowing for a first column that only numbers the rows."""
    third = ids[1] + 1
    if third >= len(names) or not names[third] or any(len(row.cells) <= third for row in body):
        return ids
    firsts, seconds, thirds = ([row.cells[at] or "" for row in body] for at in (*ids, third))
    counts = any(firsts == [str(n + start) for n in range(len(body))] for start in (0, 1))
    if len(body) < 2 or not counts:
        return ids
    both_text = not any(map(is_number, seconds + thirds))
    both_whole = all(cell.isdigit() for cell in seconds + thirds)
    cure = f"source={ids[0]} destination={ids[1]}"
    if not (both_text or both_whole) or (titles and "weight" in (names[third] or "").lower()):
        return ids
    if _ROW_NUMBER.fullmatch(names[ids[0]] or "") or (both_text and set(seconds) & set(thirds)):
        notes.append(
            f"{file}: the first column numbers the rows, so the next two are read as the ids; "
            f"if it holds ids, set {cure}"
        )
        return ids[1], third
    if len(set(thirds)) > 1 and len(body) > 3:
        message = (
            f"{file}, line {body[0].line}: the first column may only number the rows; if so set "
            f"source={ids[1]} destination={third}, else {cure}"
        )
        if len(body) > 9 and separator != BLANKS:
            raise InputError(message)
        notes.append(message)
    return ids
