"""Bounds how deep some code can be, before libcst's native parser can overflow its stack on it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from flowlint.source.cst.outline import Outline
from flowlint.source.errors import SourceError
from flowlint.source.limits import MAX_BRACKETS, MAX_DEPTH, PAST_MAX_DEPTH, TOO_MANY_BRACKETS

# All that can add a level to libcst's tree, and all that ends a run of such.
_TOKEN = re.compile(
    r"(?<![a-zA-Z_])(?:and|or|not|if|for|lambda|await|yield)(?![a-zA-Z_])"
    r"|\\\n|\n[ \t\f]*(?:elif\b|(?=[^ \t\f\n]))|\*\*|//|<<|>>|[^\w\s?]"
)


@dataclass(slots=True)
class _Bracket:
    run: int = 0  # levels since the last comma
    lasting: int = 0  # levels that go on past a comma, as in `lambda a, b:`
    longest_run: int = 0
    deepest_inside: int = 0

    @property
    def depth(self) -> int:
        return self.lasting + max(self.run, self.longest_run) + self.deepest_inside


def check_nesting(outline: Outline, start: int, end: int) -> None:
    """Raise SourceError unless the code between these offsets is within the limits."""
    if end - start <= MAX_BRACKETS:
        return
    brackets = [_Bracket()]
    blocks: list[list[int]] = []  # the indent of each, and the depth that its `elif`s have reached
    for match in _TOKEN.finditer(outline.skeleton, start, end):
        token, inner = match[0], brackets[-1]
        if token[0] == "\n":
            if len(brackets) == 1:
                brackets = [_Bracket(lasting=_enter_line(blocks, token))]
        elif token in "([{":
            inner.run += 1
            brackets.append(_Bracket())
        elif token in ")]}" and len(brackets) > 1:
            brackets.pop()
            brackets[-1].deepest_inside = max(brackets[-1].deepest_inside, inner.depth)
        elif token in ",;":
            inner.longest_run, inner.run = max(inner.longest_run, inner.run), 0
        elif token in ("lambda", "for"):
            inner.lasting += 1
        elif token not in (":", "\\\n"):
            inner.run += 1
        if len(brackets) > MAX_BRACKETS + 1:
            raise SourceError.at(TOO_MANY_BRACKETS, outline.text, match.start())
        if brackets[-1].depth > MAX_DEPTH or (
            len(brackets) > 2 and token in "([{" and sum(b.depth for b in brackets) > MAX_DEPTH
        ):
            raise SourceError.at(PAST_MAX_DEPTH, outline.text, match.end() - 1)


def _enter_line(blocks: list[list[int]], token: str) -> int:
    """How many blocks and `elif`s a line is inside."""
    indent = len(token[1:].removesuffix("elif").rpartition("\f")[2].expandtabs())
    while blocks and blocks[-1][0] > indent:
        blocks.pop()
    if blocks and blocks[-1][0] == indent:
        if token.endswith("elif"):
            blocks[-1][1] += 1
            return blocks[-1][1]
        blocks.pop()
    blocks.append([indent, blocks[-1][1] + 1 if blocks else 0])
    return blocks[-1][1]
