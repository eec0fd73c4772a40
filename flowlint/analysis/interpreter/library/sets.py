"""Sets."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    NONE,
    NOT_CONSTANT,
    NOT_THERE,
    NOTHING,
    SET,
    Checks,
    Elements,
    Value,
    constant_of,
    mix,
)
from flowlint.analysis.interpreter import (
    arranging,
    checks,
    declassifying,
    heap,
    holdings,
    items,
    itemwise,
    iteration,
    truth,
    verdicts,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Method


def listed_members(run: Run, value: Value) -> list[Value] | None:
    """All the items of one set, in no particular order, if they are known."""
    single = heap.only(value)
    if single is None or single.kind != SET or value.bits or len(value.refs) > 1:
        return None
    held = [item for field, item in heap.fields(run, single).items() if type(field) is tuple]
    held = [heap.content(run, single, item) for item in held if NOT_THERE not in item.refs]
    return held if len(held) == items.length_of(run, single) else None


def add(run: Run, receiver: Value, value: Value, site: int) -> None:
    if constant_of(value) is not NOT_CONSTANT and all(ref.kind == SET for ref in receiver.refs):
        items.put(run, receiver, value, value, site)
    else:
        arranging.append(run, receiver, value, site, run.controlling(holdings.deep(run, value)))


def _add(run: Run, receiver: Value, given: Arguments) -> Value | None:
    for value in given.values():
        add(run, receiver, value, given.site)
    return NONE if all(ref.kind == SET for ref in receiver.refs) else None


def update(run: Run, receiver: Value, more: Value, site: int) -> None:
    found = iteration.elements(run, more, site)
    if found.listed is not None and all(ref.kind == SET for ref in receiver.refs):
        for item in found.listed:
            add(run, receiver, item, site)
        return
    deciding = mix(found.extent, run.controlling(holdings.deep(run, found.each)))
    arranging.append(run, receiver, found.each, site, deciding)


def discard(run: Run, receiver: Value, given: Arguments) -> Value | None:
    value = given.get(0)
    if value is None:
        return None
    if constant_of(value) is not NOT_CONSTANT and all(ref.kind == SET for ref in receiver.refs):
        arranging.remove(run, receiver, value)
    deciding = holdings.deep_all(run, [receiver, value]) if run.implicit else NOTHING
    for obj in heap.objects(receiver):
        if deciding.bits or items.length_of(run, obj) is None or constant_of(value) is NOT_CONSTANT:
            arranging.shorten(run, obj, run.controlling(deciding))
    return NONE


def combined(run: Run, operator: str, first: Value, others: list[Value], site: int) -> Value:
    """A union, intersection or difference. Which items remain depends on all of them."""
    parts = [iteration.elements(run, each, site) for each in (first, *others)]
    everything = iteration.chained(parts)
    deciding = run.controlling(mix(holdings.deep(run, everything.each), everything.extent))
    each = parts[0].each if operator == "sub" else everything.each
    if operator == "and" and len(others) == 1 and each.bits:  # an item is among those of both
        sides = [holdings.deep(run, part.each).bits for part in parts]
        allowed = others[0] if sides[0] else first
        marks = 0 if all(sides) else itemwise.marks_of_a_member(run, allowed)
        each = declassifying.marked(run, each, marks) if marks else each
    result = iteration.collection(run, "set", Elements(mix(each, deciding), deciding), site)
    if operator == "sub" and len(others) == 1:
        verdicts.note_if_empty(run, result.refs[0], itemwise.among(run, first, others[0]))
    return result


def _includes(is_subset: bool, run: Run, receiver: Value, given: Arguments) -> Value | None:
    if len(given.positional) != 1 or not any(ref.kind == SET for ref in receiver.refs):
        return None
    part, whole = (receiver, given.positional[0])[:: 1 if is_subset else -1]
    found = iteration.chained([iteration.elements(run, each, given.site) for each in (part, whole)])
    result = truth.as_boolean(run, mix(holdings.deep(run, found.each), found.extent))
    return checks.adding(result, Checks(itemwise.among(run, part, whole), {}, {}, {}))


def _combine(operator: str, run: Run, receiver: Value, given: Arguments) -> Value | None:
    if not any(ref.kind == SET for ref in receiver.refs):
        return None
    return combined(run, operator, receiver, given.positional, given.site)


def _narrow(run: Run, receiver: Value, given: Arguments) -> Value:
    deciding = run.controlling(holdings.deep_all(run, [receiver, *given.values()]))
    for obj in heap.objects(receiver):
        arranging.shorten(run, obj, deciding)
    return NONE


def _toggle(run: Run, receiver: Value, given: Arguments) -> Value:
    for value in given.positional:
        update(run, receiver, value, given.site)
    return _narrow(run, receiver, given)


METHODS: dict[str, Method] = {
    "add": _add,
    "discard": discard,
    "issubset": partial(_includes, True),
    "issuperset": partial(_includes, False),
    "union": partial(_combine, "or"),
    "intersection": partial(_combine, "and"),
    "difference": partial(_combine, "sub"),
    "symmetric_difference": partial(_combine, "xor"),
    "intersection_update": _narrow,
    "difference_update": _narrow,
    "symmetric_difference_update": _toggle,
}
