"""Reads the comments that speak to flowlint: `# flow:`, `# flow-label:` and flake8's noqa.

Lines and columns count from 1, in characters. `column` is that of the `#`, and `end_column` is the
one after the last port or code.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from flowlint.source.scanning import scan


class PortComment(NamedTuple):
    """A mark or a recorded label. The label `bottom` has no ports."""

    line: int
    column: int
    end_column: int
    ports: tuple[str, ...]


class Noqa(NamedTuple):
    line: int
    column: int
    end_column: int
    codes: tuple[str, ...]  # codes or their beginnings; with none, it silences everything
    first_line: int  # it also covers the lines that a string or a backslash joins to its own
    last_line: int

    def silences(self, code: str, line: int) -> bool:
        covered = self.first_line <= line <= self.last_line
        return covered and (not self.codes or code.startswith(self.codes))


class Comments(NamedTuple):
    marks: tuple[PortComment, ...] = ()
    labels: tuple[PortComment, ...] = ()
    noqas: tuple[Noqa, ...] = ()


_WORD = r"(?:\w|[^\x00-\x7f\s\u2013\u2014])++"  # `\w` leaves out the marks that many scripts need
_PORT = rf"{_WORD}(?:[-.]{_WORD})*+"
# Only another comment or a remark that is set off may follow the ports, so prose is no mark.
_PORT_COMMENT = re.compile(
    rf"#\s*+flow(?P<label>-label)?\s*+:\s*+(?P<ports>{_PORT}(?:\s*+[,|]\s*+{_PORT})*+)"
    r"(?=[\s,.;]*+(?:#|$)|\s++(?:--?\s|[(\u2013\u2014]))"
)
_NOQA = re.compile(r"# noqa(?::\s?(?P<codes>(?:[A-Z]+[0-9]+[,\s]*)+))?", re.IGNORECASE)
_WORTH_SCANNING = re.compile(r"#(?: (?i:noqa)|\s*+flow(?:-label)?\s*+:)")


def read_comments(text: str) -> Comments:
    """`text` is what `decode` returned."""
    if not _WORTH_SCANNING.search(text):
        return Comments()
    marks: list[PortComment] = []
    labels: list[PortComment] = []
    noqas: list[Noqa] = []
    pieces = list(scan(text))
    comment_ends = {end for kind, _, end in pieces if kind == "comment"}
    strings = [(start, end) for kind, start, end in pieces if kind in ("string", "template")]
    joined: set[int] | None = None
    line, counted = 1, 0
    for kind, start, end in pieces:
        if kind != "comment" or not _WORTH_SCANNING.search(text, start, end):
            continue
        line += text.count("\n", counted, start)
        counted = start
        line_start = text.rfind("\n", 0, start) + 1
        after_code = bool(text[line_start:start].strip())
        for match in _PORT_COMMENT.finditer(text, start, end):
            if not after_code and match.start() != start:
                break  # a line of code that has been commented out, with its mark
            ports = tuple(dict.fromkeys(re.findall(_PORT, match["ports"])))
            if match["label"]:
                ports = tuple(port for port in ports if port != "bottom")
            columns = match.start() - line_start + 1, match.end() - line_start + 1
            (labels if match["label"] else marks).append(PortComment(line, *columns, ports))
        if noqa := _NOQA.search(text, start, end):
            if joined is None:
                joined = _joined_lines(text, strings, comment_ends)
            noqas.append(_read_noqa(noqa, line, line_start, joined))
    return Comments(tuple(marks), tuple(labels), tuple(noqas))


def _read_noqa(match: re.Match[str], line: int, line_start: int, joined: set[int]) -> Noqa:
    first_line = line
    while first_line - 1 in joined:
        first_line -= 1
    column = match.start() - line_start + 1
    codes = tuple((match["codes"] or "").replace(",", " ").split())
    return Noqa(line, column, column + len(match[0].rstrip(", \t")), codes, first_line, line)


def _joined_lines(text: str, strings: list[tuple[int, int]], comment_ends: set[int]) -> set[int]:
    """The lines that end inside a string or with a backslash."""
    backslashes = [m.span() for m in re.finditer(r"\\\n", text) if m.end() - 1 not in comment_ends]
    joined: set[int] = set()
    line, counted = 1, 0
    for start, end in sorted(strings + backslashes):
        if breaks := text.count("\n", start, end):
            line += text.count("\n", counted, start)
            counted = start
            joined.update(range(line, line + breaks))
    return joined
