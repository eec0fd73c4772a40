"""Findings and policy errors as the editor's diagnostics."""

from __future__ import annotations

from pathlib import Path

from lsprotocol import types

from flowlint import Finding, PolicyError
from flowlint.frontends.server.positions import FileText
from flowlint.frontends.server.queries import Answer
from flowlint.report.terminal import printable

_SOURCE = "flowlint"


def diagnostics_by_uri(answer: Answer, home: Path) -> dict[str, list[types.Diagnostic]]:
    by_uri: dict[str, list[types.Diagnostic]] = {}
    for finding in answer.findings:
        # The lines of a broken policy are not those that its last good version had.
        if not (answer.policy_error and finding.path == home):
            uri = answer.files[finding.path].uri
            by_uri.setdefault(uri, []).append(diagnostic_of(finding, answer))
    if answer.policy_error:
        file = answer.files[home]
        by_uri[file.uri] = [_policy_error(answer.policy_error, file, home)]
    return by_uri


def diagnostic_of(finding: Finding, answer: Answer) -> types.Diagnostic:
    # A syntax error stands in the present text, and all else in the text that was analysed.
    place = answer.files[finding.path].range_of(finding, follow_edits=finding.code != "IFC901")
    trace = [
        types.DiagnosticRelatedInformation(
            types.Location(answer.files[step.path].uri, answer.files[step.path].range_of(step)),
            printable(step.note),
        )
        for step in finding.trace
    ]
    is_leak_or_design = finding.code.startswith(("IFC1", "IFC2"))
    return types.Diagnostic(
        range=place,
        message=printable(finding.message + (f": {finding.reason}" if finding.reason else "")),
        severity=types.DiagnosticSeverity.Error
        if is_leak_or_design
        else types.DiagnosticSeverity.Warning,
        code=finding.code,
        source=_SOURCE,
        related_information=trace or None,
    )


def _policy_error(error: PolicyError, file: FileText, home: Path) -> types.Diagnostic:
    is_here = Path(error.path or home) == home
    line = min(max(error.line, 1), max(len(file.lines), 1)) if is_here else 1
    text = file.lines[line - 1].rstrip() if file.lines else ""
    indent = len(text) - len(text.lstrip())
    return types.Diagnostic(
        range=types.Range(file.position(line, indent), file.position(line, len(text))),
        message=error.cause if is_here else str(error),
        severity=types.DiagnosticSeverity.Error,
        source=_SOURCE,
    )
