"""Findings for people: annotated source, or one line each."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from itertools import groupby
from pathlib import Path

from flowlint.report.excerpt import Excerpt
from flowlint.report.model import Finding, Location, Step
from flowlint.report.terminal import counted, paint, printable, shown_path

LinesOf = Callable[[Path], Sequence[str]]

_STEPS_AT_EACH_END = 6  # of a trace that is too long to show in full
_NOTE_WIDTH = 86
_SHARED_ENDS = 5  # that the summary names
_MANY_FINDINGS = 3


def concise_line(finding: Finding, colour: bool = False) -> str:
    code = paint(finding.code, "error", colour)
    return f"{_position(finding)}: {code} {printable(finding.message)}"


def summary(findings: Sequence[Finding]) -> str:
    if not findings:
        return "No findings."
    counts = Counter(finding.code for finding in findings)
    by_code = ", ".join(f"{count} {code}" for code, count in sorted(counts.items()))
    total = counted(len(findings), "finding")
    if len(counts) > 1:
        total += f" ({by_code})"
    last = f"{total}. For more, run `flowlint explain {counts.most_common(1)[0][0]}`."
    return "\n".join([*_shared_ends(findings), last])


def _shared_ends(findings: Sequence[Finding]) -> Iterator[str]:
    """One flaw in a much used function gives a finding at each call."""
    ends = Counter(_position(finding.trace[-1]) for finding in findings if finding.trace)
    for position, count in ends.most_common(_SHARED_ENDS):
        if count >= _MANY_FINDINGS:
            yield f"{count} findings end at {position}, so they may have one cause."


def annotated(finding: Finding, lines_of: LinesOf, colour: bool = False) -> str:
    """The message, then the source of each step in the order that the information took."""
    steps, primary = _steps_to_show(finding)
    width = max(len(str(step.line)) for step in steps if isinstance(step, Step))
    margin = " " * width
    # A design finding spells out a chain of ports and a repair, which no terminal line holds.
    is_long = finding.code.startswith("IFC2") and len(finding.message) > _NOTE_WIDTH
    headline = _wrapped(finding.message) if is_long else [printable(finding.message)]
    indent = "\n" + " " * (len(finding.code) + 1)
    message = indent.join(paint(line, "bold", colour) for line in headline)
    rows = [
        f"{paint(finding.code, 'error', colour)} {message}",
        f"{margin}{paint('-->', 'note', colour)} {_position(finding)}",
        *_source_rows(finding.path, steps, primary, lines_of, width, colour),
    ]
    for heading, text in (("reason", finding.reason), ("help", finding.help)):
        if text:
            first, *rest = _wrapped(text) or [""]
            rows.append(f"{margin} {paint(f'= {heading}:', 'help', colour)} {first}")
            rows += [f"{margin}{' ' * (len(heading) + 5)}{line}" for line in rest]
    return "\n".join(row.rstrip() for row in rows)


def _wrapped(text: str) -> list[str]:
    from textwrap import wrap

    # A comment that the user is told to paste must stay on one line.
    unbreakable = printable(" ".join(text.split()))
    unbreakable = re.sub(r"`[^`]*`", lambda match: match[0].replace(" ", "\0"), unbreakable)
    lines = wrap(unbreakable, _NOTE_WIDTH, break_long_words=False, break_on_hyphens=False)
    return [line.replace("\0", " ") for line in lines]


def _position(where: Location) -> str:
    return f"{printable(shown_path(where.path))}:{where.line}:{where.column}"


def _steps_to_show(finding: Finding) -> tuple[list[Step | int], Step]:
    """The steps, with a count in place of each run that is left out, and the finding's own."""
    trace = list(finding.trace)
    own = [
        (step.column == finding.column and step.line == finding.line, index)
        for index, step in enumerate(trace)
        if step.path == finding.path and finding.line <= step.line <= finding.end_line
    ]
    if own:
        primary = max(own)[1]
    else:
        primary = len(trace)
        place = {field.name: getattr(finding, field.name) for field in fields(Location)}
        trace.append(Step(**place, note=""))
    shown: list[Step | int] = []
    ends = range(_STEPS_AT_EACH_END, len(trace) - _STEPS_AT_EACH_END)
    for hidden, run in groupby(range(len(trace)), lambda i: i in ends and i != primary):
        steps = [trace[index] for index in run]
        shown += [len(steps)] if hidden and len(steps) > 2 else steps
    return shown, trace[primary]


def _source_rows(
    path: Path,
    steps: list[Step | int],
    primary: Step,
    lines_of: LinesOf,
    width: int,
    colour: bool,
) -> Iterator[str]:
    margin = " " * width
    bar = paint(f"{margin} |", "note", colour)
    excerpt, last_line = None, 0
    for step in steps:
        if isinstance(step, int):
            yield f"{bar} ... {step} more steps; `--format json` has them all"
            excerpt = None
            continue
        if step.path != path:
            if last_line:
                yield bar
            yield f"{margin}{paint(':::', 'note', colour)} {_position(step)}"
        if step.path != path or not last_line:
            yield bar
            path, excerpt = step.path, None
        lines = lines_of(path)
        style = "error" if step is primary else "note"
        number = paint(f"{step.line:>{width}} |", "note", colour)
        note = printable(step.note)
        if not 0 < step.line <= len(lines):
            if note:
                yield f"{number} {paint(note, style, colour)}"
        else:
            if excerpt is None or step.line != last_line or not excerpt.shows(step.column):
                excerpt = Excerpt(lines[step.line - 1], step.column)
                yield f"{number} {excerpt.text}"
            end = step.end_column if step.end_line == step.line else None
            indent, length = excerpt.cells(step.column, end)
            marks = ("^" if step is primary else "-") * length
            yield f"{bar} {' ' * indent}{paint(f'{marks} {note}'.rstrip(), style, colour)}"
        last_line = step.line
