"""What is to be run again, and when."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.frozen import Context

# How much a change means to those who have read the old answer.
SHAPE = 0  # it moves no label, so it matters only to a run that has labels of its own
DETAIL = 1  # it moves labels within what was known to have them
NEWS = 2  # something has a label, or reaches a port, that did not before


class Agenda:
    """Stale contexts are swept in rounds, callees first, so that a cycle is not gone round once
    for each change in it.
    """

    def __init__(
        self, has_labels: Callable[[Context], bool], is_costly: Callable[[Context], bool]
    ) -> None:
        self._is_costly = is_costly
        self._has_labels = has_labels
        self._numbers: dict[Context, int] = {}  # in the order in which they were first needed
        self._contexts: list[Context] = []
        self.readers: defaultdict[Any, list[Context]] = defaultdict(list)  # some more than once
        self._stale: set[Context] = set()
        self._this_round: list[int] = []  # a heap, from which the latest context comes first
        self._next_round: list[int] = []
        self._cursor = -1
        self.is_sparing = False
        self._repeats: dict[Context, int] = {}
        self._left_behind: set[Context] = set()

    def __len__(self) -> int:
        return len(self._stale)

    def knows(self, context: Context) -> bool:
        return context in self._numbers

    def add(self, context: Context) -> None:
        self._numbers[context] = len(self._contexts)
        self._contexts.append(context)

    def is_stale(self, context: Context) -> bool:
        return context in self._stale

    def make_stale(self, context: Context) -> None:
        if context not in self._stale:
            self._stale.add(context)
            number = self._numbers[context]
            is_ahead = number < self._cursor or context not in self._repeats
            heapq.heappush(self._this_round if is_ahead else self._next_round, -number)

    def take(self) -> Context:
        if not self._this_round:
            self._this_round, self._next_round = self._next_round, []
        self._cursor = -heapq.heappop(self._this_round)
        context = self._contexts[self._cursor]
        self._stale.remove(context)
        return context

    def coming(self, count: int) -> list[Context]:
        """What `take` would give next, if nothing else became stale."""
        numbers = [*sorted(self._this_round), *sorted(self._next_round)]
        return [self._contexts[-number] for number in numbers[:count]]

    def note_run(self, context: Context) -> None:
        self._repeats.setdefault(context, 0)
        self._left_behind.discard(context)

    def is_read(self, subject: Any) -> bool:
        return bool(self.readers.get(subject))

    def tell(
        self, subject: Any, weight: int, concerns: Callable[[Context], bool] | None = None
    ) -> None:
        """Has the readers run again: always for news, and a few times for less."""
        readers = self.readers.get(subject)
        if not readers:
            return
        distinct = dict.fromkeys(readers)
        readers.clear()
        for reader in distinct:
            if reader in self._stale or (concerns and not concerns(reader)):
                readers.append(reader)
                continue
            if weight < NEWS:
                limit = bounds.REPEATS_OF_COSTLY if self._is_costly(reader) else bounds.REPEATS
                limit = min(limit - 1, 1) if self.is_sparing else limit
                repeats = self._repeats.get(reader, 0)
                if repeats >= limit or (weight == SHAPE and not self._has_labels(reader)):
                    self._left_behind.add(reader)
                    readers.append(reader)
                    continue
                self._repeats[reader] = repeats + 1
            self.make_stale(reader)

    def catch_up(self, context: Context) -> None:
        """Runs a context again if there were changes that it was not told of."""
        if context in self._left_behind:
            self.make_stale(context)
