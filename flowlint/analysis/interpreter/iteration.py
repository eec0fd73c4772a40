"""Going through the items of a value, and making containers out of items."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    ANY,
    CLASS,
    CONSTANT,
    CONTAINERS,
    CURSOR,
    DICT,
    EACH,
    INSTANCE,
    ITERATOR,
    KEYS,
    LENGTH,
    LIST,
    NOT_CONSTANT,
    NOT_THERE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    OVERWRITTEN,
    PLACE,
    SCALAR,
    SET,
    SOME_CONSTANT,
    SOME_KEY,
    SPECIAL,
    TEXT,
    TEXTS,
    TUPLE,
    Elements,
    Obj,
    Value,
    constant,
    constant_of,
    derived,
    join,
    mix,
    present,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    classes,
    doubts,
    exceptions,
    heap,
    holdings,
    items,
    itemwise,
    keying,
    laziness,
    ports,
    special_methods,
)
from flowlint.analysis.interpreter.library import chain_maps
from flowlint.analysis.interpreter.run import Run
from flowlint.source import ir

KINDS = {"list": LIST, "tuple": TUPLE, "set": SET, "dict": DICT, "iterator": ITERATOR}
KINDS[ir.STOPPED_EARLY] = ITERATOR
GROWING = (LIST, SET, DICT)
_LONGEST_LISTED_TEXT = 32
_DELEGATIONS = 2  # an `__iter__` may give an instance that has its own


def of_list(run: Run, listed: list[Value]) -> Elements:
    return Elements(another(holdings.any_of(run, listed)), NOTHING, listed)


def another(value: Value) -> Value:
    """A value like this one that need not be the same at run time."""
    return Value(value.bits, value.refs, None, value)


def apart(value: Value) -> Value:
    """The same value at run time, as an object of its own."""
    return Value(value.bits, value.refs, None, value, None, value.token or value, value.checks)


def element_of_constant(run: Run, container: Any) -> Value:
    if isinstance(container, tuple) and len(container) <= bounds.CONSTANTS:
        return of_list(run, [constant(item) for item in container]).each
    return Value(0, (SOME_CONSTANT,))


def listed_items(run: Run, value: Value) -> list[Value] | None:
    """The items in order, if the value is one container whose items are all known."""
    refs = [ref for ref in value.refs if ref.kind != PLACE]
    if len(refs) != 1:
        return None
    obj = refs[0]
    if obj.kind == CONSTANT:
        whole = obj.what
        if not isinstance(whole, str | bytes | tuple) or len(whole) > _LONGEST_LISTED_TEXT:
            return None
        listed = [constant(item) for item in whole]
    else:
        length = items.length_of(run, obj) if obj.kind > OUTSIDE else None
        if length is None:
            return None
        record = heap.fields(run, obj)
        held = [(field[0], v) for field, v in record.items() if type(field) is tuple]
        held = [pair for pair in held if pair[1].refs != (NOT_THERE,)]
        if len(held) != length or any(NOT_THERE in item.refs for _, item in held):
            return None
        if is_mapping(run, obj):
            listed = [keying.value_of(run, key) for key, _ in held]
        elif obj.kind == SET:
            return None if length > 1 else [item for _, item in held]
        else:
            moved = present(record.get(OVERWRITTEN, NOTHING))
            listed = [join(record.get((index,), NOTHING), moved) for index in range(length)]
        if CURSOR in record:
            cursor = constant_of(record[CURSOR])
            if cursor is NOT_CONSTANT:
                return None
            listed = listed[cursor:]
        if obj.many:
            listed = [another(item) for item in listed]
        listed = [heap.content(run, obj, item) for item in listed]
    labels = heap.labels_of_reference(value)
    if labels.bits & run.atoms.ports and obj.kind != TUPLE and len(value.refs) > 1:
        return None  # a port's place may hold anything
    return [mix(item, labels) for item in listed] if labels.bits else listed


def is_mapping(run: Run, obj: Obj) -> bool:
    if obj.kind == INSTANCE:
        bases = run.cls(obj.what).facts.outside_bases
        return any(base.lower().endswith(("dict", "counter")) for base in bases)
    return obj.kind == DICT


def keys_of(run: Run, obj: Obj) -> Value:
    found = heap.initial(run, obj, SOME_KEY) if obj.kind <= OUTSIDE else NOTHING
    for field, held in heap.fields(run, obj).items():
        if field == KEYS:
            found = join(found, present(held))
        elif type(field) is tuple and held.refs != (NOT_THERE,):
            key = keying.value_of(run, field[0])
            found = join(found, mix(key, run.controlling(held)) if NOT_THERE in held.refs else key)
    return mix(found, items.shape_labels(run, obj))


def resume(run: Run, value: Value, site: int) -> None:
    """Runs a generator's body again, since what it reads may have changed."""
    for ref in value.refs:
        if ref in run.resumptions:
            run.resumptions[ref](site)


def _from_special_methods(run: Run, value: Value, site: int) -> Value | None:
    """An iterable that gives what the instance's own methods would."""

    def drain(iterator: Value) -> Value:
        for name in ("__next__", "__anext__"):
            if any(special_methods.defines(run, ref, name) for ref in iterator.refs):
                return _repeatedly(run, iterator, name, [], site)
        return iterator

    for name in ("__iter__", "__aiter__"):
        iterator = special_methods.call(run, value, name, [], site, lambda rest: rest)
        if iterator is not None:
            return drain(iterator)
    if any(special_methods.defines(run, ref, "__getitem__") for ref in value.refs) and not any(
        is_mapping(run, ref) for ref in value.refs
    ):
        return _repeatedly(run, value, "__getitem__", [unknown()], site)
    drained = drain(value)
    return None if drained is value else drained


def _repeatedly(run: Run, value: Value, name: str, given: list[Value], site: int) -> Value:
    def work() -> Value:
        each = count = NOTHING
        for _ in range(2):  # the second call sees what the first one has changed
            result, deciding = exceptions.until_stopped(
                run, lambda: special_methods.call(run, value, name, given, site) or NOTHING
            )
            each, count = join(each, result), mix(count, deciding)
        return collection(run, "iterator", Elements(each, count), site, name)

    return laziness.make(run, [value], work)


def unwrapped(run: Run, value: Value, site: int) -> Value:
    """The value, with what its instances' own methods give to go through in their place."""
    for _ in range(_DELEGATIONS):
        if not any(ref.kind == INSTANCE or ref.views for ref in value.refs):
            break
        produced = _from_special_methods(run, value, site)
        if produced is None:
            break
        value = mix(produced, heap.labels_of_reference(value))
    return value


def elements(run: Run, value: Value, site: int) -> Elements:
    return elements_of_unwrapped(run, unwrapped(run, value, site), site)


def elements_of_unwrapped(run: Run, value: Value, site: int) -> Elements:
    if chain_maps.is_among(value):
        value = chain_maps.flattened(run, value, site)
    if run.resumptions:
        resume(run, value, site)
    listed = listed_items(run, value)
    found = _each(run, value, site) if listed is None else of_list(run, listed)
    if run.state.shown and listed is None:
        each = itemwise.narrowed(run, value, found.each)
        found = Elements(each, itemwise.narrowed(run, value, found.extent))
    for ref in value.refs:
        if ref.kind == ITERATOR:
            cursor = heap.read(run, ref, CURSOR)
            found = found._replace(each=mix(found.each, cursor), extent=mix(found.extent, cursor))
            heap.write(run, ref, CURSOR, derived(cursor))
    return found._replace(source=value) if run.resumptions else found


def _each(run: Run, value: Value, site: int) -> Elements:
    each = NOTHING
    count = value
    for ref in value.refs:
        if ref.kind == CONSTANT:
            if isinstance(ref.what, str | bytes | tuple):
                each = join(each, element_of_constant(run, ref.what))
        elif ref.kind in (TEXT, SCALAR):
            each = join(each, Value(0, TEXTS if ref.kind == TEXT else (ref,)))
        elif ref.kind == CLASS:
            each = join(each, classes.enum_members(run, ref, site))
        elif ref.kind == SPECIAL:
            each = join(each, Value(0, TEXTS))
        elif ref.kind > PLACE:
            if is_mapping(run, ref):
                held = keys_of(run, ref)
            else:
                held = items.all_items(run, ref, EACH)
                if ref.kind not in CONTAINERS:
                    held = doubts.picked(run, held) if _has_only_named_items(run, ref) else held
                    held = join(held, present(heap.read(run, ref, KEYS)))
                if ref.kind == INSTANCE and not held.refs:
                    held = heap.opaque(
                        run, holdings.deep(run, with_refs(value, (ref,))), site, EACH
                    )
            each = join(each, heap.content(run, ref, held))
            count = heap.content(run, ref, mix(count, heap.read(run, ref, LENGTH)))
    labels = heap.labels_of_reference(value)
    if labels.bits & run.atoms.gathered and all(ref.kind == DICT for ref in value.refs):
        labels = doubts.picked(run, labels)
    return Elements(another(join(mix(each, labels), ports.inherited_tags(value))), count)


def _has_only_named_items(run: Run, obj: Obj) -> bool:
    """Then it is most likely a mapping, which gives its keys."""
    fields = [f for f in heap.fields(run, obj) if type(f) is tuple or f in items.UNPLACED]
    return bool(fields) and all(map(doubts.is_named, fields))


def sequence(run: Run, kind: str, listed: list[Value], site: int, tag: Any = None) -> Value:
    if kind != "set":
        return heap.new(run, KINDS[kind], kind, site, arranging.sequence_record(run, listed), tag)
    constants = [constant_of(item) for item in listed]
    if len(listed) <= bounds.KEYS and not any(each is NOT_CONSTANT for each in constants):
        record: dict[Any, Value] = {(c,): item for c, item in zip(constants, listed, strict=True)}
        return heap.new(run, SET, kind, site, {**record, LENGTH: constant(len(record))}, tag)
    each = of_list(run, listed).each
    return collection(
        run, kind, Elements(each, run.controlling(holdings.deep(run, each))), site, tag
    )


def collection(run: Run, kind: str, found: Elements, site: int, tag: Any = None) -> Value:
    """A new container of these elements."""
    if found.listed is not None:
        return sequence(run, kind, found.listed, site, tag)
    count = found.extent
    if kind == "set":
        count = mix(count, run.controlling(holdings.deep(run, found.each)))
    record = {ANY: found.each, LENGTH: derived(count)}
    return heap.new(run, KINDS[kind], kind, site, record, tag)


def chained(parts: list[Elements]) -> Elements:
    each = count = NOTHING
    listed: list[Value] | None = []
    for part in parts:
        each, count = join(each, part.each), mix(count, part.extent)
        listed = None if listed is None or part.listed is None else listed + part.listed
    return Elements(each, count, listed)


def concatenation(run: Run, kind: str, parts: list[Elements], site: int) -> Value:
    """A new sequence. The items before the first part of unknown length keep their places."""
    known = next((n for n, part in enumerate(parts) if part.listed is None), len(parts))
    if kind == "set" or known == len(parts):
        return collection(run, kind, chained(parts), site)
    rest = chained(parts[known:])
    record = arranging.sequence_record(run, chained(parts[:known]).listed or [])
    record[ANY] = join(record.get(ANY, NOTHING), rest.each)
    return heap.new(run, KINDS[kind], kind, site, {**record, LENGTH: derived(rest.extent)})


def unpack(run: Run, value: Value, count: int, star: int, site: int) -> list[Value]:
    """The values for `count` targets, of which the one at `star`, if any, takes the rest."""
    by_index = is_indexable(value)
    if by_index and star < 0 and value.refs and listed_items(run, value) is None:
        lengths = heap.load(run, value, LENGTH) if run.implicit else NOTHING
        exceptions.may_fail(run, "ValueError", lengths, site)
        return [_unpacked(run, value, index, site) for index in range(count)]
    found = elements(run, value, site)
    listed = found.listed
    if listed is not None and star < 0 and len(listed) == count:
        return listed
    if listed is not None and star >= 0 and len(listed) >= count - 1:
        end = len(listed) - (count - 1 - star)
        return [*listed[:star], sequence(run, "list", listed[star:end], site), *listed[end:]]
    if star < 0:
        laziness.stop_early(run, found.source, NOTHING, site)
    exceptions.may_fail(run, "ValueError", found.extent, site)
    each = found.each if found.each.refs else heap.opaque(run, found.each, site)
    parts = [another(each) for _ in range(count)]
    if star >= 0:
        parts[star] = collection(run, "list", Elements(each, found.extent), site)
        if by_index:
            parts[:star] = [_unpacked(run, value, index, site) for index in range(star)]
    return parts


def is_indexable(value: Value) -> bool:
    """Whether going through the value can be taken for reading its items by index."""
    return all(
        ref.kind in (LIST, TUPLE, OPAQUE, OUTSIDE) or (ref.kind == CONSTANT and ref.what is None)
        for ref in value.refs
    ) and not any(view.kind == INSTANCE for ref in value.refs for view in ref.views or ())


def _unpacked(run: Run, value: Value, index: int, site: int) -> Value:
    part = items.stored_item(run, value, index)
    return another(part) if part.refs else heap.opaque(run, value, site, index)


def item_at(run: Run, value: Value, index: int, site: int) -> Value:
    """What a summary means by an index: the callee may have subscripted or unpacked it."""
    if is_indexable(value):
        return present(items.look_up(run, value, constant(index), site))
    if any(ref.kind in (DICT, INSTANCE) or ref.views for ref in value.refs):
        found = items.load_item(run, value, constant(index), site)
        if not any(special_methods.defines(run, ref, "__iter__") for ref in value.refs):
            return join(found, _unplaced_keys(run, value))
        return join(found, elements(run, value, site).each)
    iterated = elements(run, value, site)
    if iterated.listed is not None and -len(iterated.listed) <= index < len(iterated.listed):
        return iterated.listed[index]
    return iterated.each


def _unplaced_keys(run: Run, value: Value) -> Value:
    return present(heap.load(run, with_refs(value, tuple(heap.objects(value))), KEYS))
