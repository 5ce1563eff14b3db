"""Per-edge counts against the self-joins that a dataframe user would write in DuckDB or Polars.

The joins are tuned as far as we know how. A vertex is keyed by its degree and then its id, and each
edge is kept once, at its lower key, so no hub's pairs of neighbours are ever formed. They start
from their own kind of table, and leave one row for each edge that has a triangle.
"""

import argparse
from functools import partial

import duckdb
import numpy as np
import pandas as pd
import polars as pl

import cugraph_tc as tc
from benchmarks.graphs import add_graph_names, chosen_graphs
from benchmarks.timing import THREADS, milliseconds, print_header, print_leads, print_row, race

ID_RANGE = 2**32
# The semi-join fixes the order of the joins. Left to choose, DuckDB pairs edges on their hubs.
QUERY = f"""
WITH edges AS MATERIALIZED (
    SELECT DISTINCT least(src, dst) AS a, greatest(src, dst) AS b FROM rows WHERE src <> dst
), keys AS MATERIALIZED (
    SELECT id, count(*) * {ID_RANGE} + id AS key
    FROM (SELECT unnest([a, b]) AS id FROM edges) GROUP BY id
), oriented AS MATERIALIZED (
    SELECT least(x.key, y.key) AS tail, greatest(x.key, y.key) AS head
    FROM edges JOIN keys x ON a = x.id JOIN keys y ON b = y.id
), triangles AS (
    SELECT uv.tail AS u, uv.head AS v, uw.head AS w
    FROM oriented uv
    JOIN oriented uw ON uw.tail = uv.tail AND uv.head < uw.head
    SEMI JOIN oriented vw ON vw.tail = uv.head AND vw.head = uw.head
)
SELECT tail, head, count(*) AS triangles
FROM (SELECT unnest([u, u, v]) AS tail, unnest([v, w, w]) AS head FROM triangles)
GROUP BY ALL
"""


def with_duckdb(connection: duckdb.DuckDBPyConnection) -> dict[str, np.ndarray]:
    return connection.sql(QUERY).fetchnumpy()


def with_polars(rows: pl.DataFrame, engine: str) -> pl.DataFrame:
    ends = {"a": pl.min_horizontal("src", "dst"), "b": pl.max_horizontal("src", "dst")}
    edges = rows.filter(pl.col("src") != pl.col("dst")).select(**ends).unique()
    degrees = pl.concat([edges["a"], edges["b"]]).value_counts(name="degree")
    keys = degrees.select("a", key=pl.col("degree").cast(pl.Int64) * ID_RANGE + pl.col("a"))
    both = "key", "key_right"
    oriented = (
        edges.join(keys, on="a")
        .join(keys, left_on="b", right_on="a")
        .select(tail=pl.min_horizontal(both), head=pl.max_horizontal(both))
        .lazy()
    )
    triangles = (
        oriented.select(u="tail", v="head")
        .join(oriented.select(u="tail", w="head"), on="u")
        .filter(pl.col("v") < pl.col("w"))
        .join(oriented.select(v="tail", w="head"), on=["v", "w"], how="semi")
        .collect(engine=engine)
        .lazy()
    )
    sides = [triangles.select(tail=tail, head=head) for tail, head in ("uv", "uw", "vw")]
    return pl.concat(sides).group_by("tail", "head").len("triangles").collect(engine=engine)


def by_edge(first: np.ndarray, second: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Sorted rows of (lower id, higher id, count), for the edges that have a triangle."""
    table = pd.DataFrame({"a": np.minimum(first, second), "b": np.maximum(first, second)})
    table = table.assign(counts=counts).query("counts > 0").drop_duplicates()
    return table.sort_values(["a", "b"]).to_numpy(np.int64)


def compare(name: str, rows: pd.DataFrame, seconds: float) -> float:
    """Print a row of the table, and return our lead over the faster join."""
    table = pl.from_pandas(rows)
    with duckdb.connect(config={"threads": THREADS}) as connection:
        connection.register("given", rows)
        connection.sql("CREATE TABLE rows AS SELECT * FROM given")
        contenders = {
            "ours": partial(tc.edge_triangles, rows, engine="cpu", progress=False),
            "DuckDB": partial(with_duckdb, connection),
            "streaming": partial(with_polars, table, "streaming"),
            "in-memory": partial(with_polars, table, "in-memory"),
        }
        contenders["ours"]()  # Loads or compiles the kernels.
        times, results = race(contenders, seconds=seconds)
    ours = by_edge(*results.pop("ours").to_numpy().T)
    for peer, result in results.items():
        tails, heads, counts = (np.asarray(result[c]) for c in ("tail", "head", "triangles"))
        if not np.array_equal(ours, by_edge(tails % ID_RANGE, heads % ID_RANGE, counts)):
            raise SystemExit(f"{name}: the counts differ from those of the {peer} join")
    shown = times["ours"], times["DuckDB"], min(times["streaming"], times["in-memory"])
    lead = min(shown[1:]) / shown[0]
    print_row([name, *map(milliseconds, shown), f"{lead:.1f}x"])
    return lead


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_graph_names(parser)
    parser.add_argument("--seconds", type=float, default=0.5, help="per contender and graph")
    parser.add_argument("--most-triangles", type=int, default=20_000_000, help="of a graph to run")
    args = parser.parse_args()
    print_header(["graph", "edge_triangles", "DuckDB", "Polars", "lead"])
    leads = [
        compare(name, rows, args.seconds)
        for name, rows, _ in chosen_graphs(args.graphs)
        if tc.total_triangles(rows, engine="cpu", progress=False) <= args.most_triangles
    ]
    print_leads("Against the faster join", leads)


if __name__ == "__main__":
    main()
