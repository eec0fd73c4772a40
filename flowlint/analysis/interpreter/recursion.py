"""In a script's run, a recursion that constants do not end is run until nothing changes.

Like a loop, it has one state that covers every entry, and one that covers every way back.
"""

from __future__ import annotations

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import Value, mix
from flowlint.analysis.interpreter import following, iteration, merging
from flowlint.analysis.interpreter.run import Recursion, Run, State, Unreachable
from flowlint.analysis.interpreter.world import FunctionInfo

_RESULT = "[result]"


def call(
    run: Run, function: FunctionInfo, callee: Value, variables: dict[str, Value], site: int
) -> Value | None:
    """The result, or None if this is no such recursion."""
    recursion = run.recursions.get(function.id)
    if recursion is not None:
        # A handler between two levels would not see what the inner one raises.
        is_alike = recursion.catcher is run.catcher and recursion.callee.refs == callee.refs
        return _re_enter(run, recursion, variables) if is_alike else None
    most = bounds.RE_ENTRIES if run.state.condition.bits else bounds.RE_ENTRIES_IN_A_SCRIPT
    if function.unit.is_generator or following.entries(run, function) < most:
        return None
    recursion = run.recursions[function.id] = Recursion(callee, run.catcher, _with(run, variables))
    try:
        return _settle(run, recursion, function, site)
    finally:
        del run.recursions[function.id]


def _with(run: Run, variables: dict[str, Value]) -> State:
    state = run.state.copy()
    state.variables = dict(variables)
    return state


def _settle(run: Run, recursion: Recursion, function: FunctionInfo, site: int) -> Value:
    region = merging.Region(run)
    outer = run.state.variables
    while recursion.has_grown:
        recursion.has_grown = False
        run.state = recursion.entry.copy()
        given, run.state.variables = run.state.variables, outer.copy()
        try:
            result = following.follow(run, function, recursion.callee, given, site)
        except Unreachable:
            continue
        end = _with(run, {_RESULT: result})
        if recursion.end is None:
            recursion.end, recursion.has_grown = end, True
        else:
            recursion.has_grown |= merging.merge_into_loop(run, recursion.end, end, bool)
        # What decides that an inner level comes back decides what the outer ones go on to do.
        recursion.entry.condition = mix(recursion.entry.condition, recursion.end.condition)
    region.leave(recursion.end)
    result = run.state.variables[_RESULT]
    run.state.variables = outer
    return result


def _re_enter(run: Run, recursion: Recursion, variables: dict[str, Value]) -> Value:
    entry = _with(run, variables)
    recursion.has_grown |= merging.merge_into_loop(run, recursion.entry, entry, bool)
    if recursion.end is None:
        raise Unreachable
    end = recursion.end.copy()
    result, end.variables = end.variables[_RESULT], run.state.variables.copy()
    merging.merge(run, run.state, end)
    return iteration.another(result)
