"""Measures on the oriented graph, written once for NumPy and CuPy."""
