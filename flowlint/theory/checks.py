"""Whether a design holds: well-formedness, compatibility, parts and refinement.

Each check returns what is wrong, so an empty list means that it holds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from flowlint.theory.interfaces import Interface, Pair
from flowlint.theory.reachability import Network, Repair, Step, shared_outputs

RuleKind = Literal["assumption", "guarantee", "property"]


class Violation(NamedTuple):
    """The rule `source -/-> target` of `interface` can be broken, by the chain `steps`."""

    kind: RuleKind
    interface: str
    source: str
    target: str
    steps: tuple[Step, ...]
    repair: Repair | None


class PortMismatch(NamedTuple):
    """Interfaces disagree about a port, so their rules cannot be compared."""

    port: str
    message: str


def _broken(
    network: Network, kind: RuleKind, interface: Interface, pairs: Iterable[Pair], into: int
) -> Iterator[Violation]:
    for route in network.routes(pairs, into):
        steps = network.steps(route)
        repair = network.repair(route, into)
        yield Violation(kind, interface.name, steps[0].source, steps[-1].target, steps, repair)


def _broken_assumptions(network: Network, parts: Sequence[Interface], into: int) -> list[Violation]:
    return [
        violation
        for part in parts
        for violation in _broken(
            network, "assumption", part, part.assume, into & ~network.ports.mask(part.outputs)
        )
    ]


def check_well_formed(interface: Interface) -> list[Violation]:
    """The properties that do not follow from the assumptions and the guarantees."""
    network = Network([interface], interface)
    return list(_broken(network, "property", interface, interface.properties, network.everything))


def check_compatible(parts: Sequence[Interface]) -> list[Violation]:
    """The assumptions of a part that the other parts can break, whatever the environment does.

    Raises TheoryError if two parts have an output in common.
    """
    network = Network(parts)
    return _broken_assumptions(network, parts, network.outputs)


def check_parts(whole: Interface, parts: Sequence[Interface]) -> list[Violation | PortMismatch]:
    """Why the parts together do not implement `whole`.

    An output that `whole` does not list is internal: the environment cannot read it. An input
    that it does not list belongs to the environment, with nothing assumed about it.
    """
    mismatches = list(_misfitting_ports(whole, parts))
    if mismatches:
        return [*mismatches]
    network = Network(parts, whole)
    return [
        *_broken_assumptions(network, parts, network.everything),
        *_broken(network, "guarantee", whole, whole.guarantee, network.outputs),
        *_broken(network, "property", whole, whole.properties, network.everything),
    ]


def _misfitting_ports(whole: Interface, parts: Sequence[Interface]) -> Iterator[PortMismatch]:
    for port, first, second in shared_outputs(parts):
        yield PortMismatch(port, f"{first.name} and {second.name} both output {port}")
    owners = {port: part.name for part in parts for port in part.outputs}
    for port in sorted(whole.outputs - owners.keys()):
        yield PortMismatch(port, f"{port} is an output of {whole.name}, but of none of its parts")
    for port in sorted(whole.inputs & owners.keys()):
        yield PortMismatch(
            port, f"{port} is an input of {whole.name}, but its part {owners[port]} outputs it"
        )


def check_refines(refined: Interface, original: Interface) -> list[Violation | PortMismatch]:
    """Why `refined` cannot stand in for `original`.

    It must have the same ports, assume no more, and state every guarantee and property. For a
    property that holds of `refined` and is only left unstated, `steps` is empty.
    """
    found: list[Violation | PortMismatch] = [
        PortMismatch(
            port,
            f"{port} is {_role(port, refined)} of {refined.name} "
            f"but {_role(port, original)} of {original.name}",
        )
        for port in sorted(
            (refined.inputs ^ original.inputs) | (refined.outputs ^ original.outputs)
        )
    ]
    if found:
        return found
    for source, target in sorted(refined.assume - original.assume):
        found.append(_one_step("assumption", refined, Step(source, target, None)))
    for source, target in sorted(original.guarantee - refined.guarantee):
        found.append(_one_step("guarantee", original, Step(source, target, refined.name)))
    if unstated := original.properties - refined.properties:
        network = Network([refined], refined)
        broken = {
            (violation.source, violation.target): violation
            for violation in _broken(network, "property", original, unstated, network.everything)
        }
        for pair in sorted(unstated):
            found.append(broken.get(pair) or Violation("property", original.name, *pair, (), None))
    return found


def _role(port: str, interface: Interface) -> str:
    if port in interface.inputs:
        return "an input"
    return "an output" if port in interface.outputs else "not a port"


def _one_step(kind: RuleKind, interface: Interface, step: Step) -> Violation:
    repair = Repair(step.owner, step.source, (step.target,), closes_all=True)
    return Violation(kind, interface.name, step.source, step.target, (step,), repair)
