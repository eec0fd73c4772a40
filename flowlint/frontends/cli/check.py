"""Report the flows that break the policy, each with the path that the information took.

The whole project is always analysed. PATHs choose what is reported: the findings that stand in
them or whose trace passes through them. Naming the policy file reports everything.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Set
from pathlib import Path

from flowlint.api.analyser import Analyser, Result
from flowlint.api.grouping import nested_policies
from flowlint.api.survey import in_order, survey
from flowlint.api.view import View
from flowlint.frontends.cli.common import (
    CommandError,
    add_analysis_options,
    add_policy_options,
    policies_for,
    warn,
)
from flowlint.frontends.cli.printing import add_format_option, print_findings
from flowlint.frontends.cli.progress import progress_bar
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

_MOST_LISTED = 5

# Freeing the engine's objects one by one takes time, and the process is about to end anyway.
_KEPT_UNTIL_EXIT: list[Analyser] = []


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
    paths, unsaved = _paths(args)
    groups = policies_for(args, paths, unsaved)
    if args.write_baseline is True and not args.baseline:
        raise CommandError("--write-baseline needs the name of a file")
    if len(groups) > 1 and (args.baseline or args.write_baseline):
        raise CommandError(
            f"a baseline belongs to one project, and these paths lie in {len(groups)}; "
            "check each in a command of its own"
        )
    overlays = {}
    if unsaved is not None:
        # One byte past the limit is enough for the file to be reported as too large.
        overlays[str(Path(unsaved).resolve())] = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)

    reported: list[Finding] = []
    left_out: list[Finding] = []
    views: dict[Path, View] = {}  # the one that has each file's lines
    for policy, own in groups:
        view = View(policy, overlays, own)
        _warn_of_gaps(view, {other.path for other, _ in groups})
        enabled = enabled_codes(args.select, args.ignore or (), policy.ignore)
        result = _analyse(view, args)
        findings = survey(result, view, enabled)
        if args.write_baseline or args.baseline:
            from flowlint.frontends.cli import baselines

            if args.write_baseline:
                file = args.baseline if args.write_baseline is True else args.write_baseline
                baselines.record(file, findings, view)
                return 0
            findings = baselines.only_new(args.baseline, findings, result, view, enabled)
        for finding in findings:
            (reported if view.touches(finding) else left_out).append(finding)
            views |= {place.path: view for place in (finding, *finding.trace)}

    status = print_findings(in_order(reported), args.format, lambda path: views[path].lines(path))
    if left_out and args.format == "text":
        sys.stdout.flush()
        warn(f"not shown: {counted(len(left_out), 'finding')} elsewhere in the project")
    return status


def _codes(text: str) -> list[str]:
    prefixes = text.replace(",", " ").split() or [text]
    try:
        for prefix in prefixes:
            codes_under(prefix)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return prefixes


def _paths(args: argparse.Namespace) -> tuple[list[str], str | None]:
    """The paths to report on, and the one among them that standard input stands for."""
    if args.stdin_filename is None and "-" not in args.paths:
        return args.paths, None
    name = args.stdin_filename or "stdin.py"
    if Path(name).is_dir() or name.endswith(".toml"):
        raise CommandError(f"--stdin-filename must name a Python file, not {name}")
    if sys.stdin is None:
        raise CommandError("standard input is closed")
    return [*(path for path in args.paths if path != "-"), name], name


def _analyse(view: View, args: argparse.Namespace) -> Result:
    analyser = Analyser(
        view.policy,
        jobs=args.jobs,
        cache=not args.no_cache,
        keep_last_good=False,
        progress=progress_bar(),
    )
    _KEPT_UNTIL_EXIT[:] = [analyser]
    return analyser.result(view.snapshot, every_port=False)


def _warn_of_gaps(view: View, policies_in_use: Set[Path | None]) -> None:
    """Says what the user may believe is checked, but is not."""
    messages = [f"skipped {path}: {cause}" for path, cause in view.skipped]
    if not messages and not view.covers_any_code():
        messages.append("found no Python files to check")
    messages += [
        f"{shown_path(path)} is another project's policy and is not applied; "
        f"run `flowlint check {shown_path(path.parent)}` for that"
        for path in nested_policies(view.policy, view.files)
        if path not in policies_in_use and view.covers(path)
    ]
    for message in messages[:_MOST_LISTED]:
        warn(message)
    if len(messages) > _MOST_LISTED:
        warn(f"and {len(messages) - _MOST_LISTED} more like these")
