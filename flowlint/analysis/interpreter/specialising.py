"""Chooses the summary for a call.

A summary lists its *open* paths: inputs that it called, or whose methods it used, without knowing
what they are. Where the caller knows, it asks for a summary that is bound to that knowledge.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import SUMMARY, Reference, Summary
from flowlint.analysis.domain.values import (
    BOUND,
    CLASS,
    CONSTANT,
    FUNCTION,
    INPUT,
    INSTANCE,
    MODULE,
    NOTHING,
    NOWHERE,
    OPAQUE,
    OUTSIDE,
    PLACE,
    SHARED,
    SPECIAL,
    Obj,
    Path,
    Value,
    View,
    mix,
)
from flowlint.analysis.interpreter import attributes, calls, demand, dispatchers, holdings, views
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.applying import Application

_FIXED = ("module", "class", "function", "outside")
_AS_TEXT = (frozen.AS_NAME, frozen.AS_KEY, frozen.AS_SLOT)
_CALLABLE = (FUNCTION, CLASS, BOUND, SPECIAL, INSTANCE)


def summary_for(
    run: Run, application: Application, needs: tuple[Path, ...]
) -> tuple[Summary, Value]:
    """The summary, and labels to add to its result where a bound cut the search short."""
    unit = application.function.id
    summary = Summary._make(run.oracle(("summary", (unit, (), SUMMARY), needs)))
    for path, use, _ in summary.open if needs and run.atoms.any else ():
        if dispatchers.is_dispatch(run, path, use, application.at(path)):
            others = [value for name, value in application.given.items() if name != path[0]]
            dispatchers.note(run, application.at(path[:1]), others)
    bindings: dict[Path, tuple[Reference, ...]] = {}
    guessed = NOTHING
    for rounds_left in range(bounds.SPECIALISING_ROUNDS, -1, -1):
        known = {}
        for path, use, assumed in summary.open:
            actual = application.at(path)
            for ref in actual.refs:
                if needs or summary.touches_ports:
                    demand.require(run, ref)
                if ref.home == INPUT and (not ref.views or all(v.guessed for v in ref.views)):
                    views.leave_open(run, ref, use, assumed)
                if path not in bindings and _says_more(run, ref, use, assumed):
                    known[path] = (actual, use)
        if summary.is_costly or (
            run.is_sparing and (run.is_costly or (run.foreign_cost and not run.atoms.ports))
        ):
            uses = (frozen.CALLED,) if summary.is_costly else (frozen.CALLED, frozen.AS_SLOT)
            known = {path: each for path, each in known.items() if each[1] in uses}
        if not known:
            break
        bindings.update({path: _shapes(run, actual) for path, (actual, _) in known.items()})
        context = (unit, tuple(sorted(bindings.items(), key=repr)), SUMMARY)
        better = run.oracle(("summary", context, needs)) if rounds_left else None
        if better is None:
            guessed = _call_instead(run, application, list(known.values()), summary.is_costly)
            break
        summary = Summary._make(better)
    if summary.open and run.open and not run.offers_labels and run.atoms.ports:
        run.offers_labels = calls.has_port_labels(run, application.given.values())
    run.offers_labels |= summary.offers_labels and bool(run.open)
    return summary, guessed


def _views(run: Run, obj: Obj) -> tuple[View, ...]:
    return views.of(run, obj) if obj.home == INPUT else (View(obj.kind, obj.what),)


def _says_more(run: Run, obj: Obj, use: str, assumed: Any) -> bool:
    if obj.kind == PLACE:
        return bool(obj.what[0] != "port")
    if obj.kind < PLACE:
        if obj.kind != CONSTANT or not isinstance(obj.what, str):
            return False
        return use in (frozen.AS_NAME, frozen.AS_SLOT) or (
            use == frozen.AS_KEY and run.rules.may_select_key([obj.what])
        )
    return any(_view_says_more(run, view, use, assumed) for view in _views(run, obj))


def _view_says_more(run: Run, view: View, use: str, assumed: Any) -> bool:
    kind, what = view.kind, view.what
    if kind == OPAQUE or what == assumed is not None or use in _AS_TEXT:
        return False
    outside = run.world.outside
    if use == frozen.SUBSCRIPTED:
        if kind == INSTANCE:
            return bool(run.cls(what).matches.item)
        return kind == OUTSIDE and bool(outside.item_places(what))
    if use == frozen.CALLED:
        return kind in _CALLABLE or (kind == OUTSIDE and outside.is_described(what))
    if use == frozen.REFLECTED:
        return kind in (INSTANCE, CLASS, MODULE, OUTSIDE)
    if kind == OUTSIDE:
        return outside.is_described(f"{what}.{use}")
    if kind in (INSTANCE, CLASS):
        member = run.member(what, use)
        facts = member.facts
        if (
            assumed is not None
            and run.ask(("is_class", assumed))
            and facts.owner == run.member(assumed, use).facts.owner
            and member.matches.is_empty
        ):
            return False
        return facts.owner is not None or bool(facts.marked) or not member.matches.is_empty
    return kind == MODULE


def _shapes(run: Run, value: Value) -> tuple[Reference, ...]:
    shapes: dict[Reference, None] = {}
    for obj in value.refs:
        if obj.kind == PLACE or (obj.kind == CONSTANT and isinstance(obj.what, str)):
            shapes[obj.kind, obj.what, NOWHERE, obj.key, False] = None
        elif obj.home == SHARED and obj.key[0] in _FIXED:
            shapes[obj.kind, obj.what, SHARED, obj.key, False] = None
        elif obj.kind != CONSTANT or obj.what is not None:
            for view in _views(run, obj) or [View(OPAQUE, None)]:
                is_known = view.kind in _CALLABLE or view.kind == OUTSIDE
                shape = (view.kind, view.what, INPUT, None, view.exact)
                shapes[shape if is_known else frozen.ANY_SHAPE] = None
    if all(shape[0] == PLACE for shape in shapes):
        shapes[frozen.ANY_SHAPE] = None
    return tuple(sorted(shapes, key=repr))


def _call_instead(
    run: Run, application: Application, known: list[tuple[Value, str]], is_costly: bool
) -> Value:
    """Past the bound, what the callee would call is called here, with all that it was given."""
    site = application.site
    labels = holdings.deep_all(run, list(application.given.values()))
    guessed = NOTHING
    if run.nesting > 1 or not demand.is_followed(run, labels):
        return guessed
    if not labels.bits & run.atoms.ports or is_costly:
        known = [(actual, use) for actual, use in known if use == frozen.CALLED and not is_costly]
    for actual, use in known:
        if use[0] == "[":
            continue
        if use != frozen.CALLED:
            actual = attributes.load_attribute(run, actual, use, site)
        guessed = mix(guessed, actual)
        if any(ref.kind in (FUNCTION, BOUND, SPECIAL, OUTSIDE) for ref in actual.refs):
            guessed = mix(
                guessed, holdings.deep(run, calls.call_with_anything(run, actual, labels, site))
            )
    return guessed
