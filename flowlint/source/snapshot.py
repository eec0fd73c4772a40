"""The content of a project's files at one moment."""

from __future__ import annotations

import os
import stat
from collections.abc import Mapping
from hashlib import sha256

from flowlint.source.decoding import decode, split_lines
from flowlint.source.discovery import Discovery, SourceFile
from flowlint.source.errors import FileError, SourceError
from flowlint.source.limits import MAX_FILE_BYTES, TOO_LARGE

_OPEN_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)


class Snapshot:
    """Reads and hashes every file, and parses none. Timestamps are never trusted.

    `overlays` stand in for what is on disk, by `SourceFile.path`: text from an editor, or bytes
    from standard input. To overlay a file that is not on disk, name it to `discover` too.
    """

    def __init__(
        self, discovery: Discovery, overlays: Mapping[str, str | bytes] | None = None
    ) -> None:
        self.root = discovery.root
        self.files: list[SourceFile] = []  # those that could be read
        self.contents: dict[str, str | bytes] = {}
        self.digests: dict[str, str] = {}
        self.errors = list(discovery.errors)
        self.overlaid = frozenset(overlays or ())
        for file in discovery.files:
            path = file.path
            try:
                content = overlays[path] if overlays and path in overlays else self.on_disk(path)
            except SourceError as error:
                self.errors.append(FileError(path, 1, 1, error.cause))
                continue
            self.files.append(file)
            self.contents[path] = content
            self.digests[path] = digest_of(content)
        summary = ascii(([*map(tuple, self.files)], [*self.digests.values()], self.errors))
        self.digest = digest_of(summary.encode())  # of every path, dotted name and content

    def on_disk(self, path: str) -> bytes:
        """The saved content of a file, or SourceError."""
        try:
            descriptor = os.open(os.path.join(self.root, path), _OPEN_FLAGS)
            try:
                return _read(descriptor)
            finally:
                os.close(descriptor)
        except OSError as error:
            raise SourceError(f"it cannot be read: {error.strerror}") from None

    def lines(self, path: str) -> list[str]:
        """The lines that positions in this file refer to; none if it cannot be decoded."""
        try:
            return split_lines(decode(self.contents.get(path, "")))
        except SourceError:
            return []


def _read(descriptor: int) -> bytes:
    status = os.fstat(descriptor)
    if not stat.S_ISREG(status.st_mode):
        raise SourceError("it is not a regular file")
    content = b""
    while max(status.st_size, len(content)) <= MAX_FILE_BYTES:
        more = os.read(descriptor, status.st_size + 4096)
        content += more
        if not more or len(content) == status.st_size:
            return content
    raise SourceError(TOO_LARGE)


def digest_of(content: str | bytes) -> str:
    if isinstance(content, str):
        # Text is not decoded again, so it may mean something else than the same bytes would.
        data = content.encode("utf-8", "surrogatepass")
        return ("text-" if b"coding" in data else "") + digest_of(data)
    return sha256(content).hexdigest()[:32]
