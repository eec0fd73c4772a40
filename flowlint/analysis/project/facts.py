"""Everything that a run may ask about the project's structure.

A question is `(method name, *arguments)` and its answer is plain data. A run records its questions,
so after an edit it is known to be still valid when they all have the same answers.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from flowlint.analysis import bounds
from flowlint.analysis.domain.frozen import Reference, function_reference
from flowlint.analysis.domain.values import (
    CLASS,
    CONSTANT,
    FUNCTION,
    INPUT,
    INSTANCE,
    NOWHERE,
    OUTSIDE,
)
from flowlint.analysis.project.classes import Classes
from flowlint.analysis.project.cycles import Memory
from flowlint.analysis.project.edits import Edit
from flowlint.analysis.project.marks import Marks
from flowlint.analysis.project.modules import Module, Modules, short_name, split
from flowlint.analysis.project.names import Meaning, Names, is_static
from flowlint.analysis.project.spellings import Spellings, of_member
from flowlint.analysis.rules.patterns import fits
from flowlint.source import ir

Question = tuple[Any, ...]
Ports = tuple[str, ...]

_RECORD_DECORATORS = {"dataclass", "define", "frozen", "mutable", "s", "attrs"}
_STYLE_OF_BASE = {
    "NamedTuple": "named tuple",
    "TypedDict": "typed dict",
    **dict.fromkeys(("Enum", "IntEnum", "StrEnum", "Flag", "IntFlag"), "enum"),
}


class GlobalFacts(NamedTuple):
    references: tuple[Reference, ...]
    variables: tuple[tuple[str, str], ...]
    names: tuple[str, ...]
    marked: Ports
    is_changed: bool  # something other than its module's body may assign it
    is_recorded: bool
    forks: tuple[tuple[str, str], ...]  # names on the way that one of several imports binds


class FunctionFacts(NamedTuple):
    digest: bytes
    names: tuple[str, ...]
    marked_parameters: dict[str, Ports]
    marked_locals: dict[str, Ports]
    marked_result: Ports


class ClassFacts(NamedTuple):
    order: tuple[str, ...]
    outside_bases: tuple[str, ...]
    names: tuple[str, ...]  # its bases' too
    style: str  # "", "record", "named tuple", "typed dict" or "enum"
    fields: tuple[str, ...]
    is_local: bool
    metaclass: str | None
    has_options: bool  # it or a base has, as in `class Row(Base, extra="allow")`


class MemberFacts(NamedTuple):
    owner: str | None  # the class whose body binds it
    kind: str  # a kind of `ir.Binding`; "" if no class body binds it
    unit: str | None  # set if the binding says all there is to know
    setter: str | None
    deleter: str | None
    class_names: tuple[str, ...]
    marked: Ports
    storers: tuple[str, ...]  # the classes whose methods assign it on `self`
    hint: tuple[tuple[str, Reference], ...]
    is_changed: bool


class AttributeFacts(NamedTuple):
    """What is known about an attribute of an object whose class is not."""

    is_member: bool  # some class body binds it
    is_method: bool
    is_computed: bool  # it is a property, or a marked place, somewhere
    is_stored: bool  # some instance may hold it
    few_classes: tuple[str, ...]  # all that have such a member, if they are few and it is a method
    is_changed: bool
    is_marked: bool


class ProjectFacts:
    def __init__(self, modules: Modules, patterns: Iterable[str]) -> None:
        self.modules = modules
        self._patterns = list(patterns)
        self.names = Names(modules)
        self.classes = Classes(modules, self.names)
        self._begin()

    def update(self, modules: Sequence[Module]) -> bool:
        """Takes in an edit, and keeps what stays true. False if the files are not the same."""
        earlier = self.modules.update(modules)
        if earlier is None:
            return False
        edit = Edit(self.modules, earlier)
        if edit.is_sweeping:
            self.names = Names(self.modules)
            self.classes = Classes(self.modules, self.names)
        else:
            self.names.forget(edit)
            self.classes.forget(edit)
        self._begin()
        return True

    def _begin(self) -> None:
        self.spellings = Spellings(self.modules, self.names, self.classes, self._patterns)
        self.marks = Marks(self.modules, self.names)
        self._marked_attributes = {mark.name for mark in self.marks.all if mark.kind == "attribute"}
        self.background = (self.spellings.learned, self.marks.ports)  # any answer may rest on it
        self.answers: dict[Question, Any] = {}
        self._hints: Memory[tuple[str, ir.Hint], tuple[tuple[str, Reference], ...]] = Memory(())

    def answer(self, question: Question) -> Any:
        if question not in self.answers:
            self.answers[question] = getattr(self, question[0])(*question[1:])
        return self.answers[question]

    def still_holds(self, question: Question, answer: Any) -> bool:
        try:
            return bool(self.answer(question) == answer)
        except (LookupError, ValueError):  # what it asks about is gone
            return False

    def global_name(self, module: str, name: str) -> GlobalFacts:
        return self._global_facts(self.names.of_global(module, name))

    def module_member(self, module: str, name: str) -> GlobalFacts:
        return self._global_facts(self.names.of_member(module, name))

    def imported(self, importer: str, module: str, level: int, name: str | None) -> GlobalFacts:
        return self._global_facts(self.names.of_import(importer, module, level, name))

    def has_recorded_labels(self) -> bool:
        return any(module.header.recorded for module in self.modules.by_key.values())

    def is_left_to_module_hook(self, module: str, name: str) -> bool:
        found = self.modules.by_key.get(module)
        bindings = found.header.bindings if found else {}
        return "__getattr__" in bindings and name not in bindings

    def is_module(self, module: str) -> bool:
        """False for a namespace package, which has no file."""
        return module in self.modules.by_key

    def is_changed_in_place(self, name: str) -> bool:
        return self.modules.is_used("!" + name)

    def is_class(self, cls: str) -> bool:
        return self.classes.exists(cls)

    def is_plain_member(self, cls: str, name: str) -> bool:
        """Whether the class body binds it once, to a function or class with no decorator."""
        bindings = self.classes.info(cls).members.get(name, ())
        main = [each for each in bindings if each[0] not in ("setter", "deleter")]
        return len(main) == 1 and len(main[0]) == 3 and not main[0][2]

    def has_own_fields(self, cls: str, above: str) -> bool:
        """Whether a record class before `above` in the order gets an `__init__` of its own."""
        order = self.classes.order(cls)
        infos = map(self.classes.info, order[: order.index(above)])
        decorators = {name.rpartition(".")[2] for info in infos for name in info.decorators}
        return bool(decorators & _RECORD_DECORATORS)

    def is_structural(self, cls: str) -> bool:
        """Whether objects of other classes may count as its instances."""
        bases = (base for each in self.classes.order(cls) for base in self.classes.info(each).bases)
        return any(base.rpartition(".")[2] in ("Protocol", "ABC", "TypedDict") for base in bases)

    def family(self, cls: str) -> tuple[str, ...]:
        return tuple(self.classes.family(cls))

    def module_variables(self, module: str) -> tuple[str, ...]:
        found = self.modules.by_key.get(module)
        return tuple(found.header.bindings) if found else ()

    def modules_like(self, pattern: str) -> tuple[str, ...]:
        return tuple(key for key in self.modules.by_key if self.is_named_like(key, pattern))

    def is_named_like(self, module: str, pattern: str) -> bool:
        return any(fits(pattern, name) for name in self.modules.names(module))

    def _global_facts(self, meaning: Meaning) -> GlobalFacts:
        names: list[str] = []
        marked: list[str] = []
        variables = list(meaning.variables)
        forks: list[tuple[str, str]] = []
        is_changed = is_recorded = False
        for module, name in meaning.through:
            header = self.modules.by_key[module].header
            names += self.spellings.of(f"{module}:{name}")
            marked += self.marks.within("variable", module).get(name, ())
            is_recorded |= name in header.recorded
            if self._is_assigned_elsewhere(module, name):
                is_changed = True
                if (module, name) not in variables:
                    variables.append((module, name))
            if len(header.bindings.get(name, ())) > 1 and (module, name) not in meaning.variables:
                forks.append((module, name))
        return GlobalFacts(
            meaning.references,
            (*variables,),
            (*names,),
            (*marked,),
            is_changed,
            is_recorded,
            (*forks,),
        )

    def _is_assigned_elsewhere(self, module: str, name: str) -> bool:
        writers = {split(unit)[0] for unit in self.modules.users("^" + name)}
        return any(
            each == module or "=" + name in self.modules.by_key[each].header.words
            for each in writers
        )

    def is_static(self, module: str, name: str) -> bool:
        """Whether the name's bindings say what it is, so that its module need not be run."""
        header = self.modules.by_key[module].header
        bindings = header.bindings.get(name, ())
        return is_static(header, bindings) and (
            bindings[0][0] != "alias" or bool(self.names.of_global(module, name).references)
        )

    def function(self, unit: str) -> FunctionFacts:
        module, name = split(unit)
        names = self.spellings.of(unit)
        owner, _, short = name.rpartition(".")
        if owner in self.modules.by_key[module].header.classes:
            cls = f"{module}:{owner}"
            names += of_member(self.spellings.of_class(cls), short.partition("#")[0])
        return FunctionFacts(
            self.modules.by_key[module].header.digests[name],
            tuple(dict.fromkeys(names)),
            self.marks.within("parameter", unit),
            self.marks.within("local", unit),
            self.marks.within("result", unit).get("", ()),
        )

    def class_facts(self, cls: str) -> ClassFacts:
        order = self.classes.order(cls)
        outside = self.classes.outside_bases(cls)
        infos = [self.classes.info(each) for each in reversed(order)]
        decorators = {name.rpartition(".")[2] for info in infos for name in info.decorators}
        styles = (_STYLE_OF_BASE.get(base.rpartition(".")[2]) for base in outside)
        style = next(filter(None, styles), "record" if decorators & _RECORD_DECORATORS else "")
        fields = dict.fromkeys(field for info in infos for field in info.fields)
        if style == "enum":
            members = infos[-1].members.items()
            fields = {name: None for name, found in members if found[-1][0] == "value"}
        names = self.spellings.of_class(cls)
        return ClassFacts(
            order,
            outside,
            names,
            style,
            tuple(fields),
            infos[-1].is_local,
            self.classes.metaclass(cls),
            any(self.classes.info(each).has_options for each in order),
        )

    def member(self, cls: str, name: str, after: str | None) -> MemberFacts:
        owner = self.classes.owner_of(cls, name, after)
        kind, units = "", {}
        if owner is not None:
            bindings = self.classes.info(owner).members[name]
            main = [each for each in bindings if each[0] not in ("setter", "deleter")]
            kind = main[-1][0] if main else "property"
            for each in bindings:
                is_plain = len(each) == 3 and not each[2] and (each not in main or len(main) == 1)
                if is_plain or each[0] in ("setter", "deleter"):
                    units[each[0]] = f"{split(owner)[0]}:{each[1]}"
        hint = None
        marked: list[str] = []
        storers = []
        for base, info in self.classes.infos_in_order(cls):
            if hint is None and name in info.hints:
                hint = self.hint(split(base)[0], info.hints[name])
            if name in info.stored:
                storers.append(base)
            if name in self._marked_attributes:
                marked += self.marks.within("attribute", base).get(name, ())
        return MemberFacts(
            owner,
            kind,
            units.get(kind),
            units.get("setter"),
            units.get("deleter"),
            self.spellings.of_class(cls),
            tuple(marked),
            tuple(storers),
            hint or (),
            self.modules.is_used("=" + name),
        )

    def is_set_with_name(self, cls: str, name: str) -> bool:
        """Whether only `__set_name__` assigns it, as a descriptor does the name of its slot."""
        infos = map(self.classes.info, self.classes.order(cls))
        storers = {short_name(unit) for info in infos for unit in info.stored.get(name, ())}
        return storers == {"__set_name__"} and not self.modules.is_used("=" + name)

    def descendants(self, cls: str) -> tuple[str, ...]:
        return self.classes.descendants(cls)

    def overriders(self, cls: str, name: str) -> tuple[str, ...]:
        """A subclass for each other meaning that the member has below this class."""
        classes = self.classes
        if name not in classes.definers and classes.outside_bases(cls):
            return ()
        found: dict[Any, str] = {}
        for each in (cls, *classes.descendants(cls), *classes.implementers(cls)):
            # A mixin may get the member from a library's class that it is mixed with.
            found.setdefault(classes.owner_of(each, name) or classes.outside_bases(each), each)
        return tuple(found.values())[1:]

    def is_protocol(self, cls: str) -> bool:
        return self.classes.is_protocol(cls)

    def orders_after(self, cls: str, name: str) -> tuple[str, ...]:
        """A subclass for each other meaning that `super().name` has in this class."""
        found = {self.classes.owner_of(cls, name, cls): cls}
        for subclass in self.classes.descendants(cls):
            found.setdefault(self.classes.owner_of(subclass, name, cls), subclass)
        return tuple(found.values())[1:]

    def member_names(self, cls: str) -> tuple[str, ...]:
        infos = map(self.classes.info, self.classes.order(cls))
        return tuple(dict.fromkeys(name for info in infos for name in info.members))

    def attribute(self, name: str) -> AttributeFacts:
        definers = self.classes.definers.get(name, [])
        kinds = [self.classes.info(cls).members[name][0][0] for cls in definers]
        methods = [kind for kind in kinds if kind in ("def", "static", "classmethod")]
        return AttributeFacts(
            bool(definers) or name in self._marked_attributes or name in self.classes.field_names,
            bool(methods),
            "property" in kinds or name in self._marked_attributes,
            name in self.classes.stored_names or self.modules.is_used("=" + name),
            tuple(definers) if len(definers) == len(methods) <= bounds.OVERRIDES else (),
            self.modules.is_used("=" + name),
            name in self._marked_attributes,
        )

    def declarers(self, name: str) -> tuple[str, ...]:
        """The classes that have such an attribute and do not inherit it."""

        def declares(cls: str) -> bool:
            info = self.classes.info(cls)
            return name in info.members or name in info.fields or name in info.stored

        found = list(filter(declares, self.classes.all))
        return tuple(cls for cls in found if not any(map(declares, self.classes.order(cls)[1:])))

    def has_marked_attributes(self) -> bool:
        return bool(self._marked_attributes)

    def hint(self, module: str, hint: ir.Hint) -> tuple[tuple[str, Reference], ...]:
        """Each role of the hint with a shape for it."""
        return self._hints.get((module, hint), self._shapes_of)

    def _shapes_of(self, written: tuple[str, ir.Hint]) -> tuple[tuple[str, Reference], ...]:
        module, hint = written
        found: list[tuple[str, Reference]] = []
        for role, name in hint:
            if role == "pattern":
                found.append((role, (CONSTANT, name, NOWHERE, None, False)))
                continue
            if role == "validator":
                found += [(role, each) for each in self._functions_named(module, name)]
                continue
            for kind, what, *_ in self.names.classes_of(module, name) if role != "flow" else ():
                if role == "class":
                    shape = (kind, what, INPUT, None, False)
                elif kind == CLASS:
                    shape = (INSTANCE, what, INPUT, None, False)
                else:
                    shape = (OUTSIDE, what + "()", INPUT, None, True)
                found.append(("is" if role == "class" else role, shape))
            if role == "is":
                for alias in self._aliased_hints(module, name):
                    found += self.hint(*alias)
        return tuple(found)

    def _functions_named(self, module: str, name: str) -> list[Reference]:
        if name[0] == ":":  # a unit of that module
            return [function_reference(module + name)]
        meaning = self.names.of_dotted(module, name)
        return [each for each in meaning.references if each[0] == FUNCTION]

    def _aliased_hints(self, module: str, name: str) -> list[tuple[str, ir.Hint]]:
        return [
            (owner, hint)
            for owner, variable in self.names.of_dotted(module, name).variables
            for kind, _, declared, hint, _ in self.modules.by_key[owner].details.declarations
            if kind == "alias" and declared == variable
        ]

    def outside_spellings(self) -> dict[str, tuple[str, ...]]:
        return dict(self.spellings.outside)
