"""Parses text into the standard `ast` nodes, whichever Python up to 3.14 it was written for."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Callable

from flowlint.source.errors import FILENAME, OutOfRoom, SourceError
from flowlint.source.limits import TOO_DEEP, TOO_MANY_BRACKETS, check_depth, with_deep_stack


def parse(text: str) -> ast.Module:
    """Parse what `decode` returned, or raise SourceError."""
    return with_deep_stack(lambda: _guarded(_parse_with_either, text))


def parse_with_libcst(text: str) -> ast.Module:
    """The same tree with no help from `ast`, so that the two parsers can be compared."""
    from flowlint.source.cst.outline import Outline
    from flowlint.source.cst.reader import read_statements

    def read(text: str) -> ast.Module:
        return ast.Module(read_statements(Outline(text), 0, len(text), indented=False), [])

    return with_deep_stack(lambda: _guarded(read, text))


def _parse_with_either(text: str) -> ast.Module:
    try:
        return ast.parse(text, FILENAME)
    except SyntaxError:
        from flowlint.source.cst import splicing
        from flowlint.source.cst.outline import Outline

        outline = Outline(text)
        excerpts = splicing.newer_statements(outline)
        if not excerpts:
            raise
    tree = ast.parse(splicing.without(text, excerpts), FILENAME)
    splicing.splice(tree, outline, excerpts)
    return tree


def _guarded(parser: Callable[[str], ast.Module], text: str) -> ast.Module:
    # A bad escape in the checked code is not ours to warn of, nor an error under `-W error`.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=FILENAME)
        try:
            tree = parser(text)
        except SyntaxError as error:
            raise _explain(error) from None
        except RecursionError:
            raise OutOfRoom(TOO_DEEP) from None
        except MemoryError:  # also how the parser says that its own stack is full
            raise OutOfRoom(f"{TOO_DEEP}, or there is not enough memory to read it") from None
    check_depth(tree, text)
    return tree


def _explain(error: SyntaxError) -> SourceError:
    too_many_brackets = error.msg.startswith("too many nested parenthes")
    cause = TOO_MANY_BRACKETS if too_many_brackets else f"syntax error: {error.msg}"
    return SourceError(cause, max(error.lineno or 1, 1), max(error.offset or 1, 1))
