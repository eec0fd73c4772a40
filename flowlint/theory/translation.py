"""From a flow relation to a security lattice, and back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flowlint.theory.bitsets import members, transpose, union
from flowlint.theory.errors import LimitReached
from flowlint.theory.interfaces import port_set
from flowlint.theory.lattices import Label, SecurityLattice
from flowlint.theory.relations import FlowRelation, check_targets


def to_lattice(relation: FlowRelation, *, max_labels: int | None = None) -> SecurityLattice:
    """The smallest lattice that orders the ports as `relation` does, with a `top` and a `bottom`.

    Ports that flow to each other share a label, named `a = b`. Where labels have no least upper
    bound, the Dedekind-MacNeille completion adds one with no ports, named `a | b` after the
    highest ports below it. That can take exponentially many, so LimitReached is raised as soon as
    there are more than `max_labels`.
    """
    # Each label is the set of ports at or below it. The two bits after the ports' stand for the
    # separate bottom and top, which keeps those apart from a least or a greatest port.
    numbering = relation._numbering
    bottom, top = 1 << len(numbering), (4 << len(numbering)) - 1
    below = transpose(relation._rows, len(numbering))
    groups = {below[numbering.index[group[0]]] | bottom: group for group in relation.groups()}
    cuts = sorted(
        _intersections([top, bottom, *groups], max_labels), key=lambda cut: (cut.bit_count(), cut)
    )
    strictly_below = [down & ~up for down, up in zip(below, relation._rows, strict=True)]
    holding = transpose(cuts, len(numbering) + 2)
    taken = {" = ".join(group) for group in groups.values()}
    labels, above = [], []
    for cut in cuts:
        ports = cut & (bottom - 1)
        highest = ports & ~union(strictly_below, ports)
        if cut in groups:
            labels.append(Label(" = ".join(groups[cut]), frozenset(groups[cut])))
        else:
            name = {bottom: "bottom", top: "top"}.get(cut) or " | ".join(numbering.named(highest))
            while name in taken:  # a port may well be called top
                name = f"({name})"
            taken.add(name)
            labels.append(Label(name))
        bounds = (1 << len(cuts)) - 1
        for member in members(highest | cut & ~ports):
            bounds &= holding[member]
        above.append(bounds)
    return SecurityLattice._from_rows(labels, above)


def _intersections(sets: Sequence[int], limit: int | None) -> set[int]:
    found: set[int] = set()
    for each in sets:
        found |= {each & other for other in found}
        found.add(each)
        if limit is not None and len(found) > limit:
            raise LimitReached(f"the lattice has more than {limit:,} labels")
    return found


def to_relation(lattice: SecurityLattice, targets: Iterable[str] | None = None) -> FlowRelation:
    """The pairs (port, target) where the port's label can flow to the target's.

    Every port is a target unless `targets` is given. Each port must be in exactly one label.
    """
    targets = lattice.ports if targets is None else port_set(targets)
    check_targets(lattice.ports, targets)
    pairs = [
        (port, target)
        for port in sorted(lattice.ports)
        for label in lattice.above(lattice.label_of(port))
        for target in label.ports & targets
    ]
    return FlowRelation(lattice.ports, targets, pairs)
