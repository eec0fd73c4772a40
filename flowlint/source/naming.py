"""Works out the dotted names by which a file can be imported."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path

PYTHON_ENDINGS = (".py", ".pyw")

Parts = tuple[str, ...]


class ModuleNames:
    """Paths are relative to the project root, with forward slashes."""

    def __init__(self, root: str, import_roots: Sequence[str]) -> None:
        self._root = root
        self._import_roots = sorted(map(self._parts, import_roots), key=len, reverse=True)
        self._prefixes: dict[str, list[str]] = {}
        self._packages: dict[Parts, bool] = {}

    def of(self, path: str) -> tuple[str, ...]:
        folder, _, filename = path.rpartition("/")
        if folder not in self._prefixes:
            self._prefixes[folder] = self._prefixes_of(self._parts(folder))
        prefixes = self._prefixes[folder]
        if filename == "__init__.py":
            return tuple(prefix[:-1] for prefix in prefixes if prefix) or ("__init__",)
        stem = _one_name(filename.rpartition(".")[0] if path.endswith(PYTHON_ENDINGS) else filename)
        if prefixes[0] and stem in sys.stdlib_module_names:
            return tuple(prefix + stem for prefix in prefixes if prefix)
        return tuple([prefix + stem for prefix in prefixes])

    def _prefixes_of(self, folder: Parts) -> list[str]:
        """What may stand before the name of a module in this folder, the usual one first."""
        roots = [root for root in self._import_roots if folder[: len(root)] == root]
        if not roots:
            project = self._parts("")
            roots = [project if folder[: len(project)] == project else folder]
        starts = [len(root) for root in roots]
        # A root that is a package is not where imports start: `from . import x` needs its name.
        top = starts[0]
        while top > 1 and self._is_package(folder[:top]):
            top -= 1
        guessed = [start for start in starts if start > top]
        starts.insert(0, top)
        for depth in range(len(roots[0]) + 1, len(folder) + 1):
            if self._is_package(folder[:depth]):
                if depth - 1 not in starts:
                    starts.append(depth - 1)
                    guessed.append(depth - 1)
                break
        # A guess must not hide the standard library: `import logging` is not `tools/logging/`.
        return [
            "".join(_one_name(name) + "." for name in folder[start:])
            for start in dict.fromkeys(starts)
            if not (start in guessed and sys.stdlib_module_names.intersection(folder[start:][:1]))
        ]

    def _is_package(self, folder: Parts) -> bool:
        if folder not in self._packages:
            self._packages[folder] = os.path.isfile(os.path.join(*folder, "__init__.py"))
        return self._packages[folder]

    def _parts(self, folder: str) -> Parts:
        return Path(os.path.normpath(os.path.join(self._root, folder))).parts


def _one_name(name: str) -> str:
    """A dot in a file's or folder's name must not add a level."""
    if not name.isascii():
        from unicodedata import normalize

        name = normalize("NFKC", name)  # as Python does with the name in an import statement
    return name.replace(".", "-")
