"""The values that a call is given."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flowlint.analysis.domain.values import Value
from flowlint.analysis.interpreter.world import FunctionInfo


class Arguments:
    __slots__ = ("keywords", "more_keywords", "positional", "receiver", "site", "star")

    def __init__(
        self,
        site: int,
        positional: list[Value],
        keywords: dict[str, Value] | None = None,
        star: Value | None = None,
        more_keywords: Value | None = None,
        receiver: Value | None = None,
    ) -> None:
        self.site = site
        self.positional = positional
        self.keywords = keywords or {}
        self.star = star  # a sequence of unknown length that follows the positional ones
        self.more_keywords = more_keywords  # a mapping with unknown keys
        self.receiver = receiver

    def on(self, receiver: Value | None, positional: list[Value] | None = None) -> Arguments:
        given = self.positional if positional is None else positional
        return Arguments(self.site, given, self.keywords, self.star, self.more_keywords, receiver)

    def map(self, change: Callable[[Value], Value]) -> Arguments:
        return Arguments(
            self.site,
            [change(value) for value in self.positional],
            {name: change(value) for name, value in self.keywords.items()},
            self.star and change(self.star),
            self.more_keywords and change(self.more_keywords),
            self.receiver and change(self.receiver),
        )

    def values(self) -> list[Value]:
        """All but the receiver."""
        found = [*self.positional, *self.keywords.values()]
        if self.star is not None:
            found.append(self.star)
        if self.more_keywords is not None:
            found.append(self.more_keywords)
        return found

    def get(self, position: int, keyword: str = "") -> Value | None:
        if position < len(self.positional):
            return self.positional[position]
        return self.keywords.get(keyword)

    @property
    def is_plain(self) -> bool:
        """Whether it has no keywords."""
        return not self.keywords and self.more_keywords is None

    @property
    def is_fixed(self) -> bool:
        return self.star is None and self.more_keywords is None


class Call(NamedTuple):
    arguments: Arguments
    names: tuple[str, ...] = ()  # of the positional parameters, where they are known
    function: FunctionInfo | None = None
    result: Value | None = None
