"""The project's class hierarchy."""

from __future__ import annotations

from functools import cached_property
from itertools import chain

from flowlint.analysis.domain.values import CLASS
from flowlint.analysis.project.cycles import Memory
from flowlint.analysis.project.edits import Edit
from flowlint.analysis.project.modules import Modules, split
from flowlint.analysis.project.names import Names
from flowlint.source import ir

UNKNOWN_BASE = "?"
_EMPTY_BASES = {"object", "abc.ABC", "typing.Generic", "typing.Protocol"}


class Classes:
    def __init__(self, modules: Modules, names: Names) -> None:
        self._modules = modules
        self._names = names
        self._infos: dict[str, ir.ClassInfo] = {}
        self._infos_in_order: dict[str, list[tuple[str, ir.ClassInfo]]] = {}
        self._bases: dict[str, tuple[list[str], list[str]]] = {}
        self._methods: dict[str, list[str]] = {}
        self._orders: Memory[str, tuple[str, ...]] = Memory(())
        self._descendants: dict[str, tuple[str, ...]] = {}
        self._families: dict[str, list[str]] = {}
        self._outside_bases: dict[str, tuple[str, ...]] = {}

    def forget(self, edit: Edit) -> None:
        if edit.keeps_outlines:
            return
        stale = ["field_names", "stored_names", "hinted_names", "definers"] if edit.classes else []
        for cls in edit.classes:
            for known in (self._infos, self._bases, self._methods):
                known.pop(cls, None)
        self._outside_bases, self._infos_in_order = {}, {}
        if edit.rebased:
            stale += ["all", "_children"]
            self._orders, self._descendants, self._families = Memory(()), {}, {}
        for name in stale:
            vars(self).pop(name, None)

    def exists(self, cls: str) -> bool:
        module, name = split(cls)
        return (
            module in self._modules.by_key and name in self._modules.by_key[module].header.classes
        )

    def info(self, cls: str) -> ir.ClassInfo:
        if cls not in self._infos:
            module, name = split(cls)
            self._infos[cls] = ir.ClassInfo._make(self._modules.by_key[module].header.classes[name])
        return self._infos[cls]

    @cached_property
    def all(self) -> list[str]:
        modules = self._modules.by_key.items()
        return [f"{key}:{name}" for key, module in modules for name in module.header.classes]

    def _direct_bases(self, cls: str) -> tuple[list[str], list[str]]:
        """Those in the project, and the names of the others."""
        if cls not in self._bases:
            module = split(cls)[0]
            own: list[str] = []
            outside: list[str] = []
            for base in self.info(cls).bases:
                if base.startswith(":"):
                    own.append(module + base)
                    continue
                found = self._names.classes_of(module, base) if base else ()
                for kind, what, *_ in found:
                    if what != cls and what not in _EMPTY_BASES:
                        (own if kind == CLASS else outside).append(what)
                if not found:
                    outside.append(UNKNOWN_BASE)
            self._bases[cls] = (own, outside)
        return self._bases[cls]

    def order(self, cls: str) -> tuple[str, ...]:
        """The project's classes in its method resolution order."""
        return self._orders.get(cls, self._linearised)

    def infos_in_order(self, cls: str) -> list[tuple[str, ir.ClassInfo]]:
        if cls not in self._infos_in_order:
            self._infos_in_order[cls] = [(each, self.info(each)) for each in self.order(cls)]
        return self._infos_in_order[cls]

    def _linearised(self, cls: str) -> tuple[str, ...]:
        bases = self._direct_bases(cls)[0]
        merged = _merge([*(list(self.order(base)) for base in bases), list(bases)])
        return (cls, *(each for each in merged if each != cls))

    def metaclass(self, cls: str) -> str | None:
        """Its metaclass, if that is one of the project's."""
        for each in self.order(cls):
            module, name = split(each)[0], self.info(each).metaclass
            if name.startswith(":"):
                return module + name
            for kind, what, *_ in self._names.classes_of(module, name) if name else ():
                if kind == CLASS:
                    return str(what)
        return None

    def outside_bases(self, cls: str) -> tuple[str, ...]:
        if cls not in self._outside_bases:
            found = (base for each in self.order(cls) for base in self._direct_bases(each)[1])
            self._outside_bases[cls] = tuple(dict.fromkeys(found))
        return self._outside_bases[cls]

    @cached_property
    def _children(self) -> dict[str, list[str]]:
        children: dict[str, list[str]] = {}
        for cls in self.all:
            for base in self._direct_bases(cls)[0]:
                children.setdefault(base, []).append(cls)
        return children

    def descendants(self, cls: str) -> tuple[str, ...]:
        if cls not in self._descendants:
            found = [cls]
            seen = {cls}
            for each in found:
                children = [child for child in self._children.get(each, ()) if child not in seen]
                seen.update(children)
                found += children
            self._descendants[cls] = tuple(found[1:])
        return self._descendants[cls]

    def is_protocol(self, cls: str) -> bool:
        return any(base.rpartition(".")[2] == "Protocol" for base in self.info(cls).bases)

    def implementers(self, cls: str) -> list[str]:
        """Of a protocol: the classes that have all of its methods."""
        if not self.is_protocol(cls):
            return []
        members = (pair for each in self.order(cls) for pair in self.info(each).members.items())
        names = [name for name, bindings in members if bindings[0][0] == "def"]
        definers = self.definers[names[0]] if names else []
        candidates = (each for base in definers for each in (base, *self.descendants(base)))
        return [
            each
            for each in dict.fromkeys(candidates)
            if not self.is_protocol(each) and all(self.owner_of(each, name) for name in names)
        ]

    def family(self, cls: str) -> list[str]:
        """Every class whose methods can run on an instance of this one."""
        if cls not in self._families:
            orders = map(self.order, (cls, *self.descendants(cls)))
            self._families[cls] = list(dict.fromkeys(chain.from_iterable(orders)))
        return self._families[cls]

    def owner_of(self, cls: str, name: str, after: str | None = None) -> str | None:
        infos = self.infos_in_order(cls)
        if after is not None and after in self.order(cls):
            infos = infos[self.order(cls).index(after) + 1 :]
        for each, info in infos:
            if name in info.members:
                return each
        return None

    def methods(self, cls: str) -> list[str]:
        if cls not in self._methods:
            module = split(cls)[0]
            bindings = chain.from_iterable(self.info(cls).members.values())
            own = [each[1] for each in bindings if len(each) == 3 and each[0] != "class"]
            self._methods[cls] = [f"{module}:{name}" for name in own]
        return self._methods[cls]

    @cached_property
    def hinted_names(self) -> frozenset[str]:
        return frozenset(name for cls in self.all for name in self.info(cls).hints)

    @cached_property
    def field_names(self) -> frozenset[str]:
        return frozenset(name for cls in self.all for name in self.info(cls).fields)

    @cached_property
    def stored_names(self) -> frozenset[str]:
        infos = map(self.info, self.all)
        return frozenset(name for info in infos for name in (*info.stored, *info.fields))

    @cached_property
    def definers(self) -> dict[str, list[str]]:
        """For each name, the classes whose body binds it."""
        found: dict[str, list[str]] = {}
        for cls in self.all:
            for name in self.info(cls).members:
                found.setdefault(name, []).append(cls)
        return found


def _merge(orders: list[list[str]]) -> list[str]:
    """C3 linearisation, which takes the first candidate where Python would refuse."""
    if len(orders) == 2:
        return orders[0]
    merged = []
    while orders := [order for order in orders if order]:
        heads = [order[0] for order in orders]
        free = (head for head in heads if not any(head in order[1:] for order in orders))
        chosen = next(free, heads[0])
        merged.append(chosen)
        orders = [[each for each in order if each != chosen] for order in orders]
    return merged
