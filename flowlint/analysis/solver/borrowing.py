"""Gives a new solver's parts the state of another's, to be changed without changing that."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection
from typing import Any


def borrow(part: object, lender: object, leaving_out: Collection[str] = ()) -> None:
    """Copies the numbers and collections. The part keeps its own links to other parts."""
    own = vars(part)
    for name, value in vars(lender).items():
        if name in leaving_out:
            continue
        if type(value) is dict:
            own[name] = _Borrowed(value)
        elif isinstance(value, list | set | deque):
            own[name] = value.copy()
        elif isinstance(value, int):
            own[name] = value


class _Borrowed(dict[Any, Any]):
    """A dictionary within it is copied when `setdefault` first hands it out to be changed."""

    def __init__(self, lent: dict[Any, Any]) -> None:
        super().__init__(lent)
        self._lent = lent

    def setdefault(self, key: Any, default: Any = None, /) -> Any:
        value: Any = super().setdefault(key, default)
        if isinstance(value, dict) and value is self._lent.get(key):
            value = self[key] = dict(self._lent[key])
        return value
