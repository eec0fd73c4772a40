"""Making objects, and reading and writing their fields."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ADDITIVE,
    BOUND,
    CLASS,
    CONTENT,
    DEEP,
    EACH,
    FRESH,
    INPUT,
    LENGTH,
    MISSING,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    SCALAR,
    SCALARS,
    SHARED,
    SOME_ATTRIBUTE,
    SOME_ITEM,
    SOME_KEY,
    VALUE,
    Field,
    Obj,
    Path,
    Value,
    View,
    derived,
    join,
    mix,
    present,
    uncertain,
)
from flowlint.analysis.interpreter import (
    closures,
    demand,
    dispatchers,
    doubts,
    following,
    holdings,
    ports,
    shared,
)
from flowlint.analysis.interpreter.run import Record, Run

_VAGUE = {DEEP, EACH, SOME_ITEM, SOME_KEY, SOME_ATTRIBUTE}


def object_at(run: Run, kind: int, what: Any, site: int, tag: Any) -> Obj:
    key = (run.frame.context, site, tag, kind, what)
    obj = run.objects.get(key)
    if obj is None:
        obj = run.objects[key] = Obj(kind, what, FRESH, key)
    return obj


def initialise(run: Run, obj: Obj, record: Record | None) -> None:
    """Makes the object. Made twice on one path, it stands for both from then on."""
    heap = run.state.heap
    if obj in heap:
        obj.many = True
        old, new = heap[obj], record or {}
        record = {
            field: join(
                old.get(field) or initial(run, obj, field),
                new.get(field) or initial(run, obj, field),
            )
            for field in {**old, **new}
        }
    if record is not None:
        heap[obj] = record


def allocate(
    run: Run, kind: int, what: Any, site: int, record: Record | None, tag: Any = None
) -> Obj:
    obj = object_at(run, kind, what, site, tag)
    if record is not None or obj in run.state.heap:
        initialise(run, obj, record)
    return obj


def new(run: Run, kind: int, what: Any, site: int, record: Record, tag: Any = None) -> Value:
    return Value(0, (allocate(run, kind, what, site, record, tag),))


def opaque(run: Run, labels: Value, site: int, tag: Any = None) -> Value:
    """An object of unknown class, with these labels."""
    return derived(labels, (allocate(run, OPAQUE, None, site, None, tag),))


def input_value(run: Run, path: Path, parent: tuple[Obj, Field] | None = None) -> Value:
    """What the caller has at this path."""
    bit = run.atoms.bit(path) if path[:1] in run.needs or path[:2] in run.needs else 0
    obj = run.inputs.get(path)
    if obj is None:
        obj = run.inputs[path] = Obj(OPAQUE, None, INPUT, path)
        obj.bit, obj.parent = bit, parent
        obj.many = parent is not None and (parent[0].many or parent[1] in _VAGUE)
    shapes = run.bindings.get(path)
    if shapes is None:
        return Value(bit, (obj,))
    views = [View(shape[0], shape[1], shape[4]) for shape in shapes if shape[2] == INPUT]
    obj.views = tuple(views)
    fixed = [shared.object_for(run, shape) for shape in shapes if shape[2] != INPUT]
    return Value(bit, (obj, *fixed) if views else tuple(fixed))


def read(run: Run, obj: Obj, field: Field) -> Value:
    record = run.state.heap.get(obj)
    if record is not None and field in record:
        return record[field]
    return initial(run, obj, field)


def initial(run: Run, obj: Obj, field: Field) -> Value:
    """What a field holds until this run writes to it."""
    if obj.home == FRESH and obj.kind > OUTSIDE:
        return MISSING
    children = obj.children
    if children is None:
        children = obj.children = {}
    elif field in children:
        return children[field]
    if obj.home == SHARED:
        value = shared.initial(run, obj, field)
    elif field in ADDITIVE:
        return MISSING
    elif obj.home == INPUT:
        value = _input_child(run, obj, field)
    else:
        value = part_of(run, obj, field)
    children[field] = value
    return value


def _input_child(run: Run, obj: Obj, field: Field) -> Value:
    path = obj.key
    if path[-1] == DEEP:
        return Value(obj.bit, (obj,))
    if field == LENGTH:
        return Value(run.atoms.bit((*path, LENGTH)) if obj.bit else 0, SCALARS)
    depth = len(path) - 2 * path.count(VALUE)  # a captured variable is like a parameter
    if field != VALUE and (depth > bounds.PATH_DEPTH or len(path) > 3 * bounds.PATH_DEPTH):
        field = DEEP
    return input_value(run, (*path, field), (obj, field))


def part_of(run: Run, obj: Obj, field: Field) -> Value:
    """A field of an object that the project did not make."""
    if field == LENGTH:
        return Value(0, SCALARS)
    if obj is run.overflow or obj.key[0] == "overflow":
        return Value(0, (run.overflow,))  # its labels came with it, and are not all in this part
    is_named = obj.kind == OUTSIDE and type(field) is str and field[:1] != "["
    name = f"{obj.what}.{field}".removeprefix("builtins.") if is_named else None
    if name is not None and name.count(".") >= bounds.OUTSIDE_NAME_PARTS:
        name = None
    if name is not None and obj.key[0] == "outside":
        return Value(0, (shared.object_for(run, frozen.outside_reference(name)),))
    depth = nesting_of(obj.key) + 1
    if depth > (bounds.SHARED_PATH_DEPTH if obj.home == SHARED else bounds.PATH_DEPTH):
        return Value(0, (run.overflow,))
    key = ("part", obj.key, field, depth)
    kind, name = (OUTSIDE, name) if name else (OPAQUE, obj.what if obj.kind == OPAQUE else None)
    many = obj.many or field in _VAGUE
    if obj.home == SHARED:
        part = shared.object_for(run, (kind, name, SHARED, key, many))
    else:
        part = Obj(kind, name, FRESH, key, many)
    part.parent = (obj, field)
    return Value(0, (part,))


def write(run: Run, obj: Obj, field: Field, value: Value) -> None:
    """Replaces the field, whatever the object stands for."""
    if run.is_script and obj.kind <= OUTSIDE:
        following.keep_in_sight(run, [value], following.CALLABLE)
    if obj.kind == OUTSIDE or (obj.kind == OPAQUE and obj.parent and obj.home == FRESH):
        closures.note_handed_over(run, value)
    if obj.kind <= OUTSIDE and obj.home != INPUT and _is_idle(run, obj, field, value):
        return
    if len(value.refs) > bounds.OBJECTS:
        value = holdings.bounded(run, value)
    if (
        run.atoms.any
        and (obj.kind == OPAQUE or obj in run.exposed)
        and demand.is_followed(run, holdings.deep(run, value))
    ) or (obj.kind == OPAQUE and obj.what and dispatchers.is_registration(run, field, value)):
        demand.require(run, obj)
    heap = run.state.heap
    record = heap.get(obj)
    if record is not None:
        heap[obj] = {**record, field: value}
    else:
        heap[obj] = {field: value}
        if obj.parent is not None:
            _link(run, *obj.parent)
    if obj.home == SHARED:
        shared.note_write(run, obj, field, value)


def _is_idle(run: Run, obj: Obj, field: Field, value: Value) -> bool:
    """Whether a write to a library's object, of which nothing is certain, can be left out."""
    if obj is run.overflow or obj.key[0] == "overflow":
        return True
    if run.implicit and run.is_conditional:
        return False
    if obj.home == SHARED and nesting_of(obj.key) > 0:
        has_code = any(CLASS <= ref.kind <= BOUND for ref in value.refs)
        return not has_code and not demand.is_followed(run, holdings.deep(run, value))
    if value.bits or (field not in ADDITIVE and field != LENGTH):
        return False
    return all(ref.kind <= PLACE for ref in value.refs)


def nesting_of(key: frozen.Key) -> int:
    """How many steps a part, or an object that a function stored, is from a named object."""
    return int(key[-1]) if key[0] in ("object", "part") else 0


def _link(run: Run, parent: Obj, field: Field) -> None:
    """Makes a changed part visible to whatever goes through all of its parent's fields."""
    record = run.state.heap.get(parent)
    if record is None or field not in record:
        value = initial(run, parent, field)
        run.state.heap[parent] = {**(record or {}), field: value}
        if record is None and parent.parent is not None:
            _link(run, *parent.parent)
        if parent.home == SHARED and parent.kind <= OUTSIDE:
            shared.note_write(run, parent, field, value)


def add(run: Run, obj: Obj, field: Field, value: Value) -> None:
    """Lets the field hold this value as well."""
    old = read(run, obj, field)
    write(run, obj, field, join(present(old) if field in ADDITIVE else old, value))


def objects(value: Value) -> list[Obj]:
    return [ref for ref in value.refs if ref.kind > PLACE]


def only(value: Value) -> Obj | None:
    """The one real object that a write to this value reaches, if there is just one."""
    found = None
    for ref in value.refs:
        if ref.kind > PLACE:
            if found is not None or ref.many:
                return None
            found = ref
    return found


def chosen(run: Run, target: Value, value: Value) -> Value:
    """The value, with the labels that decided which object it is written to."""
    if run.implicit and target.bits:
        return mix(value, run.controlling(labels_of_reference(target)))
    return value


def labels_of_reference(base: Value) -> Value:
    """The labels that pass to all that is read from a value. An input's parts have their own."""
    bits = base.bits
    if len(base.refs) == 1:
        bits &= ~base.refs[0].bit
    if not bits:
        return NOTHING
    return base if bits == base.bits else Value(bits, (), None, base)


def is_plain(run: Run, value: Value) -> bool:
    """Whether nothing is known to be inside it, so that it is empty if it is false."""
    return all(ref.kind <= OPAQUE and ref not in run.state.heap for ref in value.refs)


def is_replaced(run: Run, base: Value, field: Field) -> bool:
    """Whether this run has put a plain value in that field of a library's object, for certain."""
    if len(base.refs) != 1 or not run.rules.goes_by_likelihood:
        return False
    obj = base.refs[0]
    record = run.state.heap.get(obj, {})
    if field not in record or CONTENT in record or obj.many or obj.home != FRESH:
        return False
    return obj.kind <= OUTSIDE and all(ref.kind <= SCALAR for ref in record[field].refs)


def store(run: Run, target: Value, field: Field, value: Value, site: int) -> None:
    """Writes to a field of whichever object the target is."""
    value = chosen(run, target, value)
    single = None if field in ADDITIVE else only(target)
    for ref in target.refs:
        if ref is single:
            write(run, ref, field, value)
        elif ref.kind > PLACE:
            add(run, ref, field, value)
        elif ref.kind == PLACE:
            ports.write_into(run, ref, value, site)


def load(run: Run, base: Value, field: Field) -> Value:
    """Reads a field of whichever object the base is, with no look-up and no port."""
    found = NOTHING
    for ref in base.refs:
        if ref.kind > PLACE:
            found = join(found, read(run, ref, field))
    return mix(present(found), labels_of_reference(base))


def content(run: Run, obj: Obj, value: Value, is_named: bool = False) -> Value:
    """The value, with the labels that anything read from the object carries."""
    if obj.home == SHARED and obj.key[0] != "outside":
        labels = read(run, obj, CONTENT)
    elif obj.home != SHARED and CONTENT in run.state.heap.get(obj, ()):
        value, labels = uncertain(value), run.state.heap[obj][CONTENT]
    else:
        return value
    return mix(value, doubts.picked(run, labels) if is_named else labels)


def known_field(run: Run, obj: Obj, field: Field) -> Value | None:
    """One of the fields that `fields` would give."""
    record = run.state.heap.get(obj)
    if record is not None and field in record:
        return record[field]
    is_stored = obj.home == SHARED and shared.has_field(run, obj, field)
    return initial(run, obj, field) if is_stored else None


def fields(run: Run, obj: Obj) -> Record:
    """The fields that the object is known to have."""
    record = run.state.heap.get(obj)
    if obj.home != SHARED:
        return record or {}
    stored = {field: initial(run, obj, field) for field in shared.field_names(run, obj)}
    return {**stored, **record} if record else stored
