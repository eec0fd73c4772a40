"""The policy and the built-in models, indexed by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from flowlint.analysis.rules.clearing import (
    DOUBTFUL,
    OWN_MARKS,
    PICKED,
    READ,
    SHOWN_CONSTANT,
    UNREAD,
    Clearing,
)
from flowlint.analysis.rules.matches import Clearer, Matches, PortPlace
from flowlint.analysis.rules.patterns import PatternIndex, any_of, fits, key_fits, last_part
from flowlint.policy.model import (
    CallModel,
    NameModel,
    Place,
    Policy,
    Rule,
    Selector,
)
from flowlint.policy.models import load_models

VARIABLE_PREFIX = "="  # a module variable whose assignments are reported is a port named `=name`
CLASS_PREFIX = ":"  # a place of `:name` is no port, but makes a parameter an instance of that class
_NO_BEARING = OWN_MARKS & ~(DOUBTFUL | SHOWN_CONSTANT)  # on whether a label is reported
_MODELS = Path(__file__).parent.parent / "models"


def _is_all_of_an_attribute(selector: Selector) -> bool:
    """As a preset's `Form.instance.*`. A user's may also mean all of a class or a module."""
    return selector.pattern.endswith(".*") and selector.position.preset is not None


def _excluded_by(entry: Any) -> tuple[str, ...]:
    return entry.declassifier.excluded if isinstance(entry, Clearer) else ()


@cache
def _built_in_models() -> tuple[list[CallModel], list[NameModel]]:
    calls: list[CallModel] = []
    names: list[NameModel] = []
    for path in sorted(_MODELS.glob("*.toml")):
        found = load_models(path)
        calls += found[0]
        names += found[1]
    return calls, names


def _prefixes_of(selectors: Iterable[Selector]) -> frozenset[str]:
    prefixes = set()
    for selector in selectors:
        name = selector.pattern.partition("*")[0]
        if selector.kind == "item":
            prefixes.add(name)
        while (name := name.rpartition(".")[0]) and name not in prefixes:
            prefixes.add(name)
    return frozenset(prefixes)


def _method_names_in_presets(policy: Policy) -> frozenset[str]:
    """A preset's `?.get_*user` means one method, and not a chain such as `get_json().pop_user`."""
    selectors = [each for rule in policy.declassifiers for each in rule.selectors]
    selectors += [place.selector for port in policy.ports.values() for place in port.places]
    patterns = {each.pattern for each in selectors if each.position.preset is not None}
    patterns -= {each.pattern for each in selectors if each.position.preset is None}
    return frozenset(p for p in patterns if p[:2] == "?." and "*" in p[3:] and "." not in p[2:])


class Rulebook:
    def __init__(self, policy: Policy, every_port: bool) -> None:
        self.policy = policy
        self.every_port = every_port
        self.clearing = Clearing(policy.declassifiers)
        self._rules: dict[tuple[str, str], list[Rule]] = {}
        self._sources_of: dict[str, list[str]] = {}
        self._targets_of: dict[str, list[str]] = {}
        self._spent: dict[tuple[str | None, int, bool], bool] = {}
        for rule in policy.rules:
            self._targets_of.setdefault(rule.source, []).append(rule.target)
            self._rules.setdefault((rule.source, rule.target), []).append(rule)
            self._sources_of.setdefault(rule.target, []).append(rule.source)
        ports = frozenset(policy.ports)
        self.sources = ports if every_port else frozenset(rule.source for rule in policy.rules)
        self.targets = ports if every_port else frozenset(self._sources_of)
        # Outside every interface that says otherwise, branching is a flow.
        explicit = {each.source for each in policy.rules if not each.implicit}
        implicit = {each.source for each in policy.rules if each.implicit}
        for interface in policy.interfaces.values():
            (implicit if interface.implicit else explicit).update(interface.outputs)
        self.implicit_sources = frozenset((ports - explicit | implicit) & self.sources)
        self.heeds_doubt = not policy.thorough and not all(r.doubtful for r in policy.rules)
        self.goes_by_likelihood = self.heeds_doubt and not self.implicit_sources
        self.places = [
            PortPlace(port.name, place) for port in policy.ports.values() for place in port.places
        ]
        calls, names = _built_in_models()
        self.call_models = (*policy.call_models, *calls)
        self.name_models = (*policy.name_models, *names)
        self._index: PatternIndex[tuple[str, Any]] = PatternIndex()
        self._described: PatternIndex[NameModel] = PatternIndex()
        # These would match every name, so they are kept out of the index.
        self.any_item: list[PortPlace] = []
        self.any_raise: list[PortPlace] = []
        self.any_parameter_models: list[tuple[Selector, str]] = []
        self._everywhere: dict[str, list[Any]] = {
            "item": self.any_item,
            "raised": self.any_raise,
            "parameter_models": self.any_parameter_models,
        }
        self.patterns: set[str] = set()
        self.packages: set[str] = set()
        self.item_keys: list[str | int | None] = []
        self.cleared_keys: dict[Any, list[Clearer]] = {}
        self.attribute_names: set[str] = set()
        self.open_holders: set[str] = set()  # attributes, of which every attribute may be a place
        for pattern, role, entry in self._entries():
            if pattern == "*" and role in self._everywhere:
                self._everywhere[role].append(entry)
            elif role == "name_models":
                self._described.add(pattern, entry)
                if entry.instance_of or entry.getter:
                    self._index.add(pattern, (role, entry))
            else:
                self._index.add(pattern, (role, entry))
            self.packages.add(pattern.partition(".")[0])
            if role != "models":
                self.patterns.add(pattern)
            if role == "name" and _is_all_of_an_attribute(entry.place.selector):
                self.open_holders.add(last_part(pattern[:-2]))
                self.attribute_names.add(last_part(pattern[:-2]))
            elif role == "name" or (role in ("item", "name_models") and pattern != "*"):
                self.attribute_names.add(last_part(pattern))
        self.last_parts = frozenset(self._index.last_parts)
        read = [place.selector for port, place in self.places if port in self.sources]
        self.source_words = {last_part(each.pattern) for each in read if each.kind != "parameter"}
        named_keys = [key for key in dict.fromkeys(self.item_keys) if key != "*"]
        self._text_keys = tuple([key for key in named_keys if isinstance(key, str)])
        self._other_keys = [key for key in named_keys if not isinstance(key, str)]
        self.has_any_key = any(each.place.selector.key == "*" for each in self.any_item)
        written = [place.selector for port, place in self.places if port in self.targets]
        self.target_words = {last_part(each.pattern) for each in written} - {*dir(dict), *dir(str)}
        on_places = (c for _, p in self.places for c in (*p.when, *p.certainly, *p.unless))
        conditions = chain(on_places, *((*d.when, *d.unless) for d in policy.declassifiers))
        # The attributes whose constants decide whether something is a place.
        self.settings = {key for each in conditions for _, key in each.operand.path}
        self.own_attributes = {
            last_part(selector.pattern)
            for selector in (place.selector for _, place in self.places)
            if selector.kind == "name" and selector.position.preset is None
        }
        self.has_decorators = any(place.selector.decorator for _, place in self.places)
        self.has_raise_places = any(place.selector.kind == "raise" for _, place in self.places)
        self._place_prefixes = _prefixes_of(place.selector for _, place in self.places)
        clearing = (selector for each in policy.declassifiers for selector in each.selectors)
        self._prefixes = self._place_prefixes | _prefixes_of(clearing)
        self._method_names = _method_names_in_presets(policy)
        self._matches: dict[tuple[tuple[str, ...], bool], Matches] = {}
        self._exclusions: dict[frozenset[str], list[tuple[str, ...]]] = {}
        self._alike: dict[tuple[Any, ...], Matches] = {}
        self._marked: dict[tuple[str | None, int, int, bool], tuple[int | None, bool]] = {}
        self._matters: dict[tuple[int, bool, str], bool] = {}
        self._open_attributes: PatternIndex[str] = PatternIndex()
        for name in sorted(name for name in self.attribute_names if "*" in name):
            self._open_attributes.add(name, name)
        self._selected_keys: dict[Any, bool] = {}
        self.boolean_marks = 0
        for clearer in self.match(("bool",), True).through:
            if clearer.selector.pattern == "bool":
                self.boolean_marks |= clearer.mark
        self.equality_marks = 0  # to the policy, a comparison of a value is one of `str(value)`
        for clearer in self.match(("str",), True).checks:
            if clearer.selector.pattern == "str" and clearer.declassifier.kind == "known":
                self.equality_marks |= clearer.mark

    @cached_property
    def target_methods(self) -> dict[str, list[tuple[str, str]]]:
        """The owner and name of each callable whose argument is a target, by its package."""
        found: dict[str, list[tuple[str, str]]] = {}
        for port, place in self.places:
            owner, _, name = place.selector.pattern.rpartition(".")
            if port in self.targets and place.selector.kind == "parameter" and "*" not in name:
                found.setdefault(owner.partition(".")[0], []).append((owner, name))
        return found

    @cached_property
    def source_owners(self) -> tuple[str, ...]:
        """Patterns for the classes of libraries that have a source among their members."""
        read = [place.selector for port, place in self.places if port in self.sources]
        owners = (each.pattern.rpartition(".")[0] for each in read if each.kind != "parameter")
        classes = {each for each in owners if last_part(each).lstrip("*")[:1].isupper()}
        return tuple(sorted(each for each in classes if each[0] not in "*?"))

    def may_select_attribute(self, name: str) -> bool:
        return name in self.attribute_names or bool(self._open_attributes.find([name], False))

    def may_select_key(self, keys: list[Any]) -> bool:
        for key in keys:
            if key not in self._selected_keys:
                self._selected_keys[key] = (
                    bool(any_of(self._text_keys).fullmatch(key))
                    if isinstance(key, str)
                    else key in self._other_keys
                )
            if self._selected_keys[key]:
                return True
        return False

    def is_key_of_a_source(self, texts: list[str]) -> bool:
        """Under any receiver at all. Other item places are found by their receiver's name."""
        return self.may_select_key(texts) and any(
            key_fits(place.selector.key, text)
            for port, place in self.any_item
            if port in self.sources and place.selector.key != "*"
            for text in texts
        )

    def models_of(self, name: str) -> list[NameModel]:
        return self._described.find((name,), True)

    def may_have_models(self, last: str) -> bool:
        return self._described.may_end_in(last)

    def _entries(self) -> Iterator[tuple[str, str, Any]]:
        for number, found in enumerate(self.places):
            selector = found.place.selector
            if selector.decorator:
                yield selector.pattern, "decorated", number
            else:
                yield selector.pattern, selector.kind.replace("raise", "raised"), found
            if selector.kind == "item":
                self.item_keys.append(selector.key)
        for number, each in enumerate(self.policy.declassifiers):
            role = "through" if each.kind == "through" else "checks"
            own = self.clearing.own_marks[number]
            for selector in each.selectors:
                if selector.kind == "item":
                    self.cleared_keys.setdefault(selector.key, []).append(
                        Clearer(selector, own, each)
                    )
                else:
                    yield selector.pattern, role, Clearer(selector, own, each)
            for place in each.at:
                yield (
                    place.selector.pattern,
                    "arrivals",
                    (place, self.clearing.arrival_marks[number]),
                )
            plain = each._replace(when=(), unless=())
            for selectors, marks in (
                (each.after, self.clearing.after_marks),
                (each.not_after, self.clearing.spoiling_marks),
                (each.undone_by, self.clearing.undoing_marks),
            ):
                for selector in selectors:
                    yield selector.pattern, "through", Clearer(selector, marks[number], plain)
        for model in self.call_models:
            for pattern in model.patterns:
                yield pattern, "models", model
        for described in self.name_models:
            for selector in described.selectors:
                if selector.kind != "parameter":
                    yield selector.pattern, "name_models", described
                elif described.instance_of and selector.decorator:
                    self.places.append(
                        PortPlace(CLASS_PREFIX + described.instance_of, Place(selector))
                    )
                    yield selector.pattern, "decorated", len(self.places) - 1
                elif described.instance_of:
                    yield selector.pattern, "parameter_models", (selector, described.instance_of)

    def may_lead_to_a_place(self, tag: tuple[Any, ...]) -> bool:
        """False for the tag of a name that is only the start of a declassifier's selector."""
        return tag[0] != "name" or tag[1] in self._place_prefixes or bool(self.match(tag[1:]).item)

    def match(self, names: tuple[str, ...], is_outside: bool = False) -> Matches:
        found = self._matches.get((names, is_outside))
        if found is None:
            found = self._matches[names, is_outside] = self._match(names, is_outside)
        return found

    def _match(self, names: tuple[str, ...], is_outside: bool) -> Matches:
        """Most names fit the same few patterns, so what follows from those is worked out once."""
        patterns = self._index.patterns(names, is_outside)
        for guess in patterns & self._method_names:
            if not any(fits(guess[2:], last_part(name)) for name in names):
                patterns -= {guess}
        if patterns not in self._exclusions:
            lists = (_excluded_by(entry) for _, entry in self._index.entries(patterns))
            self._exclusions[patterns] = [each for each in dict.fromkeys(lists) if each]
        exclusions = self._exclusions[patterns]
        left_out = tuple([e for e in exclusions if any(map(any_of(e).fullmatch, names))])
        alike = self._alike.get((patterns, left_out))
        if alike is None:
            entries = self._index.entries(patterns)
            entries = [each for each in entries if _excluded_by(each[1]) not in left_out]
            alike = self._alike[patterns, left_out] = Matches((), entries)
        if is_outside or (not alike.item and self._prefixes.isdisjoint(names)):
            return alike.renamed(names)
        leading = [name for name in names if name in self._prefixes]
        leading = leading or [name for name in names if self._index.patterns((name,), False)]
        return Matches(names, [*alike.entries, *(("leads_on", name) for name in leading)])

    def broken_rule(self, source: str, target: str, implicit: bool, marks: int = 0) -> Rule | None:
        only_control = implicit or marks & SHOWN_CONSTANT
        for rule in self._rules.get((source, target), ()):
            if (rule.implicit or not only_control) and (rule.doubtful or not marks & DOUBTFUL):
                return rule
        return None

    def _is_too_doubtful(self, source: str, marks: int) -> bool:
        """Whether the port has rules, and none of them would count this label."""
        targets = self._targets_of.get(source, ()) if marks & DOUBTFUL else ()
        rules = [rule for target in targets for rule in self._rules[source, target]]
        return bool(rules) and not any(rule.doubtful for rule in rules)

    def is_reported(self, source: str, target: str, implicit: bool, marks: int) -> bool:
        if source == target or (marks and self.clearing.clears(marks, source, target)):
            return False
        if self.every_port or target.startswith(VARIABLE_PREFIX):
            return not marks & SHOWN_CONSTANT or source in self.implicit_sources
        return self.broken_rule(source, target, implicit, marks) is not None

    def may_be_reported(self, target: str, implicit: bool, marks: int) -> bool:
        """Whether any port's label would be, with these marks."""
        key = (marks, implicit, target)
        if key not in self._matters:
            is_open = self.every_port or target.startswith(VARIABLE_PREFIX)
            sources = self.sources if is_open else self._sources_of.get(target, ())
            self._matters[key] = any(self.is_reported(s, target, implicit, marks) for s in sources)
        return self._matters[key]

    def marked(
        self, source: str | None, earlier: int, marks: int, keeps_labels: bool
    ) -> tuple[int | None, bool]:
        """A label's marks once it has these too, or None if it is gone; and if doubt ended it."""
        key = (source, earlier, marks, keeps_labels)
        found = self._marked.get(key)
        if found is None:
            combined = self.clearing.combined(earlier, marks)
            is_replaced = source is not None and combined & UNREAD and marks & READ
            combined &= (
                -1 if source is None else self.clearing.bearing_on(source) & ~(READ | PICKED)
            )
            telling = self.clearing.lasting(combined) & ~_NO_BEARING
            if is_replaced:
                found = None, False
            elif combined != earlier and telling and self.is_spent(source, telling, keeps_labels):
                found = None, bool(combined & DOUBTFUL)
            else:
                found = combined, False
            self._marked[key] = found
        return found

    def is_spent(self, source: str | None, marks: int, keeps_labels: bool) -> bool:
        """Whether a label with these marks can be forgotten. A source of None is any of them.

        Unless labels are kept for their own sake, that is once it can break no rule.
        """
        key = (source, marks, keeps_labels)
        if key not in self._spent:
            if source is None:
                spent = all(self.is_spent(each, marks, keeps_labels) for each in self.sources)
            elif keeps_labels or self.every_port:
                spent = self.clearing.clears(marks, source, None)
                spent = spent or self._is_too_doubtful(source, marks)
            else:
                targets = self._targets_of.get(source, ())
                spent = not any(self.is_reported(source, each, False, marks) for each in targets)
            self._spent[key] = spent
        return self._spent[key]
