"""Gives libcst only the statements that need it, and `ast` the rest, as libcst is far slower."""

from __future__ import annotations

import ast
import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from flowlint.source.cst.outline import Outline, whole_statement
from flowlint.source.errors import FILENAME

# What Python 3.12 to 3.14 added, apart from strings: `type` statements, type parameters, and
# several exceptions without parentheses. To match more than that only costs time.
_NEWER_SYNTAX = re.compile(
    r"\b(?:type[\s\\]+[\w?]+[\s\\]*[\[=]|(?:def|class)[\s\\]+[\w?]+[\s\\]*\[|(?P<except>except)\b)"
)
_IN_CLAUSE = re.compile(r"[][(){},:]|\bexcept\b")
_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")


class Excerpt(NamedTuple):
    """Whole lines that hold a statement."""

    start: int
    end: int
    margin: str
    indented: bool


def newer_statements(outline: Outline) -> list[Excerpt]:
    """The statements that may be too new for `ast`, in order, none inside another."""
    offsets = sorted([*_newer_clauses(outline), *_newer_templates(outline)])
    lines = outline.logical_lines() if offsets else []
    starts = [line.start for line in lines]
    excerpts: list[Excerpt] = []
    for offset in offsets:
        if excerpts and offset < excerpts[-1].end:
            continue
        statement = whole_statement(lines, bisect_right(starts, offset) - 1)
        first, end = lines[statement[0]], min(lines[statement[-1]].end, len(outline.text))
        while excerpts and excerpts[-1].end > first.start:
            excerpts.pop()
        excerpts.append(Excerpt(first.start, end, first.margin, first.indent > 0))
    return excerpts


def without(text: str, excerpts: list[Excerpt]) -> str:
    """The text with a `pass` for each excerpt, and all else on the line where it was."""
    kept, position = [], 0
    for start, end, margin, _ in excerpts:
        kept += [text[position:start], margin, "pass", "\n" * text.count("\n", start, end)]
        position = end
    return "".join(kept) + text[position:]


def splice(tree: ast.Module, outline: Outline, excerpts: list[Excerpt]) -> None:
    """Put the real statements into the tree of what `without` returned."""
    from flowlint.source.cst.reader import read_statements

    for start, end, _, indented in excerpts:
        statements = read_statements(outline, start, end, indented)
        line = outline.position(start)[0]
        *above, (block, index) = _way_to(tree, line)
        stand_in = block[index]
        assert isinstance(stand_in, ast.Pass), f"line {line} starts no statement"
        block[index : index + 1] = statements
        # A block's last token may be a semicolon, which belongs to no simple statement.
        code = outline.skeleton[start:end].rstrip(" \t\f\n\\")
        last = statements[-1]
        ending = (last.end_lineno, last.end_col_offset)
        if code.endswith(";"):
            ending = outline.position(start + len(code))
        for outer in (outer_block[position] for outer_block, position in above):
            if getattr(outer, "end_lineno", None) == line:
                outer.end_lineno, outer.end_col_offset = ending


def _way_to(tree: ast.Module, line: int) -> Iterator[tuple[list[ast.stmt], int]]:
    """Each list and index that leads to the innermost statement on this line."""
    node: ast.AST = tree
    while True:
        blocks = [block for name in _BLOCKS if (block := getattr(node, name, None))]
        blocks = [block for block in blocks if _first_line(block[0]) <= line]
        if not blocks:
            return
        block = max(blocks, key=lambda block: _first_line(block[0]))
        index = bisect_right(block, line, key=_first_line) - 1
        yield block, index
        node = block[index]


def _first_line(node: ast.stmt | ast.match_case) -> int:
    return node.pattern.lineno if isinstance(node, ast.match_case) else node.lineno


def _newer_clauses(outline: Outline) -> Iterator[int]:
    for match in _NEWER_SYNTAX.finditer(outline.skeleton):
        if not match["except"] or _has_bare_comma(outline.skeleton, match.end()):
            yield match.start()


def _has_bare_comma(skeleton: str, start: int) -> bool:
    brackets = 0
    for token in _IN_CLAUSE.finditer(skeleton, start):
        brackets += (token[0] in "([{") - (token[0] in ")]}")
        if token[0] == "except" or (brackets <= 0 and token[0] in ",:"):
            return token[0] == ","
    return False


def _newer_templates(outline: Outline) -> Iterator[int]:
    end = 0
    for start in outline.templates:
        if start < end:
            continue
        end = outline.ends[start]
        try:
            ast.parse(outline.text[start:end], FILENAME, "eval")
        except SyntaxError:
            yield start
