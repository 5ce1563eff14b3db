"""The converted graph, which NetworkX caches on the original until that changes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import networkx as nx

if TYPE_CHECKING:
    from cugraph_tc._networkx.numbered import NumberedGraph


class BackendGraph:
    """Keeps only the structure. NetworkX cannot see an attribute change, so those are reread."""

    __networkx_backend__ = "cugraph_tc"

    def __init__(self, original: nx.Graph) -> None:
        self.original = original
        self._numbered: NumberedGraph | None = None

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """Become None, which NetworkX takes for an empty place in its cache.

        That cache is pickled with the user's graph, which must load where we are not installed.
        """
        return type(None), ()

    def is_directed(self) -> bool:
        return self.original.is_directed()

    def is_multigraph(self) -> bool:
        return self.original.is_multigraph()

    def numbered(self) -> NumberedGraph:
        from cugraph_tc._networkx.numbered import EngineOptions, NumberedGraph

        config = nx.config.backends["cugraph_tc"]
        options = EngineOptions(engine=config["engine"], threads=config["threads"])
        # A view is frozen, and changes with the graph behind it while its cache stays.
        if nx.is_frozen(self.original):
            return NumberedGraph(self.original, options)
        if self._numbered is None or self._numbered.options != options:
            self._numbered = NumberedGraph(self.original, options)
        return self._numbered
