"""Graph files in, tables out.

A path goes through `files` (which files), `unpack` (compression and archives) and `recognise`
(which format). Text then goes through `lines` (encoding, blocks), `sniff` (the dialect), `text`
(cells) and `ids` (what the cells mean). `graph_file` drives these steps.
"""

import importlib
from typing import TYPE_CHECKING, Any

from cugraph_tc._io.sources.paths import list_files

if TYPE_CHECKING:
    from cugraph_tc._io.graph_file import GraphFile, read_graph_file, text_dialect

__all__ = ["GraphFile", "list_files", "read_graph_file", "text_dialect"]


def __getattr__(name: str) -> Any:
    # Lazy, so that `--help` can show the limits without loading pandas.
    if name in __all__:
        return getattr(importlib.import_module(f"{__name__}.graph_file"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
