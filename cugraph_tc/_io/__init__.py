"""Graph files in, tables out.

Reading has two stages. `planning` looks at the top of each file and at a sample of its rows, and
makes a `ReadPlan`: the files, their formats and dialects, and the columns that hold the ids. Then
the plan is carried out, either by `graph_file` in this process or piece by piece on a cluster.

`sources` turns a path into bytes, `text` parses edge lists, `formats` reads the other formats, and
`output` writes results. This module imports little, so that `--help` is quick.
"""

import importlib
from typing import TYPE_CHECKING

from cugraph_tc._io.sources.paths import is_path, list_files

if TYPE_CHECKING:
    from cugraph_tc._io.graph_file import GraphFile, read_graph_file

__all__ = ["GraphFile", "is_path", "list_files", "read_graph_file"]


def __getattr__(name: str) -> object:
    if name in __all__:
        return getattr(importlib.import_module(f"{__name__}.graph_file"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
