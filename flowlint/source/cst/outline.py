"""The shape of source text, as far as it can be seen without parsing."""

from __future__ import annotations

import re
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

from flowlint.source.scanning import scan

STRING_MARK = '"'
FIELD_MARK = "$"

_ROUND_BRACKETS = str.maketrans("[{]}", "(())")
_LINE_START = re.compile(r"([ \t\f]*)(@|[\w?]*)")
_LATER_CLAUSES = frozenset({"elif", "else", "except", "finally"})


class LogicalLine(NamedTuple):
    start: int
    end: int  # past its line feed
    margin: str
    indent: int
    word: str  # the first one, or `@`


class Outline:
    """`skeleton` is the text with its comments and strings blanked, and with the same offsets.

    A string leaves STRING_MARK at its start. The code in a template stays, after a FIELD_MARK.
    Every character beyond ASCII is a question mark.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.ends: dict[int, int] = {}  # of each piece, by its start or the offset of its mark
        self.templates: list[int] = []
        self.comments: list[int] = []
        self._is_ascii = text.isascii()
        self._line_starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        self._last_column = (0, 0, 0)  # an offset's line, the offset, and its column
        original = text.encode("ascii", "replace")
        skeleton = bytearray(original)
        for kind, start, end in sorted(
            scan(text), key=lambda piece: (piece[1], piece[0] != "field")
        ):
            if kind == "field":
                start -= 1
                filling = FIELD_MARK.encode() + original[start + 1 : end].replace(b"\n", b" ")
            elif kind == "comment":
                filling = b" " * (end - start)
                self.comments.append(start)
            else:
                filling = STRING_MARK.encode().ljust(end - start)
            if kind == "template":
                self.templates.append(start)
            skeleton[start:end] = filling
            self.ends[start] = end
        self.skeleton = skeleton.decode("ascii")

    def position(self, offset: int) -> tuple[int, int]:
        """The line, and the column in UTF-8 bytes, as `ast` gives them."""
        line = bisect_right(self._line_starts, offset)
        start = self._line_starts[line - 1]
        if self._is_ascii:
            return line, offset - start
        # Count from the last answer, or one very long line would take quadratic time.
        last_line, last, column = self._last_column
        if last_line != line:
            last, column = start, 0
        column += len(self.text[last:offset].encode()) - len(self.text[offset:last].encode())
        self._last_column = line, offset, column
        return line, column

    def logical_lines(self) -> list[LogicalLine]:
        """Those that hold code."""
        lines = []
        start = end = brackets = 0
        for physical in (self.skeleton.translate(_ROUND_BRACKETS) + "\n").split("\n"):
            end += len(physical) + 1
            brackets += physical.count("(") - physical.count(")")
            if (brackets > 0 or physical.endswith("\\")) and end <= len(self.skeleton):
                continue
            if self.skeleton[start:end].strip(" \t\f\n\\"):
                beginning = _LINE_START.match(self.skeleton, start)
                assert beginning is not None
                margin, word = beginning.groups()
                indent = len(margin.rpartition("\f")[2].expandtabs())
                lines.append(LogicalLine(start, end, margin, indent, word))
            start, brackets = end, 0
        return lines


def whole_statement(lines: list[LogicalLine], index: int) -> range:
    """The lines of the smallest statement that holds this one and can be parsed by itself."""
    first = index
    while first > 0:
        line = lines[first]
        if line.word == "case" and line.indent:
            widest = line.indent - 1
        elif line.word in _LATER_CLAUSES or lines[first - 1].word == "@":
            widest = line.indent
        else:
            break
        first -= 1
        while first > 0 and lines[first].indent > widest:
            first -= 1
    indent = lines[first].indent
    end = index + 1
    while end < len(lines) and (
        lines[end].indent > indent
        or (lines[end].indent == indent and lines[end].word in _LATER_CLAUSES)
        or lines[end - 1].word == "@"
    ):
        end += 1
    return range(first, end)
