"""What classes hold, and how it is bound to an instance: methods, properties and descriptors."""

from __future__ import annotations

from functools import partial

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    BASES,
    BOUND,
    CALLEE,
    CLASS,
    FRESH,
    FUNCTION,
    INPUT,
    INSTANCE,
    MISSING,
    NONE,
    NOT_THERE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    OWN_CLASS,
    RECEIVER,
    SHARED,
    SPECIAL,
    Obj,
    Value,
    View,
    constant,
    derived,
    join,
    mix,
    present,
    uncertain,
    with_refs,
)
from flowlint.analysis.interpreter import (
    calls,
    heap,
    owners,
    ports,
    shared,
    special_methods,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.project.modules import short_name

SETTER = "[setter]"
_BASE_DEPTH = 6  # of classes that are made at run time


def class_of(run: Run, holder: Value, cls: str) -> Value:
    """The class of an instance; or a class itself."""
    if any(ref.kind == CLASS for ref in holder.refs) or _is_input_class(holder):
        return holder
    if run.cls(cls).facts.is_local:
        made = [ref for ref in heap.load(run, holder, OWN_CLASS).refs if ref.kind == CLASS]
        inputs = tuple([ref for ref in holder.refs if ref.home == INPUT])
        if inputs:
            own = heap.load(run, with_refs(holder, inputs), OWN_CLASS)
            for ref in own.refs:
                if ref.home == INPUT and not ref.views:
                    ref.views = (View(CLASS, cls),)
            return own
        if made:
            return Value(0, tuple(made))
    return shared.value_for(run, frozen.class_reference(cls))


def _is_input_class(value: Value) -> bool:
    return any(view.kind == CLASS for ref in value.refs for view in ref.views or ())


def unbound(
    run: Run, holder: Value, cls: str, name: str, after: str | None = None, depth: int = _BASE_DEPTH
) -> Value:
    """The member as it is in the class. `holder` is the instance or class that it is read from."""
    facts = run.member(cls, name, after).facts
    info = run.cls(cls).facts
    is_local = facts.owner is not None and run.cls(facts.owner).facts.is_local
    if facts.unit is not None and not is_local and not facts.is_changed:
        return _definition(run, facts.kind, facts.unit)
    found = NOTHING
    if info.is_local:
        own = class_of(run, holder, cls)
        if any(ref.home == INPUT for ref in own.refs):
            return _of_local_input(run, own, facts.kind, facts.unit, name, facts.owner)
        found = _in_class_objects(run, own, name, after, depth)
        if found.refs:
            return found
    order = info.order[info.order.index(after) + 1 :] if after in info.order else info.order
    for each in order if facts.is_changed or facts.owner or "?" in info.outside_bases else ():
        if each != facts.owner and not facts.is_changed and facts.owner is not None:
            continue
        obj = shared.object_for(run, frozen.class_reference(each))
        held = heap.read(run, obj, name)
        is_written = name in run.state.heap.get(obj, ()) and NOT_THERE not in held.refs
        found = join(
            found, present(held) if is_written or not facts.is_changed else uncertain(present(held))
        )
        if is_written or each == facts.owner:
            if facts.unit is not None and not is_written:
                found = join(found, _definition(run, facts.kind, facts.unit))
            return found if found.refs else MISSING
    if "?" in info.outside_bases:
        own = shared.value_for(run, frozen.class_reference(cls))
        found = join(found, _in_class_objects(run, own, name, cls, depth))
    return join(found, MISSING)


def _definition(run: Run, kind: str, identifier: str) -> Value:
    reference = frozen.class_reference if kind == "class" else frozen.function_reference
    return shared.value_for(run, reference(identifier))


def _of_local_input(
    run: Run, own: Value, kind: str, unit: str | None, name: str, owner: str | None
) -> Value:
    """The caller's class object holds the closure, whose code is known all the same."""
    if owner is None:
        return MISSING
    found = heap.load(run, own, name)
    for ref in found.refs:
        if ref.home == INPUT and unit is not None and not ref.views:
            ref.views = (View(CLASS if kind == "class" else FUNCTION, unit),)
    return found


def _in_class_objects(run: Run, classes: Value, name: str, after: str | None, depth: int) -> Value:
    """Looks through classes that were made at run time, and the bases that they were given."""
    found = NOTHING
    for obj in classes.refs:
        if obj.kind != CLASS or not depth:
            continue
        is_skipped = after is not None and after in run.cls(obj.what).facts.order
        held = MISSING if is_skipped else heap.read(run, obj, name)
        if obj.home == SHARED and obj.key[0] == "class" and not is_skipped:
            held = unbound(run, Value(0, (obj,)), obj.what, name, None, depth - 1)
        found = join(found, present(held))
        if NOT_THERE in held.refs:
            bases = present(heap.read(run, obj, BASES))
            wanted = run.member(obj.what, name, after).facts.owner
            for base in bases.refs:
                if base.kind == CLASS and (not wanted or wanted in run.cls(base.what).facts.order):
                    inherited = _in_class_objects(run, Value(0, (base,)), name, after, depth - 1)
                    found = join(found, inherited)
    return found


def _is_function(obj: Obj) -> bool:
    return obj.kind == FUNCTION or any(view.kind == FUNCTION for view in obj.views or ())


def bound(run: Run, base: Value, cls: str, name: str, site: int, after: str | None = None) -> Value:
    """The member as an instance sees it. It holds NOT_THERE if it may be missing."""
    kind = run.member(cls, name, after).facts.kind
    member = unbound(run, base, cls, name, after)
    if kind == "property":
        return calls.call(run, present(member), Arguments(site, [base]))
    return _bind(run, member, kind, base, class_of(run, base, cls), site)


def from_getter(run: Run, base: Value, cls: str, name: str, site: int) -> Value:
    """What a library's property gets from a method that the project has overridden."""
    member, found = run.member(cls, name), NOTHING
    for model in () if member.facts.owner else member.matches.name_models:
        if model.getter and run.member(cls, model.getter).facts.owner:
            getter = present(bound(run, base, cls, model.getter, site))
            found = join(found, calls.call(run, getter, Arguments(site, [])))
    return found


def _bind(
    run: Run, member: Value, kind: str, instance: Value | None, cls: Value, site: int
) -> Value:
    found = NOTHING
    for ref in member.refs:
        one = with_refs(member, (ref,))
        role = ref.what if ref.kind == SPECIAL else kind if _is_function(ref) else None
        if ref.kind == SPECIAL and role in ("property", "static", "classmethod"):
            one = heap.load(run, one, CALLEE)
        receiver = cls if role == "classmethod" else instance
        if role == "property" and instance is not None:
            one = calls.call(run, one, Arguments(site, [instance]))
        elif (
            role in ("def", "value", "alias", "import", "", "classmethod", "partial method")
            and receiver is not None
        ):
            one = heap.new(run, BOUND, None, site, {RECEIVER: receiver, CALLEE: one}, ref.what)
        elif ref.kind == INSTANCE:
            one = special_methods.call(run, one, "__get__", [instance or NONE, cls], site) or one
        found = join(found, one)
    return found if member.refs else member


def of_class(run: Run, base: Value, cls: str, name: str, site: int) -> Value:
    if name in ("__name__", "__qualname__"):
        return mix(uncertain(constant(short_name(cls))), base)
    member = run.member(cls, name)
    found = _bind(run, unbound(run, base, cls, name), member.facts.kind, None, base, site)
    for ref in base.refs:
        if ref.home == INPUT and name in run.state.heap.get(ref, ()):
            found = join(found, heap.read(run, ref, name))
    if not present(found).refs:
        bases = [each for each in run.cls(cls).facts.outside_bases if each != "?"]
        kind, what = (OUTSIDE, f"{bases[0]}.{name}") if bases else (OPAQUE, None)
        found = shared.value_for(
            run, (kind, what, SHARED, ("part", ("class", cls), name, 1), False)
        )
        found = owners.made_from(run, found, [base])
    found = mix(found, heap.labels_of_reference(base))
    if member.facts.marked or not member.matches.is_empty:
        return ports.read_named(run, found, member.matches, member.facts.marked, name, site)
    return found


def classes_behind_super(run: Run, proxy: Value, name: str) -> tuple[Value, str, list[str]]:
    """The receiver, the class to look after, and the classes whose order is followed."""
    receiver = heap.load(run, proxy, RECEIVER)
    after = heap.load(run, proxy, OWN_CLASS).refs[0].what
    known = [view.what for ref in receiver.refs for view in views.known(ref)]
    exists = [what for what in known if isinstance(what, str) and run.ask(("is_class", what))]
    below = [cls for cls in dict.fromkeys(exists) if after in run.cls(cls).facts.order]
    if not all(view.exact for ref in receiver.refs for view in views.known(ref)):
        mixed_in = run.ask(("orders_after", after, name))
        below += mixed_in if len(mixed_in) <= bounds.OVERRIDES else ()
    return receiver, after, below or [after]


def of_super(run: Run, proxy: Value, name: str, site: int) -> Value:
    receiver, after, classes = classes_behind_super(run, proxy, name)
    found = NOTHING
    for cls in classes:
        found = join(found, present(bound(run, receiver, cls, name, site, after)))
    return found if found.refs else heap.opaque(run, derived(receiver), site)


def _descriptors(run: Run, base: Value, cls: str, name: str) -> Value:
    """Those of the class's values for the member that take over a store."""
    if run.member(cls, name).facts.kind != "value":
        return NOTHING
    member = unbound(run, base, cls, name)
    found = [
        ref
        for ref in member.refs
        if (ref.kind == SPECIAL and ref.what == "property")
        or (ref.kind == INSTANCE and special_methods.defines(run, ref, "__set__"))
    ]
    return with_refs(member, tuple(found))


def is_data_descriptor(run: Run, base: Value, cls: str, name: str) -> bool:
    return bool(_descriptors(run, base, cls, name).refs)


def storing_call(
    run: Run, base: Value, cls: str, name: str, value: Value, site: int
) -> partial[Value] | None:
    """The call that a store to the attribute amounts to, if the class takes it over."""
    hook = run.member(cls, "__setattr__").facts
    if hook.owner is not None and run.frame.function.title != "__setattr__":
        method = unbound(run, base, cls, "__setattr__")
        return partial(calls.call, run, method, Arguments(site, [base, constant(name), value]))
    facts = run.member(cls, name).facts
    if facts.setter is not None:
        setter = _definition(run, "def", facts.setter)
        own = class_of(run, base, cls)
        if any(ref.home == FRESH for ref in own.refs):
            closure = _in_class_objects(run, own, f"{name}.setter", None, _BASE_DEPTH)
            setter = closure if closure.refs else setter
        return partial(calls.call, run, setter, Arguments(site, [base, value]))
    descriptors = _descriptors(run, base, cls, name)
    return partial(_set_through, run, descriptors, base, value, site) if descriptors.refs else None


def _set_through(run: Run, descriptors: Value, base: Value, value: Value, site: int) -> Value:
    def through_property(rest: Value) -> Value:
        return calls.call(run, heap.load(run, rest, SETTER), Arguments(site, [base, value]))

    result = special_methods.call(
        run, descriptors, "__set__", [base, value], site, through_property
    )
    return result or through_property(descriptors)
