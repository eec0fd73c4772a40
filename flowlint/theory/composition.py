"""The interface of several components taken together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flowlint.theory.bitsets import members
from flowlint.theory.checks import Violation, check_compatible
from flowlint.theory.errors import TheoryError
from flowlint.theory.interfaces import Interface, Pair
from flowlint.theory.reachability import Network


class Incompatible(TheoryError):
    """The parts break one another's assumptions in every environment.

    For interfaces, `violations` holds the counterexamples.
    """

    def __init__(self, message: str, violations: Sequence[Violation] = ()):
        super().__init__(message)
        self.violations = tuple(violations)


def composed_guarantee(parts: Sequence[Interface]) -> frozenset[Pair]:
    """Every pair (port, output) that the parts alone cannot connect, compatible or not."""
    network = Network(parts)
    return network.ports.pairs(
        [
            network.outputs & ~network.reached_from(port, network.outputs) & ~(1 << port)
            for port in range(len(network.ports))
        ]
    )


def compose(parts: Sequence[Interface], *, name: str | None = None) -> Interface:
    """The interface with all the parts' outputs, and their other ports as its inputs.

    It guarantees what the parts keep together, assumes what stops the environment from helping to
    break a part's assumption, and has those of the parts' properties that then hold. Raises
    TheoryError if two parts share an output, and Incompatible if no environment would do.
    """
    if violations := check_compatible(parts):
        first = violations[0]
        raise Incompatible(
            f"{first.interface} assumes {first.source} -/-> {first.target}, "
            "which the other parts can break",
            violations,
        )
    network = Network(parts)
    inputs, outputs = network.ports.named(network.inputs), network.ports.named(network.outputs)
    assume = {pair for part in parts for pair in _assumptions_for(part, network)}
    closed = Network(parts, Interface(inputs, outputs, assume=assume))
    claimed = {pair for part in parts for pair in part.properties}
    names = closed.ports.names
    broken = {(names[r[0]], names[r[-1]]) for r in closed.routes(claimed, closed.everything)}
    return Interface(
        inputs,
        outputs,
        assume=assume,
        guarantee=composed_guarantee(parts),
        properties=claimed - broken,
        name=name or "_".join(part.name for part in parts),
    )


def _assumptions_for(part: Interface, network: Network) -> Iterator[Pair]:
    ports = network.ports
    others = network.outputs & ~ports.mask(part.outputs)
    entrances_of: dict[int, int] = {}
    for source, target in part.assume:
        start, end = ports.index[source], ports.index[target]
        if end not in entrances_of:
            entrances_of[end] = (1 << end | network.reaching(end, others)) & network.inputs
        if entrances := entrances_of[end]:
            carriers = network.reached_from(start, others | network.inputs & ~entrances) & others
            for carrier in members(carriers | 1 << start):
                yield from ((ports.names[carrier], port) for port in ports.named(entrances))
