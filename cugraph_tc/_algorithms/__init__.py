"""A file for each public job: its signature, its docstring and its formula."""
