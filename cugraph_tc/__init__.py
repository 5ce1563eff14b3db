"""Exact per-edge triangle counts for RAPIDS, on CUDA and on the CPU."""

__version__ = "0.1.0"
