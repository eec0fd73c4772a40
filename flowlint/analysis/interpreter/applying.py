"""Applies a function's summary at a call."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.frozen import Frozen, Label, Reference, Summary
from flowlint.analysis.domain.values import (
    ADDITIVE,
    ANY,
    ANY_ATTRIBUTE,
    CLASS,
    CLOSURE,
    CONDITION,
    CONTAINERS,
    CONTENT,
    CURSOR,
    DEEP,
    EACH,
    EXTENDED,
    FRESH,
    FUNCTION,
    INPUT,
    ITERATOR,
    LENGTH,
    LIST,
    NOTHING,
    OUTSIDE,
    OVERWRITTEN,
    SHARED,
    SOME_ATTRIBUTE,
    SOME_ITEM,
    SOME_KEY,
    Field,
    Obj,
    Path,
    Step,
    Value,
    derived,
    join,
    mix,
    noted,
    present,
    union,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    attributes,
    declassifying,
    demand,
    doubts,
    exceptions,
    following,
    heap,
    holdings,
    items,
    iteration,
    keying,
    operators,
    reaching,
    shared,
    specialising,
    truth,
    verdicts,
)
from flowlint.analysis.interpreter.run import Run, TooCostly, Unreachable
from flowlint.analysis.interpreter.world import FunctionInfo
from flowlint.analysis.rules.clearing import PICKED

_DEEPEST_NESTING = 3  # working out an input can call a property, which has inputs of its own


class Application:
    """Translates what a summary says about its inputs into the caller's values."""

    def __init__(
        self, run: Run, function: FunctionInfo, callee: Value, given: dict[str, Value], site: int
    ) -> None:
        self.run = run
        self.function = function
        self.site = site
        self.given = given
        self.roots = {**given, CLOSURE: callee, CONDITION: run.state.condition}
        self.resolved: dict[Path, Value] = {}
        self.marked: dict[tuple[Path, int], Value] = {}
        self.made: dict[Reference, Obj] = {}
        self.joined: dict[tuple[Reference, ...], tuple[Obj, ...]] = {}
        self.records: dict[Reference, Any] = {}
        self.through = (traces.THROUGH, function.id, 0, function.title)

    def at(self, path: Path) -> Value:
        value = self.resolved.get(path)
        if value is None:
            if len(path) == 1:
                value = self.roots.get(path[0], NOTHING)
            else:
                base = self.at(path[:-1])
                self.run.resolving += 1
                try:
                    value = holdings.bounded(self.run, self._step(base, path[-1]))
                finally:
                    self.run.resolving -= 1
            self.resolved[path] = value
        return value

    def _step(self, base: Value, field: Field) -> Value:
        run, site = self.run, self.site
        if field == DEEP or run.nesting > _DEEPEST_NESTING:
            return holdings.deep(run, base)
        if not base.refs:
            return base
        if type(field) is tuple:
            if type(field[0]) is int:
                return iteration.item_at(run, base, field[0], site)
            return items.load_item(run, base, keying.value_of(run, field[0]), site)
        if field[:1] != "[":
            return present(attributes.look_up(run, base, field, site))
        return self._special_step(base, field)

    def _special_step(self, base: Value, field: str) -> Value:
        run, site = self.run, self.site
        if field == EACH:
            return iteration.elements(run, base, site).each
        if field == SOME_ITEM:
            return items.load_item(run, base, unknown(), site)
        if field == LENGTH:
            labels = truth.test(run, base, site)[1]
            for obj in heap.objects(base):  # its truth may be certain where its length is not
                if obj.kind in CONTAINERS:
                    labels = mix(labels, heap.read(run, obj, LENGTH))
            return derived(labels)
        if field == SOME_ATTRIBUTE:
            return attributes.all_attributes(run, base, site)
        if field == SOME_KEY:
            keys = NOTHING
            for obj in heap.objects(base):
                keys = join(keys, iteration.keys_of(run, obj))
            return mix(keys, heap.labels_of_reference(base))
        return declassifying.narrowed(run, heap.load(run, base, field), run.state.shown)

    def label(self, label: Label) -> Value:
        origin, marks, implicit, _ = label
        if type(origin) is str:
            return shared.port_label(self.run, label)
        value = self.at(origin)
        if marks and value.bits:
            if (origin, marks) not in self.marked:
                self.marked[origin, marks] = declassifying.marked(self.run, value, marks)
            value = self.marked[origin, marks]
        return self.run.controlling(value) if implicit else value

    def labels(self, labels: tuple[Label, ...]) -> Value:
        if not labels:
            return NOTHING
        passed = own = NOTHING
        for label in labels:
            if type(label[0]) is str:
                own = mix(own, self.label(label))
            else:
                passed = mix(passed, self.label(label))
        return mix(noted(passed, self.through), own)

    def value(self, stored: Frozen) -> Value:
        labels = self.labels(stored[0])
        refs = self.joined.get(stored[1])
        if refs is None:
            refs = ()
            for reference in stored[1]:
                refs = union(refs, self.objects(reference))
            self.joined[stored[1]] = refs
        if not refs and stored[1]:
            return heap.opaque(self.run, labels, self.site, "missing")
        return holdings.bounded(self.run, Value(labels.bits, refs, None, labels))

    def objects(self, reference: Reference) -> tuple[Obj, ...]:
        kind, what, home, key, many = reference
        if home == INPUT:
            found = self.at(key)
            if key[-1] != DEEP:
                return found.refs
            return (*heap.objects(found), *unknown().refs)
        if home != FRESH:
            return (shared.object_for(self.run, reference),)
        obj = self.made.get(reference)
        if obj is None:
            run = self.run
            tag = (self.function.id, key)
            obj = self.made[reference] = heap.object_at(run, kind, what, self.site, tag)
            obj.many |= many
            record = {field: self.value(held) for field, held in self.records.get(reference, ())}
            heap.initialise(run, obj, record if record or kind > OUTSIDE else None)
        return (obj,)

    def has_aliases(self, summary: Summary) -> bool:
        """Whether an object that the callee writes to is also at another of its paths."""
        written = [reference[3] for reference, _, _ in summary.effects if reference[2] == INPUT]
        targets = {ref: path for path in written for ref in heap.objects(self.at(path))}
        return any(
            targets.get(ref, path) != path and path[-1] != DEEP and targets[ref][-1] != DEEP
            for path, value in self.resolved.items()
            for ref in value.refs
        )


def apply(
    run: Run,
    function: FunctionInfo,
    callee: Value,
    given: dict[str, Value],
    needs: tuple[Path, ...],
    site: int,
) -> Value:
    if run.written:
        shared.flush(run)
    run.operations += 2
    if run.context[1] and run.searched > bounds.SEARCHES_WHEN_SPECIALISED:
        raise TooCostly
    application = Application(run, function, callee, given, site)
    run.nesting += 1
    try:
        summary, guessed = specialising.summary_for(run, application, needs)
        run.add_cost(function, summary.cost, summary.foreign_cost)
        run.operations += (
            len(summary.effects) + len(summary.hits) + len(summary.objects)
        ) * run.precise
        run.touches_ports |= summary.touches_ports
        run.is_rough |= summary.is_rough
        for source, target, implicit, where, trace in summary.findings:
            run.findings.setdefault((source, target, implicit, where, trace[-1][1:3]), trace)
        application.records = dict(summary.objects)
        if run.catcher.outer is not None or summary.fail_condition:
            exceptions.may_fail(run, "Exception", application.labels(summary.fail_condition), site)
        result, raised, deciding = _take_effect(application, summary, is_weak=False)
    finally:
        run.nesting -= 1
    if run.precise:
        run.operations += len(application.resolved) // 2
        if run.operations > run.limit:
            raise TooCostly
    if summary.shared_writes != ():
        shared.note_writes_elsewhere(run, summary.shared_writes)
    if summary.effects:
        exceptions.may_stumble(run, site)
    if summary.raised[1]:
        run.state.condition = mix(run.state.condition, deciding)
        exceptions.pass_on(run, noted(raised, run.step(traces.RAISE, site)), summary.returns)
    if not summary.returns:
        raise Unreachable
    if summary.shown:
        result = verdicts.after_call(run, summary.shown, given, result)
    return noted(mix(result, guessed), run.step(traces.RETURN, site, function.title))


def apply_to_ports(
    run: Run, function: FunctionInfo, callee: Value, given: dict[str, Value], site: int
) -> None:
    """Only what the call does to ports."""
    needs = demand.needs_of(run, function, callee, given)
    application = Application(run, function, callee, given, site)
    run.nesting += 1
    try:
        _reach_ports(application, specialising.summary_for(run, application, needs)[0])
    finally:
        run.nesting -= 1


def _take_effect(
    application: Application, summary: Summary, is_weak: bool
) -> tuple[Value, Value, Value]:
    run = application.run
    result = application.value(summary.result)
    raised = application.value(summary.raised) if summary.raised[1] else NOTHING
    deciding = application.labels(summary.raise_condition)
    effects = [
        (reference, application.objects(reference), field, application.value(stored))
        for reference, field, stored in summary.effects
    ]
    if summary.hits:
        _reach_ports(application, summary)
    may_alias = bool(effects) and run.atoms.any and not is_weak and not summary.is_costly
    again = may_alias and application.has_aliases(summary)
    for reference, refs, field, value in effects:
        if reference[2] == SHARED:
            _write_shared(run, refs[0], field, value)
        else:
            run.has_stored_a_label |= bool(value.bits & run.atoms.ports)
            target = with_refs(application.at(reference[3]), refs)
            if reference[3][-1] == DEEP:
                field, value = CONTENT, holdings.smeared(run, holdings.deep(run, value))
            elif summary.is_costly and any(ref.home == SHARED for ref in refs):
                value = derived(holdings.smeared(run, holdings.deep(run, value)))
            outer, run.written_by_callee = run.written_by_callee, reference[1] or ()
            try:
                _write(run, target, field, value, application.site, is_weak or again)
            finally:
                run.written_by_callee = outer
    if effects and application.function.rest_keywords and run.rules.heeds_doubt:
        _set_keywords_as_attributes(application, summary)
    if not again:
        return result, raised, deciding
    # The summary took the paths for separate objects, so each may show the other's writes.
    application.resolved.clear()
    application.marked.clear()
    application.made.clear()
    application.joined.clear()
    return _take_effect(application, summary, is_weak=True)


def _set_keywords_as_attributes(application: Application, summary: Summary) -> None:
    """A summary says only that `**options` become attributes. Each most likely keeps its name."""
    run, rest = application.run, application.function.rest_keywords
    for reference, field, (labels, _) in summary.effects:
        is_from_keywords = any(type(label[0]) is tuple and label[0][0] == rest for label in labels)
        if field == ANY_ATTRIBUTE and reference[2] == INPUT and is_from_keywords:
            for obj in heap.objects(application.at((rest,))):
                for key, held in run.state.heap.get(obj, {}).items():
                    if type(key) is tuple and holdings.deep(run, held).bits:
                        target = application.at(reference[3])
                        _write(run, target, key[0], held, application.site, is_weak=True)


def _reach_ports(application: Application, summary: Summary) -> None:
    run, site = application.run, application.site
    passed = run.step(traces.PASS, site, application.function.title)
    for label, port, anchor in summary.hits:
        labels = application.label(label)
        if label[0] == (CONDITION,):
            reaching.reach_by_condition(run, port, (passed, *label[3]))
            labels = noted(labels, passed)
        elif labels.bits and label[0][0] != CLOSURE:
            holder = application.at(label[0][:1])
            if not holder.bits or (labels.bits & run.atoms.ports and not holder.bits & labels.bits):
                if following.only_carries(application.function, label[0][0], holder):
                    labels = noted(labels, run.step(traces.CARRY, -1))
                labels = noted(labels, passed)  # it is inside an object, whose passing left no step
            elif labels.bits & ~holder.bits & ~run.atoms.ports:
                labels = noted(labels, passed)  # and so are the parts of an input
        if labels.bits & run.atoms.smeared and any(step[0] == traces.GUESS for step in label[3]):
            labels = doubts.where_smeared(run, labels)
        reaching.reach(run, port, labels, label[3], site, anchor)
        if label[1] & PICKED and label[0][-1] == DEEP and run.atoms.gathered & run.atoms.ports:
            _note_lead(application, label, port, passed)


def _note_lead(application: Application, label: Label, port: str, passed: Step) -> None:
    """The summary does not say which field of a new record gets there, but its code does."""
    run, (path, marks, _, tail) = application.run, label
    if not any(ref.home == FRESH for ref in application.at(path[:1]).refs):
        return
    held = application.at(path)
    bits = held.bits & run.atoms.gathered & run.atoms.ports & ~run.atoms.smeared
    labels = declassifying.marked(run, Value(bits, (), passed, held), marks & ~PICKED)
    reaching.reach(run, port, labels, tail, application.site, into=run.leads)


def _write_shared(run: Run, obj: Obj, field: Field, value: Value) -> None:
    if field == LENGTH:
        value = derived(value)
    if field == OVERWRITTEN and any(ref.kind in (FUNCTION, CLASS) for ref in value.refs):
        run.has_lost_a_key = True
    if field in (OVERWRITTEN, ANY_ATTRIBUTE):
        value = doubts.gathered(run, value)
    value = mix(value, run.state.condition)
    heap.add(run, obj, field, value)
    shared.log(run, obj, field, value)


def _write(run: Run, target: Value, field: Field, value: Value, site: int, is_weak: bool) -> None:
    if field == CONTENT:
        value = derived(holdings.deep(run, value))
        for obj in heap.objects(target):
            if obj.kind in CONTAINERS:
                arranging.shorten(run, obj, NOTHING)
    if field == ANY:
        arranging.append(run, target, value, site, NOTHING)
    elif field == EXTENDED:
        if any(ref.kind == LIST or ref.home == INPUT for ref in target.refs):
            operators.in_place(run, "add", target, value, site)
    elif field == OVERWRITTEN:
        run.has_lost_a_key |= any(ref.kind in (FUNCTION, CLASS) for ref in value.refs)
        items.put(run, target, unknown(), value, site)
    elif type(field) is tuple:
        key = keying.value_of(run, field[0])
        if is_weak:
            value = join(value, items.look_up(run, target, key, site))
        if value is present(value):
            items.store_item(run, target, key, value, site)
        else:
            items.put(run, target, key, value, site)
    elif field in (LENGTH, CURSOR):
        for obj in heap.objects(target):
            if field == LENGTH:
                arranging.shorten(run, obj, heap.chosen(run, target, value))
            elif obj.kind == ITERATOR or obj.home == INPUT:
                heap.write(run, obj, CURSOR, derived(mix(value, heap.read(run, obj, CURSOR))))
            elif run.implicit:
                heap.add(run, obj, CONTENT, derived(mix(value, run.state.condition)))
    else:
        if is_weak and field not in ADDITIVE:
            value = join(value, heap.load(run, target, field))
        heap.store(run, target, field, value, site)
