"""Inner functions that the function around them does not call, such as the views of an app factory.

Run by itself, such a function takes the variables that it captures for what that function left in
them. That function in turn calls it, if it captures a label or is a decorator's result
or has been handed to a library.
"""

from __future__ import annotations

from flowlint.analysis.domain.frozen import Key, Record, cell_reference
from flowlint.analysis.domain.values import (
    BOUND,
    CLASS,
    FRESH,
    FUNCTION,
    INPUT,
    INSTANCE,
    NOTHING,
    OUTSIDE,
    PLACE,
    SHARED,
    VALUE,
    Obj,
    Value,
    View,
)
from flowlint.analysis.interpreter import calls, demand, freezing, heap, holdings, shared, views
from flowlint.analysis.interpreter.library import regular
from flowlint.analysis.interpreter.run import Run

_TELLING = (OUTSIDE, INSTANCE, CLASS, FUNCTION)
_PATTERN = "[pattern]"


def cell_of(run: Run, unit: str, name: str) -> Key | None:
    """Where the shapes of a variable that this function captures are published."""
    while "." in unit.rpartition(":")[2]:
        unit = unit.rpartition(".")[0]
        if not run.ask(("is_class", unit)) and name in run.function(unit).unit.cells:
            return ("local", unit, name)
    return None


def shapes_left(run: Run) -> list[tuple[Key, Record]]:
    """Of this function's variables that inner ones capture, where all that they may be is known."""
    found: list[tuple[Key, Record]] = []
    for name in run.root.function.unit.cells:
        key = ("local", run.root.unit, name)
        held = heap.load(run, run.root.cells[name], VALUE)
        each = [
            views.of(run, ref) if ref.home == INPUT else (View(ref.kind, ref.what),)
            for ref in held.refs
            if ref.kind > PLACE
        ]
        shapes = dict.fromkeys(view[:2] for known in each for view in known)
        if shapes and all(each) and all(kind in _TELLING for kind, _ in shapes):
            references = [(*shape, SHARED, ("object", key, *shape, 1), True) for shape in shapes]
            found.append((key, ((VALUE, ((), tuple(references))), *_pattern_left(run, held))))
    return found


def _pattern_left(run: Run, held: Value) -> Record:
    source = regular.source_of(run, held) if len(held.refs) == 1 else None
    if source is None or source.bits or len(source.refs) != 1:
        return ()
    return ((_PATTERN, ((), (freezing.fixed_reference(source.refs[0]),))),)


def pattern_in(run: Run, captured: Obj) -> Value | None:
    """The text of the regular expression that the function around this one has compiled."""
    if captured.home != INPUT or captured.parent is None or captured.parent[1] != VALUE:
        return None
    cells = [view.like for view in views.of(run, captured.parent[0]) if view.like]
    if len(cells) != 1:
        return None
    cell = shared.object_for(run, cell_reference(cells[0]))
    texts = tuple([ref for ref in heap.read(run, cell, _PATTERN).refs if ref.key == "str"])
    return Value(0, texts) if texts else None


def note_handed_over(run: Run, value: Value, site: int | None = None) -> None:
    """Code that is out of sight may call the value at some time."""
    for ref in value.refs:
        if ref.kind in (FUNCTION, BOUND) and ref.home == FRESH:
            own_site, frame = site, run.frame
            while frame.caller is not None:
                own_site, frame = frame.call_site, frame.caller
            if own_site is None:  # where it was made, if this function made it
                own_site = ref.key[1] if ref.key[0] == run.root.context else 0
            run.handed_closures[ref] = own_site


def call_leftovers(run: Run) -> None:
    for closure, site in (run.closures if run.atoms.ports else {}).copy().items():
        record = run.state.heap.get(closure)
        if record is None or closure.what in run.callees:
            continue
        if holdings.deep_all(run, list(record.values())).bits & run.atoms.ports:
            run.handed_closures.pop(closure, None)
            hits = dict(run.hits)
            _call_aside(run, Value(0, (closure,)), site)
            run.hits = hits
    for closure, site in run.handed_closures.copy().items():
        value = Value(0, (closure,))
        if closure in run.state.heap and demand.may_give_labels(run, value):
            _call_aside(run, value, site)


def _call_aside(run: Run, closure: Value, site: int) -> None:
    state = run.state.copy()
    calls.call_with_anything(run, closure, NOTHING, site)
    run.state = state
