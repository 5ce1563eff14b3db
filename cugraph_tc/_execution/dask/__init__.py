"""The graph protocol on Dask frames, in tasks that each hold a small share of the graph.

Read `scheme` for the idea, and `graph` for how the steps fit together:

1. On `opening`, `columns` chooses the id columns, and `planning` sizes the graph.
2. `layout` shuffles the rows of a `source` into `blocks`, which name vertices by `keys`.
   `shuffles` plans that once for a call, and `persisted` keeps it for `prepare`.
3. `parts` runs an algorithm's function on a few blocks at a time, and adds up the results.
4. `attaching` returns values to the user's rows; `vertices`, `tables`, `summaries` and `listing`
   make the other results.

`truss` peels in rounds. `files`, `pieces`, `output` and `connecting` serve the command line.
"""
