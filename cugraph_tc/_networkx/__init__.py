"""The NetworkX backend. `import networkx` loads this package and `info`, so both stay bare."""
