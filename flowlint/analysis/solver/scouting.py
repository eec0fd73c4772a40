"""A second process that makes runs shortly before the solver needs them.

The scout is a fork, so it starts with all that the solver knows. It takes the later of the coming
steps and sends back its recordings. The solver treats those as it does the memo's: it uses one
only if all of its answers are the solver's own. So a scout cannot change a result.
"""

from __future__ import annotations

import marshal
import os
import signal
import struct
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from flowlint.analysis.domain.frozen import Context

RUNS_BEFORE_THE_FIRST = 100  # a project that needs fewer is done before a fork has paid off
FEWEST_STEPS = 30
MOST_STEPS = 300  # further ahead, too many answers will have changed

_ENDS = struct.Struct("II")  # of a message's context and of its recording
_PIPE_BYTES = 1 << 20


def can_fork() -> bool:
    """That is unsafe among threads, such as an editor's, and on macOS."""
    try:
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


class Scout:
    def __init__(self) -> None:
        self._process = self._pipe = -1
        self._steps_left = 0
        self._unread = bytearray()
        self._found: dict[Context, list[bytes]] = {}

    def is_overtaken(self) -> bool:
        """To be asked once for each of the solver's steps."""
        self._steps_left -= 1
        return self._steps_left <= 0

    def send_out(self, steps: Sequence[Callable[[], None]]) -> None:
        """Ends the last scout and starts another, if the system has room for one."""
        self.call_back()
        self._steps_left = len(steps)
        try:
            reading, writing = _roomy_pipe()
        except OSError:
            return
        try:
            self._process = os.fork()
        except OSError:
            self._process = -1
        if self._process == 0:
            try:
                os.close(reading)
                self._pipe = writing
                half = len(steps) // 2
                for step in (*steps[half:], *reversed(steps[:half])):
                    step()
            finally:
                os._exit(0)
        os.close(writing)
        os.set_blocking(reading, False)
        self._pipe = reading

    def call_back(self) -> None:
        if self._process > 0:
            with suppress(OSError):
                os.kill(self._process, signal.SIGKILL)
                os.waitpid(self._process, 0)
        if self._pipe >= 0:
            self._receive()
            os.close(self._pipe)
        self._process = self._pipe = -1
        self._unread.clear()

    @property
    def is_this_process(self) -> bool:
        return self._process == 0

    def report(self, context: Context, recording: tuple[Any, ...]) -> None:
        head, body = marshal.dumps(context), marshal.dumps(recording)
        middle = _ENDS.size + len(head)
        data = _ENDS.pack(middle, middle + len(body)) + head + body
        while data:
            data = data[os.write(self._pipe, data) :]

    def recordings(self, context: Context) -> list[tuple[Any, ...]]:
        if self._process > 0:
            self._receive()
        return [marshal.loads(each) for each in self._found.get(context, ())]

    def _receive(self) -> None:
        unread = self._unread
        with suppress(BlockingIOError):
            while chunk := os.read(self._pipe, 1 << 16):
                unread += chunk
        while len(unread) >= _ENDS.size:
            middle, end = _ENDS.unpack_from(unread)
            if len(unread) < end:
                break
            context = marshal.loads(unread[_ENDS.size : middle])
            self._found.setdefault(context, []).append(bytes(unread[middle:end]))
            del unread[:end]


def _roomy_pipe() -> tuple[int, int]:
    """The solver reads only between its runs, and the scout should not have to wait for that."""
    import fcntl

    reading, writing = os.pipe()
    with suppress(OSError):
        fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return reading, writing
