"""Raising and catching.

A `raise` is always a way out. An operation that merely *may fail* is one only where something
could catch it, since otherwise the program ends, and termination is out of scope.
"""

from __future__ import annotations

import builtins
from collections.abc import Callable
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import (
    ANY,
    CAUSE,
    CLASS,
    CONTAINERS,
    CONTEXT,
    FRESH,
    INSTANCE,
    LENGTH,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    TUPLE,
    Obj,
    Value,
    derived,
    join,
    mix,
    noted,
    present,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import (
    calls,
    doubts,
    error_handlers,
    heap,
    holdings,
    items,
    merging,
    operands,
    ports,
    special_methods,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Catcher, Run, State, Unreachable

_FAILURE = "failure"
_STUMBLE = "stumble"
GROUPS = ("ExceptionGroup()", "BaseExceptionGroup()")


def _origin(ref: Obj) -> Any:
    """_FAILURE or _STUMBLE for an exception that no `raise` made."""
    return ref.key[2] if ref.home == FRESH and ref.key[2] in (_FAILURE, _STUMBLE) else None


def throw(run: Run, state: State, exception: Value) -> None:
    """Sends a state, which it takes over, to the nearest catcher."""
    catcher = run.catcher
    if catcher.outer is None:
        raised = tuple([ref for ref in exception.refs if _origin(ref) is None])
        if exception.refs and not raised:
            run.fail_condition = mix(run.fail_condition, state.condition)
            return
        state.variables = {}
        current, run.state = run.state, state
        exception = flattened(run, with_refs(exception, raised))
        run.state = current
        _collect(run, catcher, None, state, exception)
    else:
        frame = run.frame
        while frame is not catcher.frame and frame.caller is not None:
            state.variables, frame = frame.caller_variables, frame.caller
        if frame is not run.frame:
            state.variables = state.variables.copy()
        groups: dict[Any, tuple[Obj, ...]] = {}
        for ref in exception.refs:
            key = (ref.kind, ref.what, _origin(ref))
            groups[key] = (*groups.get(key, ()), ref)
        if len(groups) > 1:
            state.condition = mix(state.condition, run.controlling(exception))
        for kind, refs in (groups or {None: ()}).items():
            _collect(run, catcher, kind, state.copy(), with_refs(exception, refs))
    if state.condition.bits and not all(_origin(ref) == _STUMBLE for ref in exception.refs):
        run.jumps.append((catcher, state.condition))


def pass_on(run: Run, exception: Value, may_return: bool) -> None:
    """A callee raises this. Where nothing here catches it, the state that goes on covers it."""
    if run.catcher.outer is None and may_return:
        exception = flattened(run, exception)
        exception = doubts.doubted(run, exception) if run.is_costly else exception
        run.raised = holdings.bounded(run, join(run.raised, exception))
        run.raise_condition = mix(run.raise_condition, run.state.condition)
        if run.state.condition.bits:
            run.jumps.append((run.catcher, run.state.condition))
    else:
        throw(run, run.state.copy(), exception)


def flattened(run: Run, exception: Value) -> Value:
    """For a summary: one object for each class of exception, with the labels of all its fields."""
    kinds = dict.fromkeys(
        [
            (r.kind, r.what) if r.kind in (INSTANCE, OUTSIDE) else (OPAQUE, None)
            for r in exception.refs
        ]
    )
    if len(kinds) > bounds.EXCEPTIONS:
        kinds = dict.fromkeys([*list(kinds)[: bounds.EXCEPTIONS], (OPAQUE, None)])
    refs = tuple([heap.object_at(run, kind, what, 0, "raised") for kind, what in kinds])
    labels = holdings.deep(run, exception)
    linked = [
        run.state.heap[ref][field]
        for ref in exception.refs
        for field in (CAUSE, CONTEXT)
        if field in run.state.heap.get(ref, ())
    ]
    if (of_causes := holdings.deep_all(run, linked)).bits & ~labels.bits:
        run.is_rough = True
        labels = mix(labels, doubts.doubted(run, of_causes))
    return derived(labels, refs)


def _collect(run: Run, catcher: Catcher, key: Any, state: State, exception: Value) -> None:
    earlier = catcher.thrown.get(key)
    arrivals = [(state, exception)] if earlier is None else [earlier, (state, exception)]
    catcher.thrown[key] = merging.meet(run, arrivals)


def may_fail(
    run: Run,
    name: str,
    deciding: Value,
    site: int,
    carried: Value = NOTHING,
    is_certain: bool = False,
) -> None:
    """The operation may raise that built-in exception, depending on `deciding`.

    Code after one that is certain to fail is still checked, unless a handler expects the failure.
    """
    catcher, state = run.catcher, run.state
    if run.resolving:
        return
    condition = state.condition
    is_handled = catcher.handles and (not run.implicit or _may_be_caught(run, name, site))
    is_certain = is_certain and is_handled and run.precise
    if run.implicit and not is_certain:
        condition = mix(condition, run.controlling(deciding, run.step(traces.RAISE, site)))
    if not is_handled:
        if run.implicit:
            run.fail_condition = mix(run.fail_condition, condition)
        may_stumble(run, site)
        return
    state.condition = condition
    if not (run.implicit or carried.bits or is_certain) and _is_unchanged(catcher, name, state):
        return
    obj = heap.object_at(run, OUTSIDE, name + "()", site, _FAILURE)
    throw(
        run,
        state.copy(),
        derived(holdings.deep(run, carried), (obj,), run.step(traces.RAISE, site)),
    )
    if is_certain:
        raise Unreachable


def _may_be_caught(run: Run, name: str, site: int) -> bool:
    failure = Value(0, (heap.object_at(run, OUTSIDE, name + "()", site, _FAILURE),))
    catcher: Catcher | None = run.catcher
    while catcher is not None:
        if catcher.expected is None or any(
            handler_takes(run, failure, caught) is not False
            and not is_only_a_guess(failure, caught)
            for caught in catcher.expected
        ):
            return True
        catcher = catcher.outer
    return False


def may_stumble(run: Run, site: int) -> None:
    """The operation could fail only by a mistake in the program, which tells nothing."""
    catcher = run.catcher
    run.stumbles += 1
    if catcher.outer is None or run.resolving or run.frame.depth > catcher.frame.depth + 1:
        return
    state = run.state
    if _is_unchanged(catcher, _STUMBLE, state):
        return
    stumbled = state.copy()
    stumbled.condition = catcher.condition
    throw(run, stumbled, Value(0, (heap.object_at(run, OUTSIDE, "Exception()", 0, _STUMBLE),)))


def _is_unchanged(catcher: Catcher, name: str, state: State) -> bool:
    """Whether this failure was last noted in the same state. If not, it is noted now."""
    last = catcher.last_failures.get(name)
    if last is not None and last.variables == state.variables and last.heap == state.heap:
        return True
    catcher.last_failures[name] = state.copy()
    return False


def raise_value(run: Run, exception: Value, cause: Value | None, site: int) -> None:
    if any(ref.kind == CLASS or _is_outside_class(ref) for ref in exception.refs):
        exception = calls.call(run, exception, Arguments(site, []))
    for field, linked in ((CAUSE, cause), (CONTEXT, run.frame.handling)):
        if linked is not None and not set(linked.refs) & set(exception.refs):
            heap.store(run, exception, field, linked, site)
    if run.rules.has_raise_places and run.may_have_labels:
        for ref in exception.refs:
            names = [name for view in views.known(ref) for name in operands.names_of(run, view)]
            named = run.rules.match((*names, "?"), ref.kind != INSTANCE).raised
            for found in (*run.rules.any_raise, *named):
                if _origin(ref) is None and ref not in (run.frame.handling or NOTHING).refs:
                    one = with_refs(exception, (ref,))
                    is_own = found.place.as_text and special_methods.defines(run, ref, "__str__")
                    ports.write_place(run, found, one if is_own else message_of(run, one), site)
    exception = noted(exception, run.step(traces.RAISE, site))
    if run.atoms.any and not run.catcher.handles:
        error_handlers.hand_over(run, exception, site)
    throw(run, run.state, exception)
    raise Unreachable


def message_of(run: Run, exception: Value) -> Value:
    """What `str` shows of an exception."""
    if all("args" in heap.fields(run, ref) for ref in heap.objects(exception)):
        return mix(heap.load(run, exception, "args"), exception)
    return exception


def _is_outside_class(ref: Obj) -> bool:
    return ref.kind == OUTSIDE and ref.key[0] == "outside"


def built_in(name: str) -> type | None:
    found = getattr(builtins, name.removesuffix("()"), None)
    return found if isinstance(found, type) and issubclass(found, BaseException) else None


def _named_is_a(name: str, caught: str, is_exact: bool) -> bool | None:
    raised_class, caught_class = built_in(name), built_in(caught)
    if name.removesuffix("()") == caught or caught == "BaseException":
        return True
    if raised_class is None:
        return True if caught == "Exception" else None
    if caught_class is None:
        return False if is_exact else None
    if issubclass(raised_class, caught_class):
        return True
    return None if not is_exact and issubclass(caught_class, raised_class) else False


def is_caught(run: Run, ref: Obj, caught: Obj) -> bool | None:
    """Whether `except caught` takes this exception: None if that is not certain."""
    if ref.kind == INSTANCE:
        facts = run.cls(ref.what).facts
        if caught.kind == CLASS:
            return caught.what in facts.order or (None if "?" in facts.outside_bases else False)
        if caught.kind != OUTSIDE:
            return None
        answers = [_named_is_a(base, caught.what, True) for base in facts.outside_bases]
        return True if True in answers else None if None in answers or not answers else False
    if ref.kind != OUTSIDE or caught.kind not in (CLASS, OUTSIDE):
        return None
    if caught.kind == CLASS:
        return None if ref.what == "Exception()" and _origin(ref) == _FAILURE else False
    if _origin(ref) == _FAILURE and "." in ref.what:
        lineage = run.world.outside.owners(ref.what)
        if "Exception" in lineage:  # then the models name all of its bases
            return caught.what in (*lineage, "BaseException")
        return _modelled_is_a(ref.what.removesuffix("()"), caught.what)
    return _named_is_a(ref.what, caught.what, _origin(ref) is None)


def _modelled_is_a(raised: str, caught: str) -> bool | None:
    """A class that a model names may be any of its own package's, under any module's name."""
    if raised.partition(".")[0] != caught.partition(".")[0]:
        return caught in ("Exception", "BaseException")
    return raised.rpartition(".")[2] == caught.rpartition(".")[2] or None


def handler_takes(run: Run, exception: Value, caught: Value | None) -> bool | None:
    if caught is None:
        return True
    listed = [
        each
        for ref in caught.refs
        if ref.kind in CONTAINERS
        for each in items.all_items(run, ref).refs
    ]
    classes = [*listed, *(ref for ref in caught.refs if ref.kind not in CONTAINERS)]
    answers = set()
    for ref in exception.refs:
        found = [is_caught(run, ref, each) for each in classes]
        is_certain = True in found and (len(caught.refs) == 1 or all(found))
        answers.add(True if is_certain else False if found and set(found) == {False} else None)
    return answers.pop() if len(answers) == 1 else None


def is_only_a_guess(exception: Value, caught: Value | None) -> bool:
    """A library is unlikely to raise one of the project's own exceptions."""
    if caught is None or not caught.refs or any(ref.kind != CLASS for ref in caught.refs):
        return False
    return all(_origin(ref) is not None for ref in exception.refs)


def members_of_group(run: Run, exception: Value, depth: int = 3) -> Value:
    """The exceptions that `except*` sorts."""
    found = NOTHING
    for ref in exception.refs:
        one = with_refs(exception, (ref,))
        if ref.what in GROUPS and depth:
            for listed in heap.load(run, one, "exceptions").refs:
                inner = items.all_items(run, listed) if listed.kind in CONTAINERS else one
                found = join(found, members_of_group(run, inner, depth - 1))
        else:
            found = join(found, one)
    return found


def as_group(run: Run, exceptions: Value, site: int) -> Value:
    listed = heap.new(
        run, TUPLE, "tuple", site, {ANY: exceptions, LENGTH: unknown()}, exceptions.refs
    )
    return heap.new(run, OUTSIDE, GROUPS[0], site, {"exceptions": listed}, exceptions.refs)


def until_stopped(run: Run, action: Callable[[], Value]) -> tuple[Value, Value]:
    """Does what may end an iteration by raising. Gives its result, and what decides the end."""
    region = merging.Region(run)
    catcher = run.catcher = Catcher(run.frame, run.catcher, True)
    catcher.condition = run.state.condition
    before = run.state.copy()
    arrivals = []
    try:
        result = action()
        arrivals.append((run.state, result))
    except Unreachable:
        pass
    finally:
        assert catcher.outer is not None
        run.catcher = catcher.outer
    deciding = NOTHING
    others = []
    for state, exception in catcher.thrown.values():
        if any(
            ref.kind == OUTSIDE and ref.what.startswith(("Stop", "Index", "Lookup"))
            for ref in exception.refs
        ):
            deciding = mix(deciding, state.condition)
            arrivals.append((state, NOTHING))
        else:
            others.append((state, exception))
    region.condition(catcher)
    for state, exception in others:
        throw(run, state, exception)
    return present(region.gather(arrivals or [(before, NOTHING)])), deciding


def is_failure(exception: Value) -> bool:
    return all(_origin(ref) is not None for ref in exception.refs)


def is_raised(exception: Value) -> bool:
    return any(_origin(ref) != _STUMBLE for ref in exception.refs)


def without_stumbles(exception: Value) -> Value:
    return with_refs(exception, tuple([r for r in exception.refs if _origin(r) != _STUMBLE]))
