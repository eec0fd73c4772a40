"""Functions that go through an iterable."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CLASS,
    CONTAINERS,
    ITERATOR,
    NONE,
    NOTHING,
    SENT,
    THROWN,
    TUPLE,
    Elements,
    Value,
    constant,
    constant_of,
    derived,
    join,
    mix,
)
from flowlint.analysis.interpreter import (
    calls,
    checks,
    declassifying,
    generators,
    holdings,
    items,
    iteration,
    laziness,
    merging,
    special_methods,
    truth,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import sequences, sets
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method


def _all_elements(run: Run, given: Arguments, start: int = 0) -> list[Elements]:
    found = [iteration.elements(run, each, given.site) for each in given.positional[start:]]
    if given.star is not None:
        inner = iteration.elements(run, given.star, given.site)
        found.append(iteration.elements(run, inner.each, given.site)._replace(listed=None))
    return found


def taking_elements(function: Callable[[Run, Elements, Arguments], Value | None]) -> Function:
    def call(run: Run, given: Arguments) -> Value | None:
        source = given.get(0, "iterable")
        return (
            None
            if source is None
            else function(run, iteration.elements(run, source, given.site), given)
        )

    return call


def _iterator(run: Run, found: Elements, site: int) -> Value:
    return iteration.collection(run, "iterator", found, site)


def stop_early(run: Run, columns: list[Elements], deciding: Value, site: int) -> None:
    for column in columns:
        laziness.stop_early(run, column.source, deciding, site)


def _iter(run: Run, given: Arguments) -> Value | None:
    site = given.site
    if len(given.positional) == 2:
        each = calls.call(run, given.positional[0], Arguments(site, []))
        return _iterator(run, Elements(each, run.controlling(holdings.deep(run, each))), site)
    source = given.get(0)
    if source is None or all(ref.kind == ITERATOR for ref in source.refs):
        return source
    own = special_methods.call(run, source, "__iter__", [], site, lambda rest: rest)
    return own or _iterator(run, iteration.elements(run, source, site), site)


def _next(run: Run, given: Arguments) -> Value | None:
    source = given.get(0)
    return None if source is None else generators.advance(run, source, given.site, given.get(1))


def _range(run: Run, given: Arguments) -> Value:
    limits = [constant_of(each) for each in given.positional]
    if (
        given.is_fixed
        and 0 < len(limits) < 4
        and all(type(n) is int for n in limits)
        and limits[2:] != [0]
    ):
        numbers = range(*limits)[: bounds.UNROLLED_PASSES + 1]
        if len(numbers) <= bounds.UNROLLED_PASSES:
            return iteration.sequence(run, "tuple", [constant(n) for n in numbers], given.site)
    labels = holdings.deep_all(run, given.values())
    # Counting from a fixed start, only how far it goes depends on the end.
    each = holdings.deep_all(run, given.values()[::2]) if len(given.values()) > 1 else NOTHING
    each = derived(mix(each, run.controlling(labels)) if given.is_fixed else labels)
    return iteration.collection(run, "tuple", Elements(each, labels), given.site)


def _rows(run: Run, columns: list[Elements], site: int, longest: bool = False) -> Elements:
    """The tuples that `zip` makes."""
    if columns and all(column.listed is not None for column in columns) and not longest:
        rows = zip(*[column.listed or () for column in columns], strict=False)
        listed = [
            iteration.sequence(run, "tuple", list(row), site, n) for n, row in enumerate(rows)
        ]
        return iteration.of_list(run, listed)
    row = iteration.sequence(run, "tuple", [some(column) for column in columns], site, "row")
    row.refs[0].many = True
    return Elements(row, run.controlling(iteration.chained(columns).extent))


def some(found: Elements) -> Value:
    return found.each if found.each.refs else derived(found.each)


def _enumerate(run: Run, found: Elements, given: Arguments) -> Value:
    start = given.get(1, "start") or constant(0)
    first = constant_of(start)
    if found.listed is not None and type(first) is int:
        numbers = iteration.of_list(run, [constant(first + n) for n in range(len(found.listed))])
    else:
        numbers = Elements(derived(start), NOTHING)
    return _iterator(run, _rows(run, [numbers, found], given.site), given.site)


def _transposed(run: Run, rows: Value, site: int) -> Value | None:
    """`zip(*rows)`, where each row is a tuple of the same known length."""
    found = iteration.elements(run, rows, site)
    refs = found.each.refs
    lengths = {items.length_of(run, ref) if ref.kind == TUPLE else None for ref in refs}
    width = lengths.pop() if len(lengths) == 1 else None
    if width is None or width > bounds.UNROLLED_PASSES:
        return None
    columns = [
        iteration.collection(
            run, "tuple", Elements(items.stored_item(run, found.each, n), found.extent), site, n
        )
        for n in range(width)
    ]
    # With no rows there are no columns either.
    return mix(_iterator(run, iteration.of_list(run, columns), site), run.controlling(found.extent))


def _zip(longest: bool, run: Run, given: Arguments) -> Value:
    if given.star is not None and not given.positional and not longest:
        transposed = _transposed(run, given.star, given.site)
        if transposed is not None:
            return transposed
    columns = _all_elements(run, given)
    if given.star is not None:
        row = iteration.collection(
            run, "tuple", iteration.chained(columns)._replace(listed=None), given.site, "row"
        )
        return _iterator(run, Elements(row, iteration.chained(columns).extent), given.site)
    if not longest:
        stop_early(run, columns, iteration.chained(columns).extent, given.site)
    else:
        fill = given.keywords.get("fillvalue", NONE)
        columns = [column._replace(each=join(column.each, fill)) for column in columns]
    return _iterator(run, _rows(run, columns, given.site, longest), given.site)


def _product(run: Run, given: Arguments) -> Value | None:
    if given.keywords or given.star is not None:
        return None
    columns = [column._replace(listed=None) for column in _all_elements(run, given)]
    return _iterator(run, _rows(run, columns, given.site), given.site)


def _each_call(run: Run, function: Value, columns: list[Elements], site: int) -> Elements:
    """The results of calling a function on each row."""
    frame = run.frame
    listed = [column.listed for column in columns]
    if run.precise and all(
        each is not None and len(each) <= bounds.UNROLLED_PASSES for each in listed
    ):
        results = []
        for index, row in enumerate(zip(*[each or () for each in listed], strict=False)):
            outer, frame.context = frame.context, run.subcontext(site, index)
            given = Arguments(site, list(row))
            try:
                results.append(merging.perhaps(run, partial(calls.call, run, function, given)))
            finally:
                frame.context = outer
        return iteration.of_list(run, results)
    count = iteration.chained(columns).extent
    each = NOTHING
    for _ in range(1 + run.precise):  # the second call sees what the first one has changed
        given = Arguments(site, [some(column) for column in columns])
        each = join(each, merging.perhaps(run, partial(calls.call, run, function, given), count))
    return Elements(each, run.controlling(count))


def _map(run: Run, given: Arguments) -> Value | None:
    if not given.positional:
        return None
    columns = _all_elements(run, given, 1)
    found = _each_call(run, given.positional[0], columns, given.site)
    if len(columns) > 1:
        stop_early(run, columns, found.extent, given.site)
    return _iterator(run, found, given.site)


def _filter(run: Run, given: Arguments, may_stop: bool = False) -> Value | None:
    if len(given.positional) != 2:
        return None
    test, source = given.positional
    found = iteration.elements(run, source, given.site)
    verdicts = found if constant_of(test) is None else _each_call(run, test, [found], given.site)
    deciding = run.controlling(truth.test(run, verdicts.each, given.site)[1])
    if may_stop:
        stop_early(run, [found], deciding, given.site)
    kept = _passing(run, test, found.each, given.site)
    count = run.controlling(found.extent) if kept.bits != found.each.bits else found.extent
    return _iterator(run, Elements(mix(kept, deciding), mix(count, deciding)), given.site)


def _passing(run: Run, test: Value, item: Value, site: int) -> Value:
    """The item, with what the test shows of it by being true."""
    verdicts: list[Value] = []

    def ask() -> Value:
        verdicts.append(calls.call(run, test, Arguments(site, [item])))
        return NOTHING

    if item.bits and constant_of(test) is not None:
        merging.perhaps(run, ask)
    return declassifying.narrowed(run, item, checks.when(verdicts[0], True)) if verdicts else item


def _sorted(run: Run, found: Elements, given: Arguments) -> Value:
    source = given.get(0, "iterable") or NOTHING
    if found.listed is None and (members := sets.listed_members(run, source)) is not None:
        found = iteration.of_list(run, members)
    listed = sequences.in_order(found.listed, given)
    if listed is not None:
        return iteration.sequence(run, "list", listed, given.site)
    each = mix(found.each, sequences.ordering(run, found, given))
    if found.listed is not None and run.precise:
        listed = [iteration.another(each) for _ in found.listed]
    return iteration.collection(run, "list", Elements(each, found.extent, listed), given.site)


def _reversed(run: Run, found: Elements, given: Arguments) -> Value:
    listed = None if found.listed is None else found.listed[::-1]
    each = mix(found.each, run.controlling(found.extent))
    return _iterator(run, Elements(each, found.extent, listed), given.site)


def _chain(run: Run, given: Arguments) -> Value:
    return _iterator(run, iteration.chained(_all_elements(run, given)), given.site)


def _chain_from(run: Run, found: Elements, given: Arguments) -> Value:
    parts = [iteration.elements(run, each, given.site) for each in found.listed or [found.each]]
    whole = iteration.chained(parts)
    listed = None if found.listed is None else whole.listed
    return _iterator(run, Elements(whole.each, mix(whole.extent, found.extent), listed), given.site)


def _slice(run: Run, found: Elements, given: Arguments) -> Value:
    limits = [constant_of(each) for each in given.positional[1:]]
    is_known = limits and all(n is None or (type(n) is int and n >= 0) for n in limits)
    if found.listed is not None and is_known and len(limits) < 4 and limits[2:] != [0]:
        return _iterator(run, iteration.of_list(run, found.listed[slice(*limits)]), given.site)
    deciding = run.controlling(holdings.deep_all(run, given.values()[1:]))
    stop_early(run, [found], deciding, given.site)
    return _iterator(
        run, Elements(mix(found.each, deciding), mix(found.extent, deciding)), given.site
    )


def _gather(run: Run, given: Arguments) -> Value:
    results = sequences.of_arguments(run, given)
    return iteration.collection(
        run, "list", iteration.elements(run, results, given.site), given.site
    )


def _count(run: Run, given: Arguments) -> Value:
    each = derived(holdings.deep_all(run, given.values()))
    return _iterator(run, Elements(each, NOTHING), given.site)


def _group_by(run: Run, found: Elements, given: Arguments) -> Value:
    site, key = given.site, given.get(1, "key") or NONE
    keys = found if constant_of(key) is None else _each_call(run, key, [found], site)
    extent = mix(found.extent, run.controlling(holdings.deep(run, keys.each)))
    members = Elements(mix(found.each, run.controlling(extent)), extent)
    group = iteration.collection(run, "iterator", members, site, "group")
    group.refs[0].many = True
    return _iterator(run, _rows(run, [keys, Elements(group, extent)], site), site)


def _result(run: Run, receiver: Value, given: Arguments) -> Value | None:
    """A task stands for its result."""
    is_task = all(ref.kind in CONTAINERS for ref in receiver.refs)
    return receiver if is_task and not given.values() else None


def _send(field: str, run: Run, receiver: Value, given: Arguments) -> Value | None:
    if not any(ref.kind == ITERATOR for ref in receiver.refs):
        return None
    value = given.get(0) or NONE
    if field == THROWN and any(ref.kind == CLASS for ref in value.refs):
        value = calls.call(run, value, given.on(None, given.positional[1:]))
    return generators.send(run, receiver, field, value, given.site)


def _advance(run: Run, receiver: Value, given: Arguments) -> Value:
    return generators.advance(run, receiver, given.site)


def _close(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if not any(ref.kind == ITERATOR for ref in receiver.refs):
        return None
    iteration.elements(run, receiver, given.site)
    return NONE


FUNCTIONS: dict[str, Function] = {
    "iter": _iter,
    "aiter": lambda run, given: given.get(0),
    "next": _next,
    "anext": _next,
    "range": _range,
    "enumerate": taking_elements(_enumerate),
    "zip": partial(_zip, False),
    "map": _map,
    "filter": _filter,
    "sorted": taking_elements(_sorted),
    "reversed": taking_elements(_reversed),
    "itertools.count": _count,
    "itertools.groupby": taking_elements(_group_by),
    "itertools.chain": _chain,
    "itertools.chain.from_iterable": taking_elements(_chain_from),
    "itertools.islice": taking_elements(_slice),
    "itertools.zip_longest": partial(_zip, True),
    "itertools.product": _product,
    "itertools.filterfalse": _filter,
    "itertools.dropwhile": _filter,
    "itertools.takewhile": partial(_filter, may_stop=True),
    "asyncio.gather": _gather,
}
METHODS: dict[str, Method] = {
    "send": partial(_send, SENT),
    "asend": partial(_send, SENT),
    "throw": partial(_send, THROWN),
    "athrow": partial(_send, THROWN),
    "__next__": _advance,
    "__anext__": _advance,
    "result": _result,
    "close": _close,
    "aclose": _close,
}
