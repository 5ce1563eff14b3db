"""GraphML, GEXF, GML and Pajek, through NetworkX's readers."""

from __future__ import annotations

import importlib.util
import io
import re
import shlex
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._io.columns import unused_name
from cugraph_tc._io.formats.recognise import Format
from cugraph_tc._io.notes import shown
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.parts import Rows
from cugraph_tc._io.sources.source import Source
from cugraph_tc._io.text.cells import as_integers
from cugraph_tc._io.text.lines import read_blocks

if TYPE_CHECKING:
    import networkx as nx

_Labels: TypeAlias = Mapping[Hashable, object]
"""A name for each vertex, where the format numbers the vertices and may also name them."""

_TITLES = {"graphml": "GraphML", "gexf": "GEXF", "gml": "GML", "pajek": "Pajek"}
_EXPORT = "export the edges as CSV or Parquet"


def read_with_networkx(source: Source, language: Format, options: ReadOptions) -> Rows:
    """The edges with their attributes, and all vertices."""
    title = _TITLES[language]
    if importlib.util.find_spec("networkx") is None:
        raise InputError(f"{source.name}: {title} needs NetworkX; install networkx, or {_EXPORT}")
    import networkx as nx

    # NetworkX lets these through from a file that it does not understand.
    faults = (nx.NetworkXError, SyntaxError, ValueError, LookupError, TypeError, AttributeError)
    try:
        graph, labels = _parse(source, language, options)
    except InputError:
        raise
    except (*faults, StopIteration, RecursionError) as error:
        raise InputError(
            f"{source.name}: NetworkX cannot read this {title} file "
            f"({shown(str(error) or type(error).__name__)}); mend it, or {_EXPORT}"
        ) from error

    names = [labels.get(node) for node in graph]
    if None in names or len(set(map(str, names))) < len(names):
        names = list(graph)  # Two vertices of one name must stay two.
    vertices = _typed([str(name) for name in names], options, source.name)
    number = {node: position for position, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    table = {
        name: vertices.take(pa.array([number[edge[end]] for edge in edges], pa.int64()))
        for end, name in enumerate(("src", "dst"))
    }
    for key in dict.fromkeys(key for *_, attributes in edges for key in attributes):
        table[unused_name(str(key), table)] = _column([edge[2].get(key) for edge in edges])
    return Rows(pa.table(table), vertices.to_pylist(), is_undirected=not graph.is_directed())


def _parse(source: Source, language: Format, options: ReadOptions) -> tuple[nx.Graph, _Labels]:
    import networkx as nx

    if language in ("graphml", "gexf"):
        with source.open() as stream:
            content = stream.read()
        if language == "graphml":
            return nx.read_graphml(io.BytesIO(content)), {}
        return nx.read_gexf(io.BytesIO(_plain_gexf(content))), {}
    text = b"".join(block.data for block in read_blocks(source, options)).decode()
    if language == "pajek":
        return _parse_pajek(text, source, options)
    if not re.search(r"\bmultigraph\s+1\b", text):
        # Published files often repeat an edge without saying so, which NetworkX would refuse.
        text = re.sub(r"\bmultigraph\s+0\b", "", text, count=1)
        text = re.sub(r"(?m)^\s*graph\s*\[", "graph [ multigraph 1 ", text, count=1)
    graph = nx.parse_gml(text, label=None)
    return graph, dict(graph.nodes(data="label"))


def _plain_gexf(content: bytes) -> bytes:
    """NetworkX knows only some of GEXF's namespaces, and fails on newer colours and shapes."""
    content = re.sub(rb"<viz:[^<>]*/>", b"", content)
    return re.sub(
        rb"""xmlns=["']https?://[^"']*gexf[^"']*["']""",
        b'xmlns="http://www.gexf.net/1.2draft"',
        content,
        count=1,
    )


def _parse_pajek(text: str, source: Source, options: ReadOptions) -> tuple[nx.Graph, _Labels]:
    """NetworkX gets a plain form: it would merge equal labels, and misread all sections but one."""
    import networkx as nx

    count, section, row = 0, "", 0
    labels: dict[Hashable, object] = {}
    arcs: list[tuple[int, int, list[str]]] = []
    edges: list[tuple[int, int, list[str]]] = []
    for number, line in enumerate(map(str.strip, text.splitlines()), start=1):
        if not line or line.startswith(("%", "#")):
            continue
        cells = line.split()
        links = edges if section.startswith("*edges") else arcs
        if line.startswith("*"):
            section, row = cells[0].lower(), 0
            if section == "*vertices" and count:
                break  # A project file goes on with partitions of the same vertices.
            if section == "*vertices":
                count = int(cells[1])
                options.check_vertices(count, source.packed_size, f"{source.name}, line {number}")
        elif section == "*vertices":
            quoted = shlex.split(line) if '"' in line else cells
            labels[str(int(cells[0]))] = quoted[1] if len(quoted) > 1 else None
        elif section in ("*arcs", "*edges"):
            links.append((int(cells[0]), int(cells[1]), cells[2:3]))
        elif section in ("*arcslist", "*edgeslist"):
            links += [(int(cells[0]), int(cell), []) for cell in cells[1:]]
        elif section == "*matrix" and len(cells) == count:
            row += 1
            arcs += [(row, at, [cell]) for at, cell in enumerate(cells, start=1) if float(cell)]
        else:
            raise ValueError(f"line {number} does not fit the section {section}")
    numbered = [f"{vertex} {vertex}" for vertex in range(1, count + 1)]
    if arcs:  # Among arcs, an edge is an arc in each direction.
        edges += [(second, first, weight) for first, second, weight in edges]
    rows = [" ".join([str(first), str(second), *weight]) for first, second, weight in arcs + edges]
    heading = "*arcs" if arcs else "*edges"
    return nx.parse_pajek([f"*vertices {count}", *numbered, heading, *rows]), labels


def _typed(names: list[str], options: ReadOptions, file: str) -> pa.Array:
    integers = None if options.id_type == "text" else as_integers(pa.array(names, pa.string()))
    if integers is None and options.id_type == "integer":
        raise InputError(f"{file}: not all ids are plain integers; drop id_type=")
    return pa.array(names, pa.large_string()) if integers is None else integers


def _column(values: Sequence[object]) -> pa.Array:
    try:
        return pa.array(values)
    except (pa.ArrowInvalid, pa.ArrowTypeError, OverflowError):
        return pa.array([None if value is None else str(value) for value in values])
