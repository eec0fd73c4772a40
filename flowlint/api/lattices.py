"""The lattices that an interface leaves to choose from, and whether the code fits them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Literal

from flowlint.analysis.design_claims import Design
from flowlint.api.interfaces import declaration_of
from flowlint.api.project import Project
from flowlint.policy.model import InterfaceDeclaration, Pair
from flowlint.report.model import PortFlow
from flowlint.report.pictures.lattices import LatticeChoice, LatticeList
from flowlint.report.terminal import counted
from flowlint.theory import Avoiding, FlowRelation, LimitReached, SecurityLattice, to_lattice

# The search takes a few steps for each port, and a few more for each lattice after the first.
_STEPS_TO_START = 50_000
_STEPS_FOR_EACH_LATTICE = 200


def list_lattices(
    project: Project, name: str, *, assumption: bool, from_code: bool, limit: int, max_labels: int
) -> LatticeList:
    """At most `limit` lattices. Those that the code fits are the first to be given a place."""
    declared = declaration_of(project.policy, name)
    interface = Design(project.policy).interface(name)
    if assumption:
        allowed = Avoiding(interface.ports, interface.inputs, interface.assume)
        pinned = declared.assume_can_flow
    else:  # a policy may not pin a lattice that breaks a property, so none is offered
        forbidden = interface.guarantee | interface.properties
        allowed, pinned = Avoiding(interface.ports, interface.outputs, forbidden), declared.can_flow
    code = _flows_in_code(project, declared, allowed)
    actual = FlowRelation.closure(allowed.ports, allowed.targets, code or ())

    origin: Literal["rules", "pinned", "code"]
    cuts: list[str] = []
    if from_code:
        origin, relations = "code", [actual]
    elif pinned is not None:
        origin, relations = "pinned", [FlowRelation.closure(allowed.ports, allowed.targets, pinned)]
    else:
        origin, (relations, cuts) = "rules", _search(allowed, actual, limit)

    built = [(relation, _lattice(relation, max_labels)) for relation in relations]
    built.sort(key=lambda each: len(each[1]) if each[1] else max_labels + 1)
    choices = [
        LatticeChoice(
            number,
            relation,
            lattice,
            None if code is None else tuple(code[pair] for pair in code if pair not in relation),
        )
        for number, (relation, lattice) in enumerate(built, start=1)
    ]
    if too_large := sum(choice.lattice is None for choice in choices):
        cuts.append(
            f"Not drawn: {counted(too_large, 'lattice')} past the limit of {max_labels} labels. "
            "--max-labels raises it, and --format toml works at any size."
        )
    remarks = []
    if code is None:
        remarks.append("There is no code for this interface yet.")
    elif broken := sorted(pair for pair in allowed.forbidden if pair in actual):
        source, target = broken[0]
        verdict = (
            "The interface does not allow this lattice: the code"
            if from_code
            else "The code fits no lattice that the interface allows: it"
        )
        remarks.append(f"{verdict} links {source} to {target}.")
    side: Literal["guarantee", "assumption"] = "assumption" if assumption else "guarantee"
    return LatticeList(interface, side, origin, choices, tuple(cuts), tuple(remarks))


def _flows_in_code(
    project: Project, declared: InterfaceDeclaration, allowed: Avoiding
) -> Mapping[Pair, PortFlow] | None:
    """The first statement for each pair that the lattice orders, or None if there is no code."""
    if not project.has_code():
        return None
    flows = [f for f in project.flows() if {f.source, f.target} & allowed.ports]
    if not flows and not _is_bound(project, declared):
        return None
    first: dict[Pair, PortFlow] = {}
    for flow in flows:
        counts = declared.implicit or not flow.implicit
        if counts and flow.source in allowed.ports and flow.target in allowed.targets:
            first.setdefault((flow.source, flow.target), flow)
    return dict(sorted(first.items(), key=lambda item: item[0]))


def _is_bound(project: Project, declared: InterfaceDeclaration) -> bool:
    """Whether any port has a place. One in the interface's `module` counts once it is written."""
    ports = {*declared.inputs, *declared.outputs}
    return any(
        place.selector.pattern.rpartition(".")[0] != declared.module
        for port in ports
        for place in project.policy.ports[port].places
    ) or any(ports.intersection(variable.label) for variable in project.labels())


def _search(
    allowed: Avoiding, actual: FlowRelation, limit: int
) -> tuple[list[FlowRelation], list[str]]:
    """The relations, and why they are not all there are."""
    found: dict[FlowRelation, None] = {}
    max_steps = _STEPS_TO_START + _STEPS_FOR_EACH_LATTICE * limit
    try:
        for relation in _fitting_first(allowed, actual, max_steps):
            if len(found) == limit and relation not in found:
                return list(found), [
                    f"Stopped at the limit of {counted(limit, 'lattice')}. There are more, perhaps "
                    "smaller ones; --limit raises it."
                ]
            found[relation] = None
    except LimitReached:
        return list(found), [
            f"Stopped at the limit of {max_steps:,} steps of search. There may be more lattices; "
            "a larger --limit searches longer."
        ]
    return list(found), []


def _fitting_first(
    allowed: Avoiding, actual: FlowRelation, max_steps: int
) -> Iterator[FlowRelation]:
    if steps := actual.steps():
        yield from allowed.maximal(containing=steps, max_steps=max_steps)
    yield from allowed.maximal(max_steps=max_steps)


def _lattice(relation: FlowRelation, max_labels: int) -> SecurityLattice | None:
    try:
        return to_lattice(relation, max_labels=max_labels)
    except LimitReached:
        return None
