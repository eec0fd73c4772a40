"""Finds where each libcst node stands, by following the tree through the text.

libcst's own position provider writes the whole file out again, which takes several times as long
as parsing it. A reader instead takes the tokens in order. It may pass over a token, such as a
colon, as long as that cannot be mistaken for the next one that it takes.
"""

from __future__ import annotations

import ast
from collections.abc import Sequence
from typing import TypeVar
from unicodedata import normalize

import libcst as cst

from flowlint.source.cst.outline import Outline
from flowlint.source.errors import SourceError

Node = TypeVar("Node", bound=ast.AST)


class Cursor:
    def __init__(self, outline: Outline, offset: int) -> None:
        self.outline = outline
        self.end = offset  # of the last token taken
        self.start = offset  # of the last thing read, with its parentheses
        self._find = outline.skeleton.index

    def take(self, token: str) -> int:
        """Move past the next such token, and return where it starts."""
        start = self._find(token, self.end)
        self.end = start + len(token)
        return start

    def identifier(self, name: cst.Name) -> str:
        spelling = name.value
        if spelling.isascii():
            self.start = self.take(spelling)
            return spelling
        self.start = self.take(spelling.encode("ascii", "replace").decode())
        return normalize("NFKC", spelling)

    def take_all(self, token: str, tokens: Sequence[object]) -> list[int]:
        return [self.take(token) for _ in tokens]

    def take_comma(self, comma: object) -> bool:
        """Take the comma if libcst saw one here."""
        if type(comma) is not cst.Comma:
            return False
        self.take(",")
        return True

    def place(self, node: Node, start: int) -> Node:
        """Make the node reach from `start` to the last token taken."""
        fields, position = node.__dict__, self.outline.position
        fields["lineno"], fields["col_offset"] = position(start)
        fields["end_lineno"], fields["end_col_offset"] = position(self.end)
        self.start = start
        return node

    def error(self, cause: str) -> SourceError:
        return SourceError.at(f"syntax error: {cause}", self.outline.text, self.start)
