"""`re` and `fnmatch`, as far as a constant pattern shows something of the text."""

from __future__ import annotations

import re
from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    NOTHING,
    OUTSIDE,
    TEXTS,
    TRUE,
    Checks,
    Elements,
    Value,
    constant,
    constant_of,
    derived,
    mix,
)
from flowlint.analysis.interpreter import (
    calls,
    checks,
    closures,
    declassifying,
    guessing,
    heap,
    holdings,
    iteration,
    key_tests,
    regexes,
    truth,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method

MATCH = "re.Match()"
_PATTERN = "[pattern]"
_COMPILED = "re.Pattern()"
_FLAGS = {"m": re.MULTILINE, "x": re.VERBOSE, "i": re.IGNORECASE}


def _as_meant(pattern: Value | None, flags: Value | None) -> Value:
    """With the flags that change its reading written into it. Unknown ones may be MULTILINE."""
    source = constant_of(pattern or NOTHING)
    if pattern is None or flags is None or not isinstance(source, str):
        return pattern or NOTHING
    number = constant_of(flags) if isinstance(constant_of(flags), int) else re.MULTILINE
    letters = "".join(letter for letter, flag in _FLAGS.items() if number & flag)
    return mix(constant(f"(?{letters}){source}"), pattern) if letters else pattern


def _shown_by_prefix(
    run: Run, subject: Value, parsed: list[regexes.Item], site: int
) -> checks.Earned:
    """To a guard, a match that starts with a fixed folder or host is a call of `startswith`."""
    prefix = regexes.spelling(parsed)
    if prefix.count("/") < 2:
        return {}
    call = Call(Arguments(site, [constant(prefix)], receiver=subject))
    matches = run.world.outside.match("str.startswith")
    return checks.when(declassifying.with_checks(run, matches, call, derived(subject)), True)


def _fits_wildcards(run: Run, given: Arguments) -> Value | None:
    """As a test with `endswith`, this makes a host name as good as known."""
    subject, pattern = given.get(0, "name"), given.get(1, "pat")
    if subject is None or pattern is None or subject.checks is None or pattern.bits:
        return None
    for spelled in [ref.what for ref in pattern.refs if ref.key == "str"]:
        if "*" in spelled and ("*" in spelled[1:] or not regexes.is_domain(spelled[1:])):
            return None
    result = truth.as_boolean(run, holdings.deep(run, subject))
    return checks.adding(result, Checks(subject.checks.if_known, {}, {}, {}))


def _test(how: str, run: Run, given: Arguments) -> Value | None:
    subject = given.get(1, "string")
    if subject is None:
        return None
    result = guessing.result_object(
        run, "re.Match", given.site, holdings.deep_all(run, given.values())
    )
    pattern = _as_meant(given.get(0, "pattern"), given.get(2, "flags"))
    parsed = regexes.items_of(pattern)
    substrings = run.rules.clearing.substrings
    if not parsed or not substrings:
        return result
    if how == "search" and not result.bits and _is_found_in_a_key(run, pattern, subject):
        return TRUE
    start, end = regexes.anchors(parsed)
    if regexes.parse(constant_of(pattern)).state.flags & re.MULTILINE:
        # `^` and `$` stand at each line.
        start, end = (each if each.endswith("_STRING") else "" for each in (start, end))
    is_whole = how == "fullmatch" or (
        end.startswith("AT_END") and (how == "match" or "BEGINNING" in start)
    )
    if_matched = regexes.absent(run, parsed)
    if result.bits:
        heap.write(run, result.refs[0], _PATTERN, pattern)
    if_not = sum(mark for text, mark in substrings.items() if regexes.finds(parsed, text))
    fitting = checks.earning(subject, if_matched if is_whole else 0)
    if is_whole and subject.checks is not None and regexes.ends_in_a_domain(parsed):
        fitting = checks.both(fitting, subject.checks.if_known)
    if subject.bits and (how != "search" or "BEGINNING" in start):
        fitting = checks.both(fitting, _shown_by_prefix(run, subject, parsed, given.site))
    shown = Checks(
        fitting,
        checks.earning(subject, if_not if how == "search" else 0),
        {},
        {},
    )
    return checks.adding(result, shown)


def _is_found_in_a_key(run: Run, pattern: Value, subject: Value) -> bool:
    key, parsed = constant_of(subject), regexes.parse(constant_of(pattern))
    if type(key) is not str or not key_tests.are_worked_out(run):
        return False
    spellings = (key.lower(), key.upper()) if parsed.state.flags & re.IGNORECASE else (key,)
    return any(regexes.finds(parsed, each) for each in spellings)


def _groups(run: Run, pattern: Value | None, labels: Value) -> dict[int | str, Value]:
    """What each group captures, by number and name. Nothing if that cannot be said."""
    source = None if pattern is None else constant_of(pattern)
    parsed = regexes.parse(source) if isinstance(source, str) else None
    if parsed is None or not labels.bits:
        return {}
    found: dict[int | str, Value] = {}
    for number, sequence in sorted({0: parsed, **dict(regexes.captured(parsed))}.items()):
        found[number] = declassifying.marked(run, derived(labels), regexes.absent(run, sequence))
    return found | {name: found[number] for name, number in parsed.state.groupdict.items()}


def of_match(how: str, run: Run, match: Value, given: Arguments) -> Value | None:
    if len(match.refs) != 1 or match.refs[0].what != MATCH or not given.is_fixed:
        return None
    groups = _groups(run, heap.known_field(run, match.refs[0], _PATTERN), holdings.deep(run, match))
    keys = [constant_of(each) for each in given.values()]
    if not groups or any(key not in groups for key in keys) or (keys and how != "group"):
        return None
    if how == "groupdict":
        named = [(constant(key), held) for key, held in groups.items() if isinstance(key, str)]
        return mappings.build(run, [*named], given.site)
    if how == "groups":
        keys = [key for key in groups if isinstance(key, int) and key]
    elif len(keys) < 2:
        return groups[keys[0] if keys else 0]
    return iteration.sequence(run, "tuple", [groups[key] for key in keys], given.site)


def _find_all(run: Run, given: Arguments) -> Value | None:
    labels = holdings.deep_all(run, given.values())
    groups = _groups(run, _as_meant(given.get(0, "pattern"), given.get(2, "flags")), labels)
    numbered = [held for key, held in groups.items() if isinstance(key, int)]
    if not numbered:
        return None
    each = numbered[-1]
    if len(numbered) > 2:
        each = iteration.sequence(run, "tuple", numbered[1:], given.site)
        each.refs[0].many = True
    return iteration.collection(run, "list", Elements(each, run.controlling(labels)), given.site)


def _substitute(run: Run, given: Arguments) -> Value | None:
    replacement, subject = given.get(1, "repl"), given.get(2, "string")
    if replacement is None or subject is None:
        return None
    labels = holdings.deep(run, subject)
    callback = guessing.callables(run, replacement)
    if callback.refs:
        replacement = calls.call_with_anything(run, callback, labels, given.site)
    parsed = regexes.items_of(given.get(0, "pattern"))
    if parsed and isinstance(constant_of(replacement), str) and given.get(3, "count") is None:
        substrings = run.rules.clearing.substrings.items()
        marks = sum(
            m
            for t, m in substrings
            if any(regexes.finds(parsed, c) for c in t)
            or (len(set(t)) == 1 and regexes.finds(parsed, t))
        )
        labels = declassifying.marked(run, labels, marks) if marks else labels
    labels = mix(labels, holdings.deep_all(run, [replacement, *given.positional[:1]]))
    return checks.standing_for(derived(labels, TEXTS), subject, run.rules.clearing.tests)


def _compile(run: Run, given: Arguments) -> Value | None:
    pattern = given.get(0, "pattern")
    if pattern is None:
        return None
    meant = _as_meant(pattern, given.get(1, "flags"))
    return mix(heap.new(run, OUTSIDE, _COMPILED, given.site, {"pattern": meant}), pattern)


def source_of(run: Run, compiled: Value) -> Value | None:
    if not any(ref.what == _COMPILED for ref in compiled.refs):
        return closures.pattern_in(run, compiled.refs[0]) if len(compiled.refs) == 1 else None
    held = heap.load(run, compiled, "pattern")
    # A compiled pattern cannot change, even when it is shared.
    return Value(held.bits, tuple([r for r in held.refs if r.key == "str"]), None, held)


def _on_compiled(function: Function, run: Run, receiver: Value, given: Arguments) -> Value | None:
    pattern = source_of(run, receiver)
    if pattern is None:
        return None
    return function(run, given.on(None, [pattern, *given.positional]))


def _on_either_pattern(function: Function, run: Run, given: Arguments) -> Value | None:
    """The functions of `re` take a compiled pattern as well as its source."""
    pattern = source_of(run, given.positional[0]) if given.positional else None
    if pattern is not None:
        given = given.on(None, [pattern, *given.positional[1:]])
    return function(run, given)


_OPERATIONS: dict[str, Function] = {
    **{how: partial(_test, how) for how in ("match", "fullmatch", "search")},
    "sub": _substitute,
    "findall": _find_all,
}
FUNCTIONS: dict[str, Function] = {
    "re.compile": _compile,
    **dict.fromkeys(("fnmatch.fnmatch", "fnmatch.fnmatchcase"), _fits_wildcards),
    **{f"re.{name}": partial(_on_either_pattern, each) for name, each in _OPERATIONS.items()},
}
METHODS: dict[str, Method] = {
    **{name: partial(_on_compiled, function) for name, function in _OPERATIONS.items()},
    **{how: partial(of_match, how) for how in ("group", "groups", "groupdict")},
}
