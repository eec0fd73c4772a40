"""The dotted names by which selectors can refer to the project's own code."""

from __future__ import annotations

from collections.abc import Iterable

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import CLASS, FUNCTION, MODULE
from flowlint.analysis.project.classes import UNKNOWN_BASE, Classes
from flowlint.analysis.project.modules import Modules, split
from flowlint.analysis.project.names import Meaning, Names


class Spellings:
    """Besides its own name, a definition has each one that the policy uses for it, since a
    selector may go through a re-export, an alias or a subclass.
    """

    def __init__(
        self, modules: Modules, names: Names, classes: Classes, patterns: Iterable[str]
    ) -> None:
        self._modules = modules
        self._names = names
        self._classes = classes
        self._others: dict[str, dict[str, None]] = {}
        self._of_classes: dict[str, tuple[str, ...]] = {}
        self._resolved: dict[str, Meaning] = {}
        self.outside: dict[str, tuple[str, ...]] = {}  # outside names that the project re-exports
        for pattern in patterns:
            if modules.find(pattern.partition(".")[0]):
                self.resolve(
                    pattern.partition("*")[0].rpartition(".")[0] if "*" in pattern else pattern
                )

    @property
    def learned(self) -> tuple[object, ...]:
        return {name: tuple(others) for name, others in self._others.items()}, dict(self.outside)

    def resolve(self, dotted: str) -> Meaning:
        """What an absolute name is. Each definition on the way learns that spelling."""
        if dotted not in self._resolved:
            self._resolved[dotted] = meaning = self._look_up(dotted)
            for module, name in meaning.through:
                self._learn(f"{module}:{name}", dotted)
            for kind, what, *_ in meaning.references:
                if kind in (CLASS, FUNCTION):
                    self._learn(what, dotted)
                elif kind != MODULE and what != dotted:
                    self.outside[what] = (*self.outside.get(what, ()), dotted)
        return self._resolved[dotted]

    def resolved(self, dotted: str) -> Meaning:
        """What one of the policy's names, or the start of one, was found to be."""
        return self._resolved.get(dotted, Meaning())

    def _look_up(self, dotted: str) -> Meaning:
        parent, _, name = dotted.rpartition(".")
        module = self._modules.find(dotted)
        own = (frozen.module_reference(module),) if module else ()
        if not parent:
            return Meaning(own)
        base = self.resolve(parent)
        meaning = self._names.of_attribute(base, name)
        references = [*own, *meaning.references]
        for owner, variable in meaning.variables:
            for binding in self._modules.by_key[owner].header.bindings.get(variable, ()):
                if binding[0] == "class":
                    references.append(frozen.class_reference(f"{owner}:{binding[1]}"))
                elif binding[0] == "def":
                    references.append(frozen.function_reference(f"{owner}:{binding[1]}"))
        for kind, cls, *_ in base.references:
            if kind == CLASS and (definer := self._classes.owner_of(cls, name)):
                self._learn(f"{definer}.{name}", dotted)
        return meaning._replace(references=tuple(dict.fromkeys(references)))

    def _learn(self, identifier: str, dotted: str) -> None:
        self._others.setdefault(identifier.partition("#")[0], {})[dotted] = None

    def of(self, identifier: str) -> tuple[str, ...]:
        """The names of a function, class or `module:variable`."""
        module, name = split(identifier)
        if "#" in name:
            name = ".".join(part.partition("#")[0] for part in name.split("."))
        own = [f"{prefix}.{name}" for prefix in self._modules.names(module)]
        return tuple(dict.fromkeys([*own, *self._others.get(f"{module}:{name}", ())]))

    def of_class(self, cls: str) -> tuple[str, ...]:
        """The names of a class and of all its bases."""
        if cls not in self._of_classes:
            own = [name for each in self._classes.order(cls) for name in self.of(each)]
            outside = [base for base in self._classes.outside_bases(cls) if base != UNKNOWN_BASE]
            self._of_classes[cls] = (*own, *outside)
        return self._of_classes[cls]


def of_member(class_names: tuple[str, ...], name: str) -> tuple[str, ...]:
    spellings = [name]
    if name.startswith("_") and not name.endswith("__") and "__" in name[1:]:
        spellings.append(name[name.index("__", 1) :])  # as it is written, before mangling
    return tuple([f"{owner}.{each}" for owner in class_names for each in spellings])
