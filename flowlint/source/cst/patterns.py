"""Reads the patterns of a `match` statement."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from typing import Any

import libcst as cst

from flowlint.source.cst.expressions import ExpressionReader


class PatternReader(ExpressionReader):
    def read(self, node: cst.CSTNode) -> Any:
        # These two only borrow the parentheses of their value.
        if type(node) is cst.MatchValue:
            value = self.expression(node.value)
            return ast.copy_location(ast.MatchValue(value), value)
        if type(node) is cst.MatchSingleton:
            constant = self.read(node.value)
            return ast.copy_location(ast.MatchSingleton(constant.value), constant)
        return super().read(node)

    def _capture(self, name: cst.Name | None) -> str | None:
        captured = self.identifier(name or cst.Name("_"))
        return None if captured == "_" else captured

    def read_MatchAs(self, node: cst.MatchAs) -> ast.pattern:
        if node.pattern is None:
            return self.place(ast.MatchAs(None, self._capture(node.name)), self.start)
        pattern, start = self.read(node.pattern), self.start
        self.take("as")
        return self.place(ast.MatchAs(pattern, self._capture(node.name)), start)

    def read_MatchOr(self, node: cst.MatchOr) -> ast.pattern:
        patterns, start = self.items([element.pattern for element in node.patterns])
        return self.place(ast.MatchOr(patterns), start)

    def read_MatchStar(self, node: cst.MatchStar) -> ast.pattern:
        start = self.take("*")
        return self.place(ast.MatchStar(self._capture(node.name)), start)

    def read_MatchSequenceElement(self, node: cst.MatchSequenceElement) -> Any:
        return self.read(node.value)

    def read_MatchList(self, node: cst.MatchList) -> ast.pattern:
        if isinstance(node.lbracket, cst.LeftSquareBracket):
            return self.enclosed("[]", lambda: self._sequence(node.patterns))
        return self._sequence(node.patterns)

    def read_MatchTuple(self, node: cst.MatchTuple) -> ast.pattern:
        return self._sequence(node.patterns)

    def _sequence(self, written: Sequence[cst.MatchSequenceElement | cst.MatchStar]) -> ast.pattern:
        patterns, start = self.items(written)
        if patterns:
            self.take_comma(written[-1].comma)
        return self.place(ast.MatchSequence(patterns), start)

    def read_MatchMapping(self, node: cst.MatchMapping) -> ast.pattern:
        start = self.take("{")
        mapping = ast.MatchMapping([], [], None)
        for element in node.elements:
            mapping.keys.append(self.read(element.key))
            mapping.patterns.append(self.read(element.pattern))
        mapping.rest = self.identifier(node.rest) if node.rest else None
        self.take("}")
        return self.place(mapping, start)

    def read_MatchClass(self, node: cst.MatchClass) -> ast.pattern:
        matched, start = self.read(node.cls), self.start
        self.take("(")
        pattern = ast.MatchClass(matched, self.items(node.patterns)[0], [], [])
        for keyword in node.kwds:
            pattern.kwd_attrs.append(self.identifier(keyword.key))
            pattern.kwd_patterns.append(self.read(keyword.pattern))
        self.take(")")
        return self.place(pattern, start)
