"""The project's modules: finding one by name, and the units that use a word.

A module is known by one unique dotted name. A unit or class is known as `module:qualified.name`.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from flowlint.analysis.project.words import WordIndex
from flowlint.analysis.rules.patterns import fits
from flowlint.source import ir
from flowlint.source.module import SourceModule

_NAMES_KEPT = 1 << 16


class Version(NamedTuple):
    """Enough of a project to tell later what has been edited. Both lists go by module key."""

    layout: list[tuple[str, tuple[str, ...], bool]]  # the path, the names, and is it a package
    contents: list[tuple[str, bytes | memoryview]]  # the digest, and the packed header


class Module:
    """One file. It depends on nothing else, so it can be kept while its content is unchanged."""

    def __init__(self, source: SourceModule) -> None:
        self.source = source
        self.header = ir.read_header(source.lowered)
        self._units: dict[str, ir.Unit] = {}

    @cached_property
    def _packed_units(self) -> dict[str, memoryview]:
        return ir.read_packed_units(self.header)

    @cached_property
    def details(self) -> ir.Details:
        return ir.read_details(self.header)

    @cached_property
    def decorated_units(self) -> frozenset[str]:
        words = self.header.words.items()
        return frozenset(unit for word, units in words if word[:1] == "@" for unit in units)

    @cached_property
    def aliases(self) -> list[tuple[str, str]]:
        """Each word that the module binds to another name, with that name."""
        found = []
        for name, bindings in self.header.bindings.items():
            for kind, *rest in bindings:
                if kind in ("import", "alias"):
                    word = (rest[-1] or rest[0]).rpartition(".")[2]
                    found += [(word, name)] if word != name else []
        return found

    @cached_property
    def links(self) -> list[tuple[str, list[str]]]:
        """Each name that stands for one of another spelling, with the parts of that."""
        return [
            (name, binding[-1].split("."))
            for name, bindings in self.header.bindings.items()
            for binding in bindings
            if binding[0] in ("import", "alias") and binding[-1] not in (None, name)
        ]

    @cached_property
    def heirs(self) -> dict[str, list[str]]:
        """For each word, the classes that name a base or a metaclass with it."""
        found: dict[str, list[str]] = {}
        for name, fields in self.header.classes.items():
            info = ir.ClassInfo._make(fields)
            for word in ".".join((*info.bases, info.metaclass)).split("."):
                found.setdefault(word, []).append(name)
        return found

    def unit(self, name: str) -> ir.Unit:
        if name not in self._units:
            self._units[name] = ir.read_unit(self._packed_units[name])
        return self._units[name]


@lru_cache(_NAMES_KEPT)
def split(identifier: str) -> tuple[str, str]:
    module, _, name = identifier.rpartition(":")
    return module, name


@lru_cache(_NAMES_KEPT)
def short_name(identifier: str) -> str:
    return split(identifier)[1].rpartition(".")[2].partition("#")[0]


def body_of(module: str) -> str:
    return f"{module}:{ir.MODULE_UNIT}"


class Modules:
    def __init__(self, modules: Sequence[Module]) -> None:
        self.by_key: dict[str, Module] = {}
        self._keys: dict[str, str] = {}
        # A package hides a module of the same name.
        ordered = sorted(modules, key=lambda each: (not each.source.is_package, each.source.path))
        for module in ordered:
            names = module.source.names
            key = names[0] if names and names[0] not in self.by_key else module.source.path
            self.by_key[key] = module
        for rank in (slice(0, 1), slice(1, None)):
            for key, module in self.by_key.items():
                for name in module.source.names[rank]:
                    self._keys.setdefault(name, key)
        self.by_key = dict(sorted(self.by_key.items()))
        self._folders: set[str] = set()
        for name in self._keys:
            while (name := name.rpartition(".")[0]) and name not in self._folders:
                self._folders.add(name)
        self._keys_by_path = {module.source.path: key for key, module in self.by_key.items()}
        self.words = WordIndex({key: module.header.words for key, module in self.by_key.items()})
        self.is_used, self.users, self.uses = self.words.is_used, self.words.users, self.words.uses

    @cached_property
    def version(self) -> Version:
        modules = self.by_key.values()
        return Version(
            [each.source[:3] for each in modules],
            [(each.source.digest, each.header.packed_header) for each in modules],
        )

    def update(self, modules: Sequence[Module]) -> dict[str, ir.Header] | None:
        """Takes in other contents for the same files, and returns the headers that they replace.

        If the files or their names differ, it changes nothing and returns None.
        """
        keys = [self._keys_by_path.get(each.source.path, "") for each in modules]
        if len(keys) != len(self.by_key) or not all(keys):
            return None
        new = {k: each for k, each in zip(keys, modules, strict=True) if each is not self.by_key[k]}
        if any(each.source[:3] != self.by_key[key].source[:3] for key, each in new.items()):
            return None
        earlier = {key: self.by_key[key].header for key in new}
        for key, module in new.items():
            self.by_key[key] = module
            self.words.replace(key, module.header.words)
        stale = ["version"]
        for key, old in earlier.items():
            header = new[key].header
            if list(old.digests) != list(header.digests):
                stale.append("_by_short_name")
            if old.outline != header.outline:
                stale += ["packages", "_search_folders", "_extending_folders"]
        for name in stale:
            vars(self).pop(name, None)
        return earlier

    def unit(self, unit: str) -> ir.Unit:
        module, name = split(unit)
        return self.by_key[module].unit(name)

    def has_unit(self, unit: str) -> bool:
        module, name = split(unit)
        return module in self.by_key and name in self.by_key[module].header.digests

    @cached_property
    def _by_short_name(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for key, module in self.by_key.items():
            for name in module.header.digests:
                found.setdefault(name.rpartition(".")[2].partition("#")[0], []).append(
                    f"{key}:{name}"
                )
        return found

    def units_named(self, pattern: str) -> list[str]:
        if "*" not in pattern:
            return self._by_short_name.get(pattern, [])
        return [
            u for name, units in self._by_short_name.items() if fits(pattern, name) for u in units
        ]

    def is_decorated(self, unit: str) -> bool:
        module, name = split(unit)
        return name in self.by_key[module].decorated_units

    def names(self, key: str) -> tuple[str, ...]:
        module = self.by_key.get(key)
        return module.source.names or (key,) if module else (key,)

    def find(self, name: str) -> str | None:
        """The module or namespace package of that absolute name."""
        return self._keys.get(name) or (name if name in self._folders else None)

    @cached_property
    def _submodules(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in sorted({*self._keys, *self._folders}):
            parent, _, last = name.rpartition(".")
            found.setdefault(parent, []).append(last)
        return found

    def submodules(self, module: str) -> list[str]:
        return self._submodules.get(self.names(module)[0], [])

    def is_regular(self, name: str) -> bool:
        return name in self._keys

    @cached_property
    def packages(self) -> frozenset[str]:
        """The top-level packages that the project holds or imports."""
        found = {name.partition(".")[0] for name in self._keys}
        for module in self.by_key.values():
            found.update(module.header.imported_packages)
        return frozenset(found)

    def find_import(self, importer: str, name: str, level: int) -> str | None:
        own = self.names(importer)
        is_package = self.by_key[importer].source.is_package
        if level:
            for own_name in own:
                parts = own_name.split(".")
                kept = len(parts) - level + is_package
                if kept >= 0 and (
                    found := self.find(".".join(filter(None, [*parts[:kept], name])))
                ):
                    return found
            return "" if not name else None
        top = name.partition(".")[0]
        is_standard = top in sys.stdlib_module_names
        folder = own[0] if is_package else own[0].rpartition(".")[0]
        neighbour = self.find(f"{folder}.{name}") if folder else None
        if neighbour == importer or (is_standard and not self.is_regular(f"{folder}.{top}")):
            neighbour = None
        if neighbour and not self.is_regular(folder):
            return neighbour  # the importer is a script, so its folder comes first
        if is_standard:
            return self.find(name) if self.is_regular(top) else None
        return (
            self.find(name)
            or self._find_on_extended_path(importer, name)
            or (neighbour if self._is_script(importer) else None)
        )

    def _is_script(self, key: str) -> bool:
        return "'__main__" in self.by_key[key].header.words

    @cached_property
    def _search_folders(self) -> frozenset[str] | None:
        changes = [each.header.search_folders for each in self.by_key.values()]
        if all(folders is None for folders in changes):
            return None
        return frozenset(folder for folders in changes for folder in folders or ())

    @cached_property
    def _extending_folders(self) -> frozenset[str]:
        """Those with a module that changes `sys.path` and names no folder: it may add its own."""
        keys = [key for key, each in self.by_key.items() if each.header.search_folders == ()]
        return frozenset(self.names(key)[0].rpartition(".")[0] for key in keys)

    @cached_property
    def _by_last_part(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in sorted({*self._keys, *self._folders}):
            found.setdefault(name.rpartition(".")[2], []).append(name)
        return found

    def _find_on_extended_path(self, importer: str, name: str) -> str | None:
        """Where `sys.path` is changed, any folder that is not a package may be on it."""
        if self._search_folders is None:
            return None
        own = self.names(importer)[0]
        extends = self.by_key[importer].header.search_folders is not None
        ranked = []
        for candidate in self._by_last_part.get(name.rpartition(".")[2], ()):
            folder = candidate.removesuffix("." + name)
            if folder == candidate or self.find(candidate) == importer:
                continue
            is_named = folder.rpartition(".")[2] in self._search_folders
            is_above = own.startswith(folder + ".")
            is_added = is_above and (extends or folder in self._extending_folders)
            if is_named or is_added or not self.is_regular(folder):
                pairs = zip(own.split("."), folder.split("."), strict=False)
                nearness = next((n for n, (a, b) in enumerate(pairs) if a != b), len(own))
                ranked.append((not is_named, -nearness, candidate))
        return self.find(min(ranked)[2]) if ranked else None
