"""Where the solver ended, which stays true through any edit to what it never looked at."""

from __future__ import annotations

import marshal
from typing import Any, NamedTuple

from flowlint.analysis.domain.frozen import Context, Key, Label, Outcome
from flowlint.analysis.project.edits import Edit
from flowlint.analysis.project.modules import Modules, Version, short_name
from flowlint.analysis.rules.patterns import fits
from flowlint.analysis.solver.shared_heap import SharedHeap
from flowlint.analysis.solver.solver import Solver


class Solution(NamedTuple):
    """It has sites and no positions, so lines may move."""

    findings: list[tuple[Any, ...]]
    failures: dict[Context, str]
    labels: dict[Key, tuple[Label, ...]]  # of the variables that were asked about
    was_sparing: bool
    version: Version
    units: set[str]  # whose code was read
    words: set[str]  # whose users were sought
    patterns: list[str]  # of more such words

    @classmethod
    def of(cls, solver: Solver, modules: Modules) -> Solution:
        return cls(
            [finding for outcome in solver.final_outcomes() for finding in outcome.findings],
            solver.failures(),
            {},
            solver.relevance.is_sparing,
            modules.version,
            solver.memo.ledger.units(),
            set(modules.words.asked),
            modules.words.patterns,
        )

    @classmethod
    def load(cls, data: bytes | memoryview) -> Solution:
        solution = cls._make(marshal.loads(data))
        return solution._replace(version=Version(*solution.version))

    def dump(self) -> bytes:
        plain: list[Any] = [tuple(part) if isinstance(part, Version) else part for part in self]
        return marshal.dumps(plain)

    def edited_units(self, modules: Modules) -> set[str] | None:
        """Those that were read and have changed. None if the solver could see any other change."""
        edit = Edit.since(self.version, modules)
        if edit is None or not edit.keeps_outlines:
            return None
        for key, words in edit.words.items():
            header = modules.by_key[key].header
            # A module's own header is searched for its decorators and the names that it defines.
            own = {short_name(name) for name in (*header.digests, *header.classes)}
            for word in words:
                if word in self.words or word in own or word[:1] == "@":
                    return None
                if any(fits(pattern, word) for pattern in self.patterns):
                    return None
        return self.units & edit.units

    def outcomes(self) -> list[Outcome]:
        return [Outcome((), tuple(self.findings))]

    def failed_outcomes(self) -> dict[Context, Outcome]:
        return {context: Outcome((), failure=cause) for context, cause in self.failures.items()}


class FinalHeap(SharedHeap):
    """Answers from a solution. Given the solver's heap, it first copies each answer into that."""

    def __init__(self, solution: Solution, solved: SharedHeap | None) -> None:
        super().__init__()
        self._kept = solution.labels
        self._solved = solved

    def holds(self, key: Key) -> tuple[Label, ...]:
        if self._solved is not None and (labels := self._solved.holds(key)):
            self._kept[key] = labels
        return self._kept.get(key, ())
