"""Finds the strings and comments in source text.

`tokenize` is many times slower, and knows only the f-strings of the Python that is running.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Literal

from flowlint.source.errors import SourceError
from flowlint.source.limits import MAX_BRACKETS, TOO_MANY_BRACKETS

# A `template` is an f-string or a t-string, and a `field` is the code between its braces.
Kind = Literal["comment", "string", "template", "field"]
Piece = tuple[Kind, int, int]

_OPENING = r"""#[^\n]*|"(?:"")?|'(?:'')?"""
_IN_CODE = re.compile(_OPENING)
_IN_FIELD = re.compile(_OPENING + r"|[][(){}:]")
_PREFIX = re.compile(r"(?<!\w)(?:[rR][bBfFtT]?|[bBfFtT][rR]?|[uU])\Z")


def scan(text: str) -> Iterator[Piece]:
    """Each piece with its start and end. What is inside a template comes before the template.

    A string that is never closed ends with its line or, if it is triple-quoted, with the text.
    """
    position = 0
    while opening := _IN_CODE.search(text, position):
        found: list[Piece] = []
        position = _read_piece(text, opening, found, 0)
        yield from found


def _read_piece(text: str, opening: re.Match[str], found: list[Piece], depth: int) -> int:
    start, end = opening.span()
    quote = opening[0]
    if quote[0] == "#":
        found.append(("comment", start, end))
        return end
    prefixed = _PREFIX.search(text, max(start - 2, 0), start)
    prefix = prefixed[0].lower() if prefixed else ""
    if "f" in prefix or "t" in prefix:
        end = _read_template(text, end, quote, "r" in prefix, found, depth)
        found.append(("template", start - len(prefix), end))
    else:
        body = _string_body(quote).match(text, end)
        assert body is not None
        end = body.end()
        found.append(("string", start - len(prefix), end))
    return end


@cache
def _string_body(quote: str) -> re.Pattern[str]:
    mark = quote[0]
    if len(quote) == 1:
        return re.compile(rf"(?:[^{mark}\\\n]+|\\.)*+{mark}?", re.DOTALL)
    return re.compile(rf"(?:[^{mark}\\]+|\\.|{mark}(?!{mark}{mark}))*+(?:{quote})?", re.DOTALL)


@cache
def _template_stop(quote: str, raw: bool) -> re.Pattern[str]:
    named_character = "" if raw else r"\\N\{[-\w ]*\}|"
    line_end = r"|\n" if len(quote) == 1 else ""
    return re.compile(rf"{named_character}\\[^{{}}]|[{{}}]|{quote}{line_end}")


def _read_template(
    text: str, position: int, quote: str, raw: bool, found: list[Piece], depth: int
) -> int:
    open_specs = 0  # fields whose format specification is being read
    stops = _template_stop(quote, raw)
    while stop := stops.search(text, position):
        position = stop.end()
        if stop[0] == quote:
            return position
        if stop[0] == "\n" and not open_specs:
            return stop.start()
        if stop[0] == "}":
            open_specs = max(open_specs - 1, 0)
        elif stop[0] == "{" and not open_specs and text.startswith("{", position):
            position += 1
        elif stop[0] == "{":
            position = _read_field(text, position, found, depth + open_specs + 1)
            open_specs += 1
    return len(text)


def _read_field(text: str, start: int, found: list[Piece], depth: int) -> int:
    """Read up to the colon or brace that ends the code of a field."""
    if depth > MAX_BRACKETS:
        raise SourceError.at(TOO_MANY_BRACKETS, text, start)
    position, brackets = start, 0
    while token := _IN_FIELD.search(text, position):
        position = token.end()
        if token[0] in ":}" and brackets <= 0:
            found.append(("field", start, token.start()))
            return token.start()
        if token[0] in "([{":
            brackets += 1
        elif token[0] in ")]}":
            brackets -= 1
        elif token[0] != ":":
            position = _read_piece(text, token, found, depth)
    found.append(("field", start, len(text)))
    return len(text)
