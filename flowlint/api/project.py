"""A project that stays loaded between checks."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from flowlint.api.analyser import Analyser, Progress, Result
from flowlint.api.findings import design_findings, not_checked
from flowlint.api.labels import variable_labels
from flowlint.api.places import place_of, steps_of
from flowlint.api.survey import in_order, survey, unbound_names
from flowlint.api.view import StrPath, View
from flowlint.policy.model import Policy
from flowlint.report.codes import enabled_codes
from flowlint.report.model import Finding, PortFlow, VariableLabel


class Project:
    """A policy and the code under its root.

    `check`, `labels` and `flows` see the files as they are at that moment, and redo only what has
    changed. Relative paths start at the working folder. Use one object from one thread at a time.
    """

    def __init__(
        self,
        policy: Policy,
        *,
        jobs: int | None = None,
        cache: bool = True,
        keep_last_good: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """
        `jobs` caps the processes that are used (default: one for each core). `cache=False`
        neither reads nor writes the cache on disk. With `keep_last_good`, unsaved text that does
        not parse gets its IFC901, and its last good version stands in for it. `progress` is called
        with a stage's name, the work done and the total, and with two zeros when the stage ends.
        """
        self.policy = policy
        self._analyser = Analyser(
            policy, jobs=jobs, cache=cache, keep_last_good=keep_last_good, progress=progress
        )
        self._overlays: dict[str, str | bytes] = {}
        self._last_view: View | None = None
        self._last_result: Result | None = None

    def set_text(self, path: StrPath, text: str | bytes | None) -> None:
        """Use `text` in place of the file, which need not exist. None goes back to the disk."""
        if text is None:
            self._overlays.pop(os.path.realpath(path), None)
        else:
            self._overlays[os.path.realpath(path)] = text
        self._last_view = self._last_result = None

    def check(
        self,
        paths: Iterable[StrPath] | None = None,
        *,
        select: Iterable[str] | None = None,
        ignore: Iterable[str] = (),
        noqa: bool = True,
    ) -> list[Finding]:
        """The sorted findings whose location or trace touches `paths` (default: all of them).

        `select` and `ignore` hold codes or their prefixes. `noqa=False` leaves `# noqa` comments
        to the caller: silenced findings are returned too, and there is no IFC302.
        """
        enabled = enabled_codes(select, ignore, self.policy.ignore)
        result, view = self._analyse(paths, every_port=False)
        return list(filter(view.touches, survey(result, view, enabled, noqa=noqa)))

    def check_design(self) -> list[Finding]:
        """The IFC2xx findings alone. No code is read."""
        enabled = enabled_codes(None, (), self.policy.ignore)
        return in_order(f for f in design_findings(self._view()) if f.code in enabled)

    def labels(self, paths: Iterable[StrPath] | None = None) -> list[VariableLabel]:
        """Every module variable under `paths` (default: everywhere), with its label."""
        return variable_labels(*self._analyse(paths, every_port=True))

    def flows(self) -> list[PortFlow]:
        """Every flow between two ports in the code, allowed or not."""
        result, view = self._analyse(None, every_port=True)
        return [
            PortFlow(
                **place_of(flow.span, view),
                source=flow.source,
                target=flow.target,
                implicit=flow.implicit,
                breaks=flow.rule.interface if flow.rule else None,
                trace=steps_of(flow.trace, view),
            )
            for flow in result.analysis.flows
        ]

    def unchecked(self) -> list[Finding]:
        """The IFC901 findings of the last query, whose labels and flows may be incomplete."""
        result = self._last_result or self._analyse(None, every_port=False)[0]
        return in_order(candidate.finding for candidate in not_checked(result, self._view()))

    def unbound(self) -> list[Finding]:
        """The IFC301 findings of the last query for names that match nothing in the code."""
        result = self._last_result or self._analyse(None, every_port=False)[0]
        return unbound_names(result, self._view())

    def has_code(self) -> bool:
        """Whether the project holds any Python file."""
        return bool(View(self.policy, self._overlays, None).files)

    def source_lines(self, path: StrPath) -> list[str]:
        """The lines of a source file or the policy as the last query saw them, or none."""
        return self._view().lines(Path(os.path.abspath(path)))

    def _analyse(self, paths: Iterable[StrPath] | None, *, every_port: bool) -> tuple[Result, View]:
        view = View(self.policy, self._overlays, paths)
        result = self._analyser.result(view.snapshot, every_port=every_port)
        self._last_view, self._last_result = view, result
        return result, view

    def _view(self) -> View:
        if self._last_view is None:
            self._last_view = View(self.policy, self._overlays, None)
        return self._last_view
