"""Validations that show only in the shape of a whole expression."""

from __future__ import annotations

from typing import Any, NamedTuple

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import DICT, INSTANCE, OUTSIDE, Checks, Value, constant
from flowlint.analysis.interpreter import (
    checks,
    declassifying,
    doubts,
    expressions,
    items,
    itemwise,
    iteration,
    key_tests,
    merging,
    truth,
    verdicts,
)
from flowlint.analysis.interpreter.run import Run, Unreachable
from flowlint.source import ir

_OF_A_MAPPING = ("items", "values")
_KEYS = ("k", "key", "name", "field", "col", "column", "f", "p", "param", "attr")
_OUTER_PIECES = {"split": (0, -1), "rsplit": (-1,), "partition": (0,), "rpartition": (2, -1)}
_REPEATABLE = {*_OUTER_PIECES, "get", "lower", "upper", "strip", "lstrip", "rstrip", "removeprefix"}


def tested_item_by_item(run: Run, call: ir.Node, result: Value) -> Value:
    """`all(test(each) for each in whole)` shows of the whole what `test(whole)` would.

    Not so for a mapping, of which only the keys are tested. And `any(test(x, each) for each in
    known)` shows of `x` what one such test would.
    """
    function, block = call[1], call[2][0][3]
    if function[:2] not in ((ir.NAME, "all"), (ir.NAME, "any")) or block[0][0] != ir.FOR:
        return result
    collection = block[0][3][0]
    trial = _try_on_an_item(run, block[0], collection[3]) if collection[0] == ir.COLLECT else None
    if trial is None:
        return result
    is_all = function[1] == "all"
    if not result.bits and _is_so_for_a_constant(run, block[0], trial.whole, not is_all):
        return constant(not is_all)
    of_each = trial.if_each_is(run, is_all)
    of_one = {} if trial.item.bits else _possible(checks.when(trial.verdict, not is_all))
    sides = (of_each, of_one) if is_all else (of_one, of_each)
    return checks.adding(result, Checks(*sides, {}, {}))


def _is_so_for_a_constant(run: Run, loop: ir.Node, whole: Value, outcome: bool) -> bool:
    """Whether one member certainly gives that outcome, as in `any(w in key for w in WORDS)`."""
    members = key_tests.constants_in(run, whole) if key_tests.are_worked_out(run) else []
    for member in members[: 2 * bounds.UNROLLED_PASSES]:
        trial = _try_on_an_item(run, loop, loop[3][0][3], constant(member))
        if trial is not None and truth.of_constants(trial.verdict) == outcome:
            return True
    return False


def failing_items(run: Run, loop: ir.Node, result: Value) -> Value:
    """`[each for each in whole if fails(each)]` shows by being empty that none does."""
    choice = loop[3][0] if loop[0] == ir.FOR else loop
    if choice[0] != ir.IF or choice[1][0][1][0][0] != ir.COLLECT:
        return result
    trial = _try_on_an_item(run, loop, choice[1][0][0])
    if trial is not None:
        verdicts.note_if_empty(run, result.refs[0], trial.if_each_is(run, False))
    return result


class _Trial(NamedTuple):
    whole: Value
    item: Value  # the whole itself, where that can stand for its items
    verdict: Value

    def if_each_is(self, run: Run, outcome: bool) -> checks.Earned:
        shown = _possible(checks.when(self.verdict, outcome))
        if self.item is self.whole:
            return shown
        return itemwise.for_each(run, self.whole, "", shown.get(self.item.token or self.item, 0))


def _try_on_an_item(
    run: Run, loop: ir.Node, test: ir.Node, item: Value | None = None
) -> _Trial | None:
    _, target, iterable, *_, site = loop
    if target[0] != ir.NAME:
        return None
    state, region = run.state, merging.Region(run)
    run.state = state.copy()
    frame = run.frame
    context, frame.context = frame.context, run.subcontext(site, "trial")  # it has run here before
    try:
        whole = expressions.evaluate(run, iterable)
        is_whole = bool(whole.bits) and not _may_be_a_mapping(run, whole, iterable, target[1])
        item = item or (whole if is_whole else iteration.elements(run, whole, site).each)
        run.state.variables[target[1]] = item
        return _Trial(whole, item, expressions.evaluate(run, test))
    except Unreachable:
        return None
    finally:
        region.condition()
        run.state, frame.context = state, context


def _possible(earned: checks.Earned) -> checks.Earned:
    return {} if checks.IMPOSSIBLE in earned else earned


def _may_be_a_mapping(run: Run, whole: Value, iterable: ir.Node, item: str) -> bool:
    unit = run.frame.function.unit
    if any(ref.kind in (DICT, INSTANCE) for ref in whole.refs):
        return True
    if iterable[0] != ir.NAME:
        return item.partition("$")[0] not in ("c", *itemwise.CHARACTERS)
    is_used_as_one = any(each in unit.words for each in _OF_A_MAPPING)
    return (
        is_used_as_one or item.partition("$")[0] in _KEYS or _is_read_by_key(unit.body, iterable[1])
    )


def _is_read_by_key(code: tuple[Any, ...], variable: str) -> bool:
    if len(code) > 3 and type(code[1]) is tuple and code[1][:2] == (ir.NAME, variable):
        is_named = code[0] == ir.ITEM and code[2][0] == ir.CONSTANT and type(code[2][1]) is str
        if is_named or (code[0] == ir.METHOD and code[2] in ("get", "pop", "getlist")):
            return True
    return any(type(part) is tuple and _is_read_by_key(part, variable) for part in code)


def doubt_if_chosen_by_key(run: Run, loop: ir.Node) -> None:
    """`for name, value in ...` that tests `name` most likely leaves out or masks what is secret."""
    parts: ir.Node = loop[1][1] if loop[1][0] == ir.UNPACK else ()
    if len(parts) == 2 and parts[0][0] == parts[1][0] == ir.NAME:
        value = run.state.variables.get(parts[1][1])
        if value and value.bits & run.atoms.unread and _is_tested(loop[3], parts[0][1]):
            run.state.variables[parts[1][1]] = doubts.where_unread(run, value)


def _is_tested(code: tuple[Any, ...], variable: str, is_a_test: bool = False) -> bool:
    if is_a_test and code[:2] == (ir.NAME, variable):
        return True
    tests = []
    if len(code) == 3 and code[0] == ir.IF and type(code[1]) is tuple:
        tests = [arm[0] for arm in code[1]]
    elif len(code) == 5 and code[0] == ir.CHOOSE:
        tests = [code[1]]
    return any(type(test) is tuple and _is_tested(test, variable, True) for test in tests) or any(
        type(part) is tuple and _is_tested(part, variable, is_a_test) for part in code
    )


def as_before(run: Run, call: ir.Node, receiver: Value, result: Value) -> Value:
    """`text.strip("/")` gives the same each time, so an earlier test of it still counts."""
    _, _, name, arguments, keywords, _ = call
    if name not in _REPEATABLE or keywords or run.implicit:
        return result
    if any(each[0] != ir.CONSTANT for each in arguments):
        return result
    if name == "get" and not (arguments and run.rules.goes_by_likelihood):
        return result
    if any(ref.kind > OUTSIDE and (name == "get" or ref.kind == INSTANCE) for ref in receiver.refs):
        return result
    return items.identified(run, result, receiver, frozenset({(name, arguments)}), result.checks)


def piece_of_text(run: Run, item: ir.Node, pieces: Value, piece: Value) -> Value:
    """`text.split("/")[-1]` holds no slash. The other pieces may well be joined again."""
    _, (_, _, name, arguments, keywords, _), index, _ = item
    piece = _without_separator(run, name, arguments, keywords, index, piece)
    if name not in _OUTER_PIECES or index[0] != ir.CONSTANT or type(pieces.token) is not tuple:
        return piece
    piece = Value(piece.bits, piece.refs, None, piece, None, (pieces.token, index), piece.checks)
    return declassifying.narrowed(run, piece, run.state.shown)


def _without_separator(
    run: Run, name: str, arguments: ir.Block, keywords: ir.Block, index: ir.Node, piece: Value
) -> Value:
    if index[0] != ir.CONSTANT or index[1] not in _OUTER_PIECES.get(name, ()):
        return piece
    if keywords or not arguments or arguments[0][0] != ir.CONSTANT:
        return piece
    separator = arguments[0][1]
    is_limited = len(arguments) > 1 and (name, index[1]) == ("split", -1)
    if is_limited or not isinstance(separator, str) or len(separator) != 1:
        return piece
    piece = declassifying.as_a_piece(run, piece, separator, 1) if index[1] else piece
    substrings = run.rules.clearing.substrings.items()
    marks = sum(mark for text, mark in substrings if separator in text)
    return declassifying.marked(run, piece, marks) if marks else piece
