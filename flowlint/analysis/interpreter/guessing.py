"""What a library's call is taken to do where no model describes it."""

from __future__ import annotations

import re
from functools import reduce
from itertools import permutations

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import (
    BOUND,
    CLASS,
    CONTENT,
    DICT,
    FRESH,
    FUNCTION,
    INSTANCE,
    LIST,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    SET,
    SHARED,
    SPECIAL,
    WRAPS,
    Checks,
    Step,
    Value,
    derived,
    mix,
    noted,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    calls,
    checks,
    declassifying,
    definitions,
    demand,
    doubts,
    exceptions,
    generators,
    heap,
    holdings,
    special_methods,
    streams,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.matches import Matches
from flowlint.analysis.rules.outside_names import UNKNOWN_RECEIVER, is_of_python_itself

_MOST_CALLS_IN_A_NAME = 3
_SETTING = ("set_", "add_", "append_", "insert_", "attach", "fill")
# The receiver of one of these is made of what it is given, if the result is not used.
_FILLING = {"fromstring", "from_string", "ParseFromString", "set_content", "set_payload"}
# If the result of one of these equals a constant, then its argument is as good as that constant.
_TIDYING = re.compile(r"quote|norm|abspath|realpath|Path$|_str$|_text$|_unicode$|(?:en|de)code$")
# One of these is true if the query that it is called on has found something.
_FETCHING = {"fetchone", "fetchall", "first", "afirst", "exists", "one_or_none"}
# What a signature's being right would show goes to its digest, and on to a comparison of that.
_DIGESTS = {"digest", "hexdigest"}
_COMPARING = {"compare_digest", "constant_time_compare"}
# The errors of these name a type or a position, and never show the data.
_NEVER_QUOTING = (
    *("bytes", "bytearray", "base64.", "binascii.", "json.", "zlib.", "str.encode"),
    *("callable", "inspect.is", "hashlib.", "hmac."),
)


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
    site, method = given.site, name.rpartition(".")[2]
    labels = passed_labels(run, given, method)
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
    if is_for_effect or method.startswith(_SETTING):
        _label_receiver(run, given, is_certain=method in _FILLING)
    note_failure(run, matches, given, labels)
    if not result.refs and (skipped := demand.skipped_behind(given.receiver)):
        result = Value(0, (heap.allocate(run, OPAQUE, skipped, site, None),))
    result = result if result.refs else result_object(run, name, site)
    if given_streams.refs:
        streams.wrap(run, result, given_streams)
    step = run.step(traces.GUESS, site, name)
    result = derived(labels, result.refs, step)
    if labels.bits:
        keep_keywords(run, result, given, step)
    if labels.bits and given.is_fixed and "()" not in name and name[0] != UNKNOWN_RECEIVER:
        result = checks.made_from(run, result, [*given.values(), given.receiver or NOTHING])
    return _with_tests_of_input(run, result, method, given)


def keep_keywords(run: Run, result: Value, given: Arguments, step: Step) -> None:
    """What a call was given by name, its result may well keep under that name."""
    for keyword, value in given.keywords.items() if run.rules.heeds_doubt else ():
        if value.bits:
            kept = noted(declassifying.placed_anywhere(run, value), step)
            held = heap.opaque(run, kept, given.site, keyword)
            heap.store(run, result, keyword, held, given.site)


def _with_tests_of_input(run: Run, result: Value, name: str, given: Arguments) -> Value:
    """What a test of the result shows of the values that the call was given."""
    tested = given.receiver and given.receiver.checks
    if tested and (name in _FETCHING or name in _DIGESTS):
        return checks.adding(result, Checks(tested.if_true, {}, {}, {}))
    if name in _COMPARING:
        shown = [each.checks.if_true for each in given.values() if each.checks]
        shown += [checks.if_equal(run, *pair) for pair in permutations(given.values(), 2)]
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
