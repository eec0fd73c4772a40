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


class PatternIndex(Generic[T]):
    def __init__(self) -> None:
        self._literal: dict[str, list[tuple[int, T]]] = {}
        self._by_last_part: dict[str, list[tuple[str, tuple[int, T]]]] = {}
        self._by_first_part: dict[str, list[tuple[str, tuple[int, T]]]] = {}
        self._others: list[tuple[str, tuple[int, T]]] = []
        self._count = 0
        self.last_parts: set[str] = set()

    def add(self, pattern: str, entry: T) -> None:
        self._count += 1
        numbered = (self._count, entry)
        first, last = pattern.partition(".")[0], last_part(pattern)
        self.last_parts.add(last)
        if "*" not in pattern and first != "?":
            self._literal.setdefault(pattern, []).append(numbered)
        elif "*" not in last and last != "?":
            self._by_last_part.setdefault(last, []).append((pattern, numbered))
        elif "*" not in first and first != "?":
            self._by_first_part.setdefault(first, []).append((pattern, numbered))
        else:
            self._others.append((pattern, numbered))

    def find(self, names: Iterable[str], is_outside: bool) -> list[T]:
        """The entries whose pattern fits one of the names, in the order they were added."""
        found: dict[int, T] = {}
        for name in names:
            found.update(self._literal.get(name, ()))
            for candidates in (
                self._by_last_part.get(last_part(name), ()),
                self._by_first_part.get(name.partition(".")[0], ()),
                self._others,
            ):
                for pattern, (number, entry) in candidates:
                    if fits_name(pattern, name, is_outside):
                        found[number] = entry
        return [found[number] for number in sorted(found)]


def key_fits(pattern: str | int | None, key: object) -> bool:
    if isinstance(pattern, str):
        return isinstance(key, str) and fits(pattern, key)
    return bool(pattern == key)
