"""The commands and their flags."""

import argparse
from typing import NoReturn

from cugraph_tc import __version__
from cugraph_tc._cli.batch import add_batch_options
from cugraph_tc._cli.listing import add_list_options
from cugraph_tc._cli.read_options import add_read_options
from cugraph_tc._engines import METHODS

COMMANDS = {
    "count": "the size, triangles and clustering of the whole graph",
    "edges": "the file's rows, with the triangles on each edge",
    "vertices": "the degree, triangles and clustering of each vertex",
    "list": "each triangle once",
    "truss": "the file's rows, with the trussness of each edge",
    "check": "all methods against an independent library; exits with 1 if they differ",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"cugraph-tc: error: {message}; see {self.prog} --help\n")


def build_parser() -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a flag is added.
    parser = _Parser(prog="cugraph-tc", description="Count triangles exactly.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, meaning in COMMANDS.items():
        command = commands.add_parser(name, help=meaning, description=meaning, allow_abbrev=False)
        command.add_argument(
            "file", metavar="FILE", help="a graph file, a glob or folder of parts, or - for stdin"
        )
        _add_result_options(command, name)
        _add_engine_options(command)
        if name in ("count", "edges", "vertices", "list"):
            add_batch_options(command)
        add_read_options(command)
    return parser


def _add_result_options(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument
    if name == "count":
        add("--json", action="store_true", help="print one JSON object")
        add("--plot", metavar="FILE", help="also draw an overview (.png, .svg or .pdf)")
    elif name != "check":
        add("-o", "--output", metavar="FILE", help="write .csv, .tsv or .parquet (default: stdout)")
        add(
            "--no-guard-formulas",
            dest="guard_formulas",
            action="store_false",
            help="in CSV, leave text that a spreadsheet would run as a formula as it is",
        )
    if name in ("edges", "truss"):
        default = "triangles" if name == "edges" else "trussness"
        add("--column", default=default, metavar="NAME", help="the result column's name")
    if name == "truss":
        add("-k", type=int, help="give the rows of the k-truss instead")
    if name == "list":
        add_list_options(command)


def _add_engine_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("counting").add_argument
    add("--method", choices=("auto", *METHODS), default="auto", help="all give the same counts")
    add("--engine", choices=("auto", "cuda", "cpu"), default="auto", help="auto: a GPU if usable")
    add("--threads", type=int, metavar="N", help="of the CPU engine (default: one per core)")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a progress bar (default: for long work on a terminal)",
    )
