"""Words each thing that the analysis and the design checks found as a finding."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from flowlint.analysis.design import check_design
from flowlint.analysis.results import Flow, Span, Variable
from flowlint.api.analyser import Result
from flowlint.api.fingerprints import fingerprint, statement_text
from flowlint.api.labels import PortOrder, ceiling_of, recorded_on
from flowlint.api.places import place_of, span_of_comment, steps_of
from flowlint.api.view import View
from flowlint.policy.errors import suggestion
from flowlint.policy.model import Position, Rule
from flowlint.report.model import Finding, label_text
from flowlint.source.comments import PortComment

_RULE_NAMES = {
    "guarantee": "guarantee",
    "assumption": "assumption",
    "can-flow": "can-flow order",
    "assume-can-flow": "assumed can-flow order",
}


class Candidate(NamedTuple):
    """A finding that a noqa comment on one of `lines` in the file `path` would silence."""

    finding: Finding
    path: str = ""  # empty in the policy
    lines: tuple[int, int] = (0, 0)


def candidates(result: Result, view: View) -> Iterator[Candidate]:
    for flow in result.analysis.flows:
        if flow.rule:
            yield _broken_rule(flow, flow.rule, view)
    yield from _recorded_labels(result, view)
    yield from map(Candidate, design_findings(view))
    yield from not_bound(result, view)
    yield from not_checked(result, view)


def not_bound(result: Result, view: View) -> Iterator[Candidate]:
    for unbound in result.analysis.unbound:
        if not _may_be_marked_in_unread_file(unbound.message, result, view):
            yield _checks_nothing(unbound.where, unbound.message, view)


def design_findings(view: View) -> Iterator[Finding]:
    for problem in check_design(view.policy):
        interface = view.policy.interfaces[problem.interface]
        identity = problem.interface, problem.source, problem.target
        yield Finding(
            **place_of(problem.position, view),
            code=problem.code,
            message=problem.message,
            interface=problem.interface,
            source=problem.source,
            target=problem.target,
            cwe=interface.cwe,
            reason=interface.reason,
            fingerprint=fingerprint(problem.code, *identity),
        )


def not_checked(result: Result, view: View) -> Iterator[Candidate]:
    for path, line, column, cause in result.errors:
        span = Span(path, line, column, line, column + 1)
        yield Candidate(_not_checked(span, f"not checked: {cause}", view))
    for span, message in result.analysis.unchecked:
        yield Candidate(_not_checked(span, message, view), span.path, (span.line, span.line))


def _may_be_marked_in_unread_file(message: str, result: Result, view: View) -> bool:
    """That file's IFC901 says what is wrong, and advice to bind the port would mislead."""
    unbound = re.match(r"port (\S+) is bound to nothing", message)
    if not unbound:
        return False
    mark = re.compile(rf"\bflow\s*:[^#]*(?<![\w-]){re.escape(unbound[1])}(?![\w-])")
    unread = (view.lines(view.absolute(error.path)) for error in result.errors)
    return any(mark.search(line) for lines in unread for line in lines)


def _not_checked(span: Span, message: str, view: View) -> Finding:
    return Finding(
        **place_of(span, view),
        code="IFC901",
        message=message,
        help="flows through this code may be missed; correct the file, or list it under "
        "`exclude` in the policy",
        fingerprint=fingerprint("IFC901", span.path, re.sub(r"\d+", "", message)),
    )


def _broken_rule(flow: Flow, rule: Rule, view: View) -> Candidate:
    source, target = flow.source, flow.target
    interface = view.policy.interfaces[rule.interface]
    if flow.implicit:
        code, how = "IFC103", ", even through control flow"
        advice = (
            f"do not let {source} decide what is written here, or whether; if the decision may be "
            "revealed, make it in a function that the policy names under [[declassify]]"
        )
    else:
        code, how = "IFC102" if rule.kind.startswith("assum") else "IFC101", ""
        advice = (
            f"keep {source} out of this value, or make it safe in a function that the policy "
            "names under [[declassify]]"
        )
    statement = _statement(flow.span, flow.statement_lines, view)
    finding = Finding(
        **place_of(flow.span, view),
        code=code,
        message=f"{source} must not flow to {target}{how} "
        f"({_RULE_NAMES[rule.kind]} of interface {rule.interface})",
        interface=rule.interface,
        source=source,
        target=target,
        cwe=interface.cwe,
        trace=steps_of(flow.trace, view),
        reason=interface.reason,
        help=f"{advice}; to accept this flow, add `# noqa: {code}`",
        fingerprint=fingerprint(code, flow.span.path, flow.scope, source, target, statement),
    )
    return Candidate(finding, flow.span.path, flow.statement_lines)


def _recorded_labels(result: Result, view: View) -> Iterator[Candidate]:
    order = PortOrder(view.policy)
    attached: set[tuple[str, PortComment]] = set()
    for variable in result.analysis.variables:
        if comments := recorded_on(variable, result):
            attached.update((variable.span.path, comment) for comment in comments)
            yield from _above_ceiling(variable, ceiling_of(comments), order, view)
    unfinished = {unchecked.span.path for unchecked in result.analysis.unchecked}
    for path, found in result.comments.items():
        for comment in found.labels:
            span = span_of_comment(path, comment)
            if (path, comment) not in attached and path not in unfinished:
                yield _checks_nothing(
                    span,
                    "this recorded label checks nothing: it is not on the first assignment of a "
                    "module variable",
                    view,
                    "move it there, or remove it",
                )
            for port in comment.ports:
                if port not in view.policy.ports:
                    message = f"the recorded label names `{port}`, which is not a port"
                    message += suggestion(port, view.policy.ports)
                    yield _checks_nothing(span, message, view, "correct the name, or remove it")


def _above_ceiling(
    variable: Variable, ceiling: tuple[str, ...], order: PortOrder, view: View
) -> Iterator[Candidate]:
    name = variable.name
    ports_at: dict[Span, set[str]] = {}
    for assignment in variable.assignments:
        ports_at.setdefault(assignment.span, set()).add(assignment.port)
    for assignment in variable.assignments:
        port, span, lines = assignment.port, assignment.span, assignment.statement_lines
        if order.covers(ceiling, port) or port not in order.reduce(ports_at[span]):
            continue
        raised = label_text(order.reduce({*ceiling, *ports_at[span]}))
        finding = Finding(
            **place_of(span, view),
            code="IFC104",
            message=f"{port} must not flow to {name} (its recorded label is {label_text(ceiling)})",
            source=port,
            trace=steps_of(assignment.trace, view),
            help=f"keep {port} out of this value; if it belongs there, change the comment at "
            f"{variable.span.path}:{variable.span.line} to `# flow-label: {raised}`",
            fingerprint=fingerprint("IFC104", span.path, name, port, _statement(span, lines, view)),
        )
        yield Candidate(finding, span.path, lines)


def _checks_nothing(
    where: Span | Position,
    message: str,
    view: View,
    advice: str = "no flow is checked for this name until it matches the code and the policy; "
    "correct it, or remove it",
) -> Candidate:
    path, lines = (
        (where.path, (where.line, where.line)) if isinstance(where, Span) else ("", (0, 0))
    )
    finding = Finding(
        **place_of(where, view),
        code="IFC301",
        message=message,
        help=advice,
        fingerprint=fingerprint("IFC301", path, message),
    )
    return Candidate(finding, path, lines)


def _statement(span: Span, lines: tuple[int, int], view: View) -> str:
    return statement_text(view.lines(view.absolute(span.path)), *lines)
