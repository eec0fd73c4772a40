"""Subscripts: the items of containers, by key or index."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ABSENT,
    ANY,
    CLASS,
    CONSTANT,
    DICT,
    EACH,
    FACTORY,
    FRESH,
    INPUT,
    INSTANCE,
    KEYS,
    LENGTH,
    LIST,
    MISSING,
    MODULE,
    NOT_CONSTANT,
    NOT_THERE,
    NOTHING,
    OUTSIDE,
    OVERWRITTEN,
    PLACE,
    RECEIVER,
    SCALAR,
    SEQUENCES,
    SET,
    SHARED,
    SOME_ITEM,
    SPECIAL,
    TEXT,
    TEXTS,
    TUPLE,
    Checks,
    Obj,
    Value,
    constant,
    constant_of,
    derived,
    join,
    limit_of,
    mix,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    calls,
    checks,
    classes,
    declared_fields,
    declassifying,
    doubts,
    exceptions,
    heap,
    holdings,
    item_places,
    iteration,
    keying,
    owners,
    ports,
    routes,
    special_methods,
    stashes,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import chain_maps, reflection, regular
from flowlint.analysis.interpreter.run import Run

ANNOTATED = ("typing.Annotated", "typing_extensions.Annotated")
UNPLACED = (ANY, OVERWRITTEN, EACH, SOME_ITEM)


def length_of(run: Run, obj: Obj) -> int | None:
    length = constant_of(heap.read(run, obj, LENGTH))
    return None if length is NOT_CONSTANT else int(length)


def all_items(run: Run, obj: Obj, unknown_step: str = SOME_ITEM) -> Value:
    """Every value that the object holds under any key."""
    found = heap.initial(run, obj, unknown_step) if obj.kind <= OUTSIDE else NOTHING
    for field, held in heap.fields(run, obj).items():
        if type(field) is tuple or field in UNPLACED:
            if held.bits and doubts.is_named(field):
                held = doubts.gathered(run, held)
            found = join(found, present(held))
    return mix(found, shape_labels(run, obj))


def shape_labels(run: Run, obj: Obj) -> Value:
    """What decided which items there are. An input's items carry that themselves."""
    record = run.state.heap.get(obj)
    if obj.home == INPUT and (record is None or LENGTH not in record):
        return NOTHING
    return heap.read(run, obj, LENGTH)


def _item_of(run: Run, obj: Obj, key: Any) -> Value:
    """One item. It holds NOT_THERE if it may be missing."""
    if obj.kind != DICT and type(key) is int and key < 0:
        length = length_of(run, obj)
        if length is not None:
            key += length
        elif obj.home != INPUT or obj in run.state.heap:
            return join(all_items(run, obj), MISSING)
    record = run.state.heap.get(obj)
    found = heap.read(run, obj, (key,))
    is_written = record is not None and (key,) in record
    if NOT_THERE in found.refs or (obj.kind <= OUTSIDE and not is_written):
        for field in UNPLACED if record or obj.home == SHARED else ():
            if held := heap.known_field(run, obj, field):
                found = join(found, _in_slot(run, obj, key, held))
        for field, held in (
            record.items() if record and type(key) is int and obj.kind != DICT else ()
        ):
            if type(field) is tuple and type(field[0]) is int and field[0] < 0:
                found = join(found, held)
        return mix(join(found, MISSING), shape_labels(run, obj))
    if not is_written:
        found = join(found, _in_slot(run, obj, key, present(heap.read(run, obj, OVERWRITTEN))))
    if (obj.home != FRESH or obj.kind <= INSTANCE or obj.many) and length_of(run, obj) is None:
        return join(found, MISSING)
    return found


def _under(run: Run, key: Any, labels: Value) -> Value:
    return doubts.picked(run, labels) if labels.bits and type(key) is str else labels


def _in_slot(run: Run, obj: Obj, key: Any, held: Value) -> Value:
    """What was stored under an unknown key, as it is found under this one."""
    if type(key) is not str:
        return held
    if obj.home == SHARED and not held.bits and run.rules.heeds_doubt:
        is_chosen = heap.read(run, obj, KEYS).bits  # otherwise another function knew the key
        held = held if is_chosen else doubts.gathered(run, holdings.deep(run, held))
    return doubts.unplaced(run, held) if held.bits else held


def perhaps_stored(run: Run, base: Value, key: Any) -> Value:
    """What the containers hold under a constant key, with NOT_THERE if it may be missing."""
    found = NOTHING
    for obj in heap.objects(base):
        found = join(found, heap.content(run, obj, _item_of(run, obj, key), type(key) is str))
    return found


def stored_item(run: Run, base: Value, key: Any) -> Value:
    """An item under a constant key, with no special method and no port."""
    found = present(perhaps_stored(run, base, key))
    if base.bits and any(ref.kind == SCALAR for ref in base.refs):
        found = join(found, derived(_under(run, key, base)))
    return mix(found, _from_the_whole(run, base, key)) if found.refs else found


def _from_the_whole(run: Run, base: Value, key: Any) -> Value:
    """What is left of the container's own labels in the item under that key."""
    labels = _under(run, key, heap.labels_of_reference(base))
    if not labels.bits or type(key) is not str:
        return labels
    if heap.is_replaced(run, base, (key,)):
        return NOTHING
    labels = declared_fields.item(run, base, key, labels) if run.declaring else labels
    return routes.captured_item(run, base, key, labels)


def look_up(run: Run, base: Value, key: Value, site: int) -> Value:
    """The item, which holds NOT_THERE if it may be missing. Special methods are not called."""
    if chain_maps.is_among(base):
        base = chain_maps.flattened(run, base, site)
    keys = keying.of(run, key)
    first = keys[0] if keys else None
    found = NOTHING
    for ref in base.refs:
        if ref.kind == SPECIAL and ref.what == "attributes":
            holder = heap.read(run, ref, RECEIVER)
            found = join(found, reflection.attribute_by_name(run, holder, key, site))
        elif ref.kind > PLACE:
            if keys is None:
                held = join(all_items(run, ref), MISSING)
                _leave_key_open(run, key, held)
            else:
                held = NOTHING
                for each in keys:
                    held = join(held, _item_of(run, ref, each))
            if ref.kind <= OUTSIDE and type(first) is str:
                held = stashes.item(run, ref, first, held)
            found = join(found, heap.content(run, ref, held, type(first) is str))
        elif ref.kind == CONSTANT:
            found = join(found, _item_of_constant(run, ref.what, keys))
        elif ref.kind in (TEXT, SCALAR):
            found = join(found, Value(0, (*(TEXTS if ref.kind == TEXT else (ref,)), NOT_THERE)))
    is_certain = keys is not None and len(keys) == 1 and heap.only(base) is not None
    if run.state.shown:
        found = declassifying.narrowed(run, found, run.state.shown)
    if keys == [first]:
        result = mix(found, _from_the_whole(run, base, first))
    else:
        result = mix(found, _under(run, first, heap.labels_of_reference(base)))
    is_all_one = (
        len(keys or ()) > 1 and len(found.refs) == 1 and found.refs[0].kind in (CONSTANT, ABSENT)
    )
    if run.implicit and not is_all_one:
        result = mix(result, run.controlling(holdings.deep(run, key)))
    result = join(result, ports.inherited_tags(base, keys=keys))
    if run.may_guess_owners and type(first) is str:
        result = owners.read_item(run, base, result, first, site)
    result = item_places.read(run, result, base, key, keys, site)
    if not is_certain or result is not found:
        which = tuple(keys) if keys and len(keys) == 1 else key.token or key
        return identified(run, result, base, which, found.checks)
    return result


def _leave_key_open(run: Run, key: Value, item: Value) -> None:
    """A caller that gives a getter or a setter a constant key can keep that item apart."""
    if item.bits and len(key.refs) == 1 and key.refs[0].home == INPUT and len(key.refs[0].key) == 1:
        views.leave_open(run, key.refs[0], frozen.AS_SLOT)


def identified(run: Run, part: Value, base: Value, which: Any, tests: Checks | None) -> Value:
    """Part of a value, with the same token each time that it is read until something is written."""
    token: tuple[Any, ...] = (base.token or base, which)
    for ref in base.refs:
        record = run.state.heap.get(ref)
        if record is not None:
            token += (record.get(which), *map(record.get, UNPLACED))
            if type(which) is not str and type(which) is not tuple:
                token += tuple(record.values())
    part = Value(part.bits, part.refs, None, part, None, token, tests)
    return declassifying.narrowed(run, part, run.state.shown) if run.state.shown else part


def _item_of_constant(run: Run, container: Any, keys: list[Any] | None) -> Value:
    if not isinstance(container, str | bytes | tuple):
        return MISSING
    if keys is None:
        return join(iteration.element_of_constant(run, container), MISSING)
    found = NOTHING
    for key in keys:
        fits = isinstance(key, int) and -len(container) <= key < len(container)
        found = join(found, constant(container[key]) if fits else MISSING)
    return found


def load_item(run: Run, base: Value, key: Value, site: int) -> Value:
    special = special_methods.call(
        run, base, "__getitem__", [key], site, lambda rest: load_item(run, rest, key, site)
    )
    if special is not None:
        return item_places.read(run, special, base, key, keying.of(run, key), site)
    if base.refs and base.refs[0].what == "sys.modules":
        imported = reflection.import_module(run, Arguments(site, [key]))
        if imported is not None:
            return imported
    if base.refs and base.refs[0].what == regular.MATCH:
        group = regular.of_match("group", run, base, Arguments(site, [key]))
        if group is not None:
            return group
    if base.refs and base.refs[0].what in ANNOTATED:  # an alias stands for its last metadata
        return stored_item(run, key, -1)
    if base.refs and base.refs[0].kind == CLASS:
        return classes.subscript(run, base, key, site)
    found = look_up(run, base, key, site)
    if NOT_THERE not in found.refs:
        return found
    made = _for_missing_key(run, base, key, site)
    if made is None:
        deciding = mix(mix(run.controlling(found), base), key) if run.implicit else NOTHING
        is_certain = found.refs == (NOT_THERE,) and all(_is_fully_known(run, r) for r in base.refs)
        exceptions.may_fail(run, error_for_missing(base), deciding, site, key, is_certain)
        run.state.shown = checks.both(run.state.shown, checks.if_a_key(run, key, base))
    found = join(present(found), made or NOTHING)
    return found if found.refs else heap.opaque(run, found, site)


def error_for_missing(base: Value) -> str:
    kinds = {ref.kind for ref in base.refs}
    if kinds <= {DICT, SET}:
        return "KeyError"
    return "IndexError" if kinds <= {LIST, TUPLE, CONSTANT, TEXT} else "LookupError"


def _is_fully_known(run: Run, obj: Obj) -> bool:
    is_plain = obj.what in ("dict", "list", "tuple") and obj.home == FRESH
    return is_plain and length_of(run, obj) is not None


def _for_missing_key(run: Run, base: Value, key: Value, site: int) -> Value | None:
    made = special_methods.call(run, base, "__missing__", [key], site)
    for ref in base.refs:
        if ref.kind == DICT and ref.what != "dict":
            factory = present(heap.read(run, ref, FACTORY))
            if factory.refs:
                frame = run.frame
                outer, frame.context = frame.context, run.subcontext(site, FACTORY)
                try:
                    fresh = calls.call(run, factory, Arguments(site, []))
                finally:
                    frame.context = outer
                set_default(run, with_refs(base, (ref,)), key, fresh, site)
                made = join(made or NOTHING, fresh)
    return made


def set_default(run: Run, base: Value, key: Value, value: Value, site: int) -> None:
    if NOT_THERE in look_up(run, base, key, site).refs:
        keys = keying.of(run, key)
        if keys is not None and len(keys) == 1:
            old = stored_item(run, base, keys[0])
            put(run, base, key, join(old, value) if old.refs else value, site)
        else:
            put(run, base, key, value, site, ANY)


def store_item(run: Run, base: Value, key: Value, value: Value, site: int) -> None:
    def plainly(rest: Value) -> Value:
        put(run, rest, key, value, site)
        return NOTHING

    if special_methods.call(run, base, "__setitem__", [key, value], site, plainly) is None:
        plainly(base)


def put(
    run: Run, base: Value, key: Value, value: Value, site: int, unplaced: str = OVERWRITTEN
) -> None:
    """Stores an item, with no special method."""
    if chain_maps.is_among(base):
        base = chain_maps.written(run, base, site)
    is_computed = any(limit_of(ref) for ref in key.refs)
    is_sequence = all(ref.kind in SEQUENCES for ref in base.refs)
    keys = None if is_computed and not is_sequence else keying.of(run, key)
    if (
        keys is None
        and keying.is_remainder(key)
        and all(_has_only_words(run, ref) for ref in base.refs)
    ):
        unplaced = ANY  # a remainder replaces none of them
    for place in item_places.of(run, base, key, keys):
        ports.write_place(run, place, value, site)
        for each in keys or ():
            ports.note_known(run, base, place.port, (each,))
        if any(ref.home == SHARED for ref in base.refs):
            value = ports.without_own_label(run, value, place.port)
    choice = run.controlling(holdings.deep(run, key)) if run.implicit else NOTHING
    value = heap.chosen(run, base, mix(value, choice))
    single = heap.only(base) if keys is not None and len(keys) == 1 else None
    for ref in base.refs:
        if ref.kind == PLACE and ports.covers(ref, keys):
            ports.write_into(run, ref, mix(value, holdings.deep(run, key)), site)
        elif ref.kind == SPECIAL and ref.what == "attributes":
            holder = heap.read(run, ref, RECEIVER)
            is_module = any(each.kind == MODULE for each in holder.refs)
            reflection.set_by_name(run, holder, key, value, site, plainly=not is_module)
        elif ref.kind > PLACE:
            if keys is None or len(run.state.heap.get(ref, ())) > bounds.KEYS:
                put_anywhere(run, ref, value, unplaced)
                _leave_key_open(run, key, value if ref.home != FRESH else NOTHING)
                if ref.kind not in SEQUENCES:
                    heap.add(run, ref, KEYS, key)
                    arranging.forget_length(run, ref, heap.chosen(run, base, choice))
                continue
            for each in keys:
                if ref.kind <= OUTSIDE and type(each) is str:
                    stashes.leave(run, ref, "'" + each, value)
                _put_at(run, ref, each, value, ref is single, heap.chosen(run, base, choice))


def _has_only_words(run: Run, obj: Obj) -> bool:
    keys = [field[0] for field in run.state.heap.get(obj, ()) if type(field) is tuple]
    return obj.kind == DICT and obj.home == FRESH and all(map(keying.is_word, keys))


def _put_at(run: Run, obj: Obj, key: Any, value: Value, certain: bool, choice: Value) -> None:
    length = length_of(run, obj)
    if obj.kind not in (DICT, SET) and type(key) is int and key < 0:
        if length is None:
            put_anywhere(run, obj, value, OVERWRITTEN)
            return
        key += length
    old = heap.read(run, obj, (key,))
    if not certain and NOT_THERE in old.refs:
        old = _item_of(run, obj, key)
    heap.write(run, obj, (key,), value if certain else join(old, value))
    if obj.kind in (DICT, SET, INSTANCE) and NOT_THERE in old.refs:
        if certain and length is not None and old is MISSING:
            heap.write(run, obj, LENGTH, constant(length + 1))
        else:
            arranging.forget_length(run, obj, mix(choice, run.controlling(old)))


def put_anywhere(run: Run, obj: Obj, value: Value, unplaced: str) -> None:
    if unplaced == OVERWRITTEN:
        for field in list(run.state.heap.get(obj, ())):
            if type(field) is tuple:
                heap.add(run, obj, field, _in_slot(run, obj, field[0], value))
    heap.add(run, obj, unplaced, value)


def delete_item(run: Run, base: Value, key: Value, site: int) -> None:
    if special_methods.call(run, base, "__delitem__", [key], site) is not None:
        return
    load_item(run, base, key, site)
    arranging.remove(run, base, key)
