"""Small graphs for tests, as lists of (source, destination) rows."""

import csv
import itertools
import os
import random
from pathlib import Path

# Figure 1 of Wang, Wang, Yang and Owens (2016), read off its adjacency matrix.
PAPER_EXAMPLE = [(0, 1), (0, 4), (0, 5), (1, 2), (1, 5), (2, 3), (2, 6), (3, 4), (3, 5), (4, 5)]


def clique(size, first=0):
    return list(itertools.combinations(range(first, first + size), 2))


def random_rows(seed, largest=60):
    """A sparse, dense, skewed or clumped graph, with repeats, reverses and self-loops."""
    rng = random.Random(seed)
    size = rng.randint(3, largest)
    shape = seed % 4
    if shape == 0:
        rows = [(rng.randrange(size), rng.randrange(size)) for _ in range(2 * size)]
    elif shape == 1:
        density = rng.uniform(0.3, 1.0)
        rows = [edge for edge in clique(size) if rng.random() < density]
    elif shape == 2:
        ends = [int(size * rng.random() ** 3) for _ in range(16 * size)]
        rows = list(zip(ends[::2], ends[1::2], strict=True))
    else:
        rows = clique(size // 2 + 1) + clique(size // 3 + 1, first=size // 2 - 1)
        rows += [(rng.randrange(size), rng.randrange(2 * size)) for _ in range(3 * size)]
    rows.append((size, size))
    rows += rng.choices(rows, k=len(rows) // 4)
    rows = [(v, u) if rng.random() < 0.5 else (u, v) for u, v in rows]
    rng.shuffle(rows)
    return rows


def known_answers():
    """The rows of `expected.tsv` in the folder of public graphs; none without that folder."""
    folder = os.environ.get("CUGRAPH_TC_GRAPHS")
    if not folder:
        return []
    with (Path(folder) / "expected.tsv").open() as table:
        return list(csv.DictReader(table, delimiter="\t"))
