"""One source file, lowered and ready for the analysis."""

from __future__ import annotations

from typing import NamedTuple


class SourceModule(NamedTuple):
    path: str  # relative to the project root, with forward slashes
    names: tuple[str, ...]  # every dotted name that imports it, the usual one first
    is_package: bool
    digest: str  # of the content
    lowered: bytes | memoryview  # from `lower_module`; equal content may be packed differently
