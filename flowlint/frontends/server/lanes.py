"""Runs slow work in a thread, and never does it for a state that is already out of date."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from flowlint.analysis.results import Superseded
from flowlint.frontends.server.documents import Documents
from flowlint.frontends.server.queries import Answer


class Lane:
    """One query at a time. All the edits that arrive during a run share the next one."""

    def __init__(self, query: Callable[[Documents], Answer], documents: Documents) -> None:
        """`documents` is the live mapping. Each run takes a copy of it as it is then."""
        self._query = query
        self._documents = documents
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="flowlint")
        self._wanted = 1
        self._begun = self._answered = 0
        self._running: asyncio.Task[None] | None = None
        self._spare_work: Future[None] | None = None
        self.last = Answer({})
        self.runs = 0

    @property
    def is_busy(self) -> bool:
        return bool(self._running or (self._spare_work and not self._spare_work.done()))

    @property
    def is_current(self) -> bool:
        return self._answered == self._wanted

    def is_superseded(self) -> bool:
        """For the running query, which may give up by raising `Superseded`."""
        return self._begun != self._wanted

    def invalidate(self) -> None:
        self._wanted += 1

    def meanwhile(self, work: Callable[[], None]) -> None:
        """Work that makes the next query quicker. If it fails, so will that, and say why."""
        self._spare_work = self._thread.submit(work)

    async def answer(self) -> Answer:
        """An answer that takes in all that happened before this call."""
        wanted = self._wanted
        while self._answered < wanted:
            self._running = self._running or asyncio.create_task(self._run())
            await asyncio.shield(self._running)  # a cancelled request must not stop shared work
        return self.last

    async def _run(self) -> None:
        self._begun = self._wanted
        self.runs += 1
        try:
            work = self._thread.submit(self._query, dict(self._documents))
            self.last = await asyncio.wrap_future(work)
            self._answered = self._begun
        except Superseded:
            pass
        finally:
            self._running = None
