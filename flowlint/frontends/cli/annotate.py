"""Record the label of each labelled module variable in a comment on its first assignment:

    last_buyer = ""  # flow-label: card | email

A recorded label is a ceiling: `flowlint check` reports an assignment above it as IFC104. This
command adds labels and lowers them, and raises one only with --raise. It changes nothing else.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from flowlint import Project, VariableLabel
from flowlint.api.ownership import owned_by
from flowlint.api.view import View
from flowlint.frontends.annotate.diffs import print_diff
from flowlint.frontends.annotate.edits import Edit, apply_edits
from flowlint.frontends.annotate.recording import Recorder, removals
from flowlint.frontends.annotate.saving import ChangedMeanwhile, replace_content
from flowlint.frontends.cli.common import (
    add_analysis_options,
    add_policy_options,
    projects_for,
    warn,
)
from flowlint.report.terminal import counted, printable, shown_path
from flowlint.report.text import concise_line
from flowlint.source.decoding import decode, split_lines
from flowlint.source.errors import SourceError

_EPILOG = """\
examples:
  flowlint annotate --diff            show what would be written
  flowlint annotate                   write it
  flowlint annotate --check           for CI: fail if a label is missing or out of date
  flowlint annotate --raise shop.py   accept that these variables now hold more
  flowlint annotate --remove          take every recorded label out again

exit status: 0 done; 1 there is an IFC104, a file could not be checked, or --check found
something to change; 2 flowlint could not do its job"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    parser.add_argument("paths", nargs="*", metavar="PATH", help="files or folders (default: .)")
    parser.add_argument("--diff", action="store_true", help="print the changes and write nothing")
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit with 1 if a file would change"
    )
    direction = parser.add_mutually_exclusive_group()
    direction.add_argument("--remove", action="store_true", help="take the recorded labels out")
    direction.add_argument(
        "--raise",
        dest="may_raise",
        action="store_true",
        help="also raise recorded labels, which accepts their IFC104 findings",
    )
    add_policy_options(parser)
    add_analysis_options(parser)


def run(args: argparse.Namespace) -> int:
    annotation = _Annotation(args)
    for project, paths in projects_for(args, args.paths):
        (annotation.remove if args.remove else annotation.record)(project, paths)
    verb = "would change" if args.check or args.diff else "changed"
    warn(
        f"{verb} {counted(annotation.changed, 'file')}" if annotation.changed else "no file changed"
    )
    return max(annotation.status, int(args.check and annotation.changed > 0))


class _Annotation:
    """One run of the command. A file that cannot be changed does not stop the others."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self.changed = 0
        self.status = 0

    def remove(self, project: Project, paths: list[Path] | None) -> None:
        view = View(project.policy, {}, paths)
        files = filter(view.covers, map(view.absolute, view.files))
        for path in _own_files(project, files):
            self._change(path, removals, needs=b"flow-label")

    def record(self, project: Project, paths: list[Path] | None) -> None:
        by_file: dict[Path, list[VariableLabel]] = {}
        for variable in project.labels(paths):
            by_file.setdefault(variable.path, []).append(variable)
        unchecked = project.unchecked()
        labelled = [p for p, own in by_file.items() if any(v.label or v.recorded for v in own)]
        files = _own_files(project, labelled)
        for path in files:
            self._change(path, partial(self._edits, project, by_file[path], not unchecked))

        if unchecked:
            parts = counted(len(unchecked), "part")
            warn(f"{parts} of the project not checked: labels may be missing, and none is lowered")
        above = [v for path in files for v in by_file[path] if v.above_recorded]
        held = [] if self._args.may_raise else above
        if held or unchecked:
            self._report_findings(project, paths, {"IFC901", "IFC104"} if held else {"IFC901"})
        for variable in held:
            warn(
                f"{shown_path(variable.path)}:{variable.line}: {variable.name} now has the label "
                f"{variable.text}, above its recorded one; if that is meant, use --raise"
            )

    def _report_findings(self, project: Project, paths: list[Path] | None, codes: set[str]) -> None:
        """They come from `check`, so that noqa comments and the policy's `ignore` count."""
        owns = owned_by(project.policy)
        for finding in project.check(paths):
            if finding.code in codes and owns(finding.path):
                warn(concise_line(finding))
                self.status = max(self.status, 1)

    def _edits(
        self, project: Project, variables: list[VariableLabel], may_lower: bool, text: str
    ) -> list[Edit]:
        if split_lines(text) != project.source_lines(variables[0].path):
            raise ChangedMeanwhile
        recorder = Recorder(text, variables, project.policy)
        edits, homeless = recorder.edits(may_raise=self._args.may_raise, may_lower=may_lower)
        for variable in homeless:
            warn(
                f"{shown_path(variable.path)}:{variable.line}: no room for the label of "
                f"{variable.name}; put its assignment on a line of its own"
            )
        return edits

    def _change(
        self, path: Path, edits_of: Callable[[str], Iterable[Edit]], needs: bytes = b""
    ) -> None:
        name = shown_path(path)
        try:
            old = path.read_bytes()
            if needs not in old or not (edits := list(edits_of(decode(old)))):
                return
            new = apply_edits(old, edits)
            if not (self._args.check or self._args.diff):
                replace_content(path, old, new)
        except SourceError as error:
            self._fail(f"{name}:{error.line}: left as it is: {error.cause}")
        except ChangedMeanwhile:
            self._fail(f"{name}: left as it is: it was edited during this run")
        except OSError as error:
            self._fail(f"{name}: left as it is: {error.strerror}")
        else:
            self.changed += 1
            if self._args.diff:
                print_diff(name, old, new)
            else:
                verb = "would change" if self._args.check else "changed"
                print(f"{printable(name)}: {verb} {counted(len(edits), 'label')}")

    def _fail(self, message: str) -> None:
        warn(f"error: {message}")
        self.status = 2


def _own_files(project: Project, files: Iterable[Path]) -> list[Path]:
    """Labels under another policy are made of that policy's ports."""
    owns = owned_by(project.policy)
    own: list[Path] = []
    others: list[Path] = []
    for path in files:
        (own if owns(path) else others).append(path)
    if others:
        warn(
            f"skipped {counted(len(others), 'file')} under another policy, such as "
            f"{shown_path(others[0])}; name that project's folder to annotate it"
        )
    return own
