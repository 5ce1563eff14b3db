"""The graphs of the CUDA benchmarks, by name, as pandas rows of `src` and `dst`."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.graphs import rmat
from cugraph_tc._doctor.graphs import mesh

HUBS = 128
HUBS_PER_LEAF = 3
GRAPH_HELP = "rmat-SCALE, mesh-SIDE, hubs-ROWS, or the name of a graph in $CUGRAPH_TC_GRAPHS"


def hubs_and_leaves(row_count: int) -> pd.DataFrame:
    """A clique of hubs, and leaves that are each tied to three random hubs: about so many rows."""
    leaf_count = row_count // HUBS_PER_LEAF
    random = np.random.default_rng(0)
    # Each step is under a third of the way round, so the three hubs of a leaf differ.
    steps = random.integers(1, HUBS // HUBS_PER_LEAF, (leaf_count, HUBS_PER_LEAF))
    hubs = (random.integers(0, HUBS, (leaf_count, 1)) + steps.cumsum(axis=1)) % HUBS
    leaves = HUBS + np.arange(leaf_count).repeat(HUBS_PER_LEAF)
    source, destination = np.concatenate([np.triu_indices(HUBS, 1), [leaves, hubs.ravel()]], axis=1)
    return pd.DataFrame({"src": source, "dst": destination})


def load_rows(name: str) -> pd.DataFrame:
    """The graph with this name, as `GRAPH_HELP` describes."""
    generators = {"rmat": rmat, "mesh": mesh, "hubs": hubs_and_leaves}
    kind, _, size = name.rpartition("-")
    if kind in generators:
        return generators[kind](int(size))[["src", "dst"]]
    folder = Path(os.environ.get("CUGRAPH_TC_GRAPHS", "."))
    for file in sorted(folder.glob(f"*{name}*")):
        return tc.read_edgelist(file, engine="cpu")[["src", "dst"]]
    raise SystemExit(f"There is no graph {name!r} in {folder}. Give {GRAPH_HELP}.")
