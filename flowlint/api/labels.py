"""Labels as users see them, and the labels that they have recorded in comments."""

from __future__ import annotations

from collections.abc import Iterable, Set

from flowlint.analysis.results import Variable
from flowlint.api.analyser import Result
from flowlint.api.places import place_of
from flowlint.api.view import View
from flowlint.policy.model import Policy
from flowlint.report.model import VariableLabel
from flowlint.source.comments import PortComment


class PortOrder:
    """The `can-flow` orders of all interfaces, taken together.

    Taken one by one, two that disagree would each drop the other's port from a label.
    """

    def __init__(self, policy: Policy) -> None:
        self._steps: dict[str, set[str]] = {}
        self._reached: dict[str, set[str]] = {}
        for interface in policy.interfaces.values():
            for lower, upper in interface.can_flow or ():
                self._steps.setdefault(lower, set()).add(upper)

    def reduce(self, ports: Set[str]) -> tuple[str, ...]:
        """Sorted, and without those strictly below another."""
        return tuple(sorted(port for port in ports if not self._is_below(port, ports)))

    def covers(self, ceiling: Iterable[str], port: str) -> bool:
        return port in ceiling or self._is_below(port, ceiling)

    def _is_below(self, port: str, others: Iterable[str]) -> bool:
        return any(o in self._reach(port) and port not in self._reach(o) for o in others)

    def _reach(self, start: str) -> set[str]:
        if start not in self._reached:
            reached = self._reached[start] = {start}
            pending = [start]
            while pending:
                new = self._steps.get(pending.pop(), set()) - reached
                reached |= new
                pending += new
        return self._reached[start]


def recorded_on(variable: Variable, result: Result) -> list[PortComment]:
    """The `# flow-label:` comments on the variable's first assignment."""
    comments = result.comments.get(variable.span.path)
    first, last = variable.statement_lines
    return [label for label in comments.labels if first <= label.line <= last] if comments else []


def ceiling_of(comments: Iterable[PortComment]) -> tuple[str, ...]:
    return tuple(sorted({port for comment in comments for port in comment.ports}))


def variable_labels(result: Result, view: View) -> list[VariableLabel]:
    order = PortOrder(view.policy)
    labels = []
    for variable in sorted(result.analysis.variables, key=lambda v: (v.span, v.name)):
        path = view.absolute(variable.span.path)
        if not (view.covers(path) and view.owns(path)):
            continue
        label = order.reduce(variable.ports)
        comments = recorded_on(variable, result)
        ceiling = ceiling_of(comments)
        above = [port for port in label if comments and not order.covers(ceiling, port)]
        labels.append(
            VariableLabel(
                **place_of(variable.span, view),
                name=variable.name,
                label=label,
                statement_lines=variable.statement_lines,
                recorded=ceiling if comments else None,
                above_recorded=tuple(above),
            )
        )
    return labels
