"""The errors and the warning that the package raises. Each message names a cause and a cure."""


class InputError(ValueError):
    """The data, a file or an argument cannot be counted as given."""


class EngineError(RuntimeError):
    """The requested engine, or a library that it needs, cannot run here."""


class InputWarning(UserWarning):
    """The input was read one way where another was possible."""
