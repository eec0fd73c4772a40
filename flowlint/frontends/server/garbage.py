"""Collects garbage between edits. A pass over a large project takes longer than an edit does."""

from __future__ import annotations

import gc

_SOME = 20_000  # new objects
_A_PROJECT = 500_000
_TOO_MANY = 5_000_000
_RARELY = 200  # passes over the new objects for each over all


def collect(is_idle: bool) -> None:
    """Call it now and then, with the automatic collector off."""
    new = gc.get_count()[0]
    if new < (_SOME if is_idle else _TOO_MANY):
        return
    # Old objects become garbage in numbers only when a project is closed or replaced.
    gc.collect(2 if new > _A_PROJECT or gc.get_count()[2] > _RARELY else 1)
