"""Turns the solver's findings into flows and labelled variables with positions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from flowlint.analysis.domain import traces
from flowlint.analysis.domain.frozen import Context, Outcome
from flowlint.analysis.domain.traces import Trace
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.modules import Modules, short_name, split
from flowlint.analysis.results import Assignment, Flow, Span, TraceStep, Unchecked, Variable
from flowlint.analysis.rules.patterns import last_part
from flowlint.analysis.rules.rulebook import VARIABLE_PREFIX
from flowlint.analysis.solver.shared_heap import SharedHeap
from flowlint.source import ir

_NOTES = {
    traces.ENTER: "{} enters here",
    traces.ASSIGN: "assigned to {}",
    traces.PASS: "passed to {}()",
    traces.THROUGH: "passes through {}()",
    traces.LEAVE: "returned by {}()",
    traces.RETURN: "comes back from {}()",
    traces.GUESS: "assumed to pass through {}(), whose code is not known",
    traces.MODEL: "passes through {}()",
    traces.BRANCH: "decides which way the code goes",
    traces.RAISE: "raised with, or decides, an exception",
    traces.WRITE: "reaches {} here",
    traces.MINOR_WRITE: "reaches {} here",
}


def position(modules: Modules, unit: str, site: int) -> tuple[Span, tuple[int, int]]:
    key, name = split(unit)
    module = modules.by_key[key]
    numbers = module.details.positions[name][6 * max(site, 0) :][:6]
    return Span(module.source.path, *numbers[:4]), (numbers[4], numbers[5])


def _steps(modules: Modules, trace: Trace) -> tuple[TraceStep, ...]:
    steps: list[TraceStep] = []
    for kind, unit, site, text in trace:
        if site < 0:
            continue
        name = text.partition("$")[0]
        if kind in (traces.GUESS, traces.MODEL):
            name = last_part(name) if name[0] == "?" or "()" in name else name
        elif name.startswith(VARIABLE_PREFIX):
            name = split(name)[1]
        note = (
            "stored in an item" if kind == traces.ASSIGN and not name else _NOTES[kind].format(name)
        )
        variable = name or None if kind == traces.ASSIGN else None
        step = TraceStep(position(modules, unit, site)[0], note, variable, kind == traces.GUESS)
        is_write = kind in (traces.WRITE, traces.MINOR_WRITE)
        if is_write and len(steps) > 1 and steps[-1].span == step.span:
            steps.pop()
        if not steps or steps[-1] != step:
            steps.append(step)
    return tuple(steps)


def _scope(modules: Modules, unit: str) -> str:
    key, name = split(unit)
    module = modules.names(key)[0]
    parts = [part.partition("#")[0] for part in name.split(".")]
    return module if name == ir.MODULE_UNIT else ".".join([module, *parts])


class _Finding(NamedTuple):
    """In the order of preference."""

    ends_elsewhere: bool
    implicit: bool
    length: int
    span: Span
    trace: Trace
    source: str
    target: str
    where: tuple[str, int]


def collect_flows(world: World, outcomes: Iterable[Outcome]) -> list[Flow]:
    """One for each statement, origin and target: an explicit one if there is any.

    A call can lead to several writes, and has room for one trace. A write that no trace ends at
    gets a flow at its own statement, or if that has one, at the nearest call around it.
    """
    modules = world.facts.modules

    def slot(found: _Finding, unit: str, site: int) -> tuple[Any, ...]:
        span, lines = position(modules, unit, site)
        return span.path, lines, found.source, found.target

    findings = sorted(_ranked(modules, *each) for outcome in outcomes for each in outcome.findings)
    findings = _without_repeats(world, _without_preludes(world, findings))
    flows: dict[tuple[Any, ...], Flow] = {}
    shown: set[tuple[Any, ...]] = set()

    def place(found: _Finding, candidates: Iterable[tuple[str, int]]) -> None:
        for unit, site in candidates:
            if (key := slot(found, unit, site)) not in flows:
                shown.add(slot(found, *found.trace[-1][1:3]))
                flows[key] = _flow(world, found, unit, site)
                return

    best: dict[tuple[Any, ...], tuple[bool, bool]] = {}
    for found in findings:  # among equals, a statement shows a write that no other does yet
        is_best = best.setdefault(slot(found, *found.where), found[:2]) == found[:2]
        if is_best and slot(found, *found.trace[-1][1:3]) not in shown:
            place(found, [found.where])
    for found in findings:
        place(found, [found.where])
    for found in findings:
        if slot(found, *found.trace[-1][1:3]) not in shown:
            place(found, [found.trace[-1][1:3], *_calls_around(found.trace)])
    return sorted(flows.values(), key=lambda flow: (flow.span, flow.source, flow.target))


def _beginning(found: _Finding) -> tuple[Any, ...]:
    origin = next((step for step in found.trace if step[0] == traces.ENTER), found.trace[0])
    return found.source, found.target, origin[1:3]


def _heeds_doubt(world: World, found: _Finding) -> bool:
    rule = world.rules.broken_rule(found.source, found.target, False)
    return rule is not None and not rule.doubtful and world.rules.heeds_doubt


def _without_preludes(world: World, findings: list[_Finding]) -> list[_Finding]:
    """Where doubt counts, a minor place is not shown for a value that reaches another one too."""
    major = {_beginning(each) for each in findings if each.trace[-1][0] != traces.MINOR_WRITE}

    def is_prelude(found: _Finding) -> bool:
        is_minor = found.trace[-1][0] == traces.MINOR_WRITE
        return is_minor and _beginning(found) in major and _heeds_doubt(world, found)

    return [each for each in findings if not is_prelude(each)]


def _without_repeats(world: World, findings: list[_Finding]) -> list[_Finding]:
    """Where doubt counts, a flow is not shown again for each call that only sets it off."""

    def ends(found: _Finding) -> tuple[Any, ...]:
        if _is_read_by_the_callee(found):
            inside = next(step for step in found.trace if step[1] != found.where[0])
            return found.source, found.target, inside[1:3], found.trace[-1][1:3]
        return _beginning(found), found.trace[-1][1:3]

    def is_only_set_off(found: _Finding) -> bool:
        own_steps = {step[0] for step in found.trace if step[1] == found.where[0]}
        is_carried = own_steps == {traces.CARRY, traces.PASS} or _is_read_by_the_callee(found)
        return is_carried and _heeds_doubt(world, found)

    first: dict[tuple[Any, ...], _Finding] = {}
    for found in sorted(findings, key=lambda found: (is_only_set_off(found), found.span)):
        first.setdefault(ends(found), found)
    return [each for each in findings if first[ends(each)] is each or not is_only_set_off(each)]


def _is_read_by_the_callee(found: _Finding) -> bool:
    """A summary reads a source out of an argument, such as a request, at the call itself."""
    first, last = found.trace[0], found.trace[-1]
    return first[0] == traces.ENTER and first[1:3] == found.where and last[1] != found.where[0]


def _ranked(
    modules: Modules, source: str, target: str, implicit: bool, where: tuple[str, int], trace: Trace
) -> _Finding:
    span, lines = position(modules, *where)
    end, end_lines = position(modules, *trace[-1][1:3])
    ends_elsewhere = (span.path, lines) != (end.path, end_lines)
    length = sum(step[0] != traces.CARRY for step in trace)
    return _Finding(ends_elsewhere, implicit, length, span, trace, source, target, where)


def _flow(world: World, found: _Finding, unit: str, site: int) -> Flow:
    modules = world.facts.modules
    rule = world.rules.broken_rule(found.source, found.target, found.implicit)
    span, lines = position(modules, unit, site)
    scope, steps = _scope(modules, unit), _steps(modules, found.trace)
    return Flow(found.source, found.target, found.implicit, rule, span, lines, scope, steps)


def _calls_around(trace: Trace) -> Iterator[tuple[str, int]]:
    """The calls that have not returned by the end of the trace, from the innermost."""
    inside = trace[-1][1]
    for kind, unit, site, callee in reversed(trace):
        if kind == traces.PASS and callee == short_name(inside) and site >= 0:
            inside = unit
            yield unit, site


def collect_variables(world: World, heap: SharedHeap, flows: list[Flow]) -> list[Variable]:
    assignments: dict[str, list[Assignment]] = {}
    for flow in flows:
        if flow.target.startswith(VARIABLE_PREFIX):
            assignment = Assignment(flow.source, flow.span, flow.statement_lines, flow.trace)
            assignments.setdefault(flow.target[1:], []).append(assignment)
    variables = []
    for key, module in world.facts.modules.by_key.items():
        wanted = module.details.variables if world.rules.every_port else module.header.recorded
        for name in wanted:
            assigned = tuple(assignments.get(f"{key}:{name}", ()))
            facts = world.facts.global_name(key, name)
            own = [*facts.marked, *(found.port for found in world.rules.match(facts.names).name)]
            cells = [("variable", key, name), *(("pool", port, name) for port in own)]
            held = [label[0] for cell in cells for label in heap.holds(cell)]
            ports = frozenset([*own, *held, *(each.port for each in assigned)])
            numbers = module.details.variables[name]
            span = Span(module.source.path, *numbers[:4])
            dotted = f"{world.facts.modules.names(key)[0]}.{name}"
            variables.append(Variable(dotted, span, (numbers[4], numbers[5]), ports, assigned))
    return sorted(variables, key=lambda variable: (variable.span, variable.name))


def collect_unchecked(modules: Modules, outcomes: dict[Context, Outcome]) -> list[Unchecked]:
    found = {}
    for (unit, _, _), outcome in outcomes.items():
        if outcome.failure is not None:
            name = short_name(unit)
            what = "the top level of this module" if name == ir.MODULE_UNIT else f"{name}()"
            message = f"{what} was not checked, because {outcome.failure}"
            found[unit] = Unchecked(position(modules, unit, 0)[0], message)
    return sorted(found.values())
