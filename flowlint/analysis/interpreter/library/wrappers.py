"""The objects that wrap a function: partials, properties, dispatchers and getters."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    CALLEE,
    FUNCTION,
    INSTANCE,
    NONE,
    NOTHING,
    RECEIVER,
    SPECIAL,
    Obj,
    Value,
    constant,
    constant_of,
    mix,
    present,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import (
    calls,
    dispatchers,
    guessing,
    heap,
    items,
    iteration,
    members,
    merging,
    outside,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings, records, sequences
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function
from flowlint.analysis.interpreter.library import reflection

_ARGUMENTS = "[arguments]"


_KEYWORDS = "[keywords]"


def _wrapper(role: str, run: Run, given: Arguments) -> Value | None:
    function = given.get(0, "fget" if role == "property" else "func")
    if function is None:
        return None
    record = {CALLEE: function}
    if role == "property":
        record[members.SETTER] = given.get(1, "fset") or NOTHING
    return heap.new(run, SPECIAL, role, given.site, record)


def _with_arguments(role: str, run: Run, given: Arguments) -> Value | None:
    """`partial`, and the getters of `operator`, whose first argument is a key or a name."""
    if not given.positional:
        return None
    rest = given.on(None, given.positional[role != "itemgetter" and role != "attrgetter" :])
    pairs: list[tuple[Value | None, Value]] = [(constant(k), v) for k, v in given.keywords.items()]
    pairs += [(None, each) for each in filter(None, [given.more_keywords])]
    record = {
        CALLEE: given.positional[0],
        _ARGUMENTS: sequences.of_arguments(run, rest),
        _KEYWORDS: mappings.build(run, pairs, given.site),
    }
    return heap.new(run, SPECIAL, role, given.site, record)


def _stored_arguments(run: Run, callee: Value, given: Arguments) -> Arguments:
    site = given.site
    parts = [iteration.elements(run, heap.load(run, callee, _ARGUMENTS), site)]
    combined = Arguments(site, [], star=given.star)
    if parts[0].listed is not None:
        combined.positional = [*parts[0].listed, *given.positional]
    else:
        parts.append(iteration.elements(run, sequences.of_arguments(run, given), site))
        combined.star = iteration.concatenation(run, "tuple", parts, site)
    mappings.spread(run, combined, heap.load(run, callee, _KEYWORDS))
    combined.keywords.update(given.keywords)
    if given.more_keywords is not None:
        mappings.spread(run, combined, given.more_keywords)
    return combined


def call_special(run: Run, callee: Value, role: str, given: Arguments) -> Value:
    site = given.site
    if role == records.NAMED_TUPLE:
        return records.make_named_tuple(run, callee, given)
    function, subject = heap.load(run, callee, CALLEE), given.get(0)
    if role == "registration" and subject is not None:
        for dispatcher in heap.objects(heap.load(run, callee, RECEIVER)):
            heap.add(run, dispatcher, CALLEE, subject)
        return subject
    if role == "partial":
        return calls.call(run, function, _stored_arguments(run, callee, given))
    if role == "partial method" and subject is not None:
        rest = _stored_arguments(run, callee, given.on(None, given.positional[1:]))
        return calls.call(run, function, rest.on(subject))
    if role == "dispatch":
        dispatchers.note(run, callee, given.values())
    if role == "dispatch" and subject is not None and given.receiver is None:
        return _dispatch(run, function, subject, given)
    if role in ("static", "dispatch"):
        return calls.call(run, function, given)
    if subject is None or role not in ("itemgetter", "attrgetter", "methodcaller"):
        return outside.call_unknown(run, callee, given)
    stored = _stored_arguments(run, callee, Arguments(site, []))
    if role == "methodcaller":
        return calls.call(
            run, present(reflection.attribute_by_name(run, subject, function, site)), stored
        )
    parts = []
    for key in stored.positional or [unknown()]:
        if role == "itemgetter":
            parts.append(items.load_item(run, subject, key, site))
            continue
        part, dotted = subject, constant_of(key)
        for name in map(constant, dotted.split(".")) if isinstance(dotted, str) else [key]:
            part = present(reflection.attribute_by_name(run, part, name, site))
        parts.append(part)
    return parts[0] if len(parts) == 1 else iteration.sequence(run, "tuple", parts, site)


def _dispatch(run: Run, functions: Value, subject: Value, given: Arguments) -> Value:
    """An instance of the project's does not go to a function that is annotated for another."""

    def takes(function: Obj, obj: Obj) -> bool:
        if function.kind != FUNCTION or obj.kind != INSTANCE or function is functions.refs[0]:
            return True
        info = run.function(function.what)
        hint = info.unit.parameters[0].hint if info.unit.parameters else ()
        wanted = views.from_hint(run.ask(("hint", info.module, hint)))
        order = run.cls(obj.what).facts.order
        return not wanted or any(view.kind != INSTANCE or view.what in order for view in wanted)

    options = []
    for function in functions.refs:
        taken = tuple([ref for ref in subject.refs if takes(function, ref)])
        if taken or not subject.refs:
            narrowed = given.on(None, [with_refs(subject, taken), *given.positional[1:]])
            options.append(partial(calls.call, run, with_refs(functions, (function,)), narrowed))
    return merging.alternatives(run, mix(functions, subject), options)


def method_of_special(run: Run, receiver: Value, obj: Obj, name: str, given: Arguments) -> Value:
    site = given.site
    first = given.get(0)
    if obj.what == "dispatch" and name == "register":
        registration = heap.new(run, SPECIAL, "registration", site, {RECEIVER: receiver})
        function = guessing.callables(run, given.get(1) or first or NOTHING)
        if not function.refs:
            return registration
        return call_special(run, registration, "registration", Arguments(site, [function]))
    if obj.what == records.NAMED_TUPLE and name == "_make" and first is not None:
        listed = iteration.listed_items(run, first)
        unpacked = Arguments(site, listed or [], star=first if listed is None else None)
        return records.make_named_tuple(run, receiver, unpacked)
    if obj.what == "property" and name == "setter" and first is not None:
        heap.store(run, receiver, members.SETTER, first, site)
        return receiver
    if obj.what == "attributes" and name == "update":
        source = mappings.make(run, given, "dict")
        for key, value, _ in mappings.entries(run, source, site)[0]:
            items.put(run, with_refs(receiver, (obj,)), key, value, site)
        return NONE
    return outside.call_named(run, f"?.{name}", given.on(receiver))


FUNCTIONS: dict[str, Function] = {
    "property": partial(_wrapper, "property"),
    "functools.cached_property": partial(_wrapper, "property"),
    "staticmethod": partial(_wrapper, "static"),
    "classmethod": partial(_wrapper, "classmethod"),
    "functools.singledispatch": partial(_wrapper, "dispatch"),
    "functools.partial": partial(_with_arguments, "partial"),
    "functools.partialmethod": partial(_with_arguments, "partial method"),
    "operator.itemgetter": partial(_with_arguments, "itemgetter"),
    "operator.attrgetter": partial(_with_arguments, "attrgetter"),
    "operator.methodcaller": partial(_with_arguments, "methodcaller"),
}
