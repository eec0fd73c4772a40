"""Reaching attributes, modules and classes by name, and the objects that wrap a function."""

from __future__ import annotations

import builtins
from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ANY_ATTRIBUTE,
    CLASS,
    CONSTANT,
    CONTAINERS,
    GAP,
    INPUT,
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
    with_refs,
)
from flowlint.analysis.interpreter import (
    attribute_writes,
    attributes,
    classes,
    doubts,
    exceptions,
    heap,
    holdings,
    items,
    iteration,
    members,
    merging,
    owners,
    shared,
    truth,
    variables,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.patterns import fits

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function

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
        for view in views.of(run, ref) if ref.home == INPUT else views.known(ref):
            if view.kind == OUTSIDE:
                names += run.world.outside.methods_that_are_targets(view.what)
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
            guessed = [each if run.precise else holdings.smeared(run, each) for each in guessed]
        found = holdings.any_of(run, [found, *guessed])
    for each in known:
        found = join(found, attributes.look_up(run, holder, each, site))
        if run.may_guess_owners:
            found = owners.read(run, holder, found, each, site)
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


def _get_from_namespace(run: Run, given: Arguments) -> Value | None:
    """As Flask's `g.get(name)`, which reads an attribute."""
    holder, name = given.receiver, given.get(0, "name")
    if holder is None or name is None:
        return None
    default = given.get(1, "default") or NONE
    found = _get_attribute(run, Arguments(given.site, [holder, name, default]))
    return join(found or NOTHING, present(items.look_up(run, holder, name, given.site)))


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
            attribute_writes.store_attribute(run, holder, each, value, site)
        return NONE

    if patterns:
        if not name.bits:  # it is one attribute, which the code knows and flowlint does not
            value = doubts.gathered(run, value)
        for obj in heap.objects(holder):
            for field in list(run.state.heap.get(obj, ())):
                if (
                    type(field) is str
                    and field[:1] != "["
                    and any(fits(p, field) for p in patterns)
                ):
                    heap.add(run, obj, field, doubts.unplaced(run, value))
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
        attribute_writes.delete_attribute(run, given.positional[0], name, given.site)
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
    if obj.kind == kind.kind == OUTSIDE and "args" in run.state.heap.get(obj, ()):  # an error
        return exceptions.is_caught(run, obj, kind)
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


FUNCTIONS: dict[str, Function] = {
    "getattr": _get_attribute,
    "object.__getattribute__": _get_attribute,
    **dict.fromkeys(("flask.g.get", "flask.g.pop"), _get_from_namespace),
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
}
