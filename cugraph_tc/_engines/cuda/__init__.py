"""The CUDA engine: CuPy builds the graph, and Numba kernels count on it."""
