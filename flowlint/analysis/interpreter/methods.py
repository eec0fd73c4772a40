"""Works out what `receiver.name(...)` calls."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ABSENT,
    CLASS,
    CONSTANT,
    CONTAINERS,
    FUNCTION,
    INPUT,
    INSTANCE,
    MODULE,
    NOT_THERE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    SCALAR,
    SHARED,
    SPECIAL,
    TEXT,
    WRAPS,
    Checks,
    Obj,
    Value,
    View,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    attributes,
    calls,
    checks,
    declassifying,
    demand,
    exceptions,
    heap,
    holdings,
    members,
    merging,
    outside,
    owners,
    shared,
    special_methods,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import wrappers
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.project.modules import short_name
from flowlint.analysis.rules.clearing import DOUBTFUL
from flowlint.analysis.rules.outside_names import UNKNOWN_RECEIVER

Option = Callable[[], Value]
_COMMON_VERBS = {
    *("read", "write", "close", "send", "put", "start", "run"),
    *("group", "match", "search"),
}
_BUILT_IN_METHODS = _COMMON_VERBS.union(*map(dir, (str, bytes, list, dict, set, int)))
_MOST_ARGUMENTS = {  # that the built-in methods of these names take by position
    **dict.fromkeys(("clear", "copy", "items", "keys", "values", "reverse", "sort"), 0),
    **dict.fromkeys(("add", "append", "extend", "remove", "update", "discard", "join"), 1),
    **dict.fromkeys(("get", "pop", "insert", "setdefault"), 2),
}


def call_method(run: Run, receiver: Value, name: str, given: Arguments) -> Value:
    refs = receiver.refs
    if len(refs) == 1 and refs[0].kind != PLACE:
        return merging.alternatives(run, receiver, _options(run, receiver, refs[0], name, given))
    tags = tuple([ref for ref in refs if ref.kind == PLACE])
    groups: dict[Any, tuple[Obj, ...]] = {}
    for ref in refs:
        if ref.kind == CONSTANT and ref.what is None:
            exceptions.may_fail(run, "AttributeError", receiver, given.site)
        elif ref.kind not in (PLACE, ABSENT):
            is_alike = ref.kind in CONTAINERS or (ref.kind <= INSTANCE and ref.home != INPUT)
            key = SCALAR if ref.kind <= SCALAR else (ref.kind, ref.what) if is_alike else ref
            groups[key] = (*groups.get(key, ()), ref)
    if len(groups) > 1 and name not in _BUILT_IN_METHODS:
        groups.pop(SCALAR, None)
        groups = {
            key: group
            for key, group in groups.items()
            if group[0].home == INPUT or not _lacks(run, View(group[0].kind, group[0].what), name)
        } or groups

    def dispatch(arguments: Arguments) -> Value:
        options = [
            option
            for group in groups.values()
            for option in _options(
                run, with_refs(receiver, group + tags), group[0], name, arguments
            )
        ]
        for method in owners.members_of_kind(run, receiver, name, "def") if tags else ():
            options.append(partial(calls.call, run, method, arguments.on(receiver)))
        unresolved = partial(_on_unknown, run, receiver, name, arguments)
        return merging.alternatives(run, receiver, options or [unresolved])

    for matches in attributes.tagged_matches(run, receiver, name) if tags else ():
        if matches.affects_calls:
            return calls.checked(run, matches, Call(given), dispatch)
    return dispatch(given)


def _lacks(run: Run, view: View, name: str) -> bool:
    """Whether such an instance cannot have the method, which another of the receivers then has."""
    if view.kind != INSTANCE:
        return False
    facts, member = run.cls(view.what).facts, run.member(view.what, name).facts
    if member.owner or member.storers or member.is_changed or name in facts.fields:
        return False
    is_open = any(not base.startswith(("abc.", "typing.")) for base in facts.outside_bases)
    if is_open or run.member(view.what, "__getattr__").facts.owner:
        return False
    return view.exact or not run.ask(("overriders", view.what, name))


def _options(run: Run, receiver: Value, obj: Obj, name: str, given: Arguments) -> list[Option]:
    kind = obj.kind
    if obj.home == INPUT:
        return _options_of_input(run, receiver, obj, name, given)
    if kind == INSTANCE:
        return [partial(_on_instance, run, receiver, obj.what, name, given)]
    if kind == CLASS:
        return [partial(_on_class, run, receiver, obj.what, name, given)]
    if kind == SPECIAL and obj.what == "super":
        instance, after, classes = members.classes_behind_super(run, receiver, name)
        return [partial(_inherited, run, instance, cls, name, given, after) for cls in classes]
    if kind == SPECIAL:
        return [partial(wrappers.method_of_special, run, receiver, obj, name, given)]
    if kind == FUNCTION and run.world.outside.match(f"function.{name}").models:
        return [partial(outside.call_named, run, f"function.{name}", given.on(receiver))]
    if kind in (MODULE, FUNCTION) or (kind > PLACE and _holds_callable(run, obj, name)):
        return [partial(_through_attribute, run, receiver, name, given)]
    if kind == OPAQUE:
        return _options_of_unknown(run, receiver, name, given)
    if kind == OUTSIDE and (unit := _of_wrapped_class(run, obj, name)):
        function = shared.value_for(run, frozen.function_reference(unit))
        return [partial(calls.call, run, function, given.on(receiver))]
    if kind == OUTSIDE:
        return _options_of_outside(run, receiver, obj.what, name, given)
    owner = obj.what if kind in CONTAINERS else UNKNOWN_RECEIVER
    if kind <= SCALAR and all(ref.kind == TEXT or ref.key == "str" for ref in receiver.refs):
        owner = "str"
    return [partial(outside.call_named, run, f"{owner}.{name}", given.on(receiver))]


def _of_wrapped_class(run: Run, obj: Obj, name: str) -> str | None:
    """What a library makes from a class may have its methods, as `as_manager()` does in Django."""
    if obj.key[0] == "outside" or name in _BUILT_IN_METHODS or not obj.what.endswith(")"):
        return None
    wrapped = heap.known_field(run, obj, WRAPS) if run.attribute(name).facts.is_method else None
    classes = [ref.what for ref in (wrapped.refs if wrapped else ()) if ref.kind == CLASS]
    facts = run.member(classes[0], name).facts if len(classes) == 1 else None
    return facts.unit if facts and facts.kind == "def" else None


def _options_of_outside(
    run: Run, receiver: Value, what: str, name: str, given: Arguments
) -> list[Option]:
    library = partial(outside.call_named, run, f"{what}.{name}", given.on(receiver))
    if _may_be_handed_back(run, what, name, given):
        return _beside_own_methods(run, library, receiver, name, given)
    if _may_extend_it(run, what, name):
        return [library, *_by_name_alone(run, receiver, name, given)]
    return [library]


def _may_extend_it(run: Run, what: str, name: str) -> bool:
    """Whether a library's call may have made an instance of the one subclass with this method."""
    if not what.endswith(")") or "_" not in name.strip("_"):
        return False
    classes = run.attribute(name).facts.few_classes
    bases = run.cls(classes[0]).facts.outside_bases if len(classes) == 1 else ()
    return any(base.partition(".")[0] == what.partition(".")[0] for base in bases)


def _may_be_handed_back(run: Run, what: str, name: str, given: Arguments) -> bool:
    """Whether a label goes to what may be one of the project's objects, such as an ORM's row."""
    if not run.atoms.any:
        return False
    is_common = name in _BUILT_IN_METHODS or f"?.{name}" in run.rules.patterns
    if is_common and not _mentioned_models(run, name):
        return False
    if not run.world.outside.is_of_unknown_class(what) or not run.attribute(name).facts.few_classes:
        return False
    return demand.is_followed(run, holdings.deep_all(run, given.values()))


def _holds_callable(run: Run, obj: Obj, name: str) -> bool:
    if obj.home == SHARED and obj.kind <= OUTSIDE and not run.attribute(name).facts.is_stored:
        return False
    held = heap.known_field(run, obj, name)
    return held is not None and any(ref.parent != (obj, name) for ref in present(held).refs)


def _through_attribute(run: Run, receiver: Value, name: str, given: Arguments) -> Value:
    return calls.call(run, attributes.load_attribute(run, receiver, name, given.site), given)


def _on_unknown(run: Run, receiver: Value, name: str, given: Arguments) -> Value:
    return outside.call_named(run, f"{UNKNOWN_RECEIVER}.{name}", given.on(receiver))


def _options_of_unknown(run: Run, receiver: Value, name: str, given: Arguments) -> list[Option]:
    library = partial(_on_unknown, run, receiver, name, given)
    return _beside_own_methods(run, library, receiver, name, given)


def _beside_own_methods(
    run: Run, library: Option, receiver: Value, name: str, given: Arguments
) -> list[Option]:
    own = _by_name_alone(run, receiver, name, given)
    if own and run.rules.heeds_doubt and "_" in name.strip("_"):
        return [partial(_most_likely_own, run, library, own[0], receiver, given.site)]
    return [library, *own]


def _by_name_alone(run: Run, receiver: Value, name: str, given: Arguments) -> list[Option]:
    """Where just one class has a method that fits, the receiver may well be an instance of it.

    The calling method is left out: one that calls its own name hands on to the next layer.
    """
    classes = run.attribute(name).facts.few_classes
    if len(classes) > 1 or name in _BUILT_IN_METHODS:
        named = tuple([cls for cls in classes if _is_named_after(receiver, cls)])
        named = named or _mentioned_models(run, name)
        classes = named or (() if _may_be_built_in(name, given) else classes)
        if not classes or not demand.is_followed(run, holdings.deep_all(run, given.values())):
            return []
    found = [run.member(cls, name).facts for cls in classes]
    units = [each.unit for each in found if each.kind == "def" and each.unit]
    fitting = [u for u in units if u != run.frame.unit and calls.accepts(run.function(u), given)]
    if len(fitting) != 1:
        return []
    function = shared.value_for(run, frozen.function_reference(fitting[0]))
    return [partial(calls.call, run, function, given.on(receiver))]


def _mentioned_models(run: Run, name: str) -> tuple[str, ...]:
    """The classes with that method which a library manages and this function names, as it does in
    `Job.objects.get(...).run(...)`.
    """
    classes = run.attribute(name).facts.few_classes if name in _COMMON_VERBS else ()
    words = run.frame.function.unit.words
    return tuple([c for c in classes if short_name(c) in words and run.cls(c).facts.outside_bases])


def _may_be_built_in(name: str, given: Arguments) -> bool:
    count = len(given.positional)
    return name in _BUILT_IN_METHODS and count <= _MOST_ARGUMENTS.get(name, count)


def _is_named_after(receiver: Value, cls: str) -> bool:
    """As `self.directory` is after `ReaderDirectory`."""
    names = [ref.parent[1] for ref in receiver.refs if ref.parent and type(ref.parent[1]) is str]
    words = [name.replace("_", "") for name in names]
    return any(len(word) > 3 and cls.lower().endswith(word) for word in words)


def _most_likely_own(run: Run, library: Option, own: Option, receiver: Value, site: int) -> Value:
    """A name of several words is hardly both the project's and a library's.

    So what the library's would give is doubtful, and the tests in the project's count.
    """
    shown: checks.Earned = {}

    def as_a_library() -> Value:
        result = declassifying.cleared(run, library(), DOUBTFUL, site)
        never = {checks.IMPOSSIBLE: 1}
        return checks.adding(result, Checks(never, never, {}, {}))

    def as_own() -> Value:
        result = own()
        shown.update(run.state.shown)
        return result

    result = merging.alternatives(run, receiver, [as_a_library, as_own])
    run.state.shown = checks.both(run.state.shown, shown)
    return result


def _options_of_input(
    run: Run, receiver: Value, obj: Obj, name: str, given: Arguments
) -> list[Option]:
    facts = run.attribute(name).facts
    if (*obj.key, name) in run.bindings or _holds_callable(run, obj, name):
        return [partial(_through_attribute, run, receiver, name, given)]
    may_matter = facts.is_member or name not in _BUILT_IN_METHODS or name in run.rules.last_parts
    known = views.of(run, obj) if may_matter else ()
    if len(known) > 1:
        known = tuple([view for view in known if not _lacks(run, view, name)]) or known
    options: list[Option] = []
    for view in known:
        if view.kind != OPAQUE:
            options += _options_of_view(run, receiver, obj, view, name, given)
            if view.guessed:
                _leave_open(run, obj, name, given, view.what)
    if options and all(view.kind != OPAQUE for view in known):
        return options
    if may_matter:
        _leave_open(run, obj, name, given, None)
    if facts.is_stored and name not in _BUILT_IN_METHODS:
        for part in heap.initial(run, obj, name).refs:
            _leave_open(run, part, frozen.CALLED, given, None)
    return options + _options_of_unknown(run, receiver, name, given)


def _leave_open(run: Run, obj: Obj, use: str, given: Arguments, assumed: Any) -> None:
    views.leave_open(run, obj, use, assumed)
    calls.note_offer(run, given)


def _options_of_view(
    run: Run, receiver: Value, obj: Obj, view: View, name: str, given: Arguments
) -> list[Option]:
    if view.kind == OUTSIDE:
        return _options_of_outside(run, receiver, view.what, name, given)
    if view.kind not in (INSTANCE, CLASS):
        return [partial(_on_unknown, run, receiver, name, given)]
    is_labelled = bool(run.atoms.ports) and calls.has_port_labels(run, given.values())
    classes = views.with_overrides(run, obj, view, name, is_labelled)
    if len(classes) > 1 and run.member(classes[0], name).facts.owner is None:
        classes = classes[1:]
    if len(classes) == 1 and view.guessed and run.ask(("is_protocol", classes[0])):
        return [partial(_on_unknown, run, receiver, name, given)]
    method = _on_instance if view.kind == INSTANCE else _on_class
    return [partial(method, run, receiver, cls, name, given) for cls in classes]


def _on_instance(run: Run, receiver: Value, cls: str, name: str, given: Arguments) -> Value:
    facts = run.member(cls, name).facts
    if facts.is_changed and run.atoms.any:  # it may have been replaced, by code with no label
        run.wanted["=" + name] = None
    may_be_own = bool(facts.storers) or any(
        heap.known_field(run, ref, name) for ref in receiver.refs if ref.kind > PLACE
    )
    if facts.owner is None:
        is_computed = any(special_methods.defines(run, r, "__getattr__") for r in receiver.refs)
        may_be_own |= is_computed or name in run.cls(cls).facts.fields
        may_be_own |= not run.cls(cls).facts.outside_bases
    if may_be_own or facts.kind not in ("def", "static", "classmethod", ""):
        return _through_attribute(run, receiver, name, given)
    return _inherited(run, receiver, cls, name, given, None)


def _inherited(
    run: Run, receiver: Value, cls: str, name: str, given: Arguments, after: str | None
) -> Value:
    kind = run.member(cls, name, after).facts.kind
    member = members.unbound(run, receiver, cls, name, after)
    if not present(member).refs:
        return outside.call_inherited(run, cls, name, given.on(receiver))
    if all(ref.kind == FUNCTION for ref in member.refs) and kind != "property":
        if kind == "classmethod":
            receiver = members.class_of(run, receiver, cls)
        return calls.call(run, member, given.on(None if kind == "static" else receiver))
    return calls.call(
        run, present(members.bound(run, receiver, cls, name, given.site, after)), given
    )


def _on_class(run: Run, receiver: Value, cls: str, name: str, given: Arguments) -> Value:
    member = members.unbound(run, receiver, cls, name)
    if member.refs != (NOT_THERE,) and member is not NOTHING:
        return calls.call(run, members.of_class(run, receiver, cls, name, given.site), given)
    result = outside.call_inherited(run, cls, name, given.on(receiver))
    for ref in result.refs:
        if ref.kind in (OPAQUE, OUTSIDE) and ref.home != SHARED:
            heap.write(run, ref, WRAPS, receiver)
    return result
