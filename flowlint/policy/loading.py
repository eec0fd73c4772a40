"""Finding and loading a project's policy.

flake8 calls `find_policy` in projects that have none, so all else is imported when it is used.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from flowlint.policy.catalog import preset_files, preset_names
from flowlint.policy.errors import PolicyError

if TYPE_CHECKING:
    from flowlint.policy.model import Policy

__all__ = [
    "DEFAULT_PRESETS",
    "find_policy",
    "has_project_marker",
    "load_policy",
    "parse_policy",
    "preset_names",
    "preset_text",
    "project_root",
]

DEFAULT_PRESETS = ("secrets", "injection")

_PROJECT_MARKERS = ("pyproject.toml", "setup.py", "setup.cfg", ".git")


def find_policy(start: Path | str) -> Path | None:
    """The nearest `flowlint.toml`, or `pyproject.toml` with `[tool.flowlint]`, from `start` up."""
    for folder in _upward(start):
        # A broken link still counts, so that it is reported and the defaults do not stand in.
        if os.path.lexists(folder / "flowlint.toml"):
            return _real(folder) / "flowlint.toml"
        if _holds_policy(folder / "pyproject.toml"):
            return _real(folder) / "pyproject.toml"
    return None


def load_policy(
    start: Path | str = ".", *, config: Path | str | None = None, presets: Iterable[str] = ()
) -> Policy:
    """Load `config`, or else the policy that `find_policy(start)` gives, with `presets` added.

    Where there is no policy file, `presets` are the whole policy, or else `DEFAULT_PRESETS` are.
    """
    from flowlint.policy.assembly import assemble
    from flowlint.policy.decoding import read_text

    path = find_policy(start) if config is None else Path(config)
    if path is None:
        return assemble(project_root(start), None, "", _names(presets) or DEFAULT_PRESETS)
    return parse_policy(read_text(path), path, presets=presets)


def parse_policy(text: str, path: Path | str, *, presets: Iterable[str] = ()) -> Policy:
    """Load `text` as if it were the content of the policy file `path`, which need not exist."""
    from flowlint.policy.assembly import assemble
    from flowlint.policy.decoding import normalize

    root = _real(Path(path).parent)
    return assemble(root, root / Path(path).name, normalize(text), _names(presets))


def preset_text(name: str) -> str:
    """A preset as the text of one policy file."""
    from flowlint.policy.decoding import read_text
    from flowlint.policy.joining import join_files

    texts = [read_text(file) for file in preset_files(name)]
    return texts[0] if len(texts) == 1 else join_files(texts)


def _names(presets: Iterable[str]) -> tuple[str, ...]:
    return (presets,) if isinstance(presets, str) else tuple(presets)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # unlike `Path.resolve`, this accepts a loop of links


def _folder_of(start: Path | str) -> Path:
    path = Path(os.path.abspath(start))
    return path if os.path.isdir(path) else path.parent


def _upward(start: Path | str) -> Iterator[Path]:
    """The folders around `start` as it is written, then those that its links lead into."""
    folder = _folder_of(start)
    yield from (folder, *folder.parents)
    if (real := _folder_of(_real(Path(start)))) != folder:
        yield from (real, *real.parents)


def _holds_policy(pyproject: Path) -> bool:
    try:
        if not pyproject.is_file():
            return False
        letters = pyproject.read_bytes().replace(b"\0", b"")  # also right for UTF-16
    except OSError:
        return False
    if b"flowlint" not in letters:
        return False
    from flowlint.policy.decoding import parse_toml, read_text

    try:
        tools = parse_toml(read_text(pyproject), str(pyproject)).get("tool")
    except PolicyError:  # if it was meant as a policy, loading it will say what is wrong
        return re.search(rb"""tool["' \t]*\.["' \t]*flowlint(?![\w-])""", letters) is not None
    return isinstance(tools, dict) and "flowlint" in tools


def has_project_marker(folder: Path) -> bool:
    return any(os.path.exists(folder / marker) for marker in _PROJECT_MARKERS)


def project_root(start: Path | str) -> Path:
    """The root of the project around `start`, where no policy says which it is."""
    for folder in _upward(start):
        if has_project_marker(folder):
            return _real(folder)
    folder = _real(_folder_of(start))
    while os.path.isfile(folder / "__init__.py") and folder != folder.parent:
        folder = folder.parent
    return folder
