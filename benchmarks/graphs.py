"""The benchmark graphs, as raw pandas rows with int64 `src` and `dst`."""

import argparse
import csv
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import cugraph_tc as tc

CACHE = Path(__file__).parents[1] / ".cache" / "graphs"
GRAPH500_QUADRANTS = (0.57, 0.19, 0.19, 0.05)


class Graph(NamedTuple):
    name: str
    rows: pd.DataFrame
    real: bool


def rmat(scale: int, rows_per_vertex: int = 16, seed: int = 1) -> pd.DataFrame:
    """Graph500's Kronecker graph, with permuted ids. Repeats and self-loops stay in."""

    def generate() -> np.ndarray:
        rng = np.random.default_rng(seed)
        a, b, c, _ = GRAPH500_QUADRANTS
        shuffled = rng.permutation(1 << scale)
        ends = np.zeros((2, rows_per_vertex << scale), dtype=np.int64)
        for block in np.array_split(ends, max(1, ends.shape[1] >> 16), axis=1):
            for _ in range(scale):
                draw = rng.random(block.shape[1], dtype=np.float32)
                block <<= 1
                block[0] += draw >= a + b
                block[1] += ((draw >= a) & (draw < a + b)) | (draw >= a + b + c)
            block[:] = shuffled[block]
        return ends

    return _cached(f"rmat-{scale}-{rows_per_vertex}-{seed}", generate)


def delaunay(scale: int, seed: int = 1) -> pd.DataFrame:
    """The triangulation of 2^scale random points in a square, each edge once."""

    def generate() -> np.ndarray:
        from scipy.spatial import Delaunay

        points = np.random.default_rng(seed).random((1 << scale, 2))
        offsets, neighbours = Delaunay(points).vertex_neighbor_vertices
        owners = np.repeat(np.arange(len(points)), np.diff(offsets))
        return np.stack([owners, neighbours])[:, owners < neighbours]

    return _cached(f"delaunay-{scale}-{seed}", generate)


def _cached(name: str, generate: Callable[[], np.ndarray]) -> pd.DataFrame:
    path = CACHE / f"{name}.npy"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        partial = CACHE / f"{name}.{os.getpid()}.npy"
        np.save(partial, np.ascontiguousarray(generate(), dtype=np.int64))
        partial.replace(path)
    source, destination = np.load(path)
    return pd.DataFrame({"src": source, "dst": destination}, copy=False)


def real_graphs() -> Iterator[Graph]:
    """The graphs of over 100,000 edges in the folder that CUGRAPH_TC_GRAPHS names."""
    folder = os.environ.get("CUGRAPH_TC_GRAPHS")
    if not folder:
        print(
            "CUGRAPH_TC_GRAPHS is not set: generated graphs only. "
            "`make bench-download` fetches the real ones.",
            file=sys.stderr,
        )
        return
    with (Path(folder) / "expected.tsv").open() as table:
        known = list(csv.DictReader(table, delimiter="\t"))
    for entry in known:
        if int(entry["edges"]) > 100_000:
            rows = tc.read_edgelist(Path(folder) / entry["file"], engine="cpu")
            name = entry["file"].removeprefix("out.").split(".")[0]
            yield Graph(name, rows[["src", "dst"]], real=True)


def standard_graphs() -> Iterator[Graph]:
    """The graphs of `make bench`."""
    yield from real_graphs()
    yield Graph("rmat-18", rmat(18), real=False)
    yield Graph("delaunay-20", delaunay(20), real=False)


def add_graph_names(parser: argparse.ArgumentParser) -> None:
    text = "public graphs, rmat-N or delaunay-N; by default the ten standard ones"
    parser.add_argument("graphs", nargs="*", metavar="GRAPH", help=text)


def chosen_graphs(names: Sequence[str]) -> list[Graph]:
    """The graphs with these names, or the standard ones if there are no names."""
    if not names:
        return list(standard_graphs())
    generators = {"rmat": rmat, "delaunay": delaunay}
    known = {}
    for name in names:
        kind, _, scale = name.partition("-")
        if kind in generators and scale.isdecimal():
            known[name] = Graph(name, generators[kind](int(scale)), real=False)
    if set(names) - set(known):
        known |= {graph.name: graph for graph in real_graphs()}
    if unknown := set(names) - set(known):
        raise SystemExit(f"no graph is named {', '.join(sorted(unknown))}")
    return [known[name] for name in names]
