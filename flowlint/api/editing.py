"""A project as an editor holds it: with unsaved text, some of it half typed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

from flowlint.api.project import Project
from flowlint.policy.model import Policy
from flowlint.source.decoding import decode, split_lines
from flowlint.source.errors import SourceError


class EditedProject(Project):
    """Also knows which text stood in for a broken file, since positions refer to that text."""

    def __init__(self, policy: Policy, is_superseded: Callable[[], bool]) -> None:
        """`check` may give a draft. Called again, it gives the final findings, or raises
        `Superseded` as soon as `is_superseded` says so.
        """
        super().__init__(policy, keep_last_good=True)
        self._analyser.allow_drafts(is_superseded)
        self._texts: dict[Path, str] = {}
        self._last_good: dict[Path, str] = {}

    def set_texts(self, texts: Mapping[Path, str]) -> None:
        """These files, by real path, are unsaved, and no others."""
        for path in self._texts.keys() | texts.keys():
            self.set_text(path, texts.get(path))
        self._texts = dict(texts)

    @property
    def has_given_a_draft(self) -> bool:
        return bool(self._last_result and self._last_result.analysis.is_draft)

    def prepare(self) -> None:
        """If the last check came from the cache, loads what the next edit is going to need."""
        if self._last_view and self._last_result:
            self._analyser.prepare(self._last_view.snapshot)

    def listed_as(self, path: Path) -> Path:
        return self._view().listed_as(path)

    def stand_ins(self) -> dict[Path, list[str]]:
        """Each file that does not parse, with the lines that stood in. Call it after each query."""
        stood_in = self._last_result.stood_in if self._last_result else ()
        broken = {(self.policy.root / path).resolve() for path in stood_in}
        self._last_good = {
            path: self._good_text(path) if path in broken else text
            for path, text in self._texts.items()
        }
        return {path: split_lines(self._last_good.get(path, "")) for path in broken}

    def _good_text(self, path: Path) -> str:
        try:
            return self._last_good[path] if path in self._last_good else decode(path.read_bytes())
        except (OSError, SourceError):
            return ""
