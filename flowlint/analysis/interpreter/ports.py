"""Reading and writing the places of ports."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from flowlint.analysis.domain import frozen, traces
from flowlint.analysis.domain.values import (
    CONSTANT,
    DICT,
    INPUT,
    LIST,
    NOTHING,
    OUTSIDE,
    PLACE,
    SOME_SCALAR,
    TEXT,
    TUPLE,
    VALUE,
    Field,
    Obj,
    Path,
    Value,
    derived,
    join,
    mix,
    present,
    stateless,
    union,
    with_refs,
)
from flowlint.analysis.interpreter import (
    declassifying,
    doubts,
    heap,
    holdings,
    items,
    operands,
    probing,
    reaching,
    shared,
    showing,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import READ, UNREAD
from flowlint.analysis.rules.matches import Matches, PortPlace
from flowlint.analysis.rules.patterns import any_of, key_fits, last_part


def labelled(run: Run, value: Value, port: str, site: int, marks: int = 0) -> Value:
    """The value as it is read from a place of the port. It is never a known constant."""
    refs = value.refs
    if not refs or any(ref.kind in (CONSTANT, TEXT) for ref in refs):
        refs = union(tuple([ref for ref in refs if ref.kind > TEXT]), (SOME_SCALAR,))
    if port not in run.rules.sources:
        return with_refs(value, refs)
    run.touches_ports = True
    entered = Value(run.atoms.bit(port, marks), (), run.step(traces.ENTER, site, port))
    if run.frame.caller is not None:
        run.entered_in[entered] = run.frame
    token = value.token or (value if value.bits else None)
    return Value(value.bits | entered.bits, refs, None, entered, value, token)


def with_all_items(run: Run, value: Value, site: int) -> Value:
    """A library's mapping as a whole, such as `os.environ`, has the labels of its items."""
    for ref in value.refs:
        if ref.kind == OUTSIDE:
            for port in run.world.outside.sources_among_items(ref.what):
                value = mix(value, doubts.gathered(run, labelled(run, NOTHING, port, site, UNREAD)))
    return value


def from_decorated(run: Run, value: Value, site: int) -> Value:
    """What a function gives, if a decorator makes that a place. Its callers cannot tell."""
    for found in run.frame.result_places:
        if found.place.selector.decorator and found.port in run.rules.sources:
            value = labelled(run, value, found.port, site)
    return value


def write(run: Run, port: str, value: Value, site: int, is_minor: bool = False) -> None:
    if (port not in run.rules.targets and port[0] != "=") or port in run.written_by_callee:
        return
    if is_minor and run.rules.goes_by_likelihood:
        probing.postpone(run, port, value, site)
    else:
        write_now(run, port, value, site, is_minor)


def write_now(run: Run, port: str, value: Value, site: int, is_minor: bool) -> None:
    labels = mix(holdings.deep(run, value), run.state.condition)
    if is_minor:
        labels = doubts.where_given(run, labels)
    tail = (run.step(traces.MINOR_WRITE if is_minor else traces.WRITE, site, port),)
    reaching.reach(run, port, labels, tail, site)
    reaching.reach_by_condition(run, port, tail)


def write_place(run: Run, found: PortPlace, value: Value, site: int, call: Any = None) -> None:
    """Writes to a place, as far as its conditions let it be one."""
    place = found.place
    value = with_all_items(run, value, site)
    if not run.is_conditional and not holdings.deep(run, value).bits:
        return
    if place.item is not None:
        if any(operands.holds(run, condition, call, value) for condition in place.unless):
            return
        value = _selected_item(run, value, place.item)
    if place.when or place.certainly or place.unless:
        parts = [with_refs(value, (ref,)) for ref in value.refs if ref.kind != PLACE] or [value]
        kept = [part for part in parts if operands.applies(run, place, call, part)]
        if not kept:
            return
        value = with_refs(value, tuple([ref for part in kept for ref in part.refs]))
    if place.as_text:
        value = showing.on_show(run, value, site)
    write(run, found.port, value, site, place.is_minor)


def finish_waiting_writes(run: Run, returned: Value | None) -> None:
    """Makes those whose call's result is being returned, or with None, all that are left."""
    frame = run.frame
    for index, (found, value, call) in enumerate(frame.waiting_writes):
        made = (call.result or NOTHING).refs
        if returned is None:
            is_due = index not in frame.settled_writes
        else:
            is_due = any(ref in made for ref in holdings.within(run, returned))
        if is_due:
            frame.settled_writes.add(index)
            write_place(run, found, value, call.arguments.site, call)


def _selected_item(run: Run, value: Value, which: int | str) -> Value:
    kinds = (DICT,) if isinstance(which, str) else (LIST, TUPLE)
    if isinstance(which, int) and which > 0:  # only the first item can stand alone
        value = with_refs(value, tuple([ref for ref in value.refs if ref.kind != DICT]))
        if not value.refs:
            return NOTHING
    containers = tuple([ref for ref in value.refs if ref.kind in kinds or ref.home == INPUT])
    if not containers:
        return value
    # A caller may give an input a text instead, or an object that only a precise run can see into.
    run.is_rough |= any(ref.home == INPUT for ref in containers)
    others = [SOME_SCALAR if r.home == INPUT else r for r in value.refs if r.kind not in kinds]
    item = items.stored_item(run, with_refs(value, containers), which)
    return join(item, with_refs(value, tuple(others))) if others else item


def is_excluded(found: PortPlace, names: Iterable[str]) -> bool:
    excluded = found.place.excluded
    return bool(excluded) and any(map(any_of(excluded).fullmatch, names))


def _named_places(matches: Matches) -> list[PortPlace]:
    names = (*matches.names, last_part(matches.names[0])) if matches.name else ()
    return [found for found in matches.name if not is_excluded(found, names)]


def _pool(run: Run, port: str, name: str) -> Obj:
    return shared.object_for(run, frozen.cell_reference(("pool", port, name)))


def _is_pooled(found: PortPlace) -> bool:
    selector = found.place.selector
    return "*" not in selector.pattern and selector.position.preset is None


def _is_ruled_out_by(run: Run, found: PortPlace, hint: operands.Shapes) -> bool:
    unless = [each for each in found.place.unless if each.operand.roots == ("annotation",)]
    return any(operands.hint_is(run, hint, each.values) for each in unless)


def read_named(
    run: Run,
    value: Value,
    matches: Matches,
    marked: tuple[str, ...],
    name: str,
    site: int,
    hint: operands.Shapes = (),
) -> Value:
    """Reads a variable or attribute that the policy or a mark may make a place."""
    for found in _named_places(matches) if matches.name else ():
        if not _is_ruled_out_by(run, found, hint) and operands.applies(
            run, found.place, None, value
        ):
            pool, keys = name if _is_pooled(found) else None, found.place.excluded_keys
            value = read_variable(run, value, found.port, pool, site, keys, found.marks)
    for port in marked:
        value = read_variable(run, value, port, name, site)
    if matches.through and value.bits:
        marks = declassifying.result_marks(run, matches, Call(Arguments(site, [])), ("name",))
        value = declassifying.cleared(run, value, marks, site) if marks else value
    if matches.leads_on:
        tags = [stateless(PLACE, ("name", each)) for each in matches.leads_on]
        value = with_refs(value, union(value.refs, tuple(tags)))
    for model in matches.name_models:
        if model.instance_of and not any(ref.kind > OUTSIDE for ref in value.refs):
            value = operands.as_instance(run, value, [model.instance_of], site)
    return value


def without_own_label(run: Run, value: Value, port: str) -> Value:
    """Reading a place gives its port's label anyway, so a much used holder need not keep it."""
    return Value(value.bits & ~run.atoms.by_origin.get(port, 0), value.refs, None, value)


def given_by_reading(run: Run, cls: str, name: str) -> int:
    """The bits of the ports whose label any read of that attribute gives, by a preset's word."""
    named = _ports_by_a_presets_word(run.member(cls, name).matches)
    return sum(run.atoms.by_origin.get(port, 0) for port in named)


def _ports_by_a_presets_word(matches: Matches) -> list[str]:
    """Those of which the attribute is a place, whatever it holds."""
    found = [
        port
        for port, place in _named_places(matches)
        if place.selector.position.preset and not (place.when or place.certainly or place.unless)
    ]
    return list(dict.fromkeys(found))


def filled_by_a_library(run: Run, cls: str, name: str) -> list[str]:
    """The sources that a declared field belongs to because of its class's outside base."""
    member, facts = run.member(cls, name), run.cls(cls).facts
    if not member.matches.name or name not in facts.fields:
        return []
    return [
        found.port
        for found in _named_places(member.matches)
        if found.place.selector.pattern.rpartition(".")[0] in facts.outside_bases
        and found.port in run.rules.sources
        and not _is_ruled_out_by(run, found, member.facts.hint)
    ]


def as_shown(run: Run, cls: str, name: str, value: Value, site: int) -> Value:
    """What an instance holds in an attribute that is a place, for whoever takes in the whole
    instance. A class that says how it is shown has decided that for itself.
    """
    member = run.member(cls, name)
    marked = [found.port for found in member.matches.name if _is_pooled(found)]
    marked += filled_by_a_library(run, cls, name)
    marked += member.facts.marked
    if member.matches.name and name in run.cls(cls).facts.fields:
        marked += _ports_by_a_presets_word(member.matches)
    if marked and not any(run.member(cls, each).facts.owner for each in ("__repr__", "__str__")):
        for port in marked:
            value = labelled(run, value, port, site, UNREAD)
    return value


def read_variable(
    run: Run,
    value: Value,
    port: str,
    pool: str | None,
    site: int,
    excluded_keys: tuple[str, ...] = (),
    marks: int = 0,
) -> Value:
    if value.bits and not run.resolving:
        token, value = value.token or value, declassifying.marked(run, value, READ)
        value.token = token
    if pool is None and not run.resolving and port in run.rules.sources:
        run.read_places.update([ref.key for ref in value.refs if ref.home == INPUT])
    value = labelled(run, value, port, site, marks | (UNREAD if run.resolving else 0))
    if pool is not None:
        value = mix(value, heap.read(run, _pool(run, port, pool), VALUE))
    if pool is not None or port in run.rules.targets:
        tag = stateless(PLACE, ("port", port, pool, *excluded_keys))
        value = with_refs(value, union(value.refs, (tag,)))
        if pool is None:
            note_known(run, value, port)
    return value


def note_known(run: Run, holder: Value, port: str, *field: Field) -> None:
    """This run checks the writes to that input, so a caller must not report them once more."""
    for path in [(*ref.key, *field) for ref in holder.refs if ref.home == INPUT]:
        if port not in run.known_places.get(path, ()):
            run.known_places[path] = (*run.known_places.get(path, ()), port)


def known_on_the_way(run: Run, path: Path) -> tuple[str, ...]:
    starts = (path[:length] for length in range(1, len(path) + 1))
    return tuple([port for start in starts for port in run.known_places.get(start, ())])


def write_named(
    run: Run, value: Value, matches: Matches, marked: tuple[str, ...], name: str, site: int
) -> None:
    for found in _named_places(matches):
        write_place(run, found, value, site)
        if _is_pooled(found):
            _add_to_pool(run, found.port, name, value)
    for port in marked:
        write_variable(run, port, name, value, site)


def write_variable(run: Run, port: str, pool: str | None, value: Value, site: int) -> None:
    write(run, port, value, site)
    if pool is not None:
        _add_to_pool(run, port, pool, value)


def _add_to_pool(run: Run, port: str, name: str, value: Value) -> None:
    labels = mix(holdings.deep(run, value), run.state.condition)
    pool = _pool(run, port, name)
    held = join(present(heap.read(run, pool, VALUE)), derived(labels))
    heap.write(run, pool, VALUE, held)
    shared.log(run, pool, VALUE, held)


def write_into(run: Run, tag: Obj, value: Value, site: int) -> None:
    """A change to what a place holds is a write to that place."""
    if tag.what[0] == "port":
        write_variable(run, tag.what[1], tag.what[2], value, site)


def covers(tag: Obj, keys: list[Any] | None) -> bool:
    """Whether the item under one of these keys may be part of the place that the tag is for."""
    excluded = tag.what[3:]
    return not (excluded and keys) or not all(any_of(excluded).fullmatch(str(k)) for k in keys)


def item_places(places: list[PortPlace], keys: Iterable[Any]) -> list[PortPlace]:
    return [
        found
        for found in places
        for key in keys
        if key_fits(found.place.selector.key, key) and not is_excluded(found, [str(key)])
    ]


def inherited_tags(
    base: Value, kinds: tuple[str, ...] = ("port", "class"), keys: list[Any] | None = None
) -> Value:
    """What is read from a place is part of that place. An item also keeps a guess at its class."""
    tags = tuple(
        [
            ref
            for ref in base.refs
            if ref.kind == PLACE and ref.what[0] in kinds and covers(ref, keys)
        ]
    )
    return Value(0, tags) if tags else NOTHING
