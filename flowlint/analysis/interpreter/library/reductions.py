"""Functions that make one value of many: `min`, `sum`, `any` and their kin."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    NOTHING,
    Checks,
    Elements,
    Value,
    constant,
    constant_of,
    join,
    mix,
    unknown,
)
from flowlint.analysis.interpreter import (
    calls,
    checks,
    declassifying,
    exceptions,
    folding,
    iteration,
    merging,
    operators,
    truth,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import sequences
from flowlint.analysis.interpreter.library.iterators import some, stop_early, taking_elements
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function


def _extreme(function: Callable[..., object], run: Run, given: Arguments) -> Value | None:
    if not given.positional or not given.is_fixed:
        return None
    site = given.site
    if len(given.positional) > 1:
        found = iteration.of_list(run, given.positional)
    else:
        found = iteration.elements(run, given.positional[0], site)
        if "default" not in given.keywords and not found.listed:
            exceptions.may_fail(run, "ValueError", found.extent, site)
    if found.listed and not given.keywords:
        folded = folding.fold(run, lambda *numbers: function(numbers), found.listed, site)
        if folded is not None:
            return folded
    each = join(found.each, given.keywords.get("default", NOTHING))
    if not given.keywords and any(type(constant_of(v)) in (int, float) for v in given.positional):
        each = declassifying.as_a_number(run, each)
    each = mix(mix(each, sequences.ordering(run, found, given)), run.controlling(found.extent))
    return iteration.another(join(each, unknown()))


def _reduce(
    run: Run, found: Elements, first: Value | None, step: Callable[[Value, Value], Value]
) -> Value:
    if found.listed is not None and run.precise and len(found.listed) <= bounds.UNROLLED_PASSES:
        values = [*filter(None, [first]), *found.listed]
        total = values[0] if values else unknown()
        for value in values[1:]:
            total = step(total, value)
        return total
    total = first or some(found)
    for _ in range(2):
        combined = merging.perhaps(run, partial(step, total, some(found)), found.extent)
        total = join(join(total, combined), unknown())
    return mix(total, run.controlling(found.extent))


def _sum(run: Run, found: Elements, given: Arguments) -> Value:
    start = given.get(1, "start") or constant(0)
    return _reduce(run, found, start, lambda a, b: operators.binary(run, "add", a, b, given.site))


def _functools_reduce(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) < 2:
        return None
    function, site = given.positional[0], given.site
    found = iteration.elements(run, given.positional[1], site)
    first = given.get(2, "initial")
    return _reduce(
        run, found, first, lambda a, b: calls.call(run, function, Arguments(site, [a, b]))
    )


def _any_or_all(decisive: bool, run: Run, found: Elements, given: Arguments) -> Value:
    """Where `any` is false every test was false, and where `all` is true every test was true."""
    answers = [truth.test(run, item, given.site) for item in found.listed or [found.each]]
    if found.listed is not None and all(
        answer is not None for answer, _ in answers[: len(found.listed)]
    ):
        return constant(
            (any if decisive else all)(answer for answer, _ in answers[: len(found.listed)])
        )
    labels = found.extent
    for _, deciding in answers:
        labels = mix(labels, deciding)
    stop_early(run, [found], labels, given.site)
    earned: checks.Earned = {}
    for item in found.listed or ():
        earned = checks.both(earned, checks.when(item, not decisive))
    shown = Checks({}, earned, {}, {}) if decisive else Checks(earned, {}, {}, {})
    return checks.adding(truth.as_boolean(run, labels), shown)


FUNCTIONS: dict[str, Function] = {
    "min": partial(_extreme, min),
    "max": partial(_extreme, max),
    "sum": taking_elements(_sum),
    "any": taking_elements(partial(_any_or_all, True)),
    "all": taking_elements(partial(_any_or_all, False)),
    "functools.reduce": _functools_reduce,
}
