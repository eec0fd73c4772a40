"""Earlier runs, kept so that they need not be repeated.

A run is a pure function of the answers to its questions. The solver always takes the same steps
in the same order, and only skips the work of a step whose answers are all as they were. So the
memo cannot change a result.
"""

from __future__ import annotations

import marshal
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from flowlint.analysis.domain.frozen import Context, Summary, claims
from flowlint.analysis.project.facts import ProjectFacts, Question
from flowlint.analysis.project.ledger import Ledger

T = TypeVar("T")


class Recording(NamedTuple):
    answers: tuple[tuple[Question, Any], ...]  # the oracle's, in the order they were asked for
    facts: tuple[int, ...]  # its questions about the project, by their numbers in the ledger
    outcome: tuple[Any, ...]


class Memo:
    def __init__(self, earlier: Memo | None = None) -> None:
        self.recordings: dict[Context, list[tuple[Any, ...]]] = {}
        self.ledger: Ledger = earlier.ledger if earlier else Ledger()
        self._earlier = earlier.recordings if earlier else {}
        self._derived: dict[tuple[Any, ...], tuple[Any, Any]] = {}
        self._earlier_derived = earlier._derived if earlier else {}
        self._questions: dict[Question, Question] = {}
        self._struck: dict[Context, None] = {}

    @classmethod
    def load(cls, data: bytes | memoryview) -> Memo:
        memo = cls()
        memo.recordings, ledger = marshal.loads(data)
        memo.ledger = Ledger.from_plain(ledger)
        return memo

    def dump(self) -> bytes:
        in_use: set[int] = set()
        for found in self.recordings.values():
            for recording in found:
                in_use.update(recording[1])
        return marshal.dumps((self.recordings, self.ledger.plain(in_use)))

    def move_to(self, facts: ProjectFacts) -> list[tuple[Context, tuple[Any, ...]]]:
        """Takes out the runs that were told something about the project that is no longer true."""
        struck = self.ledger.move_to(facts)
        stale = [
            (context, recording)
            for context, found in (self.recordings.items() if struck else ())
            for recording in found
            if not struck.isdisjoint(recording[1])
        ]
        for context, recording in stale:
            self.recordings[context] = [r for r in self.recordings[context] if r is not recording]
            self._struck[context] = None
        return stale

    def take_struck(self) -> list[Context]:
        """The contexts that have lost a run since this was last asked."""
        struck, self._struck = self._struck, {}
        return list(struck)

    def record(
        self,
        context: Context,
        answers: dict[Question, Any],
        asked: Iterable[Question],
        outcome: tuple[Any, ...],
    ) -> tuple[Any, ...]:
        # Equal questions become one object, which is then stored once.
        same = self._questions.setdefault
        pairs = tuple([(same(question, question), answer) for question, answer in answers.items()])
        recording = pairs, self.ledger.numbers_of(asked), outcome
        self.recordings.setdefault(context, []).append(recording)
        return recording

    def keep(self, context: Context, recording: tuple[Any, ...]) -> None:
        """Takes over an earlier recording. The context's next run is likely to match the next."""
        self.recordings.setdefault(context, []).append(recording)
        others = self._earlier.get(context)
        if others and others[0] is recording:
            others.append(others.pop(0))

    def claims(self, summary: tuple[Any, ...]) -> tuple[set[Any], ...]:
        return self.derived(_claims, summary)

    def derived(self, work_out: Callable[..., T], part: tuple[Any, ...], *more: Any) -> T:
        """Kept by the part's identity, for as long as a recording with that part is replayed."""
        key = (id(part), work_out, more)
        found = self._earlier_derived.get(key) or self._derived.get(key)
        self._derived[key] = found = found or (part, work_out(part, *more))
        result: T = found[1]
        return result

    def finish(self, facts: ProjectFacts) -> None:
        self.ledger.note_answers(facts)
        self._earlier, self._earlier_derived, self._questions = {}, {}, {}


def _claims(summary: tuple[Any, ...]) -> tuple[set[Any], ...]:
    return claims(Summary._make(summary))
