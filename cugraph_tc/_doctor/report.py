"""The doctor's findings, as Markdown to paste into a bug report, or as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TextIO

from cugraph_tc._doctor.checks import Check
from cugraph_tc._doctor.machine import Machine
from cugraph_tc._doctor.timings import ROUNDS, Timing


@dataclass
class Report:
    """Collects findings, and writes each to `markdown` at once, so that a crash loses none."""

    machine: Machine
    markdown: TextIO | None
    checks: list[Check] = field(default_factory=list)
    timings: list[Timing] = field(default_factory=list)

    @property
    def failures(self) -> list[tuple[str, str]]:
        """What failed, and the details."""
        found = [(check.name, check.failure) for check in self.checks]
        found += [(f"timing {each.job} on {each.graph}", each.failure) for each in self.timings]
        if self.machine.is_broken_install:
            found.insert(0, ("RAPIDS is installed but cannot be used", self.machine.reason))
        return [(what, details) for what, details in found if details]

    def write(self, text: str) -> None:
        if self.markdown is not None:
            print(text, file=self.markdown, flush=True)

    def write_row(self, *cells: str) -> None:
        self.write(f"| {' | '.join(cells)} |")

    def start_table(self, heading: str, *columns: str) -> None:
        self.write(f"\n## {heading}\n")
        self.write_row(*columns)
        self.write_row(*["---"] * len(columns))

    def write_machine(self) -> None:
        machine = self.machine
        packages = ", ".join(f"{name} {version}" for name, version in machine.packages.items())
        self.write(
            f"# cugraph-tc {machine.version}\n\n"
            f"- Python: {machine.python}\n"
            f"- Packages: {packages}\n"
            f"- CPU threads: {machine.cpu_threads}\n"
            f"- GPU: {machine.gpu or 'none in use'}\n"
            f"- For a file, `auto` picks the {machine.engine.upper()} engine: {machine.reason}"
        )

    def add_checks(self, checks: Iterable[Check]) -> None:
        heading = f"Checks of the {self.machine.engine.upper()} engine"
        self.start_table(heading, "job", "compared with", "result")
        for check in checks:
            self.checks.append(check)
            self.write_row(check.name, check.against, "FAILED" if check.failure else "ok")

    def add_timings(self, timings: Iterable[Timing]) -> None:
        setting = "with an RMM pool, " if self.machine.gpu else ""
        self.start_table(
            f"Times on {self.machine.gpu or 'the CPU'}\n\n"
            f"From rows in memory to the result, {setting}as the median of {ROUNDS} runs.",
            *("graph", "rows", "job", "ms", "nearest in cuGraph", "its ms"),
        )
        for timing in timings:
            self.timings.append(timing)
            peer = timing.cugraph_call
            self.write_row(
                *(timing.graph, f"{timing.rows:,}", timing.job, _cell(timing.milliseconds)),
                *((peer, _cell(timing.cugraph_milliseconds)) if peer else ("", "")),
            )

    def write_verdict(self) -> None:
        for what, details in self.failures:
            self.write(f"\n## FAILED: {what}\n\n```\n{details}\n```")
        verdict = f"Failures: {len(self.failures)}." if self.failures else "All checks passed."
        scope = "" if self.machine.gpu else " No GPU is usable, so only the CPU engine was checked."
        self.write(f"\n{verdict}{scope}")

    def to_json(self) -> str:
        findings = {
            "ok": not self.failures,
            **self.machine._asdict(),
            "checks": [check._asdict() for check in self.checks],
            "timings": [timing._asdict() for timing in self.timings],
        }
        return json.dumps(findings, indent=2)


def _cell(milliseconds: float | None) -> str:
    return "FAILED" if milliseconds is None else f"{milliseconds:,.1f}"
