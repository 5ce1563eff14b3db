"""Adapters between users' frames and graphs, and the engines' arrays.

Id columns are pandas Series on the host and cuDF Series on the device, whatever they came from.
"""
