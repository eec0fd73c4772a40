"""Values that say, once paths have met, which tests were passed on the way."""

from __future__ import annotations

from functools import reduce
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CONSTANT,
    GAP,
    LENGTH,
    NOTHING,
    TEXT,
    TUPLE,
    Checks,
    Obj,
    Value,
)
from flowlint.analysis.interpreter import checks, heap, itemwise, iteration
from flowlint.analysis.interpreter.run import Arrivals, Run

Shown = tuple[tuple[tuple[str, int], ...], ...]  # as in `Summary`
_EACH_OF = "*"  # before the name of `*args`, for tests of each of them


def across(run: Run, arrivals: Arrivals) -> Checks | None:
    """What testing a value that comes from one of these paths shows."""
    if not any(state.shown or value.checks for state, value in arrivals):
        return None
    of_items = _across_tuples(run, arrivals)
    learnt = _across(run, [(state.shown, value) for state, value in arrivals])
    return (learnt or Checks({}, {}, {}, {}))._replace(of_items=of_items) if of_items else learnt


def _across_tuples(run: Run, arrivals: Arrivals) -> tuple[Checks | None, ...]:
    """As for `return False, reason` beside `return True, ""`."""
    if any(len(value.refs) != 1 or value.refs[0].kind != TUPLE for _, value in arrivals):
        return ()
    found = []
    for index in range(bounds.VERDICTS):
        column = [
            (state.shown, state.heap.get(value.refs[0], {}).get((index,), NOTHING))
            for state, value in arrivals
        ]
        found.append(_across(run, column) if all(item.refs for _, item in column) else None)
    return tuple(found) if any(found) else ()


def of_flag(
    run: Run, first: tuple[checks.Earned, Value], second: tuple[checks.Earned, Value]
) -> Checks | None:
    """For a variable such as `error`, which says what the tests on each path have shown."""
    for _, value in (first, second):
        if value.checks is not None and (value.checks.if_true or value.checks.if_false):
            break
        if first[0] != second[0] and _certain_truth(value) is not None:
            break
    else:
        return None
    learnt = _across(run, [first, second])
    return learnt and Checks(learnt.if_true, learnt.if_false, {}, {})


def _certain_truth(value: Value) -> bool | None:
    answers = {
        bool(ref.what) if ref.kind == CONSTANT else (ref.kind == TEXT and ref.what != GAP) or None
        for ref in value.refs
    }
    return answers.pop() if len(answers) == 1 else None


def _across(run: Run, arrivals: list[tuple[checks.Earned, Value]]) -> Checks | None:
    earned: dict[bool, checks.Earned | None] = {True: None, False: None}
    if_known = None
    for on_the_way, value in arrivals:
        certain = _certain_truth(value)
        for outcome in (True, False):
            shown = checks.when(value, outcome)
            if certain in (None, outcome) and checks.IMPOSSIBLE not in shown:
                shown = checks.both(on_the_way, shown)
                earned[outcome] = checks.common(run, earned[outcome], shown)
        if value.bits:
            if_known = checks.common(run, if_known, value.checks.if_known if value.checks else {})
    learnt = Checks(earned[True] or {}, earned[False] or {}, if_known or {}, {})
    return learnt if any(learnt) else None


def note_if_empty(run: Run, container: Obj, shown: checks.Earned) -> None:
    """What the container's being empty shows, until it is next changed."""
    if shown:
        length = checks.adding(heap.read(run, container, LENGTH), Checks({}, shown, {}, {}))
        heap.write(run, container, LENGTH, length)


def of_item(whole: Value, index: Any, item: Value) -> Value:
    """The item, with what testing it shows."""
    known = whole.checks.of_items if whole.checks else ()
    found = known[index] if type(index) is int and 0 <= index < len(known) else None
    return item if found is None else checks.adding(item, found)


def on_parameters(run: Run, returns: Arrivals, parameters: dict[str, Value]) -> Shown:
    """What a function's tests show to its callers."""
    learnt = across(run, returns)
    if learnt is None:
        return ()
    always = None
    for state, _ in returns:
        always = checks.common(run, always, state.shown)
    tokens = {name: value.token or value for name, value in parameters.items()}
    if rest := run.root.function.rest:
        tokens[_EACH_OF + rest] = itemwise.token_as_given(parameters[rest])
    sides = [side for each in (learnt, *learnt.of_items) for side in (each or ({}, {}))[:2]]
    shown = tuple(
        tuple([(name, earned[token]) for name, token in tokens.items() if earned.get(token)])
        for earned in (always or {}, *sides)
    )
    return shown if any(shown) else ()


def after_call(run: Run, shown: Shown, arguments: dict[str, Value], result: Value) -> Value:
    """The result of a call whose summary shows this."""
    always, if_true, if_false, *sides = (
        reduce(
            checks.both,
            [
                checks.earning(value, marks)
                for name, marks in each
                for value in _given_as(run, arguments, name)
            ],
            checks.Earned(),
        )
        for each in shown
    )
    run.state.shown = checks.both(run.state.shown, always)
    of_items = [Checks(sides[n], sides[n + 1], {}, {}) for n in range(0, len(sides), 2)]
    return checks.adding(result, Checks(if_true, if_false, {}, {}, tuple(of_items)))


def _given_as(run: Run, arguments: dict[str, Value], name: str) -> list[Value]:
    if name in arguments:
        return [arguments[name]]
    return iteration.listed_items(run, arguments[name.removeprefix(_EACH_OF)]) or []
