"""Calls of code that is not the project's."""

from __future__ import annotations

from functools import partial

from flowlint.analysis.domain.values import (
    CONSTANT,
    DICT,
    INSTANCE,
    NONE,
    NOTHING,
    OUTSIDE,
    TRUE,
    Value,
    View,
    constant_of,
    join,
    mix,
)
from flowlint.analysis.interpreter import (
    calls,
    classes,
    declared_fields,
    demand,
    doubts,
    error_handlers,
    following,
    generators,
    guessing,
    holdings,
    item_places,
    laziness,
    library,
    modelled,
    operands,
    owners,
    ports,
    routes,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.matches import Matches
from flowlint.analysis.rules.outside_names import UNKNOWN_RECEIVER

# After these, work that was handed to a thread or an event loop may have been done.
_WAITING = {"join", "result", "wait", "gather", "run", "run_until_complete", "shutdown", "sleep"}
_WAITING |= {"get", "start", "as_completed", "cancel", "pop_all", "close"}


def call_named(run: Run, name: str, given: Arguments) -> Value:
    name = name.removeprefix("builtins.")
    owner, _, method = name.rpartition(".")
    if owner == "str" and given.positional and _is_unbound(given, method):
        given = given.on(given.positional[0], given.positional[1:])
    elif given.positional and "." in owner and owner.rpartition(".")[2][:1].isupper():
        first, *rest = given.positional
        if view := _as_instance_of(run, first, owner):
            given = given.on(first, rest)
            if view.kind == INSTANCE:
                return call_inherited(run, view.what, method, given, owner)
    return _call(run, name, run.world.outside.match(name), given)


def _is_unbound(given: Arguments, method: str) -> bool:
    """As in `str.lower(name)`."""
    keys = [ref.key for ref in (given.receiver or NOTHING).refs]
    return given.receiver is None or (keys == [("outside", "str")] and method != "maketrans")


def _as_instance_of(run: Run, value: Value, cls: str) -> View | None:
    """A method that is called on its class is given the instance first."""
    if cls.endswith(")"):
        return None
    for ref in value.refs:
        for view in views.known(ref):
            is_instance = view.kind == INSTANCE or (view.kind == OUTSIDE and view.what[-1] == ")")
            if is_instance and cls in operands.names_of(run, view):
                return view
    return None


def call_unknown(run: Run, callee: Value, given: Arguments) -> Value:
    return call_named(run, f"{UNKNOWN_RECEIVER}.__call__", given.on(callee))


def call_inherited(run: Run, cls: str, name: str, given: Arguments, base: str = "") -> Value:
    """A method that a class of the project gets from an outside base, or from that one."""
    assert given.receiver is not None
    bases = [each for each in run.cls(cls).facts.outside_bases if each != UNKNOWN_RECEIVER]
    bases = [base] if base else bases
    if name in ("__call__", "__new__") and run.constructed is not None and bases == ["type"]:
        return run.constructed
    if name == "__new__":
        return classes.blank(run, given.get(0) or given.receiver, cls, given.site)
    matches = run.rules.match(run.member(cls, name).matches.names, True)
    if name == "__init__":
        names = [name for base in bases for name in run.world.outside.match(base).names]
        constructor = run.rules.match(tuple(names), True)
        if run.cls(cls).facts.outside_bases:
            classes.initialise_as_library(run, given.receiver, cls, given, constructor)
        later = calls.write_arguments(run, constructor, Call(given))
        calls.postpone(run, later, Call(given, result=given.receiver))
        modelled.apply(run, bases[0] if bases else cls, constructor, given, given.receiver)
        return calls.checked(run, matches, Call(given), lambda _: NONE)
    owner = bases[0] if bases else UNKNOWN_RECEIVER
    result = _call(run, f"{owner}.{name}", matches, given)
    return declared_fields.after_library_method(run, result, cls, name)


def _call(run: Run, name: str, matches: Matches, given: Arguments) -> Value:
    if name[0] == UNKNOWN_RECEIVER and given.receiver is not None:
        is_source = name.rpartition(".")[2] in run.rules.source_words
        if (
            is_source
            or run.is_conditional
            or (run.atoms.any and demand.is_followed(run, holdings.deep_all(run, given.values())))
        ):
            for ref in given.receiver.refs:
                demand.require(run, ref)
    if (
        run.tasks
        and run.precise
        and name.rpartition(".")[2] in _WAITING
        and not any(ref.kind in (CONSTANT, DICT) for ref in (given.receiver or NOTHING).refs)
    ):
        _catch_up(run, given)
    if run.is_script and not library.is_known(matches):
        following.keep_in_sight(run, given.values(), following.CALLABLE)
    if matches.parameter and (name.endswith(".exception") or "exc_info" in given.keywords):
        given = _with_traceback(run, given)
    if matches.models and run.catcher.handles and run.atoms.any:
        modelled.fail_quoting(run, name, matches, given)
    if matches.through and given.site == run.frame.raised:
        matches = matches.of_an_error
    elif matches.through and library.is_known(matches):
        matches = matches.of_known_function
    elif matches.through and not given.is_plain and library.only_packages(name):
        matches = matches.of_known_code
    if matches.is_empty:
        result = _perform(run, name, matches, given)
    else:
        result = calls.checked(
            run, matches, Call(given), lambda each: _perform(run, name, matches, each)
        )
        if matches.name:
            result = ports.read_named(run, result, matches, (), name.rpartition(".")[2], given.site)
    if run.rules.item_keys and given.positional:
        result = item_places.read_by_getter(run, result, name, given)
    return result


def _with_traceback(run: Run, given: Arguments) -> Arguments:
    """A logger shows the exception that is being handled without being given it."""
    handled, asked = run.frame.handling, given.keywords.get("exc_info", TRUE)
    if handled is None or not constant_of(asked):
        return given
    given = given.map(lambda value: value)
    given.keywords["exc_info"] = mix(asked, doubts.doubted(run, holdings.deep(run, handled)))
    return given


def _catch_up(run: Run, given: Arguments) -> None:
    given.positional = [
        join(value, generators.settle(run, value)) for value in given.positional[:4]
    ] + given.positional[4:]
    if given.receiver is not None:
        given.receiver = join(given.receiver, generators.settle(run, given.receiver))


def _perform(run: Run, name: str, matches: Matches, given: Arguments) -> Value:
    if laziness.is_lazy(name):
        work = partial(_work_out, run, name, matches, given)
        return laziness.make(run, given.values(), work)
    return _work_out(run, name, matches, given)


def _work_out(run: Run, name: str, matches: Matches, given: Arguments) -> Value:
    if (last := name.rpartition(".")[2]) in error_handlers.REGISTERING:
        error_handlers.register_from_call(run, last, given)
    result = modelled.apply(run, name, matches, given, None) if matches.models else None
    if result is None:
        result = library.call(run, name, matches, given)
    if result is not None:
        return result
    routes.note_call(run, given)
    result = guessing.by_guessing(run, name, matches, given)
    if run.may_guess_owners:
        result = owners.with_columns(run, result, last, given)
    return owners.made_from(run, result, [*filter(None, [given.receiver]), *given.positional])
