"""Reads strings, f-strings and t-strings."""

from __future__ import annotations

import ast
import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import libcst as cst

from flowlint.source.cst import nodes
from flowlint.source.cst.cursor import Cursor
from flowlint.source.cst.outline import FIELD_MARK, STRING_MARK
from flowlint.source.errors import FILENAME

_ESCAPE = re.compile(r"\{\{|\}\}|\\(?:N\{[^}]*\}|[0-7]{1,3}|[xuU][0-9a-fA-F]*|[\n\\'\"a-zN])")
_DOUBLE_BRACE = re.compile(r"\{\{|\}\}")


class StringReader(Cursor, ABC):
    @abstractmethod
    def expression(self, node: cst.CSTNode) -> ast.expr: ...

    def literal(self, spelling: str) -> Any:
        try:
            return ast.literal_eval(ast.parse(spelling, FILENAME, "eval"))
        except SyntaxError as error:
            raise self.error(error.msg) from None

    def string(self, node: cst.BaseString) -> ast.expr:
        """A string with all that are implicitly joined to it."""
        pieces: list[Any] = []
        while isinstance(node, cst.ConcatenatedString):
            pieces.append(node.left)
            node = node.right
        pieces.append(node)
        kinds: set[Any] = set()
        starts = []
        parts: list[ast.expr] = []
        for piece in pieces:
            self.start = start = self.take(STRING_MARK)
            starts.append(start)
            if isinstance(piece, cst.SimpleString):
                kind = "u" if piece.value[0] == "u" else None
                parts.append(ast.Constant(self.literal(piece.value), kind))
                kinds.add(ast.Constant)
            else:
                is_template = "t" in self.outline.text[start : start + 2].lower()
                kinds.add(nodes.TemplateStr if is_template else ast.JoinedStr)
                parts += self._parts(piece.parts, "r" in piece.start.lower(), is_template)
            self.end = self.outline.ends[start]
        if nodes.TemplateStr in kinds and len(kinds) > 1:
            raise self.error("cannot mix t-strings with other strings")
        if kinds == {ast.Constant}:
            return self._joined(parts, starts[0])
        whole = nodes.TemplateStr if nodes.TemplateStr in kinds else ast.JoinedStr
        return self.place(whole(self._merged(parts, starts[0])), starts[0])

    def _parts(self, parts: Sequence[Any], raw: bool, is_template: bool) -> list[ast.expr]:
        escapes = _DOUBLE_BRACE if raw else _ESCAPE
        values: list[ast.expr] = []
        for part in parts:
            if isinstance(part, cst.FormattedStringText):
                values.append(ast.Constant(escapes.sub(self._unescape, part.value), None))
            else:
                values += self._field(part, raw, is_template)
        return values

    def _unescape(self, match: re.Match[str]) -> str:
        return str(self.literal(f'"{match[0]}"')) if match[0][0] == "\\" else match[0][0]

    def _field(self, part: Any, raw: bool, is_template: bool) -> list[ast.expr]:
        mark = self.take(FIELD_MARK)
        value = self.expression(part.expression)
        code = self._without_comments(mark + 1, self.outline.ends[mark])
        self.end = self.outline.ends[mark]
        conversion = -1
        if part.conversion:
            code, conversion = code.rpartition("!")[0], ord(part.conversion)
        specification = None
        if part.format_spec is not None:
            inner = self._merged(self._parts(part.format_spec, raw, False), mark)
            specification = self.place(ast.JoinedStr(inner), mark)
        elif part.equal and not part.conversion:
            conversion = ord("r")
        field: ast.expr = ast.FormattedValue(value, conversion, specification)
        if is_template:
            spelling = code.rstrip().removesuffix("=").rstrip()
            field = nodes.Interpolation(value, spelling, conversion, specification)
        self.place(field, mark)
        return [ast.Constant(code, None), field] if part.equal else [field]

    def _without_comments(self, start: int, end: int) -> str:
        comments, kept = self.outline.comments, []
        for comment in comments[bisect_left(comments, start) : bisect_left(comments, end)]:
            kept.append(self.outline.text[start:comment])
            start = self.outline.ends[comment]
        return "".join(kept) + self.outline.text[start:end]

    def _merged(self, parts: list[ast.expr], start: int) -> list[ast.expr]:
        """Each run of text as one constant, and no empty ones."""
        merged: list[ast.expr] = []
        for is_text, run in groupby(parts, key=lambda part: isinstance(part, ast.Constant)):
            if not is_text:
                merged += run
            elif (text := self._joined(list(run), start)).value:
                merged.append(text)
        return merged

    def _joined(self, constants: list[Any], start: int) -> ast.Constant:
        values = [constant.value for constant in constants]
        if len(set(map(type, values))) > 1:
            raise self.error("cannot mix bytes and nonbytes literals")
        return self.place(ast.Constant(values[0][:0].join(values), constants[0].kind), start)
