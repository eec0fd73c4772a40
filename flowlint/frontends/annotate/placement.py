"""Finds the lines that a comment can be added to."""

from __future__ import annotations

from functools import lru_cache

from flowlint.source.errors import SourceError
from flowlint.source.limits import with_deep_stack


@lru_cache(maxsize=2)
def commentable_lines(text: str) -> frozenset[int]:
    """The lines of code that end neither inside a string nor with a backslash.

    `text` is decoded, and is known to be Python within flowlint's limits.
    """
    return with_deep_stack(lambda: _line_ends(text))


def _line_ends(text: str) -> frozenset[int]:
    import libcst
    from libcst.metadata import MetadataWrapper, WhitespaceInclusivePositionProvider

    try:
        module = libcst.parse_module(text + "\n")
    except (libcst.ParserSyntaxError, libcst.CSTValidationError) as error:
        cause = "libcst, which places the comments, cannot parse it"
        raise SourceError(cause, getattr(error, "raw_line", 1)) from None
    if module.code.count("\n") != text.count("\n") + 1:
        raise SourceError("libcst, which places the comments, miscounts its lines")
    wrapper = MetadataWrapper(module, unsafe_skip_copy=True)
    ends: set[int] = set()
    in_strings: set[int] = set()  # a comment between an f-string's braces needs Python 3.12
    for node, place in wrapper.resolve(WhitespaceInclusivePositionProvider).items():
        if isinstance(node, libcst.TrailingWhitespace):
            ends.add(place.end.line - 1)  # it may start before a backslash
        elif isinstance(node, libcst.FormattedStringExpression | libcst.TemplatedStringExpression):
            in_strings.update(range(place.start.line, place.end.line))
    return frozenset(ends - in_strings)
