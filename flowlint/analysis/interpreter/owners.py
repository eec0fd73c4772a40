"""Guesses which of the project's classes an unknown object is of, where that makes a place.

What a library makes from a class, as in `Card.objects.get(...)` or `session.query(Card)`, is tagged
with it. An object with no tag is taken for the only class that has the attribute, if there is one.
"""

from __future__ import annotations

from functools import partial

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    CLASS,
    INSTANCE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    Obj,
    Value,
    constant_of,
    join,
    mix,
    stateless,
    union,
    with_refs,
)
from flowlint.analysis.interpreter import calls, merging, ports, shared, views
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run

TAG = "class"
_NAMING_COLUMNS = ("values", "values_list")


def _is_place(run: Run, cls: str, name: str) -> bool:
    member = run.member(cls, name)
    is_selected = name in run.rules.own_attributes and bool(member.matches.name)
    return is_selected or bool(member.facts.marked)


def _has_places(run: Run, cls: str) -> bool:
    names = {*run.cls(cls).facts.fields, *run.ask(("member_names", cls)), *run.rules.own_attributes}
    return any(
        _is_place(run, cls, name)
        for name in sorted(names)
        if name in run.rules.own_attributes or run.attribute(name).facts.is_computed
    )


def made_from(run: Run, result: Value, given: list[Value]) -> Value:
    """The result of a library's call or attribute, with the tags of all that it was given."""
    if not run.may_guess_owners:
        return result
    tags: tuple[Obj, ...] = ()
    for ref in (ref for value in given for ref in value.refs):
        if ref.kind == PLACE and ref.what[0] == TAG:
            tags += (ref,)
        elif ref.kind == CLASS and _has_places(run, ref.what):
            tags += (stateless(PLACE, (TAG, ref.what)),)
    return with_refs(result, union(result.refs, tags)) if tags else result


def _tagged(value: Value) -> list[str]:
    return [ref.what[1] for ref in value.refs if ref.kind == PLACE and ref.what[0] == TAG]


def members_of_kind(run: Run, base: Value, name: str, kind: str) -> list[Value]:
    """The functions behind that method or property in the classes that the value is tagged with."""
    found = [run.member(cls, name).facts for cls in _tagged(base)]
    units = [each.unit for each in found if each.kind == kind and each.unit]
    return [shared.value_for(run, frozen.function_reference(unit)) for unit in units]


def with_columns(run: Run, result: Value, method: str, given: Arguments) -> Value:
    """A query can name the attributes that it is to give, as in `values("number")`."""
    if given.receiver is None or method not in _NAMING_COLUMNS or not _tagged(given.receiver):
        return result
    for name in map(constant_of, given.positional):
        if isinstance(name, str):
            result = mix(result, read(run, given.receiver, NOTHING, name, given.site))
    return result


def _classes(run: Run, base: Value, name: str) -> list[str]:
    if tagged := _tagged(base):
        return [cls for cls in tagged if _is_place(run, cls, name)]
    if name not in run.rules.own_attributes and not run.attribute(name).facts.is_marked:
        return []
    declarers = run.ask(("declarers", name))
    if len(declarers) != 1 or not _is_place(run, declarers[0], name):
        return []
    is_managed = bool(run.cls(declarers[0]).facts.outside_bases)
    for ref in base.refs:
        known = views.known(ref)
        is_from_a_call = any(view.kind == OUTSIDE and "()" in view.what for view in known)
        if (ref.kind == OPAQUE and not known) or (is_managed and is_from_a_call):
            return list(declarers)
    return []


def read(run: Run, base: Value, found: Value, name: str, site: int) -> Value:
    for cls in _classes(run, base, name):
        member = run.member(cls, name)
        found = ports.read_named(run, found, member.matches, member.facts.marked, name, site)
    for getter in members_of_kind(run, base, name, "property"):
        call = partial(calls.call, run, getter, Arguments(site, [], receiver=base))
        found = join(found, merging.perhaps(run, call))
    return found


def read_item(run: Run, base: Value, found: Value, key: str, site: int) -> Value:
    """The fields of a `TypedDict` are items."""
    known = [view.what for ref in base.refs for view in views.known(ref) if view.kind == INSTANCE]
    for cls in (*known, *_tagged(base)):
        if run.cls(cls).facts.style == "typed dict" and _is_place(run, cls, key):
            member = run.member(cls, key)
            found = ports.read_named(run, found, member.matches, member.facts.marked, key, site)
    return found


def write(run: Run, base: Value, name: str, value: Value, site: int) -> None:
    for cls in _classes(run, base, name):
        member = run.member(cls, name)
        ports.write_named(run, value, member.matches, member.facts.marked, name, site)
