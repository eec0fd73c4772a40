"""Findings as GitHub Actions workflow commands, which annotate a pull request."""

from __future__ import annotations

from flowlint.report.model import Finding
from flowlint.report.terminal import printable, shown_path
from flowlint.report.text import concise_line

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def workflow_command(finding: Finding) -> str:
    properties: dict[str, object] = {
        "title": f"flowlint {finding.code}",
        "file": printable(shown_path(finding.path)),
        "line": finding.line,
        "endLine": finding.end_line,
    }
    if finding.line == finding.end_line:  # GitHub refuses columns on a span of several lines
        properties |= {"col": finding.column, "endColumn": finding.end_column}
    # The job's log shows only the message, so it repeats the position.
    lines = [concise_line(finding)]
    lines += [f"  {shown_path(step.path)}:{step.line}: {step.note}" for step in finding.trace]
    if finding.reason:
        lines.append(f"reason: {finding.reason}")
    if finding.help:
        lines += f"help: {finding.help}".split("\n")
    head = ",".join(f"{k}={str(value).translate(_IN_PROPERTY)}" for k, value in properties.items())
    message = "\n".join(map(printable, lines))
    return f"::error {head}::{message.translate(_IN_MESSAGE)}"
