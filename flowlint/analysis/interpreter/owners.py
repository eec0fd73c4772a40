"""Guesses which of the project's classes an unknown object is of, where that makes a place.

What a library makes from a class, as in `Card.objects.get(...)` or `session.query(Card)`, is tagged
with it. An object with no tag is taken for the only class that has the attribute, if there is one.
"""

from __future__ import annotations

from flowlint.analysis.domain.values import (
    CLASS,
    INSTANCE,
    OPAQUE,
    OUTSIDE,
    PLACE,
    Obj,
    Value,
    stateless,
    union,
    with_refs,
)
from flowlint.analysis.interpreter import ports, views
from flowlint.analysis.interpreter.run import Run

TAG = "class"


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


def _classes(run: Run, base: Value, name: str) -> list[str]:
    tagged = [ref.what[1] for ref in base.refs if ref.kind == PLACE and ref.what[0] == TAG]
    if tagged:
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
    return found


def read_item(run: Run, base: Value, found: Value, key: str, site: int) -> Value:
    """The fields of a `TypedDict` are items."""
    known = [view.what for ref in base.refs for view in views.known(ref) if view.kind == INSTANCE]
    tagged = [ref.what[1] for ref in base.refs if ref.kind == PLACE and ref.what[0] == TAG]
    for cls in (*known, *tagged):
        if run.cls(cls).facts.style == "typed dict" and _is_place(run, cls, key):
            member = run.member(cls, key)
            found = ports.read_named(run, found, member.matches, member.facts.marked, key, site)
    return found


def write(run: Run, base: Value, name: str, value: Value, site: int) -> None:
    for cls in _classes(run, base, name):
        member = run.member(cls, name)
        ports.write_named(run, value, member.matches, member.facts.marked, name, site)
