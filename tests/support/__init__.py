"""What the tests stand on: oracles, graphs, and CUDA without a GPU."""
