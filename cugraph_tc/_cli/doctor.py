"""`cugraph-tc doctor`: check this installation, and warm the caches of compiled kernels."""

from __future__ import annotations

import argparse
import sys


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, for scripts")
    parser.add_argument(
        "--timings", action="store_true", help="also time every job; on a GPU, beside cuGraph"
    )


def run(args: argparse.Namespace) -> int:
    """The exit status is 1 if a check failed, or if RAPIDS is installed but broken."""
    # These load pandas, which `--help` should not wait for.
    from cugraph_tc._doctor import checks, timings
    from cugraph_tc._doctor.machine import describe_machine
    from cugraph_tc._doctor.report import Report

    report = Report(describe_machine(), markdown=None if args.json else sys.stdout)
    use_gpu = report.machine.engine == "cuda"
    report.write_machine()
    if args.timings and use_gpu:
        timings.use_memory_pool()
    report.add_checks(checks.run_checks(use_gpu))
    if args.timings:
        report.add_timings(timings.run_timings(timings.default_graphs(use_gpu), use_gpu))
    report.write_verdict()
    if args.json:
        print(report.to_json())
    return 1 if report.failures else 0
