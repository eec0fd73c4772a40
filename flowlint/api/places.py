"""From the positions of the analysis and the policy to those of the public API."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TypedDict

from flowlint.analysis.results import Span, TraceStep
from flowlint.api.view import View
from flowlint.policy.model import Position
from flowlint.report.model import Step
from flowlint.source.comments import Noqa, PortComment


class Place(TypedDict):
    """The fields of a `Location`."""

    path: Path
    line: int
    column: int
    end_line: int
    end_column: int


def place_of(where: Span | Position, view: View) -> Place:
    if isinstance(where, Position):
        where = _whole_line(where, view)
    return Place(
        path=view.absolute(where.path),
        line=where.line,
        column=where.column,
        end_line=where.end_line,
        end_column=where.end_column,
    )


def span_of_comment(path: str, comment: Noqa | PortComment) -> Span:
    return Span(path, comment.line, comment.column, comment.line, comment.end_column)


def steps_of(trace: Iterable[TraceStep], view: View) -> tuple[Step, ...]:
    return tuple(
        Step(**place_of(s.span, view), note=s.note, variable=s.variable, guessed=s.guessed)
        for s in trace
    )


def _whole_line(position: Position, view: View) -> Span:
    lines = view.lines(view.absolute(position.path))
    line = max(position.line, 1)
    text = lines[line - 1].rstrip() if line <= len(lines) else ""
    column = len(text) - len(text.lstrip()) + 1
    return Span(position.path, line, column, line, max(len(text), column) + 1)
