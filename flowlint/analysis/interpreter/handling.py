"""`try` and `with`."""

from __future__ import annotations

from collections.abc import Callable

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    FALSE,
    INPUT,
    INSTANCE,
    ITERATOR,
    NONE,
    NOTHING,
    OUTSIDE,
    OUTSIDE_CLASS,
    SCALARS,
    SOME_SCALAR,
    SUPPRESSED,
    THROWN,
    TRUE,
    Value,
    derived,
    join,
    mix,
    present,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import (
    assignments,
    exceptions,
    expressions,
    generators,
    heap,
    iteration,
    merging,
    shared,
    special_methods,
    statements,
    truth,
    views,
)
from flowlint.analysis.interpreter.library import managers
from flowlint.analysis.interpreter.run import Arrivals, Catcher, Run, State, Unreachable
from flowlint.source import ir

# Each operation that can raise one of these says so. Others can come at any time.
_ALWAYS_NOTED = ("KeyError", "IndexError", "ValueError", "ZeroDivisionError", "AssertionError")
_SWALLOWING_NAMES = ("suppress", "raises", "Raises")


def _catching(
    run: Run, handles: bool, body: Callable[[], State | None], expected: list[Value] | None = None
) -> tuple[State | None, Catcher]:
    outer = run.catcher
    catcher = run.catcher = Catcher(run.frame, outer, handles)
    catcher.condition = run.state.condition
    catcher.expected = expected or catcher.expected
    try:
        return body(), catcher
    finally:
        run.catcher = outer


def run_try(run: Run, node: ir.Node) -> None:
    _, block, handlers, _, final, _, _ = node
    if not final:
        _try_except(run, node)
        return

    def body() -> State | None:
        if not handlers:
            return statements.run_block(run, block)
        try:
            _try_except(run, node)
        except Unreachable:
            return None
        return run.state

    def clean_up(exception: Value | None) -> Value:
        state = statements.run_block(run, final)
        if state is None:
            raise Unreachable
        return FALSE

    _finalised(run, body, clean_up, False, node[6])


def _try_except(run: Run, node: ir.Node) -> None:
    _, block, handlers, otherwise, _, is_star, site = node
    region = merging.Region(run)
    before, stumbles = run.state.copy(), run.stumbles
    kinds = [handler[0] for handler in handlers]
    is_plain = run.implicit and all(kind is not None and kind[0] == ir.NAME for kind in kinds)
    expected = [expressions.evaluate(run, kind) for kind in kinds] if is_plain else None
    end, catcher = _catching(run, True, lambda: statements.run_block(run, block), expected)
    pending = list(catcher.thrown.values()) or [(before, heap.opaque(run, NOTHING, site))]
    if is_star:
        pending = [
            (state.copy(), with_refs(members, (ref,)))
            for state, exception in pending
            for members in [exceptions.members_of_group(run, exception)]
            for ref in members.refs
        ]
    region.condition(catcher)
    ends = []
    if end is not None:
        run.state = end
        ends.append(statements.run_block(run, otherwise))
    is_sound = run.precise and not catcher.thrown and run.stumbles == stumbles
    for handler in handlers:
        if pending and not (is_sound and _is_always_noted(handler[0])):
            ends.append(_handle(run, handler, pending, catcher, is_star, site))
    for state, exception in pending if catcher.thrown else ():
        exceptions.throw(run, state, exception)
    merged = None
    for each in ends:
        merged = merging.merge(run, merged, each)
    region.leave(merged)


def _is_always_noted(caught: ir.Node | None) -> bool:
    return caught is not None and caught[0] == ir.NAME and caught[1] in _ALWAYS_NOTED


def _handle(
    run: Run, handler: ir.Node, pending: Arrivals, catcher: Catcher, is_star: bool, site: int
) -> State | None:
    """Runs one `except` clause, and takes from `pending` what it certainly catches."""
    kind, target, block = handler
    run.state = pending[0][0].copy()
    try:
        caught = None if kind is None else expressions.evaluate(run, kind)
    except Unreachable:
        return None
    taken: Arrivals = []
    guesses: Arrivals = []
    for state, exception in list(pending):
        answer = exceptions.handler_takes(run, exception, caught)
        if answer is False and run.not_followed and exceptions.is_only_a_guess(exception, caught):
            answer = None  # a call that was skipped may raise one of the project's exceptions
        if answer:
            pending.remove((state, exception))
        elif answer is None:
            state = state.copy()
            if exceptions.is_only_a_guess(exception, caught):
                state.condition = catcher.condition
                guesses.append((state, heap.opaque(run, NOTHING, site)))
                continue
            if not exceptions.is_failure(exception):
                state.condition = mix(state.condition, run.controlling(exception))
        if answer is not False:
            taken.append((state, exception))
    if not taken and not guesses:
        return None
    run.state, exception = merging.meet(run, taken or guesses)
    if is_star:
        exception = exceptions.as_group(run, exception, site)
    frame = run.frame
    outer, frame.handling = frame.handling, exception
    try:
        if target is not None:
            assignments.assign(run, target, exception)
        end = statements.run_block(run, block)
    except Unreachable:
        return None
    finally:
        frame.handling = outer
    if is_star and end is not None:  # the next clause may run after this one
        for state, _ in pending:
            merging.merge(run, state, end)
    return end


def _finalised(
    run: Run,
    body: Callable[[], State | None],
    clean_up: Callable[[Value | None], Value],
    may_swallow: bool,
    site: int,
) -> None:
    """Runs `clean_up` on every way out of `body`. A true result swallows the exception."""
    frame = run.frame
    region = merging.Region(run)
    outer = frame.returns, frame.breaks, frame.continues
    inner: tuple[Arrivals, Arrivals, Arrivals] = ([], [], [])
    frame.returns, frame.breaks, frame.continues = inner
    frame.finalising += 1
    try:
        end, catcher = _catching(run, may_swallow, body)
    finally:
        frame.returns, frame.breaks, frame.continues = outer
        frame.finalising -= 1
    region.condition(*inner, catcher)
    thrown = list(catcher.thrown.values())
    jumps = [(target, *each) for target, own in zip(outer, inner, strict=True) for each in own]
    ways_out = [state for _, state, _ in jumps] + [state for state, _ in thrown]
    if run.implicit and end is not None and ways_out:
        ways_out.append(end)
    swallowed = None
    if run.implicit and len(ways_out) > 1:  # the clean-up may tell the ways apart
        either = _joined(thrown)
        for state in ways_out if either is not None else ():
            either = mix(either or NOTHING, state.condition)
        _cleaned(run, region, ways_out, clean_up, either)
    for group in _told_apart(thrown) if may_swallow and run.precise else filter(None, [thrown]):
        states = [state for state, _ in group]
        after, result = _cleaned(run, region, states, clean_up, _joined(group))
        if after is not None:
            run.state = after
            taken, after = truth.split(run, result, site)
            swallowed = merging.merge(run, swallowed, taken)
        for state, exception in group if after is not None else ():
            exceptions.throw(run, _resumed(after, state), exception)
    if jumps:
        after, _ = _cleaned(run, region, [state for _, state, _ in jumps], clean_up, None)
        for target, state, value in jumps if after is not None else ():
            merging.jump(run, target, _resumed(after, state), value)
    if end is not None:
        end, _ = _cleaned(run, region, [end], clean_up, None)
    region.leave(merging.merge(run, end, swallowed))


def _told_apart(thrown: Arrivals) -> list[Arrivals]:
    """A manager may well swallow the project's exceptions and no others."""
    own = [each for each in thrown if any(ref.kind == INSTANCE for ref in each[1].refs)]
    return [group for group in (own, [each for each in thrown if each not in own]) if group]


def _joined(thrown: Arrivals) -> Value | None:
    exception = NOTHING
    for _, each in thrown:
        exception = join(exception, each)
    return exception if thrown else None


def _resumed(after: State | None, own: State) -> State:
    assert after is not None
    state = after.copy()
    state.condition = mix(own.condition, after.condition)
    return state


def _cleaned(
    run: Run,
    region: merging.Region,
    states: list[State],
    clean_up: Callable[[Value | None], Value],
    exception: Value | None,
) -> tuple[State | None, Value]:
    state = merging.meet_states(run, [(each.copy(), NOTHING) for each in states])
    assert state is not None
    condition, state.condition = state.condition, region.before  # it runs whatever happened
    run.state = state
    try:
        result = clean_up(exception)
    except Unreachable:
        return None, NOTHING
    run.state.condition = mix(run.state.condition, condition)
    return run.state, result


def run_with(run: Run, node: ir.Node) -> None:
    _, expression, target, block, is_async, site = node
    enter, leave = ("__aenter__", "__aexit__") if is_async else ("__enter__", "__exit__")
    manager = expressions.evaluate(run, expression)
    stream = managers.stream_of(run, manager)
    value = stream or entered(run, manager, enter, site)
    if target is not None:
        assignments.assign(run, target, value)
    is_generator = any(ref.kind == ITERATOR for ref in manager.refs)
    swallows = any(
        ref.kind == OUTSIDE and any(name in ref.what for name in _SWALLOWING_NAMES)
        for ref in manager.refs
    )
    is_own = any(special_methods.defines(run, ref, leave) for ref in manager.refs)
    if not (is_own or is_generator or swallows):
        outer, run.stdout = run.stdout, stream or run.stdout
        end = statements.run_block(run, block)
        run.stdout = outer
        if end is None:
            raise Unreachable
        if run.tasks and run.precise:
            generators.settle(run)
        return

    def clean_up(exception: Value | None) -> Value:
        if is_own:
            details = (
                [NONE] * 3
                if exception is None
                else [_class_of(run, exception), exception, unknown()]
            )
            return special_methods.call(run, manager, leave, details, site) or NOTHING
        if is_generator:
            return _finish_generator(run, manager, exception, site)
        suppressed = present(heap.load(run, manager, SUPPRESSED))
        if (
            exception is not None
            and exceptions.is_raised(exception)
            and exceptions.handler_takes(run, exceptions.without_stumbles(exception), suppressed)
        ):
            return TRUE
        return unknown()

    _finalised(run, lambda: statements.run_block(run, block), clean_up, True, site)


def entered(run: Run, manager: Value, enter: str, site: int) -> Value:
    value = special_methods.call(
        run, manager, enter, [], site, lambda rest: _enter(run, rest, site)
    ) or _enter(run, manager, site)
    for ref in manager.refs:
        if ref.home == INPUT and not ref.views:
            views.leave_open(run, ref, enter)
    return value


def _class_of(run: Run, exception: Value) -> Value:
    """What `__exit__` is given first."""
    refs = tuple(
        [
            shared.object_for(run, frozen.class_reference(ref.what))
            if ref.kind == INSTANCE and not run.cls(ref.what).facts.is_local
            else OUTSIDE_CLASS
            if ref.kind == OUTSIDE and run.precise and not run.not_followed
            else SOME_SCALAR
            for ref in exception.refs
        ]
    )
    return derived(run.controlling(exception), tuple(dict.fromkeys(refs)) or SCALARS)


def _enter(run: Run, manager: Value, site: int) -> Value:
    """A generator stands for the manager that `contextmanager` makes of it."""
    made = tuple([ref for ref in manager.refs if ref.kind == ITERATOR])
    if not made:
        return manager
    given = iteration.elements(run, with_refs(manager, made), site).each
    others = tuple([ref for ref in manager.refs if ref not in made])
    return join(given, with_refs(manager, others)) if others else given


def _finish_generator(run: Run, manager: Value, exception: Value | None, site: int) -> Value:
    if exception is None:
        iteration.resume(run, manager, site)
        return FALSE
    for ref in manager.refs:
        if ref in run.resumptions:
            heap.add(run, ref, THROWN, exception)
    iteration.resume(run, manager, site)
    return unknown() if exceptions.is_raised(exception) else FALSE
