"""A project that stays loaded between checks."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from flowlint.policy.model import Policy
from flowlint.report.model import Finding, PortFlow, VariableLabel

StrPath = str | os.PathLike[str]
Progress = Callable[[str, int, int], None]


class Project:
    """A policy and the code under its root.

    Every query sees the files as they are at that moment, and redoes only what has changed.
    Relative paths start at the working folder. Use one object from one thread at a time.
    """

    def __init__(
        self,
        policy: Policy,
        *,
        jobs: int | None = None,
        cache: bool = True,
        keep_last_good: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """
        `jobs` caps the processes that read files (default: one for each core). `cache=False`
        neither reads nor writes the cache on disk. With `keep_last_good`, a file that stops
        parsing gets its IFC901 and its last good version stands in for it. `progress` is called
        with a stage's name, the work done and the total.
        """
        self.policy = policy

    def set_text(self, path: StrPath, text: str | bytes | None) -> None:
        """Use `text` in place of the file, which need not exist. None goes back to the disk."""
        raise NotImplementedError

    def check(
        self,
        paths: Iterable[StrPath] | None = None,
        *,
        select: Iterable[str] | None = None,
        ignore: Iterable[str] = (),
        noqa: bool = True,
    ) -> list[Finding]:
        """The sorted findings whose location or trace touches `paths` (default: all of them).

        `select` and `ignore` hold codes or their prefixes. `noqa=False` leaves `# noqa` comments
        to the caller: silenced findings are returned too, and there is no IFC302.
        """
        raise NotImplementedError

    def check_design(self) -> list[Finding]:
        """The IFC2xx findings alone. No code is read."""
        raise NotImplementedError

    def labels(self, paths: Iterable[StrPath] | None = None) -> list[VariableLabel]:
        """Every module variable under `paths` (default: everywhere), with its label."""
        raise NotImplementedError

    def flows(self) -> list[PortFlow]:
        """Every flow between two ports in the code, allowed or not."""
        raise NotImplementedError

    def unchecked(self) -> list[Finding]:
        """The IFC901 findings. While there are any, labels and flows may be missing."""
        raise NotImplementedError

    def has_code(self) -> bool:
        """Whether the project holds any Python file."""
        raise NotImplementedError

    def source_lines(self, path: StrPath) -> list[str]:
        """The decoded lines of a file, or of its unsaved text; empty if it cannot be read."""
        raise NotImplementedError
