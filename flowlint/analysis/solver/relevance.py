"""Which functions have to be run.

A function can only matter if a port's label gets into it. So the search starts at the functions
that mention a source, and spreads by *heat*: whatever is found to give out a label, or to give
out something hot, is hot itself, and all that mentions it by name is run. Callees are run on
demand.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import Key, Reference
from flowlint.analysis.domain.values import (
    CONSTANT,
    FUNCTION,
    INSTANCE,
    OUTSIDE,
    PLACE,
    SHARED,
    VALUE,
    Step,
)
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.edits import Edit
from flowlint.analysis.project.modules import body_of, short_name, split
from flowlint.analysis.rules.patterns import last_part
from flowlint.analysis.solver.changers import Changers
from flowlint.analysis.solver.offers import Leads, Offer, Thing, leads_of
from flowlint.analysis.solver.shared_heap import SharedHeap

# A string that spells a hot name may be meant for `getattr` elsewhere, unless it is a common one.
_FEW_STRINGS = 8


class Relevance:
    def __init__(
        self,
        world: World,
        heap: SharedHeap,
        activate: Callable[[str], None],
        glance_at: Callable[[str, str], None],
        announce: Callable[[Thing, bool], None],
    ) -> None:
        self.world = world
        self._modules = world.facts.modules
        self._classes = world.facts.classes
        self._heap = heap
        self.activate = activate
        self._glance_at = glance_at
        self.is_sparing = False
        self._announce = announce
        self._hot: dict[Thing, int] = {}
        self._effects: dict[str, Callable[[Any], list[Thing]]] = {
            "word": self._after_word,
            "library word": self._after_library_word,
            "global": self._after_global,
            "class": self._after_class,
            "unit": self._after_unit,
            "shared": self._after_shared,
            "registry": lambda key: [("registry", each) for each in self._heap.holders(key)],
            "dispatcher": self._after_dispatcher,
            "use": lambda attribute: [],  # only its carriers follow: those that use it on an input
        }
        self._followers: dict[Thing, list[Thing]] = {}
        self._carriers: dict[Thing, dict[Thing, None]] = {}
        self._spread: dict[Step, int] = {}  # the functions that give out each stored label
        self._at_home: set[Thing] = set()
        self.changers = Changers(self._modules, heap, self._run_changer)
        self._registering: set[str] = set()  # units that store an input in a shared object
        self.long_shots: list[str] = []  # words to be sought last, if there is effort to spare
        self.entries: dict[str, None] = {}  # to be run as if a framework called them

    def heat(self, kind: str, which: Any, reach: int = bounds.REACH) -> None:
        """`reach` is how many more times the heat may pass to something that only carries it."""
        pending: list[tuple[Thing, int]] = [((kind, which), reach)]
        for thing, reach in pending:
            earlier = self._hot.get(thing)
            if reach < 0 or (earlier is not None and earlier >= reach):
                continue
            if self.is_sparing and reach < bounds.REACH - 1:
                self._stay_at_home(thing)
                continue
            self._hot[thing] = reach
            if earlier is None or reach == bounds.REACH:
                self._announce(thing, reach == bounds.REACH)
            if earlier is None:
                self._followers[thing] = self._effects[thing[0]](thing[1])
            for follower in self._followers[thing]:
                is_wider = thing[0] == "unit" and follower[0] in ("class", "use")
                pending.append((follower, reach - is_wider))
            pending += [
                (carrier, reach - 1 - (self.is_sparing and thing[0] == "class"))
                for carrier in self._carriers.get(thing, ())
            ]

    def _stay_at_home(self, thing: Thing) -> None:
        """When sparing, weak heat reaches only the users in the same module."""
        if thing[0] not in ("unit", "class") or thing in self._at_home:
            return
        self._at_home.add(thing)
        self._announce(thing, False)
        self._activate_neighbours(thing[1])

    def _activate_neighbours(self, identifier: str) -> None:
        module, name = split(identifier)
        self.activate(self.enclosing(identifier) if "." in name else body_of(module))
        for user in self._modules.by_key[module].header.words.get(short_name(identifier), ()):
            self.activate(f"{module}:{user}")

    def is_widespread(self, origin: Step) -> bool:
        return self._spread.get(origin, 0) > bounds.SPREAD

    def gives_labels(self, unit: str) -> bool:
        return self._hot.get(("unit", unit)) == bounds.REACH

    def is_hot(self, thing: Thing) -> bool:
        return thing in self._hot or thing in self._at_home

    def _after_word(self, word: str) -> list[Thing]:
        for unit in self._modules.users(word):
            self.activate(unit)
        return self._other_spellings(word)

    def _other_spellings(self, word: str) -> list[Thing]:
        spelled = self._modules.users("'" + word)
        if len(spelled) > _FEW_STRINGS:
            spelled = [unit for unit in spelled if self._modules.uses(unit, "getattr")]
        for unit in spelled:
            self.activate(unit)
        others = (*self.aliases.get(word, ()), *self.changers.names_of_keys.get(word, ()))
        return [("word", each) for each in others]

    def _after_library_word(self, word: str) -> list[Thing]:
        """The last name of a source in a library. If it is common, each user gets a glance."""
        users = self._modules.users(word)
        if len(users) <= bounds.USERS_TO_GLANCE_AT:
            return [("word", word)]
        for unit in users:
            self._glance_at(unit, word)
        return self._other_spellings(word)

    def _after_global(self, variable: tuple[str, str]) -> list[Thing]:
        """Like a word, but leaves out the modules in which it certainly means something else."""
        words = [variable[1]]
        patterns = (each for model in self.world.rules.name_models for each in model.variables_of)
        if words[0].isupper() and any(
            self.world.facts.is_named_like(variable[0], p) for p in patterns
        ):
            return [("word", words[0])]
        for word in words:
            words += [alias for alias in self.aliases.get(word, ()) if alias not in words]
            spelled = self._modules.users("'" + word)
            for unit in spelled if len(spelled) <= _FEW_STRINGS else ():
                self.activate(unit)
            verdicts: dict[str, bool] = {}
            for unit in self._modules.users(word):
                module = split(unit)[0]
                if module not in verdicts:
                    verdicts[module] = self.world.facts.names.may_mean(module, word, variable)
                if verdicts[module] or self._modules.uses(unit, "<import>"):
                    self.activate(unit)
        return []

    def _after_class(self, cls: str) -> list[Thing]:
        below = self._classes.descendants(cls)
        if "type" in self._classes.outside_bases(cls):
            below += tuple(c for c in self._classes.all if self._classes.metaclass(c) == cls)
        if self._classes.info(cls).is_local:
            self.activate(self.enclosing(cls))
        name = short_name(cls)
        is_at_top = "." not in split(cls)[1]
        if self.is_sparing and len(self._modules.users(name)) > bounds.MANY_USERS:
            self._activate_neighbours(cls)
            return [("class", each) for each in below]
        own: Thing = ("global", (split(cls)[0], name)) if is_at_top else ("word", name)
        return [own, *(("class", each) for each in below)]

    def _after_unit(self, unit: str) -> list[Thing]:
        module, name = split(unit)
        owner, _, _ = name.rpartition(".")
        word = short_name(unit)
        cls = f"{module}:{owner}"
        if owner and self._classes.exists(cls):
            if (
                word[0] == "<"
                or self._classes.info(cls).is_local
                or self._modules.is_decorated(unit)
            ):
                self.activate(self.enclosing(unit))
            for method in self.family_methods(cls):
                if self._modules.uses(method, word):
                    self.activate(method)
            if (
                word[:2] != "__"
                and word[0] != "<"
                and len(self._modules.users(word)) <= bounds.FEW_USERS
            ):
                return [("word", word), ("use", word)]
            return [("class", cls)]
        if owner or word[0] == "<" or self._modules.is_decorated(unit):
            self.activate(self.enclosing(unit))
        if owner:
            for user in self._modules.by_key[module].header.digests:
                if user.startswith(owner + "."):
                    self.activate(f"{module}:{user}")
            return []
        if word == "__getattr__":  # it stands for any attribute of its module
            return [("word", last_part(module))]
        return [("global", (module, word))]

    def _after_shared(self, key: Key) -> list[Thing]:
        found: list[Thing] = [("shared", holder) for holder in self._heap.holders(key)]
        kind = key[0]
        if kind == "variable":
            found += self._readers_of_variable(key)
        elif kind == "pool":
            found.append(("word", last_part(key[2])))
        elif kind == "outside":
            found.append(("word", last_part(key[1])))
        elif kind == "class":
            found.append(("class", key[1]))
            record = self._heap.record(key)
            found += [("word", field) for field, held in record if held[0] and type(field) is str]
            hot = [field for field, held in record if self._holds_heat(held)]
            for method in self.family_methods(key[1]):
                if not self.is_sparing or any(self._modules.uses(method, each) for each in hot):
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

    def _after_dispatcher(self, key: Key) -> list[Thing]:
        self.changers.seek_dispatcher(key, self.is_sparing)
        return []

    def _holds_heat(self, held: frozen.Frozen) -> bool:
        return bool(held[0]) or any(map(self.is_hot, leads_of(held[1]).things))

    def _readers_of_variable(self, key: Key) -> list[Thing]:
        """A much used object, such as the settings, is mostly read for its other attributes."""
        labels, references = dict(self._heap.record(key)).get(VALUE, frozen.EMPTY)
        is_object = not labels and all(
            each[0] == INSTANCE for each in references if each[0] > PLACE
        )
        if not is_object or len(self._modules.users(key[2])) <= bounds.MANY_USERS:
            return [("global", key[1:])]
        return [
            ("word", field)
            for reference in references
            for field, (own, held) in (
                self._heap.record(reference[3]) if reference[2] == SHARED else ()
            )
            if type(field) is str
            and (own or any(self._heap.holds(each[3]) for each in held if each[2] == SHARED))
        ]

    def _read_field(self, cls: str, field: str) -> None:
        """Runs the methods that may read the field, themselves or through one another."""
        family = set(self._classes.family(cls))
        modules = sorted({split(each)[0] for each in family})
        words = [field, "__dict__", "vars", "asdict", *([] if self.is_sparing else ["<self>"])]
        for word in words:
            for method in self._users_among(word, modules):
                while method.rpartition(".")[0] not in family and "." in split(method)[1]:
                    method = method.rpartition(".")[0]  # from a generator or a lambda inside it
                if method.rpartition(".")[0] in family and self._modules.has_unit(method):
                    words += [short_name(method)] if short_name(method) not in words else []
                    self.activate(method)
                    self.entries[method] = None

    def _users_among(self, word: str, modules: list[str]) -> list[str]:
        return [unit for key in modules for unit in self._modules.words.users_in(key, word)]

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
        for model in self.world.rules.name_models:
            for selector in model.selectors if model.getter else ():
                found.setdefault(str(model.getter), []).append(last_part(selector.pattern))
        return found

    def _carries(self, carrier: Thing, leads: Leads) -> None:
        has_a_place = any(map(self.world.rules.may_lead_to_a_place, leads.tags))
        if has_a_place or any(map(self.world.outside.gives_labels, leads.outside_names)):
            self.heat(*carrier)
        self._depends(carrier, leads.things)

    def _depends(self, carrier: Thing, things: list[Thing]) -> None:
        carriers, hot = self._carriers, self._hot
        for thing in things:
            carriers.setdefault(thing, {})[carrier] = None
            if thing in hot:
                self.heat(*carrier, hot[thing] - 1 - (self.is_sparing and thing[0] == "class"))

    def note_offer(self, unit: str, offer: Offer) -> None:
        for origin in offer.stored_origins:
            self._spread[origin] = self._spread.get(origin, 0) + 1
        if offer.offers_labels:
            self.heat("unit", unit, 0)
        maker = self.enclosing(unit) if offer.offers_to_captured else ":<module>"
        while not maker.endswith(":<module>"):
            self.heat("unit", maker, 1)
            maker = self.enclosing(maker)
        self._depends(("unit", unit), [use for use in offer.uses if not self._is_too_common(use)])
        if offer.registers:
            self._registering.add(unit)
        if offer.is_hot or (offer.registers and unit in self.changers):
            self.heat("unit", unit)
        else:
            self._carries(("unit", unit), offer.leads)

    def _is_too_common(self, use: Thing) -> bool:
        """When sparing, a library's `read` or `value` on an input does not have callers sought."""
        return (
            self.is_sparing
            and ("library word", use[1]) in self._hot
            and not self.world.rules.may_select_attribute(use[1])
            and len(self._modules.users(use[1])) > bounds.USERS_TO_GLANCE_AT
        )

    def note_labelled(self, key: Key) -> None:
        if self.is_hot(("shared", key)):  # further attributes of it may have a label by now
            for holder in self._heap.holders(key):
                for thing in self._readers_of_variable(holder) if holder[0] == "variable" else ():
                    self.heat(*thing)
        self.heat("shared", key)

    def note_stored(self, key: Key, references: list[Reference]) -> None:
        self._carries(("shared", key), leads_of(references))
        for reference in references:
            if reference[0] == FUNCTION:
                self._depends(("registry", key), [("unit", reference[1])])
            elif reference[0] == OUTSIDE and self._is_a_source_function(reference):
                self.heat("registry", key)
            elif reference[2] == SHARED and self.is_hot(("registry", reference[3])):
                self.heat("registry", key, self._hot["registry", reference[3]])

    def _is_a_source_function(self, reference: Reference) -> bool:
        return reference[3][0] == "outside" and self.world.outside.gives_labels(reference[1])

    def note_constants(self, key: Key, record: frozen.Record) -> None:
        """A name for the key of a source, as in `FIELD = "password"`, is as good as the key."""
        for field, (_, references) in record:
            texts = [each[1] for each in references if each[0] == CONSTANT and each[3] == "str"]
            if len(texts) == 1 and key[0] == "variable":
                self.changers.note_name("'" + texts[0], key[2], self.is_sparing)
            if texts and self.world.rules.is_key_of_a_source(texts):
                self.heat(*(("global", key[1:]) if key[0] == "variable" else ("word", field)))

    def note_edit(self, edit: Edit) -> None:
        """Has the edited units run that mention something hot."""
        names = [which for kind, which in self._hot if kind in ("word", "library word")]
        names += [which[1] for kind, which in self._hot if kind == "global"]
        for key, (_, header) in edit.headers.items():
            for word in sorted(header.words.keys() & names):
                for unit in self._modules.words.users_in(key, word):
                    if unit in edit.units:
                        self.activate(unit)

    def want(self, word: str | Thing) -> None:
        if isinstance(word, str):
            self.changers.seek_word(word, self.is_sparing)
        else:
            self.heat(*word)

    def _run_changer(self, unit: str) -> None:
        """And its callers, if they supply what it stores."""
        if unit in self._registering:
            self.heat("unit", unit)
        self._announce(("changer", unit), True)
        self.activate(unit)
