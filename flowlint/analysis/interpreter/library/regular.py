"""Regular expressions, as far as a constant one shows that some text is absent.

The patterns are parsed, never run, so none can take long.
"""

from __future__ import annotations

import importlib
import re
import warnings
from collections.abc import Iterator
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from flowlint.analysis.domain.values import (
    NOTHING,
    OUTSIDE,
    TEXTS,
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
    declassifying,
    heap,
    holdings,
    iteration,
    outside,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method

MATCH = "re.Match()"
_PATTERN = "[pattern]"
_COMPILED = "re.Pattern()"
_REPEATS = ("MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT")
_CATEGORIES = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w"}
Item = tuple[Any, Any]


@cache
def _parsed(pattern: str) -> Any:
    """A sequence of items, or None."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return importlib.import_module("re._parser").parse(pattern)
    except (re.error, OverflowError, RecursionError, ImportError):
        return None


def _in_class(members: list[Item], letter: str) -> bool:
    found = is_negated = False
    for code, value in members:
        name = str(code)
        if name == "NEGATE":
            is_negated = True
        elif name == "LITERAL":
            found |= ord(letter) == value
        elif name == "RANGE":
            found |= value[0] <= ord(letter) <= value[1]
        else:
            category = _CATEGORIES.get(str(value).rpartition("_")[2], ".")
            found |= bool(re.match(category, letter)) != ("_NOT_" in str(value))
    return found != is_negated


def _admits(sequence: Any, letter: str) -> bool:
    """Whether a match may hold this character."""
    for code, value in sequence:
        name = str(code)
        if name in _REPEATS:
            found = _admits(value[2], letter)
        elif name == "SUBPATTERN":
            found = _admits(value[3], letter)
        elif name == "BRANCH":
            found = any(_admits(each, letter) for each in value[1])
        elif name in ("LITERAL", "NOT_LITERAL"):
            found = (value == ord(letter)) == (name == "LITERAL")
        elif name == "IN":
            found = _in_class(value, letter)
        else:
            found = name not in ("AT", "ASSERT", "ASSERT_NOT")
        if found:
            return True
    return False


def _finds(sequence: Any, text: str) -> bool:
    """Whether a search certainly finds something in any string that holds this text."""
    listed = list(sequence)
    if all(str(code) == "LITERAL" for code, _ in listed):
        return "".join(chr(value) for _, value in listed) in text
    if len(listed) != 1:
        return False
    name, value = str(listed[0][0]), listed[0][1]
    if name == "BRANCH":
        return any(_finds(each, text) for each in value[1])
    if name == "SUBPATTERN":
        return _finds(value[3], text)
    if name in _REPEATS:
        return value[0] <= 1 and _finds(value[2], text)
    return name in ("IN", "NOT_LITERAL") and any(_admits(listed, letter) for letter in text)


def _captured(part: Any) -> Iterator[tuple[int, Any]]:
    """The number and the items of each group."""
    if isinstance(part, tuple) and len(part) == 2 and str(part[0]) == "SUBPATTERN" and part[1][0]:
        yield part[1][0], part[1][3]
    if not isinstance(part, int | None):
        for each in part:
            yield from _captured(each)


def _anchors(parsed: list[Item]) -> Iterator[str]:
    for code, value in (parsed[0], parsed[-1]) if parsed else ():
        yield str(value) if str(code) == "AT" else ""


def _pattern(value: Value | None) -> list[Item] | None:
    pattern = None if value is None else constant_of(value)
    return list(_parsed(pattern) or ()) if isinstance(pattern, str) else None


def _absent(run: Run, sequence: Any) -> int:
    """The marks of the texts that no match of it holds."""
    substrings = run.rules.clearing.substrings.items()
    return sum(mark for text, mark in substrings if not all(_admits(sequence, c) for c in text))


def absent_from_all_that_fit(run: Run, pattern: str) -> int:
    """The marks of the texts that a string lacks if a search finds the pattern in it."""
    parsed = _pattern(constant(pattern))
    start, end = _anchors(parsed) if parsed else ("", "")
    return _absent(run, parsed) if "BEGINNING" in start and end.startswith("AT_END") else 0


def _test(how: str, run: Run, given: Arguments) -> Value | None:
    subject = given.get(1, "string")
    if subject is None:
        return None
    result = outside.result_object(
        run, "re.Match", given.site, holdings.deep_all(run, given.values())
    )
    parsed = _pattern(given.get(0, "pattern"))
    substrings = run.rules.clearing.substrings
    if not parsed or not substrings:
        return result
    start, end = _anchors(parsed)
    is_whole = how == "fullmatch" or (
        end.startswith("AT_END") and (how == "match" or "BEGINNING" in start)
    )
    if_matched = _absent(run, parsed)
    if result.bits:
        heap.write(run, result.refs[0], _PATTERN, given.get(0, "pattern") or NOTHING)
    if_not = sum(mark for text, mark in substrings.items() if _finds(parsed, text))
    shown = Checks(
        checks.earning(subject, if_matched if is_whole else 0),
        checks.earning(subject, if_not if how == "search" else 0),
        {},
        {},
    )
    return checks.adding(result, shown)


def _groups(run: Run, pattern: Value | None, labels: Value) -> dict[int | str, Value]:
    """What each group captures, by number and name. Nothing if that cannot be said."""
    source = None if pattern is None else constant_of(pattern)
    # With the flag `VERBOSE`, brackets after a `#` would not count.
    parsed = _parsed(source) if isinstance(source, str) and "#" not in source else None
    if parsed is None or not labels.bits:
        return {}
    found: dict[int | str, Value] = {}
    for number, sequence in sorted({0: parsed, **dict(_captured(parsed))}.items()):
        found[number] = declassifying.marked(run, derived(labels), _absent(run, sequence))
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
    groups = _groups(run, given.get(0, "pattern"), labels)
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
    callback = outside.callables(run, replacement)
    if callback.refs:
        replacement = calls.call_with_anything(run, callback, labels, given.site)
    parsed = _pattern(given.get(0, "pattern"))
    if parsed and isinstance(constant_of(replacement), str) and given.get(3, "count") is None:
        substrings = run.rules.clearing.substrings.items()
        marks = sum(
            m
            for t, m in substrings
            if any(_finds(parsed, c) for c in t) or (len(set(t)) == 1 and _finds(parsed, t))
        )
        labels = declassifying.marked(run, labels, marks) if marks else labels
    labels = mix(labels, holdings.deep_all(run, [replacement, *given.positional[:1]]))
    return checks.standing_for(derived(labels, TEXTS), subject, run.rules.clearing.tests)


def _compile(run: Run, given: Arguments) -> Value | None:
    pattern = given.get(0, "pattern")
    if pattern is None:
        return None
    return mix(heap.new(run, OUTSIDE, _COMPILED, given.site, {"pattern": pattern}), pattern)


def _on_compiled(function: Function, run: Run, receiver: Value, given: Arguments) -> Value | None:
    if not any(ref.what == _COMPILED for ref in receiver.refs):
        return None
    held = heap.load(run, receiver, "pattern")
    # A compiled pattern cannot change, even when it is shared.
    pattern = Value(held.bits, tuple([r for r in held.refs if r.key == "str"]), None, held)
    return function(run, given.on(None, [pattern, *given.positional]))


_OPERATIONS: dict[str, Function] = {
    **{how: partial(_test, how) for how in ("match", "fullmatch", "search")},
    "sub": _substitute,
    "findall": _find_all,
}
FUNCTIONS: dict[str, Function] = {
    "re.compile": _compile,
    **{f"re.{name}": function for name, function in _OPERATIONS.items()},
}
METHODS: dict[str, Method] = {
    **{name: partial(_on_compiled, function) for name, function in _OPERATIONS.items()},
    **{how: partial(of_match, how) for how in ("group", "groups", "groupdict")},
}
