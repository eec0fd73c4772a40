"""Sets of flow relations that are closed downward: environments, or implementations."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

from flowlint.theory.bitsets import Numbering
from flowlint.theory.errors import TheoryError
from flowlint.theory.interfaces import Pair, check_no_flows, port_set
from flowlint.theory.maximal import maximal_rows
from flowlint.theory.relations import FlowRelation, check_targets


class RelationFamily(ABC):
    """Flow relations into the same targets. With each member, all smaller relations belong.

    `relation in family` tests membership, and `a <= b` that every member of `a` is one of `b`.
    """

    def __init__(self, ports: Iterable[str], targets: Iterable[str]):
        self.ports, self.targets = port_set(ports), port_set(targets)
        check_targets(self.ports, self.targets)

    @abstractmethod
    def maximal(self) -> Iterator[FlowRelation]:
        """The members that no other member exceeds, one at a time and each once."""

    @abstractmethod
    def __contains__(self, relation: FlowRelation) -> bool: ...

    def __le__(self, other: RelationFamily) -> bool:
        return all(relation in other for relation in self.maximal())

    def _same_ports(self, other: FlowRelation | RelationFamily) -> bool:
        return (self.ports, self.targets) == (other.ports, other.targets)


class Avoiding(RelationFamily):
    """Every flow relation that holds none of the `forbidden` pairs."""

    def __init__(self, ports: Iterable[str], targets: Iterable[str], forbidden: Iterable[Pair]):
        super().__init__(ports, targets)
        self.forbidden = frozenset(forbidden)
        check_no_flows(self.forbidden, self.ports, self.targets, "a target")

    def maximal(
        self, *, containing: Iterable[Pair] = (), max_steps: int | None = None
    ) -> Iterator[FlowRelation]:
        """The maximal members that hold the pairs `containing`, in a fixed order.

        There can be exponentially many, so each is only worked out when it is asked for. After
        `max_steps` steps of the search in all, LimitReached is raised.
        """
        start = FlowRelation.closure(self.ports, self.targets, containing)
        numbering = Numbering(self.ports)
        targets, forbidden = numbering.mask(self.targets), numbering.rows(self.forbidden)
        for rows in maximal_rows(targets, forbidden, start._rows, max_steps):
            yield FlowRelation._from_rows(numbering, self.targets, rows)

    def __contains__(self, relation: FlowRelation) -> bool:
        return self._same_ports(relation) and not any(pair in relation for pair in self.forbidden)

    def __le__(self, other: RelationFamily) -> bool:
        if isinstance(other, Avoiding):  # any one pair is a relation, so the rules decide
            return self._same_ports(other) and self.forbidden >= other.forbidden
        return super().__le__(other)


class AtMost(RelationFamily):
    """Every flow relation that lies within one of `relations`."""

    def __init__(
        self, ports: Iterable[str], targets: Iterable[str], relations: Iterable[FlowRelation]
    ):
        super().__init__(ports, targets)
        self._maximal: list[FlowRelation] = []
        for relation in sorted(dict.fromkeys(relations), key=lambda each: -len(each.pairs)):
            if not self._same_ports(relation):
                raise TheoryError(f"{relation!r} has other ports or targets than its family")
            if relation not in self:
                self._maximal.append(relation)

    def maximal(self) -> Iterator[FlowRelation]:
        return iter(self._maximal)

    def __contains__(self, relation: FlowRelation) -> bool:
        return self._same_ports(relation) and any(relation <= each for each in self._maximal)
