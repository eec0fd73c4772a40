"""Writing to a terminal: colour, and keeping users' text from acting as commands."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TextIO

_STYLES = {"bold": "1", "dim": "2", "error": "1;31", "note": "1;34", "help": "1;36", "good": "32"}


def wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    if os.environ.get("FORCE_COLOR"):
        return True
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def paint(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if colour and text else text


def printable(text: str) -> str:
    """`text` on one line, with control and direction characters shown as escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shown_path(path: Path, base: Path | None = None) -> str:
    """`path` relative to `base` (default: the working folder), with forward slashes."""
    try:
        return os.path.relpath(path, base).replace(os.sep, "/")
    except ValueError:  # on another drive
        return path.as_posix()


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"
