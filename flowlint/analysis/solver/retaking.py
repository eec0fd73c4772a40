"""Runs edited functions again with the answers that they had, to see if the solver is needed.

Most keystrokes change a name or a constant, and nothing that a run gives back. If each run asks
the same questions and has the same outcome, the solver would take all the same steps.
"""

from __future__ import annotations

import marshal
from typing import Any

from flowlint.analysis.domain.frozen import Context
from flowlint.analysis.interpreter import attempts
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.facts import Question
from flowlint.analysis.solver.memo import Memo, Recording

_BY_VALUE = 2  # a format of `marshal` that tells 1 from True, and not one object from its copy


class _OffScript(Exception):
    pass


def is_unmoved(memo: Memo, world: World) -> bool:
    """`memo` must hold all the runs of the last solution. It is brought up to date either way."""
    is_same = True
    for context, old in memo.move_to(world.facts):
        recording = Recording._make(old)
        asked: dict[Question, Any] = {("outside_spellings",): None}
        try:
            outcome = _retake(world, context, recording, asked)
        except Exception:  # the solver will meet it too, and knows what to do
            is_same = False
            break
        memo.record(context, dict(recording.answers), asked, outcome)
        if marshal.dumps(outcome, _BY_VALUE) != marshal.dumps(recording.outcome, _BY_VALUE):
            is_same = False
            break
    memo.finish(world.facts)
    return is_same


def _retake(
    world: World, context: Context, recording: Recording, asked: dict[Question, Any]
) -> tuple[Any, ...]:
    script = iter(recording.answers)
    answers: dict[Question, Any] = {}

    def oracle(question: Question) -> Any:
        if question not in answers:
            expected, answers[question] = next(script, (None, None))
            if question != expected:
                raise _OffScript
        return answers[question]

    outcome = attempts.analyse(world, oracle, context, asked)
    if len(answers) != len(recording.answers):
        raise _OffScript
    return tuple(outcome)
