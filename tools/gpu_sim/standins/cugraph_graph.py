"""`cugraph.Graph` and `cugraph.triangle_count`. Shares no code with the package under test."""

import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd

from .cudf_base import shuffled, wrap
from .cudf_frames import DataFrame, Series
from .graph_math import jaccard_scores, pagerank_scores, triangles_at_vertices
from .surface import offer, offered

NATIVE_IDS = (np.dtype("int32"), np.dtype("int64"))

offer("cugraph.__version__", "26.10.00")


def _listed(names):
    return names if isinstance(names, list) else [names]


def _keys(frame, names):
    """One value per row, for one id column or several."""
    if frame[names].isna().any(axis=None):
        raise RuntimeError("cuGraph does not check for null ids, and would read junk")
    if len(names) > 1:
        return pd.MultiIndex.from_frame(frame[names], names=range(len(names)))
    keys = pd.Index(frame[names[0]])
    return keys.astype("string") if pd.api.types.is_string_dtype(keys.dtype) else keys


class Stored:
    """What the C++ graph holds: sorted ids, and edges as positions among them."""

    def __init__(self, graph, frame, source, destination, weight, renumber, symmetrize, vertices):
        tails, heads = (_keys(frame, _listed(names)) for names in (source, destination))
        self.renumbered = isinstance(source, list) or tails.dtype not in NATIVE_IDS
        if not renumber and (self.renumbered or heads.dtype not in NATIVE_IDS):
            raise ValueError("set renumber to True for non integer columns ids")
        if not self.renumbered and heads.dtype != tails.dtype:
            if heads.dtype not in NATIVE_IDS:
                raise RuntimeError(f"non-success value: ids of {tails.dtype} and {heads.dtype}")
            warnings.warn("The graph requires ids of one type; casting to int64", stacklevel=4)
        ends = tails.append(heads)
        self.ids = self._vertices(ends, renumber, vertices)
        wide = (frame.dtypes == "int64").any() if self.renumbered else ends.dtype == "int64"
        self.index_dtype = np.dtype("int64" if wide else "int32")
        tails, heads = np.split(self.ids.get_indexer(ends).astype(self.index_dtype), 2)
        edges = pd.DataFrame({"src": tails, "dst": heads})
        if weight is not None:
            narrow = frame[weight].dtype in ("int32", "float32")
            if frame[weight].dtype not in ("int32", "int64", "float32", "float64"):
                raise RuntimeError(f"non-success value: weights of type {frame[weight].dtype}")
            edges["weight"] = frame[weight].to_numpy("float32" if narrow else "float64")
        self.given = edges
        self.edges = self._simplified(edges, graph, symmetrize)

    def _vertices(self, ends, renumber, vertices):
        ids = ends.unique().sort_values()
        if not self.renumbered and len(ids) and (-1 in ids or (ids[0] < 0 and not renumber)):
            raise RuntimeError("non-success value: -1 is cuGraph's invalid vertex")
        if vertices is not None:
            listed = pd.Index(Series(vertices)._host)
            if self.renumbered and not listed.isin(ids).all():
                raise RuntimeError("a renumbered vertex with no edge has no internal id")
            if listed.has_duplicates or not ids.isin(listed).all():
                raise RuntimeError("non-success value: vertices must list each vertex once")
            if not self.renumbered:
                if isinstance(vertices, Series) and listed.dtype != ids.dtype:
                    warnings.warn("The graph requires ids of one type", stacklevel=5)
                ids = listed.astype(ids.dtype).sort_values()
        if not renumber and len(ids):
            ids = pd.Index(np.arange(ids[-1] + 1, dtype=ids.dtype))
        return ids

    @staticmethod
    def _simplified(edges, graph, symmetrize):
        if not graph.is_multigraph():
            edges = shuffled(edges)  # Of a directed graph's repeats, any one may survive.
            if "weight" in edges and not graph.is_directed():
                edges = edges.sort_values("weight")
            edges = edges.drop_duplicates(["src", "dst"])
        if symmetrize:
            low, high = np.minimum(edges.src, edges.dst), np.maximum(edges.src, edges.dst)
            edges = edges.assign(src=low, dst=high)
            if not graph.is_multigraph():  # The weights of the two directions are averaged.
                edges = edges.groupby(["src", "dst"], as_index=False).mean()
        reverse = edges.assign(src=edges.dst, dst=edges.src)
        if symmetrize:
            return pd.concat([edges, reverse[reverse.src != reverse.dst]])
        if not graph.is_directed():
            pairs = (pd.MultiIndex.from_frame(f[["src", "dst"]]) for f in (edges, reverse))
            if not next(pairs).isin(next(pairs)).all():
                raise RuntimeError("non-success value: the edge list is not symmetric")
        return edges

    def named(self, frame, names, external=True):
        """The frame with positions replaced by ids, in no set order."""
        frame = shuffled(frame, ignore_index=True)
        if self.renumbered and not external:
            return frame
        for name in names:
            ids = self.ids.take(frame[name])
            if ids.nlevels == 1:
                frame[name] = ids
            else:
                levels = {f"{n}_{name}": ids.get_level_values(n) for n in range(ids.nlevels)}
                frame = frame.drop(columns=name).assign(**levels)
        return frame

    def triangles(self):
        tails, heads = self.edges.src.to_numpy(), self.edges.dst.to_numpy()
        return triangles_at_vertices(tails, heads, len(self.ids)).astype(self.index_dtype)


@offered("cugraph")
class Graph:
    def __init__(self, m_graph=None, directed=False):
        self._directed = directed
        self._Impl = None
        self._distributed = False
        if m_graph is not None:
            if not isinstance(m_graph, MultiGraph):
                raise TypeError("m_graph can only be an instance of a cugraph.MultiGraph")
            weight = "weight" if m_graph.is_weighted() else None
            names = m_graph.source_columns, m_graph.destination_columns
            self.from_cudf_edgelist(m_graph.view_edge_list(), *names, weight=weight)

    def __getattr__(self, name):
        if name.startswith("_") or self._Impl is not None:
            raise AttributeError(name)
        raise AttributeError("'NoneType' object has no attribute 'properties'")

    def from_cudf_edgelist(
        self,
        input_df,
        source="source",
        destination="destination",
        edge_attr=None,
        weight=None,
        *,
        renumber=True,
        store_transposed=False,
        symmetrize=None,
        vertices=None,
    ):
        if self._Impl is not None:
            raise RuntimeError("Graph already has values")
        if self._directed and symmetrize:
            raise ValueError("The edgelist can only be symmetrized for undirected graphs.")
        weight = weight if edge_attr is None else _listed(edge_attr)[0]
        names = _listed(source) + _listed(destination) + ([] if weight is None else [weight])
        if not set(names) <= set(input_df.columns):
            raise ValueError("source column names and/or destination column names not found")
        if not isinstance(input_df, DataFrame):
            raise TypeError("input should be a cudf.DataFrame or a dask_cudf dataFrame")
        symmetrize = not self._directed if symmetrize is None else symmetrize
        self._input = input_df._host[names]
        stored = self._Impl = Stored(
            self, self._input, source, destination, weight, renumber, symmetrize, vertices
        )
        self.source_columns, self.destination_columns = source, destination
        self.weight_column, self.renumbered = weight, stored.renumbered
        rows = stored.given.rename(columns={"weight": "weights"})
        if not stored.renumbered:
            rows = rows.assign(src=stored.ids.take(rows.src), dst=stored.ids.take(rows.dst))
        self.edgelist = SimpleNamespace(edgelist_df=wrap(rows), weights=weight is not None)

    def from_dask_cudf_edgelist(
        self, input_ddf, source="source", destination="destination", *, weight=None, renumber=True
    ):
        """Held in this process, and given back in partitions."""
        if not isinstance(getattr(input_ddf, "_meta", None), DataFrame):
            raise TypeError("input should be a dask_cudf dataFrame")
        frame = input_ddf.compute()
        self.from_cudf_edgelist(frame, source, destination, weight=weight, renumber=renumber)
        self._distributed = True
        self.edgelist.edgelist_df = self._frame(self.edgelist.edgelist_df._host)

    @property
    def _stored(self):
        return self._Impl or self.properties

    def _frame(self, host):
        if not self._distributed:
            return wrap(host)
        from .dask_frames import distribute

        return distribute(host)

    def decompress_to_edgelist(self, return_unrenumbered_edgelist=True):
        stored = self._stored
        return self._frame(stored.named(stored.edges, ["src", "dst"], return_unrenumbered_edgelist))

    def view_edge_list(self):
        stored = self._stored
        if self._directed and not stored.renumbered:
            return self._frame(self._input.reset_index(drop=True))
        edges = stored.edges if self._directed else stored.edges.query("src <= dst")
        names = {}
        for end, given in (("src", self.source_columns), ("dst", self.destination_columns)):
            given = _listed(given)
            names |= {end: given[0]} | {f"{n}_{end}": name for n, name in enumerate(given)}
        return self._frame(stored.named(edges, ["src", "dst"]).rename(columns=names))

    def edges(self):
        names = _listed(self.source_columns) + _listed(self.destination_columns)
        return self.view_edge_list()[names]

    def delete_edge_list(self):
        self.edgelist = None

    def nodes(self):
        if self.edgelist is None:
            return None
        ids = shuffled(self._stored.ids) if self._distributed else self._stored.ids
        if ids.nlevels > 1:
            return self._frame(ids.to_frame(index=False).add_suffix("_vertex"))
        return self._frame(pd.Series(ids.array, name="vertex" if self.renumbered else None))

    def is_directed(self):
        return self._directed

    def is_multigraph(self):
        return False

    def is_multi_gpu(self):
        return self._distributed

    def is_weighted(self):
        return self.weight_column is not None


@offered("cugraph")
class MultiGraph(Graph):
    def __init__(self, directed=False):
        super().__init__(directed=directed)

    def is_multigraph(self):
        return True


def vertex_counts(graph, start_list):
    if graph.is_directed():
        raise ValueError("input graph must be undirected")
    stored = graph._stored
    if graph.is_multigraph():
        raise RuntimeError("non-success value: triangle_count does not support multi-graphs")
    counts = pd.DataFrame({"vertex": np.arange(len(stored.ids)), "counts": stored.triangles()})
    if start_list is not None:
        if not isinstance(start_list, (int, list, Series)):
            raise TypeError("'start_list' must be either a list or a cudf.Series")
        wanted = Series(_listed(start_list) if isinstance(start_list, int) else start_list)
        if wanted.dtype != stored.index_dtype:
            warnings.warn("Triangle_count requires 'start_list' to match the graph's", stacklevel=3)
        positions = stored.ids.get_indexer(wanted.astype(stored.index_dtype)._host)
        if (positions < 0).any():
            raise RuntimeError("non-success value: invalid vertex in start_list")
        counts = counts.take(positions)
    return stored.named(counts, ["vertex"])


@offered("cugraph")
def triangle_count(G, start_list=None):
    if G.is_multi_gpu():
        raise TypeError("a distributed graph needs cugraph.dask.triangle_count")
    return wrap(vertex_counts(G, start_list))


@offered("cugraph")
def pagerank(G, alpha=0.85):
    stored = G._stored
    edges = stored.edges.src.to_numpy(), stored.edges.dst.to_numpy()
    scores = pagerank_scores(*edges, len(stored.ids), alpha)
    ranks = pd.DataFrame({"vertex": np.arange(len(scores)), "pagerank": scores})
    return wrap(stored.named(ranks, ["vertex"]))


@offered("cugraph")
def jaccard(input_graph, vertex_pair):
    if input_graph.is_directed():
        raise ValueError("Input must be an undirected Graph.")
    if not isinstance(vertex_pair, DataFrame):
        raise ValueError("vertex_pair must be a cudf Dataframe")
    stored, pairs = input_graph._stored, vertex_pair._host.set_axis(["first", "second"], axis=1)
    edges = stored.edges.src.to_numpy(), stored.edges.dst.to_numpy()
    scores = jaccard_scores(
        *edges, len(stored.ids), *(stored.ids.get_indexer(pairs[end]) for end in pairs)
    )
    return wrap(pairs.assign(jaccard_coeff=scores))
