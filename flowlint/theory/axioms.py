"""Denning's axioms: when labels and a can-flow relation make a security lattice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Literal, NamedTuple

from flowlint.theory.bitsets import Numbering, lowest, members, transpose
from flowlint.theory.interfaces import Pair, check_pairs


class AxiomViolation(NamedTuple):
    """`pair` holds the two labels at fault. It is None only when there are no labels."""

    axiom: Literal["reflexive", "antisymmetric", "transitive", "bottom", "join"]
    pair: Pair | None
    message: str


def check_axioms(labels: Iterable[str], can_flow: Iterable[Pair]) -> AxiomViolation | None:
    """The first axiom that `can_flow`, taken exactly as given, breaks; or None for a lattice.

    A finite order in which each pair has a least upper bound has a top, so that needs no check.
    """
    numbering, pairs = Numbering(labels), list(can_flow)
    check_pairs(pairs, numbering.index, numbering.index, "a label", source_role="a label")
    return next(_violations(numbering, numbering.rows(pairs)), None)


def _violations(numbering: Numbering, above: list[int]) -> Iterator[AxiomViolation]:
    """Each check relies on those before it, so only the first result means anything."""
    names = numbering.names
    if not names:
        yield AxiomViolation("bottom", None, "there are no labels, so there is no bottom")
    below = transpose(above, len(names))
    for label, a in enumerate(names):
        if not above[label] >> label & 1:
            yield AxiomViolation("reflexive", (a, a), f"{a} cannot flow to itself")
        for b in numbering.named(above[label] & below[label] & ~(1 << label)):
            yield AxiomViolation("antisymmetric", (a, b), f"{a} and {b} can flow to each other")
    for label, a in enumerate(names):
        for middle in members(above[label]):
            if missing := above[middle] & ~above[label]:
                b, c = names[middle], names[lowest(missing)]
                message = f"{a} can flow to {b} and {b} to {c}, but {a} cannot flow to {c}"
                yield AxiomViolation("transitive", (a, c), message)
    minimal = [name for label, name in enumerate(names) if below[label] == 1 << label]
    for a, b in combinations(minimal, 2):
        message = f"no label can flow to both {a} and {b}, so there is no bottom"
        yield AxiomViolation("bottom", (a, b), message)
    up_sets = set(above)
    for (a, above_a), (b, above_b) in combinations(zip(names, above, strict=True), 2):
        if (bounds := above_a & above_b) not in up_sets:
            rivals = [names[each] for each in members(bounds) if below[each] & bounds == 1 << each]
            cause = (
                f"{rivals[0]} and {rivals[1]} are both above them, and neither is above the other"
                if rivals
                else "no label is above both"
            )
            yield AxiomViolation("join", (a, b), f"{a} and {b} have no least upper bound: {cause}")
