"""Decides which files and folders of a project are left out."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from flowlint.source.ignoring import IgnoreList

# `environment` is a virtual environment or a tool's own folder.
Reason = Literal["exclude", "gitignore", "environment"]

_TOOL_FOLDERS = frozenset(
    {".git", ".hg", ".svn", ".bzr", ".jj", ".tox", ".nox", ".eggs", ".venv", ".direnv", ".pixi"}
    | {"__pycache__", ".mypy_cache", ".pytest_cache", ".ruff_cache", ".hypothesis", ".pytype"}
    | {".ipynb_checkpoints", "__pypackages__", "site-packages", "dist-packages", "node_modules"}
    | {"__MACOSX"}
)
_BUILD_COPIES = ("build/lib/", "build/lib.", "build/bdist.")  # what setuptools leaves behind
ENVIRONMENT_MARKERS = frozenset({"pyvenv.cfg", "conda-meta"})

# Each list with how to make a path relative to its folder: what to put before it, and how much to
# cut from its start. The innermost comes first.
Gitignores = tuple[tuple[IgnoreList, str, int], ...]


class Exclusions:
    """Paths are relative to the project root, with forward slashes."""

    def __init__(self, root: str, exclude: Iterable[str]) -> None:
        self._root = root
        # People write `./build` for what gitignore spells `/build`.
        patterns = [pattern[1:] if pattern.startswith("./") else pattern for pattern in exclude]
        self._exclude = _patterns("\n".join(patterns)) if patterns else None
        self._outermost = _gitignores_above(root)

    def of_entry(self, path: str, is_folder: bool, gitignores: Gitignores) -> Reason | None:
        """Why this entry of a folder that is not itself left out is left out."""
        if self._exclude and (excluded := self._exclude.ignores(path, is_folder)) is not None:
            return "exclude" if excluded else None
        if is_folder and (
            path.rpartition("/")[2] in _TOOL_FOLDERS
            or path.endswith(".egg")
            or (path.startswith("build/") and self._is_build_copy(path))
        ):
            return "environment"
        return "gitignore" if gitignores and _ignored(gitignores, path, is_folder) else None

    def of_path(self, path: str) -> Reason | None:
        """Why this file or folder, or a folder above it, is left out. `exclude` comes first."""
        if path == "." or path.startswith("../") or os.path.isabs(path):
            return None
        reasons: list[Reason] = []
        gitignores, folder = self._outermost, ""
        for name in path.split("/"):
            gitignores = self.entering(folder, gitignores)
            entry = folder + name
            location = os.path.join(self._root, entry)
            is_folder = entry != path or os.path.isdir(location)
            if reason := self.of_entry(entry, is_folder, gitignores):
                reasons.append(reason)
            if any(os.path.exists(os.path.join(location, name)) for name in ENVIRONMENT_MARKERS):
                reasons.append("environment")
            folder = entry + "/"
        ranking: tuple[Reason, ...] = ("exclude", "environment", "gitignore")
        return min(reasons, key=ranking.index, default=None)

    def above(self, folder: str) -> Gitignores:
        """The lists of the folders above this one, which is empty or ends with a slash."""
        if folder and (folder.startswith("../") or os.path.isabs(folder)):
            return ()
        gitignores, passed = self._outermost, ""
        for name in folder.split("/")[:-1]:
            gitignores = self.entering(passed, gitignores)
            passed += name + "/"
            if _ignored(gitignores, passed[:-1], True):
                gitignores = ()  # the user asked for this folder, so they do not apply
        return gitignores

    def entering(self, folder: str, gitignores: Gitignores) -> Gitignores:
        patterns = _read_gitignore(os.path.join(self._root, folder))
        return ((patterns, "", len(folder)), *gitignores) if patterns else gitignores

    def _is_build_copy(self, path: str) -> bool:
        return f"{path}/".startswith(_BUILD_COPIES) and any(
            os.path.exists(os.path.join(self._root, name))
            for name in ("setup.py", "pyproject.toml")
        )


def _ignored(gitignores: Gitignores, path: str, is_folder: bool) -> bool:
    for patterns, before, cut in gitignores:
        if (ignored := patterns.ignores(before + path[cut:], is_folder)) is not None:
            return ignored
    return False


def _read_gitignore(folder: str) -> IgnoreList | None:
    location = os.path.join(folder, ".gitignore")
    if not os.path.isfile(location):
        return None
    try:
        with open(location, "rb") as file:
            text = file.read().decode("utf-8", "surrogateescape")
    except OSError:
        return None
    return _patterns(text.removeprefix("\ufeff").replace("\r\n", "\n"))


@lru_cache(maxsize=64)  # pre-commit can name thousands of files, and each is asked about
def _patterns(text: str) -> IgnoreList:
    return IgnoreList(text.split("\n"))


def _gitignores_above(root: str) -> Gitignores:
    """Those between the top of the repository and the root, unless they ignore the root itself."""
    top, names = root, list[str]()
    while not os.path.exists(os.path.join(top, ".git")):
        top, name = os.path.split(top)
        if not name:
            return ()
        names.insert(0, name)
    gitignores: Gitignores = ()
    folder = ""
    for name in names:
        if patterns := _read_gitignore(os.path.join(top, folder)):
            gitignores = ((patterns, "", len(folder)), *gitignores)
        if _ignored(gitignores, folder + name, True):
            return ()
        folder += name + "/"
    return tuple((patterns, folder[cut:], 0) for patterns, _, cut in gitignores)
