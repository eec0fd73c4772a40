"""Contracts: the environments that a component accepts, and the implementations it may have."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from flowlint.theory.composition import Incompatible
from flowlint.theory.errors import TheoryError
from flowlint.theory.families import AtMost, Avoiding, RelationFamily
from flowlint.theory.interfaces import Interface, check_sides, port_set
from flowlint.theory.lattices import SecurityLattice
from flowlint.theory.relations import FlowRelation
from flowlint.theory.translation import to_lattice, to_relation


def environments(interface: Interface) -> Avoiding:
    """The flow relations into the inputs that keep the assumptions."""
    return Avoiding(interface.ports, interface.inputs, interface.assume)


def implementations(interface: Interface) -> Avoiding:
    """The flow relations into the outputs that keep the guarantees."""
    return Avoiding(interface.ports, interface.outputs, interface.guarantee)


@dataclass(frozen=True, eq=False)
class FlowContract:
    """An information-flow contract. Its inputs and outputs are the targets of the two families.

    Two contracts are equal when each refines the other.
    """

    environments: RelationFamily
    implementations: RelationFamily

    def __post_init__(self) -> None:
        check_sides(self.inputs, self.outputs)
        if not self.environments.ports == self.implementations.ports == self.ports:
            raise TheoryError("both families must have just the inputs and outputs as their ports")

    @classmethod
    def from_interface(cls, interface: Interface) -> FlowContract:
        return cls(environments(interface), implementations(interface))

    @property
    def inputs(self) -> frozenset[str]:
        return self.environments.targets

    @property
    def outputs(self) -> frozenset[str]:
        return self.implementations.targets

    @property
    def ports(self) -> frozenset[str]:
        return self.inputs | self.outputs

    def lattice_contracts(self, *, max_labels: int | None = None) -> Iterator[LatticeContract]:
        """One for each choice of a maximal environment and implementation, worked out lazily."""
        for environment in self.environments.maximal():
            assumption = to_lattice(environment, max_labels=max_labels)
            for implementation in self.implementations.maximal():
                guarantee = to_lattice(implementation, max_labels=max_labels)
                yield LatticeContract(self.inputs, self.outputs, assumption, guarantee)

    @classmethod
    def from_lattice_contracts(cls, contracts: Iterable[LatticeContract]) -> FlowContract:
        """The contract with the environments and implementations of any one of `contracts`."""
        flows = [contract.flow_contract() for contract in contracts]
        if not flows:
            raise TheoryError("at least one lattice contract is needed")
        ports, inputs, outputs = flows[0].ports, flows[0].inputs, flows[0].outputs
        return cls(
            AtMost(ports, inputs, (r for each in flows for r in each.environments.maximal())),
            AtMost(ports, outputs, (r for each in flows for r in each.implementations.maximal())),
        )

    def refines(self, other: FlowContract) -> bool:
        """Whether this has every environment of `other`, and no other implementations."""
        return (
            (self.inputs, self.outputs) == (other.inputs, other.outputs)
            and other.environments <= self.environments
            and self.implementations <= other.implementations
        )

    def compatible(self, *others: FlowContract) -> bool:
        """Whether each contract's environments hold all that the other contracts alone may do."""
        parts = (self, *others)
        ports, _ = _sides(parts)
        return all(
            flows.restricted(part.ports, part.inputs) in part.environments
            for part, rest in _each_with_the_rest(parts)
            for flows in _joint_implementations(rest, ports)
        )

    def compose(self, *others: FlowContract) -> FlowContract:
        """The contract of all these together. Raises Incompatible if it has no environment.

        Its implementations are the closures of one of each part's. Its environments are exactly
        those that, with any implementations of the other parts, are an environment of each part.
        This goes through all maximal members, so for large designs compose the interfaces.
        """
        parts = (self, *others)
        if not self.compatible(*others):
            raise Incompatible("the contracts break one another's assumptions")
        ports, outputs = _sides(parts)
        inputs = ports - outputs
        accepted = list(Avoiding(ports, inputs, ()).maximal())
        for part, rest in _each_with_the_rest(parts if inputs else ()):
            for flows in _joint_implementations(rest, ports):
                safe = list(_safe_environments(part, flows, inputs))
                common = (
                    FlowRelation(ports, inputs, a.pairs & b.pairs) for a in accepted for b in safe
                )
                accepted = list(AtMost(ports, inputs, common).maximal())
        return FlowContract(
            AtMost(ports, inputs, accepted),
            AtMost(ports, outputs, _joint_implementations(parts, ports)),
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FlowContract):
            return NotImplemented
        return self.refines(other) and other.refines(self)

    def __hash__(self) -> int:
        return hash((self.inputs, self.outputs))


@dataclass(frozen=True, init=False)
class LatticeContract:
    """A security lattice contract: one lattice for the environment, and one for the component.

    It composes and refines through its flow relations.
    """

    inputs: frozenset[str]
    outputs: frozenset[str]
    assumption: SecurityLattice
    guarantee: SecurityLattice

    def __init__(
        self,
        inputs: Iterable[str],
        outputs: Iterable[str],
        assumption: SecurityLattice,
        guarantee: SecurityLattice,
    ):
        inputs, outputs = port_set(inputs), port_set(outputs)
        check_sides(inputs, outputs)
        for lattice in (assumption, guarantee):
            if strangers := lattice.ports - inputs - outputs:
                raise TheoryError(f"{min(strangers)} is neither an input nor an output")
            for port in sorted(inputs | outputs):
                lattice.label_of(port)
        vars(self).update(
            inputs=inputs, outputs=outputs, assumption=assumption, guarantee=guarantee
        )

    def flow_contract(self) -> FlowContract:
        """The contract whose one maximal environment and implementation are these lattices'."""
        ports = self.inputs | self.outputs
        return FlowContract(
            AtMost(ports, self.inputs, [to_relation(self.assumption, self.inputs)]),
            AtMost(ports, self.outputs, [to_relation(self.guarantee, self.outputs)]),
        )

    def refines(self, other: LatticeContract) -> bool:
        return self.flow_contract().refines(other.flow_contract())

    def compatible(self, *others: LatticeContract) -> bool:
        return self.flow_contract().compatible(*(other.flow_contract() for other in others))

    def compose(self, *others: LatticeContract) -> list[LatticeContract]:
        """One contract for each maximal environment of the whole. They share their guarantee."""
        whole = self.flow_contract().compose(*(other.flow_contract() for other in others))
        return list(whole.lattice_contracts())


def _sides(parts: Sequence[FlowContract]) -> tuple[frozenset[str], frozenset[str]]:
    """All the ports, and all the outputs."""
    outputs: frozenset[str] = frozenset()
    for part in parts:
        if shared := outputs & part.outputs:
            raise TheoryError(f"two contracts both output {min(shared)}")
        outputs |= part.outputs
    return outputs.union(*(part.inputs for part in parts)), outputs


def _each_with_the_rest(
    parts: Sequence[FlowContract],
) -> Iterator[tuple[FlowContract, list[FlowContract]]]:
    for position, part in enumerate(parts):
        yield part, [*parts[:position], *parts[position + 1 :]]


def _joint_implementations(
    parts: Sequence[FlowContract], ports: frozenset[str]
) -> Iterator[FlowRelation]:
    _, outputs = _sides(parts)
    for choice in product(*(part.implementations.maximal() for part in parts)):
        yield FlowRelation.closure(ports, outputs, (pair for each in choice for pair in each.pairs))


def _safe_environments(
    part: FlowContract, others: FlowRelation, inputs: frozenset[str]
) -> Iterator[FlowRelation]:
    """The largest flows into `inputs` that make, with `others`, an environment of `part`."""
    for environment in part.environments.maximal():
        forbidden = set(product(part.ports, part.inputs)) - environment.pairs
        surroundings = Avoiding(others.ports, others.targets | inputs, forbidden)
        for relation in surroundings.maximal(containing=others.pairs):
            yield relation.restricted(others.ports, inputs)
