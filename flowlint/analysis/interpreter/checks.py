"""What a test shows about the values that it looked at."""

from __future__ import annotations

from functools import reduce
from operator import and_
from typing import Any

from flowlint.analysis.domain.values import (
    CLASS,
    CONSTANT,
    CONTAINERS,
    FUNCTION,
    INSTANCE,
    LENGTH,
    OUTSIDE,
    SOME_CONSTANT,
    SOME_POSITION,
    Checks,
    Obj,
    Value,
)
from flowlint.analysis.interpreter import heap, holdings, truth
from flowlint.analysis.interpreter.run import Arrivals, Run
from flowlint.analysis.rules.clearing import OWN_MARKS, SHOWN_CONSTANT, SHOWN_EMPTY, TOGETHER

Earned = dict[Any, int]
Shown = tuple[tuple[tuple[str, int], ...], ...]  # as in `Summary`
ALL_MARKS = -1
IMPOSSIBLE = "impossible"  # as a token: the value cannot have this truth


def both(first: Earned, second: Earned) -> Earned:
    if not first or not second:
        return first or second
    return {**first, **{token: marks | first.get(token, 0) for token, marks in second.items()}}


def common(first: Earned | None, second: Earned) -> Earned:
    if first is None:
        return second
    return {
        token: _either(marks, second[token]) for token, marks in first.items() if token in second
    }


def _either(first: int, second: int) -> int:
    """A value that is empty or a constant needs no check, as in `if x and not is_safe(x)`."""
    for harmless in (SHOWN_EMPTY, SHOWN_CONSTANT):
        if (first ^ second) & harmless:
            return second if first & harmless else first
    return first & second


def earning(subject: Value, marks: int) -> Earned:
    """The marks for a value, and for those that it stands for."""
    if not marks or not subject.bits:
        return {}
    own = subject.token or subject
    earned = {own: marks}
    known = subject.checks or (own.checks if type(own) is Value else None)
    if known is not None:
        for token, passed in known.stands_for.items():
            if marks & passed:
                earned[token] = (
                    passed ^ TOGETHER if passed > 0 and passed & TOGETHER else marks & passed
                )
    return earned


def adding(value: Value, checks: Checks) -> Value:
    """The value, whose testing shows this as well."""
    if not any(checks):
        return value
    if value.checks is not None:
        checks = Checks(*map(both, value.checks, checks))
    return Value(value.bits, value.refs, None, value, None, value.token, checks)


def standing_for(value: Value, original: Value, marks: int, with_known: bool = True) -> Value:
    """A conversion of a value, such that a test of it counts for the original."""
    known = original.checks.if_known if with_known and original.checks is not None else {}
    originals = earning(original, marks)
    for token, passed in original.checks.stands_for.items() if original.checks else ():
        if token in originals and passed > 0 and passed & TOGETHER:
            originals[token] = passed
    return adding(value, Checks({}, {}, known, originals))


def when(value: Value, outcome: bool) -> Earned:
    """What is shown where the value is true, or false."""
    checks = value.checks
    if SOME_POSITION in value.refs:
        return {}
    if outcome:
        return checks.if_true if checks else {}
    empty = {value.token or value: SHOWN_EMPTY} if value.bits else {}
    return both(both(checks.if_false, checks.if_known), empty) if checks else empty


def across(run: Run, arrivals: Arrivals) -> Checks | None:
    """What testing a value that comes from one of these paths shows."""
    if not any(state.shown or value.checks for state, value in arrivals):
        return None
    earned: dict[bool, Earned | None] = {True: None, False: None}
    if_known = None
    for state, value in arrivals:
        certain = truth.of_constants(value)
        for outcome in (True, False):
            shown = when(value, outcome)
            if certain in (None, outcome) and IMPOSSIBLE not in shown:
                earned[outcome] = common(earned[outcome], both(state.shown, shown))
        if value.bits:
            if_known = common(if_known, value.checks.if_known if value.checks else {})
    checks = Checks(earned[True] or {}, earned[False] or {}, if_known or {}, {})
    return checks if any(checks) else None


def on_parameters(run: Run, returns: Arrivals, parameters: dict[str, Value]) -> Shown:
    """What a function's tests show to its callers."""
    learnt = across(run, returns)
    if learnt is None:
        return ()
    always = None
    for state, _ in returns:
        always = common(always, state.shown)
    tokens = {name: value.token or value for name, value in parameters.items()}
    shown = tuple(
        tuple([(name, earned[token]) for name, token in tokens.items() if earned.get(token)])
        for earned in (always or {}, learnt.if_true, learnt.if_false)
    )
    return shown if any(shown) else ()


def after_call(run: Run, shown: Shown, arguments: dict[str, Value], result: Value) -> Value:
    """The result of a call whose summary shows this."""
    always, if_true, if_false = (
        reduce(both, [earning(arguments[name], marks) for name, marks in each], Earned())
        for each in shown
    )
    run.state.shown = both(run.state.shown, always)
    return adding(result, Checks(if_true, if_false, {}, {}))


def if_equal(run: Run, subject: Value, other: Value) -> Earned:
    """What is shown by the subject being the other value, or one of the other's items."""
    if not subject.bits:
        return {}
    labels = holdings.deep(run, other)
    if labels.bits:
        marks = reduce(and_, [each[2] for each in run.atoms.each(labels.bits)]) & ~OWN_MARKS
    else:
        marks = run.rules.equality_marks | (SHOWN_CONSTANT if is_constant(run, other) else 0)
    earned = earning(subject, marks)
    if subject.checks is not None and subject.checks.if_known:
        others = _ports_of(run, labels)
        if not others or _ports_of(run, subject) - others:
            earned = both(earned, subject.checks.if_known)
    return earned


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
