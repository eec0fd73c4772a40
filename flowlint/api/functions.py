"""One-call forms of `Project`."""

from __future__ import annotations

from collections.abc import Iterable

from flowlint.api.project import StrPath
from flowlint.policy.model import Policy
from flowlint.report.model import Finding, VariableLabel


def check_paths(paths: Iterable[StrPath], *, policy: Policy | None = None) -> list[Finding]:
    raise NotImplementedError


def check_source(
    source: str | bytes, path: StrPath = "stdin.py", *, policy: Policy | None = None
) -> list[Finding]:
    raise NotImplementedError


def get_labels(paths: Iterable[StrPath], *, policy: Policy | None = None) -> list[VariableLabel]:
    raise NotImplementedError
