"""The CPU engine: cached `nogil` Numba kernels, run from a pool of threads."""

import lazy_loader

# The modules of `protocol.Kernels` are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
