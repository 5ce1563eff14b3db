"""Hive partition keys: the columns that a table keeps in its folders' names, as in month=3/."""

import os
from urllib.parse import unquote

from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.paths import Paths, each_path, fixed_prefix

_NULL_KEY = "__HIVE_DEFAULT_PARTITION__"


def partition_keys(paths: Paths, files: list[str]) -> dict[str, list[str | None]]:
    """Each key's value in each file, as text.

    Folders at or above the one that the user named are not part of the table, as in Spark.
    """
    given = [_segments(fixed_prefix(path)) for path in each_path(paths)]
    depth = len(os.path.commonprefix(given))  # noqa: RUF071 (these are lists of folders)
    keys: dict[str, list[str | None]] = {}
    for number, file in enumerate(files):
        for folder in _segments(file)[depth:-1]:
            name, equals, value = folder.partition("=")
            if name and equals:
                values = keys.setdefault(unquote(name), [None] * len(files))
                values[number] = None if value in ("", _NULL_KEY) else unquote(value)
    return keys


def _segments(path: str) -> list[str]:
    if remote.is_url(path):
        return remote.without_credentials(path).rstrip("/").split("/")
    # Links are not followed, because the keys are in the names that the user sees.
    absolute = os.path.abspath(os.path.expanduser(path))  # noqa: PTH100, PTH111
    return absolute.rstrip(os.sep).split(os.sep)  # noqa: PTH206
