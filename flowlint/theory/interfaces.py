"""Information-flow interfaces: ports, and the flows between them that must not happen."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from flowlint.theory.errors import TheoryError

Pair = tuple[str, str]


def port_set(names: Iterable[str]) -> frozenset[str]:
    """One string is one port, not a run of letters."""
    return frozenset([names] if isinstance(names, str) else names)


def no_flow(sources: Iterable[str], targets: Iterable[str]) -> frozenset[Pair]:
    """The pairs of the rule `sources -/-> targets`. Combine several rules with `|`."""
    ends = port_set(targets)
    return frozenset((source, target) for source in port_set(sources) for target in ends)


def check_sides(inputs: frozenset[str], outputs: frozenset[str]) -> None:
    if both := inputs & outputs:
        raise TheoryError(f"{min(both)} is both an input and an output")


def check_pairs(
    pairs: Iterable[Pair],
    ports: Collection[str],
    targets: Collection[str],
    role: str,
    source_role: str = "a port",
) -> None:
    """Each pair must lead from one of `ports` to one of `targets`, which are called `role`."""
    if wrong := [pair for pair in pairs if pair[0] not in ports or pair[1] not in targets]:
        source, target = min(wrong)
        cause = (
            f"{source} is not {source_role}" if source not in ports else f"{target} is not {role}"
        )
        raise TheoryError(f"in the pair ({source}, {target}), {cause}")


def check_no_flows(
    pairs: Collection[Pair], ports: Collection[str], targets: Collection[str], role: str
) -> None:
    check_pairs(pairs, ports, targets, role)
    if loops := [source for source, target in pairs if source == target]:
        raise TheoryError(f"{min(loops)} always flows to itself, so that cannot be forbidden")


@dataclass(frozen=True, init=False)
class Interface:
    """A component's inputs and outputs, with three sets of no-flow pairs.

    The environment must keep `assume` (pairs into inputs), the component must keep `guarantee`
    (pairs into outputs), and `properties` (pairs into outputs) are claimed of the two together.
    `name` only appears in counterexamples: equality ignores it.
    """

    inputs: frozenset[str]
    outputs: frozenset[str]
    assume: frozenset[Pair]
    guarantee: frozenset[Pair]
    properties: frozenset[Pair]
    name: str = field(compare=False)

    def __init__(
        self,
        inputs: Iterable[str] = (),
        outputs: Iterable[str] = (),
        *,
        assume: Iterable[Pair] = (),
        guarantee: Iterable[Pair] = (),
        properties: Iterable[Pair] = (),
        name: str = "component",
    ):
        vars(self).update(
            inputs=port_set(inputs),
            outputs=port_set(outputs),
            assume=frozenset(assume),
            guarantee=frozenset(guarantee),
            properties=frozenset(properties),
            name=name,
        )
        check_sides(self.inputs, self.outputs)
        check_no_flows(self.assume, self.ports, self.inputs, "an input")
        check_no_flows(self.guarantee | self.properties, self.ports, self.outputs, "an output")

    @property
    def ports(self) -> frozenset[str]:
        return self.inputs | self.outputs
