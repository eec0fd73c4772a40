"""Security lattices: labels, ordered by can-flow, in which any two have a join and a meet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flowlint.theory.axioms import AxiomViolation, check_axioms
from flowlint.theory.bitsets import Numbering, close, lowest, members, transpose
from flowlint.theory.errors import TheoryError
from flowlint.theory.interfaces import Pair, check_pairs, port_set


class Label(NamedTuple):
    name: str
    ports: frozenset[str] = frozenset()

    def __str__(self) -> str:
        return self.name


class NotALattice(TheoryError):
    """`violation` names the axiom and the pair of labels at fault."""

    def __init__(self, violation: AxiomViolation):
        super().__init__(violation)
        self.violation = violation

    def __str__(self) -> str:
        return f"not a lattice: {self.violation.message}"


class SecurityLattice:
    """A finite lattice of labels. Methods take a label or its name.

    `labels` maps each name to its ports; a plain list of names gives each label the port of the
    same name. `can_flow` holds steps between names, and is closed reflexively and transitively.
    Raises NotALattice if that breaks one of Denning's axioms.
    """

    labels: tuple[Label, ...]
    """From the bottom upward: no label can flow to an earlier one."""

    def __init__(
        self, labels: Mapping[str, Iterable[str]] | Iterable[str], can_flow: Iterable[Pair]
    ):
        ports = labels if isinstance(labels, Mapping) else {n: [n] for n in port_set(labels)}
        numbering, steps = Numbering(ports), list(can_flow)
        check_pairs(steps, ports, ports, "a label", source_role="a label")
        rows = close(numbering.rows(steps))
        order = numbering.pairs(rows)
        if violation := check_axioms(ports, order):
            raise NotALattice(violation)
        names = sorted(numbering.names, key=lambda name: -rows[numbering.index[name]].bit_count())
        self._fill(
            [Label(name, port_set(ports[name])) for name in names],
            [sum(1 << i for i, b in enumerate(names) if (a, b) in order) for a in names],
        )

    @classmethod
    def chain(cls, *names: str) -> SecurityLattice:
        """One label for each port, each flowing to the next: `chain("public", "secret")`."""
        return cls(names, pairwise(names))

    @classmethod
    def _from_rows(cls, labels: Sequence[Label], above: Sequence[int]) -> SecurityLattice:
        lattice = cls.__new__(cls)
        lattice._fill(labels, above)
        return lattice

    def _fill(self, labels: Sequence[Label], above: Sequence[int]) -> None:
        self.labels, self._above = tuple(labels), tuple(above)
        self._index = {label.name: position for position, label in enumerate(labels)}
        if len(self._index) < len(labels):
            name = Counter(label.name for label in labels).most_common(1)[0][0]
            raise TheoryError(f"two labels would both be named {name}")

    @property
    def bottom(self) -> Label:
        return self.labels[0]

    @property
    def top(self) -> Label:
        return self.labels[-1]

    @cached_property
    def ports(self) -> frozenset[str]:
        return frozenset(self._holders)

    @cached_property
    def covers(self) -> tuple[tuple[Label, Label], ...]:
        """The edges of the Hasse diagram: pairs with nothing between them, the lower first."""
        edges = []
        for position, label in enumerate(self.labels):
            rest = self._above[position] & ~(1 << position)
            while rest:
                upper = lowest(rest)
                edges.append((label, self.labels[upper]))
                rest &= ~self._above[upper]
        return tuple(edges)

    def label_of(self, port: str) -> Label:
        """The one label that holds `port`."""
        holders = self._holders.get(port, [])
        if len(holders) != 1:
            raise TheoryError(f"{port} must be in exactly one label, but is in {len(holders)}")
        return holders[0]

    def can_flow(self, lower: Label | str, upper: Label | str) -> bool:
        return bool(self._above[self._position(lower)] >> self._position(upper) & 1)

    def above(self, label: Label | str) -> tuple[Label, ...]:
        """All that `label` can flow to, itself first."""
        return tuple(self.labels[each] for each in members(self._above[self._position(label)]))

    def join(self, *labels: Label | str) -> Label:
        """The least label that all of these can flow to."""
        return self.labels[lowest(self._common(self._above, labels))]

    def meet(self, *labels: Label | str) -> Label:
        """The greatest label that can flow to all of these."""
        return self.labels[self._common(self._below, labels).bit_length() - 1]

    def product(self, other: SecurityLattice) -> SecurityLattice:
        """Pairs of labels, named `(a, b)` and holding the ports of both, ordered in both halves."""
        width = len(other)
        return self._from_rows(
            [
                Label(f"({a.name}, {b.name})", a.ports | b.ports)
                for a in self.labels
                for b in other.labels
            ],
            [
                sum(theirs << width * upper for upper in members(ours))
                for ours in self._above
                for theirs in other._above
            ],
        )

    @cached_property
    def _below(self) -> list[int]:
        return transpose(self._above, len(self))

    @cached_property
    def _holders(self) -> dict[str, list[Label]]:
        holders: dict[str, list[Label]] = {}
        for label in self.labels:
            for port in label.ports:
                holders.setdefault(port, []).append(label)
        return holders

    def _position(self, label: Label | str) -> int:
        if str(label) not in self._index:
            raise TheoryError(f"{label} is not a label of this lattice")
        return self._index[str(label)]

    def _common(self, rows: Sequence[int], labels: Iterable[Label | str]) -> int:
        bounds = (1 << len(self)) - 1
        for label in labels:
            bounds &= rows[self._position(label)]
        return bounds

    def __getitem__(self, name: str) -> Label:
        return self.labels[self._position(name)]

    def __iter__(self) -> Iterator[Label]:
        return iter(self.labels)

    def __len__(self) -> int:
        return len(self.labels)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SecurityLattice):
            return NotImplemented
        return set(self.labels) == set(other.labels) and set(self.covers) == set(other.covers)

    def __hash__(self) -> int:
        return hash(frozenset(self.labels))

    def __repr__(self) -> str:
        labels = {label.name: sorted(label.ports) for label in self.labels}
        return f"SecurityLattice({labels}, {[(a.name, b.name) for a, b in self.covers]})"
