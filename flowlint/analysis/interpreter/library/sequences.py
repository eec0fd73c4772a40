"""Lists, tuples and deques."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    CONTENT,
    DICT,
    LENGTH,
    LIST,
    NONE,
    NOT_CONSTANT,
    NOT_THERE,
    NOTHING,
    OUTSIDE,
    PLACE,
    SET,
    TUPLE,
    Elements,
    Value,
    constant,
    constant_of,
    derived,
    mix,
    present,
    unknown,
)
from flowlint.analysis.interpreter import (
    arranging,
    calls,
    exceptions,
    folding,
    heap,
    holdings,
    items,
    itemwise,
    iteration,
    leading,
    merging,
    ports,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings, sets
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method


def of_arguments(run: Run, given: Arguments) -> Value:
    parts = [iteration.of_list(run, given.positional)]
    if given.star is not None:
        parts.append(iteration.elements(run, given.star, given.site))
    return iteration.concatenation(run, "tuple", parts, given.site)


def _make(kind: str, run: Run, given: Arguments) -> Value | None:
    if not given.is_fixed:
        return None
    source = given.get(0, "iterable")
    characters = constant_of(source) if source is not None and kind == "set" else None
    if source is not None and type(characters) is str and not source.bits:
        return iteration.sequence(run, kind, [*map(constant, sorted({*characters}))], given.site)
    found = (
        iteration.of_list(run, [])
        if source is None
        else iteration.elements(run, source, given.site)
    )
    if given.get(1, "maxlen") is not None:
        found = found._replace(listed=None)
    elif source is not None and kind == "set" and not run.implicit:
        found = found._replace(listed=found.listed or sets.listed_members(run, source))
    elif source is not None and found.listed is None and kind in ("list", "tuple"):
        return leading.concatenation(run, kind, [(source, found)], given.site)
    result = iteration.collection(run, kind, found, given.site)
    if given.get(1, "maxlen") is not None:
        arranging.shuffle(run, result.refs[0])
    elif source is not None and kind == "set":
        return itemwise.with_same_items(run, result, source)
    return result


def _edit(run: Run, receiver: Value, change: Callable[[list[Value]], Value | None]) -> Value | None:
    """Changes a list whose items are all known. `change` gives None if it cannot say how."""
    single = heap.only(receiver)
    if single is None or single.kind in (DICT, SET) or any(r.kind == PLACE for r in receiver.refs):
        return None
    listed = iteration.listed_items(run, receiver)
    result = None if listed is None else change(listed)
    if listed is not None and result is not None:
        arranging.replace_items(run, single, listed)
    return result


def _disorder(
    run: Run, receiver: Value, deciding: Value = NOTHING, may_shrink: bool = True
) -> None:
    labels = heap.chosen(run, receiver, run.controlling(deciding))
    for obj in heap.objects(receiver):
        if obj.kind not in (DICT, SET):
            arranging.reorder(run, obj, labels)
        if may_shrink:
            arranging.shorten(run, obj, labels)


def _append(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if len(given.positional) != 1:
        return None
    arranging.append(run, receiver, given.positional[0], given.site)
    return NONE


def extend(run: Run, receiver: Value, more: Value, site: int) -> None:
    found = iteration.elements(run, more, site)
    if found.listed is None:
        arranging.append(run, receiver, found.each, site, found.extent)
    for item in found.listed or ():
        arranging.append(run, receiver, item, site)


def _extend(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if len(given.positional) != 1:
        return None
    extend(run, receiver, given.positional[0], given.site)
    return NONE


def _put_in(run: Run, receiver: Value, index: Value, value: Value, site: int) -> Value:
    def change(listed: list[Value]) -> Value | None:
        position = constant_of(index)
        if not isinstance(position, int) or abs(position) > 1 << 30:
            return None
        listed.insert(position, value)
        return NONE

    if _edit(run, receiver, change) is None:
        arranging.append(run, receiver, value, site)
        _disorder(run, receiver, index, may_shrink=False)
    return NONE


def _insert(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if len(given.positional) != 2:
        return None
    return _put_in(run, receiver, given.positional[0], given.positional[1], given.site)


def _append_left(run: Run, receiver: Value, given: Arguments) -> Value | None:
    value = given.get(0)
    return None if value is None else _put_in(run, receiver, constant(0), value, given.site)


def _extend_left(run: Run, receiver: Value, given: Arguments) -> Value | None:
    result = _extend(run, receiver, given)
    _disorder(run, receiver, may_shrink=False)
    return result


def _take(run: Run, receiver: Value, index: Value, site: int) -> Value:
    def change(listed: list[Value]) -> Value | None:
        position = constant_of(index)
        fits = isinstance(position, int) and -len(listed) <= position < len(listed)
        return listed.pop(position) if fits else None

    taken = _edit(run, receiver, change)
    if taken is not None:
        return taken
    is_unordered = any(ref.kind == SET for ref in receiver.refs)
    found = items.look_up(run, receiver, unknown() if is_unordered else index, site)
    if NOT_THERE in found.refs:
        deciding = mix(heap.load(run, receiver, LENGTH), index) if run.implicit else NOTHING
        exceptions.may_fail(run, items.error_for_missing(receiver), deciding, site)
    if constant_of(index) == -1:
        for obj in heap.objects(receiver):
            arranging.shorten(run, obj, heap.chosen(run, receiver, NOTHING))
    else:
        _disorder(run, receiver, index)
    found = iteration.another(present(found))
    return found if found.refs else heap.opaque(run, found, site)


def _pop(run: Run, receiver: Value, given: Arguments) -> Value | None:
    key = given.get(0)
    is_index = (
        key is None or type(constant_of(key)) is int or any(r.kind == LIST for r in receiver.refs)
    )
    is_mapping = any(iteration.is_mapping(run, ref) for ref in receiver.refs)
    if key is not None and (is_mapping or not is_index or len(given.positional) > 1):
        return mappings.pop(run, receiver, key, given.get(1, "default"), given.site)
    return _take(run, receiver, key or constant(-1), given.site)


def _remove(run: Run, receiver: Value, given: Arguments) -> Value | None:
    value = given.get(0)
    if value is None:
        return None

    def change(listed: list[Value]) -> Value | None:
        wanted = constant_of(value)
        for index, item in enumerate(listed):
            own = constant_of(item)
            is_same = (item.token or item) is (value.token or value)
            if is_same or (own is not NOT_CONSTANT and own == wanted):
                del listed[index]
                return NONE
            # An unknown item is only passed over for a constant that is certainly further on.
            if wanted is NOT_CONSTANT and own is not NOT_CONSTANT:
                continue
            if own is NOT_CONSTANT and (run.implicit or wanted is NOT_CONSTANT):
                return None
        return None

    if any(ref.kind == SET for ref in receiver.refs):
        exceptions.may_fail(
            run, "KeyError", holdings.deep_all(run, [receiver, value]), given.site, value
        )
        return sets.discard(run, receiver, given)
    if (run.implicit and holdings.deep(run, value).bits) or _edit(run, receiver, change) is None:
        deciding = holdings.deep_all(run, [receiver, value]) if run.implicit else NOTHING
        exceptions.may_fail(run, "ValueError", deciding, given.site)
        _disorder(run, receiver, deciding)
    return NONE


def _clear(run: Run, receiver: Value, given: Arguments) -> Value:
    single = heap.only(receiver)
    if single is not None and single.kind > OUTSIDE:
        arranging.replace_items(run, single, [])
    else:
        for obj in heap.objects(receiver):
            arranging.shorten(run, obj, heap.chosen(run, receiver, NOTHING))
    for ref in receiver.refs:
        if ref.kind == PLACE:
            ports.write_into(run, ref, NOTHING, given.site)
    return NONE


def _reverse(run: Run, receiver: Value, given: Arguments) -> Value:
    def change(listed: list[Value]) -> Value:
        listed.reverse()
        return NONE

    if _edit(run, receiver, change) is None:
        _disorder(run, receiver, may_shrink=False)
    return NONE


def ordering(run: Run, found: Elements, given: Arguments) -> Value:
    """The labels that decide the order of sorted items."""
    key = given.keywords.get("key")
    compared = found.each
    if key is not None and constant_of(key) is not None:
        each = found.each if found.each.refs else unknown()
        compared = merging.perhaps(run, lambda: calls.call(run, key, Arguments(given.site, [each])))
    others = [value for name, value in given.keywords.items() if name == "reverse"]
    return run.controlling(holdings.deep_all(run, [compared, *others])) if run.implicit else NOTHING


def in_order(listed: list[Value] | None, given: Arguments) -> list[Value] | None:
    """The items as sorting leaves them, if they are unlabelled constants of one class."""
    if listed is None or given.keywords or not given.is_fixed or any(v.bits for v in listed):
        return None
    classes = {type(constant_of(item)) for item in listed}
    return sorted(listed, key=constant_of) if classes <= {int} or classes == {str} else None


def _sort(run: Run, receiver: Value, given: Arguments) -> Value:
    def change(listed: list[Value]) -> Value | None:
        ordered = in_order(listed, given)
        if ordered is None:
            return None
        listed[:] = ordered
        return NONE

    if _edit(run, receiver, change) is None:
        found = iteration.elements(run, receiver, given.site)
        _disorder(run, receiver, ordering(run, found, given), may_shrink=False)
    return NONE


def _rotate(run: Run, receiver: Value, given: Arguments) -> Value:
    _disorder(run, receiver, holdings.deep_all(run, given.values()), may_shrink=False)
    return NONE


def _search(name: str, run: Run, receiver: Value, given: Arguments) -> Value:
    labels = holdings.deep_all(run, [receiver, *given.values()])
    is_plain = run.precise and all(ref.kind in (LIST, TUPLE) for ref in receiver.refs)
    listed = iteration.listed_items(run, receiver) if is_plain and not labels.bits else None
    if listed is not None and given.is_fixed and len(given.values()) == 1:

        def compute(wanted: object, *among: object) -> object:
            return getattr(among, name)(wanted)

        folded = folding.fold(run, compute, [*given.values(), *listed], given.site)
        if folded is not None:
            return folded
    if name == "index":
        exceptions.may_fail(run, "ValueError", labels, given.site, carried=given.get(0) or NOTHING)
    return derived(labels)


def _shuffle(run: Run, given: Arguments) -> Value:
    for value in given.positional[:1]:
        _disorder(run, value, holdings.deep(run, value))
    return NONE


def _push(run: Run, given: Arguments) -> Value | None:
    """`heapq.heappush` and `bisect.insort`."""
    if len(given.positional) < 2:
        return None
    arranging.append(run, given.positional[0], given.positional[1], given.site, NOTHING)
    return _shuffle(run, given)


def _pop_smallest(run: Run, given: Arguments) -> Value | None:
    if not given.positional:
        return None
    if _push(run, given) is None:
        _shuffle(run, given)
    return _take(run, given.positional[0], unknown(), given.site)


def _absorb(run: Run, receiver: Value, given: Arguments) -> None:
    """An object of unknown class keeps what such a method is given. The result is a guess."""
    labels = derived(holdings.deep_all(run, given.values()))
    heap.store(run, receiver, CONTENT, mix(labels, run.state.condition), given.site)


def _array(run: Run, given: Arguments) -> Value | None:
    return _make("list", run, given.on(None, given.positional[1:]))


def _to_list(run: Run, receiver: Value, given: Arguments) -> Value | None:
    is_known = all(ref.kind == LIST for ref in receiver.refs)
    return _make("list", run, Arguments(given.site, [receiver])) if is_known else None


FUNCTIONS: dict[str, Function] = {
    "list": partial(_make, "list"),
    "tuple": partial(_make, "tuple"),
    "set": partial(_make, "set"),
    "frozenset": partial(_make, "set"),
    "bytearray": partial(_make, "list"),
    "collections.deque": partial(_make, "list"),
    "collections.UserList": partial(_make, "list"),
    "array.array": _array,
    "random.shuffle": _shuffle,
    "heapq.heapify": _shuffle,
    **dict.fromkeys(
        ("heapq.heappush", "bisect.insort", "bisect.insort_left", "bisect.insort_right"), _push
    ),
    **dict.fromkeys(("heapq.heappop", "heapq.heappushpop", "heapq.heapreplace"), _pop_smallest),
}
METHODS: dict[str, Method] = {
    "append": _append,
    "appendleft": _append_left,
    "extend": _extend,
    "extendleft": _extend_left,
    "fromlist": _extend,
    "frombytes": _extend,
    "tolist": _to_list,
    "insert": _insert,
    "pop": _pop,
    "popleft": lambda run, receiver, given: _take(run, receiver, constant(0), given.site),
    "remove": _remove,
    "clear": _clear,
    "reverse": _reverse,
    "sort": _sort,
    "rotate": _rotate,
    **dict.fromkeys(("write", "writelines", "writestr", "put", "push", "feed"), _absorb),
    "index": partial(_search, "index"),
    "count": partial(_search, "count"),
}
