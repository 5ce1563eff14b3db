"""The errors and the warning that the package raises. Each message names a cause and a cure."""


class InputError(ValueError):
    """The data, a file or an argument cannot be counted as given."""

    __module__ = "cugraph_tc"


class EngineError(RuntimeError):
    """The requested engine, or a library that it needs, cannot run here."""

    __module__ = "cugraph_tc"


class InputWarning(UserWarning):
    """The input was read, or counted, one way where another was possible."""

    __module__ = "cugraph_tc"


class OutOfMemoryError(MemoryError):
    """A MemoryError whose message already names a cure, so that no caller adds another."""
