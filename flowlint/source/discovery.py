"""Finds the Python files of a project."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from flowlint.source.errors import FileError
from flowlint.source.exclusion import ENVIRONMENT_MARKERS, Exclusions, Gitignores, Reason
from flowlint.source.naming import PYTHON_ENDINGS, ModuleNames
from flowlint.source.neighbours import imported_words

if TYPE_CHECKING:
    from flowlint.policy.model import Policy

AnyPath = str | os.PathLike[str]


class SourceFile(NamedTuple):
    path: str  # relative to the project root, with forward slashes; it may start with `../`
    names: tuple[str, ...]
    is_package: bool


class Discovery(NamedTuple):
    root: str
    files: tuple[SourceFile, ...]  # sorted by path, each real file once
    errors: tuple[FileError, ...]  # folders that could not be listed
    links: dict[str, str]  # real location to path, for what was reached only through a link

    def path_of(self, location: AnyPath) -> str:
        """The path under which a file or folder is listed, by whatever link it is named."""
        real = os.path.realpath(location)
        above, below = real, ""
        while above not in self.links:
            above, name = os.path.split(above)
            if not name:
                return _relative(real, self.root)
            below = f"/{name}{below}"
        return self.links[above] + below


def discover(policy: Policy, extra: Iterable[AnyPath] = (), *, loose: bool = False) -> Discovery:
    """All that is under the project root and the import roots, and is not excluded.

    `extra` are files and folders (absolute, or relative to the working folder) to take even if
    they are excluded, lie elsewhere or have no `.py` ending. A file need not exist yet.

    A `loose` root is only where some scripts happen to lie. Unless it is named, the folders in it
    are taken only if they are packages, or if a file that is taken may import from them.
    """
    root = os.path.realpath(policy.root)
    import_roots = (".", "src") if policy.roots is None else policy.roots
    walk = _Walk(root, Exclusions(root, policy.exclude))
    locations = [os.path.realpath(named) for named in extra]
    is_sparing = loose and root not in locations and not _is_package(root)
    walk.add_folder(root, spare_folders=is_sparing)
    for import_root in policy.roots or ():
        location = os.path.realpath(os.path.join(root, import_root))
        if os.path.isdir(location) and why_excluded(policy, location) != "exclude":
            walk.add_folder(location)
    for location in locations:
        if os.path.isdir(location):
            walk.add_folder(location)
        else:
            walk.add_file(location)
    walk.add_imported_folders()
    names = ModuleNames(root, import_roots)
    aliases = walk.aliases()
    files = []
    for path in sorted(walk.paths):
        known_as = names.of(path)
        for alias in aliases.get(path, ()):
            known_as += tuple(name for name in names.of(alias) if name not in known_as)
        files.append(SourceFile(path, known_as, path.rpartition("/")[2] == "__init__.py"))
    return Discovery(root, tuple(files), tuple(sorted(walk.errors)), walk.followed)


def why_excluded(policy: Policy, location: AnyPath) -> Reason | None:
    """What leaves out this file or folder (absolute, or relative to the working folder)."""
    root = os.path.realpath(policy.root)
    path = _relative(os.path.abspath(location), root)
    if path.startswith("../"):
        path = _relative(os.path.realpath(location), root)
    return Exclusions(root, policy.exclude).of_path(path)


def is_excluded(policy: Policy, location: AnyPath) -> bool:
    return why_excluded(policy, location) is not None


def _is_package(location: str) -> bool:
    return os.path.isfile(os.path.join(location, "__init__.py"))


def _holds_module(location: str, names: Iterable[str]) -> bool:
    return any(os.path.exists(f"{location}/{name}{end}") for name in names for end in ("", ".py"))


def _relative(location: str, root: str) -> str:
    try:
        location = os.path.relpath(location, root)
    except ValueError:  # on another drive
        location = os.path.abspath(location)
    return location.replace(os.sep, "/")


class _Walk:
    """Follows links last, so that a file is listed where it really is whenever that is possible.

    A folder's path is empty or ends with a slash. A location is absolute and holds no link.
    """

    def __init__(self, root: str, exclusions: Exclusions) -> None:
        self._root = root
        self._exclusions = exclusions
        self._folders: dict[str, str] = {}  # location to path
        self._files: dict[str, str] = {}
        self._links: deque[tuple[str, str, Gitignores]] = deque()
        self._second_paths: list[tuple[str, str]] = []  # each with the path that is listed
        self._spared: dict[str, str] | None = None  # name to location, of folders in the root
        self.followed: dict[str, str] = {}
        self.errors: list[FileError] = []

    @property
    def paths(self) -> Iterable[str]:
        return self._files.values()

    def add_file(self, location: str) -> None:
        folder, name = os.path.split(location)
        if folder in self._folders:
            self._files.setdefault(location, self._folders[folder] + name)
        else:
            self._files.setdefault(location, _relative(location, self._root))

    def add_folder(self, location: str, spare_folders: bool = False) -> None:
        if location in self._folders:
            return
        if spare_folders:
            self._spared = {}
        folder = "" if location == self._root else _relative(location, self._root) + "/"
        self._descend(location, folder, self._exclusions.above(folder), named=True)
        self._follow_links()

    def add_imported_folders(self) -> None:
        read: set[str] = set()
        while self._spared and (unread := self._files.keys() - read):
            read |= unread
            words = set().union(*map(imported_words, unread))
            gitignores = self._exclusions.entering("", self._exclusions.above(""))
            for name in sorted(self._spared):
                location = self._spared[name]
                is_import_root = name == "src" and _holds_module(location, words)
                if name in words or is_import_root:
                    del self._spared[name]
                    if os.path.islink(location):
                        self._follow(location, name, gitignores)
                    else:
                        self._descend(location, name + "/", gitignores, named=False)
            self._follow_links()

    def _spares(self, entry: os.DirEntry[str], folder: str) -> bool:
        if self._spared is None or folder or not os.path.isdir(entry) or _is_package(entry.path):
            return False
        self._spared[entry.name] = entry.path
        return True

    def _follow_links(self) -> None:
        while self._links:
            self._links = deque(sorted(self._links, key=lambda link: link[1]))
            for _ in range(len(self._links)):
                self._follow(*self._links.popleft())

    def aliases(self) -> dict[str, list[str]]:
        """The other paths that lead to each listed file."""
        aliases: dict[str, list[str]] = {}
        for second, listed in self._second_paths:
            if not second.endswith("/"):
                aliases.setdefault(listed, []).append(second)
                continue
            for path in self.paths:
                if path.startswith(listed):
                    aliases.setdefault(path, []).append(second + path[len(listed) :])
        return aliases

    def _descend(self, start: str, folder: str, gitignores: Gitignores, named: bool) -> None:
        left_out = self._exclusions.of_entry
        pending = [(start, folder, gitignores)]
        while pending:
            location, folder, gitignores = pending.pop()
            if location in self._folders:
                continue
            try:
                entries = {entry.name: entry for entry in os.scandir(location)}
            except OSError as error:
                cause = f"the folder cannot be listed: {error.strerror}"
                self.errors.append(FileError(folder[:-1] or ".", 1, 1, cause))
                continue
            if not ENVIRONMENT_MARKERS.isdisjoint(entries) and not (named and location == start):
                continue
            self._folders[location] = folder
            if ".git" in entries:
                gitignores = ()  # another repository, with its own rules
            if ".gitignore" in entries:
                gitignores = self._exclusions.entering(folder, gitignores)
            for name, entry in entries.items():
                if entry.is_dir(follow_symlinks=False):
                    if not (
                        left_out(folder + name, True, gitignores) or self._spares(entry, folder)
                    ):
                        pending.append((entry.path, f"{folder}{name}/", gitignores))
                elif entry.is_symlink():
                    if not self._spares(entry, folder):
                        self._links.append((entry.path, folder + name, gitignores))
                elif (
                    name.endswith(PYTHON_ENDINGS)
                    and not name.startswith("._")  # macOS keeps a file's attributes in these
                    and entry.is_file()
                    and not left_out(folder + name, False, gitignores)
                ):
                    self._files.setdefault(entry.path, folder + name)

    def _follow(self, link: str, path: str, gitignores: Gitignores) -> None:
        is_folder = os.path.isdir(link)
        if not (is_folder or (path.endswith(PYTHON_ENDINGS) and os.path.isfile(link))):
            return
        if self._exclusions.of_entry(path, is_folder, gitignores):
            return
        location = os.path.realpath(link)
        within = os.path.join(location, "")
        if link.startswith(within) or os.path.join(self._root, "").startswith(within):
            return  # a loop
        if location in self._folders:
            self._second_paths.append((path + "/", self._folders[location]))
        elif location in self._files:
            self._second_paths.append((path, self._files[location]))
        elif self._exclusions.of_path(_relative(location, self._root)) in (None, "gitignore"):
            self.followed[location] = path
            if is_folder:
                self._descend(location, path + "/", gitignores, named=False)
            else:
                self._files[location] = path
