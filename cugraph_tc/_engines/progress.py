"""The progress bar, on standard error."""

from __future__ import annotations

import sys
import time
import warnings
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from tqdm import tqdm

QUIET_SECONDS = 1.0


def someone_is_watching() -> bool:
    """Whether this is a terminal or a notebook."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """A bar from 0 to `total`. With `wanted=None`, only if someone watches and the work is long."""

    def __init__(self, wanted: bool | None, label: str | None, total: int) -> None:
        self._label, self._total = label, total
        self._bar: tqdm | None = None
        self._due = float("inf")
        if wanted:
            self._due = 0.0
        elif wanted is None and someone_is_watching():
            self._due = time.monotonic() + QUIET_SECONDS

    def reach(self, done: int) -> None:
        """Move the bar to `done`, and show it if it is due."""
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif time.monotonic() >= self._due:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Without ipywidgets, tqdm warns and draws text.
                from tqdm.auto import tqdm
            self._bar = tqdm(
                desc=self._label,
                total=self._total,
                initial=done,
                leave=False,
                bar_format="{l_bar}{bar}| {remaining} left",
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()
