"""One line of source as a terminal shows it, so that marks line up beneath it."""

from __future__ import annotations

from unicodedata import combining, east_asian_width

from flowlint.report.terminal import printable

_MAX_CHARACTERS = 140
_LEAD_IN = 40  # characters kept before the column, where a line is cut
_CUT = "..."


class Excerpt:
    def __init__(self, line: str, column: int) -> None:
        """A long line is cut down to the part around `column`."""
        self._line = line = line.rstrip()
        near_start = len(line) <= _MAX_CHARACTERS or column <= _MAX_CHARACTERS - _LEAD_IN
        self._start = 0 if near_start else min(column - 1, len(line)) - _LEAD_IN
        self._end = min(len(line), self._start + _MAX_CHARACTERS)
        self.text = self._up_to(self._end) + (_CUT if self._end < len(line) else "")

    def shows(self, column: int) -> bool:
        return self._start < column <= self._end

    def cells(self, column: int, end_column: int | None) -> tuple[int, int]:
        """How many cells lie before a span, and in it. With no end it runs to the line's."""
        end = self._end if end_column is None else min(end_column - 1, self._end)
        before = _width(self._up_to(min(column - 1, self._end)))
        return before, max(1, _width(self._up_to(end)) - before)

    def _up_to(self, index: int) -> str:
        text = self._line[self._start : index].replace("\t", "    ").replace("\f", "")
        return (_CUT if self._start else "") + printable(text)


def _width(text: str) -> int:
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
