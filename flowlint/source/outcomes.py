"""What one file's content comes to. It is plain data, as it crosses pipes and goes in the cache."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from flowlint.source.comments import Comments, Noqa, PortComment, read_comments
from flowlint.source.decoding import decode, split_lines
from flowlint.source.errors import OutOfRoom, SourceError
from flowlint.source.limits import TOO_DEEP, with_deep_stack

Content = bytes | str


class Outcome(NamedTuple):
    lowered: bytes | memoryview | None
    comments: tuple[Any, ...] = ()  # the fields of Comments, as plain tuples
    error: tuple[int, int, str] | None = None
    repeatable: bool = True  # if not, it may be the machine's fault, and is not cached

    def unpack_comments(self) -> Comments:
        if not self.comments:
            return Comments()
        marks, labels, noqas = self.comments
        return Comments(
            tuple(map(PortComment._make, marks)),
            tuple(map(PortComment._make, labels)),
            tuple(map(Noqa._make, noqas)),
        )


def accident(cause: str) -> Outcome:
    return Outcome(None, error=(1, 1, cause), repeatable=False)


def lower_batch(contents: Sequence[Content]) -> list[Outcome]:
    with _collector_paused():
        return with_deep_stack(lambda: [_lower(content) for content in contents])


def _lower(content: Content) -> Outcome:
    from flowlint.source.lowering import lower_module
    from flowlint.source.parsing import parse

    try:
        text = decode(content)
        tree = parse(text)
        comments = read_comments(text)
        marks: dict[int, tuple[str, ...]] = {}
        for mark in comments.marks:
            marks[mark.line] = tuple(dict.fromkeys(marks.get(mark.line, ()) + mark.ports))
        recorded = frozenset(label.line for label in comments.labels)
        lowered = lower_module(tree, split_lines(text), marks, recorded)
    except OutOfRoom as error:
        return accident(error.cause)
    except SourceError as error:
        return Outcome(None, error=(error.line, error.column, error.cause))
    except RecursionError:
        return accident(TOO_DEEP)
    except MemoryError:
        return accident("there is not enough memory to read it")
    except Exception as error:
        if isinstance(error, ValueError) and "too deeply nested" in str(error):  # from marshal
            return Outcome(None, error=(1, 1, TOO_DEEP))
        return accident(f"internal error in flowlint: {type(error).__name__}: {error}")
    plain = tuple(tuple(map(tuple, kind)) for kind in comments) if any(comments) else ()
    return Outcome(lowered, plain)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Trees hold no cycles, so looking for some while they are built is wasted time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
