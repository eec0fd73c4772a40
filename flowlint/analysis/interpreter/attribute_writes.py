"""Writing and deleting attributes."""

from __future__ import annotations

from functools import partial

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    CLASS,
    INPUT,
    INSTANCE,
    MISSING,
    MODULE,
    NOTHING,
    OUTSIDE,
    PLACE,
    Obj,
    Value,
    constant,
    with_refs,
)
from flowlint.analysis.interpreter import (
    attributes,
    calls,
    heap,
    members,
    merging,
    owners,
    ports,
    shared,
    special_methods,
    stashes,
    variables,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run


def store_attribute(run: Run, base: Value, name: str, value: Value, site: int) -> None:
    for matches in attributes.tagged_matches(run, base, name):
        ports.write_named(run, value, matches, (), name, site)
    if run.may_guess_owners:
        owners.write(run, base, name, value, site)
    plain = []
    options = []
    for ref in base.refs:
        action = _special_store(run, base, ref, name, value, site)
        if action is None:
            plain.append(ref)
        else:
            options.append(action)

    def plainly() -> Value:
        stored = value
        for view in [view for ref in plain for view in views.known(ref) if view.kind == INSTANCE]:
            stored = ports.as_shown(run, view.what, name, stored, site)
        for owner in [ref.what for ref in plain if ref.kind == OUTSIDE and stored.bits]:
            for found in run.world.outside.match(f"{owner}.{name}").name:
                stored = ports.without_own_label(run, stored, found.port)
        heap.store(run, with_refs(base, tuple(plain)), name, stored, site)
        return NOTHING

    if not options:
        plainly()
    else:
        merging.alternatives(run, base, [*options, plainly] if plain else options)


def _special_store(
    run: Run, base: Value, obj: Obj, name: str, value: Value, site: int
) -> partial[Value] | None:
    """Checks the ports, and gives the call that does the store if it is not a plain one."""
    if obj.kind == MODULE:
        return partial(_store_in_module, run, obj.what, name, value, site)
    if obj.kind <= PLACE:
        return None
    info = run.attribute(name)
    known = views.known(obj)
    if obj.home == INPUT and info.depends_on_class:
        known = views.of(run, obj)
        if (info.facts.is_computed or info.is_selected) and all(v.guessed for v in known):
            views.leave_open(run, obj, name, known[0].what if known else None)
    if info.matches.name and not any(view.kind in (INSTANCE, CLASS, OUTSIDE) for view in known):
        ports.write_named(run, value, info.matches, (), name, site)
    if obj.kind <= OUTSIDE:
        stashes.leave(run, obj, name, value)
    action = None
    one = with_refs(base, (obj,))
    for view in known:
        if view.kind == OUTSIDE:
            matches = run.world.outside.match(f"{view.what}.{name}")
            ports.write_named(run, value, matches, (), name, site)
        elif view.kind in (INSTANCE, CLASS):
            member = run.member(view.what, name)
            if member.matches.name or member.facts.marked:
                ports.write_named(run, value, member.matches, member.facts.marked, name, site)
            if view.kind == INSTANCE:
                action = action or members.storing_call(run, one, view.what, name, value, site)
            elif obj.home == INPUT and not run.cls(view.what).facts.is_local:
                cls = shared.object_for(run, frozen.class_reference(view.what))
                heap.add(run, cls, name, value)
    return action


def _store_in_module(run: Run, module: str, name: str, value: Value, site: int) -> Value:
    if run.ask(("is_module", module)):
        variables.store_global(run, module, name, value, site)
    return NOTHING


def delete_attribute(run: Run, base: Value, name: str, site: int) -> None:
    for obj in heap.objects(base):
        if obj.kind == INSTANCE and (deleter := run.member(obj.what, name).facts.deleter):
            function = shared.value_for(run, frozen.function_reference(deleter))
            calls.call(run, function, Arguments(site, [with_refs(base, (obj,))]))
    if special_methods.call(run, base, "__delattr__", [constant(name)], site) is None:
        heap.store(run, base, name, MISSING, site)
