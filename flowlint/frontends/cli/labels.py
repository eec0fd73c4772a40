"""List each module variable with its label: the ports that it derives from.

A label is written `card | email`, or `bottom` if the variable derives from no port.

examples:
  flowlint labels                   every module variable under this folder
  flowlint labels car/bus.py        those of one file
  flowlint labels --format json     for other programs
"""

from __future__ import annotations

import argparse
import sys

from flowlint.api.findings import not_checked
from flowlint.api.labels import variable_labels
from flowlint.api.survey import unbound_names
from flowlint.frontends.cli.common import (
    add_analysis_options,
    add_policy_options,
    analyse,
    views_for,
    warn,
    warn_of_unbound,
)
from flowlint.report.model import VariableLabel
from flowlint.report.terminal import paint, printable, shown_path, wants_colour
from flowlint.report.text import concise_line

_WIDEST_COLUMN = 80  # one long name must not push every label off the screen


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="files or folders (default: .)")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    add_policy_options(parser)
    add_analysis_options(parser)


def run(args: argparse.Namespace) -> int:
    variables: list[VariableLabel] = []
    for view in views_for(args, args.paths, {}):
        result = analyse(args, view, every_port=True)
        variables += variable_labels(result, view)
        for gap in not_checked(result, view):
            warn(f"labels may be incomplete: {concise_line(gap.finding)}")
        warn_of_unbound("labels may be incomplete", unbound_names(result, view))
    if args.format == "json":
        from flowlint.report.json_format import labels_json

        print(labels_json(variables))
    elif variables:
        _print_table(variables)
    else:
        warn("found no module variables")
    return 0


def _print_table(variables: list[VariableLabel]) -> None:
    colour = wants_colour(sys.stdout)
    heads = [printable(f"{shown_path(v.path)}:{v.line}: {v.name}") for v in variables]
    width = min(max(map(len, heads)), _WIDEST_COLUMN)
    for head, variable in zip(heads, variables, strict=True):
        label = paint(printable(variable.text), "bold" if variable.label else "dim", colour)
        print(f"{head:{width}}  {label}")
