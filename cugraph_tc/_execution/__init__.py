"""Where a graph is held and counted: in this process, or in blocks on a Dask cluster."""
