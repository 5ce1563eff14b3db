"""Tools for developing the package. None of them is installed with it."""
