"""A project's files at one moment, and the part of them that the caller asked about."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path

from flowlint.policy.errors import PolicyError
from flowlint.policy.loading import has_project_marker
from flowlint.policy.model import Policy
from flowlint.report.model import Finding
from flowlint.source.decoding import decode, split_lines
from flowlint.source.discovery import discover, why_excluded
from flowlint.source.errors import SourceError
from flowlint.source.naming import PYTHON_ENDINGS
from flowlint.source.neighbours import is_shared_folder
from flowlint.source.snapshot import Snapshot

StrPath = str | os.PathLike[str]


class View:
    """`overlays` are by real path. With `paths` None, the caller asked about everything.

    A path that is named is analysed even if git ignores it or it lies outside the root, but not
    if the policy excludes it.
    """

    def __init__(
        self, policy: Policy, overlays: Mapping[str, str | bytes], paths: Iterable[StrPath] | None
    ) -> None:
        self.policy = policy
        self.skipped: list[tuple[StrPath, str]] = []  # named paths, each with the cause
        self._overlays = dict(overlays)
        self._policy_text = None
        self._policy_location = policy.path and os.path.realpath(policy.path)
        if self._policy_location:
            self._policy_text = self._overlays.pop(self._policy_location, None)
        self._everything = paths is None
        self._other_roots: set[Path] = set()
        self._lines: dict[Path, list[str]] = {}
        self._absolute: dict[str, Path] = {}

        named = [path for path in path_list(() if paths is None else paths) if self._admits(path)]
        unsaved = [path for path in self._overlays if why_excluded(policy, path) is None]
        loose = policy.path is None and not has_project_marker(policy.root)
        loose = loose and (paths is not None or is_shared_folder(os.fspath(policy.root)))
        self._discovery = discover(policy, [*named, *unsaved], loose=loose)
        self._named = set(map(self.listed_as, named))
        self._everything |= self.absolute(".") in self._named
        self.files = [file.path for file in self._discovery.files]

    @cached_property
    def snapshot(self) -> Snapshot:
        overlays = {self._discovery.path_of(path): text for path, text in self._overlays.items()}
        return Snapshot(self._discovery, overlays)

    def absolute(self, path: str) -> Path:
        """Of a path that is relative to the project root, or already absolute."""
        if path not in self._absolute:
            self._absolute[path] = Path(os.path.normpath(os.path.join(self._discovery.root, path)))
        return self._absolute[path]

    def listed_as(self, location: StrPath) -> Path:
        """The path that findings and labels give for a file, which a link may lead to."""
        return self.absolute(self._discovery.path_of(location))

    def covers(self, path: Path) -> bool:
        """Whether the caller asked about this file. To name all the code is to name the policy."""
        if self._everything:
            return True
        if path == self.policy.path:
            return self._names_all_code
        return path in self._named or not self._named.isdisjoint(path.parents)

    def touches(self, finding: Finding) -> bool:
        return self.covers(finding.path) or any(self.covers(step.path) for step in finding.trace)

    def covers_any_code(self) -> bool:
        return any(self.covers(path) and self.owns(path) for path in map(self.absolute, self.files))

    def leave_to_others(self, roots: Iterable[Path]) -> None:
        """The code under these folders is still analysed, but has a nearer policy."""
        self._other_roots.update(roots)

    def owns(self, path: Path) -> bool:
        return not self._other_roots or self._other_roots.isdisjoint(path.parents)

    def lines(self, path: Path) -> list[str]:
        """Of a file of the project, or of its policy; none if it cannot be read."""
        if path not in self._lines:
            if os.path.realpath(path) == self._policy_location:
                self._lines[path] = self._policy_lines(path)
            else:
                self._lines[path] = self.snapshot.lines(self._discovery.path_of(path))
        return self._lines[path]

    @cached_property
    def _names_all_code(self) -> bool:
        return bool(self._named) and all(self.covers(self.absolute(file)) for file in self.files)

    def _admits(self, path: StrPath) -> bool:
        location = os.path.realpath(path)
        if location == self._policy_location:
            self._everything = True  # a change to the policy can make a finding anywhere
            return False
        unsaved = location in self._overlays
        if not unsaved:
            require_existing(path)
        if why_excluded(self.policy, path) == "exclude":
            self.skipped.append((path, "the policy excludes it"))
        elif not (unsaved or os.path.isdir(path) or _may_be_python(path)):
            is_draft = location.endswith(".toml") and not location.endswith("pyproject.toml")
            hint = "; to use it as the policy, give it to --config" if is_draft else ""
            self.skipped.append((path, f"it is not a Python file{hint}"))
        else:
            return True
        return False

    def _policy_lines(self, path: Path) -> list[str]:
        from flowlint.policy.decoding import read_text

        try:
            text = read_text(path) if self._policy_text is None else decode(self._policy_text)
        except (PolicyError, SourceError):
            return []
        return split_lines(text)


def path_list(paths: Iterable[StrPath] | StrPath) -> list[StrPath]:
    """One path in place of a list must not be read as a list of its letters."""
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def require_existing(path: StrPath) -> None:
    if not os.path.exists(path):
        raise FileNotFoundError(errno.ENOENT, "no such file or folder", os.fspath(path))


def _may_be_python(path: StrPath) -> bool:
    name = os.path.basename(path).lower()
    if "." not in name or name.endswith(PYTHON_ENDINGS) or not os.path.isfile(path):
        return True
    try:
        with open(path, "rb") as file:
            first_line = file.readline(200)
    except OSError:
        return True  # so that it is reported as unreadable
    return first_line.startswith(b"#!") and b"python" in first_line
