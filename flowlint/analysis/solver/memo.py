"""Earlier runs, kept so that they need not be repeated.

A run is a pure function of the answers to its questions. The solver always takes the same steps
in the same order, and only skips the work of a step whose answers are all as they were. So the
memo cannot change a result.
"""

from __future__ import annotations

import marshal
from collections.abc import Iterable
from typing import Any, NamedTuple

from flowlint.analysis.domain.frozen import Context
from flowlint.analysis.project.facts import ProjectFacts, Question


class Recording(NamedTuple):
    answers: tuple[tuple[Question, Any], ...]  # the oracle's, in the order they were asked for
    facts: tuple[Question, ...]
    outcome: tuple[Any, ...]


class Memo:
    def __init__(self) -> None:
        self.recordings: dict[Context, list[tuple[Any, ...]]] = {}
        self.facts: dict[Question, Any] = {}
        self.outlines: list[tuple[Any, ...]] = []
        self._questions: dict[Question, Question] = {}

    @classmethod
    def load(cls, data: bytes) -> Memo:
        memo = cls()
        memo.recordings, memo.facts, memo.outlines = marshal.loads(data)
        return memo

    def dump(self) -> bytes:
        return marshal.dumps((self.recordings, self.facts, self.outlines))

    def changed_facts(self, facts: ProjectFacts) -> set[Question]:
        """Where no module's outline has changed, only the code of functions can have."""
        if self.outlines != _outlines(facts):
            return {each for each, old in self.facts.items() if not facts.still_holds(each, old)}
        return {
            question
            for question, old in self.facts.items()
            if question[0] == "function" and old[0] != facts.modules.digest(question[1])
        }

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
        return self.keep(context, (pairs, tuple([same(each, each) for each in asked]), outcome))

    def keep(self, context: Context, recording: tuple[Any, ...]) -> tuple[Any, ...]:
        self.recordings.setdefault(context, []).append(recording)
        return recording

    def finish(self, facts: ProjectFacts, earlier: Memo) -> None:
        self.outlines = _outlines(facts)
        asked: set[Question] = set()
        for found in self.recordings.values():
            for recording in found:
                asked.update(recording[1])
        for question in asked:
            answer = (
                facts.answers[question] if question in facts.answers else earlier.facts[question]
            )
            self.facts[question] = tuple(answer) if isinstance(answer, tuple) else answer


def _outlines(facts: ProjectFacts) -> list[tuple[Any, ...]]:
    return [
        (key, module.source.names, module.source.is_package, module.header.outline)
        for key, module in facts.modules.by_key.items()
    ]
