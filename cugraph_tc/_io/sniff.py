"""The one place that decides the dialect of an edge list, from the top of the file."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from cugraph_tc._errors import InputError
from cugraph_tc._io import formulas
from cugraph_tc._io.dialect import Dialect, choose_ids, default_name, is_number
from cugraph_tc._io.header import find_header, names_ids, usual_width
from cugraph_tc._io.options import BLANKS, Options
from cugraph_tc._io.recognise import SAMPLE_ROWS, Sample
from cugraph_tc._io.records import OpenQuoteError, Record, split_records

MAX_COLUMNS = 16_384

# In order of preference: a comma is the likeliest to stand inside a cell.
_SEPARATORS = ("\t", ";", "|", ",", BLANKS)
_SAVED_INDEX = re.compile(r"(Unnamed: \d+(\.\d+)?)?")
_ROW_NUMBER = re.compile(r"(edge|row)?[ _]?(id|index|idx|no\.?|nr|number|#)|edge|row|level_0", re.I)


def sniff(file: str, sample: Sample, options: Options, like: Dialect | None = None) -> Dialect:
    """Decide a file's dialect. `like` is that of the first part, when this is a later one."""
    separator = options.separator
    if sample.lines and (hint := re.fullmatch(r'"?sep=(.)"?\W*', sample.lines[0], re.IGNORECASE)):
        separator = separator or replace(options, separator=hint[1]).separator
        sample = Sample([], sample.first_line + 1, sample.lines[1:], sample.comments)
    if any(len(re.findall(r"[\s,;|]+", line[: 2**20])) > 4 * MAX_COLUMNS for line in sample.lines):
        raise _too_wide(file)
    separator = separator or _choose_separator(sample)
    rows = _rows(sample, separator)
    if any(len(row.cells) > MAX_COLUMNS for row in rows):
        raise _too_wide(file)
    header, body, notes = find_header(file, rows, options, like)
    first_line = body[0].line if body else rows[-1].line + 1 if rows else sample.first_line
    if header is not None:
        first_line = header.line + 1 + sum((cell or "").count("\n") for cell in header.cells)
    elif len(body) == len(rows):
        # Comments at the top are parsed too: they may be edges between hashtags.
        first_line = sample.preamble[0][0] if sample.preamble else first_line

    names, titles = _column_names(header, body, sample, separator, like)
    ids = like.ids if like and like.names == names else choose_ids(names, options, file)
    if not options.columns_chosen and not (titles and names_ids(titles)):
        _refuse_matrix(file, titles, body)
        if like is None:
            ids = _past_row_numbers(file, names, ids, titles, body, separator, notes)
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
        text_ids=_quotes_mean_text(header, body, ids),
        bipartite=any(re.match(r"%\s*bip(artite)?\b", text) for _, text in sample.preamble),
        optional_cells=konect is not None,
        notes=tuple(notes),
    )


def _too_wide(file: str) -> InputError:
    return InputError(
        f"{file}: rows of over {MAX_COLUMNS:,} cells are no edge list; for METIS set "
        "file_format='metis', else write one edge on each line"
    )


def _rows(sample: Sample, separator: str) -> list[Record]:
    rows = []
    # The sample may end inside a quoted cell; a real fault is reported when the file is parsed.
    with suppress(OpenQuoteError):
        text = "".join(sample.lines)
        for record in split_records(text, separator, sample.comments, sample.first_line):
            if record.comment is None:
                rows.append(record)
    return rows


def _choose_separator(sample: Sample) -> str:
    text = "".join(sample.rows)
    tables = {mark: _rows(sample, mark) for mark in _SEPARATORS if mark in text or mark == BLANKS}

    def filled(row: Record) -> list[str]:
        return [cell for cell in row.cells if cell]

    def regular(mark: str) -> int:
        width = usual_width(tables[mark])
        return sum(len(row.cells) == width > 1 for row in tables[mark])

    def merit(mark: str) -> tuple[bool, bool, bool, bool, int]:
        rows = tables[mark]
        split = [row for row in rows if len(row.cells) > 1]
        numeric = sum(len(filled(row)) > 1 and all(map(is_number, filled(row)[:2])) for row in rows)
        named = any(names_ids(row.cells) for row in rows[:20])
        splits_most = bool(split) and 2 * len(split) >= len(rows)
        return named, splits_most, 2 * numeric > len(rows), mark != BLANKS, regular(mark)

    if "\t" in tables:
        # Tabs that only pad, or that take turns with spaces, are blanks.
        by_tab, by_blanks = tables["\t"], tables[BLANKS]
        gaps = sum(None in row.cells[:2] for row in by_tab[1:])
        pads = gaps and regular(BLANKS) == len(by_blanks)
        spaced = any(" " in (cell or "") for row in by_tab[1:] for cell in row.cells[:2])
        if pads or (regular(BLANKS) > regular("\t") and (spaced or gaps or len(by_tab) < 3)):
            del tables["\t"]
    best = max(tables, key=merit)
    return best if any(len(row.cells) > 1 for row in tables[best]) else BLANKS


def _column_names(
    header: Record | None, body: list[Record], sample: Sample, separator: str, like: Dialect | None
) -> tuple[tuple[str | None, ...], tuple[str, ...] | None]:
    """A name for each cell, and the header as the file spells it."""
    width = usual_width(body)

    def empty(position: int) -> bool:
        return not any(row.cells[position : position + 1] not in ([], [None], [""]) for row in body)

    titles = None if header is None else [(cell or "").strip() for cell in header.cells]
    if titles is None and sample.preamble:
        # numpy.savetxt and SNAP write the header as a comment.
        remark = sample.preamble[-1][1].lstrip("#%/ ")
        cells = [cell.strip() for cell in remark.split(None if separator == BLANKS else separator)]
        if len(cells) == width and names_ids(cells):
            titles = cells
    if titles is None:
        if like is not None and (not body or width == len(like.names)):
            return like.names, like.header
        width = min((len(row.cells) for row in body if len(row.cells) > 1), default=2)
        used = [position for position in range(width) if not empty(position)]
        used = used if len(used) > 1 and len(body) > 1 else list(range(width))
        return tuple(
            default_name(used.index(position)) if position in used else None
            for position in range(width)
        ), None
    if body and all(len(row.cells) == len(titles) + 1 and row.cells[-1] for row in body):
        # R writes row names under no title. They differ from each other, which ids seldom do.
        firsts = [row.cells[0] for row in body]
        counted = firsts == [str(number + 1) for number in range(len(body))]
        if len(set(firsts)) == len(body) and ((header and all(header.quoted)) or len(body) > 9):
            titles = ["", *titles] if counted or body[0].quoted[0] else titles
    names: list[str | None] = []
    for position, title in enumerate(titles):
        unnamed = _SAVED_INDEX.fullmatch(title)
        leads = not any(names) and len(titles) - position > 2
        if unnamed and (leads or (position > 1 and empty(position))):
            names.append(None)
        else:
            names.append(formulas.unguard_one(title) or f"column_{position}")
    names += [f"column_{position}" for position in range(len(names), 2)]
    return tuple(names), tuple(titles)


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
    if _ROW_NUMBER.fullmatch(names[ids[0]] or "") or (both_text and set(seconds) & set(thirds)):
        notes.append(
            f"{file}: the first column numbers the rows, so the next two are read as the ids; "
            f"if it holds ids, set {cure}"
        )
        return ids[1], third
    weighted = "weight" in (names[third] or "").lower() and titles is not None
    if (both_whole or both_text) and len(set(thirds)) > 1 and len(body) > 3 and not weighted:
        message = (
            f"{file}, line {body[0].line}: the first column may only number the rows; if so set "
            f"source={ids[1]} destination={third}, else {cure}"
        )
        if len(body) > 9 and separator != BLANKS:
            raise InputError(message)
        notes.append(message)
    return ids


def _quotes_mean_text(header: Record | None, body: list[Record], ids: tuple[int, int]) -> bool:
    if header is None or any(header.quoted[at] for at in ids if at < len(header.quoted)):
        return False
    return bool(body) and all(body[0].quoted[at : at + 1] == [True] for at in ids)
