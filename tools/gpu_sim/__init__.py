"""CUDA without a GPU: a PTX interpreter, and strict stand-ins for the RAPIDS libraries."""
