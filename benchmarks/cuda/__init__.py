"""The work that the CUDA engine does, counted without a GPU."""
