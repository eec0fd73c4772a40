"""Sorts paths into the projects that they belong to."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from flowlint.api.view import StrPath, View
from flowlint.policy.loading import find_policy, load_policy, project_root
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
            homes[start] = config or find_policy(path) or project_root(path)
        groups.setdefault(homes[start], []).append(path)
    return [
        (load_policy(group[0], config=config, presets=presets), group) for group in groups.values()
    ]


def views_of(
    groups: Iterable[tuple[Policy, Sequence[StrPath] | None]],
    overlays: Mapping[str, str | bytes],
    *,
    presets: Sequence[str] = (),
    nested: bool = True,
) -> list[View]:
    """A view of each project, and with `nested` of each that lies further down under its paths.

    A project with no policy is dropped if all the code under its paths belongs to those others.
    """
    pending = {policy.root: (policy, paths) for policy, paths in groups}
    views = []
    while pending:
        # Outer projects go first, since each may add paths to the ones inside it.
        policy, paths = pending.pop(min(pending))
        unsaved = {os.path.realpath(path) for path in paths or ()} & overlays.keys()
        view = View(policy, {path: overlays[path] for path in unsaved}, paths)
        inner = _policies_inside(view) if nested else []
        view.leave_to_others(file.parent for file in inner)
        covered = [file for file in inner if view.covers(file)]
        for file in covered:
            known, own = pending.get(file.parent) or (load_policy(file, presets=presets), [])
            pending[file.parent] = known, [*(own or ()), file.parent]
        if policy.path or not covered or view.covers_any_code():
            views.append(view)
    return views


def _policies_inside(view: View) -> list[Path]:
    """The policies of other projects that hold some of the view's files."""
    root = view.policy.root
    folders = set()
    for file in view.files:
        while (file := file.rpartition("/")[0]) and file not in folders:
            folders.add(file)
    found = {
        find_policy(root / folder)
        for folder in folders
        if not folder.startswith("..")
        for name in ("flowlint.toml", "pyproject.toml")
        if os.path.exists(f"{root}/{folder}/{name}")
    }
    return sorted(path for path in found if path and root in path.parent.parents)
