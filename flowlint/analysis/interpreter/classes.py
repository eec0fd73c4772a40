"""Making instances of the project's classes."""

from __future__ import annotations

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ANY_ATTRIBUTE,
    BASES,
    CLASS,
    CONSTANT,
    FACTORY,
    GIVEN_TO_BASE,
    INSTANCE,
    LENGTH,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    OWN_CLASS,
    SPECIAL,
    Obj,
    Value,
    constant,
    constant_of,
    derived,
    join,
    mix,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    attributes,
    calls,
    declared_fields,
    exceptions,
    heap,
    holdings,
    items,
    iteration,
    members,
    merging,
    methods,
    operands,
    outside,
    owners,
    ports,
    shared,
    special_methods,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import mappings, records, sequences
from flowlint.analysis.interpreter.run import Record, Run
from flowlint.analysis.rules.matches import Matches

_SEQUENCE_BASES = ("list", "tuple", "set", "frozenset", "collections.deque", "collections.UserList")
_VALIDATING_BASE = "pydantic.BaseModel"
NOT_SHOWN = "[not shown]"
DEFAULT = "[default]"


def instantiate(run: Run, callee: Value, cls: str, given: Arguments) -> Value:
    if given.receiver is not None:
        given = given.on(None, [given.receiver, *given.positional])
    info = run.cls(cls)
    if not info.matches.affects_calls and not info.matches.decorated:
        return _make(run, callee, cls, given)
    initialiser = run.member(cls, "__init__").facts.unit
    function = run.function(initialiser) if initialiser else None
    call = Call(given, function.parameter_names if function else info.facts.fields, function)
    # An `__init__` of its own decides what an outside base is given.
    matches = info.own_matches if function else info.matches
    if function and function.owner and matches.parameter:
        matches = _without_presets_for_bases(run, matches, function.owner)
    return calls.checked(run, matches, call, lambda each: _make(run, callee, cls, each))


def _without_presets_for_bases(run: Run, matches: Matches, cls: str) -> Matches:
    """A preset means the arguments of that very `__init__`, also in a library's own source."""
    bases = run.cls(cls).facts.order[1:]
    inherited = [each for base in bases for each in run.cls(base).own_matches.parameter]
    dropped = [each for each in inherited if each.place.selector.position.preset is not None]
    if not dropped:
        return matches
    return Matches(matches.names, [each for each in matches.entries if each[1] not in dropped])


def blank(run: Run, callee: Value, cls: str, site: int) -> Value:
    record: Record = {OWN_CLASS: callee} if run.cls(cls).facts.is_local else {}
    return heap.new(run, INSTANCE, cls, site, record)


def _make(run: Run, callee: Value, cls: str, given: Arguments) -> Value:
    instance = _construct(run, callee, cls, given)
    metaclass = run.cls(cls).facts.metaclass
    hook = metaclass and run.member(metaclass, "__call__").facts.unit
    if not hook:
        return instance
    run.is_rough = True
    # The hook's `super().__call__` gives the instance that has just been made.
    function = shared.value_for(run, frozen.function_reference(hook))
    outer, run.constructed = run.constructed, instance
    try:
        result = merging.perhaps(run, lambda: calls.call(run, function, given.on(callee)))
    finally:
        run.constructed = outer
    return join(instance, result) if run.precise else instance


def _construct(run: Run, callee: Value, cls: str, given: Arguments) -> Value:
    facts = run.cls(cls).facts
    site = given.site
    if facts.style == "typed dict":
        return owners.made_from(run, mappings.make(run, given, "dict"), [callee])
    if facts.style == "enum" and given.positional:
        chosen = holdings.deep(run, given.positional[0])
        exceptions.may_fail(run, "ValueError", chosen, site, carried=chosen)
        return mix(enum_members(run, callee.refs[0], site), chosen)
    instance = NOTHING
    if run.member(cls, "__new__").facts.owner is not None:
        creator = present(members.unbound(run, callee, cls, "__new__"))
        instance = calls.call(run, creator, given.on(callee))
    if not any(ref.kind == INSTANCE for ref in instance.refs):
        instance = mix(blank(run, callee, cls, site), instance)
    if any(is_exception(base) for base in facts.outside_bases):
        heap.store(run, instance, "args", sequences.of_arguments(run, given), site)
    owner = run.member(cls, "__init__").facts.owner
    if owner is not None and not (
        facts.style == "record" and run.ask(("has_own_fields", cls, owner))
    ):
        methods.call_method(run, instance, "__init__", given)
    elif facts.style in ("record", "named tuple"):
        _fill_record(run, instance, cls, given)
    elif "?" in facts.outside_bases:
        _initialise_by_bases(run, callee, instance, cls, given)
    elif facts.outside_bases:
        outside.call_inherited(run, cls, "__init__", given.on(instance))
    return instance


def is_exception(base: str) -> bool:
    return base.endswith(("Error", "Exception", "Warning", "Interrupt", "Exit", "Iteration"))


def _initialise_by_bases(
    run: Run, callee: Value, instance: Value, cls: str, given: Arguments
) -> None:
    for base in heap.load(run, callee, BASES).refs:
        if base.kind == SPECIAL and base.what == records.NAMED_TUPLE:
            records.fill_named_tuple(run, instance, Value(0, (base,)), given)
            return
    initialiser = present(members.unbound(run, instance, cls, "__init__"))
    if initialiser.refs:
        calls.call(run, initialiser, given.on(instance))
    else:
        outside.call_inherited(run, cls, "__init__", given.on(instance))


def _fill_record(run: Run, instance: Value, cls: str, given: Arguments) -> None:
    facts = run.cls(cls).facts
    site = given.site
    values = []
    position = 0
    for name in facts.fields:
        default = present(members.unbound(run, instance, cls, name))
        is_positional = not any(
            heap.fields(run, ref).get("[not in init]") for ref in _fields(default)
        )
        supplied = operands.select(
            run, Call(given, ("",) * position + (name,) * is_positional), name
        )
        if not supplied and name.lstrip("_") not in facts.fields:  # as attrs names a private one
            supplied = operands.select(run, Call(given), name.lstrip("_") or name)
        position += is_positional
        value = NOTHING
        for each in supplied:
            value = join(value, each)
        if not supplied or not given.is_fixed:
            value = join(value, _default(run, default, name, site))
        values.append(value)
        if value.refs:
            _set_field(run, instance, cls, name, value, site)
    if facts.style == "named tuple":
        for field, value in arranging.sequence_record(run, values).items():
            heap.store(run, instance, field, value, site)
    passed_on = [
        v for name, v in zip(facts.fields, values, strict=True) if _is_init_only(run, cls, name)
    ]
    special_methods.call(run, instance, "__post_init__", passed_on, site)


def hidden_fields(run: Run, instance: Value, cls: str) -> list[str]:
    """Those of a record that its `repr` leaves out."""
    return [
        name
        for name in run.cls(cls).facts.fields
        for ref in heap.objects(members.unbound(run, instance, cls, name))
        if NOT_SHOWN in heap.fields(run, ref) and ref.kind in (SPECIAL, OUTSIDE)
    ]


def _is_init_only(run: Run, cls: str, name: str) -> bool:
    return any(shape[1] == "dataclasses.InitVar()" for _, shape in run.member(cls, name).facts.hint)


def _fields(default: Value) -> list[Obj]:
    return [ref for ref in default.refs if ref.kind == SPECIAL and ref.what == "field"]


def without_description(run: Run, member: Value) -> Value:
    """An instance never holds the `field(...)` that describes an attribute, but its default."""
    described = tuple(_fields(member))
    if not described:
        return member
    others = with_refs(member, tuple([ref for ref in member.refs if ref not in described]))
    return join(others, heap.load(run, with_refs(member, described), DEFAULT))


def _default(run: Run, default: Value, name: str, site: int) -> Value:
    described = tuple(_fields(default))
    if not described:
        return default
    field = with_refs(default, described)
    factory = heap.load(run, field, FACTORY)
    if not factory.refs:
        return heap.load(run, field, DEFAULT)
    frame = run.frame
    outer, frame.context = frame.context, run.subcontext(site, name)
    try:
        return calls.call(run, factory, Arguments(site, []))
    finally:
        frame.context = outer


def _set_field(run: Run, instance: Value, cls: str, name: str, value: Value, site: int) -> None:
    member = run.member(cls, name)
    ports.write_named(run, value, member.matches, member.facts.marked, name, site)
    heap.store(run, instance, name, ports.as_shown(run, cls, name, value, site), site)


def initialise_as_library(
    run: Run,
    instance: Value,
    cls: str,
    given: Arguments,
    constructor: Matches,
    may_validate: bool = True,
) -> None:
    """What the `__init__` of an outside base class is taken to do with its arguments."""
    site = given.site
    bases = run.cls(cls).facts.outside_bases
    if any(map(is_exception, bases)):
        heap.store(run, instance, "args", sequences.of_arguments(run, given), site)
        return
    if any(iteration.is_mapping(run, ref) for ref in instance.refs):
        heap.store(run, instance, LENGTH, constant(0), site)
        mappings.fill(run, instance, given)
        return
    if any(base in _SEQUENCE_BASES for base in bases):
        heap.store(run, instance, LENGTH, constant(0), site)
        for value in given.positional[:1]:
            sequences.extend(run, instance, value, site)
        return
    validates = may_validate and _VALIDATING_BASE in run.cls(cls).matches.names

    def set_field(name: str, value: Value) -> None:
        if validates and run.atoms.any and (hint := run.member(cls, name).facts.hint):
            value = declared_fields.converted(run, value, hint, site)
        _set_field(run, instance, cls, name, value, site)

    checked = [name for each in constructor.parameter for name in each.place.selector.arguments]
    for name, value in given.keywords.items():
        if name in checked:  # as an argument, under that place's conditions
            heap.store(run, instance, name, value, site)
        else:
            set_field(name, value)
    if given.more_keywords is not None:
        for name in run.cls(cls).facts.fields:
            supplied = items.stored_item(run, given.more_keywords, name)
            if supplied.refs and name not in given.keywords:
                set_field(name, supplied)
        each = items.load_item(run, given.more_keywords, derived(NOTHING), site)
        heap.store(run, instance, ANY_ATTRIBUTE, each, site)
    declared = run.cls(cls).facts.fields
    for name in declared:
        if name not in given.keywords and ports.filled_by_a_library(run, cls, name):
            filled = ports.as_shown(run, cls, name, heap.opaque(run, NOTHING, site, name), site)
            heap.store(
                run, instance, name, join(present(heap.load(run, instance, name)), filled), site
            )
    options = [
        value
        for name, value in given.keywords.items()
        if name not in declared and run.member(cls, name).facts.owner is None
    ]
    rest = holdings.deep_all(run, [*given.positional, *filter(None, [given.star]), *options])
    if rest.bits:
        heap.store(run, instance, GIVEN_TO_BASE, derived(rest), site)


def make_enum_members(run: Run, value: Value, cls: str, site: int) -> None:
    for name in run.cls(cls).facts.fields:
        held = heap.load(run, value, name)
        if held.refs and not name.startswith("_"):
            run.shared_log.pop((value.refs[0], name), None)  # nothing else sees the plain value
            record = {"value": held, "name": constant(name)}
            heap.store(run, value, name, heap.new(run, INSTANCE, cls, site, record, name), site)


def enum_members(run: Run, cls: Obj, site: int) -> Value:
    found = NOTHING
    holder = Value(0, (cls,))
    known = cls.what if cls.kind == CLASS else (cls.views or ())[0].what
    for name in run.cls(known).facts.fields:
        found = join(found, present(members.unbound(run, holder, known, name)))
    return found if found.refs else heap.opaque(run, NOTHING, site)


def subscript(run: Run, base: Value, key: Value, site: int) -> Value:
    """`Class[key]`."""
    cls = base.refs[0]
    if run.cls(cls.what).facts.style == "enum":
        name = constant_of(key)
        if isinstance(name, str):
            return attributes.load_attribute(run, base, name, site)
        return mix(enum_members(run, cls, site), run.controlling(key))
    if run.member(cls.what, "__class_getitem__").facts.owner is not None:
        return methods.call_method(run, base, "__class_getitem__", Arguments(site, [key]))
    return base


def matched_argument(run: Run, subject: Value, cls: Value, index: int, site: int) -> Value:
    """The part of a `match` subject that a positional pattern of the class stands for."""
    found = NOTHING
    for ref in cls.refs:
        names: list[object] = []
        if ref.kind == CLASS:
            declared = present(members.unbound(run, cls, ref.what, "__match_args__"))
            listed = iteration.listed_items(run, declared)
            names = (
                [*run.cls(ref.what).facts.fields] if listed is None else [*map(constant_of, listed)]
            )
        name = names[index] if index < len(names) else None
        if isinstance(name, str):
            found = join(found, attributes.load_attribute(run, subject, name, site))
        elif ref.kind == SPECIAL:
            found = join(found, items.load_item(run, subject, constant(index), site))
        elif "." not in str(ref.what) and ref.kind not in (CLASS, OPAQUE, CONSTANT):
            found = join(found, subject)  # a built-in class matches the subject as a whole
        else:
            found = join(found, heap.opaque(run, holdings.deep(run, subject), site))
    return found
