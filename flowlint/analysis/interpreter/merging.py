"""Where paths meet.

Implicit flows are found here: whatever differs between two paths gets the labels that decided
between them. No assignment, model or summary has to remember the condition that it runs under.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import filterfalse
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    ABSENT,
    ADDITIVE,
    CONSTANT,
    FRESH,
    NOTHING,
    OUTSIDE,
    PLACE,
    SCALAR,
    SOME_CONSTANT,
    SOME_SCALAR,
    TEXT,
    Obj,
    Value,
    join,
    mix,
    present,
    union,
)
from flowlint.analysis.interpreter import checks, declassifying, heap, holdings, verdicts
from flowlint.analysis.interpreter.run import Arrivals, Record, Run, State, Unreachable


class _Merge:
    def __init__(self, run: Run, first: State, second: State, widen: bool) -> None:
        self.run = run
        self.first_shown = first.shown
        self.second_shown = second.shown
        self.gate = mix(first.condition, second.condition)
        self.widen = widen
        self.are_shown_apart = first.shown != second.shown
        self.grew = False

    def values(self, first: Value, second: Value) -> Value:
        token = first.token or first
        is_same = token is (second.token or second) or token == second.token
        kept_token = token if is_same else None
        if not is_same:
            if self.first_shown:
                first = declassifying.as_alternative(self.run, first, self.first_shown)
            if self.second_shown:
                second = declassifying.as_alternative(self.run, second, self.second_shown)
        refs = first.refs
        if refs != second.refs:
            refs = union(refs, second.refs)
            if len(refs) > bounds.OBJECTS:
                rest = holdings.bounded(self.run, Value(0, refs))
                refs, second = rest.refs, mix(second, rest)
            if self.widen:
                refs = self._widened(first.refs, refs)
        elif len(refs) == 1 and (refs[0].kind == CONSTANT or _is_one_object(refs[0])):
            is_same = True
        bits = first.bits | second.bits
        merged = Value(bits, refs, None, first, second, kept_token) if bits else Value(0, refs)
        if not is_same and self.gate.bits:
            merged = Value(bits | self.gate.bits, refs, None, merged, self.gate)
        if merged.bits != first.bits:
            self.grew = True
            if self.widen and (not first.bits or merged.bits & ~first.bits & self.run.atoms.ports):
                self.run.spreadings += 1
        if not (is_same or self.widen) and (self.are_shown_apart or first.checks or second.checks):
            sides = (self.first_shown, first), (self.second_shown, second)
            merged.checks = verdicts.of_flag(self.run, *sides)
        return merged

    def _widened(self, old: tuple[Obj, ...], refs: tuple[Obj, ...]) -> tuple[Obj, ...]:
        """Gives up on constants that change in a loop, so that it settles."""
        added = [ref for ref in refs if ref not in old]
        if not added:
            return refs
        if SOME_SCALAR in old and all(ref.kind <= SCALAR for ref in added):
            return old
        self.grew = True
        if any(ref.kind == TEXT or (ref.kind == CONSTANT and ref.key == "int") for ref in added):
            return union(refs, (SOME_SCALAR,))
        if SOME_CONSTANT in refs and len(old) > len(refs):
            return union(refs, (SOME_SCALAR,))
        return refs

    def records(self, obj: Obj, first: Record, second: Record) -> Record:
        merged = {}
        for field, old in first.items():
            new = second.get(field)
            if new is None:
                new = heap.initial(self.run, obj, field)
            merged[field] = old if old is new else self._fields(field, old, new)
        for field, new in second.items():
            if field not in first:
                old = heap.initial(self.run, obj, field)
                merged[field] = old if old is new else self._fields(field, old, new)
        return merged

    def _fields(self, field: Any, old: Value, new: Value) -> Value:
        if field in ADDITIVE:
            return self.values(present(old), present(new))
        return self.values(old, new)


def _is_one_object(ref: Obj) -> bool:
    return ref.kind > OUTSIDE and not ref.many


def _merge(run: Run, first: State, second: State, widen: bool) -> _Merge:
    """Makes the first state cover the second as well."""
    merge = _Merge(run, first, second, widen)
    current, run.state = run.state, second
    variables, others = first.variables, second.variables
    if first.shown:
        for name, value in variables.items():
            if name not in others:
                variables[name] = declassifying.narrowed(run, value, first.shown)
    for name, new in others.items():
        old = variables.get(name)
        if old is None:
            variables[name] = (
                declassifying.narrowed(run, new, second.shown) if second.shown else new
            )
        elif old is not new:
            variables[name] = merge.values(old, new)
    if first.heap != second.heap:
        _merge_heaps(merge, first.heap, second.heap)
        run.operations += run.precise * len(first.heap) // bounds.OBJECTS_PER_OPERATION
    if first.shown is not second.shown:
        shown = checks.common(run, first.shown, second.shown)
        merge.grew |= shown != first.shown
        first.shown = shown
    merge.grew |= merge.gate.bits != first.condition.bits
    first.condition = merge.gate
    run.state = current
    return merge


def _merge_heaps(merge: _Merge, first: dict[Obj, Record], second: dict[Obj, Record]) -> None:
    only_in_second = len(second)
    for obj, record in first.items():
        other = second.get(obj)
        if other is not None:
            only_in_second -= 1
            if other is not record:
                first[obj] = merge.records(obj, record, other)
        elif not _is_made_on_one_path(merge.run, obj):
            first[obj] = merge.records(obj, record, {})
    for obj in [*filterfalse(first.__contains__, second)] if only_in_second else ():
        other = second[obj]
        first[obj] = (
            other if _is_made_on_one_path(merge.run, obj) else merge.records(obj, {}, other)
        )


def _is_made_on_one_path(run: Run, obj: Obj) -> bool:
    """Such objects get a record when they are made, so a heap without one never had them."""
    return obj.home == FRESH and (obj.kind > OUTSIDE or obj in run.on_record)


def merge(run: Run, first: State | None, second: State | None) -> State | None:
    """A state that covers both. It takes over the first."""
    if first is None or second is None:
        return first or second
    _merge(run, first, second, False)
    return first


def merge_into_loop(run: Run, head: State, end: State, carried: Callable[[str], bool]) -> bool:
    """Takes the end of a pass back to the head, and says whether the head has grown.

    A variable that each pass writes before it reads it does not count.
    """
    spare = {name: end.variables.pop(name) for name in list(end.variables) if not carried(name)}
    is_new = any(name not in head.variables for name in end.variables)
    merge = _merge(run, head, end, True)
    grew = merge.grew or is_new
    for name, new in spare.items():
        old = head.variables.get(name)
        if old is None:
            head.variables[name] = declassifying.narrowed(run, new, end.shown)
        elif old is not new:
            head.variables[name] = merge.values(old, new)
    return grew


def meet(run: Run, arrivals: Arrivals) -> tuple[State, Value]:
    """The state and the value where these paths meet. There is at least one."""
    state, value = arrivals[0]
    if len(arrivals) == 1:
        return state, value
    learnt = verdicts.across(run, arrivals)
    for other, alternative in arrivals[1:]:
        merge = _merge(run, state, other, False)
        if value is not alternative:
            is_pending = _is_pending(value) or _is_pending(alternative)
            value = join(value, alternative) if is_pending else merge.values(value, alternative)
    if learnt is not None:
        value = Value(value.bits, value.refs, None, value, None, None, learnt)
    return state, value


def _is_pending(value: Value) -> bool:
    """A call with no value yet is one of a recursion, which gives what its other paths do."""
    return not value.refs and not value.bits and value is not NOTHING


def meet_states(run: Run, arrivals: Arrivals) -> State | None:
    state = None
    for other, _ in arrivals:
        state = merge(run, state, other)
    return state


class Region:
    """A construct after which the condition goes back to what it was, unless a jump left it."""

    __slots__ = ("before", "first_jump", "run")

    def __init__(self, run: Run) -> None:
        self.run = run
        self.before = run.state.condition
        self.first_jump = len(run.jumps)

    def condition(self, *reached: object) -> Value:
        """The condition once the jumps to these targets have arrived."""
        condition = self.before
        jumps = self.run.jumps
        if len(jumps) > self.first_jump:
            ahead: dict[int, tuple[object, Value]] = {}
            for target, decided in jumps[self.first_jump :]:
                if not any(target is each for each in reached):
                    condition = mix(condition, decided)
                    ahead[id(target)] = target, mix(ahead.get(id(target), (0, NOTHING))[1], decided)
            jumps[self.first_jump :] = ahead.values()
        return condition

    def leave(self, state: State | None, *reached: object) -> None:
        condition = self.condition(*reached)
        if state is None:
            raise Unreachable
        state.condition = condition
        self.run.state = state

    def gather(self, arrivals: Arrivals, *reached: object) -> Value:
        state, value = meet(self.run, arrivals) if arrivals else (None, NOTHING)
        self.leave(state, *reached)
        return value


def jump(run: Run, target: Arrivals, state: State, value: Value) -> None:
    target.append((state, value))
    if state.condition.bits:
        run.jumps.append((target, state.condition))


def alternatives(run: Run, chooser: Value, options: Sequence[Callable[[], Value]]) -> Value:
    """Does one of several things; the chooser's labels decide which."""
    if len(options) == 1 and not (run.implicit and chooser.bits):
        return options[0]()
    region = Region(run)
    start = run.state
    decided = run.controlling(chooser) if len(options) > 1 or _varies(chooser) else NOTHING
    start.condition = mix(start.condition, decided)
    arrivals: Arrivals = []
    for option in options:
        run.state = start if option is options[-1] else start.copy()
        try:
            value = option()
        except Unreachable:
            continue
        arrivals.append((run.state, value))
    return mix(region.gather(arrivals), decided)


def _varies(value: Value) -> bool:
    return any(ref.kind not in (ABSENT, PLACE) and not _is_one_object(ref) for ref in value.refs)


def perhaps(run: Run, action: Callable[[], Value], chooser: Value = NOTHING) -> Value:
    """Does something that may not happen at all."""
    return alternatives(run, chooser, [action, lambda: NOTHING])
