"""Lowers files in worker processes.

`multiprocessing` will not do: its daemon workers, such as flake8's, may have no children, forking
is unsafe in an editor's threads, and spawning runs the caller's main script again.
"""

from __future__ import annotations

import marshal
import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any

from flowlint.source.outcomes import Content, Outcome, accident, lower_batch

_GREETING = b"flowlint worker\n"
_START = "import sys; sys.path[:] = sys.argv[1:]; from flowlint.source.pool import serve; serve()"


def lower_in_pool(
    batches: Sequence[Sequence[Content]], workers: int
) -> Generator[tuple[int, list[Outcome]], None, None]:
    """Each batch's index and outcomes, in any order. Closing the generator ends the workers."""
    waiting = deque(range(len(batches)))
    finished: SimpleQueue[tuple[int, list[Outcome]] | None] = SimpleQueue()
    pool = [_Worker() for _ in range(workers)]

    def feed(worker: _Worker) -> None:
        try:
            with suppress(IndexError, _Unavailable):
                while True:
                    index = waiting.popleft()
                    finished.put((index, worker.lower(batches[index])))
        finally:
            worker.close()
            finished.put(None)

    left = set(range(len(batches)))
    try:
        running = 0
        for worker in pool:
            with suppress(RuntimeError):  # a cap on threads
                threading.Thread(target=feed, args=(worker,), daemon=True).start()
                running += 1
        while running:
            if (result := finished.get()) is None:
                running -= 1
            else:
                left.remove(result[0])
                yield result
    finally:
        for worker in pool:
            worker.cancel()
    for index in sorted(left):  # no worker could be started
        yield index, lower_batch(batches[index])


class _Unavailable(Exception):
    """The worker cannot be started, or has been cancelled."""


class _Worker:
    """One process at a time. One that dies is replaced."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._cancelled = False

    def lower(self, batch: Sequence[Content]) -> list[Outcome]:
        if outcomes := self._ask(batch):
            return outcomes
        # Try each file alone, so that one which kills its worker takes no other with it.
        crashed = [accident("the process that was reading it crashed or ran out of memory")]
        return [(self._ask([content]) or crashed)[0] for content in batch]

    def cancel(self) -> None:
        self._cancelled = True
        if process := self._process:
            process.kill()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes and waits
                pass

    def _ask(self, batch: Sequence[Content]) -> list[Outcome] | None:
        process = self._process or self._start()
        assert process.stdin and process.stdout
        try:
            _send(process.stdin, list(batch))
            return [Outcome(*fields) for fields in _receive(process.stdout)]
        except (OSError, EOFError, ValueError):
            self.close()
            return None

    def _start(self) -> subprocess.Popen[bytes]:
        if self._cancelled or not sys.executable or getattr(sys, "frozen", False):
            raise _Unavailable
        options = "-ISB" if sys.dont_write_bytecode else "-IS"
        try:
            self._process = process = subprocess.Popen(
                [sys.executable, options, "-c", _START, *_import_path()],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        except OSError:
            raise _Unavailable from None
        assert process.stdout
        if process.stdout.read(len(_GREETING)) != _GREETING or self._cancelled:
            raise _Unavailable
        return process


def _import_path() -> list[str]:
    """Ours, without the working folder: the checked code must never be imported."""
    installed_in = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
    folders = [os.path.abspath(folder) for folder in sys.path]
    return [f for f in folders if f == installed_in or f != os.getcwd()] + [installed_in]


def _send(pipe: IO[bytes], message: Any) -> None:
    data = marshal.dumps(message)
    pipe.write(len(data).to_bytes(8) + data)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> Any:
    return marshal.loads(pipe.read(int.from_bytes(pipe.read(8))))


def serve() -> None:
    """A worker's whole life. It ends when its parent closes the pipe or dies."""
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    lower_batch([b""])  # a worker that cannot import what it needs must not greet
    replies.write(_GREETING)
    replies.flush()
    with suppress(EOFError):
        while True:
            _send(replies, [tuple(outcome) for outcome in lower_batch(_receive(requests))])
