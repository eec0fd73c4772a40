"""Report the flows that break the policy, each with the path that the information took.

The whole project is always analysed. PATHs choose what is reported: the findings that stand in
them or whose trace passes through them. Naming the policy file reports everything.
"""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from flowlint.api.survey import in_order, survey
from flowlint.api.view import View
from flowlint.frontends.cli.common import (
    CommandError,
    add_analysis_options,
    add_policy_options,
    analyse,
    views_for,
    warn,
)
from flowlint.frontends.cli.printing import add_format_option, print_findings
from flowlint.report.codes import codes_under, enabled_codes
from flowlint.report.model import Finding
from flowlint.report.terminal import counted, shown_path
from flowlint.source.limits import MAX_FILE_BYTES

_EPILOG = """\
examples:
  flowlint check                               this folder, under the nearest policy
  flowlint check shop/checkout.py              the findings that touch one file
  flowlint check --preset injection            with no policy file, just that preset
  flowlint check --format sarif > out.sarif    for code scanning
  flowlint check --write-baseline known.json   accept today's findings...
  flowlint check --baseline known.json         ...and report only new ones

To accept one finding, end its line with `# noqa: IFC101` and your reason.
`flowlint explain IFC101` says what a code means and how to fix it.

exit status: 0 nothing found, 1 findings, 2 flowlint could not do its job"""

_SPARING = (
    "this project is past the bound on effort, so long chains of calls were followed less far; "
    "`thorough = true` in the policy lifts the bound"
)
_NO_RULES = (
    "forbids no flow in the code; it needs `presets`, or an interface with `guarantee`, `assume` "
    "or `can-flow`"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files or folders (default: .); - is standard input",
    )
    add_format_option(parser)
    add_policy_options(parser)
    for flag, effect in (("--select", "report only"), ("--ignore", "do not report")):
        parser.add_argument(
            flag,
            action="extend",
            type=_codes,
            metavar="CODES",
            help=f"{effect} these codes or prefixes, such as IFC1,IFC301",
        )
    parser.add_argument(
        "--baseline", type=Path, metavar="FILE", help="leave out the findings that FILE records"
    )
    parser.add_argument(
        "--write-baseline",
        nargs="?",
        const=True,
        type=Path,
        metavar="FILE",
        help="record the findings in FILE (default: that of --baseline) and exit with 0",
    )
    parser.add_argument(
        "--stdin-filename", metavar="PATH", help="check standard input as if it were saved as PATH"
    )
    add_analysis_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.write_baseline is True and not args.baseline:
        raise CommandError("--write-baseline needs the name of a file")
    views = views_for(args, *_paths_and_overlays(args))
    baseline = None
    if args.baseline or args.write_baseline:
        from flowlint.frontends.cli.baselines import Baseline

        to_write = args.baseline if args.write_baseline is True else args.write_baseline
        baseline = Baseline(to_write or args.baseline, views, writing=bool(to_write))

    reported: list[Finding] = []
    elsewhere = 0
    view_of: dict[Path, View] = {}  # the one that has each file's lines
    for view in views:
        enabled = enabled_codes(args.select, args.ignore or (), view.policy.ignore)
        if view.policy.path and not view.policy.rules:
            warn(f"{shown_path(view.policy.path)} {_NO_RULES}")
        result = analyse(args, view, every_port=False)
        if result.analysis.was_sparing:
            warn(_SPARING)
        findings = survey(result, view, enabled)
        if baseline:
            findings = baseline.sift(findings, result, view, enabled)
        touching = list(filter(view.touches, findings))
        reported += touching
        elsewhere += len(findings) - len(touching)
        view_of |= {place.path: view for f in touching for place in (f, *f.trace)}
    if baseline and args.write_baseline:
        baseline.write()
        return 0

    status = print_findings(in_order(reported), args.format, lambda p: view_of[p].lines(p))
    sys.stdout.flush()
    if baseline:
        baseline.report()
    if elsewhere and args.format == "text":
        warn(f"not shown: {counted(elsewhere, 'finding')} elsewhere in the project")
    return status


def _codes(text: str) -> list[str]:
    prefixes = text.replace(",", " ").split() or [text]
    try:
        for prefix in prefixes:
            codes_under(prefix)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return prefixes


def _paths_and_overlays(args: argparse.Namespace) -> tuple[list[str], dict[str, bytes]]:
    """The paths to report on, and standard input under the real path that it stands for."""
    if args.stdin_filename is None and "-" not in args.paths:
        return args.paths, {}
    name = args.stdin_filename or "stdin.py"
    if os.path.isdir(name) or name.endswith(".toml"):
        raise CommandError(f"--stdin-filename must name a Python file, not {name}")
    if sys.stdin is None:
        raise CommandError("standard input is closed")
    # One byte past the limit is enough for the file to be reported as too large.
    content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    return [*(path for path in args.paths if path != "-"), name], {os.path.realpath(name): content}
