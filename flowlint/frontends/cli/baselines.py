"""`check --baseline` and `check --write-baseline`."""

from __future__ import annotations

from collections.abc import Set
from pathlib import Path

from flowlint.api.analyser import Result
from flowlint.api.view import View
from flowlint.frontends.cli.common import CommandError, warn
from flowlint.report import baseline
from flowlint.report.model import Finding
from flowlint.report.terminal import counted, shown_path

_MOST_LISTED = 20


def record(file: Path, findings: list[Finding], view: View) -> None:
    root = view.absolute(".")
    entries = [baseline.entry_for(f, root, view.lines) for f in findings if view.touches(f)]
    try:
        baseline.write_baseline(file, entries)
    except baseline.BaselineError as error:
        raise CommandError(str(error)) from None
    warn(f"recorded {counted(len(entries), 'finding')} in {file}")


def only_new(
    file: Path, findings: list[Finding], result: Result, view: View, enabled: Set[str]
) -> list[Finding]:
    try:
        entries = baseline.read_baseline(file)
    except baseline.BaselineError as error:
        raise CommandError(str(error)) from None
    new, known, unused = baseline.compare(findings, entries, view.absolute("."), view.lines)
    if hidden := sum(map(view.touches, known)):
        warn(f"not shown: {counted(hidden, 'finding')} that {file} records")
    # An entry is stale only if this run would have found it.
    broken = {error.path for error in result.errors}
    stale = [
        f"  {shown_path(view.absolute(entry.path))}: {entry.code} {entry.message}"
        for entry in unused
        if entry.code in enabled
        and entry.path not in broken
        and view.covers(view.absolute(entry.path))
    ]
    if stale:
        heading = (
            f"{file} has {counted(len(stale), 'stale entry', 'stale entries')}, which no finding "
            "matches any more; --write-baseline refreshes it"
        )
        more = [f"  and {len(stale) - _MOST_LISTED} more"] if len(stale) > _MOST_LISTED else []
        warn("\n".join([heading, *stale[:_MOST_LISTED], *more]))
    return new
