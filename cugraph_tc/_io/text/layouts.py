"""Text that holds a graph, but not as one edge to a row of cells. Its rows must not be counted.

Matrices and padded lists are tables in any form, so the chooser of id columns refuses those.
"""

import re
from collections.abc import Sequence

from cugraph_tc._errors import InputError
from cugraph_tc._io.notes import shown
from cugraph_tc._io.text.dialect import is_number
from cugraph_tc._io.text.records import Record

VERTEX_SHARE = 0.2
"""If this share of the further cells of long rows are vertices, they are no mere attributes."""
ARROW = re.compile(r"<?[-=]{1,2}>|--|<--?|[→←↔]")

_ONE_EDGE_A_ROW = (
    "write one edge in each row, or if each row is one edge set file_format='edgelist'"
)
_LIST_MARKS = re.compile(r"""[\s,;|:\[\]{}()'"]+""")


def uneven_rows_error(location: str) -> InputError:
    return InputError(
        f"{location}: rows go on with more vertices, as adjacency lists do, or names that hold "
        f"the separator; quote names, or {_ONE_EDGE_A_ROW}"
    )


def refuse_multiline_lists(file: str, rows: list[Record]) -> None:
    """NetworkX can write a vertex with its degree, and then a line for each neighbour."""
    position = blocks = 0
    while position < len(rows):
        cells = rows[position].filled
        if len(cells) != 2 or not _is_whole(cells[1]):
            return
        neighbours = rows[position + 1 : position + 1 + int(cells[1])]
        if any(len(row.filled) > 1 and not row.filled[1].startswith("{") for row in neighbours):
            return
        position, blocks = position + 1 + int(cells[1]), blocks + bool(neighbours)
    if blocks > 1 or (blocks and len(rows) > 100):
        raise InputError(
            f"{file}, line {rows[0].line}: this is an adjacency list with a line for each "
            "neighbour; load it with networkx.read_multiline_adjlist and pass the graph"
        )


def refuse_other_layouts(file: str, body: list[Record]) -> None:
    """Look at the first two cells of the first rows for tuples, arrows and lists."""
    rows = [row.filled for row in body]
    if not rows:
        return

    def refuse(what: str, cure: str) -> InputError:
        return InputError(f"{file}, line {body[0].line}: {shown(' '.join(rows[0]))} {what}; {cure}")

    if _most([re.fullmatch(r"[(\[{][^)\]}]*", row[0]) for row in rows]):
        raise refuse(
            "is written as tuples or lists",
            "remove the brackets and quotes so that each row has two ids, or load the pairs with "
            "ast.literal_eval and pass the list",
        )
    if _most([_has_stray_arrow(row) for row in rows]):
        raise refuse("is written with arrows", "write one edge in each row, with a comma between")
    if _has_pairs_in_cells(rows):
        raise refuse("has both ends of an edge in one cell", "give each end a column of its own")
    if _has_lists_in_cells(rows):
        raise refuse("is an adjacency list, with several neighbours in a cell", _ONE_EDGE_A_ROW)
    # NetworkX ends each row with a dict, so any cell between shows a blank inside a name.
    spaced = [len(row) > 3 for row in rows if re.fullmatch(r"\{('.*)?\}", row[-1])]
    if len(spaced) == len(rows) and any(spaced) and not any(map(is_number, rows[0][2:3])):
        raise refuse("may have names with blanks", "save it with a tab between the names")


def is_open_ended(file: str, body: list[Record], has_header: bool, width: int) -> bool:
    """Whether rows longer than `width` end in attributes, such as tags. Refuses adjacency lists."""
    rows = [_without_empty_end(row.cells) for row in body]
    if not has_header and len(rows) > 1 and _may_give_sizes(rows):
        rows = rows[1:]
    shortest = max(min(map(len, rows), default=0), 2)
    long = [row for row in rows if len(row) > shortest]
    ids = {cell for row in rows for cell in row[:2] if cell}
    further = [cell for row in long for cell in row[2:] if cell]
    if not all(map(_is_whole, ids)):
        hits = sum(not ids.isdisjoint(row[2:]) for row in long)
        return hits < VERTEX_SHARE * len(long) and _stay_in_line(rows, width)
    if not further or not all(map(_is_whole, further)):
        # Text after two numbers cannot be more vertices, whichever row it first shows in.
        has_text = any(not is_number(cell) for row in rows for cell in row[2:] if cell)
        return has_text if width > 2 else len(long) > 1
    heads = [row[0] for row in rows]
    if len(set(heads)) == len(heads):
        low, high = min(map(int, ids)), max(map(int, ids))
        is_padded = has_header and max(map(len, rows)) <= width  # The chooser judges such a table.
        if _most([low <= int(cell) <= high for cell in further]) and not is_padded:
            raise uneven_rows_error(f"{file}, line {body[0].line}")
        return False
    # Only a first column that repeats shows that these numbers are not lists of neighbours.
    return sum(len(row) > width for row in rows) > 1 and len(set(heads)) < 0.9 * len(heads)


def _stay_in_line(rows: list[list[str | None]], width: int) -> bool:
    """Whether the long rows seem to have their third cell where the others do."""
    long = [row[2] for row in rows if len(row) > width]
    usual = {row[2] for row in rows if 2 < len(row) <= width and row[2]}
    if usual and all(map(is_number, usual)):
        return bool(long) and all(map(is_number, long))
    return len(long) > 1 or not usual.isdisjoint(long)


def _most(findings: Sequence[object]) -> bool:
    return 2 * sum(map(bool, findings)) > len(findings)


def _is_whole(cell: str) -> bool:
    return cell.isascii() and cell.isdecimal() and len(cell) < 30


def _without_empty_end(cells: list[str | None]) -> list[str | None]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _may_give_sizes(rows: list[list[str | None]]) -> bool:
    first = rows[0]
    if not all(cell and _is_whole(cell) for cell in first):
        return False
    if len(first) == 2:
        return all(len(row) > 2 for row in rows[1:])
    return len(first) == 3 and (first[0] == first[1] or first[2] == str(len(rows) - 1))


def _has_stray_arrow(row: list[str]) -> bool:
    """A lone arrow from one cell to the next is read. Any other is not."""
    if len(row) == 3 and ARROW.fullmatch(row[1]):
        return row[1] in ("<-", "<--", "←") or row[2].endswith((";", ","))
    if len(row) > 3 and ARROW.fullmatch(row[1]):
        return True
    return re.search(r"\w\s*(->|=>|→)|\s--\s", row[0]) is not None


def _has_pairs_in_cells(rows: list[list[str]]) -> bool:
    """Whether rows are a pair such as 1-2 or (1, 2), and then only a number."""
    pairs = [re.fullmatch(r"\W*(\w+)(?:-|'?, ?'?)(\w+)\W*", row[0]) for row in rows]
    if len(rows) < 3 or not all(pairs) or any(is_number(row[0]) for row in rows):
        return False
    firsts, seconds = ({pair[end] for pair in pairs if pair} for end in (1, 2))
    are_weighted = all(len(row) == 2 and is_number(row[1]) for row in rows)
    return are_weighted and (len(firsts & seconds) > 1 or rows[0][0].startswith("("))


def _has_lists_in_cells(rows: list[list[str]]) -> bool:
    """Whether each row has a vertex of its own, and one cell may hold several others."""
    firsts, seconds = [row[0] for row in rows], [row[1] for row in rows if len(row) > 1]
    if _most([re.fullmatch(r"[^:]+:", cell) for cell in firsts]):
        return True
    cut = {cell: _LIST_MARKS.split(cell.strip("[]{}()'\" ")) for cell in firsts + seconds}
    heads = {cut[cell][0] for cell in firsts}
    if len(heads) < len(rows) or len(rows) < 2:
        return False
    if _most([re.fullmatch(r"[\[{].*[\]}]", cell) for cell in seconds]):
        return not any(cell.startswith(("[", "{")) for cell in firsts)
    # A name with a blank or a comma in it comes back whole, at the other end of an edge.
    lists = [cell for cell in firsts + seconds if len(cut[cell]) > 1]
    if not lists or set(lists) & set(firsts) & set(seconds):
        return False
    items = [cut[cell][cell in firsts :] for cell in lists]
    # 1,000 and 1,0 are single numbers.
    are_single = all(re.fullmatch(r"0+|[0-9]{3}", item) for c in lists for item in cut[c][1:])
    if not are_single and all(_is_whole(item) for cell in lists for item in cut[cell]):
        return len(lists) > 1 or heads.issuperset(items[0])
    if _most([item in heads for own in items for item in own]):
        return len(lists) > 1
    # In a large graph, the first rows may show few of the neighbours as vertices.
    counts = {len(cut[cell]) for cell in seconds if len(rows[0]) < 4}
    return len(counts) > 3 and all(len(cut[cell]) == 1 for cell in firsts)
