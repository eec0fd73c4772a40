"""Validations that show only in the shape of a whole expression."""

from __future__ import annotations

from flowlint.analysis.domain.values import DICT, INSTANCE, Checks, Value
from flowlint.analysis.interpreter import checks, declassifying, expressions, merging
from flowlint.analysis.interpreter.run import Run, Unreachable
from flowlint.source import ir

_OF_A_MAPPING = ("items", "values")
_KEYS = ("k", "key", "name", "field", "col", "column")
_OUTER_PIECES = {"split": (0, -1), "rsplit": (-1,), "partition": (0,), "rpartition": (2, -1)}


def tested_item_by_item(run: Run, call: ir.Node, result: Value) -> Value:
    """`all(test(each) for each in whole)` shows of the whole what `test(whole)` would.

    Not so for a mapping, of which only the keys are tested.
    """
    function, block = call[1], call[2][0][3]
    if function[:2] not in ((ir.NAME, "all"), (ir.NAME, "any")) or block[0][0] != ir.FOR:
        return result
    _, target, iterable, (collection, *_), *_ = block[0]
    if (target[0], iterable[0], collection[0]) != (ir.NAME, ir.NAME, ir.COLLECT):
        return result
    whole = expressions.evaluate(run, iterable)
    if not whole.bits or _may_be_a_mapping(run, whole, target[1].partition("$")[0]):
        return result
    state, region = run.state, merging.Region(run)
    run.state = state.copy()
    run.state.variables[target[1]] = whole
    try:
        tested = expressions.evaluate(run, collection[3])
    except Unreachable:
        return result
    finally:
        region.condition()
        run.state = state
    if function[1] == "all":
        return checks.adding(result, Checks(_possible(checks.when(tested, True)), {}, {}, {}))
    return checks.adding(result, Checks({}, _possible(checks.when(tested, False)), {}, {}))


def _possible(earned: checks.Earned) -> checks.Earned:
    return {} if checks.IMPOSSIBLE in earned else earned


def _may_be_a_mapping(run: Run, whole: Value, item: str) -> bool:
    words = run.frame.function.unit.words
    is_used_as_one = item in _KEYS or any(each in words for each in _OF_A_MAPPING)
    return is_used_as_one or any(ref.kind in (DICT, INSTANCE) for ref in whole.refs)


def piece_of_text(run: Run, item: ir.Node, piece: Value) -> Value:
    """`text.split("/")[-1]` holds no slash. The other pieces may well be joined again."""
    _, (_, _, name, arguments, keywords, _), index, _ = item
    if index[0] != ir.CONSTANT or index[1] not in _OUTER_PIECES.get(name, ()):
        return piece
    if keywords or not arguments or arguments[0][0] != ir.CONSTANT:
        return piece
    separator = arguments[0][1]
    is_limited = len(arguments) > 1 and (name, index[1]) == ("split", -1)
    if is_limited or not isinstance(separator, str) or len(separator) != 1:
        return piece
    substrings = run.rules.clearing.substrings.items()
    marks = sum(mark for text, mark in substrings if separator in text)
    return declassifying.marked(run, piece, marks) if marks else piece
