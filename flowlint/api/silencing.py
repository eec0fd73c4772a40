"""Applies noqa comments, and reports those that silence nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set

from flowlint.api.analyser import Result
from flowlint.api.findings import Candidate
from flowlint.api.fingerprints import fingerprint, statement_text
from flowlint.api.places import place_of, span_of_comment
from flowlint.api.view import View
from flowlint.report.codes import CODES
from flowlint.report.model import Finding
from flowlint.source.comments import Noqa


def apply_noqa(
    candidates: Iterable[Candidate], result: Result, view: View, enabled: Set[str]
) -> Iterator[Finding]:
    """The findings that no comment silences, then the IFC302s."""
    used: set[tuple[str, Noqa]] = set()
    for finding, path, (first, last) in candidates:
        noqas = result.comments[path].noqas if path in result.comments else ()
        # Of the statement's lines, the one nearest to the comment is the one it may cover.
        silencing = [n for n in noqas if n.silences(finding.code, min(max(n.line, first), last))]
        used.update((path, noqa) for noqa in silencing)
        if not silencing:
            yield finding

    unfinished = {error.path for error in result.errors}
    unfinished |= {unchecked.span.path for unchecked in result.analysis.unchecked}
    switched_off = CODES.keys() - enabled
    for path, comments in result.comments.items():
        for noqa in () if path in unfinished else comments.noqas:
            ours = tuple(code for code in noqa.codes if code.upper().startswith("IFC"))
            excused = any(code.startswith(ours) for code in {"IFC302", *switched_off})
            if ours and not excused and (path, noqa) not in used:
                yield _unused(path, noqa, ", ".join(ours), bool(unfinished), view)


def _unused(path: str, noqa: Noqa, codes: str, partly_checked: bool, view: View) -> Finding:
    advice = f"remove {codes} from the comment, so that it cannot hide a new finding"
    if codes != codes.upper():
        advice = "write the code in capitals, as flake8 requires, or remove it"
    elif partly_checked:
        advice += ", unless its flow passes through a file that was not checked (IFC901)"
    statement = statement_text(view.lines(view.absolute(path)), noqa.first_line, noqa.last_line)
    return Finding(
        **place_of(span_of_comment(path, noqa), view),
        code="IFC302",
        message=f"`# noqa: {codes}` silences nothing",
        help=advice,
        fingerprint=fingerprint("IFC302", path, codes, statement),
    )
