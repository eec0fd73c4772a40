"""The one error that loading a policy raises, and help with its wording."""

from __future__ import annotations

from collections.abc import Iterable

__all__ = ["PolicyError"]

_LONGEST_QUOTE = 120
_MOST_CHOICES_LISTED = 12


class PolicyError(Exception):
    """A mistake in a policy. `line` is 0, and `path` empty, where there is none to blame."""

    def __init__(self, path: str, line: int, cause: str) -> None:
        super().__init__(path, line, cause)
        self.path = path
        self.line = line
        self.cause = _printable(cause)

    def __str__(self) -> str:
        if not self.path:
            return self.cause
        line = f":{self.line}" if self.line else ""
        return f"{_printable(self.path)}{line}: {self.cause}"


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str) -> str:
    """The user's text as a message shows it."""
    return f"`{text[:_LONGEST_QUOTE]}...`" if len(text) > _LONGEST_QUOTE else f"`{text}`"


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that is spelled most like `word`, if any is alike enough."""
    from difflib import get_close_matches

    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold()[:_LONGEST_QUOTE], by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest spelling, or else the choices."""
    known = list(choices)
    if match := nearest(word, known):
        return f"; did you mean {quoted(match)}?"
    if 0 < len(known) <= _MOST_CHOICES_LISTED:
        return f"; the choices are {', '.join(known)}"
    return ""
