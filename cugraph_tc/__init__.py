"""Exact per-edge triangle counts for RAPIDS, on CUDA and on the CPU."""

# pandas needs this module, which cannot be imported once the main thread has ended. With it
# loaded now, a thread that outlives the main one can still make the first call.
import concurrent.futures.thread as _thread_pools  # noqa: F401

import lazy_loader as _lazy_loader

__version__ = "0.1.0"

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
