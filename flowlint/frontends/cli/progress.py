"""A progress bar for long runs at a terminal."""

from __future__ import annotations

import os
import sys
import time
from typing import TextIO

_QUIET_SECONDS = 0.5  # a run that ends sooner shows nothing
_REDRAW_SECONDS = 0.1
_CELLS = 24
_ERASE_LINE = "\r\x1b[K"


class ProgressBar:
    """One line that redraws itself when it is called, and is erased when a stage ends.

    It runs no thread, unlike rich's, because files are read in forked processes.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._next_draw = time.monotonic() + _QUIET_SECONDS
        self._drawn = False

    def __call__(self, stage: str, done: int, total: int) -> None:
        if done >= total:
            self._erase()
        elif (now := time.monotonic()) >= self._next_draw:
            self._next_draw = now + _REDRAW_SECONDS
            filled = _CELLS * done // total
            line = f"{stage} [{'#' * filled:.<{_CELLS}}] {done}/{total}"
            self._drawn = True
            self._write(_ERASE_LINE + line[: self._columns() - 1])

    def _erase(self) -> None:
        if self._drawn:
            self._drawn = False
            self._write(_ERASE_LINE)

    def _columns(self) -> int:
        try:
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        except OSError:
            return 80

    def _write(self, text: str) -> None:
        self._stream.write(text)
        self._stream.flush()


def progress_bar() -> ProgressBar | None:
    """A bar on standard error, if a person is watching it."""
    watched = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    return ProgressBar(sys.stderr) if watched else None
