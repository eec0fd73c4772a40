"""Show the security lattices that an interface leaves to choose from, and which the code fits.

Each is one most permissive way to keep the interface's rules; the smallest of those listed comes
first. `flowlint check` needs no choice, but pinning one forbids every flow that it does not show.

examples:
  flowlint lattice bus                             the lattices of its guarantee
  flowlint lattice bus --assumption                those that its surroundings may have
  flowlint lattice bus --format svg > bus.svg      Hasse diagrams, drawn by Graphviz
  flowlint lattice bus --pick 2 --format toml      the lines that pin the second
  flowlint lattice bus --from-code --format toml   the lines that allow just today's flows
"""

from __future__ import annotations

import argparse
import sys

from flowlint.api.interfaces import written_tables
from flowlint.api.lattices import list_lattices
from flowlint.frontends.cli.common import (
    CommandError,
    add_analysis_options,
    add_policy_options,
    policy_for,
    positive_integer,
    project_for,
    warn,
    warn_of_unbound,
)
from flowlint.frontends.cli.drawing import print_drawing, print_picture, warn_of_unchecked_code
from flowlint.policy.model import Policy
from flowlint.report.pictures import lattices as render
from flowlint.report.pictures.graph import PICTURE_FORMATS
from flowlint.report.terminal import counted, wants_colour


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("interface", metavar="INTERFACE", help="the name of an interface")
    parser.add_argument(
        "--assumption", action="store_true", help="flows into the inputs, not into the outputs"
    )
    parser.add_argument(
        "--from-code", action="store_true", help="the one lattice of the flows that the code has"
    )
    for flag, default, meaning in (
        ("--limit", 10, "list at most N lattices (default: 10)"),
        ("--max-labels", 5000, "do not draw a lattice of more than N labels (default: 5000)"),
        ("--pick", None, "show only lattice number N of the list"),
    ):
        parser.add_argument(flag, type=positive_integer, default=default, metavar="N", help=meaning)
    parser.add_argument(
        "--format",
        choices=("text", "json", *PICTURE_FORMATS, "toml"),
        default="text",
        help="svg needs Graphviz; toml prints the lines that pin a lattice",
    )
    add_policy_options(parser)
    add_analysis_options(parser)


def run(args: argparse.Namespace) -> int:
    policy = policy_for(args)
    project = project_for(args, policy)
    found = list_lattices(
        project,
        args.interface,
        assumption=args.assumption,
        from_code=args.from_code,
        limit=args.limit,
        max_labels=args.max_labels,
    )
    warn_of_unchecked_code(project)
    if any(choice.fits_code for choice in found.choices):
        warn_of_unbound("flows may be missing", project.unbound())
    if args.pick:
        if args.pick > len(found.choices):
            listed = counted(len(found.choices), "lattice")
            raise CommandError(
                " ".join([f"--pick {args.pick}: the list has {listed}.", *found.cuts])
            )
        found = found._replace(choices=[found.choices[args.pick - 1]])
    if args.format == "text":
        print_drawing(render.lattices_text(found, wants_colour(sys.stdout)))
        return 0
    for note in found.cuts + (found.remarks if args.from_code else ()):
        warn(note)
    if args.format == "json":
        print(render.lattices_json(found))
    elif args.format == "toml" and found.choices:
        _print_pin(found, policy)
    elif (picture := render.lattices_picture(found)).panels:
        print_picture(picture, args.format)
    else:
        raise CommandError("no lattice is within the limits")
    return 0


def _print_pin(found: render.LatticeList, policy: Policy) -> None:
    declared = policy.interfaces[found.interface.name]
    for source, target, _ in (*declared.assume, *declared.guarantee, *declared.properties):
        if (source, target) in found.choices[0].relation:
            raise CommandError(
                f"this lattice cannot be pinned, because it breaks `{source} -/-> {target}`; "
                "`flowlint flows` shows where the code does"
            )
    written = written_tables(policy).keys.get(declared.name)
    if written is None:
        warn(f"{declared.name} belongs to a preset; paste this into an interface of your own")
    print(render.lattices_toml(found, written or ()))
