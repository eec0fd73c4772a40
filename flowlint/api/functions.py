"""The API's functions, for callers that ask once."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from flowlint.api.analyser import Analyser
from flowlint.api.grouping import by_project, views_of
from flowlint.api.labels import variable_labels
from flowlint.api.project import Project
from flowlint.api.survey import in_order, survey
from flowlint.api.view import StrPath, View, path_list, require_existing
from flowlint.policy.loading import load_policy
from flowlint.policy.model import Policy
from flowlint.report.codes import enabled_codes
from flowlint.report.model import Finding, VariableLabel


def check_paths(paths: Iterable[StrPath], *, policy: Policy | None = None) -> list[Finding]:
    """The findings whose location or trace touches these files and folders.

    With no `policy`, each file is checked under the nearest one above it.
    """
    findings: list[Finding] = []
    for view in _views(paths, policy):
        result = Analyser(view.policy).result(view.snapshot, every_port=False)
        enabled = enabled_codes(None, (), view.policy.ignore)
        findings += filter(view.touches, survey(result, view, enabled))
    return in_order(findings)


def check_source(
    source: str | bytes, path: StrPath = "stdin.py", *, policy: Policy | None = None
) -> list[Finding]:
    """The findings that would touch the file `path` if it held `source`. It need not exist."""
    project = Project(policy or load_policy(Path(path)))
    project.set_text(path, source)
    return project.check([path])


def get_labels(paths: Iterable[StrPath], *, policy: Policy | None = None) -> list[VariableLabel]:
    """Each module variable in these files and folders, with its label."""
    labels: list[VariableLabel] = []
    for view in _views(paths, policy):
        labels += variable_labels(
            Analyser(view.policy).result(view.snapshot, every_port=True), view
        )
    return labels


def _views(paths: Iterable[StrPath], policy: Policy | None) -> list[View]:
    named = path_list(paths)
    for path in named:
        require_existing(path)
    return [View(policy, {}, named)] if policy else views_of(by_project(named), {})
