"""What the tests stand on: oracles, graphs and frames."""
