"""Findings and labels as JSON. Keys may be added; those that are here never change."""

from __future__ import annotations

import json
from collections.abc import Iterable

from flowlint.report.model import Finding, Location, VariableLabel
from flowlint.report.terminal import shown_path

_VERSION = 1


def findings_json(findings: Iterable[Finding]) -> str:
    return json.dumps({"version": _VERSION, "findings": list(map(_finding, findings))}, indent=2)


def labels_json(variables: Iterable[VariableLabel]) -> str:
    rows = [
        {"name": v.name, "path": shown_path(v.path), "line": v.line, "label": v.label}
        for v in variables
    ]
    return json.dumps({"version": _VERSION, "variables": rows}, indent=2)


def _finding(finding: Finding) -> dict[str, object]:
    return {
        "code": finding.code,
        "message": finding.message,
        **_span(finding),
        "interface": finding.interface,
        "from": finding.source,
        "to": finding.target,
        "cwe": finding.cwe,
        "reason": finding.reason,
        "help": finding.help,
        "fingerprint": finding.fingerprint,
        "trace": [
            {**_span(step), "note": step.note, "guessed": step.guessed} for step in finding.trace
        ],
    }


def _span(where: Location) -> dict[str, object]:
    return {
        "path": shown_path(where.path),
        "line": where.line,
        "column": where.column,
        "end_line": where.end_line,
        "end_column": where.end_column,
    }
