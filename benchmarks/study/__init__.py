"""The study of the three methods."""
