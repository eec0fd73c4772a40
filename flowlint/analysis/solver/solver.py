"""The fixed point over all the functions that matter."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import Context, Key, Outcome, Summary
from flowlint.analysis.domain.values import BOUND, DEEP, FRESH, FUNCTION, OPAQUE, SPECIAL, Path
from flowlint.analysis.interpreter import summarising
from flowlint.analysis.interpreter.run import TooCostly
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.facts import Question
from flowlint.analysis.project.modules import body_of, split
from flowlint.analysis.solver.memo import Memo, Recording
from flowlint.analysis.solver.relevance import Relevance, Thing
from flowlint.analysis.solver.shared_heap import SharedHeap
from flowlint.source import ir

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
        self.relevance = Relevance(world, self.heap, self.activate, self._announce)
        self.outcomes: dict[Context, Outcome] = {}
        self.memo = Memo()
        self.runs = self.replays = 0
        self._world = world
        self._earlier = earlier
        self._changed_facts = changed_facts
        self._progress = progress
        self._numbers: dict[Context, int] = {}  # in the order in which they were first needed
        self._contexts: list[Context] = []
        self._claims: dict[Context, tuple[set[Any], set[Any]]] = {}
        self._revisions: dict[Context, int] = {}
        self._specialisations: dict[tuple[str, bool], int] = {}
        self._readers: dict[Any, dict[Context, None]] = {}
        self._shapes: dict[Key, dict[Any, Any]] = {}
        self._activated: set[str] = set()
        self._waiting: deque[Context] = deque()
        self._stale: list[int] = []  # a heap, from which the latest context comes first
        self._is_stale: set[Context] = set()
        self._called: set[str] = set()
        self._required: set[str] = set()
        self._needs: dict[Context, tuple[Path, ...]] = {}
        self._need_revisions: dict[Context, int] = {}
        self._quiet_runs: dict[Context, int] = {}
        self._missed_changes: set[Context] = set()
        self._running: set[Context] = set()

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
        if len(self._running) < bounds.NESTED_RUNS:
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
                self._needs[subject] = question[2]
                self._need(subject)
            elif question[2]:
                self._extend_needs(subject, question[2])
            outcome = self.outcomes.get(subject)
            return _NO_SUMMARY if outcome is None else outcome.summary
        if topic == "matters":
            return subject in self._required or self.relevance.is_hot(("unit", subject))
        if topic == "hot":
            return self.relevance.is_hot(subject)
        if topic == "needs":
            return self._needs.get(subject, ())
        if topic == "holds":
            return self.heap.holds(subject)
        self._run_definers(subject, topic == "shapes")
        if topic == "record":
            return self.heap.record(subject)
        shapes = self._shapes.setdefault(subject, {})
        if question[2] not in shapes:
            shapes[question[2]] = self.heap.shapes(subject, question[2])
        return shapes[question[2]]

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
            self._make_stale(context)
        else:
            self._run(context, tells_readers=context in self._is_stale)

    def _announce(self, thing: Thing) -> None:
        self._tell(("hot", thing))
        if thing[0] == "unit":
            self._tell(("matters", thing[1]))
        elif thing[0] == "shared":
            self._tell(("record", thing[1]), is_news=False)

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

    def _run(self, context: Context, tells_readers: bool = True) -> None:
        answers: dict[Question, Any] = {}
        readers = self._readers

        def oracle(question: Question) -> Any:
            if question in answers:
                return answers[question]
            answer = answers[question] = self._answer(question)
            subject = question[:2] if question[0] == "summary" else question
            if subject in readers:
                readers[subject][context] = None
            else:
                readers[subject] = {context: None}
            return answer

        self._running.add(context)
        self._missed_changes.discard(context)
        outcome = self._replay(context, oracle)
        if outcome is None:
            self.runs += 1
            asked: dict[Question, Any] = {("outside_spellings",): None}
            outcome = self._analyse(context, oracle, asked)
            self.memo.record(context, answers, asked, tuple(outcome))
        self._running.remove(context)
        self._take_in(context, outcome, tells_readers)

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
        running = set(self._running)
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
        self._running = running
        return Outcome(tuple(_guessed_summary(self._world, context[0])), failure=cause)

    def _take_in(self, context: Context, outcome: Outcome, tells_readers: bool) -> None:
        earlier = self.outcomes.get(context)
        self.outcomes[context] = outcome
        unit = context[0]
        self._called.update(callee for callee in outcome.callees if callee != unit)
        if earlier is None or earlier.summary != outcome.summary:
            summary = Summary._make(outcome.summary)
            readers = self._readers.get(("summary", context))
            if not tells_readers:
                self._claims.pop(context, None)
            elif readers:
                of_labels, of_shapes = self._says_more(context, summary, earlier)
                if of_labels or of_shapes:
                    is_news = of_labels or unit in self._required
                    self._tell(
                        ("summary", context), is_news or self.relevance.is_hot(("unit", unit))
                    )
            if not context[1] and not context[2]:
                self.relevance.note_summary(unit, summary)
        for key, record in outcome.published:
            self._publish(key, record)
        for required in outcome.required:
            if required not in self._required:
                self._required.add(required)
                self._tell(("matters", required))
                self._engage(required)
        for word in outcome.wanted:
            self.relevance.want(word)

    def _says_more(self, context: Context, summary: Summary, earlier: Outcome | None) -> list[bool]:
        known = self._claims.get(context)
        if known is None:
            previous = Summary() if earlier is None else Summary._make(earlier.summary)
            known = self._claims[context] = frozen.claims(previous)
        revisions = self._revisions.get(context, 0)
        limits = (bounds.REVISIONS, bounds.REVISIONS_OF_SHAPE)
        says_more = []
        for old, new, limit in zip(known, frozen.claims(summary), limits, strict=True):
            says_more.append(revisions < limit and not old.issuperset(new))
            old |= new
        self._revisions[context] = revisions + any(says_more)
        return says_more

    def _publish(self, key: Key, record: frozen.Record) -> None:
        changes = self.heap.publish(key, record)
        if not changes.has_changed:
            return
        is_variable = key[0] not in ("object", "part")
        if changes.has_labels or changes.references or is_variable:
            is_news = changes.has_labels or key[0] == "decorated"
            self._tell(("record", key), is_news or self.relevance.is_hot(("shared", key)))
        for each in (key, *self.heap.holders(key)) if changes.references else ():
            for field, old in self._shapes.get(each, {}).items():
                new = self._shapes[each][field] = self.heap.shapes(each, field)
                if new != old:
                    self._tell(("shapes", each, field), is_news=False)
        if key[0] == "decorated":
            self.activate(key[1])
        elif key[0] != "field":
            self.relevance.note_stored(key, changes.references)
        for each in changes.relabelled:
            self._tell(("holds", each))
            self.relevance.heat("shared", each)

    def _tell(self, question: Question, is_news: bool = True) -> None:
        """Has the readers run again. A change that brings no label, and nothing hot, is no news:
        it matters only to runs that have labels of their own, and only a few times to each.
        """
        readers = self._readers.get(question, {})
        for reader in list(readers):
            if reader in self._is_stale:
                continue
            if not is_news:
                count = self._quiet_runs.get(reader, 0)
                if count >= bounds.QUIET_RUNS or not self._is_engaged(reader):
                    self._missed_changes.add(reader)
                    continue
                self._quiet_runs[reader] = count + 1
            del readers[reader]
            self._make_stale(reader)

    def _engage(self, unit: str) -> None:
        """Its result now counts, so it has to catch up with the changes that it was not told of."""
        if (unit, (), False) in self._missed_changes:
            self._make_stale((unit, (), False))

    def _is_engaged(self, context: Context) -> bool:
        outcome = self.outcomes.get(context)
        if outcome is None or self._needs.get(context) or context[0] in self._required:
            return True
        return Summary._make(outcome.summary).touches_ports or context[0].endswith(ir.MODULE_UNIT)


_RAISE_ERRORS = bool(__import__("os").environ.get("FLOWLINT_DEBUG"))


def _guessed_summary(world: World, unit: str) -> Summary:
    """A function that could not be run passes on whatever it is given."""
    parameters = world.facts.modules.unit(unit).parameters
    labels = tuple(((each.name, DEEP), 0, False, ()) for each in parameters)
    return Summary(result=(labels, ((OPAQUE, None, FRESH, 0, False),)))
