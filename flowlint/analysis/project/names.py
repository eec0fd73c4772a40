"""What a module-level name refers to, through imports, re-exports and aliases."""

from __future__ import annotations

import builtins
from typing import NamedTuple

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import Reference
from flowlint.analysis.domain.values import CLASS, MODULE, OUTSIDE
from flowlint.analysis.project.cycles import Memory
from flowlint.analysis.project.edits import Edit
from flowlint.analysis.project.modules import Modules, split
from flowlint.source import ir

_BUILTINS = frozenset(dir(builtins)) - {"_"} | {"exit", "quit"}
_PLAIN_CLASS_DECORATORS = {"dataclass", "total_ordering", "final", "unique", "runtime_checkable"}


class Meaning(NamedTuple):
    references: tuple[Reference, ...] = ()  # what it is without running anything
    variables: tuple[tuple[str, str], ...] = ()  # (module, name): what it may also be
    through: tuple[tuple[str, str], ...] = ()  # every module-level name on the way


def _merged(meanings: list[Meaning]) -> Meaning:
    if len(meanings) == 1:
        return meanings[0]
    columns = zip(*meanings, Meaning(), strict=True)
    return Meaning(*(tuple(dict.fromkeys(sum(column, ()))) for column in columns))


def _outside(name: str) -> Meaning:
    return Meaning((frozen.outside_reference(name.removeprefix("builtins.")),))


class Names:
    def __init__(self, modules: Modules) -> None:
        self._modules = modules
        self._defined_as: Memory[tuple[str, str], Meaning] = Memory(Meaning())
        self._modules_in_sight: dict[str, list[str]] = {}

    def forget(self, edit: Edit) -> None:
        changed = set() if edit.keeps_outlines else edit.globals
        if changed:
            self._defined_as.forget(lambda key: key[1] in changed)
        for module in list(self._modules_in_sight):
            bindings = self._modules.by_key[module].header.bindings
            if module in edit.headers or not bindings.keys().isdisjoint(changed):
                del self._modules_in_sight[module]

    def of_global(self, module: str, name: str) -> Meaning:
        """A name as code in that module sees it."""
        meaning = self._defined(module, name)
        if meaning.references or meaning.variables:
            return meaning
        if name in _BUILTINS and not name.startswith("__"):
            return _outside(name)
        guesses = [_outside(f"{star}.{name}") for star in self._outside_stars(module, set())]
        if guesses and not name.startswith("__"):
            return _merged(guesses)
        if name == "__import__":
            return _outside(name)
        return Meaning((), ((module, name),), ((module, name),))

    def of_member(self, module: str, name: str) -> Meaning:
        """A name as an attribute of that module or namespace package."""
        if module in self._modules.by_key:
            meaning = self._defined(module, name)
            if meaning.references or meaning.variables:
                return meaning
        for prefix in self._modules.names(module):
            if found := self._modules.find(f"{prefix}.{name}" if prefix else name):
                return Meaning((frozen.module_reference(found),))
        if module not in self._modules.by_key:
            return _outside(f"{module}.{name}".lstrip("."))
        guesses = [_outside(f"{star}.{name}") for star in self._outside_stars(module, set())]
        unknown = _outside(f"{self._modules.names(module)[0]}.{name}")
        return _merged([*guesses, unknown, Meaning((), ((module, name),), ((module, name),))])

    def of_import(self, importer: str, module: str, level: int, name: str | None) -> Meaning:
        found = self._modules.find_import(importer, module, level)
        if found is not None:
            if name is None:
                return Meaning((frozen.module_reference(found),))
            return self.of_member(found, name)
        if level:
            parts = self._modules.names(importer)[0].split(".")
            kept = len(parts) - level + self._modules.by_key[importer].source.is_package
            module = ".".join([*parts[: max(kept, 0)], module])
        return _outside(module if name is None else f"{module}.{name}")

    def of_dotted(self, module: str, dotted: str) -> Meaning:
        first, *rest = dotted.split(".")
        meaning = self.of_global(module, first)
        for part in rest:
            meaning = self.of_attribute(meaning, part)
        return meaning

    def of_attribute(self, base: Meaning, name: str) -> Meaning:
        found = []
        for kind, what, *_ in base.references:
            if kind == MODULE:
                found.append(self.of_member(what, name))
            elif kind == OUTSIDE:
                found.append(_outside(f"{what}.{name}"))
            elif kind == CLASS:
                module, cls = split(what)
                if f"{cls}.{name}" in self._modules.by_key[module].header.classes:
                    found.append(Meaning((frozen.class_reference(f"{what}.{name}"),)))
        return _merged(found)

    def classes_of(self, module: str, dotted: str) -> tuple[Reference, ...]:
        """The classes and outside names that an annotation or a base class may mean."""
        meaning = self.of_dotted(module, dotted)
        found = [each for each in meaning.references if each[0] in (CLASS, OUTSIDE)]
        for owner, name in meaning.variables:
            for binding in self._modules.by_key[owner].header.bindings.get(name, ()):
                if binding[0] == "class":
                    found.append(frozen.class_reference(f"{owner}:{binding[1]}"))
                elif binding[0] == "import":
                    imported = self.of_import(owner, *binding[1:]).references
                    found += [each for each in imported if each[0] in (CLASS, OUTSIDE)]
        return tuple(dict.fromkeys(found))

    def may_mean(self, module: str, word: str, variable: tuple[str, str]) -> bool:
        """Whether that word, as a name or as an attribute of a module, may be the variable."""
        if variable in self.of_global(module, word).through:
            return True
        if module not in self._modules_in_sight:
            self._modules_in_sight[module] = self._find_modules_in_sight(module)
        return any(
            variable in self.of_member(each, word).through
            for each in self._modules_in_sight[module]
        )

    def _find_modules_in_sight(self, module: str) -> list[str]:
        header = self._modules.by_key[module].header
        found = []
        for name, bindings in header.bindings.items():
            for kind, *rest in bindings:
                if kind in ("import", "alias"):
                    meaning = (
                        self.of_import(module, *rest)
                        if kind == "import"
                        else self.of_global(module, name)
                    )
                    found += [what for kind, what, *_ in meaning.references if kind == MODULE]
        for each in found:  # and the submodules that it may go on to
            words = self._modules.submodules(each)
            self._modules.words.asked.update(words)
            for word in filter(header.words.__contains__, words):
                inner = self._modules.find(f"{self._modules.names(each)[0]}.{word}")
                if inner and inner not in found:
                    found.append(inner)
        return found

    def _defined(self, module: str, name: str) -> Meaning:
        return self._defined_as.get((module, name), self._look_up)

    def _look_up(self, variable: tuple[str, str]) -> Meaning:
        module, name = variable
        header = self._modules.by_key[module].header
        bindings = header.bindings.get(name)
        own = ((module, name),)
        if bindings is None or name in header.before_a_star:
            found = (self._starred(module, *star, name) for star in reversed(header.star_imports))
            starred = [each for each in found if each.references or each.variables][:1]
            if bindings is None:
                return _merged(starred)
            if starred and not is_static(header, bindings):
                return _merged([*starred, Meaning((), own, own)])
            if starred:
                return _merged([*starred, *(self._of_binding(module, each) for each in bindings)])
        if not is_static(header, bindings):
            return Meaning((), own, own)
        meaning = _merged([self._of_binding(module, each) for each in bindings])
        if bindings[0][0] == "alias" and (meaning.variables or not meaning.references):
            return Meaning((), own, own)
        if not meaning.references and not meaning.variables:
            return meaning
        return meaning._replace(through=own + meaning.through)

    def _of_binding(self, module: str, binding: ir.Binding) -> Meaning:
        if binding[0] == "import":
            return self.of_import(module, *binding[1:])
        if binding[0] == "alias":
            return self.of_dotted(module, binding[1])
        reference = frozen.class_reference if binding[0] == "class" else frozen.function_reference
        return Meaning((reference(f"{module}:{binding[1]}"),))

    def _starred(self, importer: str, module: str, level: int, name: str) -> Meaning:
        found = self._modules.find_import(importer, module, level)
        if found is None or found not in self._modules.by_key:
            return Meaning()
        exported = self._modules.by_key[found].header.exported
        if exported is not None and name in exported:
            return self.of_member(found, name)
        if (exported is not None and "*" not in exported) or name.startswith("_"):
            return Meaning()
        return self._defined(found, name)

    def _outside_stars(self, module: str, seen: set[str]) -> list[str]:
        seen.add(module)
        stars = []
        for name, level in self._modules.by_key[module].header.star_imports:
            found = self._modules.find_import(module, name, level)
            if found is None:
                stars.append(name)
            elif found in self._modules.by_key and found not in seen:
                stars += self._outside_stars(found, seen)
        return stars


def is_static(header: ir.Header, bindings: tuple[ir.Binding, ...]) -> bool:
    """Whether these bindings say what a name is, so that its module need not be run."""
    if len(bindings) != 1:
        return bool(bindings) and all(binding[0] == "import" for binding in bindings)
    kind, *rest = bindings[0]
    if kind == "class":
        decorators = ir.ClassInfo._make(header.classes[rest[0]]).decorators
        return all(each.rpartition(".")[2] in _PLAIN_CLASS_DECORATORS for each in decorators)
    return kind in ("import", "alias") or (kind == "def" and not rest[1])
