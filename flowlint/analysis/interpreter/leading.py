"""The first items of a sequence whose length is not known, such as the program of a command."""

from __future__ import annotations

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    FRESH,
    LIST,
    MISSING,
    NOT_THERE,
    TUPLE,
    Elements,
    Obj,
    Value,
    mix,
    with_refs,
)
from flowlint.analysis.interpreter import heap, iteration
from flowlint.analysis.interpreter.run import Run

_Start = tuple[list[Value], bool]  # items, and whether there are no more
Part = tuple[Value | None, Elements]  # a sequence with its items, or items that are listed


def _is_one_sequence(obj: Obj) -> bool:
    return obj.kind in (LIST, TUPLE) and obj.home == FRESH and not obj.many


def items_of(run: Run, value: Value) -> list[Value]:
    """Those that a list or tuple certainly starts with."""
    found: list[Value] = []
    obj = value.refs[0] if len(value.refs) == 1 else None
    if obj is not None and _is_one_sequence(obj):
        record = run.state.heap.get(obj, {})
        while NOT_THERE not in record.get((len(found),), MISSING).refs:
            item = heap.content(run, obj, record[len(found),])
            found.append(mix(item, heap.labels_of_reference(value)))
    return found


def concatenation(run: Run, kind: str, parts: list[Part], site: int) -> Value:
    """A new sequence, in which each place that all ways of making it fill keeps its items."""
    plain = [found for _, found in parts]
    known = next((n for n, found in enumerate(plain) if found.listed is None), None)
    if known is not None and kind != "set":
        starts = _ways_to_start(run, parts)
        columns = zip(*(listed for listed, _ in starts), strict=False)
        first = [each[0] if len(each) == 1 else _any_of(run, each) for each in columns]
        if len(first) > len(iteration.chained(plain[:known]).listed or ()):
            plain = [iteration.of_list(run, first), iteration.chained(plain[known:])]
    return iteration.concatenation(run, kind, plain, site)


def _any_of(run: Run, values: tuple[Value, ...]) -> Value:
    return iteration.of_list(run, list(values)).each


def _ways_to_start(run: Run, parts: list[Part]) -> list[_Start]:
    starts: list[_Start] = [([], True)]
    for value, found in parts:
        more = [(found.listed, True)] if found.listed is not None else _starts_of(run, value)
        unfinished = [each for each in starts if not each[1]]
        longer = [(a + b, is_all) for a, is_open in starts if is_open for b, is_all in more]
        if not longer or len(unfinished) + len(longer) > bounds.OBJECTS:
            break
        starts = unfinished + longer
    return starts


def _starts_of(run: Run, value: Value | None) -> list[_Start]:
    """One for each object that the value may be."""
    if value is None or not value.refs or (run.implicit and len(value.refs) > 1):
        return [([], False)]
    starts = []
    for ref in value.refs:
        one = with_refs(value, (ref,))
        listed = iteration.listed_items(run, one) if _is_one_sequence(ref) else None
        starts.append((items_of(run, one), False) if listed is None else (listed, True))
    return starts
