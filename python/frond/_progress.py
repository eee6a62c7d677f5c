"""Showing how far long work has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = bool | Callable[[float], object] | None
"""A function of the share that is done; or whether to show a bar, by default if someone looks."""

QUIET_SECONDS = 1.0
WIDTH = 30


@contextmanager
def following(progress: Progress) -> Iterator[Callable[[float], object]]:
    """The function to tell of the progress. A bar is wiped when the work ends."""
    if callable(progress):
        yield progress
        progress(1.0)
        return
    start, shown = time.monotonic(), ""

    def show(fraction: float) -> None:
        nonlocal shown
        if progress is False or sys.stderr is None or time.monotonic() - start < QUIET_SECONDS:
            return
        line = f"frond [{'#' * int(WIDTH * fraction):<{WIDTH}}] {fraction:4.0%}"
        if line != shown and (progress or sys.stderr.isatty() or "ipykernel" in sys.modules):
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
