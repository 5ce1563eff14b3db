"""Which format a file has, from its first bytes and lines."""

import re
from itertools import pairwise
from typing import Literal, TypeAlias, cast

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.top import FileTop

Format: TypeAlias = Literal[
    "edgelist", "parquet", "arrow", "mtx", "metis", "graphml", "gexf", "gml", "pajek"
]

TYPED_FORMATS = ("parquet", "arrow")

_BINARY_FORMATS: dict[bytes, Format] = {
    b"PAR1": "parquet",
    b"ARROW1\0\0": "arrow",
    b"\xff\xff\xff\xff": "arrow",
}
_EXPORT = "export the edges as CSV or Parquet"
_GRAPH_LANGUAGES: dict[Format, str] = {
    "graphml": r"(?s)(<[?!].*)?<(\w+:)?graphml\b",
    "gexf": r"(?s)(<[?!].*)?<gexf\b",
    "gml": r"((creator|version)\b.*\s+)*graph\s*\[",
    "pajek": r"\*(vertices|network|arcs|edges)\b",
}
_SUFFIXES: dict[str, Format] = {
    ".graph": "metis",
    ".metis": "metis",
}
_FOREIGN_BINARY = (
    (rb"\xd0\xcf\x11\xe0", "an .xls or encrypted workbook", "save it as plain .xlsx or CSV"),
    (rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18|\x1f\x9d", "a 7z, RAR, LZ4 or .Z file", "unpack it"),
    (rb"\x93NUMPY", "a NumPy array", "load it with numpy.load and pass the array"),
    (rb"%PDF-", "a PDF", _EXPORT),
    (rb"MATLAB \d", "a MATLAB file", "load it with scipy.io.loadmat and pass the matrix"),
)
_FOREIGN_TEXT = (
    (r"<(!doctype html|html)\b", "a web page", "download the raw file"),
    (r"<(\?xml|!--)", "XML other than GraphML or GEXF", _EXPORT),
    (r'\{\s*["}]|\[\s*([\[{"\]]|-?\d+\s*,)', "JSON", _EXPORT),
    (r"(strict\s+)?(di)?graph\b[^\n,;{]*\s*\{(?![\'}])", "Graphviz DOT", _EXPORT),
    (r"(c\b.*\n)*p +[a-z]+ +\d+ +\d+", "the DIMACS 'p' format", _EXPORT),
    (r"(t [-# \d]+\n)?(v \d+ \S+( \d+)?\n){3}", "a list of 'v' and 'e' records", _EXPORT),
    (r"nodedef>|dl[ ,]+n ?=|(weighted)?adjacencygraph\n", "GDF, UCINET or Ligra", _EXPORT),
    (r"leda\.graph|>>(graph|sparse)6<<", "LEDA or graph6", _EXPORT),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file with 'git lfs pull'"),
)
_LGL = "load it with igraph.Graph.Read_Lgl and pass the graph"
_FOREIGN_SUFFIXES = {
    ".lgl": _LGL,
    ".adjlist": "load the adjacency list with networkx.read_adjlist and pass the graph",
    ".sif": _EXPORT,
    ".tgf": _EXPORT,
    ".nt": _EXPORT,
    ".ttl": _EXPORT,
    ".yaml": _EXPORT,
    ".yml": _EXPORT,
    ".hgr": _EXPORT,
    ".rb": "use the Matrix Market edition",
}


def binary_format(source: Source) -> Format | None:
    """The format of a typed table, or None for text."""
    head = source.head
    for magic, name in _BINARY_FORMATS.items():
        # A text file may well begin with the gene PAR1.
        if head.startswith(magic) and (name != "parquet" or head[4:5] not in b"\t ,;|0123456789"):
            return name
    for pattern, what, cure in _FOREIGN_BINARY:
        if re.match(pattern, head):
            raise InputError(f"{source.name}: this is {what}, which is not read; {cure}")
    return None


def text_format(source: Source, top: FileTop, options: ReadOptions) -> Format:
    """The format of a text file. One that is known but not read is refused by name."""
    if options.file_format:
        return cast(Format, options.file_format)
    text = "\n".join(row[:2000] for row in top.rows[:50]) + "\n"
    if len(re.findall(r"[\x01-\x08\x0e-\x1f]", text)) > len(text) / 50 and not options.separator:
        raise InputError(f"{source.name}: binary data, not text; {_EXPORT}")
    if matrix_market_banner(top) or source.suffix == ".mtx":
        return "mtx"
    # XML may open with a long comment, such as a licence.
    opening = "".join(row[:2000] for row in top.rows) if text.startswith("<") else text
    for language, pattern in _GRAPH_LANGUAGES.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return language
    for pattern, what, cure in _FOREIGN_TEXT:
        if re.match(pattern, text, re.IGNORECASE):
            raise InputError(
                f"{source.name}, line {top.first_line}: this is {what}, which is not read; {cure}"
            )
    if source.suffix in _FOREIGN_SUFFIXES:
        raise InputError(
            f"{source.name}: the {source.suffix} format is not read; "
            f"{_FOREIGN_SUFFIXES[source.suffix]}"
        )
    if _is_lgl(top):
        raise InputError(
            f"{source.name}: this is an adjacency list in the LGL format, with each vertex after "
            f"a '#' and its neighbours below; {_LGL}"
        )
    return _SUFFIXES.get(source.suffix, "edgelist")


def _is_lgl(top: FileTop) -> bool:
    """Whether lines such as "# name" head rows of one neighbour each, perhaps with a weight."""
    lines = [text for _, text in top.preamble[-1:]] + top.lines
    rows = [cells for cells in map(str.split, lines) if cells]
    if not rows or rows[0][0] != "#" or any(len(cells) > 2 for cells in rows):
        return False
    headings = [cells[-1] for cells in rows if cells[0] == "#"]
    neighbours = {cells[0] for cells in rows}
    recurring = sum(heading in neighbours for heading in headings)
    # An edge list may have a comment above each vertex's edges, which then begin with that vertex.
    is_grouped = all(a[-1] == b[0] != "#" for a, b in pairwise(rows) if a[0] == "#")
    # In a large graph few headings come back, but weights vary much less than ids would.
    weights = {cells[1] for cells in rows if cells[0] != "#" and len(cells) > 1}
    has_weights = len(headings) > 2 and 8 * len(weights) < len(neighbours)
    return len(headings) > 1 and (4 * recurring >= len(headings) or has_weights) and not is_grouped


def matrix_market_banner(top: FileTop) -> tuple[int, list[str]] | None:
    """The banner's line and its words after "MatrixMarket"."""
    for line, text in top.preamble:
        if banner := re.match(r"%+\s*MatrixMarket\s+((?:matrix|vector)\b.*)", text, re.IGNORECASE):
            return line, banner[1].lower().split()
    return None
