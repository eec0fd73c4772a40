"""Checks of a policy's design, which need no code: IFC201, IFC202 and IFC203."""

from __future__ import annotations

from typing import NamedTuple

from flowlint.policy.model import Policy, Position


class DesignProblem(NamedTuple):
    code: str
    message: str  # what fails, the chain of ports that shows it, and a rule that would close it
    position: Position
    interface: str
    source: str | None
    target: str | None


def check_design(policy: Policy) -> list[DesignProblem]:
    """Every `property`, `parts` and `refines` that does not hold, in the order of the policy."""
    claims = [
        declaration
        for declaration in policy.interfaces.values()
        if declaration.properties or declaration.parts or declaration.refines
    ]
    if not claims:
        return []
    # Most policies claim nothing, and `flowlint check` should not pay for the theory then.
    from flowlint.analysis.design_claims import Design

    design = Design(policy)
    problems = [problem for claim in claims for problem in design.problems(claim)]
    return sorted(problems, key=lambda problem: problem.position[:2])
