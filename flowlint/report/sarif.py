"""Findings as SARIF 2.1.0, in the form that GitHub code scanning reads."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from flowlint.report.codes import CODES, page_of
from flowlint.report.model import Finding, Location
from flowlint.report.terminal import shown_path

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_BASE = "%SRCROOT%"
# In a message, brackets make links and braces make placeholders (sections 3.11.5 and 3.11.6).
_LITERAL = str.maketrans({"[": "\\[", "]": "\\]", "\\": "\\\\", "{": "{{", "}": "}}"})
_HOUSEKEEPING = ("IFC301", "IFC302", "IFC901")

Json = dict[str, object]


def findings_sarif(findings: Sequence[Finding], version: str) -> str:
    seen: Counter[tuple[Path, str]] = Counter()
    results = []
    for finding in findings:
        seen[finding.path, finding.fingerprint] += 1
        results.append(_result(finding, seen[finding.path, finding.fingerprint]))
    driver = {
        "name": "flowlint",
        "version": version,
        "semanticVersion": version,
        "rules": [_rule(code, findings) for code in CODES],
    }
    run = {
        "tool": {"driver": driver},
        "originalUriBaseIds": {_BASE: {"description": {"text": "The folder that flowlint ran in"}}},
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2)


def _rule(code: str, findings: Sequence[Finding]) -> Json:
    page = page_of(code)
    # GitHub shows the tags of rules only, so a rule gathers those of its results.
    cwes = sorted({f.cwe for f in findings if f.code == code and f.cwe is not None})
    properties: Json = {"tags": ["maintainability"]}
    if code not in _HOUSEKEEPING:
        properties = {"tags": ["security", *map(_cwe_tag, cwes)], "security-severity": "7.5"}
    return {
        "id": code,
        "name": CODES[code],
        "shortDescription": {"text": page.title[0].upper() + page.title[1:]},
        "fullDescription": {"text": page.summary},
        "help": {"text": page.markdown, "markdown": page.markdown},
        "defaultConfiguration": {"level": _level(code)},
        "properties": properties,
    }


def _result(finding: Finding, occurrence: int) -> Json:
    paragraphs = [finding.message]
    if finding.reason:
        paragraphs.append(f"Reason: {finding.reason}")
    if finding.help:
        paragraphs.append(f"Help: {finding.help}")
    fingerprint = f"{finding.fingerprint}:{occurrence}"
    properties: Json = {
        "interface": finding.interface,
        "from": finding.source,
        "to": finding.target,
        "tags": None if finding.cwe is None else [_cwe_tag(finding.cwe)],
    }
    result: Json = {
        "ruleId": finding.code,
        "ruleIndex": list(CODES).index(finding.code),
        "level": _level(finding.code),
        "message": _message("\n\n".join(paragraphs)),
        "locations": [_location(finding)],
        # GitHub's upload step adds its own `primaryLocationLineHash`, and warns if one is there.
        "partialFingerprints": {"flowlint/v1": fingerprint},
        "properties": {key: value for key, value in properties.items() if value is not None},
    }
    if finding.trace:
        steps = [
            {"location": {**_location(step), "message": _message(step.note)}}
            for step in finding.trace
        ]
        result["codeFlows"] = [{"threadFlows": [{"locations": steps}]}]
    return result


def _location(where: Location) -> Json:
    uri = quote(os.fsencode(shown_path(where.path)))
    region = {
        "startLine": where.line,
        "startColumn": where.column,
        "endLine": where.end_line,
        "endColumn": where.end_column,
    }
    artifact = {"uri": uri, "uriBaseId": _BASE}
    return {"physicalLocation": {"artifactLocation": artifact, "region": region}}


def _message(text: str) -> Json:
    return {"text": text.translate(_LITERAL)}


def _level(code: str) -> str:
    return "warning" if code == "IFC302" else "error"


def _cwe_tag(cwe: int) -> str:
    return f"external/cwe/cwe-{cwe:03}"
