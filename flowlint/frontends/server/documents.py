"""The files that are open in the editor."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

POLICY_NAMES = ("flowlint.toml", "pyproject.toml")


class Document(NamedTuple):
    uri: str  # as the editor spells it
    version: int
    text: str
    is_python: bool


Documents = Mapping[Path, Document]  # by real path


def written_path(uri: str) -> Path | None:
    """The path as the editor names it, links and all. None for what is not a file."""
    parts = urlsplit(uri)
    if parts.scheme != "file":
        return None
    host = "" if parts.netloc in ("", "localhost") else f"//{parts.netloc}"
    if os.name == "nt":
        from urllib.request import url2pathname

        return Path(url2pathname(host + parts.path.replace("%3A", ":").replace("%3a", ":")))
    return Path(host + unquote(parts.path, errors="surrogateescape"))


def real(path: Path) -> Path:
    return Path(os.path.realpath(path))
