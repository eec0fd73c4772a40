"""Dictionaries, and stores that work like them."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from typing import TYPE_CHECKING, Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ANY,
    CONTAINERS,
    DICT,
    FACTORY,
    INPUT,
    INSTANCE,
    KEYS,
    LENGTH,
    NONE,
    NOT_CONSTANT,
    NOT_THERE,
    NOTHING,
    OUTSIDE,
    OVERWRITTEN,
    SET,
    SOME_ITEM,
    SPECIAL,
    Checks,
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
    checks,
    doubts,
    heap,
    holdings,
    items,
    iteration,
    keying,
    merging,
    ports,
    shared,
    special_methods,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import chain_maps, copying, reflection, sets, settings
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method

Entry = tuple[Value, Value, bool]  # key, value, and whether it is certainly there


def empty(run: Run, site: int, what: str = "dict", tag: Any = None) -> Value:
    return heap.new(run, DICT, what, site, {LENGTH: constant(0)}, tag)


def build(run: Run, pairs: list[tuple[Value | None, Value]], site: int) -> Value:
    """A dictionary display. A key of None stands for `**value`."""
    keys = [NOT_CONSTANT if key is None else constant_of(key) for key, _ in pairs]
    is_plain = len(keys) <= bounds.KEYS and not any(key is NOT_CONSTANT for key in keys)
    if is_plain and not (run.rules.any_item and run.rules.may_select_key(keys)):
        record: dict[Any, Value] = {(key,): pair[1] for key, pair in zip(keys, pairs, strict=True)}
        return heap.new(run, DICT, "dict", site, {**record, LENGTH: constant(len(record))})
    result = empty(run, site)
    for key, value in pairs:
        if key is None:
            copy_into(run, result, value, site)
        else:
            items.put(run, result, key, value, site)
    return result


def entries(run: Run, mapping: Value, site: int) -> tuple[list[Entry], Value]:
    """What a mapping holds, and the labels that decide which keys it has."""
    if chain_maps.is_among(mapping):
        mapping = chain_maps.flattened(run, mapping, site)
    found: list[Entry] = []
    labels = heap.labels_of_reference(mapping)
    count = mapping
    objects = heap.objects(mapping)
    for obj in objects:
        if obj.kind == SPECIAL:
            found += reflection.entries_of_namespace(run, with_refs(mapping, (obj,)), site)
            continue
        record = heap.fields(run, obj)
        is_whole = len(objects) == 1 and items.length_of(run, obj) is not None
        unplaced = heap.initial(run, obj, SOME_ITEM) if obj.kind <= OUTSIDE else NOTHING
        if obj.kind == INSTANCE and _is_built_on_its_methods(run, obj):
            own = with_refs(mapping, (obj,))
            unplaced = merging.perhaps(run, partial(items.load_item, run, own, unknown(), site))
        elif obj.kind == OUTSIDE:
            unplaced = mix(unplaced, ports.with_all_items(run, Value(0, (obj,)), site))
        for field, held in record.items():
            if field in (ANY, OVERWRITTEN):
                unplaced = join(unplaced, present(held))
            elif type(field) is tuple and present(held).refs:
                value = items.stored_item(run, with_refs(mapping, (obj,)), field[0])
                found.append(
                    (keying.value_of(run, field[0]), value, is_whole and NOT_THERE not in held.refs)
                )
        if unplaced.refs:
            keys = join(iteration.keys_of(run, obj) if obj.kind <= OUTSIDE else NOTHING, unknown())
            keys = mix(join(keys, present(record.get(KEYS, NOTHING))), labels)
            found.append((keys, heap.content(run, obj, mix(unplaced, labels)), False))
        count = mix(count, heap.read(run, obj, LENGTH))
    if not objects and mapping.bits:
        found.append((derived(mapping), heap.opaque(run, mapping, site, ANY), False))
    return found, count


def _is_built_on_its_methods(run: Run, instance: Obj) -> bool:
    """Unlike a subclass of `dict`, whose own methods take no notice of `__getitem__`."""
    is_a_dict = "dict" in run.cls(instance.what).facts.outside_bases
    return not is_a_dict and special_methods.defines(run, instance, "__getitem__")


def _store(run: Run, target: Value, key: Value, value: Value, site: int) -> None:
    if any(ref.kind == INSTANCE and _is_built_on_its_methods(run, ref) for ref in target.refs):
        items.store_item(run, target, key, value, site)
    else:
        items.put(run, target, key, value, site)


def copy_into(
    run: Run, target: Value, mapping: Value, site: int, leaving_out: Collection[str] = ()
) -> None:
    found, count = entries(run, mapping, site)
    for key, value, is_certain in found:
        if constant_of(key) in leaving_out:
            continue
        keys = () if is_certain else keying.of(run, key) or ()
        if len(keys) == 1:
            old = items.perhaps_stored(run, target, keys[0])
            _store(run, target, key, mix(join(value, old), run.controlling(count)), site)
        else:
            _store(run, target, key, value, site)
    if not all(entry[2] for entry in found) or run.controlling(count).bits:
        for obj in heap.objects(target):
            arranging.forget_length(run, obj, run.controlling(count))


def spread(run: Run, given: Arguments, mapping: Value) -> None:
    """Adds `**mapping` to the arguments."""
    is_known = all(ref.kind in (DICT, SPECIAL) for ref in mapping.refs)
    found = entries(run, mapping, given.site)[0] if is_known else []
    if is_known and all(
        is_certain and isinstance(constant_of(k), str) for k, _, is_certain in found
    ):
        given.keywords.update({constant_of(key): value for key, value, _ in found})
    elif given.more_keywords is None and not any(ref.kind == SPECIAL for ref in mapping.refs):
        given.more_keywords = mapping
    else:
        earlier = [(None, given.more_keywords)] if given.more_keywords is not None else []
        given.more_keywords = build(run, [*earlier, (None, mapping)], given.site)


def update(run: Run, target: Value, source: Value, site: int) -> None:
    """Adds a mapping, or an iterable of pairs."""
    is_pairs = any(ref.kind in CONTAINERS and ref.kind != DICT for ref in source.refs)
    if not is_pairs:
        copy_into(run, target, source, site)
        if not any(ref.home == INPUT for ref in source.refs):
            return
    found = iteration.elements(run, source, site)
    if not is_pairs:  # an input may be either, and only pairs have parts
        parts = tuple(heap.objects(found.each))
        value = items.stored_item(run, with_refs(found.each, parts), 1)
        _store(run, target, unknown(), value, site)
        return
    for pair in [found.each] if found.listed is None else found.listed:
        key, value = iteration.unpack(run, pair, 2, -1, site)
        if found.listed is None:
            key = mix(join(key, unknown()), run.controlling(found.extent))
        _store(run, target, key, value, site)


def fill(run: Run, target: Value, given: Arguments) -> None:
    for source in (*given.positional[:1], *filter(None, [given.more_keywords])):
        update(run, target, source, given.site)
    for name, value in given.keywords.items():
        _store(run, target, constant(name), value, given.site)
    if given.star is not None:
        update(run, target, iteration.elements(run, given.star, given.site).each, given.site)


def make(run: Run, given: Arguments, what: str) -> Value:
    result = empty(run, given.site, what)
    fill(run, result, given)
    return result


def _default_dict(run: Run, given: Arguments) -> Value:
    result = make(run, given.on(None, given.positional[1:]), "collections.defaultdict")
    for factory in given.positional[:1]:
        heap.store(run, result, FACTORY, factory, given.site)
    return result


def _counter(run: Run, given: Arguments) -> Value:
    result = empty(run, given.site, "collections.Counter")
    _count(run, result, given)
    return result


def _count(run: Run, counter: Value, given: Arguments) -> None:
    site = given.site
    for source in given.positional[:1]:
        if any(ref.kind == DICT for ref in source.refs):
            copy_into(run, counter, source, site)
        else:
            found = iteration.elements(run, source, site)
            tally = derived(mix(run.controlling(holdings.deep(run, found.each)), found.extent))
            items.put(run, counter, join(found.each, unknown()), tally, site)
    fill(run, counter, given.on(None, []))
    items.put(run, counter, unknown(), unknown(), site)


def _from_keys(run: Run, given: Arguments) -> Value | None:
    if not given.positional:
        return None
    found = iteration.elements(run, given.positional[0], given.site)
    keys = found.listed or [mix(join(found.each, unknown()), run.controlling(found.extent))]
    return build(run, [(key, given.get(1) or NONE) for key in keys], given.site)


def _item(run: Run, receiver: Value, key: Value, site: int) -> Value:
    own = special_methods.call(run, receiver, "__getitem__", [key], site)
    return (
        items.look_up(run, receiver, key, site)
        if own is None
        else join(own, Value(0, (NOT_THERE,)))
    )


def _or_default(run: Run, found: Value, default: Value, receiver: Value, site: int) -> Value:
    if NOT_THERE not in found.refs:
        return found
    result = mix(join(present(found), default), found)
    if not present(found).refs and any(ref.kind != DICT for ref in receiver.refs):
        result = join(result, heap.opaque(run, found, site))
    if constant_of(default) is NOT_CONSTANT:
        return result
    return Value(
        result.bits,
        result.refs,
        None,
        result,
        None,
        (found.token, default) if found.token else None,
    )


def _get(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if settings.is_parser(receiver):
        return settings.get_option(run, receiver, given)
    key = given.get(0, "key")
    if key is None:
        return None
    default = given.get(1, "default") or given.keywords.get("fallback") or NONE
    found = _or_default(run, _item(run, receiver, key, given.site), default, receiver, given.site)
    if key.bits and constant_of(default) is None:
        return checks.adding(found, Checks(checks.if_a_key(run, key, receiver), {}, {}, {}))
    return found


def _get_variable(run: Run, given: Arguments) -> Value | None:
    """`os.getenv`, for what the project itself has put into the environment."""
    return _get(run, shared.value_for(run, frozen.outside_reference("os.environ")), given)


def pop(run: Run, receiver: Value, key: Value, default: Value | None, site: int) -> Value:
    if default is None:
        found = items.load_item(run, receiver, key, site)
    else:
        found = _or_default(run, _item(run, receiver, key, site), default, receiver, site)
    arranging.remove(run, receiver, key)
    return iteration.another(found)


def _set_default(run: Run, receiver: Value, given: Arguments) -> Value | None:
    key = given.get(0)
    if key is None:
        return None
    default = given.get(1, "default") or NONE
    found = items.look_up(run, receiver, key, given.site)
    if any(ref.kind == INSTANCE and _is_built_on_its_methods(run, ref) for ref in receiver.refs):
        found = _item(run, receiver, key, given.site)
        _store(run, receiver, key, join(present(found), default), given.site)
    else:
        items.set_default(run, receiver, key, default, given.site)
    return _or_default(run, found, default, receiver, given.site)


def _update(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if any(ref.kind == SET for ref in receiver.refs):
        for source in given.positional:
            sets.update(run, receiver, source, given.site)
    elif any(ref.what == "collections.Counter" for ref in receiver.refs):
        _count(run, receiver, given)
    else:
        fill(run, receiver, given)
        if not all(iteration.is_mapping(run, ref) for ref in receiver.refs):
            # It may be a set, or something like a hash that takes in a string.
            for source in given.positional:
                if not any(_has_named_items(run, ref) for ref in source.refs):
                    sets.update(run, receiver, source, given.site)
            return None
    return NONE


def _has_named_items(run: Run, obj: Obj) -> bool:
    fields = run.state.heap.get(obj, ()) if obj.kind == OUTSIDE else ()
    return obj.kind == DICT or any(type(f) is tuple and doubts.is_named(f) for f in fields)


def _move_to_end(run: Run, receiver: Value, given: Arguments) -> Value:
    for obj in heap.objects(receiver):
        arranging.forget_length(run, obj, run.controlling(holdings.deep_all(run, given.values())))
    return NONE


def copy(run: Run, receiver: Value, given: Arguments) -> Value | None:
    return None if given.values() else copying.copied(run, receiver, given.site, 1)


FUNCTIONS: dict[str, Function] = {
    "dict": lambda run, given: make(run, given, "dict"),
    "os.getenv": _get_variable,
    "dict.fromkeys": _from_keys,
    "collections.OrderedDict": lambda run, given: make(run, given, "dict"),
    "collections.OrderedDict.fromkeys": _from_keys,
    "collections.UserDict": lambda run, given: make(run, given, "dict"),
    "collections.defaultdict": _default_dict,
    "collections.Counter": _counter,
}
METHODS: dict[str, Method] = {
    "get": _get,
    "setdefault": _set_default,
    "update": _update,
    "move_to_end": _move_to_end,
}
