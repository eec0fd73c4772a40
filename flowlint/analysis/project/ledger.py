"""The questions about the project that runs have asked, each with a number and its answer."""

from __future__ import annotations

import marshal
from collections.abc import Iterable, Set
from functools import cached_property
from typing import Any

from flowlint.analysis.project.edits import Edit
from flowlint.analysis.project.facts import ProjectFacts, Question
from flowlint.analysis.project.modules import Version
from flowlint.analysis.project.staleness import doubtful

_NO_ANSWERS = marshal.dumps({})


class Ledger:
    """All of its answers are true of one version of the project."""

    def __init__(self) -> None:
        self._numbers: dict[Question, int] = {}
        self._count = 0
        self._unanswered: list[Question] = []
        self._packed = _NO_ANSWERS  # most edits need none of the stored answers
        self._recent: dict[int, Any] = {}
        self._version = Version([], [])
        self._background: Any = None

    @classmethod
    def from_plain(cls, plain: tuple[Any, ...]) -> Ledger:
        ledger = cls()
        ledger._numbers, ledger._count, ledger._packed, version, ledger._background = plain
        ledger._version = Version(*version)
        return ledger

    def plain(self, in_use: Set[int]) -> tuple[Any, ...]:
        numbers = {question: n for question, n in self._numbers.items() if n in in_use}
        packed = marshal.dumps({number: self._answer(number) for number in in_use})
        return numbers, self._count, packed, tuple(self._version), self._background

    def numbers_of(self, questions: Iterable[Question]) -> tuple[int, ...]:
        numbers = self._numbers
        return tuple([numbers.get(question) or self._add(question) for question in questions])

    def units(self) -> set[str]:
        """Those whose code has been read."""
        return {question[1] for question in self._numbers if question[0] == "function"}

    def move_to(self, facts: ProjectFacts) -> set[int]:
        """Strikes out the questions that have other answers now, and returns their numbers."""
        edit = Edit.since(self._version, facts.modules)
        if edit and edit.keeps_outlines:
            changed = [q for q in (("function", u) for u in edit.units) if q in self._numbers]
        else:
            questions: Iterable[Question] = self._numbers
            if edit and not edit.is_sweeping and self._background == facts.background:
                questions = doubtful(questions, edit, facts)
            numbers = self._numbers
            changed = [q for q in questions if not facts.still_holds(q, self._answer(numbers[q]))]
        self._version, self._background = facts.modules.version, facts.background
        struck = {self._numbers.pop(question) for question in changed}
        for number in struck:
            self._recent.pop(number, None)
        return struck

    def note_answers(self, facts: ProjectFacts) -> None:
        for question in self._unanswered:
            answer = facts.answer(question)
            plain = tuple(answer) if isinstance(answer, tuple) else answer
            self._recent[self._numbers[question]] = plain
        self._unanswered = []

    def _add(self, question: Question) -> int:
        self._count += 1
        self._numbers[question] = self._count
        self._unanswered.append(question)
        return self._count

    def _answer(self, number: int) -> Any:
        return self._recent[number] if number in self._recent else self._stored[number]

    @cached_property
    def _stored(self) -> dict[int, Any]:
        answers: dict[int, Any] = marshal.loads(self._packed)
        return answers
