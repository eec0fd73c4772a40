"""Tables with an entry for each class of syntax node."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

Entry = TypeVar("Entry")


class ByClass(dict[type, Entry]):
    """The table goes by name, because libcst's newer nodes have no class in an older `ast`."""

    def __init__(self, by_name: Mapping[str, Entry], otherwise: Entry) -> None:
        self._by_name = by_name
        self._otherwise = otherwise

    def __missing__(self, cls: type) -> Entry:
        found = self[cls] = self._by_name.get(cls.__name__, self._otherwise)
        return found
