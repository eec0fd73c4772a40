"""`check --baseline` and `check --write-baseline`."""

from __future__ import annotations

import os
from collections.abc import Set
from pathlib import Path

from flowlint.api.analyser import Result
from flowlint.api.view import View
from flowlint.frontends.cli.common import CommandError, warn
from flowlint.report import baseline
from flowlint.report.model import Finding
from flowlint.report.terminal import counted, shown_path
from flowlint.report.text import concise_line

_MOST_LISTED = 20


class Baseline:
    """One run's use of a baseline file, over all the projects of that run."""

    def __init__(self, file: Path, views: list[View], *, writing: bool) -> None:
        self._file = file
        self._folder = Path(os.path.realpath(file.parent))
        self._writing = writing
        self._hidden = 0
        self._stale: list[str] = []
        self._unchecked: list[Finding] = []
        if len({self._base(view) for view in views}) > 1:
            raise CommandError(
                f"these paths hold {len(views)} projects, so their baseline must be in a folder "
                "above them all; or check each in a command of its own"
            )
        try:
            self._entries = [] if writing else baseline.read_baseline(file)
        except baseline.BaselineError as error:
            raise CommandError(str(error)) from None

    def sift(
        self, findings: list[Finding], result: Result, view: View, enabled: Set[str]
    ) -> list[Finding]:
        """Takes all the findings of one project, and returns those that are not accepted."""
        base = self._base(view)
        if self._writing:
            accepted = list(filter(view.touches, findings))
            self._unchecked += [f for f in accepted if f.code == "IFC901"]
            self._entries += [baseline.entry_for(f, base, view.lines) for f in accepted]
            return []
        new, known, unused = baseline.compare(findings, self._entries, base, view.lines)
        self._hidden += sum(map(view.touches, known))
        self._unchecked += [f for f in known if f.code == "IFC901" and view.touches(f)]
        broken = {view.absolute(error.path) for error in result.errors}
        for entry in unused:
            path = view.absolute(str(base / entry.path))
            in_project = view.policy.root in path.parents and view.owns(path)
            # An entry is stale only if this run would have found it.
            if in_project and view.covers(path) and entry.code in enabled and path not in broken:
                self._stale.append(f"  {shown_path(path)}: {entry.code} {entry.message}")
        return new

    def write(self) -> None:
        try:
            baseline.write_baseline(self._file, self._entries)
        except baseline.BaselineError as error:
            raise CommandError(str(error)) from None
        warn(f"recorded {counted(len(self._entries), 'finding')} in {self._file}")
        self._report_unchecked()

    def report(self) -> None:
        if self._hidden:
            warn(f"not shown: {counted(self._hidden, 'finding')} that {self._file} records")
        self._report_unchecked()
        if count := len(self._stale):
            heading = (
                f"{self._file} has {counted(count, 'stale entry', 'stale entries')}, which no "
                "finding matches any more; --write-baseline refreshes it"
            )
            _warn_with_list(heading, self._stale)

    def _report_unchecked(self) -> None:
        if self._unchecked:
            _warn_with_list(
                f"{self._file} accepts code that is not checked, where new leaks go unseen",
                [f"  {concise_line(finding)}" for finding in self._unchecked],
            )

    def _base(self, view: View) -> Path:
        """What the paths in the file are relative to."""
        return self._folder if self._folder in view.policy.root.parents else view.policy.root


def _warn_with_list(heading: str, rows: list[str]) -> None:
    more = [f"  and {len(rows) - _MOST_LISTED} more"] if len(rows) > _MOST_LISTED else []
    warn("\n".join([heading, *rows[:_MOST_LISTED], *more]))
