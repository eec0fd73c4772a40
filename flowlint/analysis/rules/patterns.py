"""Looks up dotted names among many patterns at once."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from typing import Generic, TypeVar

T = TypeVar("T")


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    return re.compile(".*".join(map(re.escape, pattern.split("*"))), re.DOTALL)


def fits(pattern: str, text: str) -> bool:
    """`*` matches any run of characters."""
    head, star, tail = pattern.partition("*")
    if not star:
        return pattern == text
    if not text.startswith(head):
        return False
    if "*" not in tail:
        return text.endswith(tail) and len(text) >= len(pattern) - 1
    return max(tail.split("*"), key=len) in text and bool(_expression(pattern).fullmatch(text))


def fits_name(pattern: str, name: str, is_outside: bool) -> bool:
    if pattern.startswith("?"):
        # `?.*` also stands for a built-in function, whose name has no dot.
        return is_outside and (fits("*" + pattern[1:], name) or pattern == "?.*")
    return fits(pattern, name)


def last_part(name: str) -> str:
    return name.rpartition(".")[2]


def _may_end_with(pattern: str, last: str) -> bool:
    """Whether a name with that last part could fit the pattern."""
    tail = pattern.rpartition("*")[2]
    return last == last_part(tail) if "." in tail else last.endswith(tail)


class PatternIndex(Generic[T]):
    def __init__(self) -> None:
        self._entries: dict[str, list[tuple[int, T]]] = {}
        self._by_last_part: dict[str, list[str]] = {}  # the patterns that are not literal
        self._by_first_part: dict[str, list[str]] = {}
        self._others: list[str] = []
        self._candidates: dict[str, list[str]] = {}
        self._count = 0
        self.last_parts: set[str] = set()

    def add(self, pattern: str, entry: T) -> None:
        self._count += 1
        if pattern not in self._entries:
            self._entries[pattern] = []
            first, last = pattern.partition(".")[0], last_part(pattern)
            self.last_parts.add(last)
            is_rooted = "*" not in first and first != "?"
            if "*" not in last and last != "?":
                if "*" in pattern or not is_rooted:
                    self._by_last_part.setdefault(last, []).append(pattern)
            elif is_rooted:
                self._by_first_part.setdefault(first, []).append(pattern)
            else:
                self._others.append(pattern)
        self._entries[pattern].append((self._count, entry))

    def find(self, names: Iterable[str], is_outside: bool) -> list[T]:
        """The entries whose pattern fits one of the names, in the order they were added."""
        found: dict[int, T] = {}
        entries = self._entries
        for name in names:
            if name in entries and is_outside >= (name[0] == "?"):
                found.update(entries[name])
            last = name.rpartition(".")[2]
            candidates = self._candidates.get(last)
            if candidates is None:
                candidates = [each for each in self._others if _may_end_with(each, last)]
                self._candidates[last] = candidates = self._by_last_part.get(last, []) + candidates
            for pattern in (*candidates, *self._by_first_part.get(name.partition(".")[0], ())):
                if pattern[0] == "?" and not is_outside:
                    continue
                if fits_name(pattern, name, is_outside):
                    found.update(entries[pattern])
        return [found[number] for number in sorted(found)] if found else []


def key_fits(pattern: str | int | None, key: object) -> bool:
    if isinstance(pattern, str):
        return isinstance(key, str) and fits(pattern, key)
    return bool(pattern == key)
