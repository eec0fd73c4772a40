"""Parses text into the standard `ast` nodes."""

from __future__ import annotations

import ast
import warnings

from flowlint.source.errors import SourceError
from flowlint.source.limits import TOO_DEEP, TOO_MANY_BRACKETS, check_depth, with_deep_stack

_FILENAME = "<flowlint>"


def parse(text: str) -> ast.Module:
    """Parse what `decode` returned, or raise SourceError."""
    return with_deep_stack(lambda: _parse(text))


def _parse(text: str) -> ast.Module:
    # A bad escape in the checked code is not ours to warn of, nor an error under `-W error`.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=_FILENAME)
        try:
            tree = ast.parse(text, _FILENAME)
        except SyntaxError as error:
            raise _explain(error) from None
        except (RecursionError, MemoryError):  # the parser's own stack overflows as MemoryError
            raise SourceError(TOO_DEEP) from None
    check_depth(tree, text)
    return tree


def _explain(error: SyntaxError) -> SourceError:
    too_many_brackets = error.msg.startswith("too many nested parenthes")
    cause = TOO_MANY_BRACKETS if too_many_brackets else f"syntax error: {error.msg}"
    return SourceError(cause, max(error.lineno or 1, 1), max(error.offset or 1, 1))
