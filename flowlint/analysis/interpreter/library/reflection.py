"""Reaching attributes, modules and classes by name, and the objects that wrap a function."""

from __future__ import annotations

import builtins
from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ANY_ATTRIBUTE,
    CALLEE,
    CLASS,
    CONSTANT,
    CONTAINERS,
    GAP,
    INSTANCE,
    MODULE,
    NONE,
    NOT_THERE,
    NOTHING,
    OUTSIDE,
    OWN_CLASS,
    PLACE,
    RECEIVER,
    SHARED,
    SPECIAL,
    TEXT,
    Obj,
    Value,
    constant,
    constant_of,
    derived,
    join,
    mix,
    present,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import (
    attributes,
    calls,
    classes,
    heap,
    items,
    iteration,
    members,
    merging,
    outside,
    shared,
    truth,
    variables,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings, records, sequences
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.patterns import fits

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function

_ARGUMENTS = "[arguments]"
_KEYWORDS = "[keywords]"
_MOST_MEMBERS = 24  # that a name which is not known may stand for


def _spelled(run: Run, name: Value) -> tuple[list[str], list[str]]:
    """The names that a value may be, and patterns for those that are not known."""
    known = [ref.what for ref in name.refs if ref.kind == CONSTANT and isinstance(ref.what, str)]
    vague = [ref for ref in name.refs if ref.kind not in (CONSTANT, PLACE)]
    for ref in vague:
        views.leave_open(run, ref, frozen.AS_NAME)
    patterns = [ref.what.replace(GAP, "*") if ref.kind == TEXT else "*" for ref in vague]
    return known, patterns


def _members_like(run: Run, holder: Value, patterns: list[str]) -> list[str]:
    """The members of classes and modules that fit, unless too many do for that to mean much."""
    names: list[str] = []
    for ref in holder.refs:
        if not ref.views and patterns != ["*"]:
            views.leave_open(run, ref, frozen.REFLECTED)
        for view in views.known(ref):
            if view.kind in (INSTANCE, CLASS):
                names += run.ask(("member_names", view.what))
            elif view.kind == MODULE:
                names += run.ask(("module_variables", view.what))
    fitting = [
        n for n in dict.fromkeys(names) if n[:2] != "__" and any(fits(p, n) for p in patterns)
    ]
    return (
        fitting
        if len(fitting) <= (_MOST_MEMBERS if patterns != ["*"] else bounds.OBJECTS * 2)
        else []
    )


def attribute_by_name(run: Run, holder: Value, name: Value, site: int) -> Value:
    """It holds NOT_THERE if it may be missing."""
    known, patterns = _spelled(run, name)
    found = NOTHING
    if patterns:
        guessed = [
            attributes.look_up(run, holder, each, site)
            for each in _members_like(run, holder, patterns)
        ]
        held = tuple([ref for ref in holder.refs if ref.kind != MODULE])
        found = attributes.all_attributes(run, with_refs(holder, held), site)
        found = join(join(found, heap.opaque(run, holder, site)), Value(0, (NOT_THERE,)))
        if patterns == ["*"] and any(ref.home == SHARED for ref in holder.refs):
            guessed = [each if run.precise else heap.smeared(run, each) for each in guessed]
        found = heap.any_of(run, [found, *guessed])
    for each in known:
        found = join(found, attributes.look_up(run, holder, each, site))
    return mix(found, run.controlling(name))


def _get_attribute(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) < 2:
        return None
    holder, name = given.positional[:2]
    found = attribute_by_name(run, holder, name, given.site)
    default = given.get(2)
    if default is not None and (
        NOT_THERE in found.refs or any(r.kind <= OUTSIDE for r in holder.refs)
    ):
        found = join(found, default)
    found = present(found)
    return found if found.refs else heap.opaque(run, found, given.site)


def _has_attribute(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 2:
        return None
    holder, name = given.positional
    labels = mix(holder, name)
    if run.implicit:
        for field in _spelled(run, name)[0]:
            labels = mix(labels, run.controlling(heap.load(run, holder, field)))
    return truth.as_boolean(run, labels)


def set_by_name(
    run: Run, holder: Value, name: Value, value: Value, site: int, plainly: bool
) -> Value:
    known, patterns = _spelled(run, name)
    value = mix(value, run.controlling(name))

    def store(each: str) -> Value:
        if plainly:
            heap.store(run, holder, each, value, site)
        else:
            attributes.store_attribute(run, holder, each, value, site)
        return NONE

    if patterns:
        for obj in heap.objects(holder):
            for field in list(run.state.heap.get(obj, ())):
                if (
                    type(field) is str
                    and field[:1] != "["
                    and any(fits(p, field) for p in patterns)
                ):
                    heap.add(run, obj, field, value)
        heap.store(run, holder, ANY_ATTRIBUTE, value, site)
    options = [partial(store, each) for each in known]
    if options:
        merging.alternatives(run, name, [*options, lambda: NONE] if patterns else options)
    return NONE


def _set_attribute(plainly: bool, run: Run, given: Arguments) -> Value | None:
    values = [*filter(None, [given.receiver]), *given.positional][-3:]
    if len(values) != 3:
        return None
    return set_by_name(run, values[0], values[1], values[2], given.site, plainly)


def _delete_attribute(run: Run, given: Arguments) -> Value:
    if len(given.positional) == 2 and isinstance(name := constant_of(given.positional[1]), str):
        attributes.delete_attribute(run, given.positional[0], name, given.site)
    return NONE


def import_module(run: Run, given: Arguments, is_top: bool = False) -> Value | None:
    name = given.get(0, "name")
    known, patterns = _spelled(run, name or NOTHING)
    if not known or name is None:
        return None
    found = heap.opaque(run, name, given.site) if patterns else NOTHING
    importer = run.frame.function.module
    for each in known:
        level = len(each) - len(each.lstrip("."))
        package = constant_of(given.get(1, "package") or NOTHING)
        if level and isinstance(package, str):
            each, level = ".".join([package.rsplit(".", level - 1)[0], each[level:]]), 0
        if is_top and given.get(3, "fromlist") is None:
            each = each.partition(".")[0]
        info = run.ask(("imported", importer, each[level:], level, None))
        found = join(found, variables.read(run, info, each, given.site, None))
    return found


def _is_instance(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 2:
        return None
    value, wanted = given.positional
    listed = (
        iteration.listed_items(run, wanted)
        if any(r.kind in CONTAINERS for r in wanted.refs)
        else None
    )
    kinds = [ref for each in listed or [wanted] for ref in each.refs]
    answers = set()
    for ref in value.refs:
        found = [_is_of_class(run, ref, kind) for kind in kinds]
        answers.add(True if True in found else False if set(found) == {False} else None)
    is_choice = listed is None and len(kinds) > 1
    if (
        len(answers) == 1
        and None not in answers
        and not is_choice
        and not value.bits & run.atoms.ports
    ):
        return constant(answers.pop())
    return truth.as_boolean(run, mix(value, wanted))


def _is_of_class(run: Run, obj: Obj, kind: Obj) -> bool | None:
    built_in = getattr(builtins, str(kind.what), None) if kind.kind == OUTSIDE else None
    is_plain = obj.kind == CONSTANT or obj.what in ("list", "dict") or obj.kind == TEXT
    if kind.kind == CLASS:
        if obj.kind == INSTANCE:
            facts = run.cls(obj.what).facts
            if kind.what in facts.order:
                return True
            is_open = "?" in facts.outside_bases or run.ask(("is_structural", kind.what))
            return None if is_open or obj.key[2] == "hinted" else False
        return False if is_plain and not run.ask(("is_structural", kind.what)) else None
    if not isinstance(built_in, type):
        return None
    if obj.kind == CONSTANT:
        return isinstance(obj.what, built_in)
    if obj.kind == INSTANCE and not run.cls(obj.what).facts.outside_bases:
        return built_in is object
    return True if obj.kind in CONTAINERS and obj.what == kind.what == "dict" else None


def _type(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 1:
        return None
    value = given.positional[0]
    found = NOTHING
    for ref in value.refs:
        instances = [view.what for view in views.known(ref) if view.kind == INSTANCE]
        for cls in instances:
            found = join(found, members.class_of(run, with_refs(value, (ref,)), cls))
        if not instances:
            found = join(found, heap.opaque(run, NOTHING, given.site))
    return mix(derived(NOTHING, found.refs), run.controlling(value))


def _super(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 2:
        return None
    named, receiver = given.positional
    owner = run.frame.function.owner
    own = tuple([ref for ref in named.refs if ref.kind == CLASS])
    if not own and owner is None:
        return None
    after = Value(0, own) if own else shared.value_for(run, frozen.class_reference(str(owner)))
    return heap.new(run, SPECIAL, "super", given.site, {RECEIVER: receiver, OWN_CLASS: after})


def _new_object(run: Run, given: Arguments) -> Value | None:
    cls = given.get(0) or NOTHING
    known = [view.what for ref in cls.refs for view in views.known(ref) if view.kind == CLASS]
    return classes.blank(run, cls, known[0], given.site) if known else None


def _namespace(run: Run, given: Arguments) -> Value | None:
    """`vars(x)`, `locals()` and `globals()`."""
    holder = given.get(0)
    if holder is not None:
        return heap.new(run, SPECIAL, "attributes", given.site, {RECEIVER: holder})
    if run.frame.function.unit.role == "module":
        return _globals(run, given)
    names = [name for name in (*run.state.variables, *run.frame.cells) if "$" not in name]
    values = [variables.load(run, (0, name, given.site)) for name in names]
    return mappings.build(run, list(zip(map(constant, names), values, strict=True)), given.site)


def _globals(run: Run, given: Arguments) -> Value:
    module = shared.value_for(run, frozen.module_reference(run.frame.function.module))
    return heap.new(run, SPECIAL, "attributes", given.site, {RECEIVER: module})


def entries_of_namespace(run: Run, view: Value, site: int) -> list[mappings.Entry]:
    holder = heap.load(run, view, RECEIVER)
    single = heap.only(holder)
    if (
        single is None
        or single.kind not in (INSTANCE, OUTSIDE)
        or ANY_ATTRIBUTE in heap.fields(run, single)
    ):
        return [(derived(holder), attributes.all_attributes(run, holder, site), False)]
    return [
        (constant(field), mix(present(held), holder), NOT_THERE not in held.refs)
        for field, held in heap.fields(run, single).items()
        if type(field) is str and field[:1] != "["
    ]


def _wrapper(role: str, run: Run, given: Arguments) -> Value | None:
    function = given.get(0, "fget" if role == "property" else "func")
    if function is None:
        return None
    record = {CALLEE: function}
    if role == "property":
        record[members.SETTER] = given.get(1, "fset") or NOTHING
    return heap.new(run, SPECIAL, role, given.site, record)


def _with_arguments(role: str, run: Run, given: Arguments) -> Value | None:
    """`partial`, and the getters of `operator`, whose first argument is a key or a name."""
    if not given.positional:
        return None
    rest = given.on(None, given.positional[role != "itemgetter" and role != "attrgetter" :])
    pairs: list[tuple[Value | None, Value]] = [(constant(k), v) for k, v in given.keywords.items()]
    pairs += [(None, each) for each in filter(None, [given.more_keywords])]
    record = {
        CALLEE: given.positional[0],
        _ARGUMENTS: sequences.of_arguments(run, rest),
        _KEYWORDS: mappings.build(run, pairs, given.site),
    }
    return heap.new(run, SPECIAL, role, given.site, record)


def _stored_arguments(run: Run, callee: Value, given: Arguments) -> Arguments:
    site = given.site
    parts = [iteration.elements(run, heap.load(run, callee, _ARGUMENTS), site)]
    combined = Arguments(site, [], star=given.star)
    if parts[0].listed is not None:
        combined.positional = [*parts[0].listed, *given.positional]
    else:
        parts.append(iteration.elements(run, sequences.of_arguments(run, given), site))
        combined.star = iteration.concatenation(run, "tuple", parts, site)
    mappings.spread(run, combined, heap.load(run, callee, _KEYWORDS))
    combined.keywords.update(given.keywords)
    if given.more_keywords is not None:
        mappings.spread(run, combined, given.more_keywords)
    return combined


def call_special(run: Run, callee: Value, role: str, given: Arguments) -> Value:
    site = given.site
    if role == records.NAMED_TUPLE:
        return records.make_named_tuple(run, callee, given)
    function, subject = heap.load(run, callee, CALLEE), given.get(0)
    if role == "registration" and subject is not None:
        for dispatcher in heap.objects(heap.load(run, callee, RECEIVER)):
            heap.add(run, dispatcher, CALLEE, subject)
        return subject
    if role == "partial":
        return calls.call(run, function, _stored_arguments(run, callee, given))
    if role == "partial method" and subject is not None:
        rest = _stored_arguments(run, callee, given.on(None, given.positional[1:]))
        return calls.call(run, function, rest.on(subject))
    if role in ("static", "dispatch"):
        return calls.call(run, function, given)
    if subject is None or role not in ("itemgetter", "attrgetter", "methodcaller"):
        return outside.call_unknown(run, callee, given)
    stored = _stored_arguments(run, callee, Arguments(site, []))
    if role == "methodcaller":
        return calls.call(run, present(attribute_by_name(run, subject, function, site)), stored)
    parts = []
    for key in stored.positional or [unknown()]:
        if role == "itemgetter":
            parts.append(items.load_item(run, subject, key, site))
            continue
        part, dotted = subject, constant_of(key)
        for name in map(constant, dotted.split(".")) if isinstance(dotted, str) else [key]:
            part = present(attribute_by_name(run, part, name, site))
        parts.append(part)
    return parts[0] if len(parts) == 1 else iteration.sequence(run, "tuple", parts, site)


def method_of_special(run: Run, receiver: Value, obj: Obj, name: str, given: Arguments) -> Value:
    site = given.site
    first = given.get(0)
    if obj.what == "dispatch" and name == "register":
        registration = heap.new(run, SPECIAL, "registration", site, {RECEIVER: receiver})
        function = outside.callables(run, given.get(1) or first or NOTHING)
        if not function.refs:
            return registration
        return call_special(run, registration, "registration", Arguments(site, [function]))
    if obj.what == records.NAMED_TUPLE and name == "_make" and first is not None:
        listed = iteration.listed_items(run, first)
        unpacked = Arguments(site, listed or [], star=first if listed is None else None)
        return records.make_named_tuple(run, receiver, unpacked)
    if obj.what == "property" and name == "setter" and first is not None:
        heap.store(run, receiver, members.SETTER, first, site)
        return receiver
    if obj.what == "attributes" and name == "update":
        source = mappings.make(run, given, "dict")
        for key, value, _ in mappings.entries(run, source, site)[0]:
            set_by_name(run, heap.load(run, receiver, RECEIVER), key, value, site, True)
        return NONE
    return outside.call_named(run, f"?.{name}", given.on(receiver))


FUNCTIONS: dict[str, Function] = {
    "getattr": _get_attribute,
    "object.__getattribute__": _get_attribute,
    "hasattr": _has_attribute,
    "setattr": partial(_set_attribute, False),
    "object.__setattr__": partial(_set_attribute, True),
    "?.__setattr__": partial(_set_attribute, True),
    "delattr": _delete_attribute,
    "importlib.import_module": import_module,
    "__import__": partial(import_module, is_top=True),
    "isinstance": _is_instance,
    "type": _type,
    "super": _super,
    "object.__new__": _new_object,
    "vars": _namespace,
    "locals": _namespace,
    "globals": _globals,
    "id": lambda run, given: derived(run.controlling(given.get(0) or NOTHING)),
    "property": partial(_wrapper, "property"),
    "functools.cached_property": partial(_wrapper, "property"),
    "staticmethod": partial(_wrapper, "static"),
    "classmethod": partial(_wrapper, "classmethod"),
    "functools.singledispatch": partial(_wrapper, "dispatch"),
    "functools.partial": partial(_with_arguments, "partial"),
    "functools.partialmethod": partial(_with_arguments, "partial method"),
    "operator.itemgetter": partial(_with_arguments, "itemgetter"),
    "operator.attrgetter": partial(_with_arguments, "attrgetter"),
    "operator.methodcaller": partial(_with_arguments, "methodcaller"),
}
