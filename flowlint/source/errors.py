"""Why a file was not checked."""

from __future__ import annotations

from typing import NamedTuple

FILENAME = "<flowlint>"  # what `ast` is told, so that its warnings can be told from all others


class SourceError(Exception):
    """Content that cannot be decoded or parsed. The line and column count from 1."""

    def __init__(self, cause: str, line: int = 1, column: int = 1) -> None:
        super().__init__(cause, line, column)
        self.cause = cause
        self.line = line
        self.column = column

    def __str__(self) -> str:
        return f"line {self.line}: {self.cause}"

    @classmethod
    def at(cls, cause: str, text: str, offset: int) -> SourceError:
        return cls(cause, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


class OutOfRoom(SourceError):
    """The stack or memory ran out, which it might not on another run."""


class FileError(NamedTuple):
    """A file, or a folder that cannot be listed, that was not checked."""

    path: str
    line: int
    column: int
    cause: str  # such as "syntax error: '(' was never closed"; it does not repeat the path
