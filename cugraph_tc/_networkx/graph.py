"""The converted graph, which NetworkX caches on the original until that changes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import networkx as nx

if TYPE_CHECKING:
    from cugraph_tc._networkx.numbered import NumberedGraph


class BackendGraph:
    """Keeps only the structure. NetworkX cannot see an attribute change, so those are reread."""

    __networkx_backend__ = "cugraph_tc"

    def __init__(self, original: Any) -> None:
        self.original = original
        self._numbered: NumberedGraph | None = None

    def __getstate__(self) -> dict[str, Any]:
        # NetworkX's cache goes wherever the original is pickled or deep-copied.
        return {"original": self.original, "_numbered": None}

    def is_directed(self) -> bool:
        return self.original.is_directed()

    def is_multigraph(self) -> bool:
        return self.original.is_multigraph()

    def numbered(self) -> NumberedGraph:
        from cugraph_tc._networkx.numbered import NumberedGraph

        config = nx.config.backends["cugraph_tc"]
        options = {"engine": config["engine"], "threads": config["threads"]}
        # A view is frozen, and changes with the graph behind it while its cache stays.
        if nx.is_frozen(self.original):
            return NumberedGraph(self.original, options)
        if self._numbered is None or self._numbered.options != options:
            self._numbered = NumberedGraph(self.original, options)
        return self._numbered
