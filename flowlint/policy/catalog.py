"""The presets that ship with flowlint: `presets/NAME.toml`, or the files of `presets/NAME/`."""

from __future__ import annotations

from pathlib import Path

from flowlint.policy.errors import PolicyError, quoted, suggestion

PRESET_FOLDER = Path(__file__).with_name("presets")


def preset_names() -> tuple[str, ...]:
    """The names of the presets, sorted."""
    files = {path.stem for path in PRESET_FOLDER.glob("*.toml")}
    folders = {path.parent.name for path in PRESET_FOLDER.glob("*/*.toml")}
    return tuple(sorted(files | folders))


def preset_files(name: str) -> list[Path]:
    """A preset's files, in the order in which they are merged."""
    files = []
    if name in _entries():
        single = PRESET_FOLDER / f"{name}.toml"
        files = [single] if single.is_file() else sorted((PRESET_FOLDER / name).glob("*.toml"))
    if not files:
        raise PolicyError("", 0, f"unknown preset {quoted(name)}{suggestion(name, preset_names())}")
    return files


def _entries() -> set[str]:
    # Listing the folder keeps names case-sensitive on file systems that are not.
    return {path.name.removesuffix(".toml") for path in PRESET_FOLDER.glob("*")}
