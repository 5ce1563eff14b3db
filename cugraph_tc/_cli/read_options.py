"""The flags that say how to read a file: one for each keyword of `read_edgelist`."""

import argparse
import dataclasses
from typing import Any

from cugraph_tc._io import options


def add_read_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading (all detected by default)").add_argument
    add("--source", metavar="COLUMN", help="first id column: a name, or a position from 0")
    add("--destination", metavar="COLUMN", help="second id column")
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

    add = parser.add_argument_group("limits").add_argument
    for flag, meaning in (
        ("--max-line-bytes", f"longest line (default {options.MAX_LINE_BYTES >> 20} MiB)"),
        (
            "--max-vertices",
            f"most vertices a file may declare (default {options.MAX_DECLARED_VERTICES:,})",
        ),
        (
            "--max-unpacked-bytes",
            f"largest content of a packed file (default {options.UNPACKED_FLOOR >> 20} MiB plus "
            f"{options.UNPACKED_RATIO} times its size)",
        ),
    ):
        add(flag, type=int, metavar="N", help=meaning)


def read_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `read_graph_file` that the user set."""
    given = {
        field.name: getattr(args, field.name) for field in dataclasses.fields(options.ReadOptions)
    }
    return {keyword: value for keyword, value in given.items() if value is not None}
