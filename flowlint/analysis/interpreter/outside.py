"""Calls of code that is not the project's."""

from __future__ import annotations

import re
from functools import partial, reduce

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import (
    BOUND,
    CLASS,
    CONSTANT,
    CONTENT,
    DICT,
    FRESH,
    FUNCTION,
    INSTANCE,
    LIST,
    NONE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    SET,
    SHARED,
    SPECIAL,
    TRUE,
    WRAPS,
    Checks,
    Value,
    View,
    constant_of,
    derived,
    join,
    mix,
    noted,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    calls,
    checks,
    classes,
    declared_fields,
    declassifying,
    definitions,
    demand,
    doubts,
    error_handlers,
    exceptions,
    following,
    generators,
    heap,
    holdings,
    item_places,
    laziness,
    library,
    modelled,
    operands,
    owners,
    ports,
    routes,
    special_methods,
    streams,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.matches import Matches
from flowlint.analysis.rules.outside_names import UNKNOWN_RECEIVER, is_of_python_itself

_MOST_CALLS_IN_A_NAME = 3
_SETTING = ("set_", "add_", "append_", "insert_", "attach", "fill")
# The receiver of one of these is made of what it is given, if the result is not used.
_FILLING = {"load", "loads", "parse", "fromstring", "from_string", "ParseFromString"}
# If the result of one of these equals a constant, then its argument is as good as that constant.
_TIDYING = re.compile(r"quote|norm|abspath|realpath|Path$|_str$|_text$|_unicode$|(?:en|de)code$")
# One of these is true if the query that it is called on has found something.
_FETCHING = {"fetchone", "fetchall", "first", "afirst", "exists", "one_or_none"}
# What a signature's being right would show goes to its digest, and on to a comparison of that.
_DIGESTS = {"digest", "hexdigest"}
_COMPARING = {"compare_digest", "constant_time_compare"}
# The errors of these name a type or a position, and never show the data.
_NEVER_QUOTING = ("bytes", "bytearray", "base64.", "binascii.", "json.", "zlib.", "str.encode")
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
    if matches.through and library.is_known(matches):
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
    result = by_guessing(run, name, matches, given)
    if run.may_guess_owners:
        result = owners.with_columns(run, result, last, given)
    return owners.made_from(run, result, [*filter(None, [given.receiver]), *given.positional])


def result_object(run: Run, name: str, site: int, labels: Value = NOTHING) -> Value:
    """What a call of that name returns, where nothing more is known."""
    calls_made = name.count("()")
    is_traceable = (
        name[0] != UNKNOWN_RECEIVER
        and calls_made < _MOST_CALLS_IN_A_NAME
        and name.count(".") < bounds.OUTSIDE_NAME_PARTS
        and (not calls_made or name.partition(".")[0].removesuffix("()") in run.rules.packages)
    )
    kind, what = (OUTSIDE, name + "()") if is_traceable else (OPAQUE, None)
    return derived(labels, (heap.allocate(run, kind, what, site, None),))


def passed_labels(run: Run, given: Arguments, method: str = "copy") -> Value:
    labels = holdings.deep_all(run, [*given.positional, *filter(None, [given.star])])
    named = holdings.deep_all(run, [*given.keywords.values(), *filter(None, [given.more_keywords])])
    receiver = given.receiver
    is_namespace = receiver is None or all(
        ref.home == SHARED and ref.key[0] == "outside" for ref in receiver.refs
    )
    if named.bits:
        is_alone = is_namespace and len(given.values()) == 1
        labels = mix(labels, named if is_alone else doubts.gathered(run, named))
    if receiver is None:
        return labels
    state = receiver if is_namespace else _state_of(run, receiver)
    return mix(doubts.through_method(run, state, method), labels)


def _state_of(run: Run, receiver: Value) -> Value:
    """What a library's object may use in a method. That is doubtful for what was put into one of
    its attributes' own items, as with `request.session[key]`.
    """
    if not all(ref.kind == OUTSIDE and ref.home == FRESH for ref in receiver.refs):
        return holdings.deep(run, receiver)
    labels = receiver
    for ref in receiver.refs:
        for field, held in run.state.heap.get(ref, {}).items():
            is_within = ref.children and ref.children.get(field) is held
            mark = doubts.doubted if is_within else doubts.gathered
            labels = mix(labels, mark(run, holdings.deep(run, held)))
    return labels


def by_guessing(run: Run, name: str, matches: Matches, given: Arguments) -> Value:
    """Passes on the labels of the receiver and the arguments, and calls what is callable."""
    site = given.site
    labels = passed_labels(run, given, name.rpartition(".")[2])
    labels = declassifying.placed_anywhere(run, labels)
    result = NOTHING
    given_streams = streams.among(run, given.values(), in_memory=bool(matches.parameter))
    if labels.bits:
        streams.write_in_call(run, given_streams, given)
    if not matches.parameter:
        for value in given.values():
            if any(ref.kind > OUTSIDE or ref.views for ref in value.refs):
                labels = mix(labels, _expose(run, value, labels, site))
                labels = mix(labels, streams.read(run, value, site))
        if len(given.positional) == 1 and (wrapped := _wrappable(run, given.positional[0])).refs:
            result = result_object(run, name, site)
            heap.write(run, result.refs[0], WRAPS, wrapped)
    is_for_effect = site == run.frame.discarded and not matches.parameter
    if is_for_effect or name.rpartition(".")[2].startswith(_SETTING):
        _label_receiver(run, given, is_certain=name.rpartition(".")[2] in _FILLING)
    note_failure(run, matches, given, labels)
    if not result.refs and (skipped := demand.skipped_behind(given.receiver)):
        result = Value(0, (heap.allocate(run, OPAQUE, skipped, site, None),))
    result = result if result.refs else result_object(run, name, site)
    if given_streams.refs:
        streams.wrap(run, result, given_streams)
    step = run.step(traces.GUESS, site, name)
    result = derived(labels, result.refs, step)
    if run.rules.heeds_doubt and labels.bits:  # what it was given by name, it may well keep so
        for keyword, value in given.keywords.items():
            if value.bits:
                kept = noted(declassifying.placed_anywhere(run, value), step)
                heap.store(run, result, keyword, heap.opaque(run, kept, site, keyword), site)
    if labels.bits and given.is_fixed and "()" not in name and name[0] != UNKNOWN_RECEIVER:
        result = checks.made_from(run, result, [*given.values(), given.receiver or NOTHING])
    return _with_tests_of_input(run, result, name.rpartition(".")[2], given)


def _with_tests_of_input(run: Run, result: Value, name: str, given: Arguments) -> Value:
    """What a test of the result shows of the values that the call was given."""
    tested = given.receiver and given.receiver.checks
    if tested and (name in _FETCHING or name in _DIGESTS):
        return checks.adding(result, Checks(tested.if_true, {}, {}, {}))
    if name in _COMPARING:
        shown = [each.checks.if_true for each in given.values() if each.checks]
        result = checks.adding(result, Checks(reduce(checks.both, shown, {}), {}, {}, {}))
    labelled = [value for value in given.positional if value.bits]
    if len(labelled) != 1:
        return result
    marks = run.rules.clearing.tests  # it may just tidy that value
    if name.endswith("Path") and len(given.values()) == 1:
        marks |= run.rules.clearing.guards
    if not _TIDYING.search(name):
        marks &= ~run.rules.equality_marks
    return checks.standing_for(result, labelled[0], marks, with_known=False) if marks else result


def _label_receiver(run: Run, given: Arguments, is_certain: bool) -> None:
    """A library's object may keep what it is given by a method such as `set_content` or `add_row`,
    or by one whose result is not used.
    """
    if given.receiver is None:
        return
    kept = derived(holdings.deep_all(run, given.values()))
    kept = kept if is_certain else doubts.doubted(run, kept)
    own = [r for r in given.receiver.refs if PLACE < r.kind <= OUTSIDE and r.key[0] != "outside"]
    if kept.bits or run.is_conditional:
        heap.store(run, with_refs(given.receiver, tuple(own)), CONTENT, kept, given.site)


def note_failure(run: Run, matches: Matches, given: Arguments, labels: Value) -> None:
    """What a library raises may quote an argument, for a handler around the call to see."""
    if run.catcher.outer is None and not run.implicit:
        return
    if matches.parameter or (matches.result and not labels.bits):
        exceptions.may_stumble(run, given.site)
        return
    marks = declassifying.result_marks(run, matches, Call(given)) if matches.through else 0
    labels = declassifying.marked(run, labels, marks, ()) if marks else derived(labels)
    quoted = 0
    for value in given.values() if run.catcher.frame is run.frame else ():
        quoted |= value.bits
    if marks and quoted:
        quoted = declassifying.marked(run, Value(quoted, ()), marks).bits
    carried = Value(labels.bits & quoted, (), None, labels)
    if carried.bits and not any(map(_may_quote, matches.names)):
        carried = doubts.doubted(run, carried)  # unless a model `quotes` it
    exceptions.may_fail(run, "Exception", labels, given.site, carried=carried)


def _may_quote(name: str) -> bool:
    return is_of_python_itself(name) and not name.startswith(_NEVER_QUOTING)


def callables(run: Run, value: Value) -> Value:
    found = [
        ref
        for ref in value.refs
        if ref.kind == FUNCTION
        or (ref.kind == BOUND and ref.what is None)
        or (ref.kind == SPECIAL and ref.what == "partial")
        or (ref.kind == INSTANCE and special_methods.defines(run, ref, "__call__"))
        or any(view.kind in (FUNCTION, BOUND) for view in ref.views or ())
    ]
    return with_refs(value, tuple(found))


def _wrappable(run: Run, value: Value) -> Value:
    """The project's code, also under another wrapper, or a library's function that is a port."""
    found = callables(run, value)
    if found.refs:
        return found
    obj = value.refs[0] if len(value.refs) == 1 else None
    if obj is None or obj.kind not in (CLASS, OUTSIDE):
        return NOTHING
    if obj.kind == CLASS:
        return value if definitions.is_a_handler(run, obj.what) else NOTHING
    if obj.key[0] != "outside":
        return present(run.state.heap.get(obj, {}).get(WRAPS, NOTHING))
    return value if run.world.outside.match(obj.what).parameter else NOTHING


def _expose(run: Run, value: Value, labels: Value, site: int) -> Value:
    """What unknown code may do with an argument: resize a container, or call a function."""
    for ref in value.refs:
        if ref.kind in (LIST, SET, DICT) and ref.home != SHARED:
            arranging.shorten(run, ref, NOTHING)
    callee = callables(run, value)
    if not callee.refs or run.decorating:
        return NOTHING

    def call_back() -> Value:
        return holdings.deep(run, calls.call_with_anything(run, callee, labels, site))

    if run.precise:
        generators.later(run, site, call_back, NOTHING)
    return call_back()
