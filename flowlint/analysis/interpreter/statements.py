"""Runs blocks of statements."""

from __future__ import annotations

from collections.abc import Callable

from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import (
    NOTHING,
    SET,
    mix,
    noted,
)
from flowlint.analysis.interpreter import (
    arranging,
    assignments,
    definitions,
    exceptions,
    expressions,
    handling,
    heap,
    holdings,
    items,
    loops,
    merging,
    ports,
    probing,
    truth,
)
from flowlint.analysis.interpreter.library import sets
from flowlint.analysis.interpreter.run import Run, State, TooCostly, Unreachable
from flowlint.source import ir


def run_block(run: Run, block: ir.Block) -> State | None:
    """The state at the end of the block, if control gets there."""
    run.operations += len(block)
    if run.operations > run.limit:
        raise TooCostly
    try:
        for node in block:
            _RUNNERS[node[0]](run, node)
    except Unreachable:
        return None
    return run.state


def _evaluate(run: Run, node: ir.Node) -> None:
    call = node[1][1] if node[1][0] == ir.AWAIT else node[1]
    if call[0] in (ir.CALL, ir.METHOD):
        run.frame.discarded = call[-1]
    expressions.evaluate(run, node[1])


def _assign(run: Run, node: ir.Node) -> None:
    value = expressions.evaluate(run, node[2])
    for target in node[1]:
        assignments.assign(run, target, value)


def _collect(run: Run, node: ir.Node) -> None:
    _, variable, key_node, value_node, site = node
    key = None if key_node is None else expressions.evaluate(run, key_node)
    value = expressions.evaluate(run, value_node)
    result = run.state.variables[variable]
    if key is not None:
        items.put(run, result, key, value, site)
    elif result.refs[0].kind == SET:
        sets.add(run, result, value, site)
    else:
        arranging.append(run, result, value, site)
    if run.implicit and result.refs[0].what == ir.STOPPED_EARLY:
        run.state.condition = mix(run.state.condition, run.controlling(holdings.deep(run, value)))
        if run.state.condition.bits:
            merging.jump(run, run.frame.breaks, run.state.copy(), NOTHING)


def _if(run: Run, node: ir.Node) -> None:
    region = merging.Region(run)
    merged = None
    rest: State | None = run.state
    for test, block, site in node[1]:
        earlier = len(run.frame.probes)
        taken, rest = truth.branch(run, test, site)
        if len(run.frame.probes) > earlier and test[0] in (ir.AND, ir.OR):
            probing.count_checks_beside(run, earlier, (taken, rest))
        if taken is not None:
            run.state = taken
            merged = merging.merge(run, merged, run_block(run, block))
        if rest is None:
            break
        run.state = rest
    if rest is not None:
        merged = merging.merge(run, merged, run_block(run, node[2]))
    region.leave(merged)


def _return(run: Run, node: ir.Node) -> None:
    value, site = expressions.evaluate(run, node[1]), node[2]
    frame = run.frame
    if frame.waiting_writes:
        ports.finish_waiting_writes(run, value)
    if frame.generator is None:
        for found in frame.result_places:
            ports.write_place(run, found, value, site)
        for port in frame.function.facts.marked_result:
            ports.write(run, port, value, site)
        value = ports.from_decorated(run, value, site)
    if value.bits:
        value = noted(value, run.step(traces.LEAVE, site, frame.function.title))
    if not frame.finalising:
        run.state.variables = {}
    merging.jump(run, frame.returns, run.state, value)
    raise Unreachable


def _raise(run: Run, node: ir.Node) -> None:
    _, exception_node, cause_node, site = node
    if exception_node is None:
        exceptions.throw(run, run.state, run.frame.handling or heap.opaque(run, NOTHING, site))
        raise Unreachable
    if exception_node[0] in (ir.CALL, ir.METHOD):
        run.frame.raised = exception_node[-1]
    exception = expressions.evaluate(run, exception_node)
    cause = None if cause_node is None else expressions.evaluate(run, cause_node)
    exceptions.raise_value(run, exception, cause, site)


def _break(run: Run, node: ir.Node) -> None:
    merging.jump(run, run.frame.breaks, run.state, NOTHING)
    raise Unreachable


def _continue(run: Run, node: ir.Node) -> None:
    merging.jump(run, run.frame.continues, run.state, NOTHING)
    raise Unreachable


# The lambdas put off each look-up, because these modules import one another.
_RUNNERS: dict[int, Callable[[Run, ir.Node], None]] = {
    ir.EVALUATE: _evaluate,
    ir.ASSIGN: _assign,
    ir.DEFINE: lambda run, node: definitions.define(run, node),
    ir.AUGMENT: lambda run, node: assignments.augment(run, node),
    ir.DELETE: lambda run, node: assignments.delete(run, node[1]),
    ir.COLLECT: _collect,
    ir.IF: _if,
    ir.WHILE: lambda run, node: loops.run_while(run, node),
    ir.FOR: lambda run, node: loops.run_for(run, node),
    ir.TRY: lambda run, node: handling.run_try(run, node),
    ir.WITH: lambda run, node: handling.run_with(run, node),
    ir.RETURN: _return,
    ir.RAISE: _raise,
    ir.BREAK: _break,
    ir.CONTINUE: _continue,
}
