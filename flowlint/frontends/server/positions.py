"""From flowlint's lines and characters to the editor's positions, and back."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from difflib import SequenceMatcher
from functools import cached_property

from lsprotocol import types

from flowlint.report.model import Location

Measure = Callable[[str], int]  # the length of a text in the units that the editor counts in


class FileText:
    """A file's lines now. While it is half typed, `analysed` are those of its last good version."""

    def __init__(
        self,
        uri: str,
        lines: list[str],
        measure: Measure,
        *,
        analysed: list[str] | None = None,
        has_mark: bool = False,
    ) -> None:
        self.uri = uri
        self.lines = lines
        self.is_broken = analysed is not None
        self._measure = measure
        self._analysed = analysed or []
        self._mark = "\ufeff" * has_mark  # a few editors send it, and count it

    @property
    def text(self) -> str:
        return "".join(f"{line}\n" for line in self.lines)

    def position(self, line: int, offset: int) -> types.Position:
        """Of the first `offset` characters of a line of the present text, counted from 1."""
        before = self._line(line)[:offset]
        if line == 1:
            before = self._mark + before
        return types.Position(line - 1, len(before) if before.isascii() else self._measure(before))

    def offset(self, position: types.Position) -> int:
        """How many characters of its line come before the position."""
        number = position.line + 1
        offsets = range(1, len(self._line(number)) + 1)
        return bisect_right(
            offsets, position.character, key=lambda end: self.position(number, end).character
        )

    def range_of(self, place: Location, *, follow_edits: bool = True) -> types.Range:
        first, last = place.line, place.end_line
        if self.is_broken and follow_edits:
            first, last = self._moved(first), self._moved(last)
        start = self.position(first, place.column - 1)
        return types.Range(start, max(start, self.position(last, place.end_column - 1)))

    def is_untouched(self, place: Location) -> bool:
        """Whether the line on which `place` starts still reads as it did for the analysis."""
        was = self._analysed[place.line - 1 : place.line]
        return not self.is_broken or was == [self._line(self._moved(place.line))]

    def _line(self, number: int) -> str:
        return self.lines[number - 1] if 0 < number <= len(self.lines) else ""

    def _moved(self, line: int) -> int:
        """Where a line of the last good version is now. An edited one keeps its place."""
        for _, old_start, old_end, new_start, new_end in self._changes:
            if old_start < line <= old_end:
                moved = min(new_start + line - old_start, max(new_end, new_start + 1))
                return max(min(moved, len(self.lines)), 1)
        return line

    @cached_property
    def _changes(self) -> list[tuple[str, int, int, int, int]]:
        return list(SequenceMatcher(None, self._analysed, self.lines).get_opcodes())


def touches(first: types.Range, second: types.Range) -> bool:
    """Whether the two share a line. Editors ask for actions with the cursor anywhere on it."""
    return first.start.line <= second.end.line and second.start.line <= first.end.line
