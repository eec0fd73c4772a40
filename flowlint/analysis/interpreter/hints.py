"""Uses a type hint where the class of a value is not known otherwise."""

from __future__ import annotations

from flowlint.analysis.domain.values import (
    FRESH,
    INPUT,
    INSTANCE,
    OPAQUE,
    OUTSIDE,
    Obj,
    Value,
    View,
    union,
    with_refs,
)
from flowlint.analysis.interpreter import heap, views
from flowlint.analysis.interpreter.run import Record, Run
from flowlint.source import ir


def _is_vague(run: Run, view: View) -> bool:
    """As for `request.state.database`, whose name says nothing of its class."""
    outside = run.world.outside
    return view.kind == OUTSIDE and view.guessed and outside.is_part_of_a_shared_object(view.what)


def _is_unknown(run: Run, obj: Obj) -> bool:
    if obj.home == INPUT:
        return all(_is_vague(run, view) for view in obj.views or ())
    return obj.home == FRESH and obj.kind in (OPAQUE, OUTSIDE) and obj not in run.state.heap


def hinted(run: Run, value: Value, module: str, hint: ir.Hint, site: int) -> Value:
    if not any(_is_unknown(run, ref) for ref in value.refs):
        return value
    found = views.from_hint(run.ask(("hint", module, hint)))
    typed = [view for view in found if view.kind in (INSTANCE, OUTSIDE)]
    refs: tuple[Obj, ...] = ()
    for ref in value.refs:
        made = [ref]
        if ref.home == INPUT and found and all(_is_vague(run, v) for v in views.of(run, ref)):
            ref.views = found
        elif ref.home == FRESH and typed and _is_unknown(run, ref):
            made = [] if ref.kind == OPAQUE else made
            for kind, what, *_ in typed:
                record: Record | None = {} if kind == INSTANCE else None
                made.append(heap.allocate(run, kind, what, site, record, "hinted"))
        refs = union(refs, tuple(made))
    return with_refs(value, refs)


def given_to(run: Run, value: Value, module: str, parameter: ir.Parameter) -> Value:
    """An argument of unknown class may be the library's object that its parameter is typed as."""
    if not parameter.hint or not any(
        ref.kind == OPAQUE and _is_unknown(run, ref) for ref in value.refs
    ):
        return value
    found = views.from_hint(run.ask(("hint", module, parameter.hint)))
    if not found or any(view.kind != OUTSIDE for view in found):
        return value
    typed = hinted(run, value, module, parameter.hint, parameter.site)
    return with_refs(value, union(value.refs, typed.refs))
