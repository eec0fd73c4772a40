"""The fixed point over all the functions that matter."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import Context, Key, Outcome, Summary
from flowlint.analysis.domain.values import BOUND, DEEP, FRESH, FUNCTION, OPAQUE, SPECIAL
from flowlint.analysis.interpreter import summarising
from flowlint.analysis.interpreter.run import TooCostly
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.facts import Question
from flowlint.analysis.project.modules import body_of, split
from flowlint.analysis.solver.memo import Memo, Recording
from flowlint.analysis.solver.relevance import Relevance
from flowlint.analysis.solver.shared_heap import SharedHeap

_NO_SUMMARY = tuple(Summary())


class Solver:
    def __init__(
        self,
        world: World,
        earlier: Memo,
        changed_facts: set[Question],
        progress: Callable[[int, int], None] | None,
    ) -> None:
        self.heap = SharedHeap()
        self.relevance = Relevance(world, self.heap, self.activate)
        self.outcomes: dict[Context, Outcome] = {}
        self.memo = Memo()
        self.runs = self.replays = 0
        self._world = world
        self._earlier = earlier
        self._changed_facts = changed_facts
        self._progress = progress
        self._numbers: dict[Context, int] = {}  # in the order in which they were first needed
        self._contexts: list[Context] = []
        self._claims: dict[Context, set[Any]] = {}
        self._revisions: dict[Context, int] = {}
        self._specialisations: dict[tuple[str, bool], int] = {}
        self._readers: dict[Any, dict[Context, None]] = {}
        self._shapes: dict[Key, dict[Any, Any]] = {}
        self._activated: set[str] = set()
        self._waiting: deque[Context] = deque()
        self._stale: list[int] = []  # a heap, from which the latest context comes first
        self._is_stale: set[Context] = set()
        self._called: set[str] = set()
        self._depth = 0

    def activate(self, unit: str) -> None:
        if unit not in self._activated:
            self._activated.add(unit)
            self._waiting.append((unit, (), False))

    def solve(self) -> None:
        while self._waiting or self._stale or self._schedule_entries():
            if self._waiting:
                self._need(self._waiting.popleft())
            else:
                context = self._contexts[-heapq.heappop(self._stale)]
                self._is_stale.remove(context)
                self._run(context)
            if self._progress is not None:
                done = len(self.outcomes) - len(self._stale)
                self._progress(done, len(self.outcomes) + len(self._waiting))

    def _schedule_entries(self) -> bool:
        """What nothing in the project calls is called from outside, in any state of its object."""
        for unit in self.relevance.entries:
            context = (unit, (), True)
            if unit not in self._called and context not in self._numbers:
                summary = Summary._make(self.outcomes[unit, (), False].summary)
                if summary.hits or summary.effects or summary.open:
                    self._waiting.append(context)
        return bool(self._waiting)

    def _need(self, context: Context) -> None:
        if context in self._numbers:
            return
        self._numbers[context] = len(self._contexts)
        self._contexts.append(context)
        if self._depth < bounds.NESTED_RUNS:
            self._run(context)
        else:
            self._make_stale(context)

    def _make_stale(self, context: Context) -> None:
        if context not in self._is_stale:
            self._is_stale.add(context)
            heapq.heappush(self._stale, -self._numbers[context])

    def _answer(self, question: Question) -> Any:
        topic, subject = question[0], question[1]
        if topic == "summary":
            if subject not in self._numbers:
                if subject[1] and not self._may_specialise(subject):
                    return None
                self._need(subject)
            outcome = self.outcomes.get(subject)
            return _NO_SUMMARY if outcome is None else outcome.summary
        if topic == "holds":
            return self.heap.holds(subject)
        self._run_definers(subject, topic == "shapes")
        if topic == "record":
            return self.heap.record(subject)
        shapes = self._shapes.setdefault(subject, {})
        if question[2] not in shapes:
            shapes[question[2]] = self.heap.shapes(subject, question[2])
        return shapes[question[2]]

    def _may_specialise(self, context: Context) -> bool:
        shapes = (shape for _, found in context[1] for shape in found)
        is_callback = any(shape[0] in (FUNCTION, BOUND, SPECIAL) for shape in shapes)
        key = (context[0], is_callback)
        count = self._specialisations[key] = self._specialisations.get(key, 0) + 1
        return count <= (bounds.CALLBACK_SPECIALISATIONS if is_callback else bounds.SPECIALISATIONS)

    def _run_definers(self, key: Key, wants_shapes: bool) -> None:
        facts = self._world.facts
        kind = key[0]
        if kind == "field" and wants_shapes:
            for name in facts.classes.info(key[1]).stored.get(key[2], ()):
                self._need((f"{split(key[1])[0]}:{name}", (), False))
        elif kind == "variable":
            self._need((body_of(key[1]), (), False))
        elif kind in ("class", "function") or (
            kind == "decorated" and facts.modules.is_decorated(key[1])
        ):
            self._need((body_of(split(key[1])[0]), (), False))

    def _run(self, context: Context) -> None:
        answers: dict[Question, Any] = {}
        readers = self._readers

        def oracle(question: Question) -> Any:
            if question in answers:
                return answers[question]
            answer = answers[question] = self._answer(question)
            if question in readers:
                readers[question][context] = None
            else:
                readers[question] = {context: None}
            return answer

        self._depth += 1
        outcome = self._replay(context, oracle)
        if outcome is None:
            self.runs += 1
            asked: dict[Question, Any] = {("outside_spellings",): None}
            outcome = self._analyse(context, oracle, asked)
            self.memo.record(context, answers, asked, tuple(outcome))
        self._depth -= 1
        self._take_in(context, outcome)

    def _replay(self, context: Context, oracle: Callable[[Question], Any]) -> Outcome | None:
        for stored in self._earlier.recordings.get(context, ()):
            recording = Recording._make(stored)
            if self._changed_facts and not self._changed_facts.isdisjoint(recording.facts):
                continue
            for question, expected in recording.answers:
                answer = oracle(question)
                if answer is not expected and answer != expected:
                    break
            else:
                self.replays += 1
                self.memo.keep(context, stored)
                return Outcome._make(recording.outcome)
        return None

    def _analyse(
        self, context: Context, oracle: Callable[[Question], Any], asked: dict[Question, Any]
    ) -> Outcome:
        depth = self._depth
        try:
            return summarising.analyse(self._world, oracle, context, asked)
        except TooCostly:
            cause = "it is past the bound on work for one function"
        except RecursionError:
            cause = "it is nested too deeply"
        except Exception as error:  # one function's trouble must not hide the others' findings
            if _RAISE_ERRORS:
                raise
            cause = f"of an internal error ({type(error).__name__}: {error})"
        self._depth = depth
        return Outcome(tuple(_guessed_summary(self._world, context[0])), failure=cause)

    def _take_in(self, context: Context, outcome: Outcome) -> None:
        earlier = self.outcomes.get(context)
        self.outcomes[context] = outcome
        unit = context[0]
        self._called.update(callee for callee in outcome.callees if callee != unit)
        if earlier is None or earlier.summary != outcome.summary:
            summary = Summary._make(outcome.summary)
            readers = self._readers.get(("summary", context))
            if readers and self._says_more(context, summary, earlier):
                for reader in readers:
                    self._make_stale(reader)
            if not context[1] and not context[2]:
                self.relevance.note_summary(unit, summary)
        for key, record in outcome.published:
            self._publish(key, record)
        for word in outcome.wanted:
            self.relevance.want(word)

    def _says_more(self, context: Context, summary: Summary, earlier: Outcome | None) -> bool:
        known = self._claims.get(context)
        if known is None:
            previous = Summary() if earlier is None else Summary._make(earlier.summary)
            known = self._claims[context] = frozen.claims(previous)
        count = len(known)
        known |= frozen.claims(summary)
        if len(known) == count:
            return False
        self._revisions[context] = self._revisions.get(context, 0) + 1
        return self._revisions[context] <= bounds.REVISIONS

    def _publish(self, key: Key, record: frozen.Record) -> None:
        changes = self.heap.publish(key, record)
        if not changes.has_changed:
            return
        self._tell(("record", key))
        for each in (key, *self.heap.holders(key)) if changes.references else ():
            for field, old in self._shapes.get(each, {}).items():
                new = self._shapes[each][field] = self.heap.shapes(each, field)
                if new != old:
                    self._tell(("shapes", each, field))
        if key[0] == "decorated":
            self.activate(key[1])
        elif key[0] != "field":
            self.relevance.note_stored(key, changes.references)
        for each in changes.relabelled:
            self._tell(("holds", each))
            self.relevance.heat("shared", each)

    def _tell(self, question: Question) -> None:
        for reader in self._readers.pop(question, ()):
            self._make_stale(reader)


_RAISE_ERRORS = bool(__import__("os").environ.get("FLOWLINT_DEBUG"))


def _guessed_summary(world: World, unit: str) -> Summary:
    """A function that could not be run passes on whatever it is given."""
    parameters = world.facts.modules.unit(unit).parameters
    labels = tuple(((each.name, DEEP), 0, False, ()) for each in parameters)
    return Summary(result=(labels, ((OPAQUE, None, FRESH, 0, False),)))
