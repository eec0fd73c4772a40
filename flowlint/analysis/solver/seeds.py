"""Finds the code that may read a source's place, from names alone."""

from __future__ import annotations

import sys

from flowlint.analysis.domain.values import CLASS
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.modules import body_of, short_name, split
from flowlint.analysis.rules.patterns import fits, last_part
from flowlint.analysis.solver.relevance import Relevance
from flowlint.policy.model import Place, Selector


class Seeds:
    def __init__(self, world: World, relevance: Relevance) -> None:
        self._world = world
        self._rules = world.rules
        self._modules = world.facts.modules
        self._relevance = relevance
        self._packages = self._packages_in_reach()

    def plant(self) -> None:
        rules, relevance = self._rules, self._relevance
        for port, place in rules.places:
            selector = place.selector
            if not self._is_in_reach(selector.pattern):
                continue
            if selector.decorator:  # a result that is only a target must be known to be one too
                self._decorated(selector)
            elif port in rules.sources and selector.kind == "parameter":
                self._parameters(selector)
            elif port in rules.sources and _is_rarely_one(place):
                relevance.long_shots.append(selector.pattern)
            elif port in rules.sources and selector.kind != "raise":
                self._read(selector)
        for mark in self._world.facts.marks.all:
            if mark.kind == "attribute":
                relevance.heat("class", mark.scope, 0)
            if mark.kind in ("variable", "attribute") and rules.sources.intersection(mark.ports):
                self._source_word(mark.name)
            elif mark.kind == "result":
                relevance.heat("unit", mark.scope)
            elif mark.kind in ("local", "parameter", "expression"):
                relevance.activate(mark.scope)
        if rules.sources:
            relevance.long_shots.append("<computed>")

    def _packages_in_reach(self) -> set[str]:
        """Those that the project imports, and those that a model leads to from there."""
        packages = set(self._modules.packages)
        links: list[tuple[str, str]] = []
        for model in self._rules.name_models:
            others = [each for each in (model.same_as, model.instance_of, *model.extends) if each]
            for selector in model.selectors:
                names = [each for each in selector.arguments if isinstance(each, str)]
                if not names or any("*" in n or self._modules.is_used("(" + n) for n in names):
                    links += [(selector.pattern, other) for other in others]
        for call in self._rules.call_models:
            links += [(pattern, call.returns) for pattern in call.patterns if call.returns]
        tops = {(start.partition(".")[0], end.partition(".")[0]) for start, end in links}
        # A model for any parameter of some name is meant for the libraries that are in use.
        guessed = {end for start, end in tops if "*" in start}
        if not (_closure(guessed, tops) - sys.stdlib_module_names) & packages:
            packages |= guessed
        return _closure(packages, tops)

    def _is_in_reach(self, pattern: str) -> bool:
        return "." not in pattern or _is_among(pattern.partition(".")[0], self._packages)

    def _source_word(self, word: str, is_of_a_preset: bool = False) -> None:
        self._relevance.heat("use", word, 1)
        self._relevance.heat("library word" if is_of_a_preset else "word", word)

    def _words_like(self, pattern: str) -> list[str]:
        if "*" not in pattern:
            return [pattern]
        found = self._modules.words.like(pattern)
        return [word for word in found if word[:1].isidentifier() or word[:1] == pattern[0]]

    def _everything(self) -> None:
        for key, module in self._modules.by_key.items():
            for name in module.header.digests:
                self._relevance.activate(f"{key}:{name}")

    def _read(self, selector: Selector) -> None:
        pattern, key = selector.pattern, selector.key
        if selector.kind == "item" and last_part(pattern) in ("*", "?"):
            is_word = (
                isinstance(key, str) and key.replace("-", "_").replace("*", "_").isidentifier()
            )
            if not is_word or key == "*":
                self._everything()
            for word in self._words_like(f"'{key}"):
                self._relevance.heat("word", word)
            return
        is_of_a_preset = selector.position.preset is not None
        for spelling in filter(self._is_in_reach, self._spellings(pattern)):
            last = last_part(spelling)
            if last in ("*", "?"):
                self._all_below(spelling, is_of_a_preset)
            else:
                for word in self._words_like(last):
                    self._source_word(word, is_of_a_preset)
                if selector.kind == "name":
                    self._heirs_with_field(spelling.rpartition(".")[0], last)
                if last[:2] == "__":  # it may be mangled, or be called without being named
                    for word in self._words_like("_*" + last):
                        self._source_word(word)
                    self._relevance.heat("word", last_part(spelling.rpartition(".")[0]))

    def _heirs_with_field(self, base: str, field: str) -> None:
        """An instance of these holds a label from the start, even if nothing reads that field."""
        classes = self._world.facts.classes
        if "*" in base or not last_part(base)[:1].isupper():
            return
        if any(fits(field, name) for name in classes.field_names):
            for cls in classes.all:
                has_it = any(fits(field, name) for name in classes.info(cls).fields)
                if has_it and base in classes.outside_bases(cls):
                    self._relevance.heat("class", cls)

    def _spellings(self, pattern: str) -> list[str]:
        found = [pattern]
        for model in self._rules.name_models:
            own = [selector.pattern for selector in model.selectors]
            if model.same_as in (pattern, pattern + ".get") or pattern in model.extends:
                found += own
            elif model.same_as and pattern in own:
                found.append(model.same_as)
        meaning = self._world.facts.spellings.resolved(pattern)
        for kind, what, *_ in self._world.facts.spellings.resolved(
            pattern.rpartition(".")[0]
        ).references:
            if kind == CLASS and last_part(pattern) in self._world.facts.class_facts(what).fields:
                self._relevance.heat("class", what, 0)
        found += [name for _, name in meaning.through]
        for _, what, *_ in meaning.references:
            found.append(short_name(what) if ":" in what else what)
            if self._world.facts.is_class(what):
                self._relevance.heat("class", what)
        return found

    def _all_below(self, pattern: str, is_of_a_preset: bool) -> None:
        """For `package.module.*`: its name, and what is imported from it or defined in it."""
        parent = pattern.rpartition(".")[0]
        if not parent or "*" in last_part(parent) or parent == "?":
            self._everything()
            return
        self._source_word(last_part(parent), is_of_a_preset)
        for _, what, *_ in self._world.facts.spellings.resolved(parent).references:
            if self._world.facts.is_class(what):
                self._relevance.heat("class", what)
                for method in self._relevance.family_methods(what):
                    self._relevance.activate(method)
        for key, module in self._modules.by_key.items():
            header = module.header
            if any(fits(pattern, f"{name}.x") for name in self._modules.names(key)):
                for name in header.bindings:
                    self._source_word(name)
            for name, bindings in header.bindings.items():
                imports = [each for each in bindings if each[0] == "import"]
                if any(fits(pattern, f"{each[1]}.{each[3] or 'x'}") for each in imports):
                    self._source_word(name)
            if any(fits(pattern, f"{name}.x") for name, _ in header.star_imports):
                for name in header.digests:
                    self._relevance.activate(f"{key}:{name}")

    def _parameters(self, selector: Selector) -> None:
        """Activates the project's functions that have such a parameter."""
        facts = self._world.facts
        names = [each for each in selector.arguments if isinstance(each, str) and "*" not in each]
        if len(names) == len(selector.arguments):
            units = [unit for name in names for unit in self._modules.users("(" + name)]
        else:
            wanted = [last_part(each) for each in self._spellings(selector.pattern)]
            units = [unit for each in wanted for unit in self._modules.units_named(each)]
        for unit in units:
            matches = self._world.outside.match_project(facts.function(unit).names)
            if any(found.place.selector is selector for found in matches.parameter):
                self._relevance.activate(unit)

    def _decorated(self, selector: Selector) -> None:
        relevance = self._relevance
        words = self._words_like(last_part(selector.pattern))
        for word in words:
            words += [alias for alias in relevance.aliases.get(word, ()) if alias not in words]
            for unit in self._modules.users("@" + word):
                relevance.activate(relevance.enclosing(unit))
                if not relevance.enclosing(unit).endswith(":<module>"):
                    relevance.activate(body_of(unit.rpartition(":")[0]))
            for unit in self._modules.users(")" + word):
                relevance.activate(unit)
        models = self._world.outside.match(selector.pattern).models
        if any(model.decorates for model in models):
            for word in words:
                for unit in self._modules.users(word):
                    if self._may_name(unit, word, selector.pattern):
                        relevance.activate(unit)

    def _may_name(self, unit: str, word: str, pattern: str) -> bool:
        """False where it is only an attribute of something else, as `path` is of `os`."""
        parent = last_part(pattern.rpartition(".")[0])
        header = self._modules.by_key[split(unit)[0]].header
        if not parent.isidentifier() or parent[0].isupper() or header.star_imports:
            return True
        words = (parent, *self._relevance.aliases.get(parent, ()), "<import>")
        return word in header.bindings or any(self._modules.uses(unit, each) for each in words)


def _is_rarely_one(place: Place) -> bool:
    """A built-in such as `open`, which a preset takes for a source only with certain arguments."""
    selector = place.selector
    return bool(place.certainly and selector.position.preset) and selector.pattern.isidentifier()


def _is_among(top: str, packages: set[str]) -> bool:
    return top in packages or "*" in top or top == "?"


def _closure(start: set[str], links: set[tuple[str, str]]) -> set[str]:
    found = set(start)
    while added := {end for begin, end in links if begin in found and end not in found}:
        found |= added
    return found
