"""Print the interface of several components taken together, as a table for the policy.

Its guarantee is all that the parts keep between them. Its assumption is what the surroundings must
keep so that every part's assumption holds. If the parts break one another's assumptions, the
counterexamples go to standard error and nothing is printed.

examples:
  flowlint compose sending bus
  flowlint compose sending bus receiving --name car >> flowlint.toml

exit status: 0 composed, 1 the parts are not compatible, 2 flowlint could not do its job
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from flowlint.analysis.design_claims import Design
from flowlint.api.interfaces import declaration_of, written_tables
from flowlint.frontends.cli.common import CommandError, add_policy_options, policy_for, warn
from flowlint.policy.model import Policy
from flowlint.report.pictures.tables import interface_table
from flowlint.report.terminal import printable
from flowlint.theory import Incompatible, TheoryError, compose


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("parts", nargs="+", metavar="INTERFACE", help="the interfaces to compose")
    parser.add_argument("--name", help="what to call the result (default: the names joined by _)")
    add_policy_options(parser)


def run(args: argparse.Namespace) -> int:
    policy = policy_for(args)
    names: list[str] = args.parts
    declared = [declaration_of(policy, name) for name in names]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise CommandError(f"{repeated[0]} is named twice")
    design = Design(policy)
    parts = [design.interface(name) for name in names]
    try:
        whole = compose(parts, name=_name(args.name, names, policy))
    except Incompatible:
        for problem in design.conflicts(names):
            print(printable(f"{problem.code} {problem.message}"), file=sys.stderr)
        warn("these interfaces are not compatible, so they have no composition")
        return 1
    except TheoryError as error:
        raise CommandError(f"cannot compose them: {error}") from None
    for part in parts:
        for source, target in sorted(part.properties - whole.properties):
            warn(f"left out {source} -/-> {target}: this property of {part.name} does not follow")
    implicit = all(each.implicit for each in declared)
    # The empty line keeps the header apart when it is appended to a file with no final line end.
    print()
    print(interface_table(whole, names, prefix=written_tables(policy).prefix, implicit=implicit))
    return 0


def _name(wanted: str | None, parts: Sequence[str], policy: Policy) -> str:
    if wanted is not None:
        if not wanted.strip() or not wanted.isprintable():
            raise CommandError(f"{wanted!r} cannot name an interface")
        if wanted in policy.interfaces:
            warn(f"the policy already has an interface {wanted}; this table can only replace it")
        return wanted
    name = "_".join(parts)
    while name in policy.interfaces:
        name += "_composed"
    return name
