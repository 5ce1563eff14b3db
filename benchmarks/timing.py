"""Timing side by side, and printing the figures."""

import gc
import os
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

THREADS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def race(
    contenders: Mapping[str, Callable[[], Any]], rounds: int = 5, seconds: float = 6.0
) -> tuple[dict[str, float], dict[str, Any]]:
    """Each contender's best time, and its result.

    They take turns, so that noise falls on all alike. After a first call, one that has used up
    its `seconds` sits out. Compile kernels beforehand: the first call counts too.
    """
    times: dict[str, list[float]] = {name: [] for name in contenders}
    results = {}
    for _ in range(rounds):
        for name, contender in contenders.items():
            if sum(times[name]) < seconds:
                results.pop(name, None)
                gc.collect()
                start = time.perf_counter()
                results[name] = contender()
                times[name].append(time.perf_counter() - start)
    return {name: min(taken) for name, taken in times.items()}, results


def geometric_mean(ratios: Iterable[float]) -> float:
    ratios = list(ratios)
    return statistics.geometric_mean(ratios) if ratios else float("nan")


def print_header(names: Sequence[str]) -> None:
    """Start a Markdown table."""
    print_row(names)
    print_row(["---"] + ["---:"] * (len(names) - 1))


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:,.1f}" if seconds < 0.1 else f"{seconds * 1e3:,.0f}"


def print_leads(name: str, leads: Sequence[float]) -> None:
    """Sum up how many times as fast as its peer a contender was on each graph."""
    print(
        f"\n{name}: {geometric_mean(leads):.1f}x in geometric mean, {min(leads):.1f}x at the least"
    )
