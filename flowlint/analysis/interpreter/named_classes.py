"""The classes that a model's `self.name` stands for, as a view's `form_class` names its form's."""

from __future__ import annotations

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    CLASS,
    INPUT,
    INSTANCE,
    NOTHING,
    OPAQUE,
    Value,
    View,
    join,
    present,
)
from flowlint.analysis.interpreter import calls, members, shared, views
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run

PREFIX = "self."


def _held_by(run: Run, owner: str, attribute: str) -> Value:
    """Nothing if a subclass, an instance or a method such as `get_form_class` may name another."""
    getter, facts = "get_" + attribute, run.member(owner, attribute).facts
    if not facts.owner or facts.storers or run.member(owner, getter).facts.owner:
        return NOTHING
    if any(run.ask(("overriders", owner, name)) for name in (attribute, getter)):
        return NOTHING
    holder = shared.value_for(run, frozen.class_reference(owner))
    named = present(members.unbound(run, holder, owner, attribute))
    return named if all(each.kind == CLASS for each in named.refs) else NOTHING


def give_to_parameter(run: Run, value: Value, owner: str, attribute: str) -> None:
    named = _held_by(run, owner, attribute).refs
    for ref in value.refs if named else ():
        if ref.home == INPUT and not ref.views:
            ref.views = tuple([View(INSTANCE, each.what, guessed=True) for each in named])


def made_by(run: Run, method: str, attribute: str, given: Arguments) -> Value | None:
    """What a library's method makes of that class. None where the class is not certain."""
    if any(ref.kind == CLASS for value in given.values() for ref in value.refs):
        return None
    if "@=" + attribute in run.root.function.unit.words:  # as in `@action(serializer_class=...)`
        return None
    named = NOTHING
    for ref in (given.receiver or NOTHING).refs:
        for view in views.known(ref) or [View(OPAQUE, None)]:
            held = _held_by(run, view.what, attribute) if view.kind == INSTANCE else NOTHING
            if not held.refs:
                return None
            named = join(named, held)
    # The policy may not know the places of a class that comes from yet another library.
    bases = [base for each in named.refs for base in run.cls(each.what).facts.outside_bases]
    if {base.partition(".")[0] for base in bases} != {method.partition(".")[0]}:
        return None
    return calls.call(run, named, given.on(None))
