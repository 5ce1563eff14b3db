"""Reading graph files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from cugraph_tc._algorithms.calls import memory_advice
from cugraph_tc._engines import EngineName, choose_engine
from cugraph_tc._frames.location import cudf_stream
from cugraph_tc._io.graph_file import read_graph_file
from cugraph_tc._io.options import MAX_LINE_BYTES

if TYPE_CHECKING:
    import os

    import pandas as pd


@memory_advice()
def read_edgelist(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    source: str | int | list[str] | list[int] | None = None,
    destination: str | int | list[str] | list[int] | None = None,
    header: bool | None = None,
    separator: str | None = None,
    comment: str | None = None,
    skip_lines: int = 0,
    encoding: str | None = None,
    id_type: Literal["auto", "integer", "text"] = "auto",
    file_format: Literal["edgelist", "mtx", "metis"] | None = None,
    member: str | None = None,
    max_line_bytes: int = MAX_LINE_BYTES,
    max_vertices: int | None = None,
    max_unpacked_bytes: int | None = None,
    storage_options: Mapping[str, object] | None = None,
    engine: EngineName = "auto",
) -> pd.DataFrame:
    """Read a graph file into a frame of edges.

    Reads edge lists in text, Matrix Market, METIS, Parquet, Arrow and .xlsx, and with NetworkX
    installed also GraphML, GEXF, GML and Pajek. Any of them may be compressed or in an archive.
    The format, the dialect and the id columns are detected. Where a file is ambiguous, the error
    or the warning names the keyword that settles it.

    Parameters
    ----------
    path : str, path-like, or a list of these
        A file, a glob or folder of parts, a URL such as ``s3://bucket/edges/``, or ``"-"`` for
        standard input. Hive partition keys in the folders' names become columns.
    source, destination : str, int or list, optional
        The id columns, by name or by position from 0. Lists give ids of several columns. By
        default the columns are chosen by their names and values, as those of a frame are.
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
        The format of a text file whose name or content misleads. ``"edgelist"`` also says that
        each row is one edge, however many cells follow its ids.
    member : str, optional
        The file to read in an archive, or the sheet in a workbook.
    max_line_bytes : int, default 64 MiB
        The longest line to accept.
    max_vertices : int, optional
        The most vertices that a file may declare: by default 5,000,000 plus 4 for each byte of it.
    max_unpacked_bytes : int, optional
        The most that a packed file may unpack to: by default 128 MiB plus 200 times its size.
    storage_options : dict, optional
        Options for fsspec's file system, such as credentials, if `path` is a URL.
    engine : {"auto", "cuda", "cpu"}
        ``"auto"`` loads onto the GPU if one is usable.

    Returns
    -------
    cudf.DataFrame or pandas.DataFrame
        ``src``, ``dst``, then the file's other columns, with a row for each edge as the file
        lists it. Ids of several columns keep their own names. A frame cannot hold isolated
        vertices: to count those that a file declares, pass its path to the counting function.

    Raises
    ------
    InputError
        If a file is missing, damaged, past a limit, no edge list, or open to several readings.
    EngineError
        If ``engine="cuda"`` cannot run, or a URL needs a package that is not installed.

    Warns
    -----
    InputWarning
        If a file was read one way where another was possible.

    See Also
    --------
    edge_triangles : Takes a path too, as every counting function does.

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
    on_device = choose_engine(engine, on_device=None).on_device
    with cudf_stream(on_device):
        return read_graph_file(
            path,
            on_device=on_device,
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
            storage_options=storage_options,
        ).frame
