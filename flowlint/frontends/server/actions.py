"""Code actions: silence a finding, and record a label."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from lsprotocol import types

from flowlint import Finding, VariableLabel
from flowlint.frontends.annotate.edits import Edit, appended_comment
from flowlint.frontends.annotate.placement import commentable_lines
from flowlint.frontends.annotate.recording import Recorder
from flowlint.frontends.server.diagnostics import diagnostic_of
from flowlint.frontends.server.positions import FileText, touches
from flowlint.frontends.server.queries import Answer
from flowlint.report.terminal import printable
from flowlint.source.comments import read_comments
from flowlint.source.errors import SourceError

_CAN_BE_SILENCED = ("IFC1", "IFC301")


def noqa_actions(findings: Answer, uri: str, selection: types.Range) -> Iterator[types.CodeAction]:
    groups: dict[tuple[str, int], list[Finding]] = {}
    for finding in _selected(findings, uri, selection):
        if finding.code.startswith(_CAN_BE_SILENCED) and finding.path.suffix != ".toml":
            groups.setdefault((finding.code, finding.line), []).append(finding)
    for (code, line), group in groups.items():
        file = findings.files[group[0].path]
        with suppress(SourceError):
            if edit := _noqa_edit(file, code, line):
                action = _action(f"Silence {code} with # noqa", file, edit)
                action.diagnostics = [diagnostic_of(finding, findings) for finding in group]
                yield action


def label_actions(
    findings: Answer, labels: Answer, uri: str, selection: types.Range
) -> Iterator[types.CodeAction]:
    """For the variables that are first assigned here, and those that an IFC104 here is about."""
    exceeded = [f.message for f in _selected(findings, uri, selection) if f.code == "IFC104"]
    offered = set()
    for variable in labels.variables:
        file = labels.files.get(variable.path)
        if file is None or file.is_broken or not (variable.label or variable.recorded):
            continue
        first, last = variable.statement_lines
        statement = types.Range(types.Position(first - 1, 0), types.Position(last - 1, 0))
        is_exceeded = any(f" {variable.name} (" in message for message in exceeded)
        if is_exceeded or (file.uri == uri and touches(statement, selection)):
            edit = _label_edit(variable, file, labels)
            if edit and (file.uri, edit) not in offered:
                offered.add((file.uri, edit))
                yield _action(_label_title(variable, edit), file, edit)


def _selected(findings: Answer, uri: str, selection: types.Range) -> Iterator[Finding]:
    """None in a half-typed file, where it is not known where a comment may stand."""
    for finding in findings.findings:
        file = findings.files[finding.path]
        if file.uri == uri and not file.is_broken and touches(file.range_of(finding), selection):
            yield finding


def _noqa_edit(file: FileText, code: str, line: int) -> Edit | None:
    """It goes where flake8 looks for it. flake8 reads only the first on a line."""
    text = file.text
    for noqa in read_comments(text).noqas:
        if noqa.first_line <= line <= noqa.last_line:
            return Edit(noqa.line, noqa.end_column - 1, noqa.end_column - 1, f", {code}")
    end = min((end for end in commentable_lines(text) if end >= line), default=None)
    return appended_comment(file.lines, end, f"# noqa: {code}") if end else None


def _label_edit(variable: VariableLabel, file: FileText, labels: Answer) -> Edit | None:
    assert labels.policy
    neighbours = [other for other in labels.variables if other.path == variable.path]
    try:
        recorder = Recorder(file.text, neighbours, labels.policy)
        return recorder.edit_for(variable, may_raise=True, may_lower=labels.is_complete)
    except SourceError:
        return None


def _label_title(variable: VariableLabel, edit: Edit) -> str:
    name, label = variable.name.rpartition(".")[2], edit.text.partition(": ")[2]
    if variable.recorded is None:
        return f"Record the label of {name}: {label}"
    verb = "Raise" if variable.above_recorded else "Change"
    return f"{verb} the recorded label of {name} to {label}"


def _action(title: str, file: FileText, edit: Edit) -> types.CodeAction:
    assert edit.end is not None
    place = types.Range(file.position(edit.line, edit.start), file.position(edit.line, edit.end))
    return types.CodeAction(
        title=printable(title),
        kind=types.CodeActionKind.QuickFix,
        edit=types.WorkspaceEdit(changes={file.uri: [types.TextEdit(place, edit.text)]}),
    )
