"""Further runs of a function that has findings, which can only take findings away."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.frozen import Outcome
from flowlint.analysis.domain.values import INPUT, INSTANCE
from flowlint.analysis.interpreter import summarising
from flowlint.analysis.interpreter.run import Run, TooCostly

Findings = tuple[tuple[Any, ...], ...]  # as in `Outcome`


def along_the_traces(outcome: Outcome, last: Run, begin: Callable[[], Run]) -> Outcome:
    """Follows the functions on the findings' traces that were only summed up.

    A summary forgets the constants, keys and positions that may well rule a finding out.
    """
    guide: frozenset[str] = frozenset()
    latest = outcome.findings
    for _ in range(bounds.GUIDED_RUNS):
        on_the_way = {step[1] for finding in latest for step in finding[4]}
        if not outcome.findings or on_the_way.isdisjoint(last.not_followed - guide):
            break
        last = begin()
        last.guide = guide = guide | on_the_way
        last.is_thrifty = True
        last.fuel = bounds.THRIFTY_FUEL + last.root.function.unit.size
        last.limit = bounds.OPERATIONS_WHEN_GUIDED
        try:
            latest = summarising.outcome_of(last).findings
        except TooCostly:
            break
        outcome = outcome._replace(findings=_borne_out(outcome.findings, latest))
    return outcome


def _borne_out(claimed: Findings, found: Findings) -> Findings:
    """A statement whose claimed writes are all refuted may still lead to another one."""
    statements = {_statement(each) for each in found}
    exact = _pairs(found)
    moved = {_write(each) for each in found} - {write for _, write in exact & _pairs(claimed)}
    kept = [
        each
        for each in claimed
        if (_statement(each), _write(each)) in exact
        or (_statement(each) not in statements and _write(each) in moved)
    ]
    unexplained = {_statement(each) for each in claimed} - {_statement(each) for each in kept}
    others = {_statement(each): each for each in reversed(found) if _statement(each) in unexplained}
    return (*kept, *others.values())


def _pairs(findings: Findings) -> set[tuple[Any, Any]]:
    return {(_statement(each), _write(each)) for each in findings}


def _statement(finding: tuple[Any, ...]) -> tuple[Any, ...]:
    return *finding[:2], finding[3]


def _write(finding: tuple[Any, ...]) -> tuple[Any, ...]:
    return *finding[:2], finding[4][-1][1:3]


def class_by_class(outcome: Outcome, quick: Run, begin: Callable[[Any], Run]) -> Outcome:
    """Leaves out a method's findings that need overrides from two different subclasses."""
    function = quick.root.function
    if len(quick.overridden) < 2 or function.unit.role != "method" or not function.takes_self:
        return outcome
    classes = (function.owner, *quick.ask(("descendants", function.owner)))
    if len(classes) > bounds.SUBCLASSES_TO_TELL_APART:
        return outcome
    unproven = {(*key[:2], key[4]) for key in quick.findings}
    for cls in classes:
        run = begin((((function.positional[0].name,), ((INSTANCE, cls, INPUT, None, True),)),))
        try:
            summarising.outcome_of(run)
        except TooCostly:
            return outcome
        unproven -= {(*key[:2], key[4]) for key in run.findings}
        if not unproven:
            return outcome
    kept = [each for each in outcome.findings if _write(each) not in unproven]
    return outcome._replace(findings=tuple(kept))
