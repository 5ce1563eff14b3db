"""Which format a file has, from its first bytes and lines."""

import re
from contextlib import closing
from typing import NamedTuple

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.sources.unpack import Source
from cugraph_tc._io.text.lines import block_matches, literal, read_blocks, split_lines
from cugraph_tc._io.text.records import DEFAULT_COMMENTS, PADDING

SAMPLE_ROWS = 200
_SAMPLE_COMMENTS = 200

_BINARY_FORMATS = {
    b"PAR1": "parquet",
    b"ARROW1\0\0": "arrow",
    b"\xff\xff\xff\xff": "arrow",
    b"PK\x03\x04": "xlsx",
}
_EXPORT = "export the edges as CSV or Parquet"
_OVERRIDE = "(if it is an edge list, set file_format='edgelist')"
_NETWORKX = "load it with networkx.{} and pass the graph, or " + _EXPORT
_FOREIGN_BINARY = (
    (rb"\xd0\xcf\x11\xe0", "an .xls or encrypted workbook", "save it as plain .xlsx or CSV"),
    (rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18|\x1f\x9d", "a 7z, RAR, LZ4 or .Z file", "unpack it"),
    (rb"\x93NUMPY", "a NumPy array", "load it with numpy.load and pass the array"),
    (rb"%PDF-", "a PDF", _EXPORT),
    (rb"MATLAB \d", "a MATLAB file", "load it with scipy.io.loadmat and pass the matrix"),
)
_FOREIGN_TEXT = (
    (r"<(!doctype html|html)\b", "a web page", "download the raw file"),
    (r"<(\?xml|graphml|gexf|!--)", "XML", _NETWORKX.format("read_graphml or read_gexf")),
    (r'\{\s*["}]|\[\s*([\[{"\]]|-?\d+\s*,)', "JSON", _EXPORT),
    (r"((creator|version)\b.*\s+)*graph\s*\[", "GML", _NETWORKX.format("read_gml")),
    (r"(strict\s+)?(di)?graph\b[^\n,;{]*\s*\{(?![\'}])", "Graphviz DOT", _EXPORT),
    (r"\*(vertices|network|arcs|edges)\b", "Pajek", _NETWORKX.format("read_pajek")),
    (r"(c\b.*\n)*p +[a-z]+ +\d+ +\d+", "the DIMACS 'p' format", _EXPORT),
    (r"nodedef>|dl[ ,]+n ?=|(weighted)?adjacencygraph\n", "GDF, UCINET or Ligra", _EXPORT),
    (r"leda\.graph|>>(graph|sparse)6<<", "LEDA or graph6", _EXPORT),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file with 'git lfs pull'"),
)
_FOREIGN_SUFFIXES = {
    ".adjlist": _NETWORKX.format("read_adjlist"),
    ".sif": _EXPORT,
    ".tgf": _EXPORT,
    ".nt": _EXPORT,
    ".ttl": _EXPORT,
    ".yaml": _EXPORT,
    ".yml": _EXPORT,
    ".hgr": _EXPORT,
    ".rb": "use the Matrix Market edition",
}


class Sample(NamedTuple):
    """The top of a text file. Lines are numbered from 1 and keep their ends."""

    preamble: list[tuple[int, str]]
    """The comments above the first row; of very many, the first and the last ones."""
    first_line: int
    lines: list[str]
    comments: tuple[str, ...]

    @property
    def bipartite(self) -> bool:
        """Whether the file says so, as KONECT and SuiteSparse do."""
        return any(re.match(r"%\s*(bip\b|(kind: )?bipartite\b)", text) for _, text in self.preamble)

    @property
    def rows(self) -> list[str]:
        stripped = (line.strip(PADDING) for line in self.lines)
        return [line for line in stripped if line and not line.startswith(self.comments)]


def binary_format(source: Source) -> str | None:
    head = source.head
    for magic, name in _BINARY_FORMATS.items():
        # A text file may well begin with the gene PAR1.
        if head.startswith(magic) and (name != "parquet" or head[4:5] not in b"\t ,;|0123456789"):
            return name
    for pattern, what, cure in _FOREIGN_BINARY:
        if re.match(pattern, head):
            raise InputError(f"{source.name}: this is {what}, which is not read; {cure}")
    return None


def take_sample(source: Source, options: ReadOptions) -> Sample:
    comments = (
        DEFAULT_COMMENTS if options.comment is None else tuple(filter(None, [options.comment]))
    )
    remark = "".join(rf"|{literal(prefix)}[^\r\n]*[\r\n]" for prefix in comments)
    no_rows = rf"\A(?:[{PADDING}]{remark})*\z"
    preamble: list[tuple[int, str]] = []
    lines: list[str] = []
    first_line, rows = options.skip_lines + 1, 0
    with closing(read_blocks(source, options, first_line)) as blocks:
        for block in blocks:
            if first_line > _SAMPLE_COMMENTS and not lines and block_matches(block.data, no_rows):
                first_line += block.line_count
                continue
            for line in map(bytes.decode, split_lines(block.data)):
                content = line.strip(PADDING)
                is_row = bool(content) and not content.startswith(comments)
                if is_row or lines:
                    lines.append(line)
                    rows += is_row
                    if rows == SAMPLE_ROWS or len(lines) == 1000 * SAMPLE_ROWS:
                        return Sample(preamble, first_line, lines, comments)
                    continue
                if content:
                    preamble.append((first_line, content))
                    if len(preamble) > _SAMPLE_COMMENTS:
                        del preamble[_SAMPLE_COMMENTS // 2]
                first_line += 1
            if rows > 2 and sum(map(len, lines)) > 2**20:
                break
    return Sample(preamble, first_line, lines, comments)


def text_format(source: Source, sample: Sample, options: ReadOptions) -> str:
    if options.file_format:
        return options.file_format
    top = "\n".join(row[:1000] for row in sample.rows[:50]) + "\n"
    if len(re.findall(r"[\x01-\x08\x0e-\x1f]", top)) > len(top) / 50 and not options.separator:
        raise InputError(f"{source.name}: binary data, not text; {_EXPORT}")
    if matrix_market_banner(sample) or source.suffix == ".mtx":
        return "mtx"
    for pattern, what, cure in _FOREIGN_TEXT:
        if re.match(pattern, top, re.IGNORECASE):
            raise InputError(
                f"{source.name}, line {sample.first_line}: this is {what}, which is not read; "
                f"{cure} {_OVERRIDE}"
            )
    if source.suffix in _FOREIGN_SUFFIXES:
        raise InputError(
            f"{source.name}: the {source.suffix} format is not read; "
            f"{_FOREIGN_SUFFIXES[source.suffix]} {_OVERRIDE}"
        )
    return "metis" if source.suffix in (".graph", ".metis") else "edgelist"


def matrix_market_banner(sample: Sample) -> tuple[int, list[str]] | None:
    """The banner's line and its words after "MatrixMarket"."""
    for line, text in sample.preamble:
        if banner := re.match(r"%+\s*MatrixMarket\s+((?:matrix|vector)\b.*)", text, re.IGNORECASE):
            return line, banner[1].lower().split()
    return None
