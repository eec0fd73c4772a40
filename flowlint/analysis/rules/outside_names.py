"""The names of things in libraries, which are known only by how the code reaches them."""

from __future__ import annotations

import sys
from itertools import chain

from flowlint.analysis.rules.matches import Matches, PortPlace
from flowlint.analysis.rules.patterns import any_of, fits, last_part
from flowlint.analysis.rules.rulebook import Rulebook

UNKNOWN_RECEIVER = "?"
_MOST_NAMES = 24


def is_of_python_itself(name: str) -> bool:
    """Whether it is a built-in function or class, or in the standard library."""
    return "." not in name or name.partition(".")[0] in sys.stdlib_module_names


class OutsideNames:
    def __init__(self, rules: Rulebook, re_exported: dict[str, tuple[str, ...]]) -> None:
        self._rules = rules
        self._re_exported = re_exported
        self._own: dict[str, tuple[str, ...]] = {}
        self._owners: dict[str, tuple[str, ...]] = {}
        self._matches: dict[str, Matches] = {}
        self._getters: dict[str, list[PortPlace]] = {}
        self._target_methods: dict[str, list[str]] = {}
        self._item_sources: dict[str, list[str]] = {}
        self._of_unknown_class: dict[str, bool] = {}
        self._sources: dict[str, bool] = {}
        self._holding: dict[str, bool] = {}
        self._members: dict[tuple[str, ...], Matches] = {}
        # `same-as` works in both directions.
        self._synonyms: dict[str, list[str]] = {}
        for model in rules.policy.name_models:
            for selector in model.selectors:
                if model.same_as and "*" not in selector.pattern and "?" not in selector.pattern:
                    self._synonyms.setdefault(model.same_as, []).append(selector.pattern)
        models = [model for model in rules.policy.name_models if model.is_shared]
        self._said_shared = {selector.pattern for model in models for selector in model.selectors}
        self._modules: dict[str, tuple[str, ...]] = {}
        self._shared: dict[str, str | None] = {}
        self._renamed = set(map(last_part, (*re_exported, *self._synonyms)))

    def match(self, name: str) -> Matches:
        found = self._matches.get(name)
        if found is None:
            found = self._matches[name] = self._rules.match(self._names(name), True)
        return found

    def match_project(self, names: tuple[str, ...]) -> Matches:
        """For project code, which has further names where it extends a modelled class."""
        found = self._members.get(names)
        if found is None:
            more = chain.from_iterable(map(self._names, names))
            found = self._members[names] = self._rules.match(tuple(dict.fromkeys(more)))
        return found

    def gives_labels(self, name: str) -> bool:
        """Whether calling it or subscripting it reads a source."""
        if name not in self._sources:
            places = [*self.match(name).result, *self.item_places_of_getter(name)]
            places += self.item_places(name)
            self._sources[name] = any(each.port in self._rules.sources for each in places)
        return self._sources[name]

    def has_sources(self, name: str) -> bool:
        """Whether it is an object such as a request, some of whose members give a label."""
        if name not in self._holding:
            is_owner = any_of(self._rules.source_owners).fullmatch
            self._holding[name] = any(map(is_owner, self.owners(name)))
        return self._holding[name]

    def shared_name(self, name: str) -> str | None:
        """The name by which a model says that it is `shared`, if one does."""
        if name not in self._shared:
            owners = self.owners(name)
            self._shared[name] = next((each for each in owners if each in self._said_shared), None)
        return self._shared[name]

    def is_part_of_a_shared_object(self, name: str) -> bool:
        """Whether it is an attribute that the project, not the library, gives such an object."""
        holder, _, _ = name.rpartition(".")
        is_plain = not name.endswith(")") and not self.match(name).name
        return is_plain and bool(holder) and self.shared_name(holder) is not None

    def is_a_namespace(self, name: str) -> bool:
        """Whether it is `shared` and no class's instance, so that all it holds is the project's."""
        return last_part(self.shared_name(name) or "").islower()

    def modules_behind(self, name: str) -> tuple[str, ...]:
        """Patterns for the project's modules whose variables a model says are its attributes."""
        if name not in self._modules:
            models = [model for each in self.owners(name) for model in self._rules.models_of(each)]
            self._modules[name] = tuple(each for model in models for each in model.variables_of)
        return self._modules[name]

    def is_of_unknown_class(self, name: str) -> bool:
        """Whether it is what a function returns or an object holds, and no model says what."""
        if name not in self._of_unknown_class:
            owners = self.owners(name)
            self._of_unknown_class[name] = (
                not is_of_python_itself(name)
                and not any(last_part(each)[:1].isupper() for each in owners)
                and any("()" in each or each != each.lower() for each in owners)
            )
        return self._of_unknown_class[name]

    def is_described(self, name: str) -> bool:
        """Whether the policy or a model says more about it than about any such attribute."""
        matches = self.match(name)
        general = self.match(f"{UNKNOWN_RECEIVER}.{name.rpartition('.')[2]}")
        return matches.count > general.count or bool(self.item_places_of_getter(name))

    def item_places_of_getter(self, name: str) -> list[PortPlace]:
        """The item places that a call reads, if one of its names ends in `.get`."""
        if name not in self._getters:
            owners = (each[:-4] for each in self.match(name).names if each.endswith(".get"))
            found = (place for owner in owners for place in self.item_places(owner))
            self._getters[name] = list(dict.fromkeys(found))
        return self._getters[name]

    def item_places(self, name: str) -> list[PortPlace]:
        return self._rules.match(self.owners(name), True).item

    def sources_among_items(self, name: str) -> list[str]:
        if name not in self._item_sources:
            ports = dict.fromkeys([each.port for each in self.item_places(name)])
            self._item_sources[name] = [port for port in ports if port in self._rules.sources]
        return self._item_sources[name]

    def methods_that_are_targets(self, name: str) -> list[str]:
        """What a computed attribute of it may be, as in `getattr(logger, level)`."""
        if name not in self._target_methods:
            owners = self.owners(name)
            self._target_methods[name] = [
                method
                for package in dict.fromkeys([each.partition(".")[0] for each in owners])
                for owner, method in self._rules.target_methods.get(package, ())
                if any(fits(owner, each) for each in owners)
            ]
        return self._target_methods[name]

    def owners(self, name: str) -> tuple[str, ...]:
        """The names that its attributes are attributes of: its own, and its classes'."""
        if name not in self._owners:
            self._owners[name] = (name,)
            found = list(self._names(name))
            if name.endswith("()"):
                found += self.owners(name[:-2])
            for each in self._names(name):
                for model in self._rules.models_of(each):
                    found += self.owners(model.instance_of) if model.instance_of else ()
            self._owners[name] = tuple(dict.fromkeys(found))[:_MOST_NAMES]
        return self._owners[name]

    def _names(self, name: str) -> tuple[str, ...]:
        if name in self._own:
            return self._own[name]
        if name.endswith("()"):
            return tuple(each + "()" for each in self._names(name[:-2]))
        self._own[name] = (name,)
        parent, _, last = name.rpartition(".")
        found = [f"{owner}.{last}" for owner in self.owners(parent)] if parent else [name]
        if parent and last not in self._renamed and not self._rules.may_have_models(last):
            self._own[name] = tuple(found)
            return self._own[name]
        for each in found:
            more = [*self._re_exported.get(each, ()), *self._synonyms.get(each, ())]
            for model in self._rules.models_of(each):
                more += filter(None, (model.same_as, *model.extends))
            if len(found) < _MOST_NAMES:
                found += [other for other in dict.fromkeys(more) if other not in found]
        # A synonym's own parents may have further names.
        for each in list(found):
            owner, _, member = each.rpartition(".")
            if owner and member != last:
                found += (f"{other}.{member}" for other in self.owners(owner))
        self._own[name] = tuple(dict.fromkeys(found))
        return self._own[name]
