"""A policy's interfaces as objects of the theory, and the theory's verdicts in plain words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from flowlint.analysis.design import DesignProblem
from flowlint.policy.model import InterfaceDeclaration, NoFlow, Pair, Policy, Position
from flowlint.theory.checks import (
    PortMismatch,
    Violation,
    check_compatible,
    check_parts,
    check_refines,
    check_well_formed,
)
from flowlint.theory.interfaces import Interface


class Design:
    """The interfaces of one policy."""

    def __init__(self, policy: Policy):
        self._declarations = policy.interfaces
        self._interfaces: dict[str, Interface] = {}
        self._lines: dict[tuple[str, str], dict[Pair, Position]] = {}
        self._pinned: defaultdict[tuple[str, str], list[Pair]] = defaultdict(list)
        for rule in policy.rules:
            if rule.kind in ("can-flow", "assume-can-flow"):
                self._pinned[rule.interface, rule.kind].append((rule.source, rule.target))

    def interface(self, name: str) -> Interface:
        """The interface with its no-flow rules, and all that its pinned lattices forbid."""
        if name not in self._interfaces:
            declared = self._declarations[name]
            self._interfaces[name] = Interface(
                declared.inputs,
                declared.outputs,
                assume=_pairs(declared.assume) + self._pinned[name, "assume-can-flow"],
                guarantee=_pairs(declared.guarantee) + self._pinned[name, "can-flow"],
                properties=_pairs(declared.properties),
                name=name,
            )
        return self._interfaces[name]

    def problems(self, declared: InterfaceDeclaration) -> Iterator[DesignProblem]:
        # Where there are parts, it is they that must deliver the properties.
        yield from self._of_parts(declared) if declared.parts else self._of_properties(declared)
        if declared.refines:
            yield from self._of_refinement(declared, declared.refines)

    def conflicts(self, names: Sequence[str]) -> list[DesignProblem]:
        """Why these interfaces cannot work together in any environment."""
        return [
            self._unkept_assumption(violation, None)
            for violation in check_compatible([self.interface(name) for name in names])
        ]

    def _of_properties(self, declared: InterfaceDeclaration) -> Iterator[DesignProblem]:
        name = declared.name
        for violation in check_well_formed(self.interface(name)):
            headline = (
                f"{_may_reach(violation)}, so this property of interface {name} "
                "does not follow from its assumptions and guarantees"
            )
            position = self._line(violation) or declared.position
            yield self._problem("IFC201", headline, position, name, violation, name)

    def _of_parts(self, declared: InterfaceDeclaration) -> Iterator[DesignProblem]:
        name, position = declared.name, declared.parts_position or declared.position
        parts = [self.interface(part) for part in declared.parts]
        for fault in check_parts(self.interface(name), parts):
            if isinstance(fault, PortMismatch):
                message = f"the parts of interface {name} do not fit it: {fault.message}"
                yield DesignProblem("IFC203", message, position, name, None, None)
            elif fault.kind == "assumption":
                yield self._unkept_assumption(fault, declared)
            else:
                headline = (
                    f"{_may_reach(fault)}, so the parts of interface {name} "
                    f"do not keep its {fault.kind}"
                )
                yield self._problem("IFC203", headline, position, name, fault, name)

    def _unkept_assumption(
        self, violation: Violation, whole: InterfaceDeclaration | None
    ) -> DesignProblem:
        part = self._declarations[violation.interface]
        headline = f"{_may_reach(violation)}, which interface {part.name} assumes it does not"
        position = self._line(violation) or part.position
        if whole is None:
            return self._problem("IFC202", headline, position, part.name, violation, part.name)
        if position.preset:  # the user cannot edit that line
            position = whole.parts_position or whole.position
        headline += f" (as a part of {whole.name})"
        return self._problem("IFC202", headline, position, part.name, violation, whole.name)

    def _of_refinement(
        self, declared: InterfaceDeclaration, original: str
    ) -> Iterator[DesignProblem]:
        name, position = declared.name, declared.refines_position or declared.position
        verdict = f"interface {name} does not refine {original}"
        for fault in check_refines(self.interface(name), self.interface(original)):
            if isinstance(fault, PortMismatch):
                message = f"{verdict}: {fault.message}"
                yield DesignProblem("IFC203", message, position, name, None, None)
                continue
            rule = f"{fault.source} -/-> {fault.target}"
            if fault.kind == "assumption":
                headline = f"{verdict}, which does not assume {rule}"
                problem = self._problem("IFC203", headline, position, name, fault, original)
                advice = f" Or drop that assumption from {name}."
            else:
                headline = f"{verdict}, whose {fault.kind} {rule} it lacks"
                problem = self._problem("IFC203", headline, position, name, fault, name)
                stating = f' Add "{rule}" to the property of {name}.'
                advice = stating if fault.kind == "property" else ""
            yield problem._replace(message=problem.message + advice)

    def _problem(
        self,
        code: str,
        headline: str,
        position: Position,
        interface: str,
        violation: Violation,
        outermost: str,
    ) -> DesignProblem:
        """`outermost` is the interface whose environment takes part in the counterexample."""
        message = f"{headline}."
        if violation.steps:
            chain = "".join(
                f" -> {step.target} (allowed by {step.owner or f'the environment of {outermost}'})"
                for step in violation.steps
            )
            message += f" Route: {violation.source}{chain}."
        if repair := violation.repair:
            name = repair.owner or outermost
            declared, targets = self._declarations[name], ", ".join(repair.targets)
            key, pin, pinned = (
                ("guarantee", "can-flow", declared.can_flow)
                if repair.owner
                else ("assume", "assume-can-flow", declared.assume_can_flow)
            )
            goal = "To close it" if repair.closes_all else "To close this route"
            message += f' {goal}, add "{repair.source} -/-> {targets}" to {key} in {name}'
            message += "." if pinned is None else f", and take that flow out of its {pin}."
        return DesignProblem(code, message, position, interface, violation.source, violation.target)

    def _line(self, violation: Violation) -> Position | None:
        """Where the broken assumption or property is written. A pinned pair has no line."""
        key = violation.interface, violation.kind
        if key not in self._lines:
            declared = self._declarations[violation.interface]
            rules = declared.assume if violation.kind == "assumption" else declared.properties
            self._lines[key] = {(r.source, r.target): r.position for r in reversed(rules)}
        return self._lines[key].get((violation.source, violation.target))


def _pairs(rules: Sequence[NoFlow]) -> list[Pair]:
    return [(rule.source, rule.target) for rule in rules]


def _may_reach(violation: Violation) -> str:
    return f"{violation.source} may reach {violation.target}"
