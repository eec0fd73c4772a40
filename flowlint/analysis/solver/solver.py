"""The fixed point over all the functions that matter."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import islice, takewhile
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import SUMMARY, Context, Key, Outcome, Summary
from flowlint.analysis.domain.values import (
    BOUND,
    CONSTANT,
    DEEP,
    FRESH,
    FUNCTION,
    OPAQUE,
    SPECIAL,
    Path,
)
from flowlint.analysis.interpreter import attempts
from flowlint.analysis.interpreter.run import TooCostly
from flowlint.analysis.interpreter.world import Oracle, World
from flowlint.analysis.project.facts import Question
from flowlint.analysis.project.modules import body_of, split
from flowlint.analysis.solver import scouting, scripts
from flowlint.analysis.solver.agenda import DETAIL, NEWS, Agenda
from flowlint.analysis.solver.borrowing import borrow
from flowlint.analysis.solver.callers import Callers
from flowlint.analysis.solver.memo import Memo
from flowlint.analysis.solver.offers import Thing, offer_of
from flowlint.analysis.solver.publishing import Publishing
from flowlint.analysis.solver.relevance import Relevance
from flowlint.analysis.solver.shared_heap import SharedHeap
from flowlint.source import ir

Answers = tuple[tuple[Question, Any], ...]

_NO_SUMMARY = tuple(Summary())
_NEVER_TOLD = frozenset({"is_sparing", "needs", "is_widespread"})  # a change makes no run stale


class Solver:
    def __init__(
        self,
        world: World,
        earlier: Memo,
        progress: Callable[[int, int], None] | None,
    ) -> None:
        self.heap = SharedHeap()
        self.relevance = Relevance(world, self.heap, self.activate, self._glance_at, self._announce)
        self.outcomes: dict[Context, Outcome] = {}
        self.memo = Memo(earlier)
        self.runs = 0  # that the memo could not replace
        self.steps = 0
        self.scout: scouting.Scout | None = None
        self._world = world
        self._earlier = earlier
        self._progress = progress
        self._agenda = Agenda(self._has_labels, self._is_costly)
        self._callers = Callers(self._agenda, self.memo)
        self._publishing = Publishing(self.heap, self._agenda, self.relevance)
        self._activated: set[str] = set()
        self._waiting: deque[Context] = deque()
        self._running: set[Context] = set()
        self._summaries: dict[Context, Summary] = {}
        self._needs: dict[Context, tuple[Path, ...]] = {}
        self._need_revisions: dict[Context, int] = {}
        self._specialisations: dict[tuple[str, bool], int] = {}
        self._effort = 0
        self._run_counts: dict[Context, int] = {}
        self._defined_for_shapes: set[Key] = set()
        self._called: set[str] = set()
        self._required: set[str] = set()

    def activate(self, unit: str) -> None:
        if unit not in self._activated:
            self._activated.add(unit)
            self._waiting.append((unit, (), SUMMARY))

    def _glance_at(self, unit: str, word: str) -> None:
        self._waiting.append((unit, (word,), frozen.GLANCE))

    def solve(self, with_a_scout: bool = False) -> None:
        try:
            while self.has_work():
                if with_a_scout and self._is_worth_a_scout() and scouting.can_fork():
                    with_a_scout = False
                    with suppress(OSError):
                        self.scout = scouting.Scout(self)
                self.take_step()
                if self._progress is not None:
                    known = len(self.outcomes)
                    self._progress(max(known - len(self._agenda), 0), known + len(self._waiting))
        finally:
            if self.scout:
                self.scout.call_back()

    def has_work(self) -> bool:
        return bool(
            self._waiting
            or self._agenda
            or self._schedule_long_shots()
            or self._schedule_entries()
            or self._schedule_confirmations()
            or self._schedule_scripts()
        )

    def take_step(self) -> None:
        if self._waiting:
            self._need(self._waiting.popleft())
        else:
            self._run(self._agenda.take())
        self.steps += 1
        if self.scout:
            self.scout.note_steps(self.steps)

    def coming(self, count: int) -> list[Callable[[], None]]:
        """The next steps, unless one of them gives rise to others."""
        new = [partial(self._need, each) for each in islice(self._waiting, count)]
        stale = self._agenda.coming(count - len(new))
        return [*new, *(partial(self._run, each) for each in stale)]

    def twin(self) -> Solver:
        """One that gives the same answers from here on, but does not know who has asked before."""
        twin = Solver(self._world, self._earlier, None)
        twin.scout = self.scout
        borrow(twin, self)
        borrow(twin.heap, self.heap)
        borrow(twin.relevance, self.relevance, leaving_out=["_effects"])
        borrow(twin.relevance.changers, self.relevance.changers)
        borrow(twin._agenda, self._agenda)
        borrow(twin._publishing, self._publishing)
        return twin

    def detach(self) -> None:
        """From here on it uses no earlier recording, and records for itself alone."""
        self._earlier, self.memo, self._progress, self.scout = Memo(), Memo(), None, None

    def resume(self, world: World, stale: Iterable[Context]) -> None:
        """Prepares to go on in an edited project. See `drafting`."""
        self._world = self.relevance.world = world
        for context in stale:
            if not world.facts.modules.has_unit(context[0]):
                self.outcomes.pop(context, None)
            elif self._agenda.knows(context):
                self._agenda.make_stale(context)

    def release(self) -> None:
        """Breaks its cycles. Neither an editor nor a scout can wait for the collector."""
        for part in (self.relevance, self):
            vars(part).clear()

    def _is_worth_a_scout(self) -> bool:
        left = len(self._waiting) + len(self._agenda)
        return self.runs >= scouting.RUNS_BEFORE_THE_FORK and left >= scouting.FEWEST_STEPS

    def _schedule_long_shots(self) -> bool:
        while self.relevance.long_shots and not self.relevance.is_sparing:
            self.relevance.heat("word", self.relevance.long_shots.pop())
        return bool(self._waiting or self._agenda)

    def _schedule_entries(self) -> bool:
        """What nothing in the project calls is called from outside, in any state of its object."""
        for unit in self.relevance.entries:
            context = (unit, (), frozen.ENTRY)
            if unit not in self._called and not self._agenda.knows(context):
                self._waiting.append(context)
        return bool(self._waiting)

    def _schedule_confirmations(self) -> bool:
        for (unit, _, _), outcome in self.outcomes.items():
            context = (unit, (), frozen.CONFIRMATION)
            if outcome.is_unconfirmed and not self._agenda.knows(context):
                self._waiting.append(context)
        return bool(self._waiting)

    def _schedule_scripts(self) -> bool:
        if not self.relevance.is_sparing:
            found = scripts.to_be_run(self._world.facts.modules, self.outcomes)
            self._waiting.extend(each for each in found if not self._agenda.knows(each))
        return bool(self._waiting)

    def failures(self) -> dict[Context, str]:
        return {c: each.failure for c, each in self.outcomes.items() if each.failure is not None}

    def final_outcomes(self) -> list[Outcome]:
        outcomes = scripts.without_refuted(self._world.facts, self.outcomes)
        return [outcome for outcome in outcomes if not outcome.is_unconfirmed]

    def _need(self, context: Context) -> None:
        is_moot = context[2] == frozen.GLANCE and context[0] in self._activated
        if not is_moot and not self._agenda.knows(context):
            self._agenda.add(context)
            if len(self._running) < bounds.NESTED_RUNS:
                self._run(context)
            else:
                self._agenda.make_stale(context)

    def _answer(self, question: Question) -> Any:
        topic, subject = question[0], question[1]
        if topic == "field" or topic == "fields":
            if subject not in self._publishing.asked_about:
                self._run_definers(subject, False)
                self._publishing.asked_about.add(subject)
            if topic == "field":
                return self.heap.field(subject, question[2])
            return self.heap.fields(subject)
        if topic == "holds":
            return self.heap.holds(subject)
        if topic == "matters":
            return subject in self._required or self.relevance.is_hot(("unit", subject))
        if topic == "summary":
            return self._summary(subject, question[2])
        if topic == "hot":
            return self.relevance.is_hot(subject)
        if topic == "needs":
            return self._needs.get(subject, ())
        if topic == "is_sparing":
            return self.relevance.is_sparing
        if topic == "labelled_fields":
            return self._publishing.labelled_fields.get(subject, ())
        if topic == "is_a_changer":
            return subject in self.relevance.changers
        if topic == "gives_labels":
            return self.relevance.gives_labels(subject)
        if topic == "is_widespread":
            return self.relevance.is_widespread(subject)
        if subject[0] != "object" and subject not in self._defined_for_shapes:
            self._run_definers(subject, True)
            self._defined_for_shapes.add(subject)
        return self._publishing.shapes(subject, question[2])

    def _summary(self, context: Context, needs: tuple[Path, ...]) -> tuple[Any, ...] | None:
        if not self._agenda.knows(context):
            if context[1] and not self._may_specialise(context):
                return None
            self._needs[context] = needs
            self._need(context)
        elif needs:
            self._extend_needs(context, needs)
        outcome = self.outcomes.get(context)
        if outcome is None:
            return _NO_SUMMARY
        return None if outcome.is_given_up else outcome.summary

    def _extend_needs(self, context: Context, asked: tuple[Path, ...]) -> None:
        """A summary that tracks more inputs still serves its earlier callers."""
        needs = self._needs.get(context, ())
        new = [path for path in asked if path not in needs and path[:1] not in needs]
        if not new:
            return
        count = self._need_revisions[context] = self._need_revisions.get(context, 0) + 1
        paths = [*needs, *new]
        whole = {path[0] for path in paths if len(path) == 1 or count > bounds.NEED_REVISIONS}
        self._needs[context] = tuple(dict.fromkeys([p[:1] if p[0] in whole else p for p in paths]))
        if context in self._running or len(self._running) >= bounds.NESTED_RUNS:
            self._agenda.make_stale(context)
        else:
            self._run(context, tells_readers=self._agenda.is_stale(context))

    def _may_specialise(self, context: Context) -> bool:
        shapes = (shape for _, found in context[1] for shape in found)
        is_callback = any(shape[0] in (FUNCTION, BOUND, SPECIAL, CONSTANT) for shape in shapes)
        generic = (context[0], (), SUMMARY)
        is_callback = is_callback and not self._is_costly(generic)
        key = (context[0], is_callback)
        count = self._specialisations[key] = self._specialisations.get(key, 0) + 1
        return count <= (bounds.CALLBACK_SPECIALISATIONS if is_callback else bounds.SPECIALISATIONS)

    def _run_definers(self, key: Key, wants_shapes: bool) -> None:
        facts = self._world.facts
        kind = key[0]
        if kind == "field" and wants_shapes:
            for name in facts.classes.info(key[1]).stored.get(key[2], ()):
                self._need((f"{split(key[1])[0]}:{name}", (), SUMMARY))
        elif kind == "local":
            self._need((key[1], (), SUMMARY))
        elif kind == "variable" and not facts.is_static(key[1], key[2]):
            self._need((body_of(key[1]), (), SUMMARY))
        elif kind in ("class", "function") or (
            kind == "decorated" and facts.modules.is_decorated(key[1])
        ):
            self._need((body_of(split(key[1])[0]), (), SUMMARY))

    def _run(self, context: Context, tells_readers: bool = True) -> None:
        answers: dict[Question, Any] = {}
        readers = self._agenda.readers

        def oracle(question: Question) -> Any:
            if question in answers:
                return answers[question]
            answer = answers[question] = self._answer(question)
            if question[0] == "summary":
                self._callers.note(question, context)
            else:
                readers[question].append(context)
            return answer

        if (last := self.outcomes.get(context)) and last.is_given_up:
            return
        self._running.add(context)
        self._agenda.note_run(context)
        number = self._run_counts[context] = self._run_counts.get(context, 0) + 1
        outcome = self._as_reported(context, number, oracle)
        outcome = outcome or self._replay(context, oracle, answers)
        if outcome is None:
            self.runs += 1
            asked: dict[Question, Any] = {("outside_spellings",): None}
            outcome = self._analyse(context, oracle, asked)
            self._keep(context, answers, asked, tuple(outcome))
            if self.scout and outcome.failure is None:  # it may be one process's lack of memory
                recording = tuple(answers.items()), asked, tuple(outcome)
                self.scout.share(context, number, recording)
        self._running.remove(context)
        self._take_in(context, outcome, tells_readers)

    def _keep(
        self,
        context: Context,
        answers: dict[Question, Any],
        asked: Iterable[Question],
        outcome: tuple[Any, ...],
    ) -> None:
        if not (self.scout and self.scout.is_this_process):
            self.memo.record(context, answers, asked, outcome)

    def _as_reported(self, context: Context, number: int, oracle: Oracle) -> Outcome | None:
        report = self.scout and self.scout.reported(context, number)
        if not report:
            return None
        for question in report[0]:
            oracle(question)
        return Outcome._make(report[1])

    def _replay(
        self, context: Context, oracle: Oracle, answers: dict[Question, Any]
    ) -> Outcome | None:
        for stored in self._earlier.recordings.get(context, ()):
            pairs, _, outcome = stored
            if answers:
                is_same = all(oracle(question) == expected for question, expected in pairs)
            else:
                is_same = self._is_answered_alike(context, pairs, answers)
            if is_same:
                self.memo.keep(context, stored)
                return Outcome._make(outcome)
        for pairs, asked, outcome in self.scout.recordings(context) if self.scout else ():
            if all(oracle(question) == expected for question, expected in pairs):
                self.runs += 1
                self._keep(context, answers, asked, outcome)
                return Outcome._make(outcome)
        return None

    def _is_answered_alike(
        self, context: Context, pairs: Answers, answers: dict[Question, Any]
    ) -> bool:
        """Asks as the oracle does, but fills `answers` only if they are going to be needed."""
        answer_to, readers = self._answer, self._agenda.readers
        for question, expected in pairs:
            answer = answer_to(question)
            topic = question[0]
            if topic == "summary":
                self._callers.note(question, context)
            elif topic not in _NEVER_TOLD:
                readers[question].append(context)
            if answer is not expected and answer != expected:
                answers.update(takewhile(lambda pair: pair[0] is not question, pairs))  # noqa: B023
                answers[question] = answer
                return False
        return True

    def _analyse(self, context: Context, oracle: Oracle, asked: dict[Question, Any]) -> Outcome:
        running = set(self._running)
        try:
            return attempts.analyse(self._world, oracle, context, asked)
        except TooCostly:
            if context[1]:
                self._running = running
                return Outcome(_NO_SUMMARY, is_given_up=True)
            cause = "it is past the bound on work for one function"
        except RecursionError:
            cause = "it is nested too deeply"
        except Exception as error:  # one function's trouble must not hide the others' findings
            if os.environ.get("FLOWLINT_TRACEBACK"):
                raise
            cause = f"of an internal error ({type(error).__name__}: {error})"
        self._running = running
        return Outcome(tuple(_guessed_summary(self._world, context[0])), failure=cause)

    def _take_in(self, context: Context, outcome: Outcome, tells_readers: bool) -> None:
        earlier = self._summaries.get(context)
        last = self.outcomes.get(context)
        self.outcomes[context] = outcome
        summary = self._summaries[context] = Summary._make(outcome.summary)
        unit = context[0]
        self._effort += outcome.effort
        if self._is_past_effort() and not self._world.rules.policy.thorough:
            self.relevance.is_sparing = self._agenda.is_sparing = True
        if context[2] == frozen.GLANCE and (outcome.callees or outcome.failure):
            self.activate(unit)
        if context[2] in (frozen.CONFIRMATION, frozen.WHOLE_SCRIPT, frozen.GLANCE):
            return
        self._called.update([callee for callee in outcome.callees if callee != unit])
        if summary != earlier:
            if not tells_readers:
                self._callers.start_afresh(context)
            elif self._agenda.is_read(("summary", context)):
                before = last.summary if last else _NO_SUMMARY
                self._callers.tell(
                    context, outcome.summary, before, self._answer(("matters", unit))
                )
            is_plain = not context[1] and not context[2] and not unit.endswith(":<module>")
            if is_plain and not self.relevance.gives_labels(unit):
                offer = self.memo.derived(offer_of, outcome.summary, self.relevance.is_sparing)
                self.relevance.note_offer(unit, offer)
        for key, record in outcome.published:
            self._publishing.publish(key, record)
        for required in outcome.required:
            if required not in self._required:
                self._agenda.make_stale(context)
                self._required.add(required)
                self._agenda.tell(("matters", required), DETAIL, self._keepers_of(required))
                self._agenda.catch_up((required, (), SUMMARY))
        for word in outcome.wanted:
            self.relevance.want(word)

    def _keepers_of(self, skipped: str) -> Callable[[Context], bool]:
        """The runs that gave out what a call of it stood for. The others had no use for it."""
        return lambda each: each not in self.outcomes or skipped in self.outcomes[each].skipped

    def _is_past_effort(self) -> bool:
        """Or certain enough to get there, going by the share of the functions still to be run."""
        if self._effort <= bounds.EFFORT // bounds.EARLIEST_FORECAST:
            return self._effort > bounds.EFFORT
        waiting = len(self._waiting)
        begun = max(len(self._activated) - waiting, bounds.SMALLEST_SAMPLE)
        return self._effort * (begun + waiting) > bounds.EFFORT * begun

    def _announce(self, thing: Thing, is_source: bool) -> None:
        weight = NEWS if is_source else DETAIL
        self._agenda.tell(("hot", thing), weight)
        if thing[0] == "changer":
            self._agenda.tell(("is_a_changer", thing[1]), NEWS)
            self._agenda.catch_up((thing[1], (), SUMMARY))
        elif thing[0] == "unit":
            self._agenda.tell(("matters", thing[1]), weight)
            if is_source:
                self._agenda.tell(("gives_labels", thing[1]), NEWS)

    def _has_labels(self, context: Context) -> bool:
        summary = self._summaries.get(context)
        if summary is None or self._needs.get(context) or context[0] in self._required:
            return True
        is_shaping = context[0].endswith(ir.MODULE_UNIT) or context[0] in self.relevance.changers
        return summary.touches_ports or is_shaping

    def _is_costly(self, context: Context) -> bool:
        summary = self._summaries.get(context)
        if summary is None:
            return False
        return summary.is_costly or (
            self.relevance.is_sparing and summary.foreign_cost > bounds.FAR
        )


def _guessed_summary(world: World, unit: str) -> Summary:
    """A function that could not be run passes on whatever it is given."""
    parameters = world.facts.modules.unit(unit).parameters
    labels = tuple(((each.name, DEEP), 0, False, ()) for each in parameters)
    return Summary(result=(labels, ((OPAQUE, None, FRESH, 0, False),)))
