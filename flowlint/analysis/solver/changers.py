"""Finds the functions that may change a shared object which something reads.

They may have no label of their own, so heat would never reach them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice

from flowlint.analysis import bounds
from flowlint.analysis.domain.frozen import Key
from flowlint.analysis.project.modules import Modules
from flowlint.analysis.solver.shared_heap import SharedHeap

_MOST_HOLDERS = 8  # gone through on the way from a shared object to its name


class Changers:
    def __init__(self, modules: Modules, heap: SharedHeap, on_new: Callable[[str], None]) -> None:
        self._modules = modules
        self._heap = heap
        self._on_new = on_new
        self._units: set[str] = set()
        self._words: set[str] = set()
        self._dispatchers: set[Key] = set()
        self.names_of_keys: dict[str, tuple[str, ...]] = {}  # variables, by the quoted text in them

    def __contains__(self, unit: str) -> bool:
        return unit in self._units

    def seek_word(self, word: str, is_sparing: bool) -> None:
        if word not in self._words:
            self._words.add(word)
            self._add(self._modules.users(word), is_sparing and word[0] != "^")
            for name in self.names_of_keys.get(word, ()):
                self.seek_word(name, is_sparing)

    def note_name(self, word: str, name: str, is_sparing: bool) -> None:
        """A module variable holds that text, so its users may use it as a key."""
        self.names_of_keys[word] = (*self.names_of_keys.get(word, ()), name)
        if word in self._words:
            self.seek_word(name, is_sparing)

    def seek_dispatcher(self, key: Key, is_sparing: bool) -> None:
        """All that names the object may register code with it."""
        self._dispatchers.add(key)
        for holder in self._holders_above(key):
            if holder[0] == "variable":
                self._add(self._modules.users(holder[2]), is_sparing)

    def is_in_a_dispatcher(self, key: Key) -> bool:
        return bool(self._dispatchers) and not self._dispatchers.isdisjoint(
            self._holders_above(key)
        )

    def _holders_above(self, key: Key) -> list[Key]:
        found = [key]
        for each in islice(found, _MOST_HOLDERS):
            found += [holder for holder in self._heap.holders(each) if holder not in found]
        return found

    def _add(self, units: Sequence[str], only_if_few: bool) -> None:
        for unit in () if only_if_few and len(units) > bounds.FEW_USERS else units:
            if unit not in self._units:
                self._units.add(unit)
                self._on_new(unit)
