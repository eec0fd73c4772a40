"""Information-flow interfaces, contracts and security lattices. See docs/theory.md.

Ports are strings. Nothing here knows of Python code or of files.
"""

from flowlint.theory.axioms import AxiomViolation, check_axioms
from flowlint.theory.checks import (
    PortMismatch,
    Violation,
    check_compatible,
    check_parts,
    check_refines,
    check_well_formed,
)
from flowlint.theory.composition import Incompatible, compose, composed_guarantee
from flowlint.theory.contracts import FlowContract, LatticeContract, environments, implementations
from flowlint.theory.errors import LimitReached, TheoryError
from flowlint.theory.families import AtMost, Avoiding, RelationFamily
from flowlint.theory.interfaces import Interface, no_flow
from flowlint.theory.lattices import Label, NotALattice, SecurityLattice
from flowlint.theory.reachability import Repair, Step, may_reach
from flowlint.theory.relations import FlowRelation
from flowlint.theory.translation import to_lattice, to_relation

__all__ = [
    "AtMost",
    "Avoiding",
    "AxiomViolation",
    "FlowContract",
    "FlowRelation",
    "Incompatible",
    "Interface",
    "Label",
    "LatticeContract",
    "LimitReached",
    "NotALattice",
    "PortMismatch",
    "RelationFamily",
    "Repair",
    "SecurityLattice",
    "Step",
    "TheoryError",
    "Violation",
    "check_axioms",
    "check_compatible",
    "check_parts",
    "check_refines",
    "check_well_formed",
    "compose",
    "composed_guarantee",
    "environments",
    "implementations",
    "may_reach",
    "no_flow",
    "to_lattice",
    "to_relation",
]
