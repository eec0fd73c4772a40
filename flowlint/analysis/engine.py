"""The entry point of the analysis."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence

from flowlint.analysis import flows
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.facts import ProjectFacts
from flowlint.analysis.project.modules import Module, Modules
from flowlint.analysis.results import Analysis
from flowlint.analysis.rules.rulebook import VARIABLE_PREFIX, Rulebook
from flowlint.analysis.solver.memo import Memo
from flowlint.analysis.solver.seeds import Seeds
from flowlint.analysis.solver.solver import Solver
from flowlint.analysis.unbound import find_unbound
from flowlint.policy.model import Policy
from flowlint.source.module import SourceModule

_RECURSION_LIMIT = 30_000
_STACK_SLOTS = (1 << 19) + 1
_WORTH_SAVING = 0.02  # the share of runs that the stored memo could not replace


class Engine:
    """Analyses one project again and again, redoing only what has changed."""

    def __init__(self, policy: Policy, *, every_port: bool = False, memo: bytes | None = None):
        """With `every_port`, allowed flows and all variables are reported too, which is slower.

        Without it, `flows` holds only violations, and `variables` only those with a recorded
        label. `memo` is what `save` returned for the same policy digest and `every_port`.
        """
        self._policy = policy
        self._rules = Rulebook(policy, every_port)
        self._memo = Memo() if memo is None else Memo.load(memo)
        self._modules: dict[tuple[str, tuple[str, ...], str], Module] = {}
        self._unsaved_runs = 0

    def analyse(
        self, modules: Sequence[SourceModule], progress: Callable[[int, int], None] | None = None
    ) -> Analysis:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        keys = [(each.path, each.names, each.digest) for each in modules]
        self._modules = {
            key: self._modules.get(key) or Module(source)
            for key, source in zip(keys, modules, strict=True)
        }
        facts = ProjectFacts(Modules(list(self._modules.values())), sorted(self._rules.patterns))
        world = World(facts, self._rules)
        solver = Solver(world, self._memo, self._memo.changed_facts(facts), progress)
        Seeds(world, solver.relevance).plant()
        _with_roomy_stack(solver.solve)
        solver.memo.finish(facts, self._memo)
        self._memo = solver.memo
        self._unsaved_runs += solver.runs
        found = flows.collect_flows(world, solver.final_outcomes())
        return Analysis(
            tuple(flow for flow in found if not flow.target.startswith(VARIABLE_PREFIX)),
            tuple(flows.collect_variables(world, solver.heap, found)),
            tuple(find_unbound(self._policy, facts)),
            tuple(flows.collect_unchecked(facts.modules, solver.outcomes)),
            solver.relevance.is_sparing,
        )

    def save(self) -> bytes | None:
        """What a later engine can reuse, or None if the memo that it was given is good enough."""
        if self._unsaved_runs <= _WORTH_SAVING * len(self._memo.recordings):
            return None
        self._unsaved_runs = 0
        return self._memo.dump()


def _with_roomy_stack(action: Callable[[], None]) -> None:
    """CPython keeps frames in small blocks, and maps and unmaps one whenever a call crosses into
    the next. One oversized frame makes it take a block that is large enough for all the rest.
    """

    def run() -> None:
        action()

    run.__code__ = run.__code__.replace(co_stacksize=_STACK_SLOTS)
    run()
