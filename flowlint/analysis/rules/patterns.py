"""Looks up dotted names among many patterns at once."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Generic, TypeVar

from flowlint.policy.model import EXPRESSION

T = TypeVar("T")


def _as_expression(pattern: str) -> str:
    return ".*".join(map(re.escape, pattern.split("*")))


@cache
def any_of(patterns: tuple[str, ...]) -> re.Pattern[str]:
    """Its `fullmatch` says whether a text fits one of them."""
    return re.compile("|".join(_as_expression(each) for each in patterns) or "(?!)", re.DOTALL)


def fits(pattern: str, text: str) -> bool:
    """`*` matches any run of characters."""
    head, star, tail = pattern.partition("*")
    if not star:
        return pattern == text
    if not text.startswith(head):
        return False
    if "*" not in tail:
        return text.endswith(tail) and len(text) >= len(pattern) - 1
    return max(tail.split("*"), key=len) in text and bool(any_of((pattern,)).fullmatch(text))


def fits_text(patterns: tuple[str, ...], text: str) -> bool:
    """A pattern may also be a regular expression, which is sought anywhere in the text."""
    return any(
        re.search(each.removeprefix(EXPRESSION), text)
        if each.startswith(EXPRESSION)
        else fits(each, text)
        for each in patterns
    )


def fits_name(pattern: str, name: str, is_outside: bool) -> bool:
    if pattern.startswith("?"):
        # `?.*` also stands for a built-in function, whose name has no dot.
        return is_outside and (fits("*" + pattern[1:], name) or pattern == "?.*")
    return fits(pattern, name)


def last_part(name: str) -> str:
    return name.rpartition(".")[2]


@cache
def _piece(pattern: str) -> str:
    return "" if pattern == "?.*" else max(pattern.removeprefix("?").split("*"), key=len)


class PatternIndex(Generic[T]):
    def __init__(self) -> None:
        self._entries: dict[str, list[tuple[int, T]]] = {}
        self._by_last_part: dict[str, list[str]] = {}  # the patterns that are not literal
        # Those with a `*` in their last part, by what follows it.
        self._by_first_part: dict[str, dict[str, list[str]]] = {}
        self._others: dict[str, list[str]] = {}
        self._by_ending: dict[tuple[str, str], list[tuple[str, list[str]]]] = {}  # by last letter
        self._candidates: dict[tuple[str, str, bool], list[tuple[str, str]]] = {}
        self._fitting: tuple[dict[str, tuple[str, ...]], ...] = ({}, {})  # by `is_outside`
        self._endings: tuple[str, ...] | None = None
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
            else:
                by_ending = self._by_first_part.setdefault(first, {}) if is_rooted else self._others
                by_ending.setdefault(pattern.rpartition("*")[2].rstrip("?"), []).append(pattern)
        self._entries[pattern].append((self._count, entry))

    def find(self, names: Iterable[str], is_outside: bool) -> list[T]:
        patterns = self.patterns(names, is_outside)
        return self.entries(patterns) if patterns else []

    def patterns(self, names: Iterable[str], is_outside: bool) -> frozenset[str]:
        """Those that fit one of the names."""
        found: list[str] = []
        known = self._fitting[is_outside]
        for name in names:
            patterns = known.get(name)
            if patterns is None:
                patterns = known[name] = self._patterns_for(name, is_outside)
            found += patterns
        return frozenset(found)

    def entries(self, patterns: Iterable[str]) -> list[T]:
        """In the order they were added."""
        found = dict(pair for pattern in patterns for pair in self._entries[pattern])
        return [found[number] for number in sorted(found)]

    def may_end_in(self, last: str) -> bool:
        """False if no pattern fits any name with this last part."""
        if self._endings is None:
            groups = (self._others, *self._by_first_part.values())
            self._endings = tuple({ending for by_ending in groups for ending in by_ending})
        return last in self.last_parts or last.endswith(self._endings)

    def _patterns_for(self, name: str, is_outside: bool) -> tuple[str, ...]:
        first = name.partition(".")[0]
        key = (first if first in self._by_first_part else "", name.rpartition(".")[2], is_outside)
        candidates = self._candidates.get(key)
        if candidates is None:
            candidates = self._candidates[key] = self._fitting_ends(*key)
        is_literal = name in self._entries and (is_outside or name[0] != "?")
        found: tuple[str, ...] = (name,) if is_literal else ()
        for piece, pattern in candidates:
            if piece in name and fits_name(pattern, name, is_outside):
                found += (pattern,)
        return found

    def _fitting_ends(self, first: str, last: str, is_outside: bool) -> list[tuple[str, str]]:
        """The patterns that a name with these ends may fit, each with a piece that it must hold."""
        found = self._by_last_part.get(last, []).copy()
        endings = self._by_ending.get((first, last[-1:]))
        if endings is None:
            both = (*self._by_first_part.get(first, {}).items(), *self._others.items())
            endings = [pair for pair in both if pair[0][-1:] in ("", last[-1:])]
            self._by_ending[first, last[-1:]] = endings
        for ending, patterns in endings:
            if last.endswith(ending):
                found += patterns
        return [(_piece(each), each) for each in found if is_outside or each[0] != "?"]


@lru_cache(maxsize=1 << 15)
def key_fits(pattern: str | int | None, key: object) -> bool:
    if isinstance(pattern, str):
        return isinstance(key, str) and fits(pattern, key)
    return bool(pattern == key)
