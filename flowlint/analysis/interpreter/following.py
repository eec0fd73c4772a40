"""Follows a call directly, running the callee's body on the caller's state.

This is exact where a summary is not: in aliasing, constants and the order of items. It costs
more, so only a precise run does it, and only while its fuel lasts.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.frozen import SUMMARY, Summary
from flowlint.analysis.domain.values import (
    BOUND,
    CLASS,
    FUNCTION,
    INPUT,
    NONE,
    NOTHING,
    OUTSIDE,
    SPECIAL,
    Obj,
    Value,
    noted,
)
from flowlint.analysis.interpreter import (
    binding,
    calls,
    generators,
    holdings,
    merging,
    ports,
    probing,
    statements,
)
from flowlint.analysis.interpreter.run import Arrivals, Frame, OutOfSight, Run
from flowlint.analysis.interpreter.world import FunctionInfo

CALLABLE = frozenset({CLASS, FUNCTION, BOUND, SPECIAL})


def keep_in_sight(run: Run, values: Iterable[Value], kinds: Collection[int]) -> None:
    """Ends a script's run if a generator or such code is given to what it does not follow."""
    pending = list(dict.fromkeys(ref for value in values for ref in value.refs))
    for ref in pending:
        if ref.kind in kinds or ref.what == "generator":
            raise OutOfSight
        for held in run.state.heap.get(ref, {}).values():
            pending += [each for each in held.refs if each not in pending]


def entries(run: Run, function: FunctionInfo) -> int:
    """How many calls of the function are being followed."""
    frame: Frame | None = run.frame
    count = 0
    while frame is not None:
        count += frame.function is function
        frame = frame.caller
    return count


def is_affordable(run: Run, function: FunctionInfo, variables: dict[str, Value]) -> bool:
    if run.frame.depth >= bounds.INLINE_DEPTH or run.nesting:
        return False
    if function.id in run.guide and _is_on_the_way(run, function, variables):
        run.fuel += 2 * function.unit.size  # for it and the helpers that it calls
        return True
    left = run.fuel - run.operations
    if left <= function.unit.size:
        return False
    count = entries(run, function)
    most = bounds.RE_ENTRIES_IN_A_SCRIPT if run.is_script else bounds.RE_ENTRIES
    if count and (count >= most or (left < run.fuel // 2 and not run.is_script)):
        return False
    if (
        run.is_thrifty
        and function.unit.size > bounds.TINY_SIZE
        and (
            _depth_off_the_guide(run) >= bounds.THRIFTY_DEPTH
            or not calls.has_port_labels(run, variables.values())
        )
    ):
        return False
    if function.module != run.root.function.module:
        run.fuel -= bounds.FUEL_FOR_OTHER_MODULES * function.unit.size
    return True


def _is_on_the_way(run: Run, function: FunctionInfo, variables: dict[str, Value]) -> bool:
    if entries(run, function) or run.limit - run.operations < bounds.OPERATIONS_WHEN_GUIDED // 2:
        return False
    is_given_a_label = calls.has_port_labels(run, variables.values())
    return is_given_a_label or bool(run.oracle(("gives_labels", function.id)))


def _depth_off_the_guide(run: Run) -> int:
    frame = run.frame
    while frame.caller is not None and frame.unit not in run.guide:
        frame = frame.caller
    return run.frame.depth - frame.depth


def needs_its_class(run: Run, method: FunctionInfo, variables: dict[str, Value]) -> bool:
    """On an object of unknown class, only its summary knows that `self.session` leads to a port."""
    if not method.takes_self:
        return False
    receiver = variables[method.positional[0].name]
    if any(ref.kind > OUTSIDE or ref.views for ref in receiver.refs):
        return False
    return bool(Summary._make(run.oracle(("summary", (method.id, (), SUMMARY), ()))).hits)


def follow(
    run: Run, function: FunctionInfo, callee: Value, variables: dict[str, Value], site: int
) -> Value:
    if function.unit.is_generator:
        return generators.start(run, function, callee, variables, site)
    region = merging.Region(run)
    frame = run_frame(run, function, callee, variables, site, None)
    result = region.gather(frame.returns, frame.returns)
    run.state.variables = frame.caller_variables
    return noted(result, run.step(traces.RETURN, site, function.title))


def run_frame(
    run: Run,
    function: FunctionInfo,
    callee: Value,
    variables: dict[str, Value],
    site: int,
    generator: Obj | None,
) -> Frame:
    """Runs the body. The caller must then set the state from the frame's `returns`."""
    frame = Frame(function, run.frame, run.subcontext(site, function.id, generator))
    frame.call_site = site
    frame.caller_variables = run.state.variables
    if run.atoms.ports or run.has_read_shared:
        _note_handed(run, frame, variables)
    frame.generator = generator
    if generator is not None:
        frame.consumer = run.state.copy()
    caller, run.frame = run.frame, frame
    try:
        binding.enter(run, frame, callee, dict(variables))
        run_body(run, frame.returns)
    finally:
        run.frame = caller
    return frame


def only_carries(function: FunctionInfo, parameter: str, value: Value) -> bool:
    """Whether it is the receiver, or what the caller was given itself, such as a request."""
    return parameter == function.receiver_name or any(ref.home == INPUT for ref in value.refs)


def _note_handed(run: Run, frame: Frame, variables: dict[str, Value]) -> None:
    chosen = run.state.condition.bits
    for name, value in variables.items():
        held = holdings.deep(run, value).bits
        frame.handed |= held
        chosen |= value.bits if only_carries(frame.function, name, value) else held
    frame.carried = frame.handed & ~chosen
    frame.handed |= chosen


def run_body(run: Run, returns: Arrivals) -> None:
    end = statements.run_block(run, run.frame.function.unit.body)
    ports.finish_waiting_writes(run, None)
    if end is not None:
        end.variables = {}
        merging.jump(run, returns, end, NOTHING if run.frame.generator else NONE)
    if run.frame.probes:
        probing.finish(run, returns)
