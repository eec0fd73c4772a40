"""Which functions have to be run.

A function can only matter if a port's label gets into it. So the search starts at the functions
that mention a source, and spreads by *heat*: whatever is found to give out a label, or to give
out something hot, is hot itself, and all that mentions it by name is run. Callees are run on
demand. Going by name finds too much, never too little.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import Key, Reference, Summary
from flowlint.analysis.domain.values import CLASS, FUNCTION, INSTANCE, OUTSIDE, PLACE, SHARED
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.modules import body_of, short_name, split
from flowlint.analysis.rules.patterns import last_part
from flowlint.analysis.solver.shared_heap import SharedHeap

Thing = tuple[str, Any]  # ("word" | "unit" | "class" | "shared", which)


class Relevance:
    def __init__(self, world: World, heap: SharedHeap, activate: Callable[[str], None]) -> None:
        self._world = world
        self._modules = world.facts.modules
        self._classes = world.facts.classes
        self._heap = heap
        self.activate = activate
        self._hot: set[Thing] = set()
        self._carriers: dict[Thing, list[Thing]] = {}
        self._wanted: set[str] = set()
        self._changers: set[str] = set()  # units that may change a shared object that is read
        self._registering: set[str] = set()  # units that store an input in a shared object
        self.source_words: set[str] = set()
        self.entries: dict[str, None] = {}  # to be run as if a framework called them

    def heat(self, kind: str, which: Any) -> None:
        pending: list[Thing] = [(kind, which)]
        for thing in pending:
            if thing not in self._hot:
                self._hot.add(thing)
                pending += getattr(self, f"_after_{thing[0]}")(thing[1])
                pending += self._carriers.pop(thing, ())

    def _after_word(self, word: str) -> list[Thing]:
        for unit in self._modules.users(word):
            self.activate(unit)
        return [("word", alias) for alias in self.aliases.get(word, ())]

    def _after_class(self, cls: str) -> list[Thing]:
        below = self._classes.descendants(cls)
        if self._classes.info(cls).is_local:
            self.activate(self.enclosing(cls))
        return [("word", short_name(cls)), *(("class", each) for each in below)]

    def _after_unit(self, unit: str) -> list[Thing]:
        module, name = split(unit)
        owner, _, _ = name.rpartition(".")
        word = short_name(unit)
        cls = f"{module}:{owner}"
        if owner and self._classes.exists(cls):
            for method in self.family_methods(cls):
                if self._modules.uses(method, word) or word[:2] == "__":
                    self.activate(method)
            is_guessed = self._world.facts.attribute(word).only_class is not None
            return [("class", cls), *([("word", word)] if is_guessed else [])]
        if owner or word[0] == "<" or self._modules.is_decorated(unit):
            self.activate(self.enclosing(unit))
        if owner:
            for user in self._modules.by_key[module].header.digests:
                if user.startswith(owner + "."):
                    self.activate(f"{module}:{user}")
            return []
        return [("word", word)]

    def _after_shared(self, key: Key) -> list[Thing]:
        found: list[Thing] = [("shared", holder) for holder in self._heap.holders(key)]
        kind = key[0]
        if kind in ("variable", "pool"):
            found.append(("word", last_part(key[2])))
        elif kind == "outside":
            found.append(("word", last_part(key[1])))
        elif kind == "class":
            found.append(("class", key[1]))
            for field, (labels, _) in self._heap.record(key):
                found += [("word", field)] if labels and type(field) is str else []
            for method in self.family_methods(key[1]):
                self.activate(method)
        elif kind == "function":
            self.activate(key[1])
            self.entries[key[1]] = None
            found.append(("unit", key[1]))
        elif kind == "field":
            self._read_field(key[1], key[2])
            found.append(("class", key[1]))
        elif kind == "part":
            found.append(("shared", key[1]))
        return found

    def _read_field(self, cls: str, field: str) -> None:
        """Runs the methods that may read the field, themselves or through one another."""
        methods = self.family_methods(cls)
        words = [field]
        for word in words:
            for method in methods:
                if self._modules.uses(method, word) and short_name(method) not in words:
                    words.append(short_name(method))
                if self._modules.uses(method, word):
                    self.activate(method)
                    self.entries[method] = None

    def family_methods(self, cls: str) -> list[str]:
        return [unit for each in self._classes.family(cls) for unit in self._classes.methods(each)]

    def enclosing(self, identifier: str) -> str:
        module, name = split(identifier)
        while name := name.rpartition(".")[0]:
            if self._modules.has_unit(f"{module}:{name}"):
                return f"{module}:{name}"
        return body_of(module)

    @cached_property
    def aliases(self) -> dict[str, list[str]]:
        """The other names that modules bind to each word without running anything."""
        found: dict[str, list[str]] = {}
        for module in self._modules.by_key.values():
            for word, alias in module.aliases:
                found.setdefault(word, []).append(alias)
        return found

    def _carries(self, carrier: Thing, reference: Reference) -> None:
        kind, what, home, key, _ = reference
        things: list[Thing] = []
        if kind == FUNCTION:
            things.append(("unit", what))
        elif kind in (CLASS, INSTANCE):
            things.append(("class", what))
        elif (kind == OUTSIDE and self._gives_labels(what)) or (
            kind == PLACE and what[0] == "name"
        ):
            self.heat(*carrier)
        if home == SHARED and key[0] in ("object", "part", "outside"):
            things.append(("shared", key))
        for thing in things:
            if thing in self._hot:
                self.heat(*carrier)
            else:
                self._carriers.setdefault(thing, []).append(carrier)

    def _gives_labels(self, name: str) -> bool:
        outside, rules = self._world.outside, self._world.rules
        places = [*outside.match(name).result, *outside.item_places_of_getter(name)]
        places += [each for each in outside.item_places(name) if each not in rules.any_item]
        return any(each.port in rules.sources for each in places)

    def note_summary(self, unit: str, summary: Summary) -> None:
        if ("unit", unit) in self._hot or unit.endswith(":<module>"):
            return
        values = [summary.result, summary.raised, *(effect[2] for effect in summary.effects)]
        values += [held for _, record in summary.objects for _, held in record]
        values.append((summary.raise_condition + summary.fail_condition, ()))
        is_hot = summary.offers_labels or (
            summary.touches_ports and any(type(e[0]) is str for v in values for e in v[0])
        )
        for _, use, _ in summary.open:
            is_hot = is_hot or use in self.source_words or use == frozen.AS_KEY
        if any(effect[0][2] == SHARED for effect in summary.effects):
            is_hot = is_hot or unit in self._changers
            self._registering.add(unit)
        if is_hot:
            self.heat("unit", unit)
            return
        for reference in dict.fromkeys([each for value in values for each in value[1]]):
            self._carries(("unit", unit), reference)

    def note_stored(self, key: Key, references: list[Reference]) -> None:
        for reference in references:
            self._carries(("shared", key), reference)

    def want(self, word: str) -> None:
        """Runs what may change a shared object, and its callers if they supply what is stored."""
        if word in self._wanted:
            return
        self._wanted.add(word)
        for unit in self._modules.users(word):
            if unit in self._registering:
                self.heat("unit", unit)
            self._changers.add(unit)
            self.activate(unit)
