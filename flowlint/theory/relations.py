"""Flow relations: which ports flow to which, in one implementation or one environment."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from flowlint.theory.bitsets import Numbering, close, lowest, members
from flowlint.theory.errors import TheoryError
from flowlint.theory.interfaces import Pair, check_pairs, port_set


def check_targets(ports: frozenset[str], targets: frozenset[str]) -> None:
    if strangers := targets - ports:
        raise TheoryError(f"the target {min(strangers)} is not a port")


class FlowRelation:
    """A transitive set of pairs (port, target), in which every target flows to itself.

    The pairs (v, v) may be left out of `pairs`. Use `closure` for pairs that are not transitive.
    `pair in relation` tests one flow, and `a <= b` that `b` has every flow of `a`.
    """

    def __init__(self, ports: Iterable[str], targets: Iterable[str], pairs: Iterable[Pair] = ()):
        self.ports, self.targets = port_set(ports), port_set(targets)
        self._numbering, rows = _checked_rows(self.ports, self.targets, pairs)
        # A row holds its own port even where that is no target, which makes the rows a preorder.
        self._rows = tuple(row | 1 << port for port, row in enumerate(rows))
        for port, row in enumerate(self._rows):
            for middle in members(row):
                if missing := self._rows[middle] & ~row:
                    a, b, c = (self._numbering.names[i] for i in (port, middle, lowest(missing)))
                    raise TheoryError(
                        f"not transitive: {a} flows to {b} and {b} to {c}, but {a} not to {c}"
                    )

    @classmethod
    def closure(
        cls, ports: Iterable[str], targets: Iterable[str], steps: Iterable[Pair]
    ) -> FlowRelation:
        """The smallest flow relation that holds `steps`."""
        targets = port_set(targets)
        numbering, rows = _checked_rows(port_set(ports), targets, steps)
        return cls._from_rows(numbering, targets, close(rows))

    @classmethod
    def _from_rows(
        cls, numbering: Numbering, targets: frozenset[str], rows: Sequence[int]
    ) -> FlowRelation:
        relation = cls.__new__(cls)
        relation.ports, relation.targets = frozenset(numbering.names), targets
        relation._numbering, relation._rows = numbering, tuple(rows)
        return relation

    @cached_property
    def pairs(self) -> frozenset[Pair]:
        """Every flow, with (v, v) for each target."""
        pairs = self._numbering.pairs(self._rows)
        return pairs - {(port, port) for port in self.ports - self.targets}

    def groups(self) -> list[tuple[str, ...]]:
        """The ports, with those that flow to each other together, and sources before targets."""
        groups: dict[int, list[str]] = {}
        for name, row in zip(self._numbering.names, self._rows, strict=True):
            groups.setdefault(row, []).append(name)
        return [tuple(groups[row]) for row in sorted(groups, key=lambda row: -row.bit_count())]

    def steps(self) -> list[Pair]:
        """Few pairs whose closure is this relation: a cycle for each group, and the covers."""
        index, groups = self._numbering.index, self.groups()
        rank = {index[group[0]]: position for position, group in enumerate(groups)}
        heads = self._numbering.mask(group[0] for group in groups)
        steps: list[Pair] = []
        for group in groups:
            if len(group) > 1:
                steps += zip(group, (*group[1:], group[0]), strict=True)
            head, implied = index[group[0]], 0
            for port in sorted(members(self._rows[head] & heads), key=rank.__getitem__)[1:]:
                if not implied >> port & 1:
                    steps.append((group[0], self._numbering.names[port]))
                    implied |= self._rows[port]
        return steps

    def restricted(self, ports: Iterable[str], targets: Iterable[str]) -> FlowRelation:
        """The flows from these ports into these targets."""
        ports, targets = port_set(ports), port_set(targets)
        kept = [pair for pair in self.pairs if pair[0] in ports and pair[1] in targets]
        return FlowRelation.closure(ports, targets, kept)

    def __contains__(self, pair: Pair) -> bool:
        source, target = pair
        if source not in self.ports or target not in self.targets:
            return False
        index = self._numbering.index
        return bool(self._rows[index[source]] >> index[target] & 1)

    def __le__(self, other: FlowRelation) -> bool:
        return self.pairs <= other.pairs

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FlowRelation):
            return NotImplemented
        return (self.ports, self.targets, self._rows) == (other.ports, other.targets, other._rows)

    def __hash__(self) -> int:
        return hash((self.ports, self.targets, self._rows))

    def __repr__(self) -> str:
        return f"FlowRelation.closure({sorted(self.ports)}, {sorted(self.targets)}, {self.steps()})"


def _checked_rows(
    ports: frozenset[str], targets: frozenset[str], pairs: Iterable[Pair]
) -> tuple[Numbering, list[int]]:
    pairs = list(pairs)
    check_targets(ports, targets)
    check_pairs(pairs, ports, targets, "a target")
    numbering = Numbering(ports)
    return numbering, numbering.rows(pairs)
