"""The labels of all that a value holds, and how they are kept when objects are merged."""

from __future__ import annotations

from collections.abc import Iterable

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    BOUND,
    CAUSE,
    CLASS,
    CONTEXT,
    DEEP,
    EXTENDED,
    FACTORY,
    FRESH,
    FUNCTION,
    INSTANCE,
    MODULE,
    NOTHING,
    OWN_CLASS,
    PLACE,
    SHARED,
    Obj,
    Value,
    join,
    mix,
    union,
    with_refs,
)
from flowlint.analysis.interpreter import declassifying, doubts, heap, shared
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import SMEARED

_CODE = (MODULE, CLASS, FUNCTION)


_NOT_HELD = {OWN_CLASS, EXTENDED, FACTORY, CAUSE, CONTEXT}


def deep(run: Run, value: Value) -> Value:
    """The value, with the labels of all that it holds."""
    records = run.state.heap
    for ref in value.refs:
        if ref.kind > PLACE and (ref.home != FRESH or ref in records):
            break
    else:
        return value
    if len(value.refs) > 1 or ref in records or ref.kind in _CODE:
        return _with_all_within(run, value)
    run.searched += 1
    unseen = _labels_within(run, ref)
    if not unseen.bits & ~value.bits:
        return value
    return mix(value, unseen if ref.bit else doubts.gathered(run, unseen))


def _with_all_within(run: Run, value: Value) -> Value:
    records = run.state.heap
    pending = [ref for ref in value.refs if ref.kind > PLACE]
    shown, known = run.state.shown, run.labels_within
    is_under_a_name = dict.fromkeys(pending, False)
    named = NOTHING
    for obj in pending:
        if obj.kind in _CODE:
            continue
        record = records.get(obj)
        is_part = is_under_a_name[obj]
        if obj.home == SHARED and record is not None and run.precise and not run.is_thrifty:
            record = heap.fields(run, obj)
        elif obj.home != FRESH and (unseen := known.get(obj) or _labels_within(run, obj)).bits:
            if obj.home == SHARED and obj.many and len(value.refs) > bounds.CERTAIN_OBJECTS:
                named = mix(named, doubts.doubted(run, unseen))
            elif is_part or not obj.bit:
                named = mix(named, unseen)
            else:
                value = mix(value, unseen)
        if record is None:
            continue
        for field, held in record.items():
            refs = held.refs
            if (not held.bits and len(refs) == 1 and refs[0].kind <= PLACE) or field in _NOT_HELD:
                continue
            is_named = is_part or doubts.is_named(field)
            if held.bits:
                if shown and (held.token or held) in shown:
                    held = declassifying.narrowed(run, held, shown)
                if is_named:
                    if held.bits & ~named.bits:
                        named = mix(named, held)
                elif held.bits & ~value.bits:
                    value = mix(value, held)
            for ref in refs:
                if ref.kind > PLACE and ref not in is_under_a_name:
                    is_under_a_name[ref] = is_named
                    pending.append(ref)
    run.searched += len(pending)
    if run.precise:
        run.operations += len(pending) // bounds.OBJECTS_PER_OPERATION
    return mix(value, doubts.gathered(run, named)) if named.bits & ~value.bits else value


def _labels_within(run: Run, obj: Obj) -> Value:
    found = run.labels_within.get(obj)
    if found is None:
        if obj.home == SHARED:
            found = shared.labels_within(run, obj)
        elif obj.bit:
            path = obj.key if obj.key[-1] == DEEP else (*obj.key, DEEP)
            found = Value(run.atoms.bit(path), ())
        else:
            needed = run.needed_fields.get(obj.key[0], ()) if len(obj.key) == 1 else ()
            found = Value(sum(run.atoms.bit((*obj.key, field, DEEP)) for field in needed), ())
        run.labels_within[obj] = found
    return found


def deep_all(run: Run, values: list[Value]) -> Value:
    found = NOTHING
    for value in values:
        found = mix(found, deep(run, value))
    return found


def within(run: Run, value: Value) -> list[Obj]:
    """The value's objects, and those in their fields."""
    held = (each for obj in heap.objects(value) for each in run.state.heap.get(obj, {}).values())
    return [*value.refs, *(ref for each in held for ref in each.refs)]


def bounded(run: Run, value: Value) -> Value:
    """Past the bound, the objects that came last give way to one that has all of their labels."""
    if len(value.refs) <= bounds.OBJECTS:
        return value
    room = bounds.OBJECTS * (2 if run.precise else 1)
    room_for_code = bounds.CALLABLES
    kept: list[Obj] = []
    dropped: list[Obj] = []
    for ref in value.refs:
        if MODULE <= ref.kind <= BOUND:
            room_for_code -= 1
            fits = room_for_code >= 0
        elif ref.kind > PLACE and ref is not run.overflow:
            room -= 1
            fits = room >= 0
        else:
            fits = True
        (kept if fits else dropped).append(ref)
    if not dropped:
        return value
    labelled = mix(value, merged_labels(run, dropped))
    return with_refs(labelled, union(tuple(kept), (run.overflow,)))


def any_of(run: Run, values: Iterable[Value]) -> Value:
    found = NOTHING
    for value in values:
        found = join(found, value)
        if len(found.refs) > 2 * bounds.CALLABLES:
            found = bounded(run, found)
    return found


def smeared(run: Run, labels: Value) -> Value:
    """Labels that now stand for a whole object, though only some part of it had them.

    They still count at every port that they reach. But they are not followed into further
    functions, or into shared objects, from where they would soon cover the whole project.
    """
    return (
        doubts.gathered(run, declassifying.marked(run, labels, SMEARED)) if labels.bits else labels
    )


def merged_labels(run: Run, objects: Iterable[Obj]) -> Value:
    """The labels to keep for objects whose structure is given up."""
    found = NOTHING
    for obj in objects:
        labels = deep(run, Value(0, (obj,)))
        found = mix(found, smeared(run, labels) if obj.kind == INSTANCE or obj.views else labels)
    return found
