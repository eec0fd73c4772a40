"""Show which port reaches which in the code today, with the violations marked.

Allowed flows are shown too. Violations do not change the exit status; `flowlint check` is for that.

examples:
  flowlint flows                             the whole project
  flowlint flows --interface bus             only flows between the ports of one interface
  flowlint flows --format svg > flows.svg    a graph, drawn by Graphviz
  flowlint flows --format mermaid            a graph for a Markdown page
"""

from __future__ import annotations

import argparse
import sys

from flowlint.api.interfaces import declaration_of
from flowlint.frontends.cli.common import (
    add_analysis_options,
    add_policy_options,
    projects_for,
    take_as_config,
    warn,
    warn_of_unbound,
)
from flowlint.frontends.cli.drawing import print_drawing, print_picture, warn_of_unchecked_code
from flowlint.report.pictures.flows import flows_json, flows_picture, flows_text, links_of
from flowlint.report.pictures.graph import PICTURE_FORMATS
from flowlint.report.terminal import wants_colour


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        nargs="?",
        metavar="PATH",
        help="a policy file, or any path in the project (default: .)",
    )
    parser.add_argument("--interface", metavar="NAME", help="only the ports of this interface")
    parser.add_argument(
        "--format",
        choices=("text", "json", *PICTURE_FORMATS),
        default="text",
        help="svg needs Graphviz",
    )
    add_policy_options(parser)
    add_analysis_options(parser)


def run(args: argparse.Namespace) -> int:
    take_as_config(args)
    project, _ = projects_for(args, [args.path] if args.path else [])[0]
    policy = project.policy
    interfaces = list(policy.interfaces.values())
    ports = {name for name, port in policy.ports.items() if not port.from_preset}
    if args.interface is not None:
        interfaces = [declaration_of(policy, args.interface)]
        ports = {*interfaces[0].inputs, *interfaces[0].outputs}
    links = links_of(project.flows())
    if project.has_code():
        warn_of_unbound("flows may be missing", project.unbound())
    else:
        warn("found no Python files")
    warn_of_unchecked_code(project)
    if args.interface is not None:
        links = [link for link in links if {link.source, link.target} <= ports]
    shown = sorted(ports.union(*((link.source, link.target) for link in links)))
    if args.format == "text":
        print_drawing(flows_text(links, wants_colour(sys.stdout)))
    elif args.format == "json":
        print(flows_json(links, shown))
    else:
        outputs = {port for interface in interfaces for port in interface.outputs}
        print_picture(flows_picture(links, shown, outputs), args.format)
    return 0
