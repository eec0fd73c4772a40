"""The entry point of the analysis."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence

from flowlint.analysis import flows
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.facts import ProjectFacts
from flowlint.analysis.project.modules import Module, Modules
from flowlint.analysis.results import Analysis, Superseded
from flowlint.analysis.rules.rulebook import VARIABLE_PREFIX, Rulebook
from flowlint.analysis.solver import drafting
from flowlint.analysis.solver.memo import Memo
from flowlint.analysis.solver.retaking import is_unmoved
from flowlint.analysis.solver.seeds import Seeds
from flowlint.analysis.solver.shared_heap import SharedHeap
from flowlint.analysis.solver.solution import FinalHeap, Solution
from flowlint.analysis.solver.solver import Solver
from flowlint.analysis.unbound import find_unbound
from flowlint.policy.model import Policy
from flowlint.source.module import SourceModule

_RECURSION_LIMIT = 30_000
_STACK_SLOTS = (1 << 19) + 1
_WORTH_SAVING = 0.02  # the share of runs that the stored memo could not replace

Progress = Callable[[int, int], None]
Stored = Callable[[str], bytes | memoryview | None]


class Engine:
    """Analyses one project again and again, redoing only what has changed."""

    def __init__(
        self,
        policy: Policy,
        *,
        every_port: bool = False,
        stored: Stored = lambda name: None,
        jobs: int = 1,
        is_superseded: Callable[[], bool] | None = None,
    ) -> None:
        """With `every_port`, allowed flows and all variables are reported too, which is slower.

        Without it, `flows` holds only violations, and `variables` only those with a recorded
        label. `stored` gives, by name, what `save` gave for the same policy and `every_port`.
        With `is_superseded`, an analysis may be a draft. The next one, which confirms it, raises
        `Superseded` if that turns true on the way, and the engine can still be used.
        """
        self._policy = policy
        self._rules = Rulebook(policy, every_port)
        self._stored = stored
        self._with_a_scout = jobs > 1
        self._modules: dict[tuple[str, tuple[str, ...], str], Module] = {}
        self._facts: ProjectFacts | None = None
        self._memo: Memo | None = None  # not loaded until the solver is needed
        self._solution = Solution.load(data) if (data := stored("solution")) else None
        self._unsaved_runs = 0
        self._is_superseded = is_superseded
        self._drafter: drafting.Drafter | None = None

    def analyse(
        self, modules: Sequence[SourceModule], progress: Progress | None = None
    ) -> Analysis:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        facts = self._facts_of(modules)
        world = World(facts, self._rules)
        solution, heap = self._solution, None
        if solution is None or not self._still_holds(solution, world):
            self._solution = None
            if draft := self._draft(world):
                return self._analysis(world, *draft)._replace(is_draft=True)
            solution, heap = self._solve(world, progress)
        self._solution = solution._replace(version=facts.modules.version)
        return self._analysis(world, solution, heap)

    def _analysis(self, world: World, solution: Solution, heap: SharedHeap | None) -> Analysis:
        facts = world.facts
        found = flows.collect_flows(world, solution.outcomes())
        return Analysis(
            tuple(flow for flow in found if not flow.target.startswith(VARIABLE_PREFIX)),
            tuple(flows.collect_variables(world, FinalHeap(solution, heap), found)),
            tuple(find_unbound(self._policy, facts)),
            tuple(flows.collect_unchecked(facts.modules, solution.failed_outcomes())),
            solution.was_sparing,
        )

    @property
    def is_warm(self) -> bool:
        return self._memo is not None

    def warm_up(self, modules: Sequence[SourceModule]) -> None:
        """Loads the memo and works out the facts now, so that no edit has to wait for that."""
        self._solution = None
        self.analyse(modules)

    def save(self) -> Iterator[tuple[str, bytes]]:
        """What a later engine can reuse, by name, leaving out what is stored and good enough."""
        if self._memo is None or self._solution is None:
            return
        yield "solution", self._solution.dump()
        if self._unsaved_runs > _WORTH_SAVING * len(self._memo.recordings):
            self._unsaved_runs = 0
            yield "memo", self._memo.dump()

    def _facts_of(self, sources: Sequence[SourceModule]) -> ProjectFacts:
        keys = [(each.path, each.names, each.digest) for each in sources]
        self._modules = {
            key: self._modules.get(key) or Module(source)
            for key, source in zip(keys, sources, strict=True)
        }
        modules = list(self._modules.values())
        if self._facts is None or not self._facts.update(modules):
            self._facts = ProjectFacts(Modules(modules), sorted(self._rules.patterns))
        return self._facts

    def _still_holds(self, solution: Solution, world: World) -> bool:
        edited = solution.edited_units(world.facts.modules)
        if not edited:
            return edited is not None
        # A stored memo may be older than the stored solution, so only one in memory will do.
        if self._memo is None or not is_unmoved(self._memo, world):
            return False
        solution.units.update(self._memo.ledger.units())
        return True

    def _draft(self, world: World) -> tuple[Solution, SharedHeap] | None:
        drafter, memo = self._drafter, self._memo
        if drafter is None or memo is None or drafter.has_seen(world.facts.modules):
            return None
        if solution := drafter.draft(world, memo):
            return solution, drafter.solver.heap
        self._drop_drafter()
        return None

    def _drop_drafter(self) -> None:
        if self._drafter:
            self._drafter.solver.release()
            self._drafter = None

    def _unless_superseded(self, progress: Progress | None) -> Progress | None:
        """Only a confirmation gives way, or steady typing would never get an answer."""
        is_superseded = self._is_superseded
        if self._drafter is None or is_superseded is None:
            return progress

        def go_on(done: int, total: int) -> None:
            if is_superseded():
                raise Superseded
            if progress:
                progress(done, total)

        return go_on

    def _solve(self, world: World, progress: Progress | None) -> tuple[Solution, SharedHeap]:
        earlier = self._memo or (Memo.load(data) if (data := self._stored("memo")) else Memo())
        earlier.move_to(world.facts)
        solver = Solver(world, earlier, self._unless_superseded(progress))
        Seeds(world, solver.relevance).plant()
        try:
            _with_roomy_stack(lambda: solver.solve(self._with_a_scout))
        except Superseded:
            earlier.finish(world.facts)
            solver.release()
            raise
        finally:
            world.known.clear()
        self._memo = solver.memo
        solver.memo.finish(world.facts)
        self._unsaved_runs += solver.runs
        solved = Solution.of(solver, world.facts.modules), solver.heap
        self._drop_drafter()
        if self._is_superseded and solver.steps >= drafting.FEWEST_STEPS:
            self._drafter = drafting.Drafter(solver, world)
        else:
            solver.release()
        return solved


def _with_roomy_stack(action: Callable[[], None]) -> None:
    """CPython keeps frames in small blocks, and maps and unmaps one whenever a call crosses into
    the next. One oversized frame makes it take a block that is large enough for all the rest.
    """

    def run() -> None:
        action()

    run.__code__ = run.__code__.replace(co_stacksize=_STACK_SLOTS)
    run()
