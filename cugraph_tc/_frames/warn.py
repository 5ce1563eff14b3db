"""Warnings that point at the user's own line, however deep in the package they arise."""

import inspect
import warnings

from cugraph_tc._errors import InputWarning


def warn_user(message: str) -> None:
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("cugraph_tc."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)
