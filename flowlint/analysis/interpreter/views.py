"""What an input is thought to be, and the places where a caller may know better."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ANY,
    CAPTURED,
    CLASS,
    CONTAINERS,
    DEEP,
    EACH,
    FUNCTION,
    INPUT,
    INSTANCE,
    OPAQUE,
    OUTSIDE,
    SOME_ITEM,
    VALUE,
    Field,
    Obj,
    View,
)
from flowlint.analysis.interpreter import closures
from flowlint.analysis.interpreter.run import Run

_UNINFORMATIVE = ("typing.", "collections.abc.", "typing_extensions.")
_BUILT_IN = {"object", "str", "bytes", "int", "float", "bool", "list", "dict", "set", "tuple"}


def known(obj: Obj) -> tuple[View, ...]:
    """The views that take no work to find."""
    if obj.home == INPUT:
        return tuple([view for view in obj.views if view.kind != OPAQUE]) if obj.views else ()
    return (View(obj.kind, obj.what),) if obj.kind > OPAQUE else ()


def of(run: Run, obj: Obj) -> tuple[View, ...]:
    """All the views of an input. A view of kind OPAQUE, or none at all, means unknown."""
    if obj.views is None:
        obj.views = ()
        if obj.parent is not None and obj.key[-1] != DEEP:
            parent, field = obj.parent
            found = [view for each in of(run, parent) for view in _of_part(run, each, field)]
            obj.views = tuple(dict.fromkeys(found))[: bounds.OVERRIDES]
    return obj.views


def from_hint(hint: tuple[tuple[str, frozen.Reference], ...]) -> tuple[View, ...]:
    found = []
    for role, (kind, what, *_) in hint:
        is_vague = kind == OUTSIDE and (what.startswith(_UNINFORMATIVE) or what[:-2] in _BUILT_IN)
        if role not in ("meta", "pattern", "validator") and not is_vague:
            view = View(kind, what, kind == OUTSIDE, None, True)
            found.append(view if role == "is" else View(OPAQUE, view))
    return tuple(found)


def _of_part(run: Run, parent: View, field: Field) -> list[View]:
    is_attribute = type(field) is str and field[:1] != "["
    if parent.kind == OPAQUE and parent.what is not None:  # a container of hinted elements
        return [] if is_attribute else [parent.what]
    if parent.kind == FUNCTION and type(field) is str and field.startswith(CAPTURED):
        cell = closures.cell_of(run, parent.what, field[len(CAPTURED) : -1])
        return [View(OPAQUE, None, True, cell)] if cell else []
    found = []
    if is_attribute and parent.kind == OUTSIDE:
        if parent.what.count(".") < bounds.OUTSIDE_NAME_PARTS:
            found.append(View(OUTSIDE, f"{parent.what}.{field}", guessed=parent.guessed))
    elif is_attribute and parent.kind in (INSTANCE, CLASS):
        member = run.member(parent.what, field)
        found += from_hint(member.facts.hint)
        for model in member.matches.name_models:
            if model.instance_of:
                found.append(View(OUTSIDE, model.instance_of + "()", guessed=True))
        if found:
            return found
        for storer in member.facts.storers:
            found += _stored(run, ("field", storer, field), VALUE)
        if not member.facts.storers and member.facts.owner is None:
            bases = run.cls(parent.what).facts.outside_bases
            found += [
                View(OUTSIDE, f"{base}.{field}", guessed=True) for base in bases if base != "?"
            ]
    elif parent.like is not None:
        found += _stored(run, parent.like, ANY if field in (EACH, SOME_ITEM) else field)
    return found


def of_stored(run: Run, key: frozen.Key, field: Field) -> tuple[View, ...] | None:
    """For an input that is most likely one of the project's objects which that field holds."""
    found = [view for view in _stored(run, key, field) if view.kind == INSTANCE]
    return (*found, View(OPAQUE, None)) if found else None


def _stored(run: Run, key: frozen.Key, field: Field) -> list[View]:
    return [
        View(OPAQUE, None, True, like)
        if kind in CONTAINERS
        else View(kind, what, kind != INSTANCE, like, True)
        for kind, what, like in run.oracle(("shapes", key, field))
    ]


def leave_open(run: Run, obj: Obj, use: str, assumed: Any = None) -> None:
    """Notes that a caller who knows this input can get a better summary."""
    if obj.home == INPUT and obj.key not in run.bindings and obj.key[-1] != DEEP:
        run.open[obj.key, use, assumed] = None


def with_overrides(run: Run, obj: Obj, view: View, name: str, is_labelled: bool) -> list[str]:
    """The classes on which a member of an instance or class is to be looked up."""
    if view.exact:
        return [view.what]
    overriders = run.ask(("overriders", view.what, name))
    if len(overriders) > bounds.OVERRIDES and not is_labelled:
        leave_open(run, obj, name)
        return [view.what]
    if overriders and len(obj.key) == 1:
        run.overridden.add(name)
    return [view.what, *overriders]
