"""Generators, coroutines and other calls that run later than they are made.

The body runs when the generator is made, and again wherever it is resumed. After each such run
the state covers every point at which the body may have been paused.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flowlint.analysis.domain.values import (
    CONTENT,
    CURSOR,
    INPUT,
    ITERATOR,
    LENGTH,
    NONE,
    NOT_THERE,
    NOTHING,
    PLACE,
    RETURNED,
    SENT,
    THROWN,
    Obj,
    Value,
    constant,
    derived,
    join,
    mix,
    present,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    exceptions,
    following,
    heap,
    holdings,
    items,
    iteration,
    laziness,
    merging,
    operators,
    ports,
    special_methods,
)
from flowlint.analysis.interpreter.run import Catcher, OutOfSight, Run, State, Task
from flowlint.analysis.interpreter.world import FunctionInfo

_KEPT = (SENT, THROWN, CURSOR)
_MOST_TASKS = 16


def new_generator(run: Run, site: int, tag: Any = None) -> Obj:
    return heap.allocate(run, ITERATOR, "generator", site, {LENGTH: constant(0)}, tag)


def start(
    run: Run, function: FunctionInfo, callee: Value, variables: dict[str, Value], site: int
) -> Value:
    generator = new_generator(run, site, function.id)
    running = False

    def resume(where: int) -> None:
        nonlocal running
        if not running and run.operations < 2 * run.fuel:
            running = True
            try:
                _run(run, function, callee, variables, where, generator)
            finally:
                running = False

    run.resumptions[generator] = resume
    if run.is_script and not generator.many:  # it sees every use, and nothing happens before one
        arranging.forget_length(run, generator)
    else:
        _run(run, function, callee, variables, site, generator)
    return Value(0, (generator,))


def _run(
    run: Run,
    function: FunctionInfo,
    callee: Value,
    variables: dict[str, Value],
    site: int,
    generator: Obj,
) -> None:
    before = run.state.copy()
    old = run.state.heap.get(generator, {})
    if not generator.many:
        kept = {field: old[field] for field in _KEPT if field in old}
        run.state.heap[generator] = {**kept, LENGTH: constant(0)}
    region = merging.Region(run)
    frame = following.run_frame(run, function, callee, variables, site, generator)
    before.variables = {}
    ends = frame.returns or frame.pauses
    record = None
    if ends:
        state, result = merging.meet(run, [(each.copy(), value) for each, value in ends])
        run.state = state
        if frame.returns:
            heap.add(run, generator, RETURNED, result)
        else:
            arranging.forget_length(run, generator)
        record = state.heap[generator]
    merged = merging.meet_states(run, [(before, NOTHING), *frame.pauses, *frame.returns])
    region.leave(merged, frame.returns)
    run.state.variables = frame.caller_variables
    if record is not None:
        run.state.heap[generator] = record


def give(run: Run, value: Value, site: int, count: Value | None = None) -> Value:
    """`yield`: gives what is sent in."""
    frame = run.frame
    if frame.generator is None:
        return unknown()
    for found in frame.result_places:
        ports.write_place(run, found, value, site)
    for port in frame.function.facts.marked_result:
        ports.write(run, port, value, site)
    value = ports.from_decorated(run, value, site)
    run.is_rough = True
    generator = Value(0, (frame.generator,))
    arranging.append(run, generator, value, site, count)
    paused = run.state.copy()
    paused.variables = {}
    frame.pauses.append((paused, NOTHING))
    if frame.consumer is not None:
        _let_consumer_interfere(run, frame.consumer, frame.generator)
    thrown = present(heap.read(run, frame.generator, THROWN))
    if thrown.refs:
        exceptions.throw(run, run.state.copy(), thrown)
    else:
        exceptions.may_stumble(run, site)
    return join(iteration.another(present(heap.read(run, frame.generator, SENT))), unknown())


def _let_consumer_interfere(run: Run, consumer: State, generator: Obj) -> None:
    state = run.state
    own = state.heap[generator]
    merging.merge(run, state, State({}, consumer.heap, NOTHING, state.shown))
    state.heap[generator] = own


def give_all(run: Run, iterable: Value, site: int) -> Value:
    """`yield from`."""
    own = run.frame.generator
    for ref in iterable.refs:
        if own is not None and ref in run.resumptions:
            for field in (SENT, THROWN):
                heap.add(run, ref, field, present(heap.read(run, own, field)))
    found = iteration.elements(run, iterable, site)
    if found.listed is None:
        give(run, found.each, site, found.extent)
    for item in found.listed or ():
        give(run, item, site)
    returned = heap.load(run, iterable, RETURNED)
    return returned if returned.refs else mix(NONE, returned)


def as_supplied(run: Run, result: Value, site: int) -> Value:
    """A framework hands on what a registered function yields, as it does what another returns."""
    own = tuple([ref for ref in result.refs if ref.kind == ITERATOR and ref.what == "generator"])
    if not own:
        return result
    others = tuple([ref for ref in result.refs if ref not in own])
    yielded = iteration.elements(run, with_refs(result, own), site).each
    return join(yielded, with_refs(result, others))


def advance(run: Run, iterator: Value, site: int, default: Value | None = None) -> Value:
    """`next`."""
    for name in ("__next__", "__anext__"):
        if any(special_methods.defines(run, ref, name) for ref in iterator.refs):

            def ask(name: str = name) -> Value:
                return special_methods.call(run, iterator, name, [], site) or NOTHING

            if default is None:
                return ask()
            result, deciding = exceptions.until_stopped(run, ask)
            return mix(join(result, default), deciding)
    iteration.resume(run, iterator, site)
    laziness.stop_early(run, iterator, NOTHING, site)
    found = deciding = NOTHING
    may_end = False
    for ref in iterator.refs:
        one = with_refs(iterator, (ref,))
        if ref.kind != ITERATOR:
            rest = iteration.elements(run, one, site)
            found, deciding, may_end = join(found, rest.each), mix(deciding, rest.extent), True
            if ref.home == INPUT:
                heap.write(run, ref, CURSOR, unknown())
            elif run.implicit and ref.kind > PLACE:
                heap.add(run, ref, CONTENT, derived(run.state.condition))
            continue
        cursor = heap.read(run, ref, CURSOR)
        cursor = join(present(cursor), constant(0)) if NOT_THERE in cursor.refs else cursor
        item = items.look_up(run, one, cursor, site)
        may_end |= item is not present(item)
        found = join(found, present(item))
        deciding = mix(mix(deciding, cursor), heap.read(run, ref, LENGTH))
        moved = operators.binary(run, "add", cursor, constant(1), site)
        heap.write(run, ref, CURSOR, derived(moved) if heap.only(iterator) is None else moved)
    if may_end and default is not None:
        found = mix(join(found, default), run.controlling(deciding))
    elif may_end:
        returned = heap.load(run, iterator, RETURNED)
        exceptions.may_fail(run, "StopIteration", deciding, site, carried=returned)
    return iteration.another(found) if found.refs else heap.opaque(run, found, site)


def send(run: Run, generator: Value, field: str, value: Value, site: int) -> Value:
    for ref in heap.objects(generator):
        heap.add(run, ref, field, value)
    result = advance(run, generator, site)
    if all(ref in run.resumptions for ref in heap.objects(generator)):
        return result
    return mix(result, holdings.deep(run, value))  # its body cannot be run again to see


def later(run: Run, site: int, action: Callable[[], Value], result: Value) -> None:
    """Notes a call that has just been made, and that may really happen at any later time."""
    run.is_rough = True
    if run.is_script:
        raise OutOfSight
    if len(run.tasks) < _MOST_TASKS:
        run.tasks[run.frame.context, site] = Task(run.frame, run.state.condition, action, result)


def settle(run: Run, awaited: Value = NOTHING) -> Value:
    """Makes those calls again, with what is known by now. Gives the awaited one's new result,
    and raises what it does. Where that is none of them, as with a future, it may stand for any.
    """
    tasks, run.tasks = run.tasks, {}
    found = NOTHING
    frame, catcher, variables = run.frame, run.catcher, run.state.variables
    tokens = [task.result.token or task.result for task in tasks.values()]
    is_any_awaited = bool(heap.objects(awaited)) and (awaited.token or awaited) not in tokens
    for task in tasks.values():
        if run.precise and run.operations > run.fuel:
            break
        condition = run.state.condition
        run.frame, run.state.variables, run.state.condition = task.frame, {}, task.condition
        is_awaited = (task.result.token or task.result) is (awaited.token or awaited)
        raises_here = catcher.handles and (is_awaited or is_any_awaited)
        own = run.catcher = Catcher(task.frame, catcher if raises_here else None, False)
        first_jump = len(run.jumps)
        try:
            result = merging.perhaps(run, task.action)
        finally:
            run.frame, run.catcher = frame, catcher
        del run.jumps[first_jump:]
        run.state.variables, run.state.condition = variables, condition
        for state, exception in own.thrown.values() if raises_here else ():
            state.variables = variables.copy()
            exceptions.throw(run, state, exception)
        if is_awaited:
            found = join(found, result)
    run.tasks = tasks
    return found
