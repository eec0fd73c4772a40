"""Turns the positions of syntax nodes into the table that sites refer to."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import Any

Located = Any  # a syntax node with a position
Site = tuple[Located, tuple[int, int]]  # with the first and last line of its statement


class Place:
    """A position that no syntax node has."""

    __slots__ = ("col_offset", "end_col_offset", "end_lineno", "lineno")

    def __init__(self, line: int, offset: int, end_offset: int) -> None:
        self.lineno = self.end_lineno = line
        self.col_offset = offset
        self.end_col_offset = end_offset


def column_of(lines: Sequence[str], line: int, offset: int) -> int:
    """`ast` counts bytes from 0, and a column counts characters from 1."""
    text = lines[line - 1] if line <= len(lines) else ""
    if text.isascii():
        return offset + 1
    return len(text.encode("utf-8", "surrogatepass")[:offset].decode("utf-8", "ignore")) + 1


def pack_positions(sites: Sequence[Site], lines: Sequence[str]) -> tuple[str, bytes]:
    """The type code and the bytes of an array that has six numbers for each site."""
    numbers: list[int] = []
    for node, (first, last) in sites:
        numbers += (
            node.lineno,
            node.col_offset + 1,
            node.end_lineno,
            node.end_col_offset + 1,
            first,
            last,
        )
    if not all(map(str.isascii, lines)):
        wide = {line for line, text in enumerate(lines, 1) if not text.isascii()}
        for start in range(0, len(numbers), 6):
            for at in (start, start + 2):
                if numbers[at] in wide:
                    numbers[at + 1] = column_of(lines, numbers[at], numbers[at + 1] - 1)
    try:
        return "H", struct.pack(f"{len(numbers)}H", *numbers)
    except struct.error:
        return "I", struct.pack(f"{len(numbers)}I", *numbers)
