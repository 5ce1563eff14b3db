"""Reading graph files."""

from __future__ import annotations

import os
from typing import Any, Literal

from cugraph_tc._algorithms.calls import memory_advice
from cugraph_tc._engines import EngineName, choose_engine
from cugraph_tc._io.options import MAX_DECLARED_VERTICES, MAX_LINE_BYTES


@memory_advice()
def read_edgelist(
    path: str | os.PathLike[str],
    *,
    source: str | int | None = None,
    destination: str | int | None = None,
    header: bool | None = None,
    separator: str | None = None,
    comment: str | None = None,
    skip_lines: int = 0,
    encoding: str | None = None,
    id_type: Literal["auto", "integer", "text"] = "auto",
    file_format: Literal["edgelist", "mtx", "metis"] | None = None,
    member: str | None = None,
    max_line_bytes: int = MAX_LINE_BYTES,
    max_vertices: int = MAX_DECLARED_VERTICES,
    max_unpacked_bytes: int | None = None,
    engine: EngineName = "auto",
) -> Any:
    """Read a graph file into a frame of edges.

    Reads edge lists in text, Matrix Market, METIS, Parquet, Arrow and .xlsx, compressed or in an
    archive too. Format and dialect are detected; where a file is ambiguous, the error or warning
    names the keyword that settles it.

    Parameters
    ----------
    path : str or path-like
        A file, a glob or folder of parts, or ``"-"`` for standard input.
    source, destination : str or int, optional
        The id columns, by name or by position from 0. By default a known pair of names such as
        source and target, else the first two columns.
    header : bool, optional
        Whether the first row names the columns.
    separator : str, optional
        One character. A space stands for any run of spaces and tabs.
    comment : str, optional
        What a comment line starts with, in place of ``#``, ``%`` and ``// ``; ``""`` for none.
    skip_lines : int
        How many lines to ignore at the top.
    encoding : str, optional
        A Python codec, for text that is not UTF-8, UTF-16 or Windows-1252.
    id_type : {"auto", "integer", "text"}
        ``"text"`` keeps ids as they are spelled. ``"integer"`` merges 007 with 7 and refuses names.
    file_format : {"edgelist", "mtx", "metis"}, optional
        The format of a text file whose name or content misleads.
    member : str, optional
        The file to read in an archive, or the sheet in a workbook.
    max_line_bytes, max_vertices, max_unpacked_bytes : int
        Limits on a line, on the vertex count that a file declares, and on a packed file's
        content. The last is by default 128 MiB plus 200 times the packed size.
    engine : {"auto", "cuda", "cpu"}
        ``"auto"`` loads onto the GPU if one is usable.

    Returns
    -------
    cudf.DataFrame or pandas.DataFrame
        ``src``, ``dst``, then the file's other columns, with a row for each edge as the file
        lists it. A frame cannot hold isolated vertices: to count those that a Matrix Market or
        METIS file declares, pass its path to the counting function.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import cugraph_tc as tc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "friends.csv")
    ...     _ = path.write_text("From;To;Weight\\nAda;Bo;0,5\\nBo;Cy;2\\n")
    ...     edges = tc.read_edgelist(path, engine="cpu")
    >>> edges
       src dst  Weight
    0  Ada  Bo     0.5
    1   Bo  Cy     2.0
    """
    from cugraph_tc._io import read_graph_file

    return read_graph_file(
        path,
        on_device=choose_engine(engine, on_device=None).on_device,
        source=source,
        destination=destination,
        header=header,
        separator=separator,
        comment=comment,
        skip_lines=skip_lines,
        encoding=encoding,
        id_type=id_type,
        file_format=file_format,
        member=member,
        max_line_bytes=max_line_bytes,
        max_vertices=max_vertices,
        max_unpacked_bytes=max_unpacked_bytes,
    ).frame
