"""Check the interfaces of the policy against each other. No code is read, and none need exist.

  IFC201  a `property` does not follow from `assume` and `guarantee`
  IFC202  a part's assumption is not kept by the other parts and the surroundings
  IFC203  `parts` or `refines` does not hold

Each finding gives a chain of ports, who allows each step, and a rule that would close it.
`flowlint check` reports these too.

examples:
  flowlint design                        the nearest policy
  flowlint design --config draft.toml    a design that is still a draft

exit status: 0 the design holds, 1 findings, 2 flowlint could not do its job
"""

from __future__ import annotations

import argparse
from pathlib import Path

from flowlint.api.project import Project
from flowlint.api.view import require_existing
from flowlint.frontends.cli.common import add_policy_options, policy_for, take_as_config, warn
from flowlint.frontends.cli.printing import add_format_option, print_findings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        nargs="?",
        type=Path,
        metavar="PATH",
        help="a policy file, or any path in the project (default: .)",
    )
    add_format_option(parser)
    add_policy_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.path:
        require_existing(args.path)
    take_as_config(args)
    policy = policy_for(args, args.path)
    if not any(
        each.properties or each.parts or each.refines for each in policy.interfaces.values()
    ):
        cause = "no interface has `property`, `parts` or `refines`"
        warn(f"nothing to check: {cause if policy.path else 'no policy found'}")
    project = Project(policy)
    return print_findings(project.check_design(), args.format, project.source_lines)
