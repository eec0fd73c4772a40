"""What the text of a regular expression says about its matches.

The patterns are parsed, never run, so none can take long.
"""

from __future__ import annotations

import importlib
import re
import warnings
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import takewhile
from typing import Any

from flowlint.analysis.domain.values import (
    Value,
    constant,
    constant_of,
)
from flowlint.analysis.interpreter.run import Run

_REPEATS = ("MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT")
_CATEGORIES = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w"}
Item = tuple[Any, Any]


@cache
def parse(pattern: str) -> Any:
    """A sequence of items, or None."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return importlib.import_module("re._parser").parse(pattern)
    except (re.error, OverflowError, RecursionError, ImportError):
        return None


def _in_class(members: list[Item], letter: str) -> bool:
    found = is_negated = False
    for code, value in members:
        name = str(code)
        if name == "NEGATE":
            is_negated = True
        elif name == "LITERAL":
            found |= ord(letter) == value
        elif name == "RANGE":
            found |= value[0] <= ord(letter) <= value[1]
        else:
            category = _CATEGORIES.get(str(value).rpartition("_")[2], ".")
            found |= bool(re.match(category, letter)) != ("_NOT_" in str(value))
    return found != is_negated


def _admits(sequence: Any, letter: str) -> bool:
    """Whether a match may hold this character."""
    for code, value in sequence:
        name = str(code)
        if name in _REPEATS:
            found = _admits(value[2], letter)
        elif name == "SUBPATTERN":
            found = _admits(value[3], letter)
        elif name == "BRANCH":
            found = any(_admits(each, letter) for each in value[1])
        elif name in ("LITERAL", "NOT_LITERAL"):
            found = (value == ord(letter)) == (name == "LITERAL")
        elif name == "IN":
            found = _in_class(value, letter)
        else:
            found = name not in ("AT", "ASSERT", "ASSERT_NOT")
        if found:
            return True
    return False


def finds(sequence: Any, text: str) -> bool:
    """Whether a search certainly finds something in any string that holds this text."""
    listed = list(sequence)
    if all(str(code) == "LITERAL" for code, _ in listed):
        return "".join(chr(value) for _, value in listed) in text
    if len(listed) != 1:
        return False
    name, value = str(listed[0][0]), listed[0][1]
    if name == "BRANCH":
        return any(finds(each, text) for each in value[1])
    if name == "SUBPATTERN":
        return finds(value[3], text)
    if name in _REPEATS:
        return value[0] <= 1 and finds(value[2], text)
    return name in ("IN", "NOT_LITERAL") and any(_admits(listed, letter) for letter in text)


def captured(part: Any) -> Iterator[tuple[int, Any]]:
    """The number and the items of each group."""
    if isinstance(part, tuple) and len(part) == 2 and str(part[0]) == "SUBPATTERN" and part[1][0]:
        yield part[1][0], part[1][3]
    if not isinstance(part, int | None):
        for each in part:
            yield from captured(each)


def anchors(parsed: list[Item]) -> Iterator[str]:
    for code, value in (parsed[0], parsed[-1]) if parsed else ():
        yield str(value) if str(code) == "AT" else ""


def items_of(value: Value | None) -> list[Item] | None:
    pattern = None if value is None else constant_of(value)
    return list(parse(pattern) or ()) if isinstance(pattern, str) else None


def absent(run: Run, sequence: Any) -> int:
    """The marks of the texts that no match of it holds."""
    substrings = run.rules.clearing.substrings.items()
    return sum(mark for text, mark in substrings if not all(_admits(sequence, c) for c in text))


def absent_once_decoded(run: Run, sequence: Any) -> int:
    """The same, where a match is percent-decoded afterwards."""
    return 0 if sequence is None or _admits(sequence, "%") else absent(run, sequence)


def absent_from_all_that_fit(run: Run, pattern: str) -> int:
    """The marks of the texts that a string lacks if a search finds the pattern in it."""
    parsed = items_of(constant(pattern))
    start, end = anchors(parsed) if parsed else ("", "")
    is_whole = "BEGINNING" in start and end.startswith("AT_END")
    return absent(run, parsed) if is_whole and not pattern.startswith("(?m") else 0


def absent_from_group(run: Run, pattern: str, name: str) -> int:
    """The marks of the texts that what a named group captures lacks."""
    parsed = parse(pattern) if f"(?P<{name}>" in pattern else None
    if parsed is None or name not in parsed.state.groupdict:
        return 0
    return absent(run, dict(captured(parsed))[parsed.state.groupdict[name]])


def spelling(items: Iterable[Item]) -> str:
    """The text that these items start with, whatever they match."""
    literals = takewhile(lambda item: str(item[0]) in ("LITERAL", "AT"), items)
    return "".join(chr(value) for code, value in literals if str(code) == "LITERAL")


def ends_in_a_domain(parsed: list[Item]) -> bool:
    """A host name that fits such a pattern is as good as known."""
    is_literal = all(str(code) in ("LITERAL", "AT") for code, _ in parsed)
    return is_literal or is_domain(spelling(reversed(parsed))[::-1])


def is_domain(ending: str) -> bool:
    return ending[:1] == "." and ending.count(".") >= 2
