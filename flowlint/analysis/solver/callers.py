"""Tells the callers of a function what its new summary means to each of them."""

from __future__ import annotations

from typing import Any

from flowlint.analysis.domain.frozen import Context
from flowlint.analysis.domain.values import Path
from flowlint.analysis.project.facts import Question
from flowlint.analysis.solver.agenda import DETAIL, NEWS, SHAPE, Agenda
from flowlint.analysis.solver.memo import Memo


class Callers:
    def __init__(self, agenda: Agenda, memo: Memo) -> None:
        self._agenda = agenda
        self._memo = memo
        self._told: dict[Context, tuple[set[Any], ...]] = {}
        # By callee: each caller that had labelled inputs, with those.
        self._asked: dict[Context, list[tuple[Context, tuple[Path, ...]]]] = {}

    def note(self, question: Question, caller: Context) -> None:
        self._agenda.readers[question[:2]].append(caller)
        if question[2]:
            self._asked.setdefault(question[1], []).append((caller, question[2]))

    def start_afresh(self, callee: Context) -> None:
        self._told.pop(callee, None)

    def tell(
        self, callee: Context, summary: tuple[Any, ...], earlier: tuple[Any, ...], is_used: bool
    ) -> None:
        """Only of what no version of the summary has said before, so a recursion settles."""
        if callee not in self._told:
            self._told[callee] = tuple(map(set, self._memo.claims(earlier)))
        told = self._told[callee]
        shapes, details, news = (
            new - old for old, new in zip(told, self._memo.claims(summary), strict=True)
        )
        for old, new in zip(told, (shapes, details, news), strict=True):
            old |= new
        subject = ("summary", callee)
        if news:
            about = {each[0] for each in news}  # None stands for what is no input
            asked = self._asked.get(callee, ())
            concerned = {caller for caller, paths in asked if any(p[0] in about for p in paths)}
            self._agenda.tell(subject, NEWS, None if None in about else concerned.__contains__)
        if shapes or details or news:
            self._agenda.tell(subject, DETAIL if details or is_used else SHAPE)
