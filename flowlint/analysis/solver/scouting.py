"""A second process that makes runs shortly before the solver needs them.

The scout is a fork. Its copy of the solver keeps in step with the real one, from reports of that
one's runs. Again and again a twin of the copy leaps ahead, and sends back its recordings. The
solver treats those as it does the memo's: it uses one only if all of its answers are the solver's
own. So a scout cannot change a result.
"""

from __future__ import annotations

import marshal
import mmap
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any

from flowlint.analysis.domain.frozen import Context
from flowlint.analysis.solver.channels import Channel

if TYPE_CHECKING:
    from flowlint.analysis.solver.solver import Solver

RUNS_BEFORE_THE_FORK = 100  # a project that needs fewer is done before it has paid off
FEWEST_STEPS = 30

_LEAP = 60  # steps: further ahead more answers change, and nearer the solver soon catches up
_PAUSE_SECONDS = 0.002

Recording = tuple[Any, ...]  # the oracle's answers, the questions about the project, the outcome


def can_fork() -> bool:
    """That is unsafe among threads, such as an editor's, and on macOS."""
    try:
        is_linux = sys.platform == "linux" and hasattr(os, "memfd_create")
        return is_linux and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


class Scout:
    """Both processes have one. Making it forks, and raises OSError if there is no room for that."""

    def __init__(self, solver: Solver) -> None:
        with ExitStack() as held:
            self._reports = Channel()  # of the solver's runs
            held.callback(self._reports.close)
            self._findings = Channel()
            held.callback(self._findings.close)
            self._solver_at = memoryview(mmap.mmap(-1, 8)).cast("q")
            self._solver_at[0] = solver.steps
            self._made: dict[Context, list[Recording]] = {}
            self._parent = os.getpid()
            self._process = os.fork()
            self._held = held.pop_all()
        if self.is_this_process:
            try:
                solver.scout = self
                self._follow(solver)
            finally:
                os._exit(0)

    @property
    def is_this_process(self) -> bool:
        return self._process == 0

    def note_steps(self, count: int) -> None:
        if not self.is_this_process:
            self._solver_at[0] = count

    def call_back(self) -> None:
        with self._held, suppress(OSError):
            os.kill(self._process, signal.SIGKILL)
            os.waitpid(self._process, 0)

    def share(self, context: Context, number: int, recording: Recording) -> None:
        """A run that this process has made. `number` counts the runs of that context."""
        pairs, asked, outcome = recording
        if self.is_this_process:
            self._made.setdefault(context, []).append((pairs, (), outcome))
            self._findings.send(context, (pairs, tuple(asked), outcome))
        else:
            with suppress(OSError):  # the scout will make the run itself
                self._reports.send((context, number), ([each[0] for each in pairs], outcome))

    def reported(self, context: Context, number: int) -> tuple[Any, ...] | None:
        """For the scout: the questions and the outcome of that run, if the solver has made it."""
        bodies = self._reports.received((context, number)) if self.is_this_process else ()
        return marshal.loads(bodies[0]) if bodies else None

    def recordings(self, context: Context) -> Iterator[Recording]:
        if not self.is_this_process:
            return map(marshal.loads, self._findings.received(context)[::-1])
        return reversed(self._made.get(context, []))

    def _follow(self, copy: Solver) -> None:
        while os.getppid() == self._parent:
            while copy.steps < self._solver_at[0]:
                if not copy.has_work():
                    return
                copy.take_step()
            twin = copy.twin()
            self._leap(twin)
            twin.release()
            while copy.steps == self._solver_at[0] and os.getppid() == self._parent:
                time.sleep(_PAUSE_SECONDS)

    def _leap(self, twin: Solver) -> None:
        """Goes on from a step ahead, and then back from there, until the solver has come to it."""
        steps = twin.coming(4 * _LEAP) if twin.has_work() else []
        first = min((len(steps) + 1) // 2, _LEAP)
        for number in (*range(first, len(steps)), *range(first - 1, 0, -1)):
            if self._solver_at[0] - twin.steps >= min(number, first):
                return
            steps[number]()
