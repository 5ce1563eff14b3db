"""The tables behind the stored samples, with an id, a key and a weight of each stored form.

`python -m tests.stored.samples` writes the sample of a new format. An existing one stays for good.
"""

import pickle
from pathlib import Path

import networkx as nx
import pandas as pd
import pyarrow as pa

import cugraph_tc as tc
from cugraph_tc._execution.stored import FORMAT

FOLDER = Path(__file__).parent
# Two triangles that share the edge 2-3, a repeat and a self-loop.
ROWS = pd.DataFrame({"src": [1, 2, 1, 2, 3, 2, 4], "dst": [2, 3, 3, 4, 4, 1, 4]})
WEIGHTS = [1.0, 2.0, 3.0, 4.0, 5.0, 1.0, 9.0]
TEXT = "v" + ROWS.astype(str).astype(object)


def tables():
    """By name: the data, and the keywords of `prepare`."""
    months = pd.to_datetime(["2026-01-01", "2026-02-01"], utc=True)
    grouped = pd.concat([ROWS.assign(month=months[0]), ROWS[:3].assign(month=months[1])])
    two_columns = {"source": ["from_bank", "src"], "destination": ["to_bank", "dst"]}
    return {
        "integers": (ROWS.assign(weight=WEIGHTS), {"vertices": [7]}),
        "nullable": (ROWS.astype("Int32"), {}),
        "objects": (TEXT, {}),
        "strings": (TEXT.astype("string"), {}),
        "arrow": (TEXT.astype(pd.ArrowDtype(pa.large_string())), {}),
        "categories": (TEXT.astype("category"), {}),
        "groups": (grouped, {"by": "month"}),
        "two columns": (ROWS.assign(from_bank="x", to_bank="x"), two_columns),
        "networkx": (nx.Graph([((0, u), (0, v)) for u, v in ROWS.to_numpy().tolist()]), {}),
    }


def prepared():
    return {name: tc.prepare(data, **keywords) for name, (data, keywords) in tables().items()}


if __name__ == "__main__":
    with (FOLDER / f"format-{FORMAT}.pickle").open("xb") as file:
        pickle.dump(prepared(), file, protocol=4)
