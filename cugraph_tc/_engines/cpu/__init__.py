"""The CPU engine: cached `nogil` Numba kernels, run from a pool of threads."""
