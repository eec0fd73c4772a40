"""Library objects on which one function leaves a value for another, such as a request.

The library carries such an object between them, so a model has to say that it is `shared`.
"""

from __future__ import annotations

from collections.abc import Iterator

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    INPUT,
    INSTANCE,
    OUTSIDE,
    VALUE,
    Obj,
    Value,
    join,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import heap, holdings, shared, variables, views
from flowlint.analysis.interpreter.run import Run

_POOL = "=stash"


def attribute(run: Run, obj: Obj, name: str, found: Value) -> Value:
    if not run.attribute(name).facts.is_changed:
        return found
    found = _read(run, obj, name, name, "=" + name, found)
    if not any(ref.kind == INSTANCE for ref in found.refs):
        return found
    holders = [view.what for view in views.known(obj) if view.kind == OUTSIDE]
    if not any(map(run.world.outside.is_a_namespace, holders)):
        return found
    unknown = [(obj, name), *(f"{each}.{name}" for each in holders)]
    kept = [ref for ref in found.refs if ref.parent not in unknown and ref.what not in unknown]
    return with_refs(found, tuple(kept))


def item(run: Run, obj: Obj, key: str, found: Value) -> Value:
    return _read(run, obj, (key,), "'" + key, "'" + key, found)


def setting(run: Run, owner: str, name: str, found: Value, site: int) -> Value:
    """An attribute that a library has copied from one of the project's modules."""
    for pattern in run.world.outside.modules_behind(owner):
        for module in run.ask(("modules_like", pattern)):
            info = run.ask(("module_member", module, name))
            if info.facts.variables:
                held = variables.read(run, info, name, site, module)
                found = join(found, held) if holdings.deep(run, held).bits else found
    return found


def _read(run: Run, obj: Obj, field: object, word: str, writers: str, found: Value) -> Value:
    for cell in _cells(run, obj, word):
        if field not in run.state.heap.get(obj, ()):
            run.wanted[writers] = None
            found = join(found, present(heap.initial(run, cell, VALUE)))
    return found


def leave(run: Run, obj: Obj, word: str, value: Value) -> None:
    """`word` is the name of an attribute, or a key after a quote."""
    for cell in _cells(run, obj, word):
        if (
            any(ref.kind in (INSTANCE, OUTSIDE) for ref in value.refs)
            or holdings.deep(run, value).bits
        ):
            shared.log(run, cell, VALUE, value)


def _cells(run: Run, obj: Obj, word: str) -> Iterator[Obj]:
    if run.is_sparing and word[:1] != "'" and run.attribute(word).facts.is_member:
        return  # such as `user`, which all of a large project reads
    field = obj.parent[1] if obj.home == INPUT and obj.parent else None
    is_modelled = type(field) is str and field in run.rules.attribute_names
    for view in views.of(run, obj) if is_modelled else views.known(obj):
        if view.kind == OUTSIDE and (name := run.world.outside.shared_name(view.what)):
            yield shared.object_for(run, frozen.cell_reference(("pool", _POOL, f"{name}.{word}")))
