"""Sorts paths into the projects that they belong to."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from flowlint.api.view import StrPath
from flowlint.policy.loading import _project_root, find_policy, load_policy
from flowlint.policy.model import Policy


def by_project(
    paths: Iterable[StrPath], *, config: Path | None = None, presets: Sequence[str] = ()
) -> list[tuple[Policy, list[Path]]]:
    """Each policy that governs some of the paths, with those paths. `config` governs them all."""
    groups: dict[Path, list[Path]] = {}  # by policy file, or by root where there is none
    homes: dict[Path, Path] = {}
    for path in map(Path, paths):
        # Neighbours share an answer, but a link may lead into another project.
        start = path if os.path.isdir(path) or os.path.islink(path) else path.parent
        if start not in homes:
            homes[start] = config or find_policy(path) or _project_root(path)
        groups.setdefault(homes[start], []).append(path)
    return [
        (load_policy(group[0], config=config, presets=presets), group) for group in groups.values()
    ]


def nested_policies(policy: Policy, files: Iterable[str]) -> list[Path]:
    """The policies of other projects that hold some of these files (relative to the root)."""
    folders = set()
    for file in files:
        while (file := file.rpartition("/")[0]) and file not in folders:
            folders.add(file)
    found = {
        find_policy(policy.root / folder)
        for folder in folders
        if not folder.startswith("..")
        for name in ("flowlint.toml", "pyproject.toml")
        if os.path.exists(f"{policy.root}/{folder}/{name}")
    }
    return sorted(path for path in found if path and policy.root in path.parent.parents)
