"""Which policy speaks for a file, where one project lies inside another."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from pathlib import Path

from flowlint.policy.loading import find_policy
from flowlint.policy.model import Policy


def owned_by(policy: Policy) -> Callable[[Path], bool]:
    """A test that is false for the files that lie under another, nearer policy."""

    @cache
    def owns(folder: Path) -> bool:
        nearest = find_policy(folder) if policy.root in folder.parents else None
        return nearest is None or policy.root not in nearest.parent.parents

    return lambda path: owns(path.parent)
