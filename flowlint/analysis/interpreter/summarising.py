"""Runs one function and sums up what it does."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import Frozen, Label, Outcome, Reference, Summary
from flowlint.analysis.domain.values import (
    CELL,
    CONDITION,
    CONTENT,
    FRESH,
    INPUT,
    INSTANCE,
    NOTHING,
    OPAQUE,
    RETURNED,
    VALUE,
    Field,
    Obj,
    Path,
    Value,
    derived,
    join,
    mix,
    unknown,
)
from flowlint.analysis.interpreter import (
    arranging,
    binding,
    classes,
    closures,
    doubts,
    exceptions,
    following,
    freezing,
    generators,
    heap,
    holdings,
    merging,
    ports,
    shared,
    verdicts,
)
from flowlint.analysis.interpreter.run import Run

Effect = tuple[Reference, Any, Frozen]


def outcome_of(run: Run) -> Outcome:
    frame = run.root
    callee, variables = binding.inputs(run)
    own = next(iter(variables.values()), NOTHING) if frame.function.takes_self else NOTHING
    if frame.function.unit.is_generator:
        frame.generator = generators.new_generator(run, 0)
    binding.enter(run, frame, callee, variables)
    parameters = dict(variables)
    following.run_body(run, frame.returns)
    shown = () if frame.generator else verdicts.on_parameters(run, frame.returns, parameters)
    result, raised, raise_condition = _finish(run)
    many = bounds.MANY_CALLEES_WHEN_SPARING if run.is_sparing else bounds.MANY_CALLEES
    if run.is_costly and not run.precise and len(run.callees) >= many:
        run.detail = bounds.COARSE
    is_specialised = bool(run.context[1])
    findings = tuple([(*key[:4], trace) for key, trace in run.findings.items()])
    freezer = freezing.SummaryFreezer(run)
    is_module = frame.function.unit.role == "module"
    frozen_result, frozen_raised = freezer.value(result), freezer.value(raised)
    effects = (
        () if is_module else (*_effects_on_inputs(run, freezer), *_shared_effects(run, freezer))
    )
    summary = Summary(
        result=frozen_result,
        returns=bool(frame.returns) or frame.generator is not None or not raised.refs,
        raised=frozen_raised,
        raise_condition=freezing.labels_of(run, raise_condition),
        fail_condition=freezing.labels_of(run, run.fail_condition),
        objects=freezer.objects(),
        effects=effects,
        hits=_hits(run),
        open=_open_paths(run),
        findings=findings if is_specialised else (),
        shown=shown,
        shared_writes=_shared_writes(run),
        cost=run.operations + run.callee_cost,
        foreign_cost=run.foreign_cost,
        touches_ports=run.touches_ports,
        offers_labels=run.offers_labels,
        is_rough=run.is_rough,
    )
    return Outcome(
        tuple(summary),
        () if is_specialised else findings,
        _published(run, own),
        tuple(run.wanted),
        tuple(run.callees),
        tuple(run.required),
        tuple(run.outliving),
        (),
        run.operations if run.foreign_cost > bounds.FAR else 0,
    )


def _finish(run: Run) -> tuple[Value, Value, Value]:
    """Sets the state to one that covers every way out. Gives the result, the exception and what
    decides whether that is raised.
    """
    frame = run.root
    ends = []
    result, raised, raise_condition = NOTHING, run.raised, run.raise_condition
    if frame.returns:
        state, result = merging.meet(run, frame.returns)
        ends.append((state, NOTHING))
    if run.catcher.thrown:
        state, thrown = run.catcher.thrown[None]
        raised, raise_condition = join(raised, thrown), mix(raise_condition, state.condition)
        ends.append((state, NOTHING))
    for state, _ in run.abandoned:
        state.variables = {}
    final = merging.meet_states(run, [*ends, *frame.pauses, *run.abandoned])
    run.state = final or run.state
    run.state.condition = NOTHING
    if frame.generator is not None:
        if frame.generator not in run.state.heap:
            heap.initialise(run, frame.generator, {})
        heap.write(run, frame.generator, RETURNED, result)
        arranging.forget_length(run, frame.generator)
        result = Value(0, (frame.generator,))
    generators.settle(run)
    closures.call_leftovers(run)
    shared.flush(run)
    return result, exceptions.flattened(run, raised), raise_condition


def _effects_on_inputs(run: Run, freezer: freezing.SummaryFreezer) -> list[Effect]:
    changes = [
        (obj, field, value)
        for obj, record in run.state.heap.items()
        if obj.home == INPUT
        for field, value in record.items()
        if obj.children is None or obj.children.get(field) is not value
    ]
    changes = _informative(run, changes)
    changes.sort(key=lambda change: len(change[0].key))
    room = run.detail.effects + min(sum(len(each[0].key) == 1 for each in changes), bounds.KEYS)
    effects: list[Effect] = [
        (_written(run, obj.key, field), field, freezer.value(value))
        for obj, field, value in changes[:room]
    ]
    merged: dict[Any, Value] = {}
    for obj, _, value in changes[room:]:
        path = obj.key[:2]
        merged[path] = mix(merged.get(path, NOTHING), holdings.deep(run, value))
    for path, labels in merged.items():
        held = freezer.value(derived(holdings.smeared(run, labels)))
        effects.append((_written(run, path, CONTENT), CONTENT, held))
    return effects


def _written(run: Run, path: Path, field: Field) -> Reference:
    """Its `what` lists the ports that the write has been checked against."""
    checked = ports.known_on_the_way(run, (*path, field)) if run.known_places else ()
    return (OPAQUE, checked or None, INPUT, path, False)


def _informative(run: Run, changes: list[tuple[Obj, Any, Value]]) -> list[tuple[Obj, Any, Value]]:
    """Of the writes that neither move nor clear a label, all that remains is that they happened."""
    kept = []
    changed: dict[Obj, None] = {}
    for obj, field, value in changes:
        if run.detail is bounds.COARSE:
            is_kept = bool(holdings.deep(run, value).bits)
        else:
            is_kept = (
                bool(obj.bit)
                or (*obj.key, field) in run.needs
                or freezing.is_informative(run, value)
            )
        if is_kept:
            kept.append((obj, field, value))
        elif len(obj.key) == 1 or run.detail is bounds.FINE:
            changed[obj] = None
    return [*kept, *((obj, CONTENT, unknown()) for obj in changed)]


def _shared_effects(run: Run, freezer: freezing.SummaryFreezer) -> list[Effect]:
    """The writes that depend on the caller. The others are published and need no repeating."""
    effects: list[Effect] = []
    merged: dict[Obj, Value] = {}
    for (obj, field), value in run.shared_log.items():
        labels = holdings.deep(run, value)
        is_input = any(ref.home == INPUT for ref in holdings.within(run, value))
        if run.detail is bounds.COARSE and obj.key[0] in ("object", "part"):
            continue
        if not (
            is_input
            or (CONDITION,) in run.needs
            or labels.bits & ~run.atoms.ports & ~run.atoms.smeared
        ):
            continue
        if len(effects) < run.detail.shared_effects:
            effects.append((freezing.fixed_reference(obj), field, freezer.value(value)))
        else:
            merged[obj] = mix(merged.get(obj, NOTHING), labels)
    for obj, labels in merged.items():
        field = VALUE if obj.kind == CELL else CONTENT
        held = derived(labels if obj.kind == CELL else doubts.gathered(run, labels))
        effects.append((freezing.fixed_reference(obj), field, freezer.value(held)))
    return effects


def _shared_writes(run: Run) -> tuple[Any, ...] | None:
    if run.shared_writes is None:
        return None
    keys = {**run.shared_writes, **{obj.key: None for obj, _ in run.shared_log}}
    return tuple(keys) if len(keys) <= bounds.SHARED_WRITES else None


def _hits(run: Run) -> tuple[tuple[Label, str, Any], ...]:
    """Past the bound, a port's further writes share a trace with its first."""
    groups: dict[tuple[str, Any, Any], list[Label]] = {}
    ends: dict[str, list[Any]] = {}
    for (origin, marks, implicit, port, anchor, end), trace in run.hits.items():
        known = ends.setdefault(port, [])
        if end not in known and len(known) < run.detail.ends:
            known.append(end)
        group = (port, anchor, end if end in known else known[0])
        label = (origin, freezing.with_reading(run, origin, marks), implicit, trace)
        groups.setdefault(group, []).append(label)
    return tuple(
        [
            (label, port, anchor)
            for (port, anchor, _), labels in groups.items()
            for label in freezing.without_covered(labels, run.detail.paths, run.rules.heeds_doubt)
        ]
    )


def _open_paths(run: Run) -> tuple[tuple[Any, str, Any], ...]:
    found = list(run.open)
    if len(found) > run.detail.open_paths:
        last_parts = run.rules.last_parts
        found.sort(
            key=lambda each: (
                each[1] == frozen.AS_SLOT,
                each[1] != frozen.CALLED and each[1] not in last_parts,
                len(each[0]),
            )
        )
    return tuple(found[: run.detail.open_paths])


def _published(run: Run, own: Value) -> tuple[Any, ...]:
    publisher = freezing.Publisher(run)
    for (obj, field), value in run.shared_log.items():
        publisher.add(obj.key, field, value)
    owner = run.root.function.owner
    if owner is not None and not run.context[1] and run.root.function.unit.role == "method":
        for obj in own.refs:
            _publish_fields(run, publisher, obj, owner, labelled_only=False)
    if run.atoms.ports:
        # A library may call any method of an instance whose class extends one of its own.
        for obj in list(run.state.heap):
            is_made = obj.kind == INSTANCE and obj.home == FRESH
            bases = run.cls(obj.what).facts.outside_bases if is_made else ()
            if bases and not any(map(classes.is_exception, bases)):
                _publish_fields(run, publisher, obj, obj.what, labelled_only=True)
    is_general = not run.context[1] and run.root.function.unit.role != "module"
    return (*publisher.records(), *(closures.shapes_left(run) if is_general else ()))


def _publish_fields(
    run: Run, publisher: freezing.Publisher, obj: Obj, cls: str, labelled_only: bool
) -> None:
    for field, value in run.state.heap.get(obj, {}).items():
        if type(field) is not str or field[:1] == "[" or field == "args":
            continue
        is_labelled = run.atoms.ports and holdings.deep(run, value).bits & run.atoms.ports
        if is_labelled and not is_labelled & ~ports.given_by_reading(run, cls, field):
            continue
        has_shape = any(ref.kind > OPAQUE or ref.views for ref in value.refs)
        if is_labelled or (has_shape and not labelled_only):
            publisher.add(("field", cls, field), VALUE, value)
