"""One-call forms of `Project`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from flowlint.api.grouping import by_project
from flowlint.api.project import Project
from flowlint.api.survey import in_order
from flowlint.api.view import StrPath, path_list, require_existing
from flowlint.policy.loading import load_policy
from flowlint.policy.model import Policy
from flowlint.report.model import Finding, VariableLabel


def check_paths(paths: Iterable[StrPath], *, policy: Policy | None = None) -> list[Finding]:
    """The findings whose location or trace touches these files and folders.

    With no `policy`, each path is checked under the one that is found from it upward.
    """
    return in_order(f for found, own in _grouped(paths, policy) for f in Project(found).check(own))


def check_source(
    source: str | bytes, path: StrPath = "stdin.py", *, policy: Policy | None = None
) -> list[Finding]:
    """The findings that would touch the file `path` if it held `source`. It need not exist."""
    project = Project(policy or load_policy(Path(path)))
    project.set_text(path, source)
    return project.check([path])


def get_labels(paths: Iterable[StrPath], *, policy: Policy | None = None) -> list[VariableLabel]:
    """Each module variable in these files and folders, with its label."""
    return [v for found, own in _grouped(paths, policy) for v in Project(found).labels(own)]


def _grouped(
    paths: Iterable[StrPath], policy: Policy | None
) -> Sequence[tuple[Policy, Sequence[StrPath]]]:
    named = path_list(paths)
    for path in named:
        require_existing(path)
    return [(policy, named)] if policy else by_project(named)
