"""The ports and declassifiers that apply to an item because of its key."""

from __future__ import annotations

from typing import Any

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    CONSTANT,
    INPUT,
    INSTANCE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    TEXT,
    Value,
    mix,
)
from flowlint.analysis.interpreter import declassifying, keying, operands, ports, views
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.matches import PortPlace
from flowlint.analysis.rules.outside_names import UNKNOWN_RECEIVER
from flowlint.analysis.rules.patterns import any_of


def of(run: Run, base: Value, key: Value, keys: list[Any] | None) -> list[PortPlace]:
    if not run.rules.item_keys:
        return []
    is_selected = run.rules.may_select_key(keys) if keys else True
    candidates = list(run.rules.any_item) if is_selected or run.rules.has_any_key else []
    outside = run.world.outside
    for ref in base.refs:
        if ref.kind == PLACE and ref.what[0] == "name":
            candidates += run.rules.match((ref.what[1],)).item
        elif ref.kind == INSTANCE:
            candidates += run.cls(ref.what).matches.item
        else:
            for view in views.known(ref):
                if view.kind == OUTSIDE:
                    candidates += outside.item_places(view.what)
            if is_selected and ref.kind == OPAQUE and ref.parent and type(ref.parent[1]) is str:
                candidates += outside.item_places(f"{UNKNOWN_RECEIVER}.{ref.parent[1]}")
            if keys and ref.home == INPUT and is_selected:
                views.leave_open(run, ref, frozen.SUBSCRIPTED)
    return _with_key(run, candidates, key, keys)


def _with_key(
    run: Run, candidates: list[PortPlace], key: Value, keys: list[Any] | None
) -> list[PortPlace]:
    if not candidates:
        return []
    if keys is None:
        for ref in (
            key.refs if any(each not in run.rules.any_item for each in candidates[-1:]) else ()
        ):
            views.leave_open(run, ref, frozen.AS_KEY)
        # Only a `*` in the pattern fits a key, or a part of one, that is not known.
        keys = ["", *(ref.what for ref in key.refs if ref.kind in (CONSTANT, TEXT))]
    return list({id(each): each for each in ports.item_places(candidates, keys)}.values())


def read(
    run: Run, item: Value, base: Value, key: Value, keys: list[Any] | None, site: int
) -> Value:
    """The item, with the labels and marks that the policy gives to what is read by that key."""
    if places := of(run, base, key, keys):
        item = _labelled(run, item, places, site)
    marks = _marks_of_key(run, base, key, keys, site) if item.bits else 0
    return declassifying.cleared(run, item, marks, site) if marks else item


def read_by_getter(run: Run, result: Value, getter: str, given: Arguments) -> Value:
    """The result of a call such as `get`, which may also be the default that it was given."""
    key, site = given.positional[0], given.site
    keys = keying.of(run, key)
    places = _with_key(run, run.world.outside.item_places_of_getter(getter), key, keys)
    if not places:
        return result
    marks = _marks_of_key(run, given.receiver or NOTHING, key, keys, site)
    if not marks:
        return _labelled(run, result, places, site)
    item = _labelled(run, NOTHING, places, site)
    return mix(result, declassifying.cleared(run, item, marks, site))


def _labelled(run: Run, item: Value, places: list[PortPlace], site: int) -> Value:
    for place in places:
        item = ports.read_variable(run, item, place.port, None, site, marks=place.marks)
    return item


def _marks_of_key(run: Run, base: Value, key: Value, keys: list[Any] | None, site: int) -> int:
    """To a declassifier's conditions, the read is a call on the mapping that is given the key."""
    clearers = run.rules.cleared_keys.get(keys[0]) if keys and len(keys) == 1 else None
    marks = 0
    for _, mark, declassifier in clearers or ():
        call = Call(Arguments(site, [key], receiver=base))
        if not _is_left_out(run, base, declassifier.excluded):
            marks |= mark if operands.certainly_applies(run, declassifier, call) else 0
    return marks


def _is_left_out(run: Run, base: Value, patterns: tuple[str, ...]) -> bool:
    known = [view for ref in base.refs for view in views.known(ref)] if patterns else []
    names = [name for view in known for name in operands.names_of(run, view)]
    return any(any_of(patterns).fullmatch(name) for name in names)
