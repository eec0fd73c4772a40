"""Decides which folders beside a loose script belong with it."""

from __future__ import annotations

import os
import re

from flowlint.source.limits import MAX_FILE_BYTES

# Text is enough, and quicker than parsing: a word too many only costs one more folder.
_IMPORTING_LINE = re.compile(rb"^.*(?:import|\bpath\b|Path\b).*$", re.MULTILINE)


def imported_words(location: str) -> set[str]:
    """The words on a file's lines that may import something or extend `sys.path`."""
    try:
        if not os.path.isfile(location):
            return set()
        with open(location, "rb") as file:
            content = file.read(MAX_FILE_BYTES)
    except OSError:
        return set()
    text = b" ".join(_IMPORTING_LINE.findall(content)).decode(errors="replace")
    return {*re.findall(r"\w+", text), *re.findall(r"[\w-]+", text)}


def is_shared_folder(location: str) -> bool:
    """Whether it is, or holds, the home folder or one for temporary files."""
    temporary = (os.environ.get(name) for name in ("TMPDIR", "TEMP", "TMP"))
    shared = (os.path.expanduser("~"), "/tmp", "/var/tmp", *filter(None, temporary))
    within = os.path.join(location, "")
    return any(os.path.join(os.path.realpath(each), "").startswith(within) for each in shared)
