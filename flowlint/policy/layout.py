"""Where each key and array item stands in a TOML text, which tomli does not tell.

The text must be valid TOML with line feeds for line ends: nothing here checks it again.
"""

from __future__ import annotations

import re

import tomli

Keys = tuple[str | int, ...]

_STRING = r""" "(?:[^"\\]|\\.)*+" | '[^']*' """
_LONG_STRING = r""" "{3}(?:[^"\\]|\\.|"(?!""))*+"{3,5} | '{3}.*?'{3,5} """
_FLAGS = re.VERBOSE | re.DOTALL
_GAP = re.compile(r"(?:[ \t\n,=]+|#[^\n]*)*+")
_KEY_PART = re.compile(rf"""[ \t]* ({_STRING} | [^\s.=\]]+) [ \t]* (\.?)""", _FLAGS)
_SCALAR = re.compile(rf"{_LONG_STRING} | {_STRING} | [^,\]}}\#\n]+", _FLAGS)


class Layout:
    """The offsets of everything in a text, by its path of keys and indices."""

    def __init__(self, text: str) -> None:
        self.lines: dict[Keys, int] = {}
        self.values: dict[Keys, slice] = {}  # the text to the right of `=`, or of an array's item
        self.headers: list[tuple[Keys, slice]] = []
        self._text = text
        self._offset = 0
        self._line = 1
        self._last_index: dict[Keys, int] = {}
        table: Keys = ()
        while self._next_character():
            if text[self._offset] == "[":
                table = self._read_header()
            else:
                self._read_value(self._read_key(table))

    def line_of(self, keys: Keys) -> int:
        """The line on which `keys` is first written."""
        return self.lines.get(keys, 1)

    def has_header(self, keys: Keys) -> bool:
        return any(keys == table for table, _ in self.headers)

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str]:
        match = pattern.match(self._text, self._offset)
        assert match is not None
        self._line += match[0].count("\n")
        self._offset = match.end()
        return match

    def _next_character(self) -> str:
        self._match(_GAP)
        return self._text[self._offset : self._offset + 1]

    def _read_key(self, keys: Keys) -> Keys:
        dot = "."
        while dot:
            if keys in self._last_index:  # a header goes on from the latest table of an array
                keys = (*keys, self._last_index[keys])
            part, dot = self._match(_KEY_PART).groups()
            keys = (*keys, tomli.loads(f"key = {part}")["key"] if part[0] in "'\"" else part)
            self.lines.setdefault(keys, self._line)
        return keys

    def _read_header(self) -> Keys:
        start = self._offset
        brackets = 2 if self._text.startswith("[[", start) else 1
        self._offset += brackets
        keys = self._read_key(())
        self._offset += brackets
        if brackets == 2:
            self._last_index[keys] = self._last_index.get(keys, -1) + 1
            keys = (*keys, self._last_index[keys])
        self.lines[keys] = self._line
        self.headers.append((keys, slice(start, self._offset)))
        return keys

    def _read_value(self, keys: Keys) -> None:
        unclosed: list[tuple[Keys, int]] = []
        lengths: dict[Keys, int] = {}
        while True:
            character, start = self._next_character(), self._offset
            self.lines.setdefault(keys, self._line)
            if character in "[{":
                unclosed.append((keys, start))
                self._offset += 1
            else:
                self.values[keys] = slice(*self._match(_SCALAR).span())
            while unclosed and self._next_character() in "]}":
                self._offset += 1
                closed, start = unclosed.pop()
                self.values[closed] = slice(start, self._offset)
            if not unclosed:
                return
            parent, start = unclosed[-1]
            if self._text[start] == "{":
                keys = self._read_key(parent)
            else:
                keys = (*parent, lengths.get(parent, 0))
                lengths[parent] = lengths.get(parent, 0) + 1
