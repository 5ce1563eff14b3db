"""The commands and their flags."""

import argparse
from functools import partial
from typing import NoReturn

from cugraph_tc import __version__
from cugraph_tc._cli import doctor
from cugraph_tc._cli.batch import add_batch_options
from cugraph_tc._cli.command import Command
from cugraph_tc._cli.commands import COMMANDS
from cugraph_tc._cli.read_options import add_read_options
from cugraph_tc._engines import METHODS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"cugraph-tc: error: {message}; see {self.prog} --help\n")


def build_parser() -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a flag is added.
    parser = _Parser(prog="cugraph-tc", description="Count triangles exactly.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        own = commands.add_parser(
            name, help=command.meaning, description=command.meaning, allow_abbrev=False
        )
        own.set_defaults(run=partial(_run_on_file, command))
        own.add_argument(
            "file",
            metavar="FILE",
            help="a graph file or URL, a glob or folder of parts, or - for stdin",
        )
        if command.writes_table:
            _add_output_options(own)
        command.add_flags(own)
        _add_engine_options(own)
        add_batch_options(own)
        add_read_options(own)
    meaning = "check this installation: versions, the GPU, and every kernel's results"
    own = commands.add_parser("doctor", help=meaning, description=meaning, allow_abbrev=False)
    own.set_defaults(run=doctor.run)
    doctor.add_flags(own)
    return parser


def _run_on_file(command: Command, args: argparse.Namespace) -> int:
    # Not at the top, so that --help and a usage error answer at once.
    from cugraph_tc._algorithms.calls import memory_advice
    from cugraph_tc._cli.running import run

    with memory_advice():
        return run(args, command)


def _add_output_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("-o", "--output", metavar="FILE", help="write .csv, .tsv or .parquet (default: stdout)")
    add(
        "--no-guard-formulas",
        dest="guard_formulas",
        action="store_false",
        help="in CSV, leave text that a spreadsheet would run as a formula as it is",
    )


def _add_engine_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("counting").add_argument
    add(
        "--by",
        action="append",
        metavar="COLUMN",
        help="count each group of rows as a graph of its own; repeat it for more columns",
    )
    add("--method", choices=("auto", *METHODS), default="auto", help="all give the same counts")
    add("--engine", choices=("auto", "cuda", "cpu"), default="auto", help="auto: a GPU if usable")
    add("--threads", type=int, metavar="N", help="of the CPU engine (default: one per core)")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a progress bar (default: for long work on a terminal)",
    )
