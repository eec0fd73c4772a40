"""Patterns in gitignore syntax.

Importing pathspec and compiling a usual .gitignore takes longer than walking a large project. So
plain names and globs are matched here, and pathspec decides the rest when a path comes near one.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

_WILDCARD = re.compile(r"[*?\\]|\[.*\]|\[")
_BEYOND_FNMATCH = re.compile(r"\*\*|\\|\[[^]]*[\[^/]|\[[^]]*$")
_NAMED_CLASSES = {  # git knows these, and pathspec does not
    "[:alnum:]": "a-zA-Z0-9",
    "[:alpha:]": "a-zA-Z",
    "[:blank:]": " \t",
    "[:digit:]": "0-9",
    "[:lower:]": "a-z",
    "[:space:]": " \t-\r",
    "[:upper:]": "A-Z",
    "[:xdigit:]": "a-fA-F0-9",
}


class _Pattern(NamedTuple):
    order: int
    glob: str  # without its `!` and its last slash
    ignores: bool
    folders_only: bool
    start: str  # how the last name in a matching path starts and ends
    end: str


class IgnoreList:
    """The patterns of one file. Ask about a folder first: nothing in an ignored one comes back."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._by_name: dict[str, list[_Pattern]] = {}
        self._wild: list[_Pattern] = []
        self._candidates: dict[tuple[str, bool], list[_Pattern]] = {}
        for order, line in enumerate(lines):
            self._add(order, line)

    def _add(self, order: int, line: str) -> None:
        text = line.rstrip(" ")
        if text.endswith("\\") and text != line:
            text += " "
        glob = text.removeprefix("!").removesuffix("/")
        if not glob or text.startswith("#"):
            return
        if glob.startswith("**/") and glob.count("/") == 1:
            glob = glob[3:]
        literals = _WILDCARD.split(glob.rpartition("/")[2])
        if "[" in glob and _BEYOND_FNMATCH.search(glob):
            literals = ["", ""]
        pattern = _Pattern(order, glob, text[0] != "!", text[-1] == "/", literals[0], literals[-1])
        if len(literals) == 1:
            self._by_name.setdefault(literals[0], []).append(pattern)
        else:
            self._wild.append(pattern)

    def ignores(self, path: str, is_folder: bool) -> bool | None:
        """What the last matching pattern says of this relative path, or None if none matches."""
        name = path.rpartition("/")[2]
        candidates = self._candidates.get((name, is_folder))
        if candidates is None:
            near = [p for p in self._wild if name.endswith(p.end) and name.startswith(p.start)]
            near += self._by_name.get(name, ())
            candidates = sorted((p for p in near if is_folder or not p.folders_only), reverse=True)
            self._candidates[name, is_folder] = candidates
        for pattern in candidates:
            if _matches(pattern.glob, path if "/" in pattern.glob else name):
                return pattern.ignores
        return None


def _matches(glob: str, path: str) -> bool:
    globs, names = glob.removeprefix("/").split("/"), path.split("/")
    if not _BEYOND_FNMATCH.search(glob):
        return len(globs) == len(names) and all(map(_matches_name, names, globs))
    if not _WILDCARD.search(globs[0]) and globs[0] != names[0]:
        return False
    expression = _compile(glob)
    return expression is not None and expression.fullmatch(path + "/.") is not None


def _matches_name(name: str, glob: str) -> bool:
    return name == glob if glob.isidentifier() else fnmatchcase(name, glob)


@cache
def _compile(glob: str) -> re.Pattern[str] | None:
    """An expression for `path/.`. The added name keeps it from matching all that is below."""
    from pathspec import GitIgnoreSpec

    glob = glob.removeprefix("/")
    glob += "/*" if glob.rpartition("/")[2] == "**" else ""
    for name, characters in _NAMED_CLASSES.items():
        glob = glob.replace(name, characters)
    try:
        with warnings.catch_warnings(action="ignore"):  # `re` warns of odd character classes
            (pattern,) = GitIgnoreSpec.from_lines([f"/{glob}/."]).patterns
    except (ValueError, re.error):  # git lets a malformed pattern match nothing
        return None
    expression: re.Pattern[str] | None = getattr(pattern, "regex", None)
    return expression
