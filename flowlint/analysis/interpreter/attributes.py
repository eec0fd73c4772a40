"""Reading attributes."""

from __future__ import annotations

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ANY_ATTRIBUTE,
    BOUND,
    CALLEE,
    CLASS,
    CONSTANT,
    CONTAINERS,
    CONTENT,
    FRESH,
    FUNCTION,
    GIVEN_TO_BASE,
    INPUT,
    INSTANCE,
    MISSING,
    MODULE,
    NOT_THERE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    RECEIVER,
    SHARED,
    SOME_ATTRIBUTE,
    SPECIAL,
    VALUE,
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
    classes,
    declared_fields,
    declassifying,
    demand,
    dispatchers,
    doubts,
    exceptions,
    heap,
    holdings,
    items,
    members,
    owners,
    ports,
    shared,
    special_methods,
    stashes,
    variables,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Record, Run
from flowlint.analysis.project.modules import short_name
from flowlint.analysis.rules.matches import Matches


def load_attribute(run: Run, base: Value, name: str, site: int) -> Value:
    found = look_up(run, base, name, site)
    if run.may_guess_owners:
        found = owners.read(run, base, found, name, site)
    if NOT_THERE in found.refs:
        exceptions.may_fail(run, "AttributeError", mix(base, run.controlling(found)), site)
        found = present(found)
    elif run.catcher.outer is not None and any(ref.kind <= OUTSIDE for ref in base.refs):
        exceptions.may_stumble(run, site)
    return found if found.refs else heap.opaque(run, found, site, name)


def look_up(run: Run, base: Value, name: str, site: int) -> Value:
    """The attribute, which holds NOT_THERE if it may be missing."""
    refs = base.refs
    if len(refs) == 1:
        found = _of_object(run, base, refs[0], name, site)
    else:
        found = NOTHING
        for ref in refs:
            if ref.kind != PLACE:
                found = join(found, _of_object(run, with_refs(base, (ref,)), ref, name, site))
        found = _through_tags(run, base, found, name, site)
    if not found.bits:
        return found
    if len(refs) != 1 or refs[0].many or refs[0].kind <= OUTSIDE or base.bits:
        return items.identified(run, found, base, name, found.checks)
    return declassifying.narrowed(run, found, run.state.shown) if run.state.shown else found


def _through_tags(run: Run, base: Value, found: Value, name: str, site: int) -> Value:
    for matches in tagged_matches(run, base, name):
        found = ports.read_named(run, found, matches, (), name, site)
    if not found.refs:
        found = mix(found, base)
    return join(found, ports.inherited_tags(base, ("port",)))


def tagged_matches(run: Run, base: Value, name: str) -> list[Matches]:
    """What applies to the attribute because a selector names the variable that holds the base."""
    tags = [ref.what[1] for ref in base.refs if ref.kind == PLACE and ref.what[0] == "name"]
    return [run.rules.match((f"{tag}.{name}",)) for tag in tags]


def _of_object(run: Run, base: Value, obj: Obj, name: str, site: int) -> Value:
    kind = obj.kind
    if obj.home == INPUT:
        return _of_input(run, base, obj, name, site)
    if kind == INSTANCE:
        return _of_instance(run, base, obj, obj.what, name, site)
    if kind == MODULE:
        info = run.ask(("module_member", obj.what, name))
        found = variables.read(run, info, name, site, obj.what)
        if run.ask(("is_left_to_module_hook", obj.what, name)):
            hook = look_up(run, base, "__getattr__", site)
            found = join(found, calls.call(run, hook, Arguments(site, [constant(name)])))
        return mix(found, base)
    if kind == CLASS:
        return members.of_class(run, base, obj.what, name, site)
    if kind == OUTSIDE:
        return _of_outside(run, base, obj, obj.what, name, site)
    if kind == OPAQUE:
        if name in run.rules.source_words:
            demand.require(run, obj)
        found = _stored(run, base, obj, name)
        return _with_ports(run, found, run.attribute(name).matches, name, site)
    if kind == SPECIAL and obj.what == "super":
        return members.of_super(run, base, name, site)
    if kind == CONSTANT and obj.what is None:
        return mix(MISSING, base)
    return _of_built_in(run, base, obj, name, site)


def _of_outside(run: Run, base: Value, obj: Obj, owner: str, name: str, site: int) -> Value:
    matches = run.world.outside.match(f"{owner}.{name}")
    found = _stored(run, base, obj, name)
    if base.bits and any(each.mark & run.rules.clearing.undoing for each in matches.through):
        found = mix(found, heap.labels_of_reference(base))  # the policy says that it shows them
    if not matches.name and run.world.outside.shared_name(owner):
        found = stashes.attribute(run, obj, name, found)
    if not matches.name and name.isupper():
        found = stashes.setting(run, owner, name, found, site)
    found = _with_ports(run, found, matches, name, site)
    return declared_fields.held_by_field(run, obj, found) if matches.name else found


def _of_built_in(run: Run, base: Value, obj: Obj, name: str, site: int) -> Value:
    if obj.kind == FUNCTION and name == "__name__":
        return constant(short_name(obj.what))
    if obj.kind == BOUND and name in ("__self__", "__func__"):
        return heap.load(run, base, RECEIVER if name == "__self__" else CALLEE)
    found = _stored(run, base, obj, name) if obj.kind > PLACE else NOTHING
    if present(found).refs:
        return present(found)
    if obj.kind == FUNCTION:
        return base if name == "__wrapped__" else heap.opaque(run, base, site, name)
    if obj.kind in CONTAINERS and name == "data":  # as on a `UserDict`
        return base
    method = heap.new(run, BOUND, name, site, {RECEIVER: base})
    if obj.kind > PLACE:
        return method
    return _with_ports(run, derived(base, method.refs), run.attribute(name).matches, name, site)


def _stored(run: Run, base: Value, obj: Obj, name: str) -> Value:
    found = heap.read(run, obj, name)
    record = run.state.heap.get(obj)
    is_written = record is not None and name in record and NOT_THERE not in found.refs
    if not is_written and (record is not None or (obj.home == SHARED and obj.key[0] != "outside")):
        loose = present(heap.read(run, obj, ANY_ATTRIBUTE))
        found = join(found, doubts.unplaced(run, loose))
    is_name_of_a_stream = name == "name" and obj.kind == OUTSIDE  # not what was written to it
    if (record is not None or obj.home == SHARED) and not is_name_of_a_stream:
        found = heap.content(run, obj, found, is_named=True)
    if base.bits == obj.bit:
        return found
    return mix(found, doubts.picked(run, heap.labels_of_reference(base)))


def _with_ports(run: Run, found: Value, matches: Matches, name: str, site: int) -> Value:
    return found if matches.is_empty else ports.read_named(run, found, matches, (), name, site)


def _of_input(run: Run, base: Value, obj: Obj, name: str, site: int) -> Value:
    info = run.attribute(name)
    if run.context[2] == frozen.ENTRY and obj.views and obj.views[0].kind == INSTANCE:
        _assume_stored_by_other_methods(run, obj, obj.views[0], name)
    found = NOTHING
    may_be_a_place = obj.parent is not None and obj.parent[1] in run.rules.open_holders
    known = views.of(run, obj) if info.depends_on_class or may_be_a_place else ()
    for view in known:
        if view.kind == OUTSIDE:
            found = join(found, _of_outside(run, base, obj, view.what, name, site))
        elif view.kind in (INSTANCE, CLASS):
            for cls in views.with_overrides(run, obj, view, name, False):
                if view.kind == INSTANCE:
                    found = join(found, _of_instance(run, base, obj, cls, name, site))
                else:
                    found = join(found, present(members.of_class(run, base, cls, name, site)))
        if view.guessed and (info.facts.is_computed or info.is_selected):
            views.leave_open(run, obj, name, view.what)
    if found.refs and all(view.kind != OPAQUE for view in known):
        return found
    if info.facts.is_changed and not known:
        found = stashes.attribute(run, obj, name, found)
    if info.facts.is_computed or info.is_selected:
        views.leave_open(run, obj, name)
    return join(found, _with_ports(run, _stored(run, base, obj, name), info.matches, name, site))


def take_in_labelled_fields(run: Run, obj: Obj, cls: str) -> None:
    """So that the methods which an entry calls on `self` are asked about them."""
    family = run.ask(("family", cls))
    for each in () if run.is_sparing and len(family) > bounds.FAMILY_WHEN_SPARING else family:
        for name in run.oracle(("labelled_fields", each)):
            _assume_stored_by_other_methods(run, obj, View(INSTANCE, cls), name)
            heap.write(run, obj, name, heap.initial(run, obj, name))


def _assume_stored_by_other_methods(run: Run, obj: Obj, view: View, name: str) -> None:
    """A method that nothing is seen to call may run after any other method of its class."""
    if obj.children is not None and name in obj.children:
        return
    found = heap.initial(run, obj, name)
    for cls in run.ask(("family", view.what)):
        cell = shared.object_for(run, frozen.cell_reference(("field", cls, name)))
        found = join(found, present(heap.initial(run, cell, VALUE)))
    assert obj.children is not None
    obj.children[name] = found


def _of_instance(run: Run, base: Value, obj: Obj, cls: str, name: str, site: int) -> Value:
    if name == "__class__":
        return members.class_of(run, base, cls)
    if name == "__dict__":
        return heap.new(run, SPECIAL, "attributes", site, {RECEIVER: base})
    member = run.member(cls, name)
    facts = member.facts
    if facts.kind == "property" or members.is_data_descriptor(run, base, cls, name):
        found = members.bound(run, base, cls, name, site)
    else:
        found = _own_or_inherited(run, base, obj, cls, name, site)
        if member.matches.name_models:
            found = join(found, members.from_getter(run, base, cls, name, site))
        if facts.is_changed and obj.home == SHARED and dispatchers.may_be_set_later(run, found):
            run.wanted["=" + name] = None
    if facts.hint and base.bits & run.atoms.ports:
        found = declared_fields.attribute(run, found, obj, name, facts.hint)
    if facts.marked or not member.matches.is_empty:
        found = ports.read_named(run, found, member.matches, facts.marked, name, site, facts.hint)
    if member.matches.name:
        declared_fields.note_values(run, found, cls, name)
    return found


def _own_or_inherited(run: Run, base: Value, obj: Obj, cls: str, name: str, site: int) -> Value:
    facts = run.member(cls, name).facts
    found = _stored(run, base, obj, name)
    if obj.home == INPUT:
        if facts.owner is None or name in run.state.heap.get(obj, ()):
            return found
        is_code = facts.kind in ("def", "static", "classmethod", "class")
        if not facts.storers and (is_code or name.isupper()):
            return members.bound(run, base, cls, name, site)
    elif NOT_THERE not in found.refs:
        return found
    inherited = members.bound(run, base, cls, name, site)
    if obj.home == INPUT:
        return join(found, uncertain(classes.without_description(run, present(inherited))))
    if CONTENT in run.state.heap.get(obj, ()):  # it may have an attribute of its own after all
        inherited = uncertain(inherited)
    if NOT_THERE in inherited.refs and not present(inherited).refs:
        is_proxy = run.is_sparing and obj.home == SHARED  # much used, and costly to look through
        given = [constant(name)]
        computed = None if is_proxy else special_methods.call(run, base, "__getattr__", given, site)
        if computed is not None:
            inherited = computed
        elif not present(found).refs:
            inherited = _left_to_a_library(run, base, obj, cls, name, site)
    # Whether the instance has the attribute is itself information.
    return join(present(found), inherited) if present(found).refs else mix(inherited, found)


def _left_to_a_library(run: Run, base: Value, obj: Obj, cls: str, name: str, site: int) -> Value:
    """An attribute that no code in the project has set."""
    member = run.member(cls, name)
    bases = [each for each in run.cls(cls).facts.outside_bases if each != "?"]
    if run.precise and _is_never_set(run, obj, cls, name):
        return MISSING
    kind, what = (OUTSIDE, f"{bases[0]}.{name}") if bases else (OPAQUE, None)
    if obj in run.exposed and member.facts.storers:
        kind, what = OPAQUE, [*run.exposed[obj]][-1]
    for model in member.matches.name_models:
        if model.instance_of:
            kind, what = OUTSIDE, model.instance_of + "()"
    for view in views.from_hint(member.facts.hint)[:1]:
        if view.kind in (OUTSIDE, INSTANCE):
            kind, what = view.kind, view.what
    if obj.home == SHARED:
        key = ("part", obj.key, name, 1)
        return shared.value_for(run, (kind, what, SHARED, key, obj.many))
    record: Record | None = {} if kind == INSTANCE else None
    found = Value(0, (heap.allocate(run, kind, what, site, record, name),))
    if name == "data" and bases and bases[0].startswith("collections.User"):
        return base
    if name not in run.cls(cls).facts.fields:
        found = mix(found, doubts.picked(run, heap.read(run, obj, GIVEN_TO_BASE)))
    if not bases and not member.facts.hint:
        found = join(found, MISSING)
    heap.write(run, obj, name, found)
    return found


def _is_never_set(run: Run, obj: Obj, cls: str, name: str) -> bool:
    """On an instance that this run has made, of a class that is wholly the project's."""
    facts, member = run.cls(cls).facts, run.member(cls, name)
    if obj.home != FRESH or obj.key[2] is not None or CONTENT in run.state.heap.get(obj, ()):
        return False
    is_declared = member.facts.storers or member.facts.hint or name in facts.fields
    is_open = facts.outside_bases or facts.metaclass or member.facts.is_changed
    return not (is_declared or is_open or name.startswith("__")) and member.matches.is_empty


def all_attributes(run: Run, base: Value, site: int) -> Value:
    """Whatever an attribute of unknown name may be."""
    found = NOTHING
    for obj in heap.objects(base):
        if obj.kind <= OUTSIDE:
            found = join(found, heap.initial(run, obj, SOME_ATTRIBUTE))
        for field, held in heap.fields(run, obj).items():
            if type(field) is str and (field[:1] != "[" or field == ANY_ATTRIBUTE):
                found = join(found, doubts.gathered(run, held))
        found = heap.content(run, obj, found)
        if obj.home == SHARED and (obj.kind == INSTANCE or run.is_sparing):
            found = heap.opaque(run, holdings.smeared(run, holdings.deep(run, found)), site)
    return mix(present(found), heap.labels_of_reference(base))
