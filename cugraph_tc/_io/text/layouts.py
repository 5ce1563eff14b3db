"""Text that holds a graph, but not as one edge to a row of cells. Its rows must not be counted.

Matrices and padded lists are tables in any form, so the chooser of id columns refuses those.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import names_id_columns
from cugraph_tc._io.notes import shown
from cugraph_tc._io.text.dialect import is_number, is_whole
from cugraph_tc._io.text.records import Record

ARROW = re.compile(r"<?[-=]{1,2}>|--|<--?|[→←↔]")

_FEWEST_TRANSPOSED_EDGES = 50
_ONE_EDGE_A_ROW = "write one edge in each row"
_LIST_MARKS = re.compile(r"""[\s,;|:\[\]{}()'"]+""")
_LIST_PUNCTUATION = re.compile(r"\s*[,;|]\s*")
"""These part a list of names that have blanks in them."""


class Finding(NamedTuple):
    """Why the rows of a file do not seem to be edges."""

    location: str
    problem: str
    cure: str

    def as_error(self) -> InputError:
        return InputError(f"{self.location}: {self.problem}; {self.cure}")

    def as_note(self) -> str:
        """For a user who has set file_format='edgelist', and so overrules the finding."""
        return f"{self.location}: each row is read as one edge, as asked, though {self.problem}"


def find_multiline_lists(file: str, rows: list[Record]) -> Finding | None:
    """NetworkX can write a vertex with its degree, and then a line for each neighbour."""
    position = blocks = 0
    while position < len(rows):
        cells = rows[position].filled
        if len(cells) != 2 or not is_whole(cells[1]):
            return None
        neighbours = rows[position + 1 : position + 1 + int(cells[1])]
        if any(len(row.filled) > 1 and not row.filled[1].startswith("{") for row in neighbours):
            return None
        position, blocks = position + 1 + int(cells[1]), blocks + bool(neighbours)
    if blocks < 2 and not (blocks and len(rows) > 100):
        return None
    return Finding(
        f"{file}, line {rows[0].line}",
        "this is an adjacency list with a line for each neighbour",
        "load it with networkx.read_multiline_adjlist and pass the graph",
    )


def find_transposed(file: str, rows: list[Record]) -> Finding | None:
    """A saved (2, m) array has two very long rows, and perhaps a header and a row of weights."""
    if not 2 <= len(rows) <= 4 or any(len(row.filled) < _FEWEST_TRANSPOSED_EDGES for row in rows):
        return None
    if len({len(row.cells) for row in rows}) > 1 or names_id_columns(rows[0].cells[:100]):
        return None
    return Finding(
        f"{file}, line {rows[0].line}",
        "the file has a few long rows, as a (2, m) array of edges does",
        "transpose it, so that each row is an edge",
    )


def find_other_spellings(file: str, body: list[Record]) -> Finding | None:
    """Look at the first rows for edges written as tuples, with arrows, or the like."""
    rows = [row.filled for row in body]

    def found(what: str, cure: str) -> Finding:
        return Finding(f"{file}, line {body[0].line}", f"{shown(' '.join(rows[0]))} {what}", cure)

    if most([_is_in_brackets(row) for row in rows]):
        return found(
            "is written as tuples or lists",
            "remove the brackets and quotes so that each row has just its ids",
        )
    if most([_has_stray_arrow(row) for row in rows]):
        return found("is written with arrows", f"{_ONE_EDGE_A_ROW}, with a comma between the ids")
    if most([re.fullmatch(r"[^:]+:", row[0]) for row in rows]):
        return found("is an adjacency list, with a colon", f"{_ONE_EDGE_A_ROW}, without the colon")
    if most([len(row) == 2 and row[1].endswith(";") and ";" not in row[0] for row in rows]):
        return found("ends in a semicolon, which would become part of the id", "remove them all")
    if _has_pairs_in_cells(rows):
        return found("has both ends of an edge in one cell", "give each end a column of its own")
    # NetworkX ends each row with a dict, so any cell between shows a blank inside a name.
    spaced = [len(row) > 3 for row in rows if re.fullmatch(r"\{('.*)?\}", row[-1])]
    if len(spaced) == len(rows) and any(spaced) and not any(map(is_number, rows[0][2:3])):
        return found("may have names with blanks", "save it with a tab between the names")
    return None


def find_lists_in_cells(file: str, body: list[Record], ids: tuple[int, int]) -> Finding | None:
    """Look for several vertices in one cell, in the columns that probably hold the ids."""
    rows = [[cell for at in ids for cell in row.cells[at : at + 1] if cell] for row in body]
    rows = [row for row in rows if row]
    is_narrow = bool(body) and len(body[0].filled) < 4
    if not (
        _has_lists_of_known_ids(rows)
        or _has_lists_after_degrees(body)
        or any(_has_a_list_each(rows, m, is_narrow) for m in (_LIST_MARKS, _LIST_PUNCTUATION))
    ):
        return None
    longest = max(body, key=lambda row: sum(len(_LIST_MARKS.split(cell)) for cell in row.filled))
    return Finding(
        f"{file}, line {longest.line}",
        f"{shown(' '.join(longest.filled))} is an adjacency list, with several vertices in a cell",
        f"{_ONE_EDGE_A_ROW}, or only if such a cell is one id set file_format='edgelist'",
    )


def most(findings: Sequence[object]) -> bool:
    return 2 * sum(map(bool, findings)) > len(findings)


def _is_in_brackets(row: list[str]) -> bool:
    """Whether the first cell opens a bracket and leaves it open, as in (1, 2) and edge(1, 2)."""
    if re.fullmatch(r"[(\[{][^)\]}]*", row[0]):
        return True
    return bool(re.fullmatch(r"(<|\w+\()[^)>]*", row[0]) and re.search(r"[)>]\W*$", row[-1]))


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


def _has_lists_of_known_ids(rows: list[list[str]]) -> bool:
    """Whether some destinations are several ids that also stand alone, as an email's may be."""
    pairs = [row for row in rows if len(row) == 2]
    if any(_LIST_PUNCTUATION.search(source) for source, _ in pairs):
        return False  # The marks belong to the ids, as in "Smith, J".
    ids = {cell for row in rows for cell in row}
    lists = [items for _, cell in pairs if len(items := _LIST_PUNCTUATION.split(cell)) > 1]
    # 1,234 may be one number.
    lists = [items for items in lists if not all(re.fullmatch("[0-9]{3}", i) for i in items[1:])]
    return sum(sum(item in ids for item in items) > 1 for items in lists) > 1


def _has_lists_after_degrees(body: list[Record]) -> bool:
    """Whether each row has a vertex of its own, a number, and a cell with so many items."""
    rows = [row.filled for row in body if row.filled[1:] != ["0"]]
    if len(rows) < 3 or any(len(row) != 3 for row in rows):
        return False
    return len({row[0] for row in rows}) == len(rows) > sum(row[1] == "1" for row in rows) and any(
        all(row[1] == str(len(marks.split(row[2].strip("[]")))) for row in rows)
        for marks in (_LIST_MARKS, _LIST_PUNCTUATION)
    )


def _has_a_list_each(rows: list[list[str]], marks: re.Pattern[str], is_narrow: bool) -> bool:
    """Whether each row has a vertex of its own, and one cell may hold several others."""
    firsts, seconds = [row[0] for row in rows], [row[1] for row in rows if len(row) > 1]
    cut = {cell: marks.split(cell.strip("[]{}()'\" ")) for cell in firsts + seconds}
    heads = {cut[cell][0] for cell in firsts}
    if len(heads) < len(rows) or len(rows) < 2:
        return False
    if most([re.fullmatch(r"[\[{].*[\]}]", cell) for cell in seconds]):
        return not any(cell.startswith(("[", "{")) for cell in firsts)
    # A name with a blank or a comma in it comes back whole, at the other end of an edge.
    lists = [cell for cell in firsts + seconds if len(cut[cell]) > 1]
    if not lists or set(lists) & set(firsts) & set(seconds):
        return False
    items = [cut[cell][cell in firsts :] for cell in lists]
    # 1,000 and 1,0 are single numbers.
    are_single = all(re.fullmatch(r"0+|[0-9]{3}", item) for c in lists for item in cut[c][1:])
    if not are_single and all(is_whole(item) for cell in lists for item in cut[cell]):
        return len(lists) > 1 or heads.issuperset(items[0])
    # A number among names is a neighbour's weight.
    are_named = not any(map(is_number, heads))
    if most([i in heads for own in items for i in own if not (are_named and is_number(i))]):
        return len(lists) > 1
    # In a large graph, the first rows may show few of the neighbours as vertices.
    lengths = {len(cut[cell]) for cell in seconds}
    return is_narrow and len(lengths) > 3 and all(len(cut[cell]) == 1 for cell in firsts)
