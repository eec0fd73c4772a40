"""A quick answer for an editor, to be shown until the solver has been through the whole project.

The last solver goes on from where it ended, and redoes only what the edit touches. It takes no
label back from a shared object, and it meets the bounds in another order than a cold run does. So
a draft can be wrong, and neither it nor its runs are used for any other answer.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flowlint.analysis.domain.frozen import Context
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.edits import Edit
from flowlint.analysis.project.modules import Modules
from flowlint.analysis.solver.memo import Memo
from flowlint.analysis.solver.seeds import Seeds
from flowlint.analysis.solver.solution import Solution
from flowlint.analysis.solver.solver import Solver

FEWEST_STEPS = 300  # a solver that took fewer is through again about as soon as a draft would be
MOST_RUNS = 100  # then there is no draft: half of one would show findings at wrong places


class Drafter:
    def __init__(self, solver: Solver, world: World) -> None:
        self.solver = solver
        self._facts = world.facts
        self._version = world.facts.modules.version
        solver.detach()

    def has_seen(self, modules: Modules) -> bool:
        return modules.version == self._version

    def draft(self, world: World, memo: Memo) -> Solution | None:
        """`memo` has the runs of the last solution. After a None, this is of no more use."""
        solver, modules = self.solver, world.facts.modules
        edit = Edit.since(self._version, modules)
        if edit is None or edit.is_sweeping or world.facts is not self._facts:
            return None
        self._version = modules.version
        failures, most_runs = solver.failures(), solver.runs + MOST_RUNS
        solver.resume(world, self._stale(world, edit, memo))
        try:
            Seeds(world, solver.relevance).plant()
            solver.relevance.note_edit(edit)
            while solver.has_work():
                if solver.runs >= most_runs:
                    return None
                solver.take_step()
            solver.memo.finish(world.facts)
            solution = Solution.of(solver, modules)
        except Exception:  # its state may name classes and functions that are gone
            return None
        finally:
            world.known.clear()
        is_placed = all(_can_be_placed(finding, modules) for finding in solution.findings)
        return solution if is_placed and solution.failures == failures else None

    def _stale(self, world: World, edit: Edit, memo: Memo) -> Iterator[Context]:
        for each in (memo, self.solver.memo):
            each.move_to(world.facts)
            yield from each.take_struck()
        # A trace has the sites of the units that it passes, and an edit numbers those anew.
        for context, outcome in list(self.solver.outcomes.items()):
            if any(step[1] in edit.units for each in outcome.findings for step in each[-1]):
                yield context


def _can_be_placed(finding: tuple[Any, ...], modules: Modules) -> bool:
    """A run that was not redone, or a shared object's label, may name a site that is gone."""
    sites = [finding[-2], *(step[1:3] for step in finding[-1])]
    return all(modules.has_unit(unit) and site < modules.unit(unit).size for unit, site in sites)
