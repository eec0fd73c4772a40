"""Further runs of a function, to settle the findings that its first runs have claimed."""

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
    """Follows the functions on the traces of findings and leads that were only summed up.

    A summary forgets the constants, keys and positions that would bear one out or rule it out.
    """
    guide: frozenset[str] = frozenset()
    first = last
    claimed = latest = (*outcome.findings, *_leads(last))
    for _ in range(bounds.GUIDED_RUNS):
        on_the_way = {step[1] for finding in latest for step in finding[4]}
        if on_the_way.isdisjoint(last.not_followed - guide):
            break
        guide |= on_the_way
        last = _guided(begin(), guide, first)
        try:
            found = summarising.outcome_of(last).findings
        except TooCostly:
            break
        outcome = outcome._replace(findings=_borne_out(claimed, found))
        latest = (*found, *_leads(last))
    return outcome


def _guided(run: Run, guide: frozenset[str], first: Run) -> Run:
    """It follows all that the first run did, or it would lose what only that can find."""
    run.guide = guide
    run.is_thrifty = first.is_thrifty or not first.precise
    run.fuel = max(first.fuel, bounds.THRIFTY_FUEL + run.root.function.unit.size)
    run.limit = first.operations + bounds.OPERATIONS_WHEN_GUIDED
    return run


def _leads(run: Run) -> Findings:
    return tuple([(*key[:4], trace) for key, trace in run.leads.items() if key not in run.findings])


def _borne_out(claimed: Findings, found: Findings) -> Findings:
    """Those that were found again, with their better traces, and no more than were claimed."""
    pairs = {(_statement(each), _write(each)) for each in claimed}
    same = [each for each in found if (_statement(each), _write(each)) in pairs]
    unexplained = {statement for statement, _ in pairs} - set(map(_statement, same))
    # Such a statement may lead to another write, or its write may be put down to another statement.
    other = {_statement(each): each for each in reversed(found) if _statement(each) in unexplained}
    writes = set(map(_write, found)) - set(map(_write, [*same, *other.values()]))
    unexplained -= other.keys()
    moved = [each for each in claimed if _statement(each) in unexplained and _write(each) in writes]
    return (*same, *other.values(), *moved)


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
