"""`edge_triangles(time=, window=)` in DuckDB's SQL, three ways. Which is best depends on the log.

Each reads the table `log` (`id`, `src`, `dst`, and `t` as an integer from 0), and gives `id` and
`n` for the rows whose count is not 0. All order an edge's ends by degree, and turn the condition
on time into an equality of periods, so that every join is a hash join.
"""

import duckdb
import numpy as np
import pandas as pd

_ROWS = """
WITH ranks AS MATERIALIZED (
    SELECT x, (row_number() OVER (ORDER BY count(*), x))::INT AS rank
    FROM (SELECT src AS x FROM log UNION ALL SELECT dst FROM log) GROUP BY x
), r AS MATERIALIZED (
    SELECT id, t, (t // $window)::INT AS p,
           least(a.rank, b.rank) AS u, greatest(a.rank, b.rank) AS v
    FROM log JOIN ranks a ON src = a.x JOIN ranks b ON dst = b.x WHERE src <> dst
)"""

# The method of cugraph_tc itself. An edge is unseen in a period after `lo` and up to `hi`.
_LINKS = """, cells AS MATERIALIZED (
    SELECT p, u, v, min(t) AS earliest, max(t) AS latest FROM r GROUP BY p, u, v
), links AS MATERIALIZED (
    SELECT p, u, v, coalesce(old.latest + $window, -1) AS lo,
           coalesce(cells.earliest, 1::BIGINT << 62) AS hi, cells.earliest IS NOT NULL AS has_rows
    FROM cells FULL JOIN (SELECT p + 1 AS p, u, v, latest FROM cells) old USING (p, u, v)
)"""

_SIDES = """, sides AS (
    SELECT a.p, unnest([a.u, a.u, c.u]) AS u, unnest([a.v, b.v, c.v]) AS v,
           unnest([a.has_rows, b.has_rows, c.has_rows]) AS has_rows,
           unnest([b.lo, c.lo, a.lo]) AS lo1, unnest([b.hi, c.hi, a.hi]) AS hi1,
           unnest([c.lo, a.lo, b.lo]) AS lo2, unnest([c.hi, a.hi, b.hi]) AS hi2
    FROM links a JOIN links b ON a.p = b.p AND a.u = b.u AND a.v < b.v
                 JOIN links c ON c.p = a.p AND c.u = a.v AND c.v = b.v
    WHERE a.has_rows OR b.has_rows OR c.has_rows
)"""

# Each row tries the recent neighbours of its lighter end.
_WEDGES = """, neighbours AS (
    SELECT p, u AS x, v AS w, lo, hi FROM links UNION ALL SELECT p, v, u, lo, hi FROM links
)
SELECT id, count(*) AS n
FROM r JOIN neighbours a ON a.p = r.p AND a.x = r.u
       JOIN links b ON b.p = r.p AND b.u = least(r.v, a.w) AND b.v = greatest(r.v, a.w)
WHERE (t <= a.lo OR t > a.hi) AND (t <= b.lo OR t > b.hi) GROUP BY id"""

# Each triangle meets every row of its sides.
_TRIANGLES = """
SELECT id, count(*) AS n FROM sides JOIN r USING (p, u, v)
WHERE has_rows AND (t <= lo1 OR t > hi1) AND (t <= lo2 OR t > hi2) GROUP BY id"""

# Each triangle adds steps of +1 and -1, and a row takes the running sum of its edge. A step
# has no id, and so sorts after the rows of its time. An ASOF join would be several times slower.
_STEPS = """, events AS (
    SELECT p, u, v,
           unnest([-1, lo1, hi1, lo2, hi2, greatest(lo1, lo2), least(hi1, hi2)]) AS t,
           unnest([1, -(lo1 < hi1)::INT, (lo1 < hi1)::INT, -(lo2 < hi2)::INT, (lo2 < hi2)::INT,
                   overlap, -overlap]) AS step
    FROM (SELECT *, (greatest(lo1, lo2) < least(hi1, hi2))::INT AS overlap FROM sides)
    WHERE has_rows
), steps AS (
    SELECT p, u, v, t, sum(step)::INT AS step FROM events
    WHERE step <> 0 AND t < 1::BIGINT << 62 GROUP BY ALL HAVING sum(step) <> 0
), sums AS (
    SELECT id, sum(step) OVER (PARTITION BY p, u, v ORDER BY t, id ROWS UNBOUNDED PRECEDING) AS n
    FROM (SELECT p, u, v, t, step, NULL AS id FROM steps UNION ALL SELECT p, u, v, t, 0, id FROM r)
)
SELECT id, n::BIGINT AS n FROM sums WHERE id IS NOT NULL AND n > 0"""

QUERIES = {
    "wedges": _ROWS + _LINKS + _WEDGES,
    "triangles": _ROWS + _LINKS + _SIDES + _TRIANGLES,
    "steps": _ROWS + _LINKS + _SIDES + _STEPS,
}


class Database:
    """A log in DuckDB's own storage. Loading it is not timed."""

    def __init__(self, log: pd.DataFrame) -> None:
        self._rows = len(log)
        self._connection = duckdb.connect(config={"preserve_insertion_order": False})
        self._connection.execute("SET enable_progress_bar = false")
        # The joins are written in their best order. DuckDB's own choice can be 100 times slower.
        self._connection.execute("SET disabled_optimizers = 'join_order'")
        nanoseconds = (log["time"] - log["time"].min()).to_numpy("m8[ns]").view(np.int64)
        self._connection.register("given", log.assign(id=np.arange(len(log)), t=nanoseconds))
        self._connection.execute(
            "CREATE TABLE log AS SELECT id::INT id, src::INT src, dst::INT dst, t FROM given"
        )

    def counts(self, query: str, window: pd.Timedelta) -> np.ndarray:
        text = QUERIES[query].replace("$window", str(window.value))
        found = self._connection.execute(text).fetchnumpy()
        counts = np.zeros(self._rows, np.int64)
        counts[found["id"]] = found["n"]
        return counts

    def interrupt(self) -> None:
        self._connection.interrupt()
