"""Notes tell the user that a file was read one way where another was possible."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cugraph_tc._errors import InputWarning

# Unlike `warnings.catch_warnings`, a context variable is safe on a worker with several threads.
_collected: ContextVar[list[str] | None] = ContextVar("collected notes", default=None)


def note(message: str) -> None:
    """Warn now, or add the message to those that `collecting_notes` gathers."""
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, InputWarning, stacklevel=2)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """Hold notes back in a list, each one once, for the caller to pass on or to drop."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


def shown(text: str) -> str:
    """A piece of the user's file, short and printable enough for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
