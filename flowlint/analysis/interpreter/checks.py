"""What a test shows about the values that it looked at."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import and_, or_
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CLASS,
    CLOSURE,
    CONSTANT,
    CONTAINERS,
    CONTENT,
    DICT,
    FUNCTION,
    INSTANCE,
    KEYS,
    LENGTH,
    NOTHING,
    OUTSIDE,
    SHARED,
    SOME_CONSTANT,
    SOME_POSITION,
    Checks,
    Obj,
    Value,
)
from flowlint.analysis.interpreter import heap, holdings, truth
from flowlint.analysis.interpreter.run import Record, Run
from flowlint.analysis.rules.clearing import (
    BEFOREHAND,
    OWN_MARKS,
    SHOWN_CONSTANT,
    SHOWN_EMPTY,
    TOGETHER,
)

Earned = dict[Any, int]
ALL_MARKS = -1
IMPOSSIBLE = "impossible"  # as a token: the value cannot have this truth


def both(first: Earned, second: Earned) -> Earned:
    if not first or not second:
        return first or second
    return {**first, **{token: marks | first.get(token, 0) for token, marks in second.items()}}


def common(run: Run, first: Earned | None, second: Earned) -> Earned:
    if first is None:
        return second
    return {
        token: _either(run, marks, second[token])
        for token, marks in first.items()
        if token in second
    }


def _either(run: Run, first: int, second: int) -> int:
    """A value that is empty or a constant needs no check, as in `if x and not is_safe(x)`."""
    if first == second:
        return first
    for harmless in (SHOWN_EMPTY, SHOWN_CONSTANT):
        if (first ^ second) & harmless:
            return second if first & harmless else first
    implied = run.rules.clearing.implied
    return first & implied(second) | second & implied(first)


def earning(subject: Value, marks: int) -> Earned:
    """The marks for a value, and for those that it stands for."""
    if not marks or not subject.bits:
        return {}
    own = subject.token or subject
    earned = {own: marks}
    known = subject.checks or (own.checks if type(own) is Value else None)
    if known is not None:
        for token, passed in known.stands_for.items():
            if passed > 0 and passed & TOGETHER:
                if marks & (passed | SHOWN_CONSTANT):
                    earned[token] = passed ^ TOGETHER
            elif marks & passed:
                earned[token] = marks & passed
    return earned


def adding(value: Value, checks: Checks) -> Value:
    """The value, whose testing shows this as well."""
    if not any(checks):
        return value
    if value.checks is not None:
        old = value.checks
        checks = Checks(
            both(old.if_true, checks.if_true),
            both(old.if_false, checks.if_false),
            both(old.if_known, checks.if_known),
            both(old.stands_for, checks.stands_for),
            checks.of_items or old.of_items,
            checks.made_from or old.made_from,
        )
    return Value(value.bits, value.refs, None, value, None, value.token, checks)


def standing_for(value: Value, original: Value, marks: int, with_known: bool = True) -> Value:
    """A conversion of a value, such that a test of it counts for the original."""
    known = original.checks.if_known if with_known and original.checks is not None else {}
    originals = earning(original, marks)
    for token, passed in original.checks.stands_for.items() if original.checks else ():
        if token in originals and passed > 0 and passed & TOGETHER:
            originals[token] = passed
    return adding(value, Checks({}, {}, known, originals))


def made_from(run: Run, value: Value, operands: Iterable[Value]) -> Value:
    """A value whose labels all come from these, which may yet be tested."""
    if not value.bits:
        return value
    labelled = []
    for operand in operands:
        if any(ref.kind > OUTSIDE or ref in run.state.heap for ref in operand.refs):
            return value  # a test of it says nothing of what it holds
        if operand.bits:
            labelled.append(operand)
        elif holdings.deep(run, operand).bits:
            return value
    if not labelled:
        return value
    return adding(value, Checks({}, {}, {}, {}, made_from=(value.bits, tuple(labelled))))


def earned_by(run: Run, value: Value, shown: Earned, depth: int = bounds.DERIVATIONS) -> int:
    """The marks that tests of the value, or of all that it was made from, have earned it."""
    marks = shown.get(value.token or value, 0) & ~SHOWN_EMPTY
    made = value.checks and value.checks.made_from
    if not made or made[0] != value.bits or not depth:
        return marks
    clearing = run.rules.clearing
    inherited = ALL_MARKS
    for operand in made[1]:
        earned = earned_by(run, operand, shown, depth - 1)
        if not earned:
            return marks
        had = _marks_in(run, operand)
        if not earned & BEFOREHAND:
            earned = clearing.unspoilt(earned, reduce(or_, had))
        inherited &= clearing.in_time(earned, reduce(and_, had))
    if not inherited:
        return marks
    return clearing.unspoilt(marks, reduce(or_, _marks_in(run, value))) | inherited | BEFOREHAND


def _marks_in(run: Run, value: Value) -> list[int]:
    return [each[2] for each in run.atoms.each(value.bits)]


def when(value: Value, outcome: bool) -> Earned:
    """What is shown where the value is true, or false."""
    checks = value.checks
    if SOME_POSITION in value.refs:
        return {}
    if outcome:
        return checks.if_true if checks else {}
    empty = {value.token or value: SHOWN_EMPTY} if value.bits else {}
    return both(both(checks.if_false, checks.if_known), empty) if checks else empty


def marks_of_an_equal(run: Run, other: Value) -> int:
    """Of a value that is the other one, or one of its items."""
    labels = holdings.deep(run, other)
    if labels.bits:
        return reduce(and_, _marks_in(run, labels)) & ~OWN_MARKS
    return run.rules.equality_marks | (SHOWN_CONSTANT if is_constant(run, other) else 0)


def if_equal(run: Run, subject: Value, other: Value, marks: int | None = None) -> Earned:
    """What is shown by the subject being the other value, or one of the other's items."""
    if not subject.bits:
        return {}
    marks = marks_of_an_equal(run, other) if marks is None else marks
    if _is_own_state(run, holdings.deep(run, other), subject):
        run.is_rough = True  # a precise run can tell if that holds the same label after all
        marks |= run.rules.equality_marks
    earned = earning(subject, marks)
    if subject.checks is not None and subject.checks.if_known:
        others = _ports_of(run, holdings.deep(run, other))
        if not others or _ports_of(run, subject) - others:
            earned = both(earned, subject.checks.if_known)
    return earned


def if_a_key(run: Run, key: Value, table: Value) -> Earned:
    """What is shown by a dictionary whose keys have no label having an item under that key."""
    if not (key.bits and run.rules.equality_marks and table.refs):
        return {}
    is_plain = not table.bits and all(r.kind == DICT and r.what == "dict" for r in table.refs)
    records = [heap.fields(run, ref) for ref in table.refs] if is_plain else []
    if not records or not all(
        _has_own_keys(run, *each) for each in zip(table.refs, records, strict=True)
    ):
        return {}
    return if_equal(run, key, table, run.rules.equality_marks)


def _has_own_keys(run: Run, table: Obj, record: Record) -> bool:
    """A new one with other than constant keys may have been filled by a call that was skipped."""
    if table.home == SHARED:
        return not any(holdings.deep(run, record.get(f, NOTHING)).bits for f in (KEYS, CONTENT))
    has_some = any(type(field) is tuple for field in record)
    return has_some and all(type(field) is tuple or field == LENGTH for field in record)


def _is_own_state(run: Run, other: Value, subject: Value) -> bool:
    """Whether it is kept in `self` or captured, as an allow-list is, and the subject is not.

    A summary tracks such an input as soon as any caller has a label anywhere in it.
    """
    if not other.bits or other.bits & run.atoms.ports or not run.rules.equality_marks:
        return False
    roots = {origin[0] for _, origin, _, _ in run.atoms.each(other.bits)}
    given = {origin[0] for _, origin, _, _ in run.atoms.each(subject.bits & ~run.atoms.ports)}
    return roots <= {CLOSURE, run.root.function.receiver_name} - given


def _ports_of(run: Run, value: Value) -> set[str]:
    return {port for _, port, _, _ in run.atoms.each(value.bits & run.atoms.ports)}


def is_constant(run: Run, value: Value, depth: int = 3) -> bool:
    """Whether the source code spells out all that the value can be."""
    if value.bits or not value.refs:
        return False
    return all(_is_constant_object(run, ref, depth) for ref in value.refs)


def _is_constant_object(run: Run, ref: Obj, depth: int) -> bool:
    if ref.kind in (CONSTANT, CLASS, FUNCTION) or ref is SOME_CONSTANT:
        return True
    if ref.kind == OUTSIDE:
        return bool(ref.key[0] == "outside" and ref.what.rpartition(".")[2].isupper())
    if ref.kind == INSTANCE:
        return run.cls(ref.what).facts.style == "enum"
    if ref.kind not in CONTAINERS or not depth:
        return False
    members = truth.members(run, ref)
    labelled_length = heap.read(run, ref, LENGTH).bits & run.atoms.ports
    return not labelled_length and all(is_constant(run, each, depth - 1) for each in members)
