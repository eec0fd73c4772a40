"""Shows a change as a unified diff."""

from __future__ import annotations

import difflib
import io
import os
import sys

from flowlint.report.terminal import paint, printable, wants_colour
from flowlint.source.decoding import encoding_of

_STYLES = {"+": "good", "-": "error", "@": "note"}


def print_diff(name: str, old: bytes, new: bytes) -> None:
    """A pipe or a file gets the exact bytes, so that `patch` can apply them."""
    label = os.fsencode(printable(name))
    # `patch` ends a line only at a line feed, as `readlines` does.
    sides = io.BytesIO(old).readlines(), io.BytesIO(new).readlines()
    lines = [
        line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
        for line in difflib.diff_bytes(difflib.unified_diff, *sides, label, label)
    ]
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.flush()
        sys.stdout.buffer.writelines(lines)
        return
    colour, codec = wants_colour(sys.stdout), encoding_of(old)
    for raw in b"".join(lines).splitlines():
        text = printable(raw.decode(codec, "replace").expandtabs())
        print(paint(text, _STYLES[text[0]], colour) if text[:1] in _STYLES else text)
