"""The library's messages, reworded for the command line."""

import dataclasses
import re
import sys

from cugraph_tc._io.options import ReadOptions

_KEYWORDS = [
    *(field.name for field in dataclasses.fields(ReadOptions)),
    *("colors", "column", "engine", "guard_formulas", "method", "storage_options", "threads"),
    *("combine", "directed", "labels", "low_degree", "pattern", "weight"),
    *("by", "measures", "pairs", "prefix", "shape", "start_list", "time", "window"),
]
# Quoted text is matched first and kept, as it may be the user's. `start_list` is no English word,
# so it counts as a keyword even without its equals sign.
_VALUE = r"True|False|'[^']*'|\d+"
_KEYWORD = re.compile(
    rf"(?<!\w)'[^']*'|\b({'|'.join(_KEYWORDS)})(?:=({_VALUE})?|(?<=start_list)\b)"
)


def _as_flag(match: re.Match[str]) -> str:
    keyword, value = match.groups()
    if keyword is None:
        return match[0]
    flag = "storage-option" if keyword == "storage_options" else keyword.replace("_", "-")
    if value in (None, "True", "False"):
        return f"--no-{flag}" if value == "False" else f"--{flag}"
    return f"--{flag} {value}"


def say(message: str) -> None:
    """One line on standard error, naming flags where the library names keywords."""
    line = " ".join(_KEYWORD.sub(_as_flag, message).splitlines())
    print(f"cugraph-tc: {line}", file=sys.stderr)


def show_warning(message: Warning | str, *details: object, **more_details: object) -> None:
    say(f"note: {message}")
