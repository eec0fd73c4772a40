"""Tests of each item of a value, as in a loop that raises or a comparison of sets.

What they show holds for what going through the value gives. It does not hold for the value itself,
which may be a mapping of which only the keys were tested, unless the items are characters.
"""

from __future__ import annotations

from typing import Any

from flowlint.analysis.domain.values import EACH, SET, Checks, Value, constant_of
from flowlint.analysis.interpreter import checks, declassifying, heap, text
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import SHOWN_EMPTY

CHARACTERS = ("ch", "char", "character", "letter")
_SMALLEST_ALPHABET = 10  # a smaller set of single letters may hold the names of keys


def token_as_given(whole: Value) -> tuple[Any, ...]:
    """That of its items, while nothing has been written to it."""
    return (EACH, whole.token or whole)


def _token(run: Run, whole: Value) -> tuple[Any, ...]:
    """The same until something is written to the value."""
    held = [each for ref in whole.refs for each in run.state.heap.get(ref, {}).values()]
    return (*token_as_given(whole), *held)


def is_tested(run: Run, whole: Value) -> bool:
    return bool(run.state.shown) and _token(run, whole) in run.state.shown


def narrowed(run: Run, whole: Value, items: Value) -> Value:
    """What was got by going through the whole, with the marks that each item has earned."""
    marks = run.state.shown.get(_token(run, whole), 0) if items.bits else 0
    return declassifying.marked(run, items, marks) if marks else items


def with_same_items(run: Run, value: Value, original: Value) -> Value:
    """A new collection, such that a test of its items counts for the original's."""
    if not run.atoms.any:
        return value
    tokens = dict.fromkeys(_tokens(run, original), checks.ALL_MARKS)
    return checks.adding(value, Checks({}, {}, {}, tokens))


def _tokens(run: Run, whole: Value) -> list[Any]:
    originals = whole.checks.stands_for if whole.checks else ()
    return [_token(run, whole), *(t for t in originals if type(t) is tuple and t[0] == EACH)]


def _earning(run: Run, whole: Value, marks: int, are_characters: bool) -> checks.Earned:
    marks &= ~SHOWN_EMPTY
    tokens = _tokens(run, whole) if marks else []
    if are_characters:
        tokens += [token[1] for token in tokens]
    return dict.fromkeys(tokens, marks)


def for_each(run: Run, whole: Value, variable: str, marks: int) -> checks.Earned:
    """What is shown by each item, in a variable of that name, having earned these marks."""
    return _earning(run, whole, marks, variable in CHARACTERS or text.is_text(whole))


def among(run: Run, whole: Value, allowed: Value) -> checks.Earned:
    """What is shown by all items being among the allowed ones."""
    if not run.atoms.any:
        return {}
    marks = marks_of_a_member(run, allowed)
    return _earning(run, whole, marks, len(characters_of(run, allowed) or "") >= _SMALLEST_ALPHABET)


def marks_of_a_member(run: Run, allowed: Value) -> int:
    """A list of characters is an allow-list only as far as it leaves the dangerous ones out."""
    characters = characters_of(run, allowed) or ""
    substrings = run.rules.clearing.substrings
    signs = [each for each in characters if not each.isalnum() and each not in "_-"]
    if len(characters) > 1 and any(each in substrings for each in signs):
        return sum(mark for part, mark in substrings.items() if not set(part) <= set(characters))
    return checks.marks_of_an_equal(run, allowed)


def characters_of(run: Run, allowed: Value) -> str | None:
    """The characters that a constant string or a set of single characters holds."""
    if len(allowed.refs) == 1 and allowed.refs[0].kind == SET:
        fields = heap.fields(run, allowed.refs[0])
        members = [field[0] for field in fields if type(field) is tuple]
        are_single = bool(members) and all(type(each) is str and len(each) == 1 for each in members)
        return "".join(members) if are_single else None
    whole = constant_of(allowed)
    return whole if type(whole) is str else None
