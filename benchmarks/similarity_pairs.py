"""Candidate pairs for the benchmarks of `similarity`."""

import numpy as np
import pandas as pd


def candidate_pairs(rows: pd.DataFrame, count: int, seed: int = 1) -> pd.DataFrame:
    """Pairs of two different vertices, shuffled: half at random, and half two hops apart.

    The latter are the ends of a random walk of two steps from a random vertex.
    """
    rng = np.random.default_rng(seed)
    edges = rows.loc[rows["src"] != rows["dst"], ["src", "dst"]].to_numpy()
    size = int(edges.max()) + 1
    arcs = np.concatenate([edges[:, 0] * size + edges[:, 1], edges[:, 1] * size + edges[:, 0]])
    arcs.sort()
    owners, neighbours = np.divmod(arcs[np.diff(arcs, prepend=-1) != 0], size)
    offsets = np.searchsorted(owners, np.arange(size + 1))
    vertices = np.flatnonzero(np.diff(offsets))

    def step(starts: np.ndarray) -> np.ndarray:
        return neighbours[rng.integers(offsets[starts], offsets[starts + 1])]

    starts = rng.choice(vertices, 4 * count)
    kinds = []
    for ends in (step(step(starts)), rng.choice(vertices, len(starts))):
        kinds.append(np.column_stack([starts, ends])[starts != ends])
    pairs = np.concatenate([kinds[0][: count // 2], kinds[1][count // 2 - count :]])
    first, second = pairs[rng.permutation(len(pairs))].T.copy()
    return pd.DataFrame({"src": first, "dst": second})
