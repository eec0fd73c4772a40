"""Chooses how a function is run: quickly, and then perhaps precisely."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import Context, Outcome, Summary
from flowlint.analysis.interpreter import glancing, rechecking, summarising
from flowlint.analysis.interpreter.run import OutOfSight, Run, TooCostly
from flowlint.analysis.interpreter.world import Oracle, World
from flowlint.analysis.project.facts import Question


def analyse(world: World, oracle: Oracle, context: Context, asked: dict[Question, Any]) -> Outcome:
    """A quick run uses summaries for all calls. Where it meets a port, and following the calls is
    cheap or could refute a finding, a precise run takes its place. Questions go into `asked`.
    """
    if context[2] == frozen.GLANCE:
        run = Run(world, oracle, (context[0], (), frozen.GLANCE), asked, precise=False)
        is_worth_a_run = glancing.may_read_a_source(run, context[1][0])
        run.release()
        return Outcome(tuple(Summary()), callees=(context[0],) * is_worth_a_run)
    runs: list[Run] = []

    def begin(precise: bool, bindings: Any = context[1]) -> Run:
        runs.append(Run(world, oracle, (context[0], bindings, context[2]), asked, precise))
        return runs[-1]

    try:
        outcome = _best(begin, context)
        if outcome.is_unconfirmed or context[1] or context[2] == frozen.WHOLE_SCRIPT:
            return outcome
        outcome = rechecking.along_the_traces(outcome, runs[-1], partial(begin, True))
        if outcome.findings and not runs[0].precise:
            return rechecking.class_by_class(outcome, runs[0], partial(begin, False))
        return outcome
    finally:
        for run in runs:
            run.release()


def _best(begin: Callable[[bool], Run], context: Context) -> Outcome:
    if context[2] == frozen.WHOLE_SCRIPT:
        return _of_script(begin(True))
    if context[2] == frozen.CONFIRMATION and (confirmed := _confirmed(begin(True))):
        return confirmed
    quick = begin(False)
    outcome = summarising.outcome_of(quick)
    may_hide_a_source = quick.has_lost_a_key or quick.hands_on_a_source
    if not (quick.touches_ports or may_hide_a_source) or context[1]:
        return outcome
    summary = Summary._make(outcome.summary)
    is_module = quick.root.function.unit.role == "module"
    if quick.is_costly and context[2] == frozen.SUMMARY and not is_module:
        may_alias = quick.has_stored_a_label and not _is_far(quick, quick.foreign_cost)
        return outcome._replace(is_unconfirmed=bool(outcome.findings or quick.leads) or may_alias)
    is_wanted = (
        outcome.findings
        or _publishes_labels(outcome)
        or quick.implicit
        or quick.is_rough
        or may_hide_a_source
        or quick.has_dropped_a_doubt
    )
    if quick.is_sparing and quick.foreign_cost > bounds.FAR and not is_module:
        is_wanted = outcome.findings
    if not is_wanted and not _is_small(quick):
        return outcome
    precise = begin(True)
    precise.is_thrifty = _is_far(quick, quick.foreign_cost)
    least = bounds.FUEL_WHEN_SPARING if quick.is_sparing else bounds.FUEL
    precise.fuel = least + bounds.FUEL_PER_OPERATION * quick.operations
    if precise.is_thrifty:
        precise.fuel = min(precise.fuel, bounds.THRIFTY_FUEL + 2 * quick.operations)
    else:
        precise.fuel += bounds.FUEL_PER_OPERATION * quick.callee_cost
        precise.fuel *= bounds.FUEL_FOR_IMPLICIT_FLOWS if quick.implicit else 1
    precise.fuel = min(precise.fuel, bounds.MOST_FUEL + 2 * quick.operations)
    precise.limit = 2 * precise.fuel
    try:
        better = summarising.outcome_of(precise)
    except TooCostly:
        return outcome
    refined = Summary._make(better.summary)._replace(
        cost=summary.cost, foreign_cost=summary.foreign_cost, touches_ports=quick.touches_ports
    )
    if precise.is_thrifty and not is_module:
        return outcome._replace(findings=better.findings)
    wanted = tuple(dict.fromkeys(outcome.wanted + better.wanted))
    return better._replace(summary=tuple(refined), wanted=wanted)


def _confirmed(run: Run) -> Outcome | None:
    """Of a costly function, whose quick run has found something."""
    summary = Summary._make(run.oracle(("summary", (run.root.unit, (), frozen.SUMMARY), ())))
    if not _is_far(run, summary.foreign_cost):
        return None
    run.is_thrifty = True
    run.fuel = bounds.THRIFTY_FUEL + run.root.function.unit.size
    run.limit = 2 * run.fuel
    try:
        return summarising.outcome_of(run)
    except TooCostly:
        return None


def _is_small(quick: Run) -> bool:
    """Whether a precise run costs so little that a finer summary is reason enough."""
    if not quick.is_sparing:
        return quick.foreign_cost <= bounds.SMALL_COST
    return quick.callee_cost <= bounds.SMALL_COST_WHEN_SPARING


def _is_far(run: Run, foreign_cost: int) -> bool:
    return foreign_cost > (bounds.FAR if run.is_sparing else bounds.TOO_FAR_TO_FOLLOW)


def _of_script(run: Run) -> Outcome:
    run.fuel = run.limit = bounds.FUEL_FOR_A_SCRIPT
    try:
        outcome = summarising.outcome_of(run)
    except (TooCostly, OutOfSight):
        return Outcome(tuple(Summary()))
    followed = tuple([unit for unit in outcome.callees if unit not in run.not_followed])
    return Outcome(tuple(Summary()), outcome.findings, callees=outcome.callees, followed=followed)


def _publishes_labels(outcome: Outcome) -> bool:
    records = (record for key, record in outcome.published if key[0] != "field")
    return any(stored[0] for record in records for _, stored in record)
