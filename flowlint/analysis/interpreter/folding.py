"""Computes with constants, at a bounded cost."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CONSTANT,
    NOTHING,
    Value,
    constant,
    join,
    mix,
)
from flowlint.analysis.interpreter import exceptions
from flowlint.analysis.interpreter.run import Run

_MOST_COMBINATIONS = 16
_WIDE_FIELD = re.compile(r"\d{4}|\*")


class TooBig(Exception):
    """The result would be past the bounds on constants."""


def is_small(value: Any) -> bool:
    if isinstance(value, str | bytes):
        return len(value) <= bounds.TEXT_LENGTH
    if isinstance(value, int):
        return value.bit_length() <= bounds.NUMBER_BITS
    if isinstance(value, tuple):
        return len(value) <= bounds.KEYS and all(map(is_small, value))
    return value is None or value is ... or isinstance(value, float | complex)


def check_size(operator: str, left: Any, right: Any) -> None:
    if operator == "pow" and isinstance(left, int) and isinstance(right, int):
        is_big = left.bit_length() * right > 2 * bounds.NUMBER_BITS
    elif operator == "lshift" and isinstance(right, int):
        is_big = right > bounds.NUMBER_BITS
    elif operator == "mul" and isinstance(left, str | bytes | tuple) and isinstance(right, int):
        is_big = len(left) * right > bounds.TEXT_LENGTH
    elif operator == "mul" and isinstance(right, str | bytes | tuple) and isinstance(left, int):
        is_big = len(right) * left > bounds.TEXT_LENGTH
    else:
        is_big = operator == "mod" and isinstance(left, str | bytes) and is_wide(left)
    if is_big:
        raise TooBig


def is_wide(template: str | bytes) -> bool:
    """Whether a format could ask for a very wide field."""
    return bool(_WIDE_FIELD.search(str(template)))


def fold(run: Run, function: Callable[..., Any], given: Sequence[Value], site: int) -> Value | None:
    """The function's result for each combination of constants, or None if it cannot be had."""
    combinations = 1
    for value in given:
        combinations *= len(value.refs)
        for ref in value.refs:
            if ref.kind != CONSTANT:
                return None
    if not 0 < combinations <= (_MOST_COMBINATIONS if run.precise else 1):
        return None
    labels = NOTHING
    for value in given:
        labels = mix(labels, value)
    found = NOTHING
    failure = None
    for refs in itertools.product(*[value.refs for value in given]):
        try:
            result = function(*[ref.what for ref in refs])
        except TooBig:
            return None
        except Exception as error:  # the checked program would raise the same
            failure = type(error).__name__
            continue
        if not is_small(result):
            return None
        found = join(found, constant(result))
    if failure is not None:
        exceptions.may_fail(
            run, failure, labels, site, is_certain=not found.refs and failure != "TypeError"
        )
    if not found.refs:
        return None
    is_fixed = len(found.refs) == 1 and found.refs[0].kind == CONSTANT
    return found if is_fixed and combinations > 1 and failure is None else mix(found, labels)
