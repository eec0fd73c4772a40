"""Objects that are reachable from module level, and so outlive a run.

A run sees its own writes to them in order. What other runs write, it sees in no order, through
the oracle.
"""

from __future__ import annotations

import re
import string
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.frozen import Frozen, Label, Reference
from flowlint.analysis.domain.values import (
    ADDITIVE,
    ANY,
    ANY_ATTRIBUTE,
    BOUND,
    CELL,
    CONSTANT,
    CONTENT,
    DICT,
    FRESH,
    FUNCTION,
    INSTANCE,
    LIST,
    MISSING,
    NOTHING,
    NOWHERE,
    OPAQUE,
    OUTSIDE,
    OVERWRITTEN,
    SET,
    SHARED,
    SPECIAL,
    TUPLE,
    Field,
    Obj,
    Value,
    constant,
    join,
    mix,
    present,
    stateless,
    uncertain,
)
from flowlint.analysis.interpreter import demand, doubts, freezing, heap, holdings
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import BLURRED, SMEARED, STORED

_IMMUTABLE = (TUPLE, FUNCTION, BOUND, SPECIAL)

_CONSTANTS: dict[str, Any] = {
    f"string.{name}": value
    for name in string.__all__
    if isinstance(value := getattr(string, name), str)
} | {f"re.{name}": int(flag) for name, flag in re.RegexFlag.__members__.items()}


def object_for(run: Run, reference: Reference) -> Obj:
    """The object for a reference that is neither fresh nor an input."""
    kind, what, home, key, many = reference
    if home == NOWHERE:
        return constant(what).refs[0] if kind == CONSTANT else stateless(kind, what)
    obj = run.shared.get(key)
    if obj is None:
        if kind == OUTSIDE and what in _CONSTANTS:
            return constant(_CONSTANTS[what]).refs[0]
        obj = run.shared[key] = Obj(kind, what, SHARED, key, many)
    return obj


def value_for(run: Run, reference: Reference) -> Value:
    return Value(0, (object_for(run, reference),))


def port_label(run: Run, label: Label) -> Value:
    port, marks, implicit, trace = label
    run.touches_ports = True
    if marks & STORED and run.oracle(("is_widespread", trace[0])):
        marks |= SMEARED | BLURRED
    return Value(run.atoms.bit(port, marks) << implicit, (), (traces.EARLIER, trace))


def _thaw(run: Run, stored: Frozen, is_variable: bool = False) -> Value:
    references = stored[1]
    if len(references) > 1:  # what a skipped call stood for is out of date once the call is made
        current = [
            e for e in references if e[0] != OPAQUE or not e[1] or not run.oracle(("matters", e[1]))
        ]
        references = tuple(current) or references
    value = Value(0, tuple([object_for(run, reference) for reference in references]))
    for ref in value.refs:
        if ref.home == SHARED and ref.key[0] == "overflow":
            value = mix(value, doubts.doubted(run, holdings.smeared(run, labels_within(run, ref))))
    for port, marks, *rest in stored[0]:
        value = mix(value, port_label(run, (port, marks if is_variable else marks | STORED, *rest)))
    return value


def _is_being_defined(run: Run, key: Any) -> bool:
    """Whether this run is the module body that gives the object its first contents."""
    function = run.root.function
    if function.unit.role != "module":
        return False
    if key[0] == "variable":
        changed = run.ask(("global_name", *key[1:])).facts.is_changed
        return bool(key[1] == function.module and not changed)
    return key[0] in ("class", "function") and key[1].rpartition(":")[0] == function.module


def _frozen_field(run: Run, obj: Obj, field: Field) -> Frozen | None:
    if _is_being_defined(run, obj.key):
        return None
    stored: Frozen | None = run.oracle(("field", obj.key, field))
    return stored


def field_names(run: Run, obj: Obj) -> tuple[Field, ...]:
    return () if _is_being_defined(run, obj.key) else tuple(run.oracle(("fields", obj.key)))


def has_field(run: Run, obj: Obj, field: Field) -> bool:
    return _frozen_field(run, obj, field) is not None


def initial(run: Run, obj: Obj, field: Field) -> Value:
    is_library_name = obj.key[0] == "outside" and type(field) is str and field[:1] != "["
    if is_library_name and not run.attribute(field).facts.is_changed:
        return heap.part_of(run, obj, field)
    value = _stored(run, obj, field)
    if obj.kind <= OUTSIDE and field not in ADDITIVE:
        return join(present(value), heap.part_of(run, obj, field))
    return value


def _stored(run: Run, obj: Obj, field: Field) -> Value:
    """What other runs have stored.

    Functions that touch no port are not run, yet one may change a constant or register a
    callback. So constants that can change are not certain, and those functions are asked for.
    """
    key = obj.key
    is_variable = key[0] == "variable"
    may_change = key[0] != "class" and obj.kind not in _IMMUTABLE
    if obj.kind == INSTANCE and type(field) is str and field[:1] != "[":
        may_change = not run.ask(("is_set_with_name", obj.what, field))
    elif is_variable:
        may_change = run.ask(("global_name", *key[1:])).facts.is_changed
        if may_change:
            run.wanted["^" + key[2]] = None
    run.has_read_shared = True
    stored = _frozen_field(run, obj, field)
    if stored is None:
        return MISSING
    value = _thaw(run, stored, key[0] in ("variable", "pool"))
    if field in (ANY, OVERWRITTEN) and key[0] == "outside":  # as in `os.environ`
        value = doubts.doubted(run, value)
    elif field in (OVERWRITTEN, ANY_ATTRIBUTE, CONTENT):
        value = doubts.gathered(run, value)  # another function knew which key it was
    if field == ANY_ATTRIBUTE and obj.kind == INSTANCE:
        return heap.opaque(run, holdings.smeared(run, holdings.deep(run, value)), 0, key)
    name = key[2] if is_variable else field
    for ref in value.refs:
        if ref.kind in (LIST, SET, DICT) and type(name) is str and name[:1] != "[":
            run.wanted["!" + name] = None
            run.container_names[ref] = name
        is_part = key[0] == "object" and obj.kind != CELL and ref is not obj
        if is_part and ref.home == SHARED and ref.key[0] == "object" and ref.parent is None:
            ref.parent = (obj, field)
    return uncertain(value) if may_change else value


def labels_within(run: Run, obj: Obj) -> Value:
    return _thaw(run, (run.oracle(("holds", obj.key)), ()))


def note_write(run: Run, obj: Obj, field: Field, value: Value) -> None:
    """A precise run shows others only the values that they can get to see."""
    if (obj.key[0] != "variable" or not _is_being_defined(run, obj.key)) and (
        obj.key[0] != "class" or type(field) is not str or run.attribute(field).facts.is_changed
    ):
        run.changeable[obj] = None
    run.escaped += [ref for ref in value.refs if ref.home == FRESH and ref.kind >= INSTANCE]
    run.has_shared_its_own |= bool(run.escaped)
    if run.precise:
        run.written[obj, field] = None
    else:
        log(run, obj, field, value)


def log(run: Run, obj: Obj, field: Field, value: Value) -> None:
    if obj.kind <= OUTSIDE and not freezing.is_informative(run, value):
        return  # nothing in a library's object is certain anyway
    joined = join(run.shared_log.get((obj, field), NOTHING), value)
    run.shared_log[obj, field] = holdings.bounded(run, joined)


def flush(run: Run) -> None:
    """Logs the current values of the shared fields that have been written, on any path so far."""
    for (obj, field), logged in run.written.items():
        value = run.state.heap.get(obj, {}).get(field)
        if value is not None and value is not logged:
            run.written[obj, field] = value
            log(run, obj, field, value)


def note_writes_elsewhere(run: Run, keys: tuple[Any, ...] | None) -> None:
    """A callee has written to these objects, so this run's own writes may not be the last."""
    if keys is None or run.shared_writes is None:
        run.shared_writes = None
    else:
        run.shared_writes.update(dict.fromkeys(keys))
        if len(run.shared_writes) > bounds.SHARED_WRITES:
            run.shared_writes = None
    state = run.state
    if run.has_shared_its_own:
        _catch_up_with_twins(run, keys)
    if keys is None:
        written = [obj for obj in state.heap if obj.home == SHARED and _may_change(run, obj)]
    else:
        written = [run.shared[key] for key in keys if run.shared.get(key) in state.heap]
    for obj in written:
        record = state.heap[obj]
        state.heap[obj] = {
            field: join(value, present(heap.initial(run, obj, field)))
            for field, value in record.items()
        }


def _catch_up_with_twins(run: Run, keys: tuple[Any, ...] | None) -> None:
    """A callee knows an object that this run has made and shared only by its published twin."""
    if keys is None:
        keys = tuple([obj.key for obj in run.state.heap if obj.home == SHARED])
        note_skipped_call(run)
    for key in keys:
        for obj in _made_here(run, key) if key[0] == "object" else ():
            twin = object_for(run, (obj.kind, obj.what, SHARED, key, obj.many or key[-1] > 0))
            for field, held in heap.fields(run, twin).items():
                heap.add(run, obj, field, held)


def _made_here(run: Run, key: Any) -> list[Obj]:
    """The new objects that may have been published under this key. See `freezing.Publisher`."""
    records = run.state.heap
    if key[1] == run.root.unit:
        found = [obj for obj in records if obj.home == FRESH and obj.key[1:2] == key[2][1:2]]
    else:
        holder = run.shared.get(key[1])
        found = list(records.get(holder, {}).get(key[2], NOTHING).refs) if holder else []
    return [obj for obj in found if obj.home == FRESH and (obj.kind, obj.what) == key[3:5]]


def _may_change(run: Run, obj: Obj) -> bool:
    return not _is_being_defined(run, obj.key)


def note_skipped_call(run: Run) -> None:
    """The callee may read what this run has written, and may change constants that can change."""
    if run.written:
        flush(run)
    state = run.state
    for obj in run.changeable:
        record = state.heap.get(obj)
        if record is not None:
            state.heap[obj] = {field: uncertain(value) for field, value in record.items()}
    for obj in run.escaped:
        demand.expose(run, obj, None)
    run.escaped.clear()
