"""Decides how much of a callee has to be looked at.

A summary only tracks the inputs that some caller has labelled: its *needs*. A call that is given
no label, and whose callee gives out none, is skipped. Its result remembers the callee, so that if
a label later goes into that result the callee comes to matter, and the call is made after all.
"""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import (
    BOUND,
    CELL,
    CLASS,
    CLOSURE,
    CONDITION,
    CONSTANT,
    CONTAINERS,
    CONTENT,
    FRESH,
    FUNCTION,
    INPUT,
    INSTANCE,
    MODULE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    OWN_CLASS,
    PLACE,
    SHARED,
    SPECIAL,
    TUPLE,
    VALUE,
    Obj,
    Path,
    Value,
    constant_of,
    noted,
    uncertain,
    unknown,
)
from flowlint.analysis.interpreter import (
    arranging,
    calls,
    dispatchers,
    doubts,
    exceptions,
    heap,
    holdings,
    shared,
    views,
)
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.interpreter.world import FunctionInfo

NEAR_A_PORT = ("[near a port]",)  # as a need: a caller passes a port's own label
_MAKING = ("__init__", "__new__", "__post_init__", "__set_name__", "__init_subclass__")
_WRAPPERS = 2  # objects around a request that are looked through
_LEVELS = 5  # of closures, cells and containers that are searched for a hot function


def needs_of(
    run: Run, function: FunctionInfo, callee: Value, variables: dict[str, Value]
) -> tuple[Path, ...]:
    """The parameters, or single attributes of them, that hold a label or may produce one."""
    needs: list[Path] = []
    own = function.receiver_name
    for name, value in variables.items():
        if is_followed(run, value) or _may_give_labels(run, value, _LEVELS, name == own, {}):
            needs.append((name,))
        else:
            needs += _labelled_parts(run, name, value)
    if needs:  # a label may move between two parameters that are the same object
        seen: dict[Obj, str] = {}
        for name, value in variables.items():
            for obj in heap.objects(value):
                if seen.setdefault(obj, name) != name and obj.kind < MODULE:
                    needs += [(name,), (seen[obj],)]
    if not (run.is_sparing or run.precise or run.hands_on_a_source):
        run.hands_on_a_source = any(
            _has_sources(run, value, _WRAPPERS, name == own) for name, value in variables.items()
        )
    needs += dispatchers.registered(run, callee, variables)
    if function.unit.captured and may_give_labels(run, callee):
        needs.append((CLOSURE,))
    if run.is_conditional:
        needs.append((CONDITION,))
    if needs and run.atoms.ports and calls.has_port_labels(run, variables.values()):
        needs.append(NEAR_A_PORT)
    return tuple(dict.fromkeys(needs))


def _has_sources(run: Run, value: Value, levels: int, is_receiver: bool = False) -> bool:
    """Whether it is, or wraps, an object such as a request, or is a key such as "DB_PASSWORD".

    A summary may not know it for one.
    """
    if type(key := constant_of(value)) is str and levels == _WRAPPERS:
        return run.rules.is_key_of_a_source([key])
    for obj in heap.objects(value):
        for view in views.of(run, obj) if obj.home == INPUT else views.known(obj):
            if view.kind == OUTSIDE and run.world.outside.has_sources(view.what):
                return True
            bases = run.cls(view.what).facts.outside_bases if view.kind == INSTANCE else ()
            if not is_receiver and any(map(run.world.outside.has_sources, bases)):
                return True
        held = run.state.heap.get(obj, {}).values() if levels and obj.home == FRESH else ()
        if any(_has_sources(run, each, levels - 1) for each in held):
            return True
    return False


def is_followed(run: Run, value: Value) -> bool:
    return bool(value.bits & ~run.atoms.smeared)


def smeared_labels(run: Run, variables: dict[str, Value]) -> Value:
    """What a callee is not asked about, and is taken to pass on to its result."""
    if not run.atoms.smeared:
        return NOTHING
    labels = holdings.deep_all(run, list(variables.values()))
    return doubts.doubted(run, Value(labels.bits & run.atoms.smeared, (), None, labels))


def _labelled_parts(run: Run, name: str, value: Value) -> list[Path]:
    found: dict[Path, None] = {}
    for obj in value.refs:
        if obj.kind <= PLACE or MODULE <= obj.kind <= FUNCTION:
            continue
        if obj.home == INPUT and len(obj.key) == 1:
            for field in run.needed_fields.get(obj.key[0], ()):
                found[name, field] = None
        if obj.home == SHARED and not holdings.deep(run, Value(0, (obj,))).bits:
            continue
        for field, held in heap.fields(run, obj).items():
            may_hold = run.atoms.any or obj.home == SHARED or run.has_read_shared
            if may_hold and is_followed(run, holdings.deep(run, held)):
                if type(field) is not str or field[:1] == "[":
                    return [(name,)]
                found[name, field] = None
    return list(found)


def may_give_labels(run: Run, callee: Value) -> bool:
    return _may_give_labels(run, callee, _LEVELS, False, {})


def _may_give_labels(
    run: Run, value: Value, levels: int, is_receiver: bool, searched: dict[Obj, int]
) -> bool:
    """Whether calling or reading something in the value may produce a label.

    `searched` has the objects that have been looked into, each with how deep.
    """
    if levels < _LEVELS and is_followed(run, value):
        return True
    for obj in value.refs:
        kind = obj.kind
        if kind == CONSTANT:
            if obj.key == "str" and obj.what in run.rules.source_words:
                return True
        elif kind == PLACE:
            if obj.what[0] != "port" and run.rules.may_lead_to_a_place(obj.what):
                return True
        elif obj.home == INPUT:
            if obj.key == (CLOSURE,) and obj.bit:
                return True
            known = () if is_receiver else obj.views or ()
            if any(_is_hot(run, view.kind, view.what) for view in known if not view.guessed):
                return True
        elif kind > OPAQUE:
            if not is_receiver and _is_hot(run, kind, obj.what):
                run.hands_on_a_source |= kind == FUNCTION
                return True
            if obj.home == SHARED and _holds_a_source(run, obj):
                run.hands_on_a_source = True
                return True
            if levels > searched.get(obj, 0):
                searched[obj] = levels
                for held in _code_in(run, obj, levels):
                    if _may_give_labels(run, held, levels - 1, False, searched):
                        return True
    return False


def _holds_a_source(run: Run, obj: Obj) -> bool:
    """Whether a function that gives out a label has been stored somewhere in the shared object."""
    return obj.key[0] == "object" and bool(run.oracle(("hot", ("registry", obj.key))))


def _code_in(run: Run, obj: Obj, levels: int) -> list[Value]:
    """The fields in which a function may be hidden. Labels elsewhere are found separately."""
    if obj.home == SHARED and obj.key[0] != "object":
        return []
    if obj.kind in (FUNCTION, CELL, BOUND, SPECIAL, CLASS):
        return [holdings.deep(run, held) for held in heap.fields(run, obj).values()]
    if obj.home == SHARED or levels < _LEVELS - 1:
        return []
    return [
        Value(0, code)
        for field, held in heap.fields(run, obj).items()
        if (code := tuple([ref for ref in held.refs if _is_code(ref)]))
        or (field == OWN_CLASS and (code := held.refs))
    ]


def _is_code(ref: Obj) -> bool:
    return CLASS <= ref.kind <= SPECIAL or (ref.kind == OUTSIDE and ref.key[0] == "outside")


def _is_hot(run: Run, kind: int, what: Any) -> bool:
    if kind == FUNCTION:
        return bool(run.oracle(("hot", ("unit", what))))
    if kind in (CLASS, INSTANCE):
        return bool(run.oracle(("hot", ("class", what))))
    return kind == MODULE or (kind == OUTSIDE and run.world.outside.gives_labels(what))


def matters(run: Run, function: FunctionInfo) -> bool:
    """Whether a call that is given no label has to be made all the same."""
    if run.decorating or function.title in _MAKING:
        return True
    if run.context[1] and function.unit.captured:
        return True
    return bool(run.oracle(("matters", function.id)))


def is_too_far(run: Run, function: FunctionInfo, variables: dict[str, Value]) -> bool:
    """Once sparing, inputs are followed two calls from a port's own label, and from there only
    into callees that are small, name a target or give out a label.
    """
    if not run.is_sparing or not run.needs or (NEAR_A_PORT in run.needs and not run.is_costly):
        return False
    is_at_home = function.module == run.root.function.module and not run.is_costly
    small = bounds.TINY_SIZE if function.takes_self else bounds.HELPER_SIZE
    if is_at_home or function.unit.size <= small or function.names_a_target:
        return False
    if run.atoms.ports and calls.has_port_labels(run, variables.values()):
        return False
    return not run.oracle(("gives_labels", function.id))


def guess(
    run: Run, function: FunctionInfo, callee: Value, variables: dict[str, Value], site: int
) -> Value:
    labels = doubts.picked(run, holdings.deep_all(run, list(variables.values())))
    labels = holdings.smeared(run, labels)
    skip(run, function, callee, variables, site)
    return noted(heap.opaque(run, labels, site), run.step(traces.GUESS, site, function.title))


def skip(
    run: Run, function: FunctionInfo, callee: Value, variables: dict[str, Value], site: int
) -> Value:
    run.add_cost(function, function.unit.size // 2, 0)
    shared.note_skipped_call(run)
    exceptions.may_stumble(run, site)
    for value in (callee, *variables.values()):
        for obj in value.refs:
            if obj.home == FRESH and obj.kind >= INSTANCE:
                expose(run, obj, function.id)
            elif obj.home == INPUT and obj in run.state.heap:
                heap.add(run, obj, CONTENT, unknown())
    return Value(0, (heap.allocate(run, OPAQUE, function.id, site, None),))


def expose(run: Run, obj: Obj, unit: str | None, levels: int = 3) -> None:
    """The callee may have changed the object, or have kept it."""
    if unit is not None:
        run.exposed.setdefault(obj, {})[unit] = None
    record = run.state.heap.get(obj, {})
    if CONTENT in record or not record:
        return
    if obj.kind == CELL:
        heap.write(run, obj, VALUE, uncertain(record.get(VALUE, NOTHING)))
    elif obj.kind not in (TUPLE, FUNCTION, BOUND):
        heap.write(run, obj, CONTENT, unknown())
    if obj.kind in CONTAINERS and obj.kind != TUPLE:
        arranging.shorten(run, obj, NOTHING)
    for held in record.values() if levels else ():
        for inner in held.refs:
            if inner.home == FRESH and (inner.kind >= INSTANCE and inner.kind != CLASS):
                expose(run, inner, unit, levels - 1)


def require(run: Run, obj: Obj) -> None:
    """Something that counts is done with the object, so the skipped calls behind it matter."""
    if run.is_sparing and run.foreign_cost and not run.atoms.ports:
        return
    if obj.kind == OPAQUE and obj.what is not None:
        run.required[obj.what] = None
    if obj in run.exposed:
        run.required.update(run.exposed[obj])


def skipped_behind(value: Value | None) -> str | None:
    refs = () if value is None else value.refs
    return next((ref.what for ref in refs if ref.kind == OPAQUE and ref.what is not None), None)
