"""What is different between two versions of a project that has the same files.

It goes by names alone, so it may take too much to have changed, but never too little.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from flowlint.analysis.project.modules import Modules, Version
from flowlint.source import ir


class Edit:
    def __init__(self, modules: Modules, earlier: Mapping[str, ir.Header]) -> None:
        """`modules` are the present ones. `earlier` has the old header of each that differs."""
        self._modules = modules
        self.headers = {key: (old, modules.by_key[key].header) for key, old in earlier.items()}
        self._outlines = {k: (a, b) for k, (a, b) in self.headers.items() if a.outline != b.outline}
        self.keeps_outlines = not self._outlines  # then only the code of its units can differ

    @classmethod
    def since(cls, version: Version, modules: Modules) -> Edit | None:
        """None if a file has come or gone, or has other names."""
        if version.layout != modules.version.layout:
            return None
        pairs = zip(modules.by_key, version.contents, modules.version.contents, strict=True)
        earlier = {key: ir.read_header(old[1]) for key, old, new in pairs if old[0] != new[0]}
        return cls(modules, earlier)

    @cached_property
    def units(self) -> set[str]:
        """Those that have other code, or have come or gone."""
        return {
            f"{key}:{name}"
            for key, (old, new) in self.headers.items()
            for name in _differing(old.digests, new.digests)
        }

    @cached_property
    def words(self) -> dict[str, set[str]]:
        """For each module, the words that have other users in it."""
        return {key: _differing(old.words, new.words) for key, (old, new) in self.headers.items()}

    @cached_property
    def is_sweeping(self) -> bool:
        """Whether any import may lead somewhere else, whatever it names."""
        return any(_routes(old) != _routes(new) for old, new in self._outlines.values())

    @cached_property
    def globals(self) -> set[str]:
        """The names of module variables and classes that may mean something else in some module."""
        found: set[str] = set()
        for old, new in self._outlines.values():
            found |= _differing(old.bindings, new.bindings)
            found |= set(old.before_a_star) ^ set(new.before_a_star)
            found |= set(old.exported or ()) ^ set(new.exported or ())
            found |= set(old.recorded) ^ set(new.recorded)
            found.update(w[1:] for w in old.words.keys() ^ new.words.keys() if w[:1] in "=^")
            for name in _differing(_headings(old), _headings(new)):
                found.add(name.rpartition(".")[2].partition("#")[0])
        links = [link for module in self._modules.by_key.values() for link in module.links]
        while added := {n for n, parts in links if n not in found and not found.isdisjoint(parts)}:
            found |= added
        return found

    @cached_property
    def members(self) -> set[str]:
        """The names that some class binds, declares or stores in another way."""
        found: set[str] = set()
        for old, new in self._outlines.values():
            for name in old.classes.keys() | new.classes.keys():
                before, after = (_members(each.classes.get(name)) for each in (old, new))
                found |= _differing(before, after)
        return found

    @cached_property
    def rebased(self) -> set[str]:
        """The classes that may have other bases, or have come, gone or changed places."""
        found: set[str] = set()
        for key, (old, new) in self._outlines.items():
            names = _differing(_headings(old), _headings(new))
            kept = [[name for name in each.classes if name not in names] for each in (old, new)]
            found.update(f"{key}:{n}" for n in (*names, *(kept[0] if kept[0] != kept[1] else ())))
        changed = self.globals
        for key, module in self._modules.by_key.items():
            for word in changed.intersection(module.heirs) if changed else ():
                found.update(f"{key}:{name}" for name in module.heirs[word])
        return found

    @cached_property
    def classes(self) -> set[str]:
        """Those that may differ in any way, leaving aside what they inherit."""
        found = set(self.rebased)
        for key, (old, new) in self._outlines.items():
            for name, info in new.classes.items():
                if repr(info) != repr(old.classes.get(name)):  # the order of members counts
                    found.add(f"{key}:{name}")
        return found


def _differing(old: Mapping[str, Any], new: Mapping[str, Any]) -> set[str]:
    return (old.keys() - new.keys()) | {key for key in new if old.get(key) != new[key]}


def _routes(header: ir.Header) -> tuple[Any, ...]:
    exports = None if header.exported is None else "*" in header.exported
    return header.star_imports, exports, header.search_folders, "'__main__" in header.words


def _headings(header: ir.Header) -> dict[str, tuple[Any, ...]]:
    infos = zip(header.classes, map(ir.ClassInfo._make, header.classes.values()), strict=True)
    return {
        name: (info.bases, info.metaclass, info.has_options, info.decorators)
        for name, info in infos
    }


def _members(fields: tuple[Any, ...] | None) -> dict[str, tuple[Any, ...]]:
    if fields is None:
        return {}
    info = ir.ClassInfo._make(fields)
    return {
        name: (info.members.get(name), name in info.stored, name in info.fields)
        for name in (*info.members, *info.stored, *info.fields)
    }
