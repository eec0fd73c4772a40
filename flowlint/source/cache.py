"""Named blobs of bytes for one project, kept in the user's cache folder.

The cache is only ever a shortcut: a blob that cannot be read or trusted is missing, and one that
cannot be written is dropped.
"""

from __future__ import annotations

import os
import re
import stat
import sys
import time
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.machinery import PathFinder

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_SEAL_BYTES = 32
_HOUR = 3600
_KEEP_SECONDS = 30 * 24 * _HOUR
_KEEP_PROJECTS = 100
_KEEP_BLOBS = 50  # of one project
_OUR_FOLDER = re.compile(r"project-[0-9a-f]{24}")
_OUR_FILE = re.compile(r"key|\.gitignore|[0-9a-f]{24}\.(?:blob|tmp)")


def cache_home() -> str | None:
    """The folder that holds the caches of all projects, or None if the user has no such place."""
    if override := os.environ.get("FLOWLINT_CACHE_DIR"):
        return os.path.abspath(os.path.expanduser(override))
    usual = {
        "win32": os.environ.get("LOCALAPPDATA") or "~/AppData/Local",
        "darwin": "~/Library/Caches",
    }.get(sys.platform, "~/.cache")
    for base in (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser(usual)):
        if os.path.isabs(base):
            return os.path.join(base, "flowlint")
    return None


class Cache:
    """A blob is sealed to its name, this build of flowlint and the key file beside it.

    The seal covers the key file's inode and change time, which no clone or archive can set. So a
    cache that was brought from elsewhere is ignored, even if the cache folder is in the project.
    """

    def __init__(self, root: str | os.PathLike[str]) -> None:
        home = cache_home()
        # Two installations, say pre-commit's and the editor's, must not evict each other.
        self._owner = ascii((os.path.realpath(root), _PACKAGE, sys.version))
        self.folder = home and os.path.join(home, f"project-{_short_hash(self._owner)}")
        self._pruned = False

    def read(self, name: str) -> bytes | None:
        if self.folder is None:
            return None
        try:
            key = _read_key(self.folder)
            with open(_blob_location(self.folder, name), "rb", 0, opener=_open_regular) as file:
                seal, blob = file.read(_SEAL_BYTES), file.read()
        except (OSError, MemoryError):
            return None
        return blob if seal == self._seal(key, name, blob) else None

    def write(self, name: str, *parts: bytes | memoryview) -> bool:
        """Replace the blob, in one step, with these parts. Returns whether it was stored."""
        if self.folder is None:
            return False
        try:
            key = _prepare(self.folder)
            _replace(_blob_location(self.folder, name), self._seal(key, name, *parts), *parts)
        except OSError:
            return False
        if not self._pruned:
            self._pruned = True
            _prune(self.folder)
        return True

    def _seal(self, key: bytes, name: str, *parts: bytes | memoryview) -> bytes:
        subject = ascii((key, self._owner, build_fingerprint(), name)).encode()
        content = sha256()
        for part in parts:
            content.update(part)
        return sha256(subject + content.digest()).digest()


@cache
def build_fingerprint() -> str:
    """Changes when flowlint or libcst is upgraded or edited."""
    libcst = PathFinder.find_spec("libcst")
    locations = [libcst.origin] if libcst and libcst.origin else []
    for folder, subfolders, names in os.walk(_PACKAGE):
        subfolders[:] = [name for name in subfolders if name != "__pycache__"]
        locations += [os.path.join(folder, name) for name in names]
    stamps = []
    for location in sorted(locations):
        with suppress(OSError):
            status = os.stat(location)
            stamps.append((location, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return _short_hash(ascii(stamps))


def _short_hash(text: str) -> str:
    return sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:24]


def _blob_location(folder: str, name: str) -> str:
    return os.path.join(folder, _short_hash(name) + ".blob")


def _open_regular(location: str, flags: int) -> int:
    if not stat.S_ISREG(os.lstat(location).st_mode):
        raise OSError(f"{location} is not a regular file")
    return os.open(location, flags)


def _read_key(folder: str) -> bytes:
    if os.path.islink(folder):
        raise OSError(f"{folder} is a link")
    with open(os.path.join(folder, "key"), "rb", opener=_open_regular) as file:
        status = os.fstat(file.fileno())
        if hasattr(os, "geteuid") and status.st_uid != os.geteuid():
            raise OSError(f"{folder} belongs to another user")
        return b"%d %d %b" % (status.st_ino, status.st_ctime_ns, file.read(_SEAL_BYTES))


def _prepare(folder: str) -> bytes:
    """Make the folder and its key if need be. Losing a race for the key only loses a blob."""
    with suppress(OSError):
        return _read_key(folder)
    if os.path.islink(folder):
        raise OSError(f"{folder} is a link")
    os.makedirs(folder, mode=0o700, exist_ok=True)
    _replace(os.path.join(folder, ".gitignore"), b"*\n")
    _replace(os.path.join(folder, "key"), os.urandom(_SEAL_BYTES))
    return _read_key(folder)


def _replace(location: str, *parts: bytes | memoryview) -> None:
    # No fsync: a blob that a power cut tears fails its seal.
    temporary = os.path.join(os.path.dirname(location), os.urandom(12).hex() + ".tmp")
    try:
        with open(temporary, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.writelines(parts)
        os.replace(temporary, location)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _prune(folder: str) -> None:
    """Remove what is old or surplus. The cache folder may be shared, so go only by our names."""
    files = _entries(folder, _OUR_FILE)
    blobs = [entry for entry in files if entry.name.endswith(".blob")]
    leftovers = [entry for entry in files if entry.name.endswith(".tmp")]
    doomed = _stale(blobs, _KEEP_SECONDS, _KEEP_BLOBS) + _stale(leftovers, _HOUR, len(leftovers))
    projects = [e for e in _entries(os.path.dirname(folder), _OUR_FOLDER) if not e.is_symlink()]
    old_projects = _stale(projects, _KEEP_SECONDS, _KEEP_PROJECTS)
    for project in old_projects:
        doomed += [entry.path for entry in _entries(project, _OUR_FILE)]
    for location in doomed:
        with suppress(OSError):
            os.unlink(location)
    for project in old_projects:
        with suppress(OSError):
            os.rmdir(project)


def _entries(folder: str, names: re.Pattern[str]) -> list[os.DirEntry[str]]:
    try:
        return [entry for entry in os.scandir(folder) if names.fullmatch(entry.name)]
    except OSError:
        return []


def _stale(entries: list[os.DirEntry[str]], seconds: int, keep: int) -> list[str]:
    ages = []
    now = time.time()
    for entry in entries:
        with suppress(OSError):
            ages.append((now - entry.stat(follow_symlinks=False).st_mtime, entry.path))
    return [path for rank, (age, path) in enumerate(sorted(ages)) if age > seconds or rank >= keep]
