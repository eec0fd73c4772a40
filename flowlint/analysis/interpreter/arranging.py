"""Changes to how many items a container has, and to where they are."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    ANY,
    DICT,
    FRESH,
    KEYS,
    LENGTH,
    MISSING,
    NOT_THERE,
    NOTHING,
    OVERWRITTEN,
    PLACE,
    SET,
    SHARED,
    Obj,
    Value,
    constant,
    derived,
    mix,
    unknown,
)
from flowlint.analysis.interpreter import (
    checks,
    heap,
    holdings,
    items,
    iteration,
    keying,
    ports,
    verdicts,
)
from flowlint.analysis.interpreter.run import Run


def forget_length(run: Run, obj: Obj, labels: Value = NOTHING) -> None:
    heap.write(run, obj, LENGTH, derived(mix(heap.read(run, obj, LENGTH), labels)))


def shorten(run: Run, obj: Obj, labels: Value, keeps_words: bool = False) -> None:
    """Any item may be gone, and what is added next may take its place."""
    for field, held in heap.fields(run, obj).items():
        if type(field) is tuple and NOT_THERE not in held.refs:
            if keeps_words and keying.is_word(field[0]):
                continue
            refs = (*held.refs, NOT_THERE)
            heap.write(
                run, obj, field, Value(held.bits, refs, None, held, None, held.token or held)
            )
    forget_length(run, obj, labels)


def remove(run: Run, base: Value, key: Value) -> None:
    keys = keying.of(run, key)
    single = heap.only(base) if keys is not None and len(keys) == 1 else None
    choice = heap.chosen(run, base, run.controlling(holdings.deep(run, key)))
    for obj in heap.objects(base):
        length = items.length_of(run, obj)
        is_by_name = keys is not None and all(type(each) is not int for each in keys)
        if obj is single and keys and (obj.kind in (DICT, SET) or is_by_name):
            old = heap.read(run, obj, (keys[0],))
            heap.write(run, obj, (keys[0],), MISSING)
            if length is not None and NOT_THERE not in old.refs:
                heap.write(run, obj, LENGTH, constant(length - 1))
            elif old is not MISSING:
                forget_length(run, obj, run.controlling(old))
        elif obj.kind in (DICT, SET) or is_by_name:
            if not keys or length is None or any(heap.known_field(run, obj, (k,)) for k in keys):
                shorten(run, obj, choice, keeps_words=keying.is_remainder(key))
        else:
            listed = iteration.listed_items(run, base) if obj is single else None
            index = keys[0] if keys else None
            if listed is not None and type(index) is int and -len(listed) <= index < len(listed):
                del listed[index]
                replace_items(run, obj, listed)
            else:
                shuffle(run, obj, choice)


def sequence_record(run: Run, listed: list[Value]) -> dict[Any, Value]:
    record: dict[Any, Value] = {(index,): item for index, item in enumerate(listed[: bounds.KEYS])}
    if len(listed) <= bounds.KEYS:
        record[LENGTH] = constant(len(listed))
        return record
    return {**record, ANY: holdings.any_of(run, listed[bounds.KEYS :]), LENGTH: unknown()}


def replace_items(run: Run, obj: Obj, listed: list[Value]) -> None:
    """Gives a container, which must be one real object, exactly these items."""
    record = sequence_record(run, listed)
    for field in list(heap.fields(run, obj)):
        if field not in record and (type(field) is tuple or field in (*items.UNPLACED, KEYS)):
            record[field] = MISSING
    if obj.home == SHARED:
        for field, value in record.items():
            heap.write(run, obj, field, value)
    else:
        merged = {**run.state.heap.get(obj, {}), **record}
        run.state.heap[obj] = {field: v for field, v in merged.items() if v is not MISSING}


def reorder(run: Run, obj: Obj, labels: Value = NOTHING) -> None:
    """Forgets where in a sequence each item is."""
    items.put_anywhere(run, obj, mix(items.all_items(run, obj), labels), OVERWRITTEN)


def shuffle(run: Run, obj: Obj, labels: Value = NOTHING) -> None:
    """Forgets where in a sequence each item is, and how many there are."""
    reorder(run, obj, labels)
    shorten(run, obj, labels)


def append(run: Run, base: Value, value: Value, site: int, count: Value | None = None) -> None:
    """Adds an item at the end, or some number of them that `count` has the labels of."""
    single = heap.only(base) if count is None else None
    value = heap.chosen(run, base, value)
    for ref in base.refs:
        if ref.kind == PLACE:
            ports.write_into(run, ref, value, site)
        elif ref.kind > PLACE:
            length = items.length_of(run, ref) if ref is single and ref.kind != SET else None
            if length is not None and length < bounds.KEYS:
                heap.write(run, ref, (length,), value)
                heap.write(run, ref, LENGTH, constant(length + 1))
                continue
            heap.add(run, ref, ANY, value)
            labels = heap.chosen(run, base, count or NOTHING)
            if ref.kind == SET:  # equal items count once
                labels = mix(labels, run.controlling(holdings.deep(run, value)))
            forget_length(run, ref, labels)
            if ref is single and ref.home == FRESH and run.atoms.any:
                verdicts.note_if_empty(run, ref, {checks.IMPOSSIBLE: 1})
