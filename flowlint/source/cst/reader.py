"""Reads whole statements with libcst."""

from __future__ import annotations

import ast
import re
from bisect import bisect_left

import libcst as cst

from flowlint.source.cst.nesting import check_nesting
from flowlint.source.cst.outline import Outline
from flowlint.source.cst.statements import StatementReader
from flowlint.source.errors import SourceError

# Its positions are those in the excerpt, not in the file.
_PARSER_TALK = re.compile(
    r"^(?:parser|tokenizer) error: (?:error at \S+ )?|unsupported syntax on line \d+: "
    r"| at byte range.*"
)


def read_statements(outline: Outline, start: int, end: int, indented: bool) -> list[ast.stmt]:
    """Those from `start` to `end`, which are the starts of lines."""
    check_nesting(outline, start, end)
    header = "if 1:\n" if indented else "\n"
    try:
        module = cst.parse_module(header + _with_f_for_t(outline, start, end) + "\n")
    except cst.ParserSyntaxError as error:
        cause = _PARSER_TALK.sub("", error.message.partition("\n")[0])
        first, last = (outline.position(offset)[0] for offset in (start, end - 1))
        line = min(max(first + error.raw_line - 2, first), last)
        raise SourceError(f"syntax error: {cause}", line, error.raw_column + 1) from None
    except (cst.CSTValidationError, cst.CSTLogicError, SyntaxError) as error:
        raise SourceError.at(f"syntax error: {error}", outline.text, start) from None
    reader = StatementReader(outline, start)
    if not indented:
        return reader.block(module)
    return reader.block(cst.ensure_type(module.body[0], cst.If).body)


def _with_f_for_t(outline: Outline, start: int, end: int) -> str:
    """libcst cannot read t-strings that are implicitly joined, so it gets f-strings instead."""
    templates, kept = outline.templates, []
    for template in templates[bisect_left(templates, start) : bisect_left(templates, end)]:
        prefix = outline.text[template : template + 2]
        kept += [outline.text[start:template], prefix.lower().replace("t", "f")]
        start = template + 2
    return "".join(kept) + outline.text[start:end]
