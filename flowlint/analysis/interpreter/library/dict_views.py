"""The keys, values and items of a mapping, as they are gone through."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CONTAINERS,
    DICT,
    NOT_CONSTANT,
    NOTHING,
    Elements,
    Value,
    constant_of,
    mix,
)
from flowlint.analysis.interpreter import (
    arranging,
    calls,
    doubts,
    exceptions,
    heap,
    items,
    itemwise,
    iteration,
    text,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings, settings
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Method
    from flowlint.analysis.interpreter.library.mappings import Entry


def _view(part: str, run: Run, receiver: Value, given: Arguments) -> Value | None:
    site = given.site
    if settings.is_parser(receiver) and given.positional:
        receiver = items.load_item(run, receiver, given.positional[0], site)
    elif given.values() or any(
        ref.kind in CONTAINERS and ref.kind != DICT for ref in receiver.refs
    ):
        return None
    found, count = mappings.entries(run, receiver, site)
    is_whole = all(entry[2] for entry in found) and all(r.kind == DICT for r in receiver.refs)
    is_whole = is_whole and all(items.length_of(run, ref) is not None for ref in receiver.refs)
    if not is_whole:
        if run.state.shown and part == "keys":
            count = itemwise.narrowed(run, receiver, count)
        groups = _kept_apart(run, found) if part == "items" and run.precise else [found]
        found = [_any_entry(run, receiver, group, run.controlling(count)) for group in groups]
    shown = [
        iteration.sequence(run, "tuple", [key, value], site, index)
        if part == "items"
        else {"keys": key, "values": value}[part]
        for index, (key, value, _) in enumerate(found)
    ]
    elements = iteration.of_list(run, shown)
    elements = elements if is_whole else Elements(elements.each, count)
    view = iteration.collection(run, "tuple", elements, site, part)
    seen = [run.state.heap.get(ref) for ref in receiver.refs]

    def refresh(_: int) -> None:
        if seen != [run.state.heap.get(ref) for ref in receiver.refs]:
            _view(part, run, receiver, Arguments(site, []))

    run.resumptions[view.refs[0]] = refresh
    return itemwise.with_same_items(run, view, receiver) if part == "keys" else view


def _kept_apart(run: Run, found: list[Entry]) -> list[list[Entry]]:
    """Each of a few labelled items under a constant key, and then all the others."""
    apart = [
        entry
        for entry in (found if run.atoms.ports or run.has_read_shared else ())
        if constant_of(entry[0]) is not NOT_CONSTANT and calls.has_port_labels(run, [entry[1]])
    ]
    if not apart or len(apart) > bounds.ENTRIES_APART:
        return [found]
    others = [entry for entry in found if entry not in apart]
    return [*([entry] for entry in apart), *filter(None, [others])]


def _any_entry(run: Run, mapping: Value, group: list[Entry], deciding: Value) -> Entry:
    keys = iteration.of_list(run, [entry[0] for entry in group]).each
    if run.state.shown:
        keys = itemwise.narrowed(run, mapping, keys)
    held = [doubts.gathered(run, v) if text.is_text(k) else v for k, v, _ in group]
    return mix(keys, deciding), mix(iteration.of_list(run, held).each, deciding), False


def _pop_item(run: Run, receiver: Value, given: Arguments) -> Value | None:
    pairs = _view("items", run, receiver, Arguments(given.site, []))
    if pairs is None:
        return None
    found = iteration.elements(run, pairs, given.site)
    exceptions.may_fail(run, "KeyError", found.extent, given.site)
    for obj in heap.objects(receiver):
        arranging.shorten(run, obj, NOTHING)
    return found.listed[-1] if found.listed and not given.values() else found.each


def _most_common(run: Run, receiver: Value, given: Arguments) -> Value | None:
    return _view("items", run, receiver, Arguments(given.site, []))


METHODS: dict[str, Method] = {
    "keys": partial(_view, "keys"),
    "values": partial(_view, "values"),
    "items": partial(_view, "items"),
    "popitem": _pop_item,
    "most_common": _most_common,
}
