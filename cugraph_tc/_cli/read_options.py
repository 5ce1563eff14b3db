"""The flags that say how to read a file: one for each keyword of `read_edgelist`."""

import argparse
import json
import re
from typing import cast

from cugraph_tc._io import options


def add_read_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading (all detected by default)").add_argument
    add(
        "--source",
        action="append",
        metavar="COLUMN",
        help="first id column: a name, or a position from 0; repeat it for an id of several",
    )
    add("--destination", action="append", metavar="COLUMN", help="second id column, likewise")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row names the columns",
    )
    add("--separator", metavar="CHAR", help="one character, 'tab', or 'space' for any blanks")
    add("--comment", metavar="PREFIX", help="what comment lines start with; '' for none")
    add("--skip-lines", type=int, metavar="N", help="lines to ignore at the top")
    add("--encoding", metavar="CODEC", help="for text that is not UTF-8, UTF-16 or Windows-1252")
    add(
        "--id-type",
        choices=options.ID_TYPES,
        help="'text' keeps ids as spelled; 'integer' merges 007 with 7",
    )
    add("--file-format", choices=options.FORMATS, help="the format of a text file")
    add("--member", metavar="NAME", help="the file in an archive, or the sheet in a workbook")
    add(
        "--storage-option",
        action=_AddStorageOption,
        dest="storage_options",
        metavar="KEY=VALUE",
        help="an option of fsspec's for URLs to read or write, such as anon=true; repeatable",
    )

    add = parser.add_argument_group("limits").add_argument
    for flag, meaning in (
        ("--max-line-bytes", f"longest line (default {options.MAX_LINE_BYTES >> 20} MiB)"),
        (
            "--max-vertices",
            f"most vertices a file may declare (default {options.VERTICES_FLOOR:,} plus "
            f"{options.VERTICES_PER_BYTE} for each of its bytes)",
        ),
        (
            "--max-unpacked-bytes",
            f"largest content of a packed file (default {options.UNPACKED_FLOOR >> 20} MiB plus "
            f"{options.UNPACKED_RATIO} times its size)",
        ),
    ):
        add(flag, type=int, metavar="N", help=meaning)


class _AddStorageOption(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        key, equals, text = str(values).partition("=")
        if not key or not equals:
            parser.error("--storage-option takes KEY=VALUE")  # The value may be a secret.
        value: object = text
        # A secret may be all digits, so only the keys that take numbers get them.
        is_number = text.isdecimal() and re.search(r"port|size|timeout|retries|concurrency", key)
        if text.lower() in ("true", "false"):
            value = text.lower() == "true"
        elif is_number or text.startswith("{"):
            try:
                value = json.loads(text)
            except ValueError:
                parser.error(f"--storage-option {key} is not valid JSON")
        namespace.storage_options = {**(namespace.storage_options or {}), key: value}


def read_options(args: argparse.Namespace) -> options.ReadKeywords:
    """The keywords for `read_graph_file` that the user set."""
    given = {name: getattr(args, name) for name in options.ReadKeywords.__annotations__}
    for end in ("source", "destination"):
        if given[end] is not None and len(given[end]) == 1:
            given[end] = given[end][0]
    keywords = {keyword: value for keyword, value in given.items() if value is not None}
    return cast(options.ReadKeywords, keywords)
