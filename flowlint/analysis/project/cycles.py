"""Remembers the answers of a function that may come back to its own question."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Answer = TypeVar("Answer")


class Memory(Generic[Key, Answer]):
    """No answer depends on what was asked before it, as it would if one from inside a cycle, which
    is partial, were used outside, or the other way round.
    """

    def __init__(self, in_a_cycle: Answer) -> None:
        self._in_a_cycle = in_a_cycle
        self._known: dict[Key, Answer] = {}
        self._outermost: dict[Key, Answer] = {}  # whole answers that met a cycle
        self._inner: dict[Key, Answer] = {}  # partial ones, for the question that is open now
        self._pending: set[Key] = set()
        self._cycles = 0

    def get(self, key: Key, work_out: Callable[[Key], Answer]) -> Answer:
        if key in self._known:
            return self._known[key]
        pending = self._pending
        if key in pending or key in self._inner:
            self._cycles += 1
            return self._inner.get(key, self._in_a_cycle)
        if not pending and key in self._outermost:
            return self._outermost[key]
        cycles = self._cycles
        pending.add(key)
        try:
            answer = work_out(key)
        finally:
            pending.remove(key)
            if not pending:
                self._inner.clear()
        if cycles == self._cycles:
            self._known[key] = answer
        else:
            (self._inner if pending else self._outermost)[key] = answer
        return answer

    def forget(self, is_stale: Callable[[Key], bool]) -> None:
        for answers in (self._known, self._outermost):
            for key in list(filter(is_stale, answers)):
                del answers[key]
