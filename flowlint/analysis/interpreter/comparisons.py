"""Comparisons, and the other tests that give a truth value."""

from __future__ import annotations

import operator as python
from collections.abc import Callable
from typing import Any

from flowlint.analysis.domain.values import (
    CLASS,
    CONSTANT,
    CONTAINERS,
    DICT,
    FALSE,
    FRESH,
    INPUT,
    INSTANCE,
    KEYS,
    LENGTH,
    LIST,
    NOT_CONSTANT,
    NOT_THERE,
    NOTHING,
    OUTSIDE,
    OUTSIDE_CLASS,
    PLACE,
    SET,
    SOME_POSITION,
    TEXT,
    TRUE,
    TUPLE,
    Checks,
    Obj,
    Value,
    constant,
    constant_of,
    join,
    limit_of,
    mix,
)
from flowlint.analysis.interpreter import (
    checks,
    declassifying,
    folding,
    heap,
    holdings,
    items,
    itemwise,
    iteration,
    key_tests,
    keying,
    laziness,
    leading,
    special_methods,
    text,
    truth,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import chain_maps
from flowlint.analysis.interpreter.run import Run

_NEGATED = {"is not": "is", "not in": "in"}
_MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "gt": "lt", "le": "ge", "ge": "le"}
# Tests of `text.find(part)`, and the outcome that means that the part is absent.
_NOT_FOUND = {
    ("eq", -1): True,
    ("ne", -1): False,
    ("lt", 0): True,
    ("ge", 0): False,
    ("gt", -1): False,
}


def negation(run: Run, value: Value, site: int) -> Value:
    answer, labels = truth.test(run, value, site)
    if answer is not None:
        return constant(not answer)
    value = truth.with_checks_of_length(run, value)
    earned = Checks(checks.when(value, False), checks.when(value, True), {}, {})
    return checks.adding(truth.as_boolean(run, labels), earned)


def compare(run: Run, operator: str, left: Value, right: Value, site: int) -> Value:
    if operator in _NEGATED:
        return negation(run, compare(run, _NEGATED[operator], left, right, site), site)
    if operator == "is":
        return _identical(run, left, right)
    if operator == "in":
        return contains(run, right, left, site)
    special = special_methods.call(
        run, left, f"__{operator}__", [right], site, _plainly(run, right)
    )
    if special is None:
        mirrored = f"__{_MIRRORED[operator]}__"
        special = special_methods.call(run, right, mirrored, [left], site, _plainly(run, left))
    if special is not None:
        return special
    if operator == "ne":
        return negation(run, compare(run, "eq", left, right, site), site)
    folded = folding.fold(run, getattr(python, operator), (left, right), site)
    if folded is not None:
        return folded
    if operator == "eq" and (_is_out_of_range(left, [right]) or _is_out_of_range(right, [left])):
        return FALSE
    if operator != "eq" and (certain := _order_of_remainder(operator, left, right)) is not None:
        return constant(certain)
    if operator == "eq" and (certain := _same_member(run, left, right)) is not None:
        return constant(certain)
    result = truth.as_boolean(run, mix(holdings.deep(run, left), holdings.deep(run, right)))
    result = checks.adding(result, _shown_by(run, operator, left, right))
    if operator == "eq" and bool(left.bits) != bool(right.bits):
        part, other = (left, right) if left.bits else (right, left)
        return _with_guards_on_owner(run, part, "__eq__", other, result, site)
    return result


def _plainly(run: Run, other: Value) -> Callable[[Value], Value]:
    return lambda rest: truth.as_boolean(
        run, mix(holdings.deep(run, rest), holdings.deep(run, other))
    )


def _is_out_of_range(value: Value, candidates: list[Value]) -> bool:
    """Whether a remainder is certainly none of these numbers."""
    limits = [limit_of(ref) for ref in value.refs]
    numbers = [constant_of(each) for each in candidates]
    return bool(limits and min(limits)) and all(
        (type(n) is int and not 0 <= n < max(limits)) or keying.is_word(n) for n in numbers
    )


def _order_of_remainder(operator: str, left: Value, right: Value) -> bool | None:
    """The outcome, if it is the same at both ends of the remainder's range."""
    if type(constant_of(left)) is int:
        operator, left, right = _MIRRORED[operator], right, left
    number = constant_of(right)
    limits = [limit_of(ref) for ref in left.refs]
    if type(number) is not int or not limits or not min(limits):
        return None
    answers = {getattr(python, operator)(end, number) for end in (0, max(limits) - 0.5)}
    return bool(answers.pop()) if len(answers) == 1 else None


def _same_member(run: Run, left: Value, right: Value) -> bool | None:
    """Members of an enumeration are equal when they are the same object."""
    if len(left.refs) != 1 or len(right.refs) != 1:
        return None
    pair = (left.refs[0], right.refs[0])
    if all(
        r.kind == INSTANCE and not r.many and run.cls(r.what).facts.style == "enum" for r in pair
    ):
        values = [heap.read(run, ref, "value").refs[:1] for ref in pair]
        are_apart = values[0] != values[1] and all(
            each and each[0].kind == CONSTANT for each in values
        )
        return True if pair[0] is pair[1] else False if are_apart else None
    return None


def _shown_by(run: Run, operator: str, left: Value, right: Value) -> Checks:
    number = constant_of(right)
    if left.checks is not None and type(number) is int:
        if SOME_POSITION in left.refs and (operator, number) in _NOT_FOUND:
            absent = left.checks.if_false
            return (
                Checks(absent, {}, {}, {})
                if _NOT_FOUND[operator, number]
                else Checks({}, absent, {}, {})
            )
        if number == 0 and operator in ("eq", "gt"):
            zero = checks.when(left, False)
            return Checks(zero, {}, {}, {}) if operator == "eq" else Checks({}, zero, {}, {})
    if operator != "eq":
        part, whole = (left, right) if operator in ("le", "lt") else (right, left)
        is_set = bool(part.refs) and all(ref.kind == SET for ref in part.refs)
        return Checks(itemwise.among(run, part, whole) if is_set else {}, {}, {}, {})
    if type(number) is bool and left.checks is not None:
        return Checks(checks.when(left, number), checks.when(left, not number), {}, {})
    earned = checks.both(checks.if_equal(run, left, right), checks.if_equal(run, right, left))
    return Checks(earned, {}, {}, {})


def _identical(run: Run, left: Value, right: Value) -> Value:
    if (certain := _same_member(run, left, right)) is not None:
        return constant(certain)
    answers = {_is_same(run, first, second) for first in left.refs for second in right.refs}
    is_fixed = not left.bits & run.atoms.ports or all(ref.kind == CLASS for ref in left.refs)
    if len(answers) == 1 and None not in answers and is_fixed:
        return constant(answers.pop())
    result = truth.as_boolean(run, mix(left, right))
    other = constant_of(right)
    if left.checks is not None and (other is None or type(other) is bool):
        outcome = bool(other)
        return checks.adding(
            result, Checks(checks.when(left, outcome), checks.when(left, not outcome), {}, {})
        )
    return checks.adding(result, Checks(checks.if_equal(run, left, right), {}, {}, {}))


def _is_same(run: Run, first: Obj, second: Obj) -> bool | None:
    if first.kind == CONSTANT and second.kind == CONSTANT:
        if first is not second:
            return False
        return True if first.what is None or type(first.what) is bool else None
    if first is OUTSIDE_CLASS and second.kind in (CONSTANT, CLASS):
        return False
    is_known = [ref.kind in (CONSTANT, TEXT) or ref.kind > OUTSIDE for ref in (first, second)]
    if not all(is_known):
        return None
    if first is second:
        return None if first.many or first.kind == TEXT else True
    if any(ref.kind == CONSTANT and ref.what is None for ref in (first, second)):
        return False
    return False if _is_newly_made(run, first) and _is_newly_made(run, second) else None


def _is_newly_made(run: Run, obj: Obj) -> bool:
    """By a call of its class that this run has seen, and that can only give a new object."""
    if obj.kind != INSTANCE or obj.home != FRESH or obj.key[2] is not None:
        return False
    facts = run.cls(obj.what).facts
    return not (
        facts.metaclass or facts.outside_bases or run.member(obj.what, "__new__").facts.owner
    )


def contains(run: Run, container: Value, item: Value, site: int) -> Value:
    special = special_methods.call(
        run, container, "__contains__", [item], site, _plainly(run, item)
    )
    if special is not None:
        return truth.as_boolean(run, special) if truth.of_constants(special) is None else special
    if chain_maps.is_among(container):
        container = chain_maps.flattened(run, container, site)
    folded = folding.fold(run, python.contains, (container, item), site)
    if folded is not None:
        return folded
    certain = _is_member(run, container, item)
    if certain is not None:
        return TRUE if certain else FALSE
    result = truth.as_boolean(
        run, mix(_searched(run, container, item, site), holdings.deep(run, item))
    )
    is_collection = (
        all(ref.kind > PLACE for ref in container.refs) or type(constant_of(container)) is tuple
    )
    is_letters = isinstance(constant_of(container), str)
    member = {}
    if item.bits and (is_collection or is_letters):
        member = checks.if_equal(run, item, container, itemwise.marks_of_a_member(run, container))
    part = text.spelled(item)
    absent = run.rules.clearing.absent(part) if isinstance(part, str) else 0
    result = checks.adding(result, Checks(member, checks.earning(container, absent), {}, {}))
    return _with_guards_on_owner(run, container, "__contains__", item, result, site)


def _searched(run: Run, container: Value, item: Value, site: int) -> Value:
    """The labels of what `in` looks through. For a mapping, that is only its keys."""
    labels, walked = container, NOTHING
    keys = keying.of(run, item)
    for ref in heap.objects(container):
        if iteration.is_mapping(run, ref):
            labels = mix(labels, holdings.deep(run, heap.read(run, ref, KEYS)))
            labels = mix(labels, heap.read(run, ref, LENGTH))
            for key in keys or ():
                held = heap.read(run, ref, (key,))
                labels = mix(labels, run.controlling(held) if NOT_THERE in held.refs else NOTHING)
            labels = mix(labels, iteration.keys_of(run, ref) if keys is None else NOTHING)
        else:
            found = iteration.elements(run, Value(0, (ref,)), site)
            labels = mix(mix(labels, holdings.deep(run, found.each)), found.extent)
            walked = join(walked, found.source)
    if run.resumptions and run.implicit:
        laziness.stop_early(run, walked, mix(labels, holdings.deep(run, item)), site)
    return labels


def _is_member(run: Run, container: Value, item: Value) -> bool | None:
    wanted = constant_of(item)
    is_whole = all(
        r.kind in CONTAINERS and items.length_of(run, r) is not None for r in container.refs
    )
    if (
        is_whole
        and container.refs
        and not container.bits
        and _is_out_of_range(item, [each for r in container.refs for each in truth.members(run, r)])
    ):
        return False
    if wanted is NOT_CONSTANT or len(container.refs) != 1 or container.bits:
        return None
    obj = container.refs[0]
    if obj.kind not in CONTAINERS:
        return None
    if items.length_of(run, obj) is None:
        if key_tests.are_worked_out(run) and wanted in key_tests.constants_in(run, container):
            return True
        is_first = any(constant_of(each) == wanted for each in leading.items_of(run, container))
        return True if is_first else None
    if obj.kind in (DICT, SET):
        held = heap.read(run, obj, (wanted,)).refs
        return False if held == (NOT_THERE,) else None if NOT_THERE in held else True
    listed = iteration.listed_items(run, container) if obj.kind in (LIST, TUPLE) else None
    found: list[Any] = [NOT_CONSTANT] if listed is None else [constant_of(each) for each in listed]
    return True if wanted in found else None if NOT_CONSTANT in found else False


def _with_guards_on_owner(
    run: Run, part: Value, method: str, other: Value, result: Value, site: int
) -> Value:
    """To a guard, `x in value.name` is a call of `?.name.__contains__` on that value, and
    `value.name == x` one of `?.name.__eq__`.
    """
    token = part.token
    if type(token) is not tuple or len(token) < 2 or type(token[1]) is not str:
        return result
    matches = run.world.outside.match(f"?.{token[1]}.{method}")
    if not matches.checks:
        return result
    owner = Value(part.bits, part.refs, None, part, None, token[0])
    call = Call(Arguments(site, [other], receiver=owner))
    return declassifying.with_checks(run, matches, call, result)


def has_shape(run: Run, subject: Value, kind: str, length: int, is_open: bool, site: int) -> Value:
    """Whether a `match` subject is a mapping, or a sequence of that length."""
    answers: set[bool | None] = set()
    labels = subject
    for ref in subject.refs:
        if ref.kind in (CONSTANT, TEXT):
            answers.add(None if isinstance(ref.what, tuple) else False)
        elif ref.kind not in CONTAINERS:
            is_plain = ref.kind == INSTANCE and not run.cls(ref.what).facts.outside_bases
            answers.add(False if is_plain else None)
            if ref.home == INPUT:
                labels = mix(labels, heap.read(run, ref, LENGTH))
        elif kind == "mapping" or ref.kind not in (LIST, TUPLE):
            answers.add(kind == "mapping" and ref.kind == DICT)
        else:
            found = items.length_of(run, ref)
            answers.add(None if found is None else found >= length if is_open else found == length)
            labels = mix(labels, heap.read(run, ref, LENGTH))
    if len(answers) == 1 and None not in answers:
        return constant(answers.pop())
    return truth.as_boolean(run, labels)
