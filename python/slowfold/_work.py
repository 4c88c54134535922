"""The limits and the progress bar of one call."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from . import _native

QUIET_SECONDS = 0.5
BAR_LENGTH = 30


class Bar:
    """One line on standard error, which shows only for long work."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.shown = ""

    def __call__(self, done: float, last: str) -> None:
        seconds = time.monotonic() - self.started
        if seconds > QUIET_SECONDS:
            self.show(f"{seconds:4.0f}s [{'#' * round(done * BAR_LENGTH):{BAR_LENGTH}}] {last}")

    def show(self, line: str) -> None:
        if line != self.shown:
            sys.stderr.write(f"\r{line:{len(self.shown)}}" + ("" if line else "\r"))
            sys.stderr.flush()
            self.shown = line


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def work(keywords: Mapping[str, Any]) -> Iterator[_native.Resources]:
    """The resources that these keywords allow. The bar is wiped at the end."""
    progress = keywords.get("progress")
    bar = Bar()
    if not callable(progress):
        progress = bar if (is_watched() if progress is None else progress) else None

    def text(key: str) -> str | None:
        value = keywords.get(key)
        if key == "memory" and isinstance(value, float) and value.is_integer():
            value = int(value)
        return None if value is None else str(value)

    try:
        yield _native.Resources(text("memory"), text("time_limit"), text("threads"), progress)
    finally:
        bar.show("")
