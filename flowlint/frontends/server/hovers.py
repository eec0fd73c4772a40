"""What the editor shows of labels and traces: hover text and inlay hints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types

from flowlint import Finding, VariableLabel
from flowlint.frontends.server.positions import touches
from flowlint.frontends.server.queries import Answer
from flowlint.frontends.server.references import variable_at
from flowlint.report.model import Location, label_text
from flowlint.report.terminal import printable, shown_path

_MOST_TRACES = 3


def inlay_hints(labels: Answer, uri: str, shown: types.Range) -> Iterator[types.InlayHint]:
    """One after each labelled variable whose label is not already there as a comment."""
    if not (found := labels.file_at(uri)):
        return
    path, file = found
    for variable in labels.variables:
        is_news = variable.label and variable.label != variable.recorded
        if is_news and variable.path == path and file.is_untouched(variable):
            place = file.range_of(variable)
            if touches(place, shown):
                yield types.InlayHint(
                    position=place.end,
                    label=f"[{printable(variable.text)}]",
                    kind=types.InlayHintKind.Type,
                    tooltip=_about_variable(variable),
                    padding_left=True,
                )


def hover(
    findings: Answer, labels: Answer, uri: str, position: types.Position, markdown: bool
) -> types.Hover | None:
    variable = _variable_under(labels, uri, position)
    parts = [_about_variable(variable)] if variable else []
    passing = [f for f in findings.findings if _is_under(f, findings, uri, position, f.trace)]
    parts += [_about_trace(f, findings, uri, position) for f in passing[:_MOST_TRACES]]
    if len(passing) > _MOST_TRACES:
        parts.append(f"and {len(passing) - _MOST_TRACES} more findings")
    if not parts:
        return None
    text = "\n\n".join(parts)
    if not markdown:
        return types.Hover(types.MarkupContent(types.MarkupKind.PlainText, text))
    # In a code block, no name or reason can turn into a link or an image.
    fence = "`" * max(3, *(len(run) + 1 for run in ["", *re.findall("`+", text)]))
    block = f"{fence}text\n{text}\n{fence}"
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, block))


def _variable_under(labels: Answer, uri: str, position: types.Position) -> VariableLabel | None:
    if not (found := labels.file_at(uri)):
        return None
    path, file = found
    if not file.is_broken:
        line, offset = position.line + 1, file.offset(position)
        if variable := variable_at(path, file.text, line, offset, labels.variables):
            return variable
    own = (v for v in labels.variables if v.path == path and file.is_untouched(v))
    return next((v for v in own if _holds(file.range_of(v), position)), None)


def _about_variable(variable: VariableLabel) -> str:
    lines = [f"{variable.name} has the label {variable.text}"]
    if not variable.label:
        lines[0] += ": it derives from no port"
    if variable.recorded is not None and variable.recorded != variable.label:
        lines.append(f"recorded: {label_text(variable.recorded)}")
    if variable.above_recorded:
        lines[-1] += f", which does not cover {', '.join(variable.above_recorded)}"
    return "\n".join(map(printable, lines))


def _about_trace(finding: Finding, answer: Answer, uri: str, position: types.Position) -> str:
    root = answer.policy.root if answer.policy else Path.cwd()
    lines = [f"{finding.code} {finding.message}"]
    for step in finding.trace:
        pointer = ">" if _is_under(step, answer, uri, position) else " "
        line = answer.files[step.path].range_of(step).start.line + 1
        lines.append(f"{pointer} {shown_path(step.path, root)}:{line}  {step.note}")
    if finding.help and _is_under(finding, answer, uri, position):
        lines.append(f"help: {finding.help}")
    return "\n".join(map(printable, lines))


def _is_under(
    place: Location,
    answer: Answer,
    uri: str,
    position: types.Position,
    others: tuple[Location, ...] = (),
) -> bool:
    files = ((answer.files[one.path], one) for one in (place, *others))
    return any(file.uri == uri and _holds(file.range_of(one), position) for file, one in files)


def _holds(place: types.Range, position: types.Position) -> bool:
    return place.start <= position < place.end
