"""Telling the format of a file, and reading the formats other than edge lists in text."""
