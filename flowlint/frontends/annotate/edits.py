"""Changes to single lines, and how to make them without touching any other byte."""

from __future__ import annotations

import codecs
from collections.abc import Iterable
from typing import NamedTuple

from flowlint.source.decoding import decode, encoding_of, split_lines
from flowlint.source.errors import SourceError

BLANKS = " \t\f"


class Edit(NamedTuple):
    """Replaces `line[start:end]`. Lines count from 1. With `end` None, the whole line goes."""

    line: int
    start: int
    end: int | None
    text: str = ""


def appended_comment(lines: list[str], line: int, comment: str) -> Edit:
    """It comes after other comments, since `type: ignore` only works as the first.

    It comes before trailing blanks, so that taking it out gives the same line again.
    """
    end = len(lines[line - 1].rstrip(BLANKS))
    return Edit(line, end, end, f"  {comment}")


def apply_edits(content: bytes, edits: Iterable[Edit]) -> bytes:
    """Splices bytes, because decoding and encoding again is not exact in every encoding."""
    codec = encoding_of(content)
    mark = codecs.BOM_UTF8 if codec == "utf-8-sig" else b""
    codec = codec.removesuffix("-sig")
    lines = split_lines(decode(content))
    raw = content.removeprefix(mark).splitlines(keepends=True)
    if len(raw) != len(lines):
        raise SourceError(f"its lines cannot be told apart in {codec}; save the file as UTF-8")
    for line, start, end, text in sorted(edits, key=lambda edit: edit[:2], reverse=True):
        index = line - 1
        if end is None:
            del raw[index], lines[index]
            continue
        try:
            first, last = (len(lines[index][:offset].encode(codec)) for offset in (start, end))
            raw[index] = raw[index][:first] + text.encode(codec) + raw[index][last:]
        except UnicodeEncodeError:
            cause = f"`{text.strip()}` cannot be written in {codec}; save the file as UTF-8"
            raise SourceError(cause, line) from None
        lines[index] = lines[index][:start] + text + lines[index][end:]
    changed = mark + b"".join(raw)
    if split_lines(decode(changed)) != lines:
        raise SourceError(f"an edit in {codec} would change other text; save the file as UTF-8")
    return changed
