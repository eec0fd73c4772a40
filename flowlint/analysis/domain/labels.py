"""Labels, as bit sets.

An *atom* is where some information came from (a port, or a path from an input of the running
function) together with the *marks* that declassifiers have given it since. Each run numbers its
own atoms. Atom n owns bit 2n for explicit flows and bit 2n + 1 for flows through control alone,
so the join of two labels is `|`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flowlint.analysis.rules.clearing import GATHERED, OWN_MARKS, SMEARED, UNREAD

Origin = Any  # a port's name, or a path
Atom = tuple[Origin, int]


class Atoms:
    def __init__(self, implicit_sources: frozenset[str]) -> None:
        self._implicit_sources = implicit_sources
        self._atoms: list[Atom] = []
        self._bits: dict[Atom, int] = {}
        self.by_origin: dict[Origin, int] = {}
        self.any = False
        self.smeared = self.gathered = self.unread = self.with_policy_marks = 0
        self.ports = 0  # the bits of atoms that come from ports
        self._may_be_implicit = 0
        self._implicit = 0

    def bit(self, origin: Origin, marks: int = 0) -> int:
        """The atom's explicit bit."""
        atom = (origin, marks)
        bit = self._bits.get(atom)
        if bit is None:
            bit = self._bits[atom] = 1 << 2 * len(self._atoms)
            self._atoms.append(atom)
            self.any = True
            if marks & SMEARED:
                self.smeared |= 3 * bit
            if marks & GATHERED:
                self.gathered |= 3 * bit
            if marks & UNREAD:
                self.unread |= 3 * bit
            if marks > OWN_MARKS:
                self.with_policy_marks |= 3 * bit
            self.by_origin[origin] = self.by_origin.get(origin, 0) | 3 * bit
            self._implicit |= bit << 1
            if type(origin) is str:
                self.ports |= 3 * bit
            if type(origin) is not str or origin in self._implicit_sources:
                self._may_be_implicit |= bit
        return bit

    def as_implicit(self, bits: int) -> int:
        return (bits & self._may_be_implicit) << 1 | bits & self._implicit

    def each(self, bits: int) -> Iterator[tuple[int, Origin, int, bool]]:
        """The bit, origin, marks and implicitness of each atom. Explicit hides implicit."""
        atoms = self._atoms
        while bits:
            bit = bits & -bits
            index = bit.bit_length() - 1
            bits &= ~(bit if index & 1 else 3 * bit)
            origin, marks = atoms[index >> 1]
            yield bit, origin, marks, bool(index & 1)

    def alike(self, origin: Origin, marks: int, implicit: bool) -> int:
        """The bits that this label may have had while it was a part of something."""
        plain, gathered = (self._bits.get((origin, m), 0) for m in (marks, marks | GATHERED))
        return (plain | gathered) * (3 if implicit else 1)

    def atom(self, bit: int) -> tuple[Origin, int, bool]:
        index = bit.bit_length() - 1
        return *self._atoms[index >> 1], bool(index & 1)

    def origin_of(self, bit: int) -> Origin:
        return self._atoms[bit.bit_length() - 1 >> 1][0]
